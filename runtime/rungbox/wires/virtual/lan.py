"""The virtual LAN: members by their own addresses, and a guarded way out to the host."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Protocol

from rungbox.base.host.workers import Workers
from rungbox.base.time.clock import Clock
from rungbox.wires.virtual.channel import Caller, Endpoint, Server
from rungbox.wires.virtual.containment import contained, report_bug
from rungbox.wires.virtual.faults import Conditions, Fault, cut_off, impair
from rungbox.wires.virtual.guard import Guard
from rungbox.wires.virtual.streams import GIVE_UP, LATENCY, End
from rungbox.wires.virtual.tap import Conversation, Party, Tap, Traffic
from rungbox.wires.virtual.visitors import reply_counter

log = logging.getLogger(__name__)

_EPHEMERAL_PORTS = range(49152, 60000)
MAX_UDP_PEERS = 64

Outlet = Callable[[bytes], None]


class Gateway(Protocol):
    """The host's network. A bench has one in real time only."""

    def connect(
        self, real: Endpoint, own_port: int, far: End, done: Callable[[str | None], None]
    ) -> None:
        """Put a socket behind ``far``; then call ``done``, with the reason if that failed."""

    def open_udp(self, real: Endpoint, socket: "UdpSocket", seen_as: Endpoint) -> Outlet: ...
    def close_udp(self, socket: "UdpSocket") -> None: ...
    def ports_changed(self) -> None: ...
    def published(self, interface: "Interface", transport: str, port: int) -> Endpoint | None: ...
    def send_from(self, socket: "UdpSocket", real: Endpoint, data: bytes) -> None:
        """From the port on which ``socket`` is published."""

    def after_input(self, action: Callable[[], None]) -> None:
        """Call it once the host's sockets have been read."""


class Lan:
    def __init__(self, clock: Clock, guard: Guard | None = None) -> None:
        self.clock, self.guard, self.tap = clock, guard or Guard(), Tap()
        self.interfaces: list[Interface] = []
        self.gateway: Gateway | None = None
        self.workers = Workers()

    def owner(self, wanted: Endpoint) -> "Interface | None":
        """The member that has an address, unless a route leads past it."""
        if not self.guard.routed(wanted):
            host = wanted.host.lower()
            for interface in self.interfaces:
                if host == interface.address or host in interface.host_names:
                    return interface
        return None

    def find(self, wanted: Endpoint) -> "Interface | Endpoint | str":
        """The member that has an address, or the real endpoint for it, or why there is neither."""
        if owner := self.owner(wanted):
            cut = cut_off(owner.conditions)
            return (
                owner if owner.is_up else f"{owner.name} does not answer" + f": {cut}" * bool(cut)
            )
        real = self.guard.real(wanted)
        if real is None:
            return (
                "no member has that address; to reach a real host, list it in [network] allow "
                "or map it in [network.routes]"
            )
        return real if self.gateway else "the host's network is reached in real time only"


