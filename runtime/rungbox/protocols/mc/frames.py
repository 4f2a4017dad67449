"""The 3E frame around a message, and a session."""

from functools import partial

from rungbox.protocols.errors import FramingError, Refusal
from rungbox.protocols.framing import LengthFramer
from rungbox.protocols.mc import messages
from rungbox.protocols.mc.messages import Bank, EndCode, Query, refusal
from rungbox.protocols.session import Send, Session

REQUEST, REPLY = b"\x50\x00", b"\xd0\x00"
HEADER_SIZE = 9  # subheader, route, length
TIMER_SIZE = 2  # a request's monitoring timer, which the FP0H ignores
# Well above the largest good request, so that too large a count gets its end code.
MAX_LENGTH = 16_384
_ROUTE = bytes.fromhex("00 FF FF03 00")  # network, PC, module I/O, module station
_CHECKED = 4  # bytes of the route
_SHORTEST = TIMER_SIZE + 4


def _frame_size(header: bytearray) -> int:
    length = int.from_bytes(header[7:HEADER_SIZE], "little")
    if header[:2] not in (REQUEST, REPLY):
        raise FramingError(f"a binary 3E frame begins 50 00, not {header[:2].hex(' ').upper()}")
    if length > MAX_LENGTH:
        raise FramingError(f"an MC length of {length}; the limit is {MAX_LENGTH}")
    return HEADER_SIZE + length


def framer() -> LengthFramer:
    return LengthFramer(HEADER_SIZE, _frame_size)


def _framed(subheader: bytes, route: bytes, body: bytes) -> bytes:
    return subheader + route + len(body).to_bytes(2, "little") + body


def answer(frame: bytes, bank: Bank) -> bytes:
    route, body = frame[2:7], frame[HEADER_SIZE + TIMER_SIZE :]
    try:
        if len(frame) < HEADER_SIZE + _SHORTEST:
            raise refusal(EndCode.TOO_SHORT)
        if route[:_CHECKED] != _ROUTE[:_CHECKED]:
            raise refusal(EndCode.BAD_ROUTE_OR_DATA_LENGTH)
        return _framed(REPLY, route, b"\0\0" + messages.serve(body, bank))
    except Refusal as error:
        information = route + body[:4].ljust(4, b"\0")
        return _framed(REPLY, route, error.code.to_bytes(2, "little") + information)


class McSession(Session[Query]):
    def __init__(self, send: Send, bank: Bank | None) -> None:
        self._bank, self._framer = bank, framer()
        super().__init__(send, self._framer)

    def feed(self, data: bytes) -> None:
        for frame in self._framer.feed(data):
            if not frame.startswith(REPLY):
                if self._bank:
                    self._send(answer(frame, self._bank))
            elif len(frame) >= HEADER_SIZE + 2:
                self._take_reply(partial(messages.decode_reply, body=frame[HEADER_SIZE:]))

    def _encode(self, query: Query) -> bytes:
        return _framed(REQUEST, _ROUTE, bytes(TIMER_SIZE) + messages.encode_request(query))
