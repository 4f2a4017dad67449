"""Edits inside one rung. Each rewrites that rung, and is refused if another would change."""

from collections.abc import Callable
from typing import Literal

from rungbox.program.catalog.spec import Role
from rungbox.program.language.program import BLANK, Instruction
from rungbox.program.language.sketch import moves, tree
from rungbox.program.language.sketch.arranging import add, remove
from rungbox.program.language.sketch.moves import Refusal
from rungbox.program.language.sketch.sketch import Rung, Sketch
from rungbox.program.language.sketch.splicing import (
    Cursor,
    Edited,
    element_near,
    require_rungs,
    rung_at,
    selected_rung,
    spliced,
)
from rungbox.program.language.sketch.tree import Series, Stop
from rungbox.program.language.sketch.writing import as_list, as_one_line

# The last four are for a typed line, which goes on from the cursor as an instruction list would.
How = Literal["series", "parallel", "instead", "rung", "and", "or", "stack"]


def place(sketch: Sketch, cursor: Cursor, new: Instruction, how: How = "series") -> Edited:
    """With ``rung``, or where the cursor is in no rung that could take it, it begins a new one."""
    is_mark, rung = new.spec.role is Role.MARK, rung_at(sketch, cursor.rung)
    if how != "instead" and is_mark:
        if rung and _is_empty(rung):
            return _with_rung(sketch, cursor.rung, [new.spelled()], Cursor(cursor.rung))
        return add(sketch, cursor.rung, new.spelled())
    if how == "stack" and (joined := _joined(sketch, cursor.rung, new)):
        return joined
    if new.spec.role is Role.JOIN:
        raise Refusal(
            f"{new.spec.key} joins two half-made rungs; begin each with ST, and add no output"
        )
    if how == "rung" and rung and (_is_empty(rung) or _is_on_blank_contact(rung, cursor)):
        how = "series"
    elif how != "instead" and (not rung or how == "rung" or rung.reading.opening is Role.MARK):
        (sketch, cursor), how = add(sketch, cursor.rung), "series"

    def move(first: Stop, last: Stop) -> None:
        if how in ("parallel", "or"):
            moves.branch(first, last, new, reaches_back=how == "or")
        else:
            {"instead": moves.change, "and": moves.follow}.get(how, moves.put)(last, new)

    return _redrawn(sketch, cursor, move, lambda stops: _after_placing(stops, new, how))


def delete(sketch: Sketch, cursor: Cursor) -> Edited:
    """The selected elements; or the rung, if it has nothing else."""
    rung = selected_rung(sketch, cursor.rung)
    if _is_empty(rung) or rung.reading.opening is Role.MARK:
        return remove(sketch, cursor.rung)
    first = min(cursor.stop, cursor.stop if cursor.anchor is None else cursor.anchor)
    return _redrawn(sketch, cursor, moves.remove, lambda stops: element_near(stops, first))


def _joined(sketch: Sketch, index: int, new: Instruction) -> Edited | None:
    """ANS, ORS and CT take their blocks from the rungs down to this one that have no output yet."""
    first = index + 1 - (2 if new.spec.role is Role.JOIN else len(new.spec.inputs))
    if first < 0 or not rung_at(sketch, index):
        return None
    trees = [each.reading.tree() for each in sketch.rungs[first : index + 1]]
    if any(map(sketch.comments, sketch.rungs[first + 1 : index + 1])) or not all(
        map(moves.lacks_output, trees)
    ):
        return None
    for each in range(index, first, -1):
        sketch = remove(sketch, each).sketch
    lower = [moves.unplaced(each[:-1]) for each in trees[1:]]

    def last_stop(stops: list[Stop]) -> int:
        return len(stops) - 1 - (new.spec.role is Role.JOIN)

    return _redrawn(sketch, Cursor(first), lambda stop, _: moves.join(stop, lower, new), last_stop)


def _redrawn(
    sketch: Sketch,
    cursor: Cursor,
    change: Callable[[Stop, Stop], None],
    find_cursor: Callable[[list[Stop]], int],
) -> Edited:
    index, rung = cursor.rung, selected_rung(sketch, cursor.rung)
    if obstacle := sketch.obstacle(index):
        raise Refusal(f"this rung is edited as text, because {obstacle}")
    stops = list(tree.stops(root := rung.reading.tree()))
    ends = [cursor.stop if cursor.anchor is None else cursor.anchor, cursor.stop]
    if not all(0 <= each < len(stops) for each in ends):
        raise Refusal("the selection is not in this rung")
    change(*(stops[each] for each in ends))
    is_bare = rung.reading.opening is not Role.START and sketch.follows(index, "SSTP")
    root = tree.tidied(root, needs_contact=not is_bare)
    instructions, old = list(tree.listed(root)), sketch.written(rung)
    cursor = Cursor(index, find_cursor(list(tree.stops(root))))
    for write in (as_one_line, as_list) if old.is_one_line else (as_list,):
        lines = write(old, instructions)
        if _reads_back(sketch, lines, root):
            return _with_rung(sketch, index, lines, cursor)
    raise Refusal("the FP0H's instructions cannot say that; try it on a rung of its own")


def _reads_back(sketch: Sketch, lines: list[str], root: Series) -> bool:
    read = sketch.vocabulary.read(lines)
    wanted = [(each.spec.key, len(each.operand_texts)) for each in tree.listed(root)]
    return [(each.spec.key, len(each.operand_texts)) for each in read] == wanted


def _with_rung(sketch: Sketch, index: int, lines: list[str], cursor: Cursor) -> Edited:
    rungs = sketch.rungs
    new = spliced(sketch, rungs[index].start, rungs[index].stop, lines)
    require_rungs(new, rungs[:index], rungs[index + 1 :], count=len(rungs))
    if obstacle := new.obstacle(index):
        raise Refusal(f"that would leave a rung that cannot be drawn: {obstacle}")
    return Edited(new, cursor)


def _after_placing(stops: list[Stop], new: Instruction, how: How) -> int:
    """On the new element; but on a counter's empty input, and after a new branch's end."""
    at = next(n for n, each in enumerate(stops) if each.instruction is new)
    trail = stops[at].trail
    if how in ("parallel", "or") and not new.is_blank:
        series, group = trail[-2]
        return next(
            n
            for n, each in enumerate(stops)
            if each.is_gap and each.trail[-1].series is series and each.trail[-1].at == group + 1
        )
    if len(new.spec.inputs) > 1:
        blanks = (n for n, s in enumerate(stops[:at]) if s.instruction and s.instruction.is_blank)
        return next(blanks, at)
    return at


def _is_empty(rung: Rung) -> bool:
    return rung.reading.meaning == (f"ST {BLANK}", BLANK)


def _is_on_blank_contact(rung: Rung, cursor: Cursor) -> bool:
    here = list(tree.stops(rung.reading.tree()))[cursor.stop : cursor.stop + 1]
    return any(moves.is_blank_contact(each.instruction) for each in here)
