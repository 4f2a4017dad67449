"""The GOT on a bench: its screens and its readers, over the devices that its role gives it."""

import logging
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from rungbox.base.memory.formats import Format, Text
from rungbox.base.memory.values import encode_bit
from rungbox.base.settings.table import KeyProblem, about_key
from rungbox.bench.equipment.base import Item, Model, Series, Site
from rungbox.bench.equipment.got.ip_filter import doorkeeper
from rungbox.bench.equipment.got.keys import MASTERS, SLAVES, GotTable
from rungbox.bench.equipment.got.master import Poller
from rungbox.bench.equipment.got.microcomputer import Microcomputer
from rungbox.bench.equipment.got.modbus_slave import ModbusRegisters
from rungbox.bench.equipment.got.places import Place, Role, Span, require_writable
from rungbox.bench.equipment.got.readers import BarcodePort, RfidPort
from rungbox.bench.equipment.got.screens import Display, Object

log = logging.getLogger(__name__)

_SCREEN_SWITCHED, _NUMBER_ENTERED, _CODE_READ = 0x20, 0x21, 0x23  # special interrupt codes


def _item(shown: Object) -> Item:
    if not (place := shown.place):
        return Item(shown.label, "a button: 1 presses it")
    type = "text" if isinstance(place.format, Text) else place.type.partition(":")[0].lower()
    return Item(shown.label, place.name, type=type, is_settable=place.span.area.is_writable)


class Got(Model):
    table_type = GotTable

    def __init__(self, site: Site, table: GotTable) -> None:
        super().__init__(site, table)
        table.require_fitting_keys()
        kind = (
            Poller
            if table.protocol in MASTERS
            else ModbusRegisters
            if table.protocol in SLAVES
            else Microcomputer
        )
        self._table = table
        self._role: Role = kind(self, table)
        if table.ip_filter:
            if not self.interface:
                raise KeyProblem("ip_filter", "this panel is not on the LAN")
            self.interface.admits = doorkeeper(self.name, table.ip_filter)
        self._place = lru_cache(1024)(self._new_place)
        self._display = Display(table, self._place)
        for button in self._display.objects:
            for item, value in button.settings.items():
                with about_key(f"{button.key}.{item}"):
                    self._require_setting(item, value)
        if table.barcode:
            BarcodePort(self, table.barcode, self._role, self._code_read)
        self._rfid = table.rfid and RfidPort(self, table.rfid, self._role, self._code_read)
        if self._display.layers or self._rfid:
            self._role.on_change = self._follow
        self.name_items(*self._own_items(), *map(_item, self._display.objects))
        self._show()

    def read(self, item: str) -> Any:
        if found := self._display.find(item):
            return found.place.get() if found.place else False
        if layer := self._display.layers.get(item):
            return layer.number
        if item == "title" and self._display.has_titles:
            return self._display.title
        if item == "error":
            parts = [self._role, self._rfid, *self._display.layers.values()]
            return next((each.problem for each in parts if each and each.problem), "")
        place = self._place(item, False)
        self._role.keep_fresh(place.span)
        return place.get()

    def write(self, item: str, value: Any) -> None:
        """As a touch on the screen does."""
        found = self._display.find(item, is_touched=True)
        if found and not found.place:
            for each in found.settings.items() if encode_bit(value) else ():
                self._put(*each, is_touch=True)
            return
        self._put(item, value, is_touch=True)
        if found and found.kind == "number":
            self._special_interrupt(_NUMBER_ENTERED)

    def preset(self, item: str, value: Any) -> None:
        self._put(item, value, is_touch=False)

    def locate(self, item: str) -> tuple[Series, int] | None:
        found = self._display.find(item)
        if not found and item in self.items:
            return None
        place = found.place if found else self._place(item, False)
        return self._role.numbering(place.span) if place and place.is_whole else None

    def read_words(self, series: Series, first: int, count: int) -> Sequence[int]:
        span = self._words(series, first, count)
        self._role.keep_fresh(span)
        return self._role.read(span)

    def write_words(self, series: Series, first: int, words: Sequence[int]) -> None:
        """As one touch, so a double word is one request or one interrupt."""
        span = self._words(series, first, len(words))
        require_writable(series.name(first), span)
        self._role.write(span, words, is_touch=True)
        self._follow()

    def is_high_first(self, series: Series, first: int, format: Format) -> bool:
        return self._table.word_order == "HL" and not isinstance(format, Text)

    def power_on(self) -> None:
        self._role.power_on()
        if self._rfid:
            self._rfid.power_on()
        for layer in self._display.layers.values():
            layer.reset()
        self._show()

    def _own_items(self) -> Iterator[Item]:
        yield from (Item(name, "the number of the one that is up") for name in self._display.layers)
        if self._display.has_titles:
            yield Item(
                "title", "of the screen and the windows that are up", type="text", is_settable=False
            )
        yield Item("error", "the latest problem that stands", type="text", is_settable=False)

    def _words(self, series: Series, first: int, count: int) -> Span:
        return self._place(series.name(first), True).words(count)

    def _new_place(self, name: str, as_number: bool) -> Place:
        return Place(self._role, name, self._table.word_order, as_number)

    def _target(self, item: str) -> Place:
        found = self._display.find(item)
        if found and not found.place:
            raise ValueError(f"{item} is a button, which has no value")
        if not found and item in ("error", "title"):
            raise ValueError(f"{item} cannot be set")
        if not found and item in ("screen", "window1", "window2"):
            raise ValueError(f"the panel has no {item[:6]}s; add {item[:6]}s.1")
        return found.place if found and found.place else self._place(item, False)

    def _require_setting(self, item: str, value: Any) -> None:
        if layer := self._display.layers.get(item):
            layer.require(value)
            if layer.device:
                layer.device.cells(value)
        else:
            self._target(item).cells(value)

    def _put(self, item: str, value: Any, is_touch: bool) -> None:
        if layer := self._display.layers.get(item):
            layer.choose(value, is_touch)
        else:
            self._target(item).put(value, is_touch)
        self._follow(is_heard=is_touch)

    def _follow(self, is_heard: bool = True) -> None:
        """Act on the devices that switch screens and start a read."""
        for layer in self._display.layers.values():
            problem = layer.problem
            if layer.follow():
                self._show()
                if is_heard:
                    self._special_interrupt(_SCREEN_SWITCHED)
            elif layer.problem and not problem:
                log.warning("%s: %s", self.name, layer.problem)
        if self._rfid:
            self._rfid.follow_trigger()

    def _show(self) -> None:
        self.face = self._display.controls
        self._role.watch(self._display.spans)

    def _code_read(self) -> None:
        self._special_interrupt(_CODE_READ)
        self._follow()

    def _special_interrupt(self, code: int) -> None:
        if self._table.special_interrupts:
            self._role.signal(code)
