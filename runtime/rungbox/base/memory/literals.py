"""A PLC's device with its type, as people name it: ``DT0``, ``Level:f32``, ``DT200:text``."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rungbox.base.memory.devices import Device, DeviceError, settable
from rungbox.base.memory.formats import BIT, WORD, Cells, Format, Value, format_named, split_type
from rungbox.base.memory.image import Memory


class View(NamedTuple):
    device: Device
    format: Format

    @classmethod
    def named(cls, text: str, find: Callable[[str], Device]) -> "View":
        name, format = split_type(text)
        return cls.of(find(name), format)

    @classmethod
    def of(cls, device: Device, type: Format | str | None) -> "View":
        if not type:
            return cls(device, BIT if device.area.is_bit else WORD)
        if device.area.is_bit:
            raise DeviceError(f"{device} is a bit, and takes no type")
        format = format_named(type) if isinstance(type, str) else type
        view = cls(device, format.within(device.area.size - device.offset))
        device.require(view.size)
        return view

    @property
    def size(self) -> int:
        """How many devices one value takes."""
        return self.format.words

    @property
    def devices(self) -> list[Device]:
        return [self.device.plus(each) for each in range(self.size)]

    def parse(self, text: str) -> Cells:
        return self.format.parse(text, self.device)

    def show(self, cells: Sequence[int]) -> str:
        return self.format.show(cells)

    def cells(self, memory: Memory) -> Sequence[int]:
        return memory.read(self.device, self.size)

    def read(self, memory: Memory) -> Value:
        return self.format.decode(self.cells(memory))

    def write(self, memory: Memory, value: object) -> None:
        memory.write(settable(self.device), self.format.encode(value))
