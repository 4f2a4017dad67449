"""The protocols of a GOT as a master: their devices, their sizes and their requests."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.devices import Device, is_settable, locate, parse_device
from rungbox.bench.equipment.banks import (
    MC_SERIES,
    MODBUS_UART,
    SIZE,
    mc_item,
    modbus_item,
    modbus_series,
)
from rungbox.bench.equipment.base import Series
from rungbox.bench.equipment.got.keys import GotTable
from rungbox.bench.equipment.got.places import Area, Span
from rungbox.wires.protocols.mc import messages as mc
from rungbox.wires.protocols.mc.frames import McSession
from rungbox.wires.protocols.mewtocol import queries as mewtocol
from rungbox.wires.protocols.mewtocol.com import ComSession
from rungbox.wires.protocols.modbus import pdu, serial, tcp
from rungbox.wires.protocols.packing import words_of
from rungbox.wires.protocols.session import Send, Session
from rungbox.wires.virtual.serial.uart import Uart

EVERY_STATION = 255


class Points(NamedTuple):
    """How many one request carries. Each is a key."""

    read_words: int
    read_bits: int
    write_words: int
    write_bits: int


class Dialect(ABC):
    protocol: ClassVar[str]  # as the trace and a PLC's keys call it
    usual: ClassVar[Points]
    most: ClassVar[Points]
    stations: ClassVar[range]
    uart: ClassVar[Uart | None] = None  # None if it has no serial form
    has_udp: ClassVar[bool] = False
    link_check: ClassVar[str | None] = None  # the device that shows that a station is there

    def __init__(self, table: GotTable) -> None:
        self._table = table
        given = {key: count for key in Points._fields if (count := getattr(table, key))}
        self.points = self.usual._replace(**given)
        # For a slave that hangs up or stays silent.
        self.advice = '; an FP0H needs frame = "3E"' * (table.frame == "4E")

    @abstractmethod
    def find(self, device: str) -> Span: ...

    @abstractmethod
    def numbering(self, span: Span) -> tuple[Series, int] | None: ...

    @abstractmethod
    def session(self, send: Send) -> Session[Any]: ...

    @abstractmethod
    def query(self, span: Span, values: Sequence[int] | None) -> object:
        """Bits that are asked for as words come back as words."""

    def spelled(self, span: Span) -> str:
        """Its first device."""
        found = self.numbering(span)
        return found[0].name(found[1]) if found else str(Device(span.area.kind, span.first))

    def unit(self, station: int) -> int | None:
        """The number that a request to that station carries, if it carries one."""
        return None

    def read_limit(self, area: Area) -> int:
        return self.points.read_bits if area.is_bit else self.points.read_words

    def write_limit(self, area: Area) -> int:
        return self.points.write_bits if area.is_bit else self.points.write_words


def fills_words(span: Span) -> bool:
    return span.area.is_bit and span.first % BITS_PER_WORD == span.size % BITS_PER_WORD == 0


def modbus_device(device: str) -> Span:
    if re.fullmatch(r"6[0-9]{4,5}", device):
        raise ValueError(f"{device} is a file register; functions 14H and 15H are not simulated")
    table, address = modbus_item(device)
    return Span(Area(table, SIZE, table.holds_bits, table in pdu.BLOCK_WRITES), address)


class _Modbus(Dialect):
    stations = range(1, 248)

    def find(self, device: str) -> Span:
        return modbus_device(device)

    def numbering(self, span: Span) -> tuple[Series, int]:
        return modbus_series()[span.area.kind], span.first

    def query(self, span: Span, values: Sequence[int] | None) -> object:
        table = span.area.kind
        request = (
            pdu.write_request(table, span.first, values)
            if values
            else pdu.Request(pdu.READS[table], span.first, span.size)
        )
        return tcp.Query(self.unit(span.station), request)

    def unit(self, station: int) -> int:
        return serial.BROADCAST if station == EVERY_STATION else station


class ModbusRtu(_Modbus):
    """GOT manual, 5.4.2 and 5.7."""

    protocol, uart, link_check = "modbus-rtu", MODBUS_UART, "400001"
    usual, most = Points(125, 2000, 100, 800), Points(125, 2000, 123, 1968)

    def session(self, send: Send) -> Session[Any]:
        return serial.SerialSession(send, None, None)


class ModbusTcp(_Modbus):
    """GOT manual, 6.3.2."""

    protocol = "modbus-tcp"
    usual, most = Points(125, 1000, 100, 800), Points(125, 2000, 100, 800)

    def session(self, send: Send) -> Session[Any]:
        return tcp.TcpSession(send, None)


class Slmp(Dialect):
    """GOT manual, 10.3.2."""

    protocol, has_udp, stations = "mc", True, range(1, 121)
    usual = most = Points(*(mc.MAX_WORDS, BITS_PER_WORD * mc.MAX_WORDS) * 2)

    def find(self, device: str) -> Span:
        kind, address = mc_item(device)
        return Span(Area(kind, 1 << 24, kind.is_bit), address)

    def numbering(self, span: Span) -> tuple[Series, int]:
        return MC_SERIES[span.area.kind]._replace(size=span.area.size), span.first

    def session(self, send: Send) -> Session[Any]:
        return McSession(send, None, with_4e=self._table.frame == "4E")

    def query(self, span: Span, values: Sequence[int] | None) -> object:
        if fills_words(span):
            size = span.size // BITS_PER_WORD
            return mc.Query(span.area.kind, span.first, size, False, values and words_of(values))
        return mc.Query(span.area.kind, span.first, span.size, span.area.is_bit, values)


class Mewtocol(Dialect):
    """By default a request and its reply each fit in one % frame, which every FP takes."""

    protocol, uart, has_udp = "mewtocol-com", Uart(9600, "8O1"), True
    stations = range(1, 100)
    usual, most = (
        Points(reads, BITS_PER_WORD * reads, writes, BITS_PER_WORD * writes)
        for reads, writes in zip(
            mewtocol.MAX_READ_WORDS.values(), mewtocol.MAX_WRITE_WORDS.values(), strict=True
        )
    )
    _INPUTS = (areas.X, areas.WX, areas.T, areas.C)

    def find(self, device: str) -> Span:
        area, offset = found = parse_device(device)
        if area is areas.INDEX:
            raise ValueError(f"{device} is an index register, which the panel does not poll")
        is_writable = is_settable(found) and area not in self._INPUTS
        return Span(Area(area, area.size, area.is_bit, is_writable), offset)

    def numbering(self, span: Span) -> tuple[Series, int] | None:
        """A relay's number is neither decimal nor hex."""
        area = span.area.kind
        series = Series(area.prefix, area.prefix, area.first + area.size)
        return None if area.is_bit else (series, area.first + span.first)

    def session(self, send: Send) -> Session[Any]:
        return ComSession(send, None)

    def query(self, span: Span, values: Sequence[int] | None) -> object:
        first, size = Device(span.area.kind, span.first), span.size
        if fills_words(span):
            word = (first.area.first + span.first) // BITS_PER_WORD
            first, size = (
                locate(f"W{first.area.prefix}", word, areas.LARGEST_DT),
                size // BITS_PER_WORD,
            )
            values = values and words_of(values)
        return mewtocol.Query(self.unit(span.station), first, size, values)

    def unit(self, station: int) -> int:
        """On the LAN an FP is station 1, whatever number the panel files it under."""
        if str(station) in self._table.remotes:
            return 1
        return mewtocol.BROADCAST if station == EVERY_STATION else station

    def read_limit(self, area: Area) -> int:
        return self._or_singly(area, super().read_limit(area))

    def write_limit(self, area: Area) -> int:
        return self._or_singly(area, super().write_limit(area))

    def _or_singly(self, area: Area, limit: int) -> int:
        """Relays travel in whole words or one by one, and a timer's contact has no word."""
        is_single = area.kind in (areas.T, areas.C) or limit < BITS_PER_WORD
        return 1 if area.is_bit and is_single else limit


DIALECTS: dict[str, type[Dialect]] = {
    "modbus-rtu-master": ModbusRtu,
    "modbus-tcp-master": ModbusTcp,
    "slmp-master": Slmp,
    "mewtocol-master": Mewtocol,
}
