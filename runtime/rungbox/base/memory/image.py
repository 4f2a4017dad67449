"""All device memory of one PLC, in one array."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from rungbox.base.memory import areas
from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.devices import Device
from rungbox.base.memory.forces import Forces

Words = NDArray[np.uint16]

FLASH_BLOCKS = 32
FLASH_BLOCK_WORDS = 2048


class Lag(Protocol):
    """Scans that are due, and have not been run yet."""

    def catch_up(self) -> None: ...
    def wake(self) -> None: ...


class Memory:
    """Checked access by device. The kernel and the instructions use the array directly.

    Any other code that does so calls ``catch_up`` before it reads, and ``wake`` before it writes.
    """

    def __init__(self, program_size: str) -> None:
        self.dt = areas.DT_AREAS[program_size]
        # A constant always costs more steps than it takes words, so the pool cannot overflow.
        self.array: Words = np.zeros(self.dt.end + areas.step_capacity(program_size), np.uint16)
        # Single words are several times quicker through a memoryview than through numpy.
        self.cells = self.array.data
        self.octets = self.cells.cast("B")
        self.flash: dict[int, bytes] = {}  # the blocks that have been written
        self.forces = Forces(self.array, self.wake)
        self.lag: Lag | None = None

    def catch_up(self) -> None:
        if self.lag:
            self.lag.catch_up()

    def wake(self) -> None:
        if self.lag:
            self.lag.wake()

    def bit(self, device: Device) -> bool:
        if self.lag:
            self.lag.catch_up()
        word, bit = divmod(device.address, BITS_PER_WORD)
        return bool(self.cells[word] >> bit & 1)

    def set_bit(self, device: Device, on: bool) -> None:
        if self.lag and self.bit(device) != on:
            self.lag.wake()
        word, bit = divmod(device.address, BITS_PER_WORD)
        self.cells[word] = self.cells[word] & ~(1 << bit) | on << bit

    def word(self, device: Device) -> int:
        if self.lag:
            self.lag.catch_up()
        return self.cells[device.address]

    def set_word(self, device: Device, value: int) -> None:
        if self.lag and self.word(device) != value & 0xFFFF:
            self.lag.wake()
        self.cells[device.address] = value & 0xFFFF

    def window(self, first: Device, count: int) -> memoryview:
        """The words themselves, not a copy."""
        first.require(count)
        self.catch_up()
        start = first.address
        return self.cells[start : start + count]

    def read_words(self, first: Device, count: int) -> list[int]:
        return self.window(first, count).tolist()

    def write_words(self, first: Device, values: Sequence[int]) -> None:
        first.require(len(values))
        if self.lag and self.read_words(first, len(values)) != list(values):
            self.lag.wake()
        self.array[first.address : first.address + len(values)] = values
        if self.forces.bits:
            self.forces.written(first, len(values))

    def write_bytes(self, first: Device, data: bytes) -> None:
        """The other half of a word that is written only in part stays as it is."""
        words = bytearray(self.window(first, (len(data) + 1) // 2))
        words[: len(data)] = data
        self.write_words(first, memoryview(words).cast("H").tolist())

    def read_bits(self, first: Device, count: int) -> list[bool]:
        first.require(count)
        self.catch_up()
        octet, skip = divmod(first.address, 8)
        packed = int.from_bytes(self.octets[octet : octet + (skip + count + 7) // 8], "little")
        return [bool(packed >> bit & 1) for bit in range(skip, skip + count)]

    def write_bits(self, first: Device, values: Sequence[int]) -> None:
        first.require(len(values))
        for offset, on in enumerate(values):
            self.set_bit(first.plus(offset), bool(on))
        if self.forces.bits:
            self.forces.written(first, len(values))

    def read(self, first: Device, count: int) -> Sequence[int]:
        """Bits or words, whichever the device is."""
        return self.read_bits(first, count) if first.area.is_bit else self.read_words(first, count)

    def write(self, first: Device, values: Sequence[int]) -> None:
        (self.write_bits if first.area.is_bit else self.write_words)(first, values)

    def clear(self, area: areas.Area) -> None:
        self.wake()
        self.array[area.base : area.end] = 0
