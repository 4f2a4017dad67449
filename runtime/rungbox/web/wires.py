"""The bench's members and cables, and the latest frames on them."""

from collections import Counter, deque
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from rungbox.base.time.clock import MILLISECOND
from rungbox.bench.equipment.base import Model
from rungbox.bench.equipment.remote_io import RemoteIo
from rungbox.bench.plants.plant import Plant
from rungbox.bench.running.wiring import Wiring
from rungbox.plc.comms.connection import Connection
from rungbox.plc.comms.ethernet_ip.unit import EthernetIp
from rungbox.web.plc_link import link_details, link_remark, link_trouble
from rungbox.wires.virtual.calls import FAILING_FOR, Calls, Tally
from rungbox.wires.virtual.serial.line import Line
from rungbox.wires.virtual.tap import Incident, Tap, Traffic
from rungbox.wires.virtual.visitors import VisitorsRoute

MAX_FRAMES, MAX_INCIDENTS = 1000, 200
_BYTES_SHOWN = 96


class FrameLog:
    """It hears of incidents all the time, and of frames while it is one of the tap's watchers."""

    def __init__(self, tap: Tap) -> None:
        # Apart, so that a busy line's frames do not push its rare time-outs out.
        self._frames: deque[tuple[int, Traffic]] = deque(maxlen=MAX_FRAMES)
        self._incidents: deque[tuple[int, Incident]] = deque(maxlen=MAX_INCIDENTS)
        self._end = 0
        tap.incident_watchers.append(self._note)

    def __call__(self, traffic: Traffic) -> None:
        self._frames.append((self._end, traffic._replace(data=traffic.data[: _BYTES_SHOWN + 1])))
        self._end += 1

    def _note(self, incident: Incident) -> None:
        self._incidents.append((self._end, incident))
        self._end += 1

    def since(self, cursor: int) -> dict[str, Any]:
        rows = [
            (
                each.time,
                each.link,
                each.text,
                each.data[:_BYTES_SHOWN].hex(" ").upper()
                + " ..." * (len(each.data) > _BYTES_SHOWN),
            )
            for number, each in self._frames
            if number >= cursor
        ]
        incidents = [each for number, each in self._incidents if number >= cursor]
        return {"cursor": self._end, "rows": rows, "incidents": incidents}


def diagram(wiring: Wiring) -> dict[str, Any]:
    models = {each.name: each.table.model for each in wiring.project.devices}
    with_cards = {each.name for each in wiring.project.plcs if each.services.card}
    members = [
        {
            "name": name,
            "model": models.get(name, "FP0H"),
            "address": member.interface and member.interface.address,
            "fault": asdict(member.conditions.fault),
            "has_card": name in with_cards,
            "halt": _halt(wiring, name),
            "states": _states(wiring, name),
            "lines": [
                line.name
                for line in wiring.lines.shared.values()
                if any(port.conditions is member.conditions for port in line.ports)
            ],
        }
        for name, member in wiring.members.items()
    ]
    own_cables = [each.port.line for each in wiring.lines.outlets if not each.port.line.is_named]
    masters = wiring.lan.tap.masters.values()
    links = [each.link for each in wiring.controllers.values() if each.link]
    deaf = {
        each.port.name: each.reception_problem
        for controller in wiring.controllers.values()
        for each in controller.com_ports
    }
    return {
        "members": members,
        "lines": [_line(each, deaf) for each in wiring.lines.shared.values()],
        "cables": [_line(each, deaf) for each in own_cables],
        "calls": [row for each in masters for row in _calls(each, wiring.clock.now)]
        + [row for each in links for row in link_trouble(each)],
    }


def _line(line: Line, problems: Mapping[str, str]) -> dict[str, Any]:
    inside = [each for each in line.ports if not each.is_outside]
    [(usual, _)] = Counter(each.uart for each in inside).most_common(1)
    owners = Counter((each.protocol, each.station) for each in inside)
    return {
        "name": line.name,
        "settings": str(usual) + link_remark(line),
        "fault": asdict(line.conditions.fault),
        "collisions": line.collisions,
        "is_failing": bool(line.collisions) and line.clock.now - line.collided_at <= FAILING_FOR,
        "outlets": [each.name for each in line.ports if each.is_outside],
        "ports": [
            {
                "member": each.member,
                "name": each.name,
                "protocol": each.protocol,
                "station": each.station,
                "settings": str(each.uart),
                "link": link_details(each),
                "problem": problems.get(each.name, ""),
                "differs": each.uart != usual,
                "shares_station": each.station is not None
                and owners[each.protocol, each.station] > 1,
            }
            for each in inside
        ],
    }


