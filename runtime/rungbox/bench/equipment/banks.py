"""``modbus-slave`` and ``mc-slave``: plain registers, for a master to read and write."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Literal

from pydantic import Field

from rungbox.base.settings.table import Port
from rungbox.bench.equipment.base import DeviceTable, Model, Series, Site, shown, stored
from rungbox.bench.equipment.ports import EitherTable, LanLink, SerialLink
from rungbox.wires.protocols.mc import messages as mc
from rungbox.wires.protocols.mc.frames import McSession
from rungbox.wires.protocols.modbus import pdu
from rungbox.wires.protocols.modbus.serial import SerialSession
from rungbox.wires.protocols.modbus.tcp import TcpSession
from rungbox.wires.virtual.serial.uart import Uart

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
    """``HR0``, or in the form that counts from 1, ``400001``."""
    if found := re.fullmatch(r"(C|DI|HR|IR)([0-9]{1,5})", text.upper()):
        table, address = _BY_LETTERS[found[1]], int(found[2])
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


def modbus_place(text: str) -> tuple[Series, int]:
    table, address = modbus_item(text)
    return modbus_series()[table], address


def mc_place(text: str) -> tuple[Series, int]:
    kind, address = mc_item(text)
    return MC_SERIES[kind], address


class ModbusBank:
    max_words, max_bits = 125, 2000

    def __init__(self, size: int = SIZE) -> None:
        self._size = size
        self.cells: dict[tuple[pdu.Table, int], int] = {}

    def read(self, table: pdu.Table, address: int, count: int) -> Sequence[int]:
        return [self.cells.get((table, each), 0) for each in self._span(address, count)]

    def write(self, table: pdu.Table, address: int, values: Sequence[int]) -> None:
        if len(values) > (_MAX_WRITTEN_BITS if table.holds_bits else _MAX_WRITTEN_WORDS):
            raise pdu.refusal(pdu.Error.ILLEGAL_VALUE)
        for each, value in zip(self._span(address, len(values)), values, strict=True):
            self.cells[table, each] = value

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


class ModbusSlaveTable(EitherTable):
    protocol: Literal["modbus-tcp", "modbus-rtu", "modbus-ascii"] | None = None
    station: int = Field(default=1, ge=1, le=247)
    size: int = Field(default=SIZE, ge=1, le=SIZE)

    @property
    def is_binary(self) -> bool:
        return self.protocol != "modbus-ascii"


class ModbusSlave(Model):
    table_type = ModbusSlaveTable

    def __init__(self, site: Site, table: ModbusSlaveTable) -> None:
        super().__init__(site, table)
        self._bank = ModbusBank(table.size)
        protocol = table.protocol or ("modbus-rtu" if table.is_attached else "modbus-tcp")
        serve_modbus(self, table, protocol, table.station, self._bank)
        self.series = list(modbus_series(table.size).values())

    def locate(self, item: str) -> tuple[Series, int] | None:
        return modbus_place(item)

    def in_use(self) -> Iterable[str]:
        series = modbus_series()
        return (series[table].name(address) for table, address in self._bank.cells)

    def read(self, item: str) -> int:
        key = modbus_item(item)
        return shown(self._bank.cells.get(key, 0), key[0].holds_bits)

    def write(self, item: str, value: Any) -> None:
        key = modbus_item(item)
        self._bank.cells[key] = stored(value, key[0].holds_bits)

    def forget(self) -> None:
        self._bank.cells.clear()


class McSlaveTable(DeviceTable):
    port: Port = 5000
    transport: Literal["tcp", "udp"] = "tcp"


class _McBank:
    def __init__(self) -> None:
        self.cells: dict[tuple[mc.Kind, int], int] = {}

    def read(self, kind: mc.Kind, address: int, count: int) -> Sequence[int]:
        return [self.cells.get((kind, each), 0) for each in self._span(address, count)]

    def write(self, kind: mc.Kind, address: int, values: Sequence[int]) -> None:
        for each, value in zip(self._span(address, len(values)), values, strict=True):
            self.cells[kind, each] = value

    def _span(self, address: int, count: int) -> range:
        if address + count > SIZE:
            raise mc.refusal(
                mc.EndCode.BAD_FIRST_DEVICE if address >= SIZE else mc.EndCode.RANGE_TOO_LONG
            )
        return range(address, address + count)


class McSlave(Model):
    table_type = McSlaveTable

    def __init__(self, site: Site, table: McSlaveTable) -> None:
        super().__init__(site, table)
        self._bank = _McBank()
        session = partial(McSession, bank=self._bank, with_4e=True)
        LanLink(self, table.port, table.transport, "mc", session)
        self.series = list(MC_SERIES.values())

    def locate(self, item: str) -> tuple[Series, int] | None:
        return mc_place(item)

    def in_use(self) -> Iterable[str]:
        return (MC_SERIES[kind].name(address) for kind, address in self._bank.cells)

    def read(self, item: str) -> int:
        key = mc_item(item)
        return shown(self._bank.cells.get(key, 0), key[0].is_bit)

    def write(self, item: str, value: Any) -> None:
        key = mc_item(item)
        self._bank.cells[key] = stored(value, key[0].is_bit)

    def forget(self) -> None:
        self._bank.cells.clear()
