"""The devices that a panel's objects stand on, and the role that holds or fetches them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.formats import BIT, WORD, Format, Number, Value, format_named
from rungbox.base.memory.values import shortest_float
from rungbox.bench.equipment.base import Series
from rungbox.wires.protocols.packing import bits_of, words_of

_NAME = re.compile(
    r"(?P<device>[^.@:]*)(?:\.B?(?P<bit>[^@:]*))?(?P<station>@[^:]*)?"
    r"(?::(?P<type>[^@]+))?(?(station)|(?P<late_station>@.*)?)",
    re.IGNORECASE,
)


class Area(NamedTuple):
    """A run of like devices."""

    kind: Any  # the protocol's own name for it
    size: int
    is_bit: bool
    is_writable: bool = True


class Span(NamedTuple):
    """Neighbouring bits or words."""

    area: Area
    first: int
    size: int = 1
    station: int = 0  # which of a master's slaves has them

    @property
    def addresses(self) -> range:
        return range(self.first, self.first + self.size)


class Role(ABC):
    """A slave has devices of its own, and a master mirrors those of others."""

    on_change: Callable[[], None] | None = None  # the far end may have changed a device

    @property
    def problem(self) -> str:
        """The latest that still stands."""
        return ""

    @abstractmethod
    def find(self, device: str) -> Span:
        """Raises ValueError."""

    @abstractmethod
    def numbering(self, span: Span) -> tuple[Series, int] | None:
        """Where it begins, in the bench's terms."""

    @abstractmethod
    def read(self, span: Span) -> Sequence[int]: ...

    @abstractmethod
    def write(self, span: Span, values: Sequence[int], is_touch: bool) -> None: ...

    @abstractmethod
    def power_on(self) -> None: ...

    def station(self, text: str) -> int:
        """The one that is written after an @. Raises ValueError."""
        raise ValueError(f"@{text} names a station, and only a master's devices have one")

    def write_bit(self, word: Span, bit: int, on: int, is_touch: bool) -> None:
        self.write(word, [with_bit(self.read(word)[0], bit, on)], is_touch)

    def watch(self, spans: Iterable[Span]) -> None:  # noqa: B027
        """These are in view now. Only a master need care."""

    def keep_fresh(self, span: Span) -> None:  # noqa: B027
        """These are wanted from now on, whatever is in view."""

    def signal(self, value: int) -> None:  # noqa: B027
        """Interrupt the host, as only the microcomputer formats can."""


def with_bit(word: int, bit: int, on: int) -> int:
    return word & ~(1 << bit) | on << bit


def require_writable(name: str, span: Span) -> None:
    if not span.area.is_writable:
        raise ValueError(f"{name} is an input, which a master cannot write")


class Place:
    """One value: a bit, a word's bit, or a number or a text in words or in bits.

    Its name is ``DEVICE[.bN][@STATION][:TYPE[:ORDER]]``.
    """

    def __init__(self, role: Role, name: str, word_order: str, as_number: bool = False) -> None:
        """``as_number``, a bit device stands for the 16 bits from there. Raises ValueError."""
        if not (parts := _NAME.fullmatch(name)):
            raise ValueError(f"{name} is not of the form D0, D0.b3, D0@2 or D0:f32:HL")
        self._role, self.name, self.span = role, name, role.find(parts["device"])
        if station := parts["station"] or parts["late_station"]:
            self.span = self.span._replace(station=role.station(station[1:]))
        self.type = parts["type"] or ""
        as_number |= bool(self.type)
        self._bit = None if parts["bit"] is None else self._bit_of(parts["bit"], as_number)
        self.is_bit = self._bit is not None or (self.span.area.is_bit and not as_number)
        self.format: Format = BIT
        if not self.is_bit:
            self.format = format_named(self.type) if self.type else WORD
            is_ordered = ":" in self.type or self.span.area.is_bit
            if isinstance(self.format, Number) and self.format.words > 1 and not is_ordered:
                self.format = replace(self.format, is_high_first=word_order == "HL")
            self.span = self.words(self.format.words)

    @property
    def is_whole(self) -> bool:
        """Whether it is a bit in a bit device, or words in a word device."""
        return self.is_bit == self.span.area.is_bit

    def _bit_of(self, digits: str, as_number: bool) -> int:
        if self.span.area.is_bit or digits not in map(str, range(BITS_PER_WORD)):
            raise ValueError(f"{self.name} is not a word's bit; a word has .b0 to .b15")
        if as_number:
            raise ValueError(f"{self.name} is not a word")
        return int(digits)

    def words(self, count: int) -> Span:
        """So many from here. Raises ValueError."""
        span, size = self.span, count
        if span.area.is_bit:
            size *= BITS_PER_WORD
            if span.first % BITS_PER_WORD:
                raise ValueError(
                    f"{self.name} is not a word; bits make one from a multiple of 16, counted "
                    "from 0"
                )
        if span.first + size > span.area.size:
            raise ValueError(f"{self.name} runs past the last of its kind")
        return span._replace(size=size)

    def get(self) -> Value:
        cells = self._role.read(self.span)
        if self.is_bit:
            return bool(cells[0] >> (self._bit or 0) & 1)
        value = self.format.decode(cells if self.is_whole else words_of(cells))
        return float(shortest_float(value)) if isinstance(value, float) else value

    def cells(self, value: Any) -> Sequence[int]:
        """What a value would put there. Raises ValueError."""
        require_writable(self.name, self.span)
        cells = self.format.encode(value)
        return cells if self.is_bit or self.is_whole else bits_of(cells)

    def put(self, value: Any, is_touch: bool) -> None:
        if self._bit is None:
            self._role.write(self.span, self.cells(value), is_touch)
        else:
            self._role.write_bit(self.span, self._bit, self.cells(value)[0], is_touch)
