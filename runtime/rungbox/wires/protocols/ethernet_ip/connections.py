"""Forward Open and Forward Close, and the layout of the data that a connection then carries.

*Input* goes from the target to the originator, and *output* the other way.
"""

import struct
from enum import IntEnum
from typing import NamedTuple

from rungbox.wires.protocols.errors import BadReply
from rungbox.wires.protocols.ethernet_ip import cip
from rungbox.wires.protocols.ethernet_ip.cip import Class, Kind, Request, Service
from rungbox.wires.protocols.ethernet_ip.status import CipError, General

MAX_DATA = 1444  # bytes, in one direction
RPI_LIMITS = 1_000, 10_000_000  # microseconds
MULTIPLIERS = tuple(4 << code for code in range(8))
CYCLIC_CLASS_1, EXPLICIT_CLASS = 0x01, 3
COUNT_SIZE, HEADER_SIZE = 2, 4

Name = int | str  # an instance, or a tag

_MANAGER = cip.path_to(Class.CONNECTION_MANAGER, 1)
_TICKS = b"\x0a\x0a"  # ten of 1,024 ms, for the routers on the way
_TRIAD = struct.Struct("<HHI")
_OPEN = {False: struct.Struct("<2xII8sB3xIHIHBB"), True: struct.Struct("<2xII8sB3xIIIIBB")}
_OPENED = struct.Struct("<II8sII2x")
_SMALL_SIZE, _LARGE_SIZE = 0x1FF, 0xFFFF
_SCHEDULED, _DELIVERY_SHIFT = 0x0800, 13


def spelled(name: Name) -> str:
    return f"instance {name}" if isinstance(name, int) else f"tag {ascii(name)[1:-1]}"


def triad(serial: int, vendor: int, originator: int) -> bytes:
    """What identifies a connection to the target."""
    return _TRIAD.pack(serial & 0xFFFF, vendor, originator)


class Layout(NamedTuple):
    """Of one direction's packets. A heartbeat has no data."""

    size: int
    has_header: bool

    @property
    def total(self) -> int:
        return COUNT_SIZE + HEADER_SIZE * self.has_header + self.size

    def __str__(self) -> str:
        return f"{self.size} bytes, {'with' if self.has_header else 'without'} a RUN/IDLE header"

    def pack(self, count: int, is_running: bool, data: bytes) -> bytes:
        header = is_running.to_bytes(HEADER_SIZE, "little") * self.has_header
        return (count & 0xFFFF).to_bytes(COUNT_SIZE, "little") + header + data

    def unpack(self, payload: bytes) -> tuple[bool | None, bytes] | None:
        """RUN or IDLE, if it says, and the data. None for a packet of another size."""
        if len(payload) != self.total:
            return None if self.size else (None, b"")  # stacks differ on what a heartbeat holds
        is_running = bool(payload[COUNT_SIZE] & 1) if self.has_header else None
        return is_running, payload[self.total - self.size :]


class Delivery(IntEnum):
    NONE = 0
    MULTICAST = 1
    POINT_TO_POINT = 2
    RESERVED = 3


class Direction(NamedTuple):
    id: int
    rpi: int
    size: int  # with the count and the header
    delivery: Delivery = Delivery.POINT_TO_POINT

    def parameters(self, is_large: bool) -> int:
        return (self.delivery << _DELIVERY_SHIFT | _SCHEDULED) << 16 * is_large | self.size

    @classmethod
    def of(cls, id: int, rpi: int, parameters: int, is_large: bool) -> "Direction":
        delivery = Delivery(parameters >> 16 * is_large + _DELIVERY_SHIFT & 3)
        return cls(id, rpi, parameters & (_LARGE_SIZE if is_large else _SMALL_SIZE), delivery)