class Interface:
    """One member's LAN port."""

    def __init__(self, lan: Lan, name: str, address: str, conditions: Conditions) -> None:
        self.lan, self.name, self.address, self.conditions = lan, name, address, conditions
        self.host_names: tuple[str, ...] = ()
        self.is_plc = False
        self.is_configured = True  # False while it has no address
        self.is_starting = False  # its ports exist already, but nothing answers on them
        self.servers: dict[int, Server] = {}
        self.sockets: dict[int, UdpSocket] = {}
        self.service: object = None  # what it offers beyond frames, such as an FTP server
        self.admits: Callable[[Endpoint], bool] = lambda peer: True  # its IP filter
        self._ends: list[End] = []
        self._ports_used = 0
        lan.interfaces.append(self)
        conditions.on_change.append(self._on_fault)

    @property
    def is_up(self) -> bool:
        return self.is_configured and not (self.is_starting or self.conditions.is_cut)

    @property
    def peers(self) -> list[Party]:
        """Those with whom it has a TCP connection."""
        return [each.other.party for each in self._ends if each.is_open and each.receiver]

    def listen(self, port: int, server: Server | None) -> None:
        """Start, or with None stop."""
        if server:
            self.servers[port] = server
        else:
            self.servers.pop(port, None)
        self.ports_changed()

    def ports_changed(self) -> None:
        if self.lan.gateway:
            self.lan.gateway.ports_changed()

    def published(self, transport: str, port: int) -> Endpoint | None:
        """Where one of its ports is open on the host."""
        return self.lan.gateway.published(self, transport, port) if self.lan.gateway else None

    def ephemeral_port(self) -> int:
        self._ports_used += 1
        port = _EPHEMERAL_PORTS[self._ports_used % len(_EPHEMERAL_PORTS)]
        return self.ephemeral_port() if port in self.sockets else port

    def end(self, port: int) -> End:
        party = Party(self.name, Endpoint(self.address, port))
        self._ends = [each for each in self._ends if each.is_open and each.receiver]
        self._ends.append(End(self.lan.clock, self.lan.tap, party, self.conditions))
        return self._ends[-1]

    def host_end(self, endpoint: Endpoint) -> End:
        return End(self.lan.clock, self.lan.tap, Party(str(endpoint), endpoint), None)

    def reply_counter(self, protocol: str) -> Callable[[bytes], None] | None:
        return reply_counter(self.name, protocol, self.lan.clock, self.lan.tap)

    def accept(self, port: int, client: End) -> bool:
        server = self.servers.get(port)
        if server is None or not self.is_up:
            return False
        own = self.end(port)
        client.join(own, server.protocol)
        own.is_server = True
        if client.conditions is None:
            own.count_reply = self.reply_counter(server.protocol)
        with contained(self.name, f"did not accept {own.peer}"):
            own.receiver = server.accept(own)
        if own.receiver:
            client.report("open")
        return own.receiver is not None

    def connect(self, remote: Endpoint, protocol: str, caller: Caller, port: int = 0) -> None:
        """Call from ``port``, or from a free one. The caller hears of the outcome later."""
        self.lan.clock.after(LATENCY, partial(self._connect, remote, protocol, caller, port))

    def _connect(self, remote: Endpoint, protocol: str, caller: Caller, port: int) -> None:
        found = self.lan.find(remote) if self.is_up else "the cable is out"
        if isinstance(found, str):
            self.lan.clock.after(GIVE_UP, partial(caller.failed, found))
            return
        port, wanted_port = port or self.ephemeral_port(), port
        own = self.end(port)
        if isinstance(found, Endpoint):
            assert self.lan.gateway
            own.join(self.host_end(remote), protocol)
            done = partial(self._connected, own, caller, True)
            self.lan.gateway.connect(found, wanted_port, own.other, done)
        elif not found.admits(Endpoint(self.address, port)):
            problem = f"the IP filter of {found.name} keeps {self.address} out"
            self.lan.clock.after(GIVE_UP, partial(caller.failed, problem))
        elif found.accept(remote.port, own):
            self._connected(own, caller, False, None)
        elif server := found.servers.get(remote.port):
            server.turned_away(Endpoint(self.address, port))
            caller.failed(f"{found.name} has no free connection for it on that port")
        else:
            caller.failed(f"{found.name} has nothing listening on that port")

    def _connected(self, own: End, caller: Caller, is_real: bool, failure: str | None) -> None:
        if failure:
            caller.failed(failure)
            return
        if is_real:
            own.report("open")
            self._ends.append(own)
        try:
            own.receiver = caller.connected(own) if self.is_up else None
        except Exception as error:
            report_bug(error, self.name, f"dropped the connection with {own.peer}")
            caller.failed("Rungbox failed")
        if own.receiver is None:
            own.close()
            if not self.is_up:
                caller.failed("the cable is out")

    def _on_fault(self, old: Fault, new: Fault) -> None:
        if self.conditions.is_cut:
            for end in list(self._ends):
                end.hang_up()
        self.ports_changed()


