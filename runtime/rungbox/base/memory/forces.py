"""Bits held on or off, whatever the program, a client or a terminal says."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rungbox.base.memory import areas, special
from rungbox.base.memory.areas import BITS_PER_WORD, FORCE_MASK, FORCE_VALUES
from rungbox.base.memory.devices import Device, DeviceError


def is_forceable(device: Device) -> bool:
    return device.area in (areas.X, areas.Y, areas.R, areas.L)


class Forces:
    """Coils honour the mask that this keeps, and the kernel reasserts the values after a scan."""

    def __init__(self, array: NDArray[np.uint16], before_change: Callable[[], None]) -> None:
        self._cells, self._before_change = array.data, before_change
        self.bits: dict[Device, bool] = {}
        self._terminals: dict[Device, bool] = {}  # what each forced input really is

    def force(self, device: Device, on: bool) -> None:
        if not is_forceable(device):
            raise DeviceError(f"{device} cannot be forced; X, Y, R and L can")
        self._before_change()
        if device.area is areas.X:
            self._terminals.setdefault(device, self._get(device))
        self.bits[device] = on
        for base, value in ((0, on), (FORCE_MASK.base, True), (FORCE_VALUES.base, on)):
            self._put(device, value, base)
        self._put(special.FORCING, True)

    def release(self, device: Device) -> None:
        if self.bits.pop(device, None) is None:
            return
        self._before_change()
        self._put(device, False, FORCE_MASK.base)
        if device in self._terminals:
            self._put(device, self._terminals.pop(device))
        self._put(special.FORCING, bool(self.bits))

    def release_all(self) -> None:
        for device in list(self.bits):
            self.release(device)

    def written(self, first: Device, count: int) -> None:
        """Undo a write from outside where it met a force."""
        scale = 1 if first.area.is_bit else BITS_PER_WORD
        for device, on in self.bits.items():
            if 0 <= device.address - first.address * scale < count * scale:
                if device in self._terminals:
                    self._terminals[device] = self._get(device)
                self._put(device, on)

    def _get(self, device: Device) -> bool:
        word, bit = divmod(device.address, BITS_PER_WORD)
        return bool(self._cells[word] >> bit & 1)

    def _put(self, device: Device, on: bool, base: int = 0) -> None:
        word, bit = divmod(device.address, BITS_PER_WORD)
        self._cells[base + word] = self._cells[base + word] & ~(1 << bit) | on << bit
