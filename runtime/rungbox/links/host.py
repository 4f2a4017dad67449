"""Servers on the host's own TCP ports."""

import asyncio
from collections import deque
from typing import cast

from rungbox.links.channel import Endpoint, Receiver, Server

# The most that one client is served between two chances for a scan.
READ_SIZE = 4096
# A client that reconnects for each request can arrive before its last connection's close does.
WAIT_FOR_ROOM_S = 0.25
MAX_WAITING = 64


class HostListener:
    def __init__(self, server: Server) -> None:
        self.server = server
        self.clients: set[_Client] = set()
        self.waiting: deque[_Client] = deque()
        self._listener: asyncio.Server | None = None

    async def open(self, endpoint: Endpoint) -> None:
        loop = asyncio.get_running_loop()
        self._listener = await loop.create_server(lambda: _Client(self), *endpoint)

    def close(self) -> None:
        if self._listener:
            self._listener.close()
        self.waiting.clear()
        for client in list(self.clients):
            client.abort()

    def admit_waiting(self) -> None:
        while self.waiting and self.waiting[0].admit():
            self.waiting.popleft()


class _Client(asyncio.BufferedProtocol):
    """One accepted connection. To its receiver it is a Channel."""

    def __init__(self, listener: HostListener) -> None:
        self._listener = listener
        self._buffer = memoryview(bytearray(READ_SIZE))
        self._receiver: Receiver | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        # asyncio has set TCP_NODELAY.
        self._transport = cast(asyncio.Transport, transport)
        self.peer = Endpoint(*(transport.get_extra_info("peername") or ("", 0))[:2])
        listener = self._listener
        listener.clients.add(self)
        listener.waiting.append(self)
        listener.admit_waiting()
        if self._receiver is None:
            self._transport.pause_reading()
            wait = WAIT_FOR_ROOM_S if len(listener.waiting) <= MAX_WAITING else 0
            asyncio.get_running_loop().call_later(wait, self._give_up)

    def admit(self) -> bool:
        self._receiver = self._listener.server.accept(self)
        if self._receiver:
            self._transport.resume_reading()
        return self._receiver is not None

    def _give_up(self) -> None:
        if self in self._listener.waiting:
            self._listener.waiting.remove(self)
            self._listener.server.turned_away(self.peer)
            self.abort()

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        if self._receiver:
            self._receiver.received(bytes(self._buffer[:nbytes]))

    # A client that does not read its replies is not listened to, so they cannot pile up.
    def pause_writing(self) -> None:
        self._transport.pause_reading()

    def resume_writing(self) -> None:
        self._transport.resume_reading()

    def eof_received(self) -> None:
        self._release()

    def connection_lost(self, exc: Exception | None) -> None:
        self._listener.clients.discard(self)
        if self in self._listener.waiting:
            self._listener.waiting.remove(self)
        self._release()

    def _release(self) -> None:
        receiver, self._receiver = self._receiver, None
        if receiver:
            receiver.closed()
        self._listener.admit_waiting()

    def send(self, data: bytes) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)

    def close(self) -> None:
        self._receiver = None
        if self._transport.get_write_buffer_size():
            self.abort()
        else:
            self._transport.close()

    def abort(self) -> None:
        self._transport.abort()
