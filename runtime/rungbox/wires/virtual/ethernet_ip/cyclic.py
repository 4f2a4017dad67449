"""Cyclic data: a member's UDP port, what it sends at each RPI, and what it waits for."""

from collections.abc import Callable
from ipaddress import IPv4Address
from typing import NamedTuple

from rungbox.base.time.clock import SECOND
from rungbox.wires.protocols.errors import FramingError
from rungbox.wires.protocols.ethernet_ip import words
from rungbox.wires.protocols.ethernet_ip.connections import Direction, Layout
from rungbox.wires.protocols.ethernet_ip.encapsulation import IO_PROTOCOL, Packet
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.lan import Interface, UdpSocket

FIRST_PACKET_WAIT = 10 * SECOND  # by CIP, however short the time-out is
_NUMBERS = 1 << 32


class Stream(NamedTuple):
    """One direction of a connection."""

    label: str  # for the trace
    direction: Direction
    layout: Layout


class Partner(NamedTuple):
    """The other end's port, or a multicast group."""

    endpoint: Endpoint  # as the bench knows it
    real: Endpoint | None = None  # if it is outside the bench

    def may_send_from(self, host: str) -> bool:
        """A program on this computer may answer from any of its loopback addresses."""
        own = (self.real or self.endpoint).host
        return host == own or (is_loopback(own) and is_loopback(host))


class Source(NamedTuple):
    """Where a producer gets its data."""

    read: Callable[[], bytes]
    is_running: Callable[[], bool]
    lead: int = 0  # how long before each packet it reads


def is_loopback(host: str) -> bool:
    return host.startswith("127.")


class Identifiers:
    """For sessions and connections. They hold the member's address, so no two members share one."""

    def __init__(self, address: str) -> None:
        self._high, self._given = (int(IPv4Address(address)) & 0xFFFF) << 16, 0

    def __call__(self) -> int:
        self._given = self._given % 0xFFFF + 1
        return self._high | self._given


class CyclicPort:
    def __init__(self, interface: Interface, port: int) -> None:
        self.interface, self.clock = interface, interface.lan.clock
        self.socket = UdpSocket(interface, port, IO_PROTOCOL, self._received, may_move=True)
        self.socket.explain = self._explain
        self.producers: list[Producer] = []
        self.consumers: list[Consumer] = []

    def _received(self, datagram: bytes, source: Endpoint) -> None:
        try:
            packet = Packet.decode(datagram)
        except FramingError:
            return
        for each in list(self.consumers):
            if each.stream.direction.id == packet.connection and each.partner.may_send_from(
                source.host
            ):
                each.take(packet)

    def _explain(self, datagram: bytes) -> str:
        try:
            packet = Packet.decode(datagram)
        except FramingError as error:
            return str(error)
        streams = [each.stream for each in self.producers] + [
            each.stream for each in self.consumers
        ]
        for label, direction, layout in streams:
            if direction.id == packet.connection:
                return words.cyclic(label, layout, packet.payload)
        return f"cyclic data for connection {packet.connection:08X}, which is not open"


class Producer:
    def __init__(self, port: CyclicPort, stream: Stream, partner: Partner, source: Source) -> None:
        self.stream, self.partner = stream, partner
        self._port, self._clock, self._source = port, port.clock, source
        self._sent, self._payload = 0, b""
        self._event = self._clock.after(0, self._read)
        port.producers.append(self)

    def stop(self) -> None:
        self._event.cancel()
        self._port.producers.remove(self)

    def _read(self) -> None:
        source = self._source
        self._payload = self.stream.layout.pack(self._sent + 1, source.is_running(), source.read())
        if source.lead:
            self._event = self._clock.after(source.lead, self._send)
        else:
            self._send()

    def _send(self) -> None:
        clock, socket, (endpoint, real) = self._clock, self._port.socket, self.partner
        # The packets of a time in which the host stood still are not made up for.
        due = max(clock.now + self.stream.direction.rpi - self._source.lead, clock.missed_before)
        self._event = clock.at(due, self._read)
        self._sent = (self._sent + 1) % _NUMBERS
        datagram = Packet(self.stream.direction.id, self._sent, self._payload).encode()
        if real:
            socket.send_from_host_port(datagram, real, endpoint)
        elif endpoint.is_multicast:
            socket.multicast(datagram, endpoint)
        else:
            socket.send(datagram, endpoint)


class Consumer:
    def __init__(
        self,
        port: CyclicPort,
        stream: Stream,
        partner: Partner,
        multiplier: int,
        received: Callable[[bool | None, bytes], None],
        timed_out: Callable[[], None],
        group: str | None = None,
    ) -> None:
        """``received`` is given RUN or IDLE, if the packets say, and the data."""
        self.stream, self.partner, self.group = stream, partner, group
        self._port, self._clock = port, port.clock
        self._received, self._timed_out = received, timed_out
        self._timeout = stream.direction.rpi * multiplier
        self.patience = max(self._timeout, FIRST_PACKET_WAIT)
        self._heard_at = self._clock.now
        self._number: int | None = None
        self._event = self._clock.after(self.patience, self._look)
        port.consumers.append(self)
        self._join()

    def stop(self) -> None:
        self._event.cancel()
        self._port.consumers.remove(self)
        self._join()

    def take(self, packet: Packet) -> None:
        """One that was overtaken on its way, or has the wrong size, does not count."""
        last, content = self._number, self.stream.layout.unpack(packet.payload)
        is_stale = last is not None and not 0 < (packet.number - last) % _NUMBERS < _NUMBERS // 2
        if content is None or is_stale:
            return
        self._number, self._heard_at = packet.number, self._clock.now
        if last is None:
            self.patience = self._timeout
            self._event.cancel()
            self._event = self._clock.after(self._timeout, self._look)
        self._received(*content)

    def _join(self) -> None:
        self._port.socket.groups = {each.group for each in self._port.consumers if each.group}

    def _look(self, has_read_sockets: bool = False) -> None:
        if self not in self._port.consumers:
            return
        clock, gateway = self._clock, self._port.interface.lan.gateway
        deadline = max(self._heard_at, clock.missed_before) + self.patience
        self._event.cancel()
        if clock.now < deadline:
            self._event = clock.at(deadline, self._look)
        elif self.partner.real and gateway and not has_read_sockets:
            # If it is Rungbox that is late, the packets are waiting in the host's socket.
            gateway.after_input(lambda: self._look(has_read_sockets=True))
        else:
            self._timed_out()
