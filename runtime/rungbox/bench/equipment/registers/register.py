"""One named register: between its value, in its unit, and its words."""

import math
import struct
from collections.abc import Sequence
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal
from numbers import Real
from typing import cast

from rungbox.base.memory.values import encode_bit, shortest_float, value_type
from rungbox.base.settings.table import KeyProblem, about_key
from rungbox.bench.equipment.registers.addresses import Address, holds_bits, item_at
from rungbox.bench.equipment.registers.keys import RegisterTable
from rungbox.wires.protocols.mc.messages import Kind
from rungbox.wires.protocols.modbus.pdu import Table

Value = bool | int | float | str

_LIMITS = {
    "u16": (0, 0xFFFF),
    "i16": (-0x8000, 0x7FFF),
    "u32": (0, 0xFFFF_FFFF),
    "i32": (-0x8000_0000, 0x7FFF_FFFF),
    "f32": (-3.4028234e38, 3.4028234e38),
}
_HUGE = 1e100
_FOR_NUMBERS = ("min", "max", "gain", "ramp", "lag")
_INPUTS = (Table.DISCRETE_INPUTS, Table.INPUT_REGISTERS)


class Register:
    def __init__(self, name: str, keys: RegisterTable, at: Address, word_order: str) -> None:
        """Raises KeyProblem, for one of the register's own keys."""
        self.name, self.keys, self.unit, self.bit = name, keys, keys.unit, keys.bit
        self.area, self.address, self.form = at
        self.type = keys.type or ("bit" if holds_bits(at.area) or keys.bit is not None else "u16")
        self.is_number, self.size = self.type in _LIMITS, 1 + self.type.endswith("32")
        if self.type.startswith("text"):
            self._room = int(self.type.removeprefix("text") or 2 * (keys.length or 0))
            self.type, self.size = "text", (self._room + 1) // 2
        self.span = range(self.address, self.address + self.size)
        self.is_read_only = keys.read_only or bool(keys.follows) or self.area in _INPUTS
        self.is_settable = not keys.follows or bool(keys.ramp or keys.lag)  # from the bench
        self.is_limited = keys.min is not None or keys.max is not None
        self.is_high_first = self.is_number and (keys.word_order or word_order) == "HL"
        self._scale = Decimal(repr(keys.scale))
        self._check_keys()
        self.low: float = 0
        self.high: float = 1
        if self.is_number:
            self.low, self.high = self._range()
        with about_key("value"):
            if keys.value is not None:
                self.require_in_range(self.decode(self.encode(keys.value)))

    @property
    def item(self) -> str:
        """Its first address, as the item that it is without a name."""
        return item_at(self.area, self.address, self.form == "hex")

    @property
    def first_value(self) -> Value:
        value: Value | None = self.keys.value
        return value if value is not None else "" if self.type == "text" else self.nearest(0)

    def nearest(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def decode(self, words: Sequence[int]) -> Value:
        if self.type == "bit":
            return bool(words[0] >> (self.bit or 0) & 1)
        words = self._reordered(words)
        if self.type == "text":
            return self._letters.pack(*words).partition(b"\0")[0].decode("latin-1").rstrip()
        raw = value_type(self.type).decode(words)
        if not math.isfinite(raw):
            return raw
        if self.type == "f32":
            return float(Decimal(shortest_float(raw)) * self._scale)
        scaled = Decimal(raw) * self._scale
        return int(scaled) if self._scale % 1 == 0 else float(scaled)

    def encode(self, value: object, before: int = 0) -> Sequence[int]:
        """``before`` is the word that a bit shares with others. Raises ValueError."""
        if self.type == "bit":
            mask = 1 << (self.bit or 0)
            return [before | mask if encode_bit(value) else before & ~mask]
        if self.type == "text":
            return self._reordered(self._letters.unpack(self._padded(value)))
        if not isinstance(value, Real) or not -_HUGE < cast(float, value) < _HUGE:
            raise ValueError(f"{self.name} takes a number, not {value!r}")
        raw = Decimal(repr(float(value))) / self._scale
        number = float(raw) if self.type == "f32" else int(raw.to_integral_value(ROUND_HALF_UP))
        with suppress(ValueError):
            return self._reordered(value_type(self.type).encode(number))
        low, high = map(self.shown, self._capacity())
        raise ValueError(f"{value} does not fit in {self.name}: as {self.type}, {low} to {high}")

    def require_in_range(self, value: Value) -> None:
        if self.is_limited and not self.low <= float(value) <= self.high:
            raise ValueError(
                f"{self.name} takes {self.low:.10g} to {self.shown(self.high)}, "
                f"not {self.shown(value)}"
            )

    def shown(self, value: Value) -> str:
        """With its unit."""
        if isinstance(value, str):
            return repr(value)
        return f"{value:.10g} {self.unit}".rstrip()

    def told(self, addresses: range, values: Sequence[int] | None) -> str:
        """Its name, with its value if that is among those of a frame."""
        if self.address < addresses.start or self.span.stop > addresses.stop:
            return f"part of {self.name}"
        if values is None or len(values) != len(addresses):
            return self.name
        at = self.address - addresses.start
        return f"{self.name} = {self.shown(self.decode(values[at : at + self.size]))}"

    @property
    def has_high_byte_first(self) -> bool:
        """Of a text's two characters in a word."""
        return self._letters.format.startswith(">") != self.keys.swap_bytes

    @property
    def _letters(self) -> struct.Struct:
        """The first character goes first on the wire."""
        return struct.Struct(f"{'<' if isinstance(self.area, Kind) else '>'}{self.size}H")

    def _padded(self, text: object) -> bytes:
        room = self._room
        if not isinstance(text, str) or len(text) > room or max(text, default="") > "\xff":
            raise ValueError(f"{self.name} takes text of up to {room} Latin-1 characters")
        return text.encode("latin-1").ljust(2 * self.size, b"\0")

    def _reordered(self, words: Sequence[int]) -> Sequence[int]:
        """Between the instrument's order and the low word first, in either direction."""
        if self.keys.swap_bytes:
            words = [(each & 0xFF) << 8 | each >> 8 for each in words]
        return words[::-1] if self.is_high_first else words

    def _capacity(self) -> list[float]:
        return sorted(float(Decimal(repr(each)) * self._scale) for each in _LIMITS[self.type])

    def _range(self) -> tuple[float, float]:
        ends = self._capacity()
        for end, key in enumerate(("min", "max")):
            if (limit := getattr(self.keys, key)) is not None:
                # As the register holds it, so that a master can write the limit itself.
                with about_key(key):
                    ends[end] = float(self.decode(self.encode(limit)))
        if ends[0] > ends[1]:
            raise KeyProblem("min", "it is above max")
        return ends[0], ends[1]

    def _check_keys(self) -> None:
        keys = self.keys
        if holds_bits(self.area) and (self.type != "bit" or self.bit is not None):
            raise KeyProblem("type" if self.bit is None else "bit", f"{self.item} is a single bit")
        if not holds_bits(self.area) and self.type == "bit" and self.bit is None:
            raise KeyProblem("type", f"{self.item} is a word; say which bit, 0 to 15, with bit")
        if self.bit is not None and self.type != "bit":
            raise KeyProblem("bit", f"a register of type {self.type} takes whole words")
        if self.type == "text" and not self.size:
            raise KeyProblem("type", "say how many characters it has, as in text8")
        if keys.length not in (None, self.size):
            raise KeyProblem(
                "length", f"it counts words, and type {keys.type or self.type} has {self.size}"
            )
        if not 1e-12 <= abs(keys.scale) <= 1e12:
            raise KeyProblem("scale", "it is what one count is worth, such as 0.1 or 10")
        for key in ("value", "min", "max") if self.is_number else ():
            number = getattr(keys, key)
            if isinstance(number, bool):
                raise KeyProblem(key, f"type {self.type} takes a number")
            if isinstance(number, float) and number % 1 and self.type != "f32" and keys.scale == 1:
                raise KeyProblem(key, f"{number} needs a scale, such as 0.1, or the type f32")
        if not self.is_number:
            given = [key for key in _FOR_NUMBERS if getattr(keys, key) is not None]
            for key in given + ["scale"] * (keys.scale != 1):
                raise KeyProblem(key, f"it is for numbers, and this is of type {self.type}")
