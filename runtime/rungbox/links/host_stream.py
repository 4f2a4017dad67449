"""A TCP socket on the host, behind one end of a connection on the virtual LAN."""

import asyncio
from collections.abc import Callable
from typing import cast

from rungbox.links.channel import Endpoint
from rungbox.links.pacer import Pacer
from rungbox.links.streams import End

# The most that one peer is served between two chances for a scan.
READ_SIZE = 2048
# A peer that lets this much pile up unread is given up.
MAX_UNREAD = 4 * 1024 * 1024


class HostStream(asyncio.BufferedProtocol):
    """To its End it is the Receiver."""

    def __init__(
        self,
        pacer: Pacer,
        on_made: Callable[["HostStream"], None],
        on_gone: Callable[["HostStream"], None],
    ) -> None:
        self._pacer, self._on_made, self._on_gone = pacer, on_made, on_gone
        self._buffer = memoryview(bytearray(READ_SIZE))
        self._end: End | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        # asyncio has set TCP_NODELAY.
        self._transport = cast(asyncio.Transport, transport)
        self.peer = Endpoint(*(transport.get_extra_info("peername") or ("0.0.0.0", 0))[:2])
        self._transport.pause_reading()
        self._pacer.enter(self._on_made, self)

    def attach(self, end: End) -> None:
        self._end, end.receiver = end, self
        self._transport.resume_reading()

    def abort(self) -> None:
        self._transport.abort()

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        if self._end:
            self._pacer.enter(self._end.send, bytes(self._buffer[:nbytes]))

    # A peer that does not read its replies is not listened to, so they cannot pile up.
    def pause_writing(self) -> None:
        self._transport.pause_reading()

    def resume_writing(self) -> None:
        self._transport.resume_reading()

    def eof_received(self) -> None:
        self._pacer.enter(self._gone)

    def connection_lost(self, exc: Exception | None) -> None:
        self._pacer.enter(self._gone)

    def _gone(self) -> None:
        if self._end:
            self._end.close()
        self._on_gone(self)

    def received(self, data: bytes) -> None:
        if self._transport.get_write_buffer_size() > MAX_UNREAD:
            self.abort()
        elif not self._transport.is_closing():
            self._transport.write(data)

    def closed(self) -> None:
        if self._transport.get_write_buffer_size():
            self.abort()
        else:
            self._transport.close()
