"""``modbus-slave`` and ``mc-slave``: plain registers, or an instrument with a register map."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple

from pydantic import Field

from rungbox.base.memory.formats import Format, Text
from rungbox.base.settings.own_classes import public_names
from rungbox.base.settings.table import KeyProblem, Port
from rungbox.bench.equipment.banks import (
    MC_SERIES,
    SIZE,
    Area,
    Cells,
    McBank,
    ModbusBank,
    mc_item,
    modbus_item,
    modbus_series,
    serve_modbus,
)
from rungbox.bench.equipment.base import Item, Model, Series, Site, shown, stored
from rungbox.bench.equipment.ports import EitherTable, LanLink
from rungbox.bench.equipment.registers.addresses import (
    Address,
    holds_bits,
    mc_address,
    modbus_address,
)
from rungbox.bench.equipment.registers.instrument import Cause, Instrument
from rungbox.bench.equipment.registers.keys import MappedTable, RegisterTable
from rungbox.bench.equipment.registers.map import RegisterMap
from rungbox.bench.equipment.registers.register import Register
from rungbox.wires.protocols.errors import Refusal
from rungbox.wires.protocols.mc import messages as mc
from rungbox.wires.protocols.mc.frames import McSession
from rungbox.wires.protocols.modbus import pdu


class _Dialect(NamedTuple):
    item: Callable[[str], tuple[Area, int]]
    address: Callable[[RegisterTable], Address]
    refusals: Mapping[Cause, Callable[[], Refusal]]


_MODBUS = _Dialect(
    modbus_item,
    modbus_address,
    {
        "address": partial(pdu.refusal, pdu.Error.ILLEGAL_ADDRESS),
        "value": partial(pdu.refusal, pdu.Error.ILLEGAL_VALUE),
        "failure": partial(pdu.refusal, pdu.Error.DEVICE_FAILURE),
    },
)
_MC = _Dialect(
    mc_item,
    mc_address,
    {
        "address": partial(mc.refusal, mc.EndCode.BAD_FIRST_DEVICE),
        "value": partial(mc.refusal, mc.EndCode.BAD_DATA),
        "failure": partial(mc.refusal, mc.EndCode.BAD_DATA),
    },
)


class Slave(Model):
    def __init__(
        self, site: Site, table: MappedTable, dialect: _Dialect, series: Mapping[Any, Series]
    ) -> None:
        super().__init__(site, table)
        self._dialect, self._series, self.series = dialect, series, list(series.values())
        self.map = RegisterMap(table, dialect.address)
        self._instrument = None
        if table.registers:
            self._instrument = Instrument(site, table, self.map, dialect.refusals)
        self.memory = self._instrument or Cells()
        self._behaviour = self._instrument.behaviour if self._instrument else None
        if self._behaviour:
            self.name_items(*map(Item, public_names(self._behaviour.own.instance)))
        self.name_items(*map(_listed, self.map.registers))

    def read(self, item: str) -> Any:
        if self._instrument and (register := self.map.named(item)):
            return self._instrument.value(register)
        if (own := self._owner_of(item)) is not None:
            return getattr(own, item)
        key = self._key(item)
        return shown(self.memory.peek(key), holds_bits(key[0]))

    def write(self, item: str, value: Any) -> None:
        if self._instrument and (register := self.map.named(item)):
            self._instrument.enter(register, value)
        else:
            self.preset(item, value)

    def preset(self, item: str, value: Any) -> None:
        if self._instrument and (register := self.map.named(item)):
            self._instrument.set(register, value)
        elif (own := self._owner_of(item)) is not None:
            setattr(own, item, value)
        else:
            key = self._key(item)
            self.memory.poke(key, stored(value, holds_bits(key[0])))

    def forget(self) -> None:
        self.memory.clear()

    def locate(self, item: str) -> tuple[Series, int] | None:
        if register := self.map.named(item):
            return self._series[register.area], register.address
        if self._owner_of(item) is not None:
            return None
        area, address = self._key(item)
        return self._series[area], address

    def is_high_first(self, series: Series, first: int, format: Format) -> bool:
        registers = self.map.at(*self._dialect.item(series.name(first)))
        if isinstance(format, Text):
            return any(each.has_high_byte_first for each in registers)
        return any(each.is_high_first for each in registers)

    def in_use(self) -> Iterable[str]:
        unnamed = (key for key in self.memory.cells if not self.map.at(*key))
        return (self._series[area].name(address) for area, address in unnamed)

    def _owner_of(self, item: str) -> Any:
        """The instance of the user's class, if the item is one of its attributes."""
        behaviour = self._behaviour
        return behaviour.own.instance if behaviour and behaviour.own.has(item) else None

    def _key(self, item: str) -> tuple[Area, int]:
        try:
            key = self._dialect.item(item)
        except ValueError:
            if self._instrument:
                raise ValueError(f"{self.name} has {self.map.about_unknown(item)}") from None
            raise
        if self._instrument and not self.map.at(*key):
            raise ValueError(f"{item} is not in the map of {self.name}{self.map.about_slip(item)}")
        return key


