"""Modbus RTU and Modbus ASCII: their framing, and a session."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from rungbox.base.checksums import crc16, negated_sum
from rungbox.wires.protocols.control import CR, LF, from_hex, to_hex
from rungbox.wires.protocols.framing import DelimitedFramer
from rungbox.wires.protocols.modbus import pdu
from rungbox.wires.protocols.modbus.tcp import MAX_LENGTH, Query
from rungbox.wires.protocols.session import Send, Session

BROADCAST = 0
_MAX_RTU = MAX_LENGTH + 2
_SHORTEST, _FIXED, _EXCEPTION = 4, 8, 5
_LAST_READ = pdu.Function.READ_INPUT_REGISTERS

Serve = Callable[[bytes], bytes]


class RtuFramer:
    """Gives each frame's unit and PDU.

    Silence cannot be trusted to end a frame, because USB adapters deliver one in pieces. So a
    frame is as long as its function says, and has a good CRC there. After damage, the framer
    waits for a good frame that ends where the bytes so far do.
    """

    def __init__(self, is_reply: Callable[[int], bool | None] = lambda unit: None) -> None:
        """``is_reply`` says what a frame with that unit must be, if it can tell."""
        self._is_reply, self._buffer = is_reply, bytearray()

    def feed(self, data: bytes) -> Iterator[bytes]:
        buffer = self._buffer
        buffer += data
        while found := self._at_head() or self._at_tail():
            start, end = found
            frame = bytes(buffer[start : end - 2])
            del buffer[:end]
            yield frame
        del buffer[:-_MAX_RTU]

    def clear(self) -> None:
        self._buffer.clear()

    @staticmethod
    def framed(message: bytes) -> bytes:
        return message + crc16(message).to_bytes(2, "little")

    def _at_head(self) -> tuple[int, int] | None:
        buffer = self._buffer
        if len(buffer) < _SHORTEST:
            return None
        sizes = self._sizes(0) or [min(len(buffer), _MAX_RTU)]
        # A frame whose CRC ends in 00 has a good CRC one byte earlier too.
        if len(buffer) in sizes:
            sizes = [len(buffer), *sizes]
        return next(
            ((0, n) for n in sizes if n <= len(buffer) and not crc16(bytes(buffer[:n]))), None
        )

    def _at_tail(self) -> tuple[int, int] | None:
        buffer, end = self._buffer, len(self._buffer)
        for start in range(max(1, end - _MAX_RTU), end - _SHORTEST):
            if end - start in self._sizes(start) and not crc16(bytes(buffer[start:])):
                return start, end
        return None

    def _sizes(self, start: int) -> list[int]:
        """Those that a frame beginning here may have; none if its function does not say."""
        unit, function, *rest = self._buffer[start : start + 7].ljust(7, b"\xff")
        if function & pdu.EXCEPTION_BIT:
            return [_EXCEPTION]
        if function not in pdu.TABLES:
            return []
        request = 9 + rest[4] if function in pdu.BLOCK_WRITES.values() else _FIXED
        reply = 5 + rest[0] if function <= _LAST_READ else _FIXED
        is_reply = self._is_reply(unit)
        return [request, reply] if is_reply is None else [reply if is_reply else request]


class AsciiFramer:
    def __init__(self) -> None:
        self._framer = DelimitedFramer(b":", CR + LF, 2 * _MAX_RTU + 3)
        self.clear = self._framer.clear

    def feed(self, data: bytes) -> Iterator[bytes]:
        for frame in self._framer.feed(data):
            message = from_hex((frame or b"")[1:-2])
            if message and len(message) >= 3 and not negated_sum(message):
                yield message[:-1]

    @staticmethod
    def framed(message: bytes) -> bytes:
        return b":" + to_hex(message + bytes([negated_sum(message)])) + CR + LF


class SerialSession(Session[Query]):
    silence_ends_frames = True

    def __init__(self, send: Send, unit: int | None, serve: Serve | None, is_ascii: bool = False):
        self._unit, self._serve = unit, serve
        self._framer = AsciiFramer() if is_ascii else RtuFramer(self._is_reply)
        super().__init__(send, self._framer)

    def feed(self, data: bytes) -> None:
        for frame in self._framer.feed(data):
            unit, body = frame[0], frame[1:]
            is_reply = self._is_reply(unit)
            if is_reply:
                self._take_reply(partial(_decode, body))
            elif is_reply is False and self._serve and not body[0] & pdu.EXCEPTION_BIT:
                reply = self._serve(body)
                if unit != BROADCAST:
                    self._send(self._framer.framed(frame[:1] + reply))

    def _is_reply(self, unit: int) -> bool | None:
        if self._pending and self._pending[0].unit == unit != BROADCAST:
            return True
        return False if unit in (self._unit, BROADCAST) else None

    def _encode(self, query: Query) -> bytes:
        self._framer.clear()
        return self._framer.framed(bytes([query.unit]) + pdu.encode_request(query.request))


def _decode(body: bytes, query: Query) -> Sequence[int]:
    return pdu.decode_reply(query.request, body)
