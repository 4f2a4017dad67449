"""The values of what a scenario mentions, and a small timing diagram of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import Any

from rungbox.base.memory.formats import escaped
from rungbox.base.time.clock import SECOND
from rungbox.bench.running.probes import Probe

_KEPT, _COLUMNS, _ROWS, _VALUES_SHOWN = 500, 50, 8, 4
_SLICES = 300  # of time, into which older changes are thinned

Change = tuple[int, Any]


def seconds(time: int) -> str:
    return f"{time / SECOND:.3f} s"


def thinned(changes: Sequence[Change]) -> list[Change]:
    """The lowest, the highest and the last of each slice of time, so that no spike is lost."""
    width, kept = changes[-1][0] // _SLICES + 1, [0]
    for _, group in groupby(range(len(changes)), lambda n: changes[n][0] // width):
        positions = list(group)
        numbers = [n for n in positions if isinstance(changes[n][1], int | float)] or positions[-1:]
        kept += [pick(numbers, key=lambda n: changes[n][1]) for pick in (min, max)]
        kept += positions[-1:]
    return [changes[n] for n in sorted(set(kept))]


class Timeline:
    """It has each name's latest changes exactly, and the earlier ones thinned."""

    def __init__(self) -> None:
        self.probes: dict[str, Probe] = {}
        self._changes = defaultdict[str, list[Change]](list)

    def sample(self, now: int, names: Iterable[str]) -> bool:
        """Whether one of them has gone on or off."""
        has_edge = False
        for name in names:
            changes, value = self._changes[name], self.probes[name].value()
            if not changes or changes[-1][1] != value:
                changes.append((now, value))
                has_edge |= value in (0, 1)
                if len(changes) > 10 * _KEPT:
                    changes[:-_KEPT] = thinned(changes[:-_KEPT])
        return has_edge

    def history(self, name: str) -> list[Change]:
        changes = self._changes[name]
        return thinned(changes) if len(changes) > _KEPT else list(changes)

    def rows(self, first: Iterable[str], start: int) -> list[str]:
        """Those names, and then whatever else has changed since ``start``."""
        busy = (
            name
            for name in self.probes
            if len(each := self._changes[name]) > 1 and each[-1][0] >= start
        )
        return list(dict.fromkeys([*first, *busy]))[:_ROWS]

    def diagram(self, first: Iterable[str], start: int, end: int) -> list[str]:
        names = self.rows(first, start)
        width = max(map(len, names), default=0)
        rows = [f"{name:{width}}  {self._row(name, start, end)}" for name in names]
        axis = seconds(start).ljust(_COLUMNS - len(seconds(end))) + seconds(end)
        return [*rows, f"{'':{width}}  {axis}"] * bool(rows)

    def _row(self, name: str, start: int, end: int) -> str:
        changes = self._changes[name][-_KEPT:]
        before = [each for each in changes if each[0] <= start][-1:]
        changes = before + [each for each in changes if each[0] > start]
        if any(value not in (0, 1) for _, value in changes):
            shown = [
                f"{value:g}" if isinstance(value, float) else escaped(str(value))
                for _, value in changes
            ]
            return " > ".join(
                shown if len(shown) <= _VALUES_SHOWN else [shown[0], "...", *shown[-2:]]
            )
        row, edges = "", [start + (end - start) * n // _COLUMNS for n in range(_COLUMNS + 1)]
        for left, right in pairwise(edges):
            level = next(
                (value for time, value in reversed(changes) if time <= right), changes[0][1]
            )
            is_spike = sum(left < time <= right for time, _ in changes) > 1
            row += "|" if is_spike else "#" if level else "_"
        return row
