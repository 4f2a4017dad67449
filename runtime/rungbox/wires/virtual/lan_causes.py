"""Why a master on the LAN gets no reply."""

from collections.abc import Callable
from dataclasses import dataclass

from rungbox.wires.virtual.calls import Calls
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.faults import cut_off, hindrance
from rungbox.wires.virtual.lan import Interface


def lan_calls(
    interface: Interface, label: str, protocol: str, transport: str, peer: Callable[[], Endpoint]
) -> Calls:
    lan = interface.lan
    return Calls(label, _LanRoute(interface, protocol, transport, peer), lan.clock, lan.tap)


@dataclass
class _LanRoute:
    own: Interface
    protocol: str
    transport: str
    peer: Callable[[], Endpoint]
    medium = None

    @property
    def member(self) -> str:
        return self.own.name

    def partner(self, station: int | None) -> str | None:
        other = self.own.lan.owner(self.peer())
        return other.name if other else None

    def obstacle(self) -> str | None:
        peer = self.peer()
        other = self.own.lan.owner(peer)
        if cut := cut_off(*(each.conditions for each in (self.own, other) if each)):
            return cut
        if other is None:
            return None
        if not other.admits(Endpoint(self.own.address, 0)):
            return f"the IP filter of {other.name} keeps {self.own.address} out"
        listener = (other.sockets if self.transport == "udp" else other.servers).get(peer.port)
        if listener is None and self.transport == "udp":
            return f"{other.name} has nothing on UDP port {peer.port}"
        if listener and listener.protocol not in (self.protocol, "general"):
            return (
                f"the protocol differs: {other.name} speaks {listener.protocol} on port "
                f"{peer.port}, not {self.protocol}"
            )
        return None

    def cause(self, station: int | None, since: int) -> str:
        lan, peer = self.own.lan, self.peer()
        if obstacle := self.obstacle():
            return obstacle
        found = lan.find(peer)
        if isinstance(found, str):
            return found
        if isinstance(found, Endpoint):
            return hindrance(self.own.conditions) or f"the real host {peer} did not answer in time"
        if fault := hindrance(self.own.conditions, found.conditions):
            return fault
        advice = "; check its station number" * (station is not None)
        return f"{found.name} got the request, and did not answer it{advice}"
