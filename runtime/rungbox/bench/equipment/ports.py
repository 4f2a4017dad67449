"""A device's end of a serial line or of the LAN."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Literal, Protocol

from rungbox.base.settings.table import KeyProblem, Port
from rungbox.base.time.clock import SECOND, Clock
from rungbox.bench.equipment.base import DeviceTable, Model
from rungbox.wires.protocols.errors import FramingError
from rungbox.wires.protocols.session import Send
from rungbox.wires.virtual.channel import ANYONE, Channel, Endpoint
from rungbox.wires.virtual.lan import UdpSocket
from rungbox.wires.virtual.serial.keys import SerialTable
from rungbox.wires.virtual.serial.uart import Damage, Uart

log = logging.getLogger(__name__)

MAX_CLIENTS = 32
# Half a request on TCP is given up after this much silence, which allows for a retransmission.
STALE_AFTER = SECOND


class Talker(Protocol):
    """One conversation. It sends through the function that it was made with."""

    def feed(self, data: bytes) -> None: ...
    @property
    def drop_partial_frame(self) -> Callable[[], None]: ...


Open = Callable[[Send], Talker]


class SerialDeviceTable(DeviceTable, SerialTable):
    pass


class EitherTable(SerialDeviceTable):
    """For a device that may be on a serial line or on the LAN."""

    port: Port | None = None
    transport: Literal["tcp", "udp"] | None = None

    def require_medium(self, is_serial: bool) -> None:
        others = ("port", "transport") if is_serial else SerialTable.model_fields
        for key in others:
            if key in self.model_fields_set:
                medium = "a serial line" if is_serial else "the LAN"
                is_unplaced = not (is_serial or self.is_attached or self.port)
                advice = "; if it is a serial device, give it a line" * is_unplaced
                raise KeyProblem(
                    key, f"this device is on {medium}, where it has no meaning{advice}"
                )


class SerialLink:
    def __init__(
        self,
        device: Model,
        table: SerialTable,
        uart: Uart,
        protocol: str,
        open: Open,
        station: int | None = None,
    ):
        """``station`` is the number that it answers to, if it has one."""
        site = device.site
        self.port = site.lines.attach(
            site.name, table.attachment, table.uart(uart), protocol, site.conditions
        )
        self.port.listener, self.port.station = self, station
        if station is not None and not table.is_attached:
            site.lines.strays[site.name] = protocol, station
        self.pause = self.port.uart.time_for(3.5)  # before each reply
        self.talker = open(self.send)
        self.on_damage: Callable[[bytes, Damage], None] = lambda *_: self.fell_silent()
        self.keeps_partial_frames = False

    def send(self, data: bytes) -> None:
        self.port.send(data, self.pause)

    def received(self, data: bytes, damage: Damage | None) -> None:
        if damage:
            self.on_damage(data, damage)
        else:
            self.talker.feed(data)

    def fell_silent(self) -> None:
        if not self.keeps_partial_frames:
            self.talker.drop_partial_frame()


class LanLink:
    """A server, with a conversation for each client."""

    def __init__(self, device: Model, port: int, transport: str, protocol: str, open: Open) -> None:
        self.protocol, self._open, self._name = protocol, open, device.name
        self._clock = device.clock
        self._clients: list[_Client] = []
        self.keep_alive: int | None = None  # the time between probes of each client
        if transport == "udp":
            self._socket = UdpSocket(device.join_lan(), port, protocol, self._datagram)
        else:
            device.join_lan().listen(port, self)

    def send(self, data: bytes) -> None:
        """To every TCP client."""
        for client in self._clients:
            client.channel.send(data)

    def accept(self, channel: Channel) -> "_Client | None":
        if len(self._clients) >= MAX_CLIENTS:
            return None
        if self.keep_alive:
            channel.keep_alive(self.keep_alive)
        talker = self._open(channel.send)
        if self.protocol != "general":  # which a person may be typing
            talker = _Impatient(talker, self._clock)
        self._clients.append(_Client(self._name, channel, talker, self._clients))
        return self._clients[-1]

    def turned_away(self, peer: Endpoint = ANYONE) -> None:
        log.warning("%s: turned %s away; it has %d clients", self._name, peer.host, MAX_CLIENTS)

    def _datagram(self, data: bytes, peer: Endpoint) -> None:
        try:
            self._open(partial(self._socket.send, to=peer)).feed(data)
        except FramingError as error:
            log.debug("%s: dropped a datagram: %s", self._name, error)


class _Impatient:
    """Drops half a request after a silence, so that it cannot take the next one as its data."""

    def __init__(self, talker: Talker, clock: Clock) -> None:
        self._talker, self._clock, self._heard_at = talker, clock, clock.now
        self.drop_partial_frame = talker.drop_partial_frame

    def feed(self, data: bytes) -> None:
        if self._clock.now - self._heard_at >= STALE_AFTER:
            self.drop_partial_frame()
        self._heard_at = self._clock.now
        self._talker.feed(data)


class _Client:
    def __init__(
        self, name: str, channel: Channel, talker: Talker, roster: "list[_Client]"
    ) -> None:
        self._name, self.channel, self._talker, self._roster = name, channel, talker, roster

    def received(self, data: bytes) -> None:
        try:
            self._talker.feed(data)
        except FramingError as error:
            log.warning(
                "%s: closed the connection with %s: %s", self._name, self.channel.peer, error
            )
            self.channel.close()
            self.closed()

    def closed(self) -> None:
        if self in self._roster:
            self._roster.remove(self)


def either_link(device: Model, table: EitherTable, open: Open) -> SerialLink | LanLink:
    """For a device without a protocol of its own: with a port it is on the LAN."""
    table.require_medium(table.port is None)
    if table.port:
        return LanLink(device, table.port, table.transport or "tcp", "general", open)
    return SerialLink(device, table, Uart(9600, "8N1"), "general", open)