def _listed(register: Register) -> Item:
    keys = register.keys
    notes = [
        register.item + f" bit {keys.bit}" * (keys.bit is not None),
        register.type + f" × {keys.scale:g}" * (keys.scale != 1),
        f"{register.low:.10g} to {register.high:.10g}" * register.is_limited,
        f"follows {keys.follows}"
        if keys.follows
        else "read-only to a master" * register.is_read_only,
    ]
    kind = "" if register.type == "bit" else register.type
    return Item(
        register.name, ", ".join(filter(None, notes)), keys.unit, kind, register.is_settable
    )


class ModbusSlaveTable(EitherTable, MappedTable):
    protocol: Literal["modbus-tcp", "modbus-rtu", "modbus-ascii"] | None = None
    station: int = Field(default=1, ge=1, le=247)
    size: int = Field(default=SIZE, ge=1, le=SIZE)

    @property
    def is_binary(self) -> bool:
        return self.protocol != "modbus-ascii"

    @property
    def is_stray(self) -> bool:
        """Whether it is on the LAN only because no key says where it is."""
        on_lan = self.address or self.port or self.transport or self.publish
        return not (self.is_attached or self.protocol or on_lan)

    def warnings(self) -> Iterator[KeyProblem]:
        yield from super().warnings()
        if self.is_stray and "station" in self.model_fields_set:
            yield KeyProblem(
                "station",
                "it has no line, so it is a Modbus TCP device on the LAN; give it a line, or set "
                'protocol = "modbus-tcp" if that is right',
            )
        unsaid = (
            name
            for name, each in self.registers.items()
            if each.type in ("u32", "i32", "f32") and not (each.word_order or self.word_order)
        )
        if name := next(unsaid, None):
            yield KeyProblem(
                "word_order",
                f"{name} has two words, and Modbus does not fix their order; the low word goes "
                'first unless you set word_order = "HL". Set "LH" if that is right',
            )


class ModbusSlave(Slave):
    table_type = ModbusSlaveTable

    def __init__(self, site: Site, table: ModbusSlaveTable) -> None:
        super().__init__(site, table, _MODBUS, modbus_series(table.size))
        for each in self.map.registers:
            if each.span.stop > table.size:
                raise KeyProblem("size", f"{each.name} lies beyond it, at {each.item}")
        protocol = table.protocol or ("modbus-rtu" if table.is_attached else "modbus-tcp")
        if table.is_stray:
            site.lines.strays[self.name] = "modbus-rtu", table.station
        serve_modbus(self, table, protocol, table.station, ModbusBank(table.size, self.memory))


class McSlaveTable(MappedTable):
    port: Port = 5000
    transport: Literal["tcp", "udp"] = "tcp"


class McSlave(Slave):
    table_type = McSlaveTable

    def __init__(self, site: Site, table: McSlaveTable) -> None:
        super().__init__(site, table, _MC, MC_SERIES)
        session = partial(McSession, bank=McBank(self.memory), with_4e=True)
        LanLink(self, table.port, table.transport, "mc", session)
