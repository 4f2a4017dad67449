"""Counters, pulse outputs and interrupt inputs.

Rungbox sets up those that a program uses, and the FP0H does not. So these pages follow from the
program as well as from the keys.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rungbox.base.memory import special
from rungbox.base.memory.image import Memory
from rungbox.base.time.clock import Clock
from rungbox.bench.plants.axis import CHANNELS_BY_TERMINAL
from rungbox.bench.plants.plant import Plant
from rungbox.bench.project.loading import PlcEntry, Project
from rungbox.export.settings.page import NO_USE, Item, Page
from rungbox.export.settings.registers import DIALOG
from rungbox.plc.motion.settings import ONE_INPUT_MODES, CounterMode
from rungbox.plc.motion.terminals import CHANNELS, COUNTER_TERMINALS, PULSE_TERMINALS
from rungbox.plc.motion.usage import Usage, usage_of
from rungbox.program.catalog.basic import INPUT_INTERRUPTS
from rungbox.program.language.program import Program

_IN_DOUBT = "The program chooses a channel as it runs. Set this one only if it can be chosen."
_COUNTER_MODES = {
    "up": "Addition input",
    "down": "Subtraction input",
    "two-phase": "Two-phase input",
    "up-down": "Individual up and down inputs",
    "direction": "Pulse and direction inputs",
}


def counter_modes(project: Project, plc: PlcEntry) -> dict[int, CounterMode]:
    """Of each counter that is set up, as the running PLC settles them."""
    settings, encoders = plc.table.motion, set(_encoders(project, plc))
    modes: dict[int, CounterMode] = {}
    for number in sorted({*_usage(plc.program).counters, *settings.counters, *encoders}):
        if modes.get(number - 1, "up") in ONE_INPUT_MODES:
            has_two_phases = number in encoders and number + 1 not in settings.counters
            modes[number] = settings.counter(number).mode or (
                "two-phase" if has_two_phases else "up"
            )
    return modes


def motion_pages(project: Project, plc: PlcEntry) -> Iterator[Page]:
    program, settings = plc.program, plc.table.motion
    usage, modes = _usage(program), counter_modes(project, plc)
    each_own = [_usage(replace(program, instructions=[each])) for each in program.instructions]
    for number, mode in modes.items():
        terminals = COUNTER_TERMINALS[number]
        inputs = terminals[: 1 if mode in ONE_INPUT_MODES else 2]
        items = [
            Item("mode", "Mode", _COUNTER_MODES[mode], NO_USE, remark=", ".join(map(str, inputs))),
            Item(
                "reset_input",
                "Reset input",
                terminals.reset,
                NO_USE,
                settings.counter(number).reset_input,
            ),
        ]
        is_sure = number in settings.counters or mode != "up"
        remark = _doubt(number, [each.counters for each in each_own]) * (not is_sure)
        path = (*DIALOG, f"High-speed counter CH{number}")
        yield Page(path, f"counter.{number}", items, remark=remark)
    modulated, homed = _usage(program, "F173").pulses, _usage(program, "F171").pulses
    for number in sorted({*usage.pulses, *settings.pulses}):
        table, outputs = settings.pulse(number), PULSE_TERMINALS[number]
        is_pwm = table.mode == "pwm" or (table.mode is None and number in modulated)
        used = ", ".join(map(str, outputs[: 1 if is_pwm else 2]))
        items = [
            Item("mode", "Mode", "PWM output" if is_pwm else "Pulse output", NO_USE, remark=used),
            Item(
                "home_input",
                "Home input",
                table.home_input or outputs.home,
                NO_USE,
                applies=bool(table.home_input) or number in homed,
                remark="if F171 homes this channel",
            ),
        ]
        remark = _doubt(number, [each.pulses for each in each_own]) * (
            number not in settings.pulses
        )
        path = (*DIALOG, f"Pulse output CH{number}")
        yield Page(path, f"pulse.{number}", items, remark=remark)
    matching = (usage.matched | settings.counters.keys()) & modes.keys()
    taken = {COUNTER_TERMINALS[number].first.offset for number in matching}
    routines = {e.operands[0].number for e in program.instructions if e.spec.key == "INT"}
    items = [
        Item("", f"X{number}", "Interrupt input, rising edge", NO_USE, remark=f"INT {number}")
        for number in INPUT_INTERRUPTS
        if number in routines - taken
    ]
    yield Page((*DIALOG, "Interrupt inputs"), "", items)


def _usage(program: Program, key: str = "") -> Usage:
    """Without the writes of DT90052, which could mean any channel and make none needed."""
    instructions = [
        each
        for each in program.instructions
        if key in ("", each.spec.key)
        and all(operand.value != special.MOTION_CONTROL for operand in each.operands)
    ]
    return usage_of(replace(program, instructions=instructions))


def _doubt(number: int, by_instruction: Sequence[set[int]]) -> str:
    is_named = any(number in each and len(each) < len(CHANNELS) for each in by_instruction)
    return "" if is_named else _IN_DOUBT


def _encoders(project: Project, plc: PlcEntry) -> Iterator[int]:
    for entry in project.plants:
        if entry.plc == plc.name and entry.table.model == "axis":
            axis = Plant(entry, Memory(plc.program.system.program_size), Clock())
            if encoder := axis.sensors.get("encoder"):
                yield CHANNELS_BY_TERMINAL["encoder"][encoder]
