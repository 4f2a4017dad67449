"""A member's server ports, published on the host."""

import asyncio
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from rungbox.base.host.pacer import Pacer
from rungbox.base.host.system import UDP_ERRORS_END_READING
from rungbox.wires.gateway.stream import HostStream
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.lan import Interface

# A client that reconnects for each request can arrive before its last connection's close does.
WAIT_FOR_ROOM_S = 0.25
MAX_WAITING = 64


class TcpPort:
    def __init__(self, pacer: Pacer, interface: Interface, port: int) -> None:
        self._pacer, self._interface, self._port = pacer, interface, port
        self._streams: set[HostStream] = set()
        self._waiting: deque[HostStream] = deque()
        self._is_closed = False

    async def open(self, endpoint: Endpoint) -> None:
        self._server = await asyncio.get_running_loop().create_server(self._new_stream, *endpoint)
        self.endpoint = endpoint

    def close(self) -> None:
        self._is_closed = True
        self._server.close()
        self._waiting.clear()
        for stream in list(self._streams):
            stream.abort()

    # Accepting a client takes several turns of the loop, and the port may close in any of them.

    def _new_stream(self) -> HostStream:
        if self._is_closed:  # Python 3.13 would go on, and print a traceback
            raise ConnectionAbortedError
        return HostStream(self._pacer, self._on_made, self._on_gone)

    def _on_made(self, stream: HostStream) -> None:
        if self._is_closed or not self._interface.admits(stream.peer):
            stream.abort()
            return
        self._streams.add(stream)
        self._waiting.append(stream)
        self._admit()
        if stream in self._waiting:
            wait = WAIT_FOR_ROOM_S if len(self._waiting) <= MAX_WAITING else 0
            asyncio.get_running_loop().call_later(wait, self._pacer.enter, self._give_up, stream)

    def _on_gone(self, stream: HostStream) -> None:
        self._streams.discard(stream)
        if stream in self._waiting:
            self._waiting.remove(stream)
        self._admit()

    def _admit(self) -> None:
        while self._waiting:
            end = self._interface.host_end(self._waiting[0].peer)
            if not self._interface.accept(self._port, end):
                return
            self._waiting.popleft().attach(end)

    def _give_up(self, stream: HostStream) -> None:
        self._admit()
        if stream in self._waiting:
            self._waiting.remove(stream)
            if server := self._interface.servers.get(self._port):
                server.turned_away(stream.peer)
            stream.abort()


class Datagrams(asyncio.DatagramProtocol):
    """A UDP socket on the host."""

    def __init__(self, pacer: Pacer, received: Callable[[bytes, Endpoint], None]) -> None:
        self._pacer, self._received = pacer, received
        self._transport: asyncio.DatagramTransport | None = None
        self._early: deque[bytes] = deque(maxlen=8)  # sent before the socket was ready
        self._is_closed = self._is_full = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.DatagramTransport, transport)
        while self._early:
            self.send(self._early.popleft())
        if self._is_closed:
            transport.close()

    def datagram_received(self, data: bytes, addr: tuple[Any, ...]) -> None:
        self._pacer.enter(self._received, data, Endpoint(*addr[:2]))

    def send(self, data: bytes, to: Endpoint | None = None) -> None:
        if self._transport is None:
            self._early.append(data)
        elif not (self._transport.is_closing() or self._is_full):
            self._transport.sendto(data, to)

    def pause_writing(self) -> None:
        self._is_full = True

    def resume_writing(self) -> None:
        self._is_full = False

    def close(self) -> None:
        self._is_closed = True
        if self._transport:
            self._transport.close()


class OutgoingDatagrams(Datagrams):
    """A UDP socket that is connected to one peer."""

    def __init__(
        self, pacer: Pacer, received: Callable[[bytes, Endpoint], None], reopen: Callable[[], None]
    ) -> None:
        super().__init__(pacer, received)
        self._reopen = reopen

    def error_received(self, exc: Exception) -> None:
        if UDP_ERRORS_END_READING and self._transport and not self._is_closed:
            self._transport.abort()
            self._transport, self._is_full = None, False
            self._reopen()


class UdpPort:
    def __init__(self, pacer: Pacer, interface: Interface, port: int) -> None:
        self._interface, self._port = interface, port
        self._socket = Datagrams(pacer, self._received)

    async def open(self, endpoint: Endpoint) -> None:
        loop = asyncio.get_running_loop()
        try:
            transport, _ = await loop.create_datagram_endpoint(lambda: self._socket, endpoint)
        except OSError as error:
            raise error.__cause__ or error from None  # uvloop wraps the one that says why
        self.endpoint = Endpoint(endpoint.host, transport.get_extra_info("sockname")[1])

    def send(self, data: bytes, to: Endpoint) -> None:
        self._socket.send(data, to)

    def close(self) -> None:
        self._socket.close()

    def _received(self, data: bytes, peer: Endpoint) -> None:
        if socket := self._interface.sockets.get(self._port):
            socket.from_host(data, peer, partial(self._socket.send, to=peer))
