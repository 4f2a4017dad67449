"""One value on a bench, to read and to set, whichever member has it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from rungbox.base.memory.devices import settable
from rungbox.base.memory.formats import BIT, WORD, Format, Number, Text, escaped, literal, unquoted
from rungbox.base.memory.literals import View
from rungbox.base.memory.values import F32
from rungbox.base.time.clock import MILLISECOND
from rungbox.bench.equipment.base import Item, Model, Series
from rungbox.bench.equipment.models import MODELS
from rungbox.bench.plants.plant import Plant
from rungbox.plc.control.controller import Controller

POLL = 10 * MILLISECOND  # how often a value is read, if it is not in a PLC's memory
_LARGE = 1e5  # from here, six digits would not show a fraction

Write = Callable[[], None]


class Probe(ABC):
    @property
    @abstractmethod
    def format(self) -> Format | None:
        """None for a value that is not bound to words, such as a tank's level."""

    @abstractmethod
    def value(self) -> Any: ...

    @abstractmethod
    def shown(self) -> str: ...

    @abstractmethod
    def write(self, value: Any) -> None: ...

    @abstractmethod
    def setter(self, text: str) -> Write:
        """Checks the typed value now, as far as it can, for a write later. Raises ValueError."""

    @property
    def is_bit(self) -> bool:
        return self.format is BIT

    @property
    def is_word(self) -> bool:
        """Whether it is a word with no type, which may be taken as signed or not."""
        return self.format is WORD


@dataclass(frozen=True)
class MemoryProbe(Probe):
    controller: Controller
    view: View

    @property
    def format(self) -> Format:
        return self.view.format

    def value(self) -> Any:
        return self.view.read(self.controller.memory)

    def shown(self) -> str:
        return self.view.show(self.view.cells(self.controller.memory))

    def write(self, value: Any) -> None:
        self.view.write(self.controller.memory, value)

    def setter(self, text: str) -> Write:
        device, cells = settable(self.view.device), self.view.parse(text)
        return lambda: self.controller.memory.write(device, cells)


@dataclass(frozen=True)
class WordsProbe(Probe):
    """Numbered words of equipment, with a type."""

    owner: Model
    series: Series
    first: int
    type: Format

    @property
    def format(self) -> Format:
        return self.type

    def value(self) -> Any:
        return self.type.decode(self._words())

    def shown(self) -> str:
        return self.type.show(self._words())

    def write(self, value: Any) -> None:
        self.owner.write_words(self.series, self.first, self.type.encode(value))

    def setter(self, text: str) -> Write:
        words = self.type.parse(text, f"{self.owner.name}.{self.series.name(self.first)}")
        return partial(self.owner.write_words, self.series, self.first, words)

    def _words(self) -> Sequence[int]:
        return self.owner.read_words(self.series, self.first, self.type.words)


@dataclass(frozen=True)
class ItemProbe(Probe):
    """An item as its owner gives it."""

    owner: Model | Plant
    item: str

    @property
    def name(self) -> str:
        return f"{self.owner.name}.{self.item}"

    @property
    def entry(self) -> Item:
        listed = self.owner.entry(self.item) if isinstance(self.owner, Model) else None
        return listed or Item(self.item)

    @property
    def format(self) -> Format | None:
        if isinstance(value := self.value(), bool):
            return BIT
        # A plant's numbers, and the attributes of a user's class, can be of any size.
        is_bound = type(self.owner) in MODELS.values() or (
            isinstance(self.owner, Model) and self.owner.locate(self.item)
        )
        return WORD if isinstance(value, int) and is_bound and not self.entry.type else None

    def value(self) -> Any:
        return self.owner.read(self.item)

    def shown(self) -> str:
        if isinstance(value := self.value(), float):
            return f"{value:.10g}" if self.entry.type or abs(value) >= _LARGE else f"{value:g}"
        return str(int(value)) if isinstance(value, int) else escaped(str(value))

    def write(self, value: Any) -> None:
        self.owner.write(self.item, value)

    def setter(self, text: str) -> Write:
        value = literal(text.strip())
        if isinstance(self.value(), str) and (value is None or self.entry.type):
            value = unquoted(text)
        if value is None:
            raise ValueError(f'{text} is no value; write 12, 1.5, H1F, on, or "text"')
        return partial(self.write, value)


@dataclass(frozen=True)
class CastProbe(ItemProbe):
    """An item that has no words of its own, as it would be in words of a type."""

    type: Format

    @property
    def format(self) -> Format:
        return self.type

    def value(self) -> Any:
        value, type = super().value(), self.type
        if isinstance(value, bool):
            raise ValueError(f"{self.name} is a bit, and takes no type")
        if isinstance(type, Text) and isinstance(value, str):
            return value[: type.length] if type.is_fixed else value
        if not (isinstance(type, Number) and isinstance(value, int | float)):
            kind = "text" if isinstance(type, Text) else "a number"
            raise ValueError(f"{self.name} is not {kind}; leave out the type")
        if type.words == 1 and ItemProbe(self.owner, self.item).is_word:
            with suppress(ValueError):
                return type.decode(WORD.encode(value))
        with suppress(ValueError, OverflowError):
            return type.decode(type.encode(value if type.type is F32 else round(value)))
        return value  # the type cannot hold it, and a wrapped number would mean nothing

    def shown(self) -> str:
        if not isinstance(value := self.value(), str):
            with suppress(ValueError):
                return self.type.show(self.type.encode(value))
        return super().shown()

    def write(self, value: Any) -> None:
        self.value()  # it must be of that kind
        if not isinstance(self.type, Text) or self.type.is_fixed:
            self.type.encode(value)  # and fit
        super().write(value)

    def setter(self, text: str) -> Write:
        if isinstance(self.type, Text):
            return partial(self.write, unquoted(text))
        # As it was typed: 0.1, and not the float nearest to that.
        return partial(self.write, literal(self.type.show(self.type.parse(text, self.name))))
