"""An operand as the body of an instruction sees it."""

import math
from struct import Struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rungbox.catalog.spec import Parameter
from rungbox.instructions.cpu import OperationError
from rungbox.language.program import Operand
from rungbox.memory.devices import Device
from rungbox.memory.image import Memory, Words

_SIGNED = {"long": Struct("<i"), "real": Struct("<f")}
_SIGNED_WORD, _UNSIGNED = Struct("<h"), {1: Struct("<H"), 2: Struct("<I")}
# From here on, a number rounds to infinity in single precision.
FLOAT_OVERFLOW = 2.0**128 - 2.0**103


class Register:
    """A place in memory, of the type that the catalog gives the operand.

    The operand's own words are known to exist. Anything beyond them is checked against its area.
    """

    __slots__ = (
        "_memory", "_signed", "_unsigned", "address", "area", "is_real", "size", "text", "width",
    )  # fmt: skip

    def __init__(self, memory: Memory, operand: Operand, parameter: Parameter, address: int):
        value = operand.value
        self.address = address  # or the number itself, for a process number and the like
        self.area = value.area if isinstance(value, Device) and not operand.cast else None
        self.text = value.encode() if isinstance(value, str) else b""
        self.width, self.size = parameter.width, 16 * parameter.width
        self.is_real = parameter.type == "real"
        self._memory = memory
        self._signed = _SIGNED.get(parameter.type, _SIGNED_WORD)
        self._unsigned = _UNSIGNED[self.width]

    def __str__(self) -> str:
        return str(self.device) if self.area else "the constant"

    @property
    def device(self) -> Device:
        assert self.area
        return Device(self.area, self.address - self.area.base)

    @property
    def value(self) -> Any:
        """A signed integer, or a float. An integer that is written wraps."""
        (value,) = self._signed.unpack_from(self._memory.octets, 2 * self.address)
        if self.is_real and not math.isfinite(value):
            raise OperationError(f"{self} is not a valid float")
        return value

    @value.setter
    def value(self, value: Any) -> None:
        if not self.is_real:
            self.bits = value
            return
        if abs(value) >= FLOAT_OVERFLOW:
            value = math.copysign(math.inf, value)
        self._signed.pack_into(self._memory.octets, 2 * self.address, value)

    @property
    def bits(self) -> int:
        bits: int = self._unsigned.unpack_from(self._memory.octets, 2 * self.address)[0]
        return bits

    @bits.setter
    def bits(self, bits: int) -> None:
        self._unsigned.pack_into(self._memory.octets, 2 * self.address, bits % (1 << self.size))

    def digit(self, place: int) -> int:
        return self.bits >> 4 * place & 0xF

    def holds(self, value: float) -> bool:
        if self.is_real:
            return abs(value) < FLOAT_OVERFLOW
        return -(1 << self.size - 1) <= value < 1 << self.size - 1

    @property
    def room(self) -> int:
        """Words from here to the end of the area."""
        return self.area.end - self.address if self.area else self.width

    def words(self, count: int) -> Words:
        """A live view of ``count`` words from here."""
        if count > self.room:
            raise OperationError(f"{count} words from {self} run past the end of the area")
        return self._memory.array[self.address : self.address + count]

    def read_bytes(self, count: int, offset: int = 0) -> bytes:
        return self.words((offset + count + 1) // 2).tobytes()[offset : offset + count]

    def write_bytes(self, data: bytes, offset: int = 0) -> None:
        """The other half of a word that is written only in part stays as it is."""
        self.words((offset + len(data) + 1) // 2).data.cast("B")[offset : offset + len(data)] = data

    def through(self, last: "Register") -> Words:
        """A live view of the words from here to ``last``."""
        if last.area is not self.area:
            raise OperationError(f"{self} and {last} are in different areas")
        if last.address < self.address:
            raise OperationError(f"the range {self} to {last} is reversed")
        return self.words(last.address - self.address + 1)

    def typed(self, words: Words) -> NDArray[Any]:
        """A live view of words as values of this operand's type."""
        return words.view(np.dtype(self._signed.format))

    def table(self, last: "Register") -> NDArray[Any]:
        """The values from here to ``last``, which is either word of the last one."""
        return self.typed(self.words(-(-len(self.through(last)) // self.width) * self.width))
