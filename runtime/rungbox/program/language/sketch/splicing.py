"""What every edit needs: a cursor, new lines in place of old, and a check on the other rungs."""

from collections.abc import Sequence
from typing import NamedTuple

from rungbox.program.language.sketch import tree
from rungbox.program.language.sketch.moves import Refusal
from rungbox.program.language.sketch.sketch import Rung, Sketch
from rungbox.program.language.sketch.tree import Stop


class Cursor(NamedTuple):
    rung: int = -1  # below the last one, if there is no such rung
    stop: int = 0
    anchor: int | None = None  # the stop at the other end of a selection


class Edited(NamedTuple):
    sketch: Sketch
    cursor: Cursor


def spliced(sketch: Sketch, start: int, stop: int, lines: Sequence[str]) -> Sketch:
    return sketch.with_text("\n".join([*sketch.texts[:start], *lines, *sketch.texts[stop:]]))


def require_rungs(
    new: Sketch, first: list[Rung], last: list[Rung], count: int | None = None
) -> None:
    """That the new text begins and ends with these rungs."""
    found, rest = [each.reading.codes for each in new.rungs], len(new.rungs) - len(last)
    if (
        count not in (None, len(found))
        or rest < len(first)
        or found[: len(first)] + found[rest:] != [each.reading.codes for each in first + last]
    ):
        raise Refusal(
            "that would join two rungs, since one does not begin with a contact of its own; give "
            "it one first (R9010 is always on), or edit the text"
        )


def element_near(stops: list[Stop], number: int) -> int:
    elements = [n for n, each in enumerate(stops) if not each.is_gap]
    return next((n for n in elements if n >= number), elements[-1])


def first_element(sketch: Sketch, index: int) -> Cursor:
    stops = list(tree.stops(sketch.rungs[index].reading.tree())) if rung_at(sketch, index) else []
    return Cursor(index, element_near(stops, 0) if stops else 0)


def rung_at(sketch: Sketch, index: int) -> Rung | None:
    return sketch.rungs[index] if 0 <= index < len(sketch.rungs) else None


def selected_rung(sketch: Sketch, index: int) -> Rung:
    if not (rung := rung_at(sketch, index)):
        raise Refusal("select a rung first")
    return rung
