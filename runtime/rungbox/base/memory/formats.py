"""The type at the end of a value's name, as in ``DT0:f32`` or ``meter.HR10:text8:HL``."""

import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from rungbox.base.memory import values
from rungbox.base.memory.devices import DeviceError
from rungbox.base.memory.values import F32, I16, U32, ValueType

USUAL_TEXT, MAX_TEXT = 64, 2048  # characters
_TRUTHS = {"on": 1, "true": 1, "off": 0, "false": 0}
_TYPE = re.compile(r"(?:([iu]16|[iuf]32)|(text|counted)([0-9]{1,9})?)(?::(hl|lh))?")

Value = int | float | str
Cells = tuple[int, ...]


class Format(ABC):
    """How a value lies in a bit, or in words. ``name`` is the value's own, for a message."""

    @property
    def words(self) -> int:
        return 1

    def within(self, room: int) -> "Format":
        """Itself, where only so many words follow."""
        return self

    @abstractmethod
    def decode(self, cells: Sequence[int]) -> Value: ...

    @abstractmethod
    def encode(self, value: object) -> Cells: ...

    @abstractmethod
    def parse(self, text: str, name: object) -> Cells: ...

    def show(self, cells: Sequence[int]) -> str:
        value = self.decode(cells)
        if isinstance(value, float):
            return values.shortest_float(value)
        return escaped(value) if isinstance(value, str) else str(int(value))


class Bit(Format):
    def decode(self, cells: Sequence[int]) -> bool:
        return bool(cells[0])

    def encode(self, value: object) -> Cells:
        return (int(values.encode_bit(value)),)

    def parse(self, text: str, name: object) -> Cells:
        if (value := literal(text.strip())) not in (0, 1):
            raise DeviceError(f"{name} is a bit; give 0 or 1, not {text}")
        return self.encode(value)


@dataclass(frozen=True)
class Number(Format):
    """Without a type it is a plain word, which reads as signed and may be set as unsigned."""

    type: ValueType | None = None
    is_high_first: bool | None = None  # unsaid, the low word is, or as the equipment has it

    @property
    def words(self) -> int:
        return self.type.words if self.type else 1

    def decode(self, cells: Sequence[int]) -> int | float:
        return (self.type or I16).decode(cells[::-1] if self.is_high_first else cells)

    def encode(self, value: object) -> Cells:
        cells = self.type.encode(value) if self.type else values.encode_word(value)
        return cells[::-1] if self.is_high_first else cells

    def parse(self, text: str, name: object) -> Cells:
        lowered = text.strip().lower()
        is_hex = lowered.startswith(("h", "0x"))
        try:
            if is_hex and self.type is not F32:
                value: float = int(lowered.removeprefix("h"), 16)
            elif self.type is F32:
                value = float(lowered.removeprefix("f").removeprefix("k"))
            else:
                value = _TRUTHS[lowered] if lowered in _TRUTHS else int(lowered.removeprefix("k"))
        except ValueError:
            advice = f"write 12, -5 or H1F, or {name}:f32 for a float, or {name}:text for text"
            raise DeviceError(
                f"{text} is no value for {name}; {'write 1.5' if self.type is F32 else advice}"
            ) from None
        # Hex gives the bits, whatever the sign.
        return (replace(self, type=U32 if self.words == 2 else None) if is_hex else self).encode(
            value
        )


@dataclass(frozen=True)
class Text(Format):
    """Two characters to a word. It ends at a NUL, unless a word before it counts its bytes."""

    length: int = USUAL_TEXT
    is_fixed: bool = False  # a field of just that length, which a write fills
    is_counted: bool = False
    is_high_first: bool | None = None

    @property
    def words(self) -> int:
        return self.is_counted + (self.length + 1) // 2

    def within(self, room: int) -> "Text":
        length = min(self.length, 2 * (room - self.is_counted))
        return self if self.is_fixed else replace(self, length=length)

    def decode(self, cells: Sequence[int]) -> str:
        body = cells[self.is_counted :]
        data = struct.pack(self._layout(len(body)), *body)[: self.length]
        return (data[: cells[0]] if self.is_counted else data.partition(b"\0")[0]).decode("latin-1")

    def encode(self, value: object) -> Cells:
        if not isinstance(value, str) or max(value, default="") > "\xff":
            raise DeviceError(
                f"text takes characters of one byte each, such as ASCII, not {value!r}"
            )
        if len(value) > self.length:
            raise DeviceError(f"there is room for {self.length} characters, not {len(value)}")
        ended = len(value) + (not self.is_counted)
        words = ((self.length if self.is_fixed else min(ended, self.length)) + 1) // 2
        body = struct.unpack(self._layout(words), value.encode("latin-1").ljust(2 * words, b"\0"))
        return (len(value), *body) if self.is_counted else body

    def parse(self, text: str, name: object) -> Cells:
        return self.encode(unquoted(text))

    def _layout(self, words: int) -> str:
        return f"{'>' if self.is_high_first else '<'}{words}H"


BIT, WORD = Bit(), Number()


def format_named(text: str) -> Format:
    if not (found := _TYPE.fullmatch(text.strip().lower())):
        raise DeviceError(
            f"unknown type {text!r}; the types are i16, u16, i32, u32, f32, text, text8 and so on, "
            "and counted. :HL after one puts the high half first"
        )
    number, kind, length, order = found.groups()
    is_high_first = order == "hl" if order else None
    if number:
        return Number(values.value_type(number), is_high_first)
    if length and not 1 <= int(length) <= MAX_TEXT:
        raise DeviceError(f"a text may have 1 to {MAX_TEXT} characters")
    return Text(int(length or USUAL_TEXT), bool(length), kind == "counted", is_high_first)


def split_type(text: str) -> tuple[str, Format | None]:
    name, _, kind = text.partition(":")
    return name, format_named(kind) if kind else None


def literal(text: str) -> Value | None:
    """The value that ``text`` is, or None if it may be a name."""
    if text.startswith('"'):
        return unquoted(text)
    lowered = text.lower()
    with suppress(ValueError):
        is_hex = lowered.startswith("h") and (lowered[1:2].isdecimal() or text.isupper())
        if is_hex or lowered.startswith("0x"):
            return int(lowered.removeprefix("h"), 16)
        digits = lowered.removeprefix("k")
        if digits.lstrip("-+")[:1].isdecimal():
            return int(digits) if digits.lstrip("-+").isdecimal() else float(digits)
    return _TRUTHS.get(lowered)


def unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def escaped(text: str) -> str:
    """Fit for a terminal or a cell, with nothing lost: STX is ``\\x02``."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
