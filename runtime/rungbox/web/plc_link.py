"""A PLC link, for the Bench view."""

from collections.abc import Iterator
from typing import Any

from rungbox.base.memory.devices import Device
from rungbox.plc.comms.link.link import Link
from rungbox.plc.comms.link.origin import origin
from rungbox.plc.comms.link.timing import in_ms, stations_named
from rungbox.wires.virtual.serial.line import Line, SerialPort


def link_remark(line: Line) -> str:
    """What follows the line's settings."""
    link = next((each.listener for each in line.ports if isinstance(each.listener, Link)), None)
    if not link:
        return ""
    if not link.ring.joined:
        return ", PLC link, stopped"
    timetable = link.ring.timetable
    waiting = f", waiting for {stations_named(timetable.missing)}" if timetable.missing else ""
    return f", PLC link, cycle {in_ms(timetable.length)}{waiting}"


def link_details(port: SerialPort) -> list[tuple[str, bool]]:
    """Texts for its card, each with whether it is wrong."""
    if not isinstance(link := port.listener, Link):
        return []
    if link not in link.ring.joined:
        return [("off the link", True)]
    role = [("master,", False)] if link is link.ring.joined[0] else []
    if link.seat.area.is_empty:
        return [*role, ("shares no words", True)]
    return [*role, (f"sends {link.seat.area.sends}", False)]


def link_origin(link: Link | None, device: Device, is_live: bool) -> dict[str, Any] | None:
    """For Why?. The link's past troubles are not recorded, so an earlier moment has none."""
    if not (found := origin(link, device)):
        return None
    text = str(found) if is_live else found.source
    return {"text": f"{text[0].upper()}{text[1:]}.", "hasSender": found.sender is not None}


def link_trouble(link: Link) -> Iterator[dict[str, Any]]:
    """What keeps its words from the others, if anything does, as the keys of a failing call."""
    ring, number = link.ring, link.seat.number
    deaf = (each for each in ring.joined if number in each.lost and not ring.absence(each))
    if problem := ring.absence(link) or next((ring.cause(each, number) for each in deaf), None):
        port = link.port
        yield {
            "master": port.calls.label,
            "member": port.member,
            "line": port.line.name,
            "station": number,
            "partner": port.member,
            **dict.fromkeys(("requests", "errors", "replies", "mean_ms", "longest_ms"), 0),
            "problem": problem,
            "is_failing": True,
        }
