"""The 3E and 4E frames around a message, and a session.

A 4E frame is a 3E frame with a serial number, which the reply repeats. The FP0H has 3E only.
"""

import struct
from collections.abc import Sequence
from functools import partial

from rungbox.wires.protocols.errors import FramingError, Refusal
from rungbox.wires.protocols.framing import Header, LengthFramer
from rungbox.wires.protocols.mc import messages
from rungbox.wires.protocols.mc.messages import Bank, EndCode, Query, refusal
from rungbox.wires.protocols.polls import Polls
from rungbox.wires.protocols.session import Send, Session

REQUEST, REPLY = b"\x50\x00", b"\xd0\x00"
_HEADER = struct.Struct("<2s5sH")  # subheader, route, length
HEADER_SIZE = _HEADER.size
TIMER_SIZE = 2  # a request's monitoring timer, which the FP0H ignores
# Well above the largest good request, so that too large a count gets its end code.
MAX_LENGTH = 16_384
_ROUTE = bytes.fromhex("00 FF FF03 00")  # network, PC, module I/O, module station
_CHECKED = _ROUTE[:4]
_SHORTEST = TIMER_SIZE + 4
_NUMBERED = struct.Struct("<2sH2x")  # what a 4E frame has in place of the subheader
_TO_4E = {REQUEST: b"\x54\x00", REPLY: b"\xd4\x00"}
_TO_3E = {new: old for old, new in _TO_4E.items()}
_EXTRA = _NUMBERED.size - len(REQUEST)


def _frame_size(header: Header) -> int:
    subheader, _, length = _HEADER.unpack_from(header)
    if subheader not in (REQUEST, REPLY):
        problem = f"a binary 3E frame begins 50 00, not {subheader.hex(' ').upper()}"
        raise FramingError(problem + "; that is a 4E frame" * (subheader in _TO_3E))
    if length > MAX_LENGTH:
        raise FramingError(f"an MC length of {length}; the limit is {MAX_LENGTH}")
    return HEADER_SIZE + int(length)


def _either_frame_size(header: Header) -> int:
    if bytes(header[:2]) not in _TO_3E:
        return _frame_size(header)
    if len(header) < _EXTRA + HEADER_SIZE:
        return _EXTRA + HEADER_SIZE  # at least
    return _EXTRA + _frame_size(as_3e(bytes(header[: _EXTRA + HEADER_SIZE]))[1])


def framer(with_4e: bool = False) -> LengthFramer:
    return LengthFramer(HEADER_SIZE, _either_frame_size if with_4e else _frame_size)


def as_3e(frame: bytes) -> tuple[int | None, bytes]:
    """The serial number, if it is a 4E frame, and the frame without it."""
    if frame[:2] not in _TO_3E:
        return None, frame
    subheader, serial = _NUMBERED.unpack_from(frame)
    return serial, _TO_3E[subheader] + frame[_NUMBERED.size :]


def _numbered(serial: int | None, frame: bytes) -> bytes:
    return frame if serial is None else _NUMBERED.pack(_TO_4E[frame[:2]], serial) + frame[2:]


def _framed(subheader: bytes, route: bytes, body: bytes) -> bytes:
    return _HEADER.pack(subheader, route, len(body)) + body


def _answer(frame: bytes, bank: Bank) -> tuple[bytes, Sequence[int]]:
    route, body = frame[2:7], frame[HEADER_SIZE + TIMER_SIZE :]
    try:
        if len(frame) < HEADER_SIZE + _SHORTEST:
            raise refusal(EndCode.TOO_SHORT)
        if not route.startswith(_CHECKED):
            raise refusal(EndCode.BAD_ROUTE_OR_DATA_LENGTH)
        data, found = messages.execute(body, bank)
        return _framed(REPLY, route, b"\0\0" + data), found
    except Refusal as error:
        information = route + body[:4].ljust(4, b"\0")
        return _framed(REPLY, route, error.code.to_bytes(2, "little") + information), ()


class McSession(Session[Query]):
    def __init__(self, send: Send, bank: Bank | None, with_4e: bool = False) -> None:
        """``with_4e``, it asks in 4E frames, and answers both kinds."""
        self._bank, self._framer, self._polls = bank, framer(with_4e), Polls()
        super().__init__(send, self._framer)
        self.numbers_requests = with_4e
        self._serial = 0 if with_4e else None  # of its latest request

    def feed(self, data: bytes) -> None:
        if (poll := self._polls.find(data)) and not self._framer.held:
            head, words = poll
            self._send(head + words.tobytes())
            return
        for serial, frame in map(as_3e, self._framer.feed(data)):
            if not frame.startswith(REPLY):
                if self._bank:
                    reply, found = _answer(frame, self._bank)
                    self._send(_numbered(serial, reply))
                    if serial is None and isinstance(found, memoryview):
                        self._polls.note(frame, reply, found)
            elif serial == self._serial and len(frame) >= HEADER_SIZE + 2:
                self._take_reply(partial(messages.decode_reply, body=frame[HEADER_SIZE:]))

    def _encode(self, query: Query) -> bytes:
        if self._serial is not None:
            self._serial = (self._serial + 1) & 0xFFFF
        body = bytes(TIMER_SIZE) + messages.encode_request(query)
        return _numbered(self._serial, _framed(REQUEST, _ROUTE, body))
