"""The bench's members and cables, and the latest frames on them."""

from collections import deque
from dataclasses import asdict
from typing import Any

from rungbox.bench.equipment.base import Model
from rungbox.bench.plants.plant import Plant
from rungbox.bench.running.wiring import Wiring
from rungbox.plc.comms.connection import Connection
from rungbox.wires.virtual.tap import Traffic

MAX_FRAMES = 1000
_BYTES_SHOWN = 96


class FrameLog:
    def __init__(self) -> None:
        self._frames: deque[Traffic] = deque(maxlen=MAX_FRAMES)
        self._end = 0

    def __call__(self, traffic: Traffic) -> None:
        self._frames.append(traffic._replace(data=traffic.data[: _BYTES_SHOWN + 1]))
        self._end += 1

    def since(self, cursor: int) -> dict[str, Any]:
        fresh = list(self._frames)[max(0, cursor - self._end + len(self._frames)) :]
        rows = [
            (
                each.time,
                each.link,
                each.text,
                each.data[:_BYTES_SHOWN].hex(" ").upper()
                + " ..." * (len(each.data) > _BYTES_SHOWN),
            )
            for each in fresh
        ]
        return {"cursor": self._end, "rows": rows}


def diagram(wiring: Wiring) -> dict[str, Any]:
    models = {each.name: each.table.model for each in wiring.project.devices}
    members = [
        {
            "name": name,
            "model": models.get(name, "FP0H"),
            "address": member.interface and member.interface.address,
            "fault": asdict(member.conditions.fault),
            "states": _states(wiring, name),
            "lines": [
                line.name
                for line in wiring.lines.shared.values()
                if any(port.conditions is member.conditions for port in line.ports)
            ],
        }
        for name, member in wiring.members.items()
    ]
    lines = [
        {"name": name, "settings": str(line.ports[0].uart), "fault": asdict(line.conditions.fault)}
        for name, line in wiring.lines.shared.items()
    ]
    return {"members": members, "lines": lines}


def _states(wiring: Wiring, name: str) -> list[tuple[bool, str]]:
    """Whether each of its links is up, and what it is."""
    if controller := wiring.controllers.get(name):
        connections = controller.ethernet.connections.values()
        return [_connection(each) for each in connections if each.settings.is_used] + [
            (
                not port.flags.error.is_on,
                f"COM{port.number} {port.table.protocol}" + " error" * port.flags.error.is_on,
            )
            for port in controller.com_ports
            if port.table.is_attached
        ]
    interface = wiring.members[name].interface
    return [(True, f"with {peer.name}") for peer in (interface.peers if interface else [])]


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
