"""A target's port 44818: its sessions over TCP, and ListIdentity over UDP."""

import logging
from contextlib import suppress
from functools import partial

from rungbox.base.time.clock import SECOND
from rungbox.wires.protocols.errors import FramingError
from rungbox.wires.protocols.ethernet_ip.admission import Assembly
from rungbox.wires.protocols.ethernet_ip.connections import ForwardOpen
from rungbox.wires.protocols.ethernet_ip.encapsulation import PROTOCOL, Items, SocketAddress
from rungbox.wires.protocols.ethernet_ip.server import ServerSession
from rungbox.wires.virtual.channel import Channel, Endpoint
from rungbox.wires.virtual.ethernet_ip.target import Target
from rungbox.wires.virtual.lan import UdpSocket

log = logging.getLogger(__name__)

MAX_SESSIONS = 32
IDLE_TIME = 120 * SECOND  # CIP's default; a session whose cyclic connection lives is not idle


class Listener:
    protocol = PROTOCOL

    def __init__(self, target: Target, port: int) -> None:
        self.target, self.port = target, port
        self.sessions: list[_Session] = []
        target.interface.listen(port, self)
        self._socket = UdpSocket(target.interface, port, PROTOCOL, self._datagram)

    def reset(self) -> None:
        """End every session and every connection, as a loss of power does."""
        for session in list(self.sessions):
            session.closed()
        self.target.reset()

    def accept(self, channel: Channel) -> "_Session | None":
        return _Session(self, channel) if len(self.sessions) < MAX_SESSIONS else None

    def turned_away(self, peer: Endpoint) -> None:
        name = self.target.interface.name
        log.warning("%s: turned %s away; it has %d sessions", name, peer.host, MAX_SESSIONS)

    def _datagram(self, data: bytes, peer: Endpoint) -> None:
        view = _View(self, peer.host, self._socket.is_outside(peer))
        with suppress(FramingError):
            ServerSession(partial(self._socket.send, to=peer), view, is_datagram=True).feed(data)


class _View:
    """The target as one peer sees it."""

    def __init__(self, listener: Listener, host: str, is_outside: bool) -> None:
        self._target, self._port = listener.target, listener.port
        self._host, self._is_outside = host, is_outside
        self._opened: set[bytes] = set()
        self.profile = self._target.application.profile

    @property
    def has_connections(self) -> bool:
        return not self._opened.isdisjoint(self._target.connections)

    @property
    def status(self) -> int:
        return self._target.status

    @property
    def address(self) -> SocketAddress:
        interface = self._target.interface
        outside = interface.published("tcp", self._port) if self._is_outside else None
        return SocketAddress(*outside or (interface.address, self._port))

    def new_id(self) -> int:
        return self._target.new_id()

    def read(self, assembly: Assembly) -> bytes:
        return self._target.application.read(assembly)

    def write(self, assembly: Assembly, data: bytes) -> None:
        self._target.write(data)

    def open(self, asked: ForwardOpen, port: int) -> tuple[ForwardOpen, Items]:
        """Data go to the peer itself, whatever address its request may give."""
        agreed = self._target.open(asked, Endpoint(self._host, port), self._is_outside)
        self._opened = self._opened & self._target.connections.keys() | {asked.triad}
        return agreed

    def close(self, triad: bytes) -> None:
        self._target.close(triad)


class _Session:
    def __init__(self, listener: Listener, channel: Channel) -> None:
        self._listener, self._channel = listener, channel
        self._view = _View(listener, channel.peer.host, channel.is_outside)
        self._session = ServerSession(channel.send, self._view)
        self._clock = listener.target.interface.lan.clock
        self._heard_at = self._clock.now
        self._timer = self._clock.after(IDLE_TIME, self._look)
        listener.sessions.append(self)

    def received(self, data: bytes) -> None:
        self._heard_at = self._clock.now
        try:
            self._session.feed(data)
        except FramingError as error:
            name, peer = self._listener.target.interface.name, self._channel.peer.host
            log.warning("%s: closed the connection with %s: %s", name, peer, error)
            self.closed()
        if self._session.has_ended:
            self.closed()

    def closed(self) -> None:
        self._timer.cancel()
        self._channel.close()
        if self in self._listener.sessions:
            self._listener.sessions.remove(self)

    def _look(self) -> None:
        if self._view.has_connections:
            self._heard_at = self._clock.now
        if self._clock.now < self._heard_at + IDLE_TIME:
            self._timer = self._clock.at(self._heard_at + IDLE_TIME, self._look)
        else:
            self.closed()
