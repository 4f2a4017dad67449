"""The GOT's own devices, served by Modbus (GOT manual, chapters 7 and 8)."""

from collections.abc import Callable, Sequence

from rungbox.bench.equipment.banks import ModbusBank, modbus_series, serve_modbus
from rungbox.bench.equipment.base import Model, Series
from rungbox.bench.equipment.got.dialects import modbus_device
from rungbox.bench.equipment.got.keys import GotTable
from rungbox.bench.equipment.got.places import Role, Span
from rungbox.wires.protocols.modbus import pdu


class _WatchedBank(ModbusBank):
    def __init__(self, on_write: Callable[[], None]) -> None:
        super().__init__()
        self._on_write = on_write

    def write(self, table: pdu.Table, address: int, values: Sequence[int]) -> None:
        super().write(table, address, values)
        self._on_write()


class ModbusRegisters(Role):
    def __init__(self, device: Model, table: GotTable) -> None:
        self._bank = _WatchedBank(lambda: self.on_change() if self.on_change else None)
        device.series = list(modbus_series().values())
        serve_modbus(device, table, table.protocol, table.station or 1, self._bank)

    def find(self, device: str) -> Span:
        """The inputs are the panel's to write."""
        area, address, *_ = modbus_device(device)
        return Span(area._replace(is_writable=True), address)

    def numbering(self, span: Span) -> tuple[Series, int]:
        return modbus_series()[span.area.kind], span.first

    def read(self, span: Span) -> Sequence[int]:
        return self._bank.read(span.area.kind, span.first, span.size)

    def write(self, span: Span, values: Sequence[int], is_touch: bool) -> None:
        cells = enumerate(values, span.first)
        self._bank.cells |= {(span.area.kind, address): value for address, value in cells}

    def power_on(self) -> None:
        self._bank.cells.clear()
