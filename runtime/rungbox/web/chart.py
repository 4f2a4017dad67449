"""The timing chart's record: every change of the chosen devices, as each scan left them."""

from collections import deque
from itertools import islice
from math import isfinite

from rungbox.base.time.clock import SECOND
from rungbox.plc.control.controller import Controller
from rungbox.web.values import view_named

MAX_TRACES, MAX_CHANGES = 16, 50_000
_AT_ONCE = 2000


class Chart:
    def __init__(self, controller: Controller, most: int = MAX_CHANGES) -> None:
        self._controller = controller
        self._changes: deque[tuple[int, list[float]]] = deque(maxlen=most)
        self._end = self._generation = 0
        self.choose([])

    def choose(self, names: list[str]) -> None:
        if len(names) > MAX_TRACES:
            raise ValueError(f"the chart takes {MAX_TRACES} devices")
        self._views = [view_named(self._controller.program, name) for name in names]
        self._names, self._generation = names, self._generation + 1
        self._changes.clear()
        devices = (view.device.plus(n) for view in self._views for n in range(view.size))
        self._controller.watch(devices, self._sample)
        self._sample()

    def since(self, cursor: int) -> dict[str, object]:
        skipped = max(0, cursor - (self._end - len(self._changes)))
        changes = list(islice(self._changes, skipped, skipped + _AT_ONCE))
        return {
            "names": self._names,
            "bits": [view.device.area.is_bit for view in self._views],
            "generation": self._generation,
            "cursor": min(self._end, self._end - len(self._changes) + skipped + len(changes)),
            "changes": changes,
        }

    def csv(self) -> str:
        """A name is a device or a NAME, so none can be a spreadsheet's formula."""
        rows = [[f"{time / SECOND:.6f}", *map(str, values)] for time, values in self._changes]
        return "".join(",".join(row) + "\r\n" for row in [["seconds", *self._names], *rows])

    def _sample(self) -> None:
        memory = self._controller.memory
        numbers = (view.number(memory.read(view.device, view.size)) for view in self._views)
        values = [each if isfinite(each) else 0 for each in numbers]
        if values and (not self._changes or self._changes[-1][1] != values):
            self._changes.append((self._controller.clock.now, values))
            self._end += 1