class ForwardOpen(NamedTuple):
    triad: bytes
    output: Direction
    input: Direction
    multiplier: int  # a time-out is this many RPIs
    path: bytes
    transport: int = CYCLIC_CLASS_1

    @property
    def is_explicit(self) -> bool:
        return self.transport & 0xF == EXPLICIT_CLASS

    def request(self) -> Request:
        output, input = self.output, self.input
        is_large = max(output.size, input.size) > _SMALL_SIZE
        fields = _OPEN[is_large].pack(
            *(output.id, input.id, self.triad, MULTIPLIERS.index(self.multiplier)),
            *(output.rpi, output.parameters(is_large), input.rpi, input.parameters(is_large)),
            *(self.transport, len(self.path) // 2),
        )
        service = Service.LARGE_FORWARD_OPEN if is_large else Service.FORWARD_OPEN
        return Request(service, _MANAGER, _TICKS + fields[len(_TICKS) :] + self.path)

    def closing(self) -> Request:
        data = _TICKS + self.triad + bytes([len(self.path) // 2, 0]) + self.path
        return Request(Service.FORWARD_CLOSE, _MANAGER, data)

    @classmethod
    def decode(cls, request: Request) -> "ForwardOpen":
        """Raises CipError."""
        is_large, data = request.service == Service.LARGE_FORWARD_OPEN, request.data
        start = _OPEN[is_large].size
        if len(data) < start or len(data) < (end := start + 2 * data[start - 1]):
            raise CipError(General.NOT_ENOUGH_DATA)
        out_id, in_id, triad, code, out_rpi, out_bits, in_rpi, in_bits, transport, _ = _OPEN[
            is_large
        ].unpack_from(data)
        output = Direction.of(out_id, out_rpi, out_bits, is_large)
        input = Direction.of(in_id, in_rpi, in_bits, is_large)
        return cls(triad, output, input, 4 << code, data[start:end], transport)

    def acceptance(self) -> bytes:
        output, input = self.output, self.input
        return _OPENED.pack(output.id, input.id, self.triad, output.rpi, input.rpi)

    def accepted(self, data: bytes) -> "ForwardOpen":
        """With the identifiers and the intervals that the target has chosen."""
        if len(data) < _OPENED.size:
            raise BadReply("its reply to Forward Open is too short")
        out_id, in_id, triad, out_rpi, in_rpi = _OPENED.unpack_from(data)
        if triad != self.triad:
            raise BadReply("its reply is for another connection")
        if not all(RPI_LIMITS[0] <= each <= RPI_LIMITS[1] for each in (out_rpi, in_rpi)):
            raise BadReply("it chose an RPI outside 1 ms to 10 s")
        return self._replace(
            output=self.output._replace(id=out_id, rpi=out_rpi),
            input=self.input._replace(id=in_id, rpi=in_rpi),
        )


def triad_to_close(request: Request) -> bytes:
    if len(found := request.data[len(_TICKS) : len(_TICKS) + _TRIAD.size]) < _TRIAD.size:
        raise CipError(General.NOT_ENOUGH_DATA)
    return found


class Points(NamedTuple):
    """What a cyclic connection's path names."""

    input: Name | None
    output: Name | None = None  # or the instance that takes heartbeats
    configuration: int | None = None

    def path(self) -> bytes:
        names = [each for each in (self.output, self.input) if each is not None]
        head = (
            b"" if self.configuration is None else cip.path_to(Class.ASSEMBLY, self.configuration)
        )
        return head + b"".join(
            cip.symbol(each) if isinstance(each, str) else cip.logical(Kind.POINT, each)
            for each in names
        )

    @classmethod
    def of(cls, path: bytes) -> "Points":
        """The last name is the input's. Raises CipError."""
        named = [
            each.data.decode("latin-1") if each.kind is Kind.SYMBOL else each.number
            for each in cip.segments(path)
            if each.kind in (Kind.INSTANCE, Kind.POINT, Kind.SYMBOL)
        ]
        *_, first, output, input = None, None, None, *named
        return cls(input, output, first if isinstance(first, int) else None)