class UdpSocket:
    def __init__(
        self,
        interface: Interface,
        port: int,
        protocol: str,
        received: Callable[[bytes, Endpoint], None],
        may_move: bool = False,
    ) -> None:
        """Port 0 takes a free one, which is not published.

        One that ``may_move`` is published on a free port of the host, if its own is taken.
        """
        self.may_move, self.groups = may_move, set[str]()  # the multicast groups that it is in
        self.explain: Callable[[bytes], str] | None = None  # for frames that only it understands
        self.interface, self.protocol, self._received = interface, protocol, received
        self.port, self.is_server = port or interface.ephemeral_port(), bool(port)
        self._conversation = Conversation(protocol, "udp")
        self._outlets: dict[Endpoint, Outlet] = {}  # to peers on the host
        self._count_reply = interface.reply_counter(protocol) if self.is_server else None
        self._complained = False
        interface.sockets[self.port] = self
        interface.ports_changed()

    @property
    def party(self) -> Party:
        return Party(self.interface.name, Endpoint(self.interface.address, self.port))

    def close(self) -> None:
        if self.interface.sockets.get(self.port) is self:
            del self.interface.sockets[self.port]
        if gateway := self.interface.lan.gateway:
            gateway.close_udp(self)
        self.interface.ports_changed()

    def send(self, data: bytes, to: Endpoint) -> None:
        lan = self.interface.lan
        found = to if to in self._outlets else lan.find(to)
        if isinstance(found, Interface):
            socket = found.sockets.get(to.port)
            if socket:  # so that the trace pairs replies with requests
                socket._conversation = self._conversation
            assert self.party.endpoint
            arrive = partial(_deliver, found, to.port, self.party.endpoint)
            self._carry(data, self.party, Party(found.name, to), arrive, found.conditions)
        elif isinstance(found, Endpoint):
            if to not in self._outlets and lan.gateway:
                self._remember(to, lan.gateway.open_udp(found, self, to))
            if self._count_reply and not lan.tap.is_asking(self.interface.name):
                self._count_reply(data)
            self._carry(data, self.party, Party(str(to), to), self._outlets[to])
        elif not self._complained:
            self._complained = True
            log.warning(
                "%s: nothing receives what is sent to %s: %s", self.interface.name, to, found
            )

    def multicast(self, data: bytes, group: Endpoint) -> None:
        """To the members that are in the group. It never leaves the bench."""
        lan, source = self.interface.lan, Endpoint(self.interface.address, self.port)

        def spread(data: bytes) -> None:
            for member in lan.interfaces:
                for socket in [
                    each for each in member.sockets.values() if group.host in each.groups
                ]:
                    pieces, delay, _ = impair(data, member.conditions)
                    if pieces:
                        arrive = partial(_deliver, member, socket.port, source, b"".join(pieces))
                        lan.clock.after(LATENCY + delay, arrive)

        self._carry(data, self.party, Party(group.host, group), spread)

    def send_from_host_port(self, data: bytes, real: Endpoint, seen_as: Endpoint) -> None:
        """To a peer on the host's network with which this member has a TCP connection, or had."""
        if gateway := self.interface.lan.gateway:
            outlet = partial(gateway.send_from, self, real)
            self._carry(data, self.party, Party(str(seen_as), seen_as), outlet)

    def is_outside(self, peer: Endpoint) -> bool:
        return peer in self._outlets

    def from_host(self, data: bytes, peer: Endpoint, reply: Outlet) -> None:
        self._remember(peer, reply)
        self._carry(
            data,
            Party(str(peer), peer),
            self.party,
            partial(_deliver, self.interface, self.port, peer),
        )

    def _remember(self, peer: Endpoint, outlet: Outlet) -> None:
        self._outlets.pop(peer, None)
        self._outlets[peer] = outlet
        if len(self._outlets) > MAX_UDP_PEERS:
            del self._outlets[next(iter(self._outlets))]

    def _carry(
        self, data: bytes, source: Party, target: Party, arrive: Outlet, *path: Conditions
    ) -> None:
        lan = self.interface.lan
        pieces, delay, note = impair(data, self.interface.conditions, *path)
        if lan.tap.watchers:
            talk, text = self._conversation, self.explain(data) if self.explain else ""
            traffic = Traffic(lan.clock.now, talk, source, target, "data", data, text, note, text)
            answers = self.is_server and source == self.party and not lan.tap.is_asking(source.name)
            lan.tap.report(traffic._replace(is_reply=answers or None))
        else:
            self._conversation.narrator = None
        if pieces and (path or delay):  # a datagram is never split
            lan.clock.after(LATENCY + delay, partial(arrive, b"".join(pieces)))
        elif pieces:
            arrive(b"".join(pieces))


def _deliver(interface: Interface, port: int, source: Endpoint, data: bytes) -> None:
    if interface.is_up and (socket := interface.sockets.get(port)) and interface.admits(source):
        try:
            socket._received(data, source)
        except Exception as error:
            report_bug(error, interface.name, f"dropped a datagram from {source}")
