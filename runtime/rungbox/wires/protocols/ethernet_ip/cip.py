"""CIP's requests and replies, and the paths that say what they are for."""

import struct
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from rungbox.wires.protocols.errors import BadReply
from rungbox.wires.protocols.ethernet_ip.status import CipError, General

_IS_REPLY = 0x80
_LOGICAL, _LOGICAL_WIDTHS = range(0x20, 0x34), (1, 2, 4)
_KEY_SIZE = 10


class Service(IntEnum):
    GET_ALL = 0x01
    GET = 0x0E
    SET = 0x10
    FORWARD_CLOSE = 0x4E
    UNCONNECTED_SEND = 0x52
    FORWARD_OPEN = 0x54
    LARGE_FORWARD_OPEN = 0x5B


class Class(IntEnum):
    IDENTITY = 0x01
    MESSAGE_ROUTER = 0x02
    ASSEMBLY = 0x04
    CONNECTION_MANAGER = 0x06


class Kind(IntEnum):
    """Of a segment, by its first byte."""

    PORT = 0x00
    CLASS = 0x20
    INSTANCE = 0x24
    MEMBER = 0x28
    POINT = 0x2C
    ATTRIBUTE = 0x30
    KEY = 0x34
    INHIBIT_TIME = 0x43
    DATA = 0x80
    SYMBOL = 0x91


class Segment(NamedTuple):
    kind: Kind
    number: int = 0
    data: bytes = b""


def logical(kind: Kind, number: int) -> bytes:
    if number > 0xFF:
        return struct.pack("<BxH", kind + 1, number)
    return bytes([kind, number])


def symbol(name: str) -> bytes:
    text = name.encode("latin-1")
    return bytes([Kind.SYMBOL, len(text)]) + text + bytes(len(text) % 2)


def path_to(class_: int | None, instance: int | None, attribute: int | None = None) -> bytes:
    parts = (Kind.CLASS, class_), (Kind.INSTANCE, instance), (Kind.ATTRIBUTE, attribute)
    return b"".join(logical(kind, number) for kind, number in parts if number is not None)


def segments(path: bytes) -> Iterator[Segment]:
    """Raises CipError."""
    while path:
        segment, size = _first_segment(path) if len(path) > 1 else (None, 0)
        if segment is None or size > len(path):
            raise CipError(General.PATH_SEGMENT_ERROR, why="its path cannot be read")
        yield segment
        path = path[size:]


def _first_segment(path: bytes) -> tuple[Segment | None, int]:
    first, second = path[:2]
    if first in _LOGICAL and first % 4 < len(_LOGICAL_WIDTHS):
        width = _LOGICAL_WIDTHS[first % 4]
        size = 2 if width == 1 else 2 + width
        return Segment(Kind(first & ~3), int.from_bytes(path[size - width : size], "little")), size
    if first < Kind.CLASS:
        return Segment(Kind.PORT, first), len(path)  # nothing here routes, so the rest is moot
    if first == Kind.SYMBOL:
        return Segment(Kind.SYMBOL, data=path[2 : 2 + second]), 2 + second + second % 2
    sizes: dict[int, int] = {Kind.KEY: _KEY_SIZE, Kind.INHIBIT_TIME: 2, Kind.DATA: 2 + 2 * second}
    if first in sizes:
        return Segment(Kind(first), second, path[2 : sizes[first]]), sizes[first]
    return None, 0


class Request(NamedTuple):
    service: int
    path: bytes
    data: bytes = b""

    def encode(self) -> bytes:
        return bytes([self.service, len(self.path) // 2]) + self.path + self.data

    @classmethod
    def decode(cls, message: bytes) -> "Request":
        """Raises CipError."""
        if len(message) < 2 or len(message) < (end := 2 + 2 * message[1]):
            raise CipError(General.PATH_SIZE_INVALID)
        return cls(message[0], message[2:end], message[end:])

    def target(self) -> tuple[int | None, int | None, int | None]:
        """The class, instance and attribute that it names. Raises CipError."""
        named = {each.kind: each.number for each in segments(self.path)}
        if named.keys() - {Kind.CLASS, Kind.INSTANCE, Kind.ATTRIBUTE}:
            raise CipError(General.PATH_SEGMENT_ERROR)
        return named.get(Kind.CLASS), named.get(Kind.INSTANCE), named.get(Kind.ATTRIBUTE)


class Reply(NamedTuple):
    service: int
    data: bytes = b""
    general: int = General.SUCCESS
    extended: tuple[int, ...] = ()

    def encode(self) -> bytes:
        count = len(self.extended)
        head = self.service | _IS_REPLY, self.general, count, *self.extended
        return struct.pack(f"<BxBB{count}H", *head) + self.data

    @classmethod
    def decode(cls, message: bytes) -> "Reply":
        if len(message) < 4 or message[0] < _IS_REPLY or len(message) < 4 + 2 * message[3]:
            raise BadReply("it is no CIP reply")
        extended = struct.unpack_from(f"<{message[3]}H", message, 4)
        return cls(message[0] - _IS_REPLY, message[4 + 2 * message[3] :], message[2], extended)

    def require_success(self) -> bytes:
        if self.general:
            raise CipError(self.general, *self.extended)
        return self.data
