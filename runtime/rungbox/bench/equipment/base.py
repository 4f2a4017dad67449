"""What every device model has."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple, Self

from rungbox.base.memory.formats import Format, Number, Text, split_type
from rungbox.base.memory.values import encode_bit, encode_word
from rungbox.base.settings.table import MemberTable, about_key
from rungbox.wires.ftp.serving import Serving
from rungbox.wires.virtual.faults import Conditions, Fault
from rungbox.wires.virtual.lan import Interface, Lan
from rungbox.wires.virtual.serial.lines import Lines

ControlKind = Literal["lamp", "switch", "number", "display", "scan", "button"]
_DIGITS = {8: "o", 10: "d", 16: "X"}


class DeviceTable(MemberTable):
    model: str
    values: dict[str, Any] = {}


@dataclass(frozen=True)
class Site:
    """Where on the bench a device stands."""

    name: str
    folder: Path  # the project's
    lan: Lan
    lines: Lines
    address: str
    conditions: Conditions


class Control(NamedTuple):
    """One thing on a device's front."""

    kind: ControlKind
    item: str


class Item(NamedTuple):
    """An item that has a name, as the workbench lists it."""

    name: str
    note: str = ""
    unit: str = ""
    type: str = ""  # none for a bit, or for a plain word, which may be taken as signed or not
    is_settable: bool = True


class Series(NamedTuple):
    """Bits or words that are numbered from 0: HR0, HR1 and so on."""

    title: str
    prefix: str
    size: int
    radix: int = 10
    suffix: str = ""
    digits: int = 1

    def name(self, number: int) -> str:
        return f"{self.prefix}{number:0{self.digits}{_DIGITS[self.radix]}}{self.suffix}"

    def number(self, item: str) -> int | None:
        digit = "0123456789ABCDEF"[: self.radix]
        found = re.fullmatch(f"{self.prefix}([{digit}]{{1,6}}){self.suffix}", item.upper())
        return number if found and (number := int(found[1], self.radix)) < self.size else None


class TypedWords(NamedTuple):
    """Where a value of some type lies."""

    series: Series
    first: int
    format: Format


class Model:
    table_type: ClassVar[type[DeviceTable]]

    def __init__(self, site: Site, table: Any) -> None:
        """Raises KeyProblem."""
        self.site, self.name, self.clock = site, site.name, site.lan.clock
        self.interface: Interface | None = None
        self.ftp_server: Serving | None = None
        self.face: list[Control] = []
        self.items: dict[str, Item] = {}
        self._items_by_folded_name: dict[str, Item] = {}
        self.series: list[Series] = []
        site.conditions.on_change.append(self._on_fault)

    @classmethod
    def built(cls, site: Site, table: DeviceTable) -> Self:
        device = cls(site, table)
        device._preset_all(table)
        return device

    def restart(self, table: DeviceTable) -> None:
        """Be as it was built."""
        self.forget()
        self.power_on()
        self._preset_all(table)

    def _preset_all(self, table: DeviceTable) -> None:
        for item, value in table.values.items():
            with about_key(f"values.{item}"):
                name, format = self.split_type(item)
                if format and (at := self.typed_words(name, format)):
                    self.preset_words(at.series, at.first, at.format.encode(value))
                else:
                    self.preset(name, value)

    @property
    def is_powered(self) -> bool:
        return not self.site.conditions.fault.power_off

    def join_lan(self) -> Interface:
        site = self.site
        self.interface = self.interface or Interface(
            site.lan, site.name, site.address, site.conditions
        )
        return self.interface

    def read(self, item: str) -> Any:
        raise ValueError(f"{self.name} has nothing called {item} to read")

    def write(self, item: str, value: Any) -> None:
        raise ValueError(f"{self.name} has nothing called {item} to set")

    def name_items(self, *items: Item) -> None:
        self.items |= {each.name: each for each in items}
        self._items_by_folded_name |= {each.name.casefold(): each for each in items}

    def entry(self, item: str) -> Item | None:
        return self.items.get(item) or self._items_by_folded_name.get(item.casefold())

    def split_type(self, text: str) -> tuple[str, Format | None]:
        """A listed name may have a colon of its own, as a responder's ``MEAS:VOLT?`` does."""
        return (text, None) if text in self.items else split_type(text)

    def typed_words(self, item: str, format: Format) -> TypedWords | None:
        """None for an item that has a type of its own, or no words. Raises ValueError."""
        entry = self.entry(item)
        if entry and (entry.type or isinstance(self.read(item), bool)):
            return None
        if not (place := self.locate(item)):
            return None
        series, first = place
        if isinstance(self.read(series.name(first)), bool):
            raise ValueError(f"{self.name}.{item} is a bit, and takes no type")
        if isinstance(format, Number | Text) and format.is_high_first is None:
            format = replace(format, is_high_first=self.is_high_first(series, first, format))
        if isinstance(format, Text) and not format.is_fixed:
            format = format.within(self._room(series, first, format.words))
        if first + format.words > series.size:
            last = series.name(series.size - 1)
            raise ValueError(f"{format.words} words from {self.name}.{item} run past {last}")
        return TypedWords(series, first, format)

    def _room(self, series: Series, first: int, most: int) -> int:
        """A text of no stated length ends where the words do, as at a gap in a register map."""
        room = 1
        with suppress(ValueError):
            while room < min(most, series.size - first):
                self.read_words(series, first + room, 1)
                room += 1
        return room

    def is_high_first(self, series: Series, first: int, format: Format) -> bool:
        """The order that it has for such a value, where the name gives none."""
        return False

    def locate(self, item: str) -> tuple[Series, int] | None:
        """Its place among the numbered bits and words, if it has one."""
        places = ((each, each.number(item)) for each in self.series)
        return next(((each, number) for each, number in places if number is not None), None)

    def in_use(self) -> Iterable[str]:
        """The numbered items that a user is most likely to look for."""
        return ()

    def read_words(self, series: Series, first: int, count: int) -> Sequence[int]:
        return [self.read(series.name(each)) & 0xFFFF for each in range(first, first + count)]

    def write_words(self, series: Series, first: int, words: Sequence[int]) -> None:
        self._each_word(self.write, series, first, words)

    def preset_words(self, series: Series, first: int, words: Sequence[int]) -> None:
        self._each_word(self.preset, series, first, words)

    def _each_word(
        self, put: Callable[[str, int], None], series: Series, first: int, words: Sequence[int]
    ) -> None:
        self.read_words(series, first, len(words))  # so that none is written if one is missing
        for number, word in enumerate(words, first):
            put(series.name(number), word)

    def preset(self, item: str, value: Any) -> None:
        """A value from the project file, which is there before anyone could notice a change."""
        self.write(item, value)

    def power_on(self) -> None:
        """After a power cut."""

    def forget(self) -> None:
        """Lose even what lasts through a power cut."""

    def _on_fault(self, old: Fault, new: Fault) -> None:
        if old.power_off and not new.power_off:
            self.power_on()


def stored(value: Any, is_bit: bool) -> int:
    """A user's value as a bit or an unsigned word. Raises ValueError."""
    try:
        return int(encode_bit(value)) if is_bit else encode_word(value)[0]
    except TypeError:
        raise ValueError(f"{value!r} is not a whole number") from None


def shown(value: int, is_bit: bool) -> int:
    """As a PLC's devices read: a bool, or a signed word."""
    return bool(value) if is_bit else (value ^ 0x8000) - 0x8000
