"""What every device model has."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple, Self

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


class Model:
    table_type: ClassVar[type[DeviceTable]]

    def __init__(self, site: Site, table: Any) -> None:
        """Raises KeyProblem."""
        self.site, self.name, self.clock = site, site.name, site.lan.clock
        self.interface: Interface | None = None
        self.ftp_server: Serving | None = None
        self.face: list[Control] = []
        self.items: dict[str, Item] = {}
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
                self.preset(item, value)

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
        self.read_words(series, first, len(words))  # so that none is written if one is missing
        for number, word in enumerate(words, first):
            self.write(series.name(number), word)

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
