"""Showing that a long command is getting on."""

import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")

_QUIET_S, _LOG_EVERY_S = 1, 5


def counted(items: Iterable[Item], total: int | None, doing: str) -> Iterator[Item]:
    """A terminal gets one line that counts up; a log gets a line every few seconds."""
    is_terminal, due, line = sys.stderr.isatty(), monotonic() + _QUIET_S, ""
    try:
        for count, item in enumerate(items, 1):
            if monotonic() >= due:
                line = f"{doing}: {count}" + f" of {total}" * bool(total)
                print(line, end="\r" if is_terminal else "\n", file=sys.stderr, flush=True)
                due = monotonic() + (0.1 if is_terminal else _LOG_EVERY_S)
            yield item
    finally:
        if is_terminal and line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)
