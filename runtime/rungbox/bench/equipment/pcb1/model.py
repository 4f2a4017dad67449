"""The PCB1 on a bench: on its line, on the clock, and from Python."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

from pydantic import Field

from rungbox.base.settings.table import KeyProblem
from rungbox.base.time.clock import MILLISECOND, SECOND
from rungbox.bench.equipment.base import Control, Model, Series, Site, shown, stored
from rungbox.bench.equipment.base import Item as Named
from rungbox.bench.equipment.pcb1.instrument import Command, Instrument, OvenTable, Reading
from rungbox.bench.equipment.pcb1.modbus import ModbusItems
from rungbox.bench.equipment.pcb1.older_items import OLDER_ITEMS, read_older, write_older
from rungbox.bench.equipment.pcb1.settings import RULES, Item
from rungbox.bench.equipment.ports import Open, SerialDeviceTable, SerialLink
from rungbox.wires.protocols import shinko
from rungbox.wires.protocols.errors import Refusal
from rungbox.wires.protocols.modbus.serial import SerialSession
from rungbox.wires.virtual.serial.uart import Uart

CYCLE = 250 * MILLISECOND
_SV_ITEM = 0x0001  # of Shinko's plain controllers
_READINGS = {"pv": Reading.PV, "sv": Reading.SV, "mv": Reading.HEAT, "pattern": Command.PATTERN}
_SWITCHES = ("keypad", "heater_broken", "sensor_broken", "di1", "di2")
_NAMED = (
    Named("pv", "the temperature", is_settable=False),
    Named("sv", "the set value", is_settable=False),
    Named("mv", "the heater's output, in tenths of a per cent", is_settable=False),
    Named("running"),
    Named("pattern"),
    Named("step", is_settable=False),
    *map(Named, _SWITCHES),
)
_DATA_ITEMS = Series("Data items", "", 0x10000, 16, "H", digits=4)
_MEANINGS = {each.value: each.name.lower().replace("_", " ") for each in (*Item, *Reading)}


class Pcb1Table(SerialDeviceTable):
    protocol: Literal["shinko", "modbus-ascii", "modbus-rtu", "sv-transmitter", "sv-receiver"] = (
        "shinko"
    )
    station: int = Field(default=1, ge=0, le=95)
    oven: OvenTable = Field(default_factory=OvenTable.model_construct)

    @property
    def baud_rates(self) -> Sequence[int]:
        return 9600, 19200, 38400


class Pcb1(Model):
    table_type = Pcb1Table

    def __init__(self, site: Site, table: Pcb1Table) -> None:
        super().__init__(site, table)
        self._oven, self._protocol = table.oven, table.protocol
        self._instrument = Instrument(self._oven)
        is_modbus = table.protocol.startswith("modbus")
        if table.station == (0 if is_modbus else shinko.GLOBAL_STATION):
            raise KeyProblem("station", "that number addresses every station")
        talker: Open = partial(shinko.Slave, station=table.station, items=self)
        if is_modbus:
            serve, is_ascii = ModbusItems(self).serve, table.protocol == "modbus-ascii"
            talker = partial(SerialSession, unit=table.station, serve=serve, is_ascii=is_ascii)
        uart = Uart(9600, "8N1" if table.protocol == "modbus-rtu" else "7E1")
        self._link = SerialLink(
            self,
            table,
            uart,
            table.protocol if is_modbus else "shinko",
            talker,
            None if table.protocol.startswith("sv") else table.station,
        )
        self._link.keeps_partial_frames = table.protocol != "modbus-rtu"
        self._set_delay()
        self.face = [
            *(Control("display", each) for each in ("pv", "sv", "step")),
            Control("switch", "running"),
        ]
        self.series = [_DATA_ITEMS]
        self.name_items(*_NAMED)
        self.name_items(
            *(
                Named(_DATA_ITEMS.name(each), _MEANINGS.get(each, ""), is_settable=each in RULES)
                for each in sorted([*RULES, *Reading])
            )
        )
        self.clock.after(CYCLE, self._cycle)

    def read(self, item: str) -> Any:
        instrument = self._instrument
        if item in _SWITCHES:
            return getattr(instrument, item)
        if item in ("running", "step"):
            return instrument.program.is_running if item == "running" else instrument.program.step
        try:
            return shown(self.read_item(self._number(item)), False)
        except Refusal as refusal:
            raise ValueError(f"{self.name} refuses to read {item}: {refusal.meaning}") from None

    def write(self, item: str, value: Any) -> None:
        """As an operator at the keypad would."""
        self.preset(item, value)
        self._instrument.key_changed |= (
            item not in (*_SWITCHES, "running") and self._number(item) in RULES
        )

    def preset(self, item: str, value: Any) -> None:
        if item in _SWITCHES:
            setattr(self._instrument, item, bool(stored(value, True)))
            return
        try:
            self._store(
                Command.RUN if item == "running" else self._number(item), stored(value, False)
            )
        except Refusal as refusal:
            raise ValueError(f"{self.name} refuses {item} = {value}: {refusal.meaning}") from None

    def power_on(self) -> None:
        self._instrument.power_on()

    def forget(self) -> None:
        self._instrument = Instrument(self._oven)
        self._set_delay()

    def read_item(self, item: int) -> int:
        instrument = self._instrument
        return (
            read_older(instrument, item) if item in OLDER_ITEMS else instrument.read(item)
        ) & 0xFFFF

    def write_item(self, item: int, word: int) -> None:
        if self._instrument.keypad:
            raise shinko.refusal(shinko.Error.KEYPAD_IN_USE)
        if item == _SV_ITEM and self._protocol == "sv-receiver":
            self._instrument.received_sv = shown(word, False)
        else:
            self._store(item, word)

    def _store(self, item: int, word: int) -> None:
        write = (
            partial(write_older, self._instrument)
            if item in OLDER_ITEMS
            else self._instrument.write
        )
        write(item, shown(word, False))
        self._set_delay()

    def _set_delay(self) -> None:
        delay = self._instrument.settings[Item.RESPONSE_DELAY] * MILLISECOND
        self._link.pause = max(delay, self._link.port.uart.time_for(3.5))

    def _number(self, item: str) -> int:
        if item in _READINGS:
            return _READINGS[item]
        if not re.fullmatch(r"[0-9A-F]{4}H", item.upper()):
            known = ", ".join([*_READINGS, "running", "step", *_SWITCHES])
            raise ValueError(f"{self.name} has {known}, and data items such as 2100H; not {item}")
        return int(item[:4], 16)

    def _cycle(self) -> None:
        self.clock.after(CYCLE, self._cycle)
        self._instrument.tick(CYCLE / SECOND, self.is_powered)
        if self._protocol == "sv-transmitter":
            sv = self.read_item(Reading.SV)
            self._link.send(shinko.write_request(shinko.GLOBAL_STATION, _SV_ITEM, sv))
