"""How a connection reaches its partner: as a TCP server, as a TCP client, or over UDP."""

import logging
from abc import ABC, abstractmethod
from typing import Protocol

from rungbox.base.time.clock import SECOND, Event
from rungbox.plc.comms.settings import ConnectionSettings
from rungbox.wires.protocols.errors import FramingError
from rungbox.wires.virtual.calls import Calls
from rungbox.wires.virtual.channel import ANYONE, Channel, Endpoint, Receiver
from rungbox.wires.virtual.lan import Interface, UdpSocket

log = logging.getLogger(__name__)

RECONNECT_INTERVAL = SECOND // 2


class Owner(Protocol):
    @property
    def label(self) -> str: ...
    @property
    def calls(self) -> Calls: ...
    def begin(self) -> None: ...
    def feed(self, data: bytes) -> None: ...
    def end_of_datagram(self) -> None: ...
    def end(self) -> None: ...
    def proceed(self) -> None: ...


class Carrier(ABC):
    def __init__(self, owner: Owner, interface: Interface, settings: ConnectionSettings) -> None:
        self._owner, self._interface, self._settings = owner, interface, settings
        self._clock = interface.lan.clock
        self.is_open = False
        self.is_established = False
        self.is_connecting = False
        self.open_failed = False
        # Shaking off a late reply. The program still sees a connection, and a request waits.
        self.is_recovering = False
        self.peer = ANYONE
        self._last_said = ""

    @property
    def can_send(self) -> bool:
        return self.is_established

    @abstractmethod
    def open(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def send(self, data: bytes) -> None: ...

    @abstractmethod
    def shake_off_late_reply(self, timeout: int) -> None:
        """See to it that the reply to an abandoned request cannot pass for the next one's."""

    def _say(self, problem: str, gist: str = "") -> None:
        """Once, however often it happens in a row. Problems with one ``gist`` count as one."""
        if (gist or problem) != self._last_said:
            log.warning("%s: %s", self._owner.label, problem)
        self._last_said = gist or problem

    def _lose(self) -> None:
        self.is_established = self.is_recovering = False
        self.peer = ANYONE
        self._owner.end()


class _Tcp(Carrier):
    _channel: Channel | None = None
    _idle: Event | None = None
    _last_traffic = 0

    def close(self) -> None:
        self.is_open = False
        self._drop()

    def send(self, data: bytes) -> None:
        if self._channel:
            self._last_traffic = self._clock.now
            self._channel.send(data)

    def received(self, data: bytes) -> None:
        self._last_traffic = self._clock.now
        try:
            self._owner.feed(data)
        except FramingError as error:
            self._say(f"closed the connection with {self.peer.host}: {error}")
            self._drop()

    def closed(self) -> None:
        self._drop()

    def _take(self, channel: Channel) -> Receiver:
        self._channel, self.peer = channel, channel.peer
        self.is_established, self.is_recovering, self.open_failed = True, False, False
        self._last_traffic = self._clock.now
        self._watch_idle_time()
        try:
            self._owner.begin()
        except Exception:
            self._drop()  # or the connection would stay taken
            raise
        return self

    def _release(self) -> None:
        channel, self._channel = self._channel, None
        if self._idle:
            self._idle.cancel()
        if channel:
            channel.close()

    def _drop(self) -> None:
        self._release()
        self._lose()

    def _watch_idle_time(self) -> None:
        limit = self._settings.idle_time
        if limit and self._clock.now - self._last_traffic < limit:
            self._idle = self._clock.at(self._last_traffic + limit, self._watch_idle_time)
        elif limit:
            why = f"{limit / SECOND:g} s without traffic ({self._settings.idle_setting})"
            self._say(f"cut off {self.peer.host} after {why}")
            self._drop()


class TcpServer(_Tcp):
    def open(self) -> None:
        self.is_open = True

    def offer(self, channel: Channel) -> Receiver | None:
        if self.is_open and not self._channel and self._settings.partner.admits(channel.peer):
            return self._take(channel)
        return None

    def shake_off_late_reply(self, timeout: int) -> None:
        self._drop()


class TcpClient(_Tcp):
    _retry: Event | None = None

    def open(self) -> None:
        if not self.is_open:
            self.is_open = True
            self._call()

    def close(self) -> None:
        if self._retry:
            self._retry.cancel()
        self.is_connecting = False
        super().close()

    def shake_off_late_reply(self, timeout: int) -> None:
        if self._channel:
            self._release()
            self.is_recovering = True
            self._call()

    def connected(self, channel: Channel) -> Receiver | None:
        if not self.is_connecting:
            return None
        self.is_connecting = False
        receiver = self._take(channel)
        self._clock.after(0, self._owner.proceed)
        return receiver

    def failed(self, reason: str) -> None:
        if self.is_connecting:
            self.is_connecting, self.open_failed = False, True
            self._say(
                self._owner.calls.lost(f"cannot connect to {self._settings.partner}: {reason}")
            )
            self._drop()

    def _call(self) -> None:
        self.is_connecting, settings = True, self._settings
        self._interface.connect(settings.partner, settings.protocol, self, settings.port)

    def _drop(self) -> None:
        super()._drop()
        # One that is opened by hand stays closed until the program opens it again.
        self.is_open &= self._settings.opens_itself
        if self.is_open:
            self._retry = self._clock.after(RECONNECT_INTERVAL, self._call)


class Udp(Carrier):
    """With any part of its partner left open, it sends to whoever it heard from last (4.1.9)."""

    _socket: UdpSocket | None = None

    @property
    def can_send(self) -> bool:
        return self.is_established and self.peer.host != ANYONE.host and self.peer.port != 0

    def open(self) -> None:
        if not self.is_open:
            self.is_open = self.is_established = True
            self.peer = self._settings.partner
            self._bind()
            self._owner.begin()

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self.is_open, self._socket = False, None
        self._lose()

    def send(self, data: bytes) -> None:
        if self._socket:
            self._socket.send(data, self.peer)

    def shake_off_late_reply(self, timeout: int) -> None:
        if self._settings.port:
            self.is_recovering = True
            self._clock.after(timeout, self._recovered)
        elif self._socket:
            self._socket.close()
            self._bind()

    def _recovered(self) -> None:
        self.is_recovering = False
        self._owner.proceed()

    def _bind(self) -> None:
        settings = self._settings
        self._socket = UdpSocket(self._interface, settings.port, settings.protocol, self._received)

    def _received(self, data: bytes, peer: Endpoint) -> None:
        if not self._settings.partner.admits(peer):
            why = f"which is not its partner; it takes {self._settings.partner_name} only"
            self._say(f"dropped a datagram from {peer}, {why}", gist=peer.host)
            return
        self.peer = peer
        try:
            self._owner.feed(data)
        except FramingError as error:
            self._say(f"dropped a datagram from {peer.host}: {error}")
        finally:
            self._owner.end_of_datagram()
