"""What the page can ask for. It asks for each picture too, so a stalled browser costs nothing."""

import asyncio
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from rungbox.base.memory.devices import is_settable
from rungbox.base.memory.forces import is_forceable
from rungbox.bench.running.naming import owner_named, probe
from rungbox.web import ladder, lesson, wires
from rungbox.web.chart import MAX_TRACES, Chart
from rungbox.web.help import catalog_help
from rungbox.web.items import page_of
from rungbox.web.plc_link import link_origin
from rungbox.web.watch import MAX_ROWS, Row, Style
from rungbox.web.workbench import Json, Workbench, command
from rungbox.wires.virtual.faults import NO_FAULT, Fault


@command
async def greeting(bench: Workbench) -> Json:
    project = bench.wiring.project
    title = project.path.stem if project.is_bare else project.path.resolve().parent.name
    return {
        "title": title,
        "project": bench.key,
        "plcs": list(bench.wiring.controllers),
        "help": catalog_help(),
        "task": await lesson.introduce(bench),
    }


@command
async def panel(bench: Workbench, plc: str) -> Json:
    plants = (each for each in bench.wiring.plants.values() if each.entry.plc == plc)
    sensors = [str(device) for each in plants for device in each.sensors.values()]
    desk = bench.desk(plc)
    version, running = desk.version, desk.controller.program
    terminals = await asyncio.to_thread(ladder.panel, running)
    if cyclic := desk.controller.ethernet.settings.ethernet_ip:
        names = (each["device"] for each in terminals)
        sensors += [each for each in names if cyclic.wires(running.device(each))]
    return {"version": version, "panel": terminals, "sensors": sensors}


@command
def look(
    bench: Workbench,
    plc: str | None = None,
    frame: int | None = None,
    positions: Annotated[Sequence[int], Field(max_length=5000)] = (),
    watch: Annotated[Sequence[tuple[str, Style]], Field(max_length=MAX_ROWS)] = (),
    chart: int | None = None,
    frames: int | None = None,
) -> Json:
    wiring = bench.wiring
    bench.listen()
    found: Json = {
        "time": wiring.clock.now,
        "speed": bench.pacer.speed,
        "paused": bench.pacer.is_paused,
    }
    found |= wires.fronts(wiring)
    if frames is not None:
        found |= {"bench": wires.diagram(wiring), "frames": bench.frames.since(frames)}
    if plc is not None:
        desk = bench.desk(plc)
        found |= desk.look(frame, positions)
        found["watch"] = desk.watch.look(watch, wiring, desk.controller, desk.moment(frame).memory)
        found["chart"] = None if chart is None else desk.chart.since(chart)
    elif not wiring.controllers:
        found["watch"] = bench.watch.look(watch, wiring)
        found["chart"] = None if chart is None else bench.chart.since(chart)
    return found


@command
def items(
    bench: Workbench,
    member: str | None = None,
    find: Annotated[str, Field(max_length=200)] = "",
    page: int = 0,
) -> Json:
    """Without a member, the first one's, if the bench has equipment or a plant."""
    members = [*bench.wiring.devices, *bench.wiring.plants]
    if not members:
        return {"members": members}
    owner = owner_named(member or members[0], bench.wiring)
    return {"members": members} | page_of(owner, find.strip(), page)


@command
def inspect(bench: Workbench, plc: str, name: str, frame: int | None = None) -> Json:
    desk = bench.desk(plc)
    device = desk.controller.program.device(name)
    offers = {"canForce": is_forceable(device), "canWrite": is_settable(device)}
    link = {"link": link_origin(desk.controller.link, device, is_live=frame is None)}
    return ladder.inspection(desk.moment(frame), device) | offers | link


@command
def write(
    bench: Workbench, plc: str | None, name: str, text: str, style: Style = "decimal"
) -> None:
    Row.named(name, style, bench.wiring, plc).write(text)


@command
def force(bench: Workbench, plc: str, name: str | None, on: bool | None) -> None:
    """Without ``on`` it releases; without a name, all."""
    controller = bench.desk(plc).controller
    forces = controller.memory.forces
    if name is None:
        forces.release_all()
    elif on is None:
        forces.release(controller.program.device(name))
    else:
        forces.force(controller.program.device(name), on)


@command
def mode(bench: Workbench, plc: str, to: Literal["RUN", "PROG"]) -> None:
    controller = bench.desk(plc).controller
    if to == "RUN":
        controller.start()
    else:
        controller.stop()


@command
def restart(bench: Workbench, clears_held: bool = False) -> Json:
    """Only a lesson's held values are cleared unasked. The reply says whether any remain."""
    wiring = bench.wiring
    keeps_held = not (clears_held or lesson.is_lesson(wiring.project))
    holds = keeps_held and any(each.holds_values for each in wiring.controllers.values())
    wiring.restart(keeps_held)
    return {"hasKept": holds, "hasCleared": not keeps_held}


@command
def power_cut(bench: Workbench, plc: str) -> None:
    """As a scenario's ``power cycle``."""
    conditions, cut = bench.desk(plc).controller.conditions, Fault(power_off=True)
    conditions.add(cut)
    conditions.remove(cut)


@command
def dismiss(bench: Workbench, plc: str) -> None:
    """Clear F149's message."""
    bench.desk(plc).controller.clear_message()


@command
def pace(bench: Workbench, speed: Annotated[float, Field(ge=0.001, le=1000)], paused: bool) -> None:
    bench.pacer.set_pace(speed, paused)


@command
def step(bench: Workbench, plc: str) -> None:
    desk = bench.desk(plc)
    bench.pacer.set_pace(bench.pacer.speed, True)
    desk.history.record()
    bench.pacer.enter(partial(bench.wiring.clock.run_until, desk.controller.next_scan + 1))
    desk.history.record()


@command
def chart(bench: Workbench, plc: str | None, names: list[str]) -> None:
    if len(names) > MAX_TRACES:
        raise ValueError(f"the chart takes {MAX_TRACES} values")
    _chart(bench, plc).choose({each: probe(each, bench.wiring, home=plc or "") for each in names})


@command
def export(bench: Workbench, plc: str | None) -> str:
    return _chart(bench, plc).csv()


def _chart(bench: Workbench, plc: str | None) -> Chart:
    return bench.desk(plc or "").chart if bench.wiring.controllers else bench.chart


@command
def fault(bench: Workbench, on: str, fault: Fault) -> None:
    """It replaces whatever faults are there."""
    conditions = bench.wiring.conditions(on)
    conditions.replace([] if fault == NO_FAULT else [fault])


@command
def touch(bench: Workbench, device: str, item: str, value: int) -> None:
    owner_named(device, bench.wiring).write(item, value)


@command
def repair(bench: Workbench, plant: str) -> None:
    if plant not in bench.wiring.plants:
        raise ValueError(f"there is no plant named {plant}")
    bench.wiring.plants[plant].reset()