def _calls(calls: Calls, now: int) -> Iterator[dict[str, Any]]:
    """One row for each station that the master has asked, or one that says why it cannot ask."""
    route = calls.route
    for station, tally in (calls.tallies or ({None: Tally()} if calls.outage else {})).items():
        standing = calls.outage or (station == calls.station and calls.stall())
        yield {
            "master": calls.label,
            "member": route.member,
            "line": route.medium,
            "station": station,
            "partner": route.partner(station),
            "is_timed": not (calls.rpi_ms or isinstance(route, VisitorsRoute)),
            "rpi_ms": calls.rpi_ms,
            "requests": tally.requests,
            "errors": tally.errors,
            "replies": tally.replies,
            "mean_ms": tally.replies and tally.waited / tally.replies / MILLISECOND,
            "longest_ms": tally.longest / MILLISECOND,
            "problem": standing or tally.problem,
            "is_failing": bool(standing) or tally.is_failing(now),
        }


def _halt(wiring: Wiring, name: str) -> str:
    """Why a PLC that has power runs no program."""
    controller = wiring.controllers.get(name)
    if not controller or controller.running or controller.conditions.fault.power_off:
        return ""
    return f"stopped by E{fault.code}" if (fault := controller.stopped_by) else "in PROG"


def _states(wiring: Wiring, name: str) -> list[tuple[bool, str]]:
    """Whether each of its links is up, and what it is."""
    if controller := wiring.controllers.get(name):
        connections = controller.ethernet.connections.values()
        states = [_connection(each) for each in connections if each.settings.is_used]
        return (
            states
            + _cyclic(controller.services.ethernet_ip)
            + [
                (
                    not port.flags.error.is_on,
                    f"COM{port.number} {port.table.protocol}" + " error" * port.flags.error.is_on,
                )
                for port in controller.com_ports
                if port.table.is_attached
            ]
        )
    interface = wiring.members[name].interface
    states = [(True, f"with {peer.name}") for peer in (interface.peers if interface else [])]
    if isinstance(device := wiring.devices.get(name), RemoteIo) and (owner := device.owner):
        states.append((owner.is_running, f"outputs {'RUN' if owner.is_running else 'IDLE'}"))
    return states


def _cyclic(unit: EthernetIp | None) -> list[tuple[bool, str]]:
    if unit is None:
        return []
    nodes = [(each.is_normal, f"node {n} {each.remote.host}") for n, each in unit.nodes.items()]
    return nodes + [
        (True, f"I/O to {each.originator}") for each in unit.target.connections.values()
    ]


def _connection(connection: Connection) -> tuple[bool, str]:
    carrier, settings = connection.carrier, connection.settings
    state = "closed"
    if carrier.is_established:
        state = "open" if settings.transport == "udp" else carrier.peer.host
    elif carrier.is_open:
        state = "calling" if settings.is_client else f":{settings.port}"
    return carrier.is_established, f"{connection.number or 'sys'} {settings.protocol} {state}"


def fronts(wiring: Wiring) -> dict[str, Any]:
    """What stands beside the ladder: the fronts of the equipment, and the plants."""
    return {
        "faces": [face(each) for each in wiring.devices.values() if each.face],
        "plants": [machine(each) for each in wiring.plants.values()],
    }


def face(device: Model) -> dict[str, Any]:
    controls = [(kind, item, _plain(device.read(item))) for kind, item in device.face]
    return {"name": device.name, "controls": controls}


def _plain(value: float | str) -> int | str:
    """A float goes as text, since JSON has no infinity."""
    return str(value) if isinstance(value, float | str) else int(value)


def machine(plant: Plant) -> dict[str, Any]:
    return {
        "name": plant.name,
        "picture": plant.picture(),
        "harms": plant.harms,
        "controls": plant.controls,
        "faults": plant.faults,
    }
