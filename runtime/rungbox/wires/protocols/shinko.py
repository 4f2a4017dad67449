"""The Shinko standard protocol (PCB1 manual, chapter 5)."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

from rungbox.base.checksums import negated_sum
from rungbox.wires.protocols.control import ACK, ETX, NAK, STX, from_hex, to_hex
from rungbox.wires.protocols.errors import Refusal
from rungbox.wires.protocols.framing import DelimitedFramer
from rungbox.wires.protocols.narration import Asked, Style, access
from rungbox.wires.protocols.session import Send

GLOBAL_STATION = 95
_FIRST_STATION = 0x20
_READ, _WRITE = b"  ", b" P"  # the sub-address, and the command
_LONGEST = 15


class Error(IntEnum):
    NO_SUCH_COMMAND = 1
    OUT_OF_RANGE = 3
    NOT_WRITABLE_NOW = 4
    KEYPAD_IN_USE = 5


class Items(Protocol):
    """Its methods raise Refusal."""

    def read_item(self, item: int) -> int: ...
    def write_item(self, item: int, word: int) -> None: ...


class Message(NamedTuple):
    start: bytes
    station: int
    text: bytes

    def encode(self) -> bytes:
        body = bytes([_FIRST_STATION + self.station]) + self.text
        return self.start + body + to_hex(bytes([negated_sum(body)])) + ETX

    def request(self) -> tuple[int, int | None]:
        """The item, and for a write the word."""
        command, data = self.text[:2], from_hex(self.text[2:]) or b""
        if (command, len(data)) not in ((_READ, 2), (_WRITE, 4)):
            raise refusal(Error.NO_SUCH_COMMAND)
        return int.from_bytes(data[:2]), int.from_bytes(data[2:]) if command == _WRITE else None


def refusal(code: Error) -> Refusal:
    return Refusal(code, f"error {code}, {code.name.lower().replace('_', ' ')}")


def write_request(station: int, item: int, word: int) -> bytes:
    return Message(STX, station, _WRITE + b"%04X%04X" % (item, word)).encode()


class Framer:
    """A frame with a wrong checksum is dropped."""

    def __init__(self) -> None:
        self._framer = DelimitedFramer(STX + ACK + NAK, ETX, _LONGEST)
        self.clear = self._framer.clear

    def feed(self, data: bytes) -> Iterator[Message]:
        for frame in self._framer.feed(data):
            if frame and len(frame) >= 5 and frame[1] >= _FIRST_STATION:
                message = Message(frame[:1], frame[1] - _FIRST_STATION, frame[2:-3])
                if message.encode() == frame:
                    yield message


class Slave:
    def __init__(self, send: Send, station: int, items: Items) -> None:
        self._send, self._station, self._items, self._framer = send, station, items, Framer()
        self.drop_partial_frame = self._framer.clear

    def feed(self, data: bytes) -> None:
        for message in self._framer.feed(data):
            if message.start == STX and message.station in (self._station, GLOBAL_STATION):
                reply = self._answer(message)
                if message.station != GLOBAL_STATION:
                    self._send(reply.encode())

    def _answer(self, message: Message) -> Message:
        try:
            item, word = message.request()
            if word is None:
                return message._replace(
                    start=ACK, text=message.text + b"%04X" % self._items.read_item(item)
                )
            self._items.write_item(item, word)
        except Refusal as error:
            return message._replace(start=NAK, text=b"%d" % error.code)
        return message._replace(start=ACK, text=b"")


def _error_in_words(text: bytes) -> str:
    known = [code for code in Error if text == b"%d" % code]
    return refusal(known[0]).meaning if known else "an unknown error"


def _in_words(message: Message) -> Asked:
    def outcome(reply: Message) -> Sequence[int] | str:
        if reply.start == NAK:
            return _error_in_words(reply.text)
        return [int.from_bytes(from_hex(reply.text[6:]) or b"", signed=True)] * bool(reply.text)

    item, word = message.request()
    text = access(f"{item:04X}H", f"{item:04X}H", None if word is None else [word])
    return Asked(f"station {message.station}: {text}", outcome)


WORDS = Style(
    Framer,
    _in_words,
    lambda message: message.start != STX,
    lambda message: message.station,
    lambda data: _error_in_words(data[2:-3]) if data.startswith(NAK) else "",
)
