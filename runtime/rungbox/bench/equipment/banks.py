"""Banks of Modbus registers and of MC devices, for a master to read and write."""

import re
from collections.abc import Sequence
from functools import partial

from rungbox.bench.equipment.base import Model, Series
from rungbox.bench.equipment.ports import EitherTable, LanLink, SerialLink
from rungbox.wires.protocols.mc import messages as mc
from rungbox.wires.protocols.modbus import pdu
from rungbox.wires.protocols.modbus.serial import SerialSession
from rungbox.wires.protocols.modbus.tcp import TcpSession
from rungbox.wires.virtual.serial.uart import Uart

Area = pdu.Table | mc.Kind

SIZE = 0x10000
MODBUS_PORT, MODBUS_UART = 502, Uart(19200, "8E1")
_BY_DIGIT = dict(zip("0143", pdu.Table, strict=True))
_BY_LETTERS = dict(zip(("C", "DI", "HR", "IR"), pdu.Table, strict=True))
_TITLES = {
    "HR": "Holding registers",
    "IR": "Input registers",
    "C": "Coils",
    "DI": "Discrete inputs",
}
MC_SERIES = {
    kind: Series(name, name, SIZE, 16 if kind.is_hex else 10) for name, kind in mc.BY_NAME.items()
}
_ECHO = b"\x08\0\0"
_MAX_WRITTEN_WORDS, _MAX_WRITTEN_BITS = 123, 1968


def modbus_item(text: str) -> tuple[pdu.Table, int]:
    """``HR12``, ``HR0CH``, ``HR0x0C``, or in the form that counts from 1, ``400013``."""
    if found := re.fullmatch(r"(C|DI|HR|IR)([0-9]{1,5})", text.upper()):
        table, address = _BY_LETTERS[found[1]], int(found[2])
    elif found := re.fullmatch(r"(C|DI|HR|IR)(?:([0-9A-F]{1,5})H|0X([0-9A-F]{1,5}))", text.upper()):
        table, address = _BY_LETTERS[found[1]], int(found[2] or found[3], 16)
    elif re.fullmatch(r"[0134][0-9]{4,5}", text):
        table, address = _BY_DIGIT[text[0]], int(text[1:]) - 1
    else:
        address = -1
    if not 0 <= address < SIZE:
        raise ValueError(f"{text} is not a Modbus item such as HR0, IR0, C0, DI0 or 400001")
    return table, address


def mc_item(text: str) -> tuple[mc.Kind, int]:
    for name in sorted(mc.BY_NAME, key=len, reverse=True):
        kind = mc.BY_NAME[name]
        if found := re.fullmatch(f"{name}([0-9{'A-F' * kind.is_hex}]{{1,6}})", text.upper()):
            return kind, int(found[1], 16 if kind.is_hex else 10)
    raise ValueError(f"{text} is not an MC device such as D100, M0 or X1F")


def modbus_series(size: int = SIZE) -> dict[pdu.Table, Series]:
    return {_BY_LETTERS[each]: Series(title, each, size) for each, title in _TITLES.items()}


class Cells:
    """Bits and words. A master fetches and stores them; the bench peeks and pokes."""

    def __init__(self) -> None:
        self.cells: dict[tuple[Area, int], int] = {}

    def fetch(self, area: Area, span: range) -> Sequence[int]:
        return [self.cells.get((area, each), 0) for each in span]

    def store(self, area: Area, span: range, values: Sequence[int]) -> None:
        self.cells |= {(area, each): value for each, value in zip(span, values, strict=True)}

    def peek(self, key: tuple[Area, int]) -> int:
        return self.cells.get(key, 0)

    def poke(self, key: tuple[Area, int], value: int) -> None:
        self.cells[key] = value

    def clear(self) -> None:
        self.cells.clear()


class ModbusBank:
    max_words, max_bits = 125, 2000

    def __init__(self, size: int = SIZE, memory: Cells | None = None) -> None:
        self._size, self._memory = size, memory or Cells()
        self.cells = self._memory.cells

    def read(self, table: pdu.Table, address: int, count: int) -> Sequence[int]:
        return self._memory.fetch(table, self._span(address, count))

    def write(self, table: pdu.Table, address: int, values: Sequence[int]) -> None:
        if len(values) > (_MAX_WRITTEN_BITS if table.holds_bits else _MAX_WRITTEN_WORDS):
            raise pdu.refusal(pdu.Error.ILLEGAL_VALUE)
        self._memory.store(table, self._span(address, len(values)), values)

    def serve_serial(self, request: bytes) -> bytes:
        """On a serial line there is the loop-back test too."""
        return request if request.startswith(_ECHO) else pdu.serve(request, self)

    def _span(self, address: int, count: int) -> range:
        if address + count > self._size:
            raise pdu.refusal(pdu.Error.ILLEGAL_ADDRESS)
        return range(address, address + count)


def serve_modbus(
    device: Model, table: EitherTable, protocol: str, unit: int, bank: ModbusBank
) -> None:
    table.require_medium(protocol != "modbus-tcp")
    if protocol == "modbus-tcp":
        session = partial(TcpSession, bank=bank, is_client=False)
        LanLink(device, table.port or MODBUS_PORT, table.transport or "tcp", protocol, session)
    else:
        is_ascii = protocol == "modbus-ascii"
        serial = partial(SerialSession, unit=unit, serve=bank.serve_serial, is_ascii=is_ascii)
        SerialLink(device, table, MODBUS_UART, protocol, serial, station=unit)


class McBank:
    def __init__(self, memory: Cells) -> None:
        self._memory = memory

    def read(self, kind: mc.Kind, address: int, count: int) -> Sequence[int]:
        return self._memory.fetch(kind, self._span(address, count))

    def write(self, kind: mc.Kind, address: int, values: Sequence[int]) -> None:
        self._memory.store(kind, self._span(address, len(values)), values)

    def _span(self, address: int, count: int) -> range:
        if address + count > SIZE:
            raise mc.refusal(
                mc.EndCode.BAD_FIRST_DEVICE if address >= SIZE else mc.EndCode.RANGE_TOO_LONG
            )
        return range(address, address + count)
