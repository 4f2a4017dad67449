"""A TCP socket on the host, behind one end of a connection on the virtual LAN."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from socket import IPPROTO_TCP, TCP_NODELAY
from typing import cast

from rungbox.base.host.pacer import Pacer
from rungbox.base.host.system import keep_alive_options
from rungbox.base.time.clock import SECOND
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.streams import End

# The most that one peer is served before the scan and the other peers have their turn.
TURN_SIZE = 2048
# A peer that lets this much pile up unread is given up.
MAX_UNREAD = 4 * 1024 * 1024
# How long a peer has to take the last replies, once its connection has been closed from our side.
LINGER_S = 1


class HostStream(asyncio.Protocol):
    """To its End it is the Receiver."""

    def __init__(
        self,
        pacer: Pacer,
        on_made: Callable[["HostStream"], None],
        on_gone: Callable[["HostStream"], None],
    ) -> None:
        self._pacer, self._on_made, self._on_gone = pacer, on_made, on_gone
        self._end: End | None = None
        # Read, and not yet served. Nothing more is read meanwhile, so it is 256 KiB at most.
        self._backlog = bytearray()
        self._awaits_turn = self._is_full = False
        self._deadline: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        # asyncio sets this only on sockets that name their protocol; those of Windows do not.
        with suppress(OSError):  # the peer has gone already
            transport.get_extra_info("socket").setsockopt(IPPROTO_TCP, TCP_NODELAY, True)
        self.peer = Endpoint(*(transport.get_extra_info("peername") or ("0.0.0.0", 0))[:2])
        # Full as soon as the kernel is, so that a peer's close is not read before its last reply.
        self._transport.set_write_buffer_limits(0)
        self._pacer.enter(self._on_made, self)

    def attach(self, end: End) -> None:
        """What it has sent so far is served now, so a client can wait for a free connection."""
        self._end, end.receiver = end, self
        if period := end.other.probes_every:
            with suppress(OSError):  # the peer has gone already
                for option in keep_alive_options(period // SECOND):
                    self._transport.get_extra_info("socket").setsockopt(*option)
        self._go_on()

    def abort(self) -> None:
        self._transport.abort()

    def data_received(self, data: bytes) -> None:
        if self._end and len(data) <= TURN_SIZE:
            self._pacer.deliver(self._end.send, bytes(data))  # Windows' loop gives a bytearray
        else:
            self._backlog += data
            self._transport.pause_reading()
            self._go_on()

    # A peer that does not read its replies is not listened to, so they cannot pile up.
    def pause_writing(self) -> None:
        self._is_full = True
        self._transport.pause_reading()

    def resume_writing(self) -> None:
        self._is_full = False
        self._go_on()

    def _go_on(self) -> None:
        if self._is_full or self._awaits_turn or not self._end or self._transport.is_closing():
            return
        if self._backlog:
            self._awaits_turn = True
            asyncio.get_running_loop().call_soon(self._take_turn, self._end)
        else:
            self._transport.resume_reading()

    def _take_turn(self, end: End) -> None:
        data, self._awaits_turn = bytes(self._backlog[:TURN_SIZE]), False
        del self._backlog[:TURN_SIZE]
        self._pacer.deliver(end.send, data)
        self._go_on()

    def eof_received(self) -> None:
        self._pacer.enter(self._gone)

    def connection_lost(self, exc: Exception | None) -> None:
        if self._deadline:
            self._deadline.cancel()
        self._pacer.enter(self._gone)

    def _gone(self) -> None:
        if self._end:
            self._end.close()
        self._on_gone(self)

    def received(self, data: bytes) -> None:
        if self._is_full and self._transport.get_write_buffer_size() > MAX_UNREAD:
            self.abort()
        elif not self._transport.is_closing():
            self._transport.write(data)

    def closed(self) -> None:
        self._transport.close()
        if self._transport.get_write_buffer_size():
            self._deadline = asyncio.get_running_loop().call_later(LINGER_S, self.abort)
