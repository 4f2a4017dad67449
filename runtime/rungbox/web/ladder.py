"""The running program's terminals, its power flow, and why a device is as it is."""

from collections.abc import Iterable
from typing import Any

from rungbox.base.memory.devices import Device
from rungbox.plc.control.flow import written_position
from rungbox.program.catalog.spec import Role
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import Program
from rungbox.program.language.references import references, terminals
from rungbox.web.history import Moment
from rungbox.web.pictures import devices_of
from rungbox.web.values import operand_values, show

Json = dict[str, Any]

MAX_TERMINALS, MAX_REFERENCES = 256, 500
_ON, _HAS_RUN, _ENABLED, _FORCED = 1, 2, 4, 8


def panel(program: Program) -> list[Json]:
    names = {name.operand.value: name.name for name in program.names.values()}
    return [
        {
            "device": str(each),
            "name": names.get(each, ""),
            "note": program.descriptions.get(each, ""),
        }
        for each in terminals(program)[:MAX_TERMINALS]
    ]


def live(moment: Moment, positions: Iterable[int]) -> dict[int, tuple[int, str]]:
    """For instructions as they are written: their state, and their operands' values."""
    _, memory, flow, _ = moment
    program, forces, found = flow.assembly.program, memory.forces.bits, {}
    written, starts = program.written, program.expansion_starts
    for position in positions:
        if not 0 <= position < len(written):
            continue
        instruction, last = written[position], starts[position + 1] - 1
        # A call begins with a coil for its condition, and may end with a contact for its result.
        goes_on = program.instructions[last].spec.role is Role.START
        sensed = flow.sensed(last if goes_on else starts[position])
        state = (
            _ON * sensed.is_on | _HAS_RUN * sensed.has_run | _ENABLED * sensed.is_enabled
            if sensed
            else _HAS_RUN | _ENABLED
        )
        if forces and any(each.value in forces for each in instruction.operands):
            state |= _FORCED
        found[position] = state, operand_values(memory, instruction)
    return found


def inspection(moment: Moment, device: Device) -> Json:
    program = moment.flow.assembly.program
    uses = references(program, device)

    def mention(position: int, **more: object) -> Json:
        instruction = program.instructions[position]
        devices = devices_of(instruction)
        return {
            "at": written_position(program, position),
            "line": instruction.place.home.line,
            "text": redacted(instruction.spelled()),
            "device": str(devices[0]) if devices else None,
            **more,
        }

    reason = moment.flow.reason(uses)
    return {
        "device": str(device),
        "isBit": device.area.is_bit,
        "name": next(
            (each.name for each in program.names.values() if each.operand.value == device), ""
        ),
        "note": program.descriptions.get(device, ""),
        "value": show(moment.memory, device),
        "forced": device in moment.memory.forces.bits,
        "uses": [mention(position, writes=writes) for position, writes in uses[:MAX_REFERENCES]],
        "why": reason
        and mention(
            reason.position,
            scansAgo=reason.scans_ago,
            hadPower=reason.had_power,
            contacts=[mention(position, on=on) for position, on in reason.contacts],
        ),
    }
