"""A master's ways to its slaves: a serial line, a TCP connection, or datagrams."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from rungbox.base.time.clock import SECOND
from rungbox.bench.equipment.base import Model
from rungbox.bench.equipment.got.dialects import Dialect
from rungbox.bench.equipment.ports import SerialLink
from rungbox.wires.protocols.errors import FramingError
from rungbox.wires.protocols.session import Session
from rungbox.wires.virtual.calls import Calls
from rungbox.wires.virtual.channel import Channel, Endpoint, Receiver
from rungbox.wires.virtual.lan import UdpSocket
from rungbox.wires.virtual.lan_causes import lan_calls
from rungbox.wires.virtual.serial.keys import SerialTable


class Route(ABC):
    session: Session[Any] | None = None  # None while it cannot carry a request
    calls: Calls
    sent_by = 0  # when the last request will have left

    def __init__(self, device: Model, dialect: Dialect) -> None:
        self._device, self._dialect = device, dialect
        self._cables = [device.site.conditions]

    @property
    def is_unplugged(self) -> bool:
        return any(each.is_cut for each in self._cables)

    @abstractmethod
    def give_up(self) -> None:
        """Make sure, where it can, that a late reply is not taken for the next one."""


class SerialRoute(Route):
    session: Session[Any]

    def __init__(self, device: Model, dialect: Dialect, table: SerialTable) -> None:
        super().__init__(device, dialect)
        assert dialect.uart
        self.session = dialect.session(self._send)
        self.link = SerialLink(
            device, table, dialect.uart, dialect.protocol, lambda _: self.session
        )
        self.calls = self.link.port.calls
        self._cables.append(self.link.port.line.conditions)

    def give_up(self) -> None:
        self.session.abandon()

    def _send(self, data: bytes) -> None:
        self.sent_by = self.link.port.send(data, self.link.pause)


class _LanRoute(Route):
    def __init__(self, device: Model, dialect: Dialect, remote: Endpoint, transport: str) -> None:
        super().__init__(device, dialect)
        self._remote, self._interface = remote, device.join_lan()
        label = f"{device.name} to {remote}"
        self.calls = lan_calls(self._interface, label, dialect.protocol, transport, lambda: remote)


class UdpRoute(_LanRoute):
    session: Session[Any]

    def __init__(self, device: Model, dialect: Dialect, remote: Endpoint) -> None:
        super().__init__(device, dialect, remote, "udp")
        self.session = dialect.session(lambda data: self._socket.send(data, remote))
        self._socket = self._new_socket()

    def give_up(self) -> None:
        self.session.abandon()
        if not self.session.numbers_requests:
            self._socket.close()
            self._socket = self._new_socket()

    def _new_socket(self) -> UdpSocket:
        return UdpSocket(self._interface, 0, self._dialect.protocol, self._received)

    def _received(self, data: bytes, peer: Endpoint) -> None:
        self.session.drop_partial_frame()
        with suppress(FramingError):
            self.session.feed(data)


class TcpRoute(_LanRoute):
    """It calls by itself, and again a second after each failure."""

    def __init__(
        self,
        device: Model,
        dialect: Dialect,
        remote: Endpoint,
        on_open: Callable[[], None],
        on_lost: Callable[[Route, str], None],
    ) -> None:
        super().__init__(device, dialect, remote, "tcp")
        self._on_open, self._on_lost = on_open, on_lost
        self._channel: Channel | None = None
        device.clock.after(0, self._call)

    def give_up(self) -> None:
        if self._channel:
            self._hang_up()
            self._call()

    def connected(self, channel: Channel) -> Receiver:
        self._channel, self.session = channel, self._dialect.session(channel.send)
        self.calls.connected()
        self._on_open()
        return self

    def failed(self, reason: str) -> None:
        self._hang_up()
        self._on_lost(self, self.calls.lost(f"no connection with {self._remote}: {reason}"))
        self._device.clock.after(SECOND, self._call)

    def received(self, data: bytes) -> None:
        try:
            if self.session:
                self.session.feed(data)
        except FramingError as error:
            self.failed(str(error))

    def closed(self) -> None:
        self.failed(f"it was closed{self._dialect.advice}")

    def _call(self) -> None:
        self._interface.connect(self._remote, self._dialect.protocol, self)

    def _hang_up(self) -> None:
        if self._channel:
            self._channel.close()
        self._channel = self.session = None
