"""The keys of a PLC link, and the system registers that they stand for."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from rungbox.base.memory import areas
from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import DeviceError, parse_device
from rungbox.base.memory.link_areas import (
    CHOICE_REGISTER,
    FIRST_REGISTERS,
    MOST_SENT_REGISTERS,
    MOST_STATIONS,
    half_of,
)
from rungbox.base.memory.system import SettingError, SystemRegisters
from rungbox.base.settings.table import Table
from rungbox.wires.virtual.serial.uart import Uart

PLC_LINK = "plc-link"
LINK_UART = Uart(115200, "8O1")
LINK_BAUD_RATES = (115200, 230400)
LINK_PORTS = (0, 1)

LinkNumber = Literal["0", "1"]


class LinkTable(Table):
    relay_words: int = Field(default=64, ge=0, le=64)
    register_words: int = Field(default=128, ge=0, le=128)
    send_relays: str | None = None
    send_registers: str | None = None
    highest_station: int = Field(default=MOST_STATIONS, ge=1, le=MOST_STATIONS)


def _numbered(tables: object) -> object:
    if isinstance(tables, dict) and not tables.keys().isdisjoint(LinkTable.model_fields):
        raise ValueError("these keys need the link's number; write link.0 in place of link")
    return tables


LinkTables = Annotated[dict[LinkNumber, LinkTable], BeforeValidator(_numbered)]


def with_links(
    system: SystemRegisters, tables: Mapping[LinkNumber, LinkTable], chosen: int | None
) -> SystemRegisters:
    """With none chosen, link 1 is in use if only it has a table."""
    if chosen is None:
        chosen = int(list(tables) == ["1"])
    for label, table in tables.items():
        link = int(label)
        relays = _sent("send_relays", table.send_relays, areas.WL, link)
        registers = _sent("send_registers", table.send_registers, areas.LD, link)
        values = [table.relay_words, table.register_words]
        values += [relays.start, len(relays), registers.start, len(registers)]
        for number, value in enumerate([*values, 0, table.highest_station], FIRST_REGISTERS[link]):
            system = system.written(number, value)
    return system.written(CHOICE_REGISTER, chosen)


def _sent(key: str, text: str | None, area: Area, link: int) -> range:
    key, own, prefix = f"link.{link}.{key}", half_of(area, link), area.prefix
    if not text:
        return own[:0]
    form = f'should be a first and a last word, such as "{prefix}{own[0]}-{prefix}{own[3]}"'
    start, dash, end = text.partition("-")
    try:
        first, last = map(parse_device, (start, end if dash else start))
    except DeviceError:
        raise SettingError(key, form) from None
    if not (first.area is last.area is area and first.offset <= last.offset):
        raise SettingError(key, form)
    if first.offset not in own or last.offset not in own:
        raise SettingError(key, f"must lie in {prefix}{own[0]}-{prefix}{own[-1]} for link {link}")
    if last.offset - first.offset >= MOST_SENT_REGISTERS:
        raise SettingError(key, f"may have {MOST_SENT_REGISTERS} words at most")
    return range(first.offset, last.offset + 1)
