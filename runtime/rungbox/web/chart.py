"""The timing chart's record: every change of the chosen values."""

import csv
import io
from collections import deque
from collections.abc import Mapping
from itertools import islice
from math import isfinite

from rungbox.base.memory.formats import USUAL_TEXT, escaped
from rungbox.base.time.clock import SECOND, Clock, Event
from rungbox.bench.running.probes import POLL, ItemProbe, MemoryProbe, Probe
from rungbox.plc.control.controller import Controller
from rungbox.plc.storage.logs.layout import as_text

MAX_TRACES, MAX_CHANGES = 16, 50_000
_AT_ONCE = 2000


class Chart:
    """A PLC's devices are as each scan left them. Other values are read at intervals."""

    def __init__(self, clock: Clock, most: int = MAX_CHANGES) -> None:
        self._clock = clock
        self._changes: deque[tuple[int, list[float | str]]] = deque(maxlen=most)
        self._end = self._generation = 0
        self._watched: set[Controller] = set()
        self._timer: Event | None = None
        self.choose({})

    def choose(self, probes: Mapping[str, Probe]) -> None:
        self._names, self._probes = list(probes), list(probes.values())
        self._bits = [each.is_bit for each in self._probes]
        self._units = [
            each.entry.unit if isinstance(each, ItemProbe) else "" for each in self._probes
        ]
        self._generation += 1
        self._changes.clear()
        in_memory = [each for each in self._probes if isinstance(each, MemoryProbe)]
        self._watched |= {each.controller for each in in_memory}
        for controller in self._watched:
            views = (each.view for each in in_memory if each.controller is controller)
            controller.watch((each for view in views for each in view.devices), self._sample)
        if self._timer:
            self._timer.cancel()
        if len(in_memory) < len(probes):
            self._poll()
        self._sample()

    def since(self, cursor: int) -> dict[str, object]:
        skipped = max(0, cursor - (self._end - len(self._changes)))
        changes = list(islice(self._changes, skipped, skipped + _AT_ONCE))
        return {
            "names": self._names,
            "bits": self._bits,
            "units": self._units,
            "generation": self._generation,
            "cursor": min(self._end, self._end - len(self._changes) + skipped + len(changes)),
            "changes": changes,
        }

    def csv(self) -> str:
        rows = [[f"{time / SECOND:.6f}", *map(_cell, values)] for time, values in self._changes]
        text = io.StringIO()
        csv.writer(text).writerows([["seconds", *map(_cell, self._names)], *rows])
        return text.getvalue()

    def _poll(self) -> None:
        self._timer = self._clock.after(POLL, self._poll)
        self._sample()

    def _sample(self) -> None:
        values = [_level(each) for each in self._probes]
        if values and (not self._changes or self._changes[-1][1] != values):
            self._changes.append((self._clock.now, values))
            self._end += 1


def _level(probe: Probe) -> float | str:
    try:
        value = probe.value()
    except Exception:  # a user's class may raise anything, and the bench must go on
        return "?"
    if isinstance(value, float):
        return value if isfinite(value) else 0
    return int(value) if isinstance(value, int) else escaped(str(value)[:USUAL_TEXT])


def _cell(value: float | str) -> str:
    return as_text(value) if isinstance(value, str) else str(value)
