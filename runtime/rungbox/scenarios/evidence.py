"""What a failed scenario leaves to look at, as plain data: waveforms, and the rungs to suspect."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import isfinite
from typing import Literal, NamedTuple

from rungbox.base.memory.devices import Device
from rungbox.bench.plants.driven import DrivenAxis
from rungbox.bench.running.probes import ItemProbe, MemoryProbe, Probe
from rungbox.bench.running.wiring import Wiring
from rungbox.plc.comms.link.origin import origin
from rungbox.plc.control.controller import Controller
from rungbox.program.language.diagnostics import printable
from rungbox.program.language.passwords import redacted
from rungbox.program.language.references import references, terminals
from rungbox.scenarios.conditions import Wish
from rungbox.scenarios.timeline import Timeline

_MOST_SUSPECTS, _LONGEST_TEXT = 8, 40

State = Literal["powered", "unpowered", "never ran", "missing", "stopped"]


class Trace(NamedTuple):
    name: str
    is_bit: bool
    changes: list[tuple[int, float | str]]
    wish: Wish | None  # if it is to blame


class Suspect(NamedTuple):
    """The rung that wrote a device last. If it is ``missing``, no rung writes the device."""

    name: str
    plc: str
    state: State
    line: int | None = None


class Evidence(NamedTuple):
    time: int
    place: str  # of the step
    traces: Sequence[Trace]
    expected: str = ""
    actual: str = ""
    since: int | None = None  # when its ``within`` or ``for`` began
    suspects: Sequence[Suspect] = ()
    notes: Sequence[str] = ()  # from the log


def traces(
    timeline: Timeline, first: Iterable[str] = (), wishes: Sequence[Wish] = ()
) -> list[Trace]:
    """Of those names, and then of the others that have changed."""
    return [
        Trace(
            name,
            timeline.probes[name].is_bit,
            [(time, _plain(value)) for time, value in timeline.history(name)],
            next((each for each in wishes if each.name == name), None),
        )
        for name in timeline.rows(first, 0)
    ]


def suspects(blamed: Mapping[str, Probe], wiring: Wiring) -> list[Suspect]:
    """For an item or a sensor of a plant, they are the rungs that drive the plant."""
    devices: dict[tuple[Controller, Device], str] = {}
    for name, probe in blamed.items():
        if isinstance(probe, MemoryProbe):
            devices[probe.controller, probe.view.device] = name
    for plant in wiring.plants.values():
        if isinstance(plant, DrivenAxis):
            continue  # no coil writes a pulse output
        controller = wiring.controllers[plant.entry.plc]
        is_sensed = any((controller, each) in devices for each in plant.sensors.values())
        if is_sensed or any(isinstance(p, ItemProbe) and p.owner is plant for p in blamed.values()):
            names = {each.operand.value: each.name for each in controller.program.names.values()}
            used = terminals(controller.program)  # an oven has a relay and an analog input
            for device in filter(used.__contains__, plant.actuators.values()):
                devices.setdefault((controller, device), names.get(device, str(device)))
    found = (each for key, name in devices.items() for each in _writer(name, *key))
    return list(found)[:_MOST_SUSPECTS]


def stopper(controller: Controller) -> list[Suspect]:
    """The instruction whose error has stopped it."""
    if not (failed := controller.fault and controller.fault.instruction):
        return []
    return [Suspect(redacted(failed.spelled()), controller.name, "stopped", failed.place.home.line)]


def _writer(name: str, controller: Controller, device: Device) -> Iterator[Suspect]:
    instructions = controller.program.instructions
    uses = references(controller.program, device)
    writers = [instructions[position] for position, writes in uses if writes]
    if reason := controller.flow.reason(uses):
        line = instructions[reason.position].place.home.line
        yield Suspect(name, controller.name, "powered" if reason.had_power else "unpowered", line)
    elif writers:
        yield Suspect(name, controller.name, "never ran", writers[0].place.home.line)
    elif not (device.area.read_only or ((link := origin(controller.link, device)) and link.sender)):
        yield Suspect(name, controller.name, "missing")


def _plain(value: object) -> float | str:
    """A user's class may give anything."""
    if isinstance(value, int | float) and isfinite(value):
        return int(value) if isinstance(value, int) else float(value)
    return printable(str(value))[:_LONGEST_TEXT]
