"""The typed views of words: 16 and 32 bits, signed and unsigned, and floats."""

import struct
from collections.abc import Sequence
from numbers import Integral, Real
from typing import NamedTuple

from rungbox.base.memory.devices import DeviceError


class ValueType(NamedTuple):
    name: str
    words: int
    layout: struct.Struct  # low word first, as the FP0H keeps it

    def decode(self, words: Sequence[int]) -> int | float:
        value: int | float = self.layout.unpack(struct.pack(f"<{self.words}H", *words))[0]
        return value

    def encode(self, value: object) -> tuple[int, ...]:
        wanted = Real if self is F32 else Integral
        if not isinstance(value, wanted):
            kind = "a number" if self is F32 else "a whole number"
            raise DeviceError(f"{self.name} takes {kind}, not {value!r}")
        try:
            return struct.unpack(f"<{self.words}H", self.layout.pack(value))
        except (struct.error, OverflowError):
            raise DeviceError(f"{value} does not fit in {self.name}") from None


I16 = ValueType("i16", 1, struct.Struct("<h"))
U16 = ValueType("u16", 1, struct.Struct("<H"))
I32 = ValueType("i32", 2, struct.Struct("<i"))
U32 = ValueType("u32", 2, struct.Struct("<I"))
F32 = ValueType("f32", 2, struct.Struct("<f"))
_BY_NAME = {each.name: each for each in (I16, U16, I32, U32, F32)}


def value_type(name: str) -> ValueType:
    if name not in _BY_NAME:
        raise DeviceError(f"unknown type {name!r}; the types are {', '.join(_BY_NAME)}")
    return _BY_NAME[name]


def encode_word(value: object) -> tuple[int, ...]:
    """A word given signed or unsigned: -32768 to 65535."""
    return (U16 if isinstance(value, Integral) and int(value) >= 0 else I16).encode(value)


def encode_bit(value: object) -> bool:
    if value not in (0, 1):
        raise DeviceError(f"a bit is 0 or 1, not {value!r}")
    return bool(value)


def shortest_float(value: float) -> str:
    """The fewest digits that give the same single-precision float back."""
    for digits in range(1, 9):
        short = float(f"{value:.{digits}g}")
        if abs(short) < 3.4e38 and F32.decode(F32.encode(short)) == value:
            return str(short)
    return f"{value:.9g}"
