"""The gateway between the virtual LAN and the host's network."""

import asyncio
import errno
import logging
from collections.abc import Callable, Coroutine, Mapping
from functools import partial
from socket import SO_REUSEADDR, SOL_SOCKET
from socket import socket as Socket
from typing import Any, NamedTuple

from rungbox.base.host.errors import code_of, reason
from rungbox.base.host.pacer import Pacer
from rungbox.base.host.system import CAN_REUSE_PORTS
from rungbox.wires.gateway.ports import Datagrams, OutgoingDatagrams, TcpPort, UdpPort
from rungbox.wires.gateway.stream import HostStream
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.lan import Interface, Outlet, UdpSocket
from rungbox.wires.virtual.streams import End

log = logging.getLogger(__name__)

CONNECT_TIMEOUT_S = 5
_READING_TIME_S = 0.002
_PORT_IS_WITHHELD = (errno.EADDRINUSE, errno.EADDRNOTAVAIL, errno.EACCES)


class Publication(NamedTuple):
    host: str
    offset: int


class Published(NamedTuple):
    interface: Interface
    transport: str
    port: int
    endpoint: Endpoint  # on the host


class PublishError(Exception):
    def __init__(self, what: Published, error: Exception) -> None:
        self.what, self.errno = what, code_of(error)
        super().__init__(f"cannot listen on {what.endpoint}: {reason(error)}")


def require_port(endpoint: Endpoint) -> None:
    """An offset can take a port out of range, and uvloop would listen on it modulo 65,536."""
    if not 1 <= endpoint.port <= 65535:
        raise OSError("the port is outside 1-65535")


async def _call_from(port: int, real: Endpoint) -> Socket:
    """A connected socket whose own port is ``port``."""
    own = Socket()
    try:
        own.setblocking(False)
        own.setsockopt(SOL_SOCKET, SO_REUSEADDR, CAN_REUSE_PORTS)
        own.bind(("", port))
        await asyncio.get_running_loop().sock_connect(own, real)
    except BaseException:
        own.close()
        raise
    return own


