"""Which of a scenario's names may have new values, found without reading each of them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.devices import Device
from rungbox.base.memory.image import Memory


class Changes:
    def __init__(self, memory: Memory, devices: Mapping[str, Iterable[Device]]) -> None:
        """``devices`` has those that each name stands for."""
        names = defaultdict[int, list[str]](list)
        for name, its_devices in devices.items():
            for each in its_devices:
                names[each.address // (BITS_PER_WORD if each.area.is_bit else 1)].append(name)
        self._array, self._names = memory.array, list(names.values())
        self._words = np.fromiter(names, np.intp)
        self._seen = ~self._array[self._words]

    def take(self) -> list[str]:
        """The names in each word that has changed since the last call. The first gives all."""
        before, self._seen = self._seen, self._array[self._words]
        if before.tobytes() == self._seen.tobytes():  # far quicker than numpy's comparison
            return []
        [changed] = (before != self._seen).nonzero()
        return [name for position in changed.tolist() for name in self._names[position]]
