"""``sim``: virtual time."""

import sys
from collections.abc import Callable
from functools import partial

import typer

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device
from rungbox.base.time.durations import parse_duration
from rungbox.bench.project.loading import Project
from rungbox.cli.exits import FAILED, argument
from rungbox.cli.sources import Subject, load_with_warnings
from rungbox.cli.wire import WireFlags, watching_wire


def sim(
    subject: Subject, duration: str, sets: list[str], prints: list[str], wire: WireFlags
) -> None:
    with argument("--for"):
        end = parse_duration(duration)
    project = load_with_warnings(subject)
    # Only now, when the program is known to be sound, is the kernel worth loading.
    from rungbox.bench.running.naming import probe
    from rungbox.bench.running.wiring import Wiring

    wiring = Wiring(project)
    for text in sets:
        with argument(f"--set {text}"):
            name, value, time = _split_setting(text, end)
            wiring.clock.at(time, partial(_set, text, probe(name, wiring).setter(value)))
    names = [name.strip() for each in prints for name in each.split(",") if name.strip()]
    with argument("--print"):
        probes = [(name, probe(name, wiring)) for name in names or _outputs(project)]
    with watching_wire(wiring.lan, wire, real_time=False):
        wiring.clock.run_until(end)
    for request in wiring.stalled_requests():
        print(request, file=sys.stderr)
    wiring.shut_down()
    wiring.name_unsent_logs()
    for name, each in probes:
        print(f"{name}={each.shown()}")
    if not (probes or wiring.failed or wire.trace):
        print("The program names no output; choose what to show with --print.", file=sys.stderr)
    if wiring.failed:
        raise typer.Exit(FAILED)


def _set(text: str, write: Callable[[], None]) -> None:
    with argument(f"--set {text}"):
        write()


def _split_setting(text: str, end: int) -> tuple[str, str, int]:
    # An @ within quotes is part of a text.
    assignment, _, when = text.rpartition("@") if "@" in text.rpartition('"')[2] else (text, "", "")
    name, equals, value = assignment.partition("=")
    if not equals:
        raise ValueError("write DEVICE=VALUE or DEVICE=VALUE@TIME, such as X0=1@1s")
    time = parse_duration(when) if when else 0
    if time >= end:
        raise ValueError("the run is over by then; raise --for")
    return name, value, time


def _outputs(project: Project) -> list[str]:
    """Every Y that a program names."""
    names = []
    for position, plc in enumerate(project.plcs):
        values = {o.value for each in plc.program.instructions for o in each.operands}
        offsets = sorted(v.offset for v in values if isinstance(v, Device) and v.area is areas.Y)
        prefix = f"{plc.name}." if position else ""
        names += [f"{prefix}{Device(areas.Y, offset)}" for offset in offsets]
    return names