class HostGateway:
    def __init__(self, pacer: Pacer, publications: Mapping[Interface, Publication]) -> None:
        self._pacer, self._publications = pacer, publications
        self.open_ports: dict[Published, TcpPort | UdpPort] = {}
        self._failed: set[Published] = set()
        self._withheld: set[int] = set()  # clients' own ports, of which the log has spoken
        self._streams: set[HostStream] = set()
        self._datagrams: dict[UdpSocket, list[Datagrams]] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._is_stale = self._is_publishing = self._is_closed = False

    async def publish(self) -> None:
        """Make the host's ports match the members' own. Raises PublishError."""
        wanted = self._wanted()
        self._failed &= set(wanted)
        for gone in self.open_ports.keys() - set(wanted):
            self.open_ports.pop(gone).close()
        for each in wanted:
            if each not in self.open_ports and each not in self._failed:
                port = (TcpPort if each.transport == "tcp" else UdpPort)(
                    self._pacer, each.interface, each.port
                )
                try:
                    await self._open(each, port)
                except OSError as error:
                    self._failed.add(each)
                    raise PublishError(each, error) from None
                self.open_ports[each] = port

    async def _open(self, what: Published, port: TcpPort | UdpPort) -> None:
        try:
            require_port(what.endpoint)
            await port.open(what.endpoint)
        except OSError as error:
            socket = what.interface.sockets.get(what.port) if what.transport == "udp" else None
            if not (socket and socket.may_move):
                raise
            await port.open(what.endpoint._replace(port=0))
            message = "%s: cannot listen on UDP %s: %s; its peers are told to use port %d"
            log.warning(
                message, what.interface.name, what.endpoint, reason(error), port.endpoint.port
            )

    def published(self, interface: Interface, transport: str, port: int) -> Endpoint | None:
        found = self._open_port(interface, transport, port)
        return found.endpoint if found else None

    def send_from(self, socket: UdpSocket, real: Endpoint, data: bytes) -> None:
        if isinstance(port := self._open_port(socket.interface, "udp", socket.port), UdpPort):
            port.send(data, real)

    def _open_port(
        self, interface: Interface, transport: str, port: int
    ) -> TcpPort | UdpPort | None:
        if interface not in self._publications:
            return None
        host, offset = self._publications[interface]
        return self.open_ports.get(
            Published(interface, transport, port, Endpoint(host, port + offset))
        )

    def after_input(self, action: Callable[[], None]) -> None:
        async def wait() -> None:
            await asyncio.sleep(_READING_TIME_S)
            await asyncio.sleep(0)  # a loop may run its timers before it polls
            self._pacer.enter(action)

        self.spawn(wait())

    def close(self) -> None:
        self._is_closed = True
        for task in self._tasks:
            task.cancel()
        for port in self.open_ports.values():
            port.close()
        for stream in list(self._streams):
            stream.abort()
        for socket in list(self._datagrams):
            self.close_udp(socket)

    def ports_changed(self) -> None:
        self._is_stale = True
        if not (self._is_publishing or self._is_closed):
            self._is_publishing = True
            self.spawn(self._republish())

    def connect(
        self, real: Endpoint, own_port: int, far: End, done: Callable[[str | None], None]
    ) -> None:
        def made(stream: HostStream) -> None:
            self._streams.add(stream)
            stream.attach(far)
            done(None)

        async def attempt() -> None:
            factory = partial(HostStream, self._pacer, made, self._streams.discard)
            loop = asyncio.get_running_loop()
            try:
                async with asyncio.timeout(CONNECT_TIMEOUT_S):
                    if own_port and (own := await self._try_from(own_port, real, far.other)):
                        await loop.create_connection(factory, sock=own)
                    else:
                        await loop.create_connection(factory, *real)
            except (OSError, UnicodeError) as error:
                self._pacer.enter(done, reason(error))

        self.spawn(attempt())

    async def _try_from(self, port: int, real: Endpoint, caller: End) -> Socket | None:
        """None if the host withholds the port: all members, and other programs, share its ports."""
        try:
            return await _call_from(port, real)
        except OSError as error:
            if code_of(error) not in _PORT_IS_WITHHELD:
                raise
            if port not in self._withheld:
                message = "%s: calls %s from a free port, since the host withholds port %d: %s"
                log.warning(message, caller.party.name, real, port, reason(error))
            self._withheld.add(port)
            return None

    def open_udp(self, real: Endpoint, socket: UdpSocket, seen_as: Endpoint) -> Outlet:
        datagrams: Datagrams = OutgoingDatagrams(
            self._pacer,
            lambda data, _: socket.from_host(data, seen_as, datagrams.send),
            lambda: self.spawn(attempt()),
        )

        async def attempt() -> None:
            try:
                loop = asyncio.get_running_loop()
                await loop.create_datagram_endpoint(lambda: datagrams, remote_addr=real)
            except (OSError, UnicodeError) as error:
                log.warning("%s: cannot send to %s: %s", socket.interface.name, real, reason(error))

        self._datagrams.setdefault(socket, []).append(datagrams)
        self.spawn(attempt())
        return datagrams.send

    def close_udp(self, socket: UdpSocket) -> None:
        for datagrams in self._datagrams.pop(socket, ()):
            datagrams.close()

    def spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _wanted(self) -> list[Published]:
        return [
            Published(interface, transport, port, Endpoint(host, port + offset))
            for interface, (host, offset) in self._publications.items()
            if interface.is_configured and not interface.conditions.is_cut
            for transport, ports in (
                ("tcp", interface.servers),
                ("udp", [port for port, each in interface.sockets.items() if each.is_server]),
            )
            for port in ports
        ]

    async def _republish(self) -> None:
        while self._is_stale:
            self._is_stale = False
            try:
                await self.publish()
            except PublishError as error:
                log.error(
                    "%s: %s; only the bench can reach that port", error.what.interface.name, error
                )
                self._is_stale = True
        self._is_publishing = False
