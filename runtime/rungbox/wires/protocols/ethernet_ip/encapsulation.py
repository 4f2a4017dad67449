"""The frames on port 44818, the lists of items in them, and the cyclic packets on port 2222."""

import struct
from collections.abc import Mapping
from enum import IntEnum
from ipaddress import IPv4Address
from typing import NamedTuple

from rungbox.wires.protocols.errors import FramingError
from rungbox.wires.protocols.framing import Header, LengthFramer

PROTOCOL, PORT = "ethernet-ip", 44818
IO_PROTOCOL, IO_PORT = "ethernet-ip-io", 2222
MAX_LENGTH, MAX_ITEMS = 4096, 8
VERSION = struct.pack("<HH", 1, 0)  # and no options

_HEADER = struct.Struct("<HHII8sI")  # command, length, session, status, context, options
_ITEM = struct.Struct("<HH")  # type, length
_SOCKET_ADDRESS, _INTERNET = struct.Struct(">HH4s8x"), 2
_SEQUENCED = struct.Struct("<II")  # connection, number
_BEFORE_ITEMS = 6  # an interface handle and a time-out, both 0 for CIP

Items = Mapping[int, bytes]  # by type, in their order


class Command(IntEnum):
    NOP = 0x00
    LIST_SERVICES = 0x04
    LIST_IDENTITY = 0x63
    LIST_INTERFACES = 0x64
    REGISTER_SESSION = 0x65
    UNREGISTER_SESSION = 0x66
    SEND_RR_DATA = 0x6F
    SEND_UNIT_DATA = 0x70


class Status(IntEnum):
    SUCCESS = 0x00
    INVALID_COMMAND = 0x01
    INCORRECT_DATA = 0x03
    INVALID_SESSION = 0x64
    INVALID_LENGTH = 0x65
    UNSUPPORTED_VERSION = 0x69


class Item(IntEnum):
    NO_ADDRESS = 0x0000
    IDENTITY = 0x000C
    CONNECTION = 0x00A1
    CONNECTED_DATA = 0x00B1
    UNCONNECTED_DATA = 0x00B2
    SERVICES = 0x0100
    OUTPUT_SOCKET = 0x8000  # where the originator is to send
    INPUT_SOCKET = 0x8001  # where the target is to send
    SEQUENCED_ADDRESS = 0x8002


class Frame(NamedTuple):
    command: int
    data: bytes = b""
    session: int = 0
    status: int = Status.SUCCESS
    context: bytes = bytes(8)
    options: int = 0

    def encode(self) -> bytes:
        return _HEADER.pack(self.command, len(self.data), *self[2:]) + self.data

    @classmethod
    def decode(cls, frame: bytes) -> "Frame":
        command, _, *rest = _HEADER.unpack_from(frame)
        return cls(command, frame[_HEADER.size :], *rest)

    @property
    def items(self) -> Items:
        """Of a frame that carries a message. Raises FramingError."""
        return read_items(self.data[_BEFORE_ITEMS:])


def _frame_size(header: Header) -> int:
    if (length := int(_HEADER.unpack_from(header)[1])) > MAX_LENGTH:
        raise FramingError(f"an EtherNet/IP length of {length}; the most is {MAX_LENGTH}")
    return _HEADER.size + length


def framer() -> LengthFramer:
    return LengthFramer(_HEADER.size, _frame_size)


def write_items(items: Items) -> bytes:
    packed = (_ITEM.pack(kind, len(data)) + data for kind, data in items.items())
    return len(items).to_bytes(2, "little") + b"".join(packed)


def read_items(data: bytes) -> Items:
    items, at, count = {}, 2, int.from_bytes(data[:2], "little")
    if count > MAX_ITEMS:
        raise FramingError(f"a list of {count} items; the most is {MAX_ITEMS}")
    for _ in range(count):
        kind, size = _ITEM.unpack(data[at : at + _ITEM.size].ljust(_ITEM.size, b"\0"))
        at += _ITEM.size + size
        if at > len(data):
            raise FramingError("an item runs past the end of its frame")
        items[kind] = data[at - size : at]
    return items


def carrying(items: Items) -> bytes:
    """The data of a frame that carries a message."""
    return bytes(_BEFORE_ITEMS) + write_items(items)


def unconnected(message: bytes, more: Items) -> bytes:
    return carrying({Item.NO_ADDRESS: b"", Item.UNCONNECTED_DATA: message, **more})


class SocketAddress(NamedTuple):
    host: str
    port: int

    def encode(self) -> bytes:
        """An IPv6 address has no place in it."""
        address = IPv4Address(0 if ":" in self.host else self.host)
        return _SOCKET_ADDRESS.pack(_INTERNET, self.port, address.packed)

    @classmethod
    def among(cls, items: Items, kind: Item) -> "SocketAddress":
        """Without such an item, it is any address and the usual port."""
        if len(data := items.get(kind, b"")) != _SOCKET_ADDRESS.size:
            return cls("0.0.0.0", IO_PORT)
        _, port, address = _SOCKET_ADDRESS.unpack(data)
        return cls(str(IPv4Address(address)), port or IO_PORT)


def port_item(kind: Item, port: int) -> Items:
    """What tells the other end of a port for cyclic data, if that is not the usual one."""
    return {} if port == IO_PORT else {kind: SocketAddress("0.0.0.0", port).encode()}


class Packet(NamedTuple):
    """Cyclic data. ``payload`` is a count of 16 bits, perhaps a RUN/IDLE header, and the data."""

    connection: int
    number: int
    payload: bytes

    def encode(self) -> bytes:
        address = _SEQUENCED.pack(self.connection, self.number)
        return write_items({Item.SEQUENCED_ADDRESS: address, Item.CONNECTED_DATA: self.payload})

    @classmethod
    def decode(cls, datagram: bytes) -> "Packet":
        items = read_items(datagram)
        address = items.get(Item.SEQUENCED_ADDRESS, b"")
        if len(address) != _SEQUENCED.size or Item.CONNECTED_DATA not in items:
            raise FramingError("it is no cyclic packet")
        connection, number = _SEQUENCED.unpack(address)
        return cls(connection, number, items[Item.CONNECTED_DATA])
