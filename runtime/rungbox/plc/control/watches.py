"""Devices whose every change someone must see. The kernel runs on until one of them changes."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from rungbox.base.memory import special
from rungbox.base.memory.devices import Device
from rungbox.plc.kernel.bytecode import MAX_WATCHED, WATCH_SIZE, WATCHES, Reg, Sees
from rungbox.plc.kernel.footprint import seen_in

_CHANGED = int(Reg.CHANGED)
_UNSEEN = -1  # so that the first scan always counts as a change


class Watches:
    def __init__(self, state: NDArray[np.int64]) -> None:
        self._state, self._registers = state, state.data
        self.listeners: dict[Callable[[], None], list[Device]] = {}
        self._program_sees = 0
        self.sees_calendar = False  # the program does, or a listener
        self.sees_link_counters = False

    @property
    def have_changed(self) -> bool:
        return bool(self._registers[_CHANGED])

    def set(self, devices: Iterable[Device], listener: Callable[[], None]) -> None:
        self.listeners[listener] = list(devices)
        self.listeners = {key: each for key, each in self.listeners.items() if each}
        self.install(self._program_sees)

    def install(self, program_sees: int) -> None:
        devices = [device for each in self.listeners.values() for device in each]
        if len(masks := _masks(devices)) > MAX_WATCHED:
            devices += [special.SCAN_TOGGLE]
            masks = _masks([special.SCAN_TOGGLE])  # which changes in every scan
        self._program_sees = program_sees
        sees = self._registers[Reg.SEES] = program_sees | seen_in(devices)
        self.sees_calendar = bool(sees & Sees.CALENDAR)
        self.sees_link_counters = bool(sees & Sees.LINK_COUNTERS)
        self._registers[Reg.WATCHED], self._registers[_CHANGED] = len(masks), 0
        cells = [cell for address, mask in masks.items() for cell in (address, mask, _UNSEEN)]
        self._state[WATCHES : WATCHES + WATCH_SIZE * len(masks)] = cells

    def tell(self) -> None:
        self._registers[_CHANGED] = 0
        for listener in list(self.listeners):
            listener()


def _masks(devices: Iterable[Device]) -> dict[int, int]:
    masks: dict[int, int] = {}
    for device in devices:
        word, bit = divmod(device.address, 16) if device.area.is_bit else (device.address, None)
        masks[word] = masks.get(word, 0) | (0xFFFF if bit is None else 1 << bit)
    return masks
