"""Edits of a sketch. Each rewrites one rung, and is refused if another rung would change."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from rungbox.program.catalog.spec import Role
from rungbox.program.language.encoding import unify_line_ends
from rungbox.program.language.program import BLANK, Instruction
from rungbox.program.language.sketch import moves, tree
from rungbox.program.language.sketch.moves import Refusal
from rungbox.program.language.sketch.outline import Kind, gist
from rungbox.program.language.sketch.sketch import Rung, Sketch
from rungbox.program.language.sketch.tree import Series, Stop
from rungbox.program.language.sketch.writing import as_list, as_one_line

# The last four are for a typed line, which goes on from the cursor as an instruction list would.
How = Literal["series", "parallel", "instead", "rung", "and", "or", "stack"]


class Cursor(NamedTuple):
    rung: int = -1  # below the last one, if there is no such rung
    stop: int = 0
    anchor: int | None = None  # the stop at the other end of a selection


class Edited(NamedTuple):
    sketch: Sketch
    cursor: Cursor


def place(sketch: Sketch, cursor: Cursor, new: Instruction, how: How = "series") -> Edited:
    """With ``rung``, or where the cursor is in no rung that could take it, it begins a new one."""
    is_mark, rung = new.spec.role is Role.MARK, _at(sketch, cursor.rung)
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
    rung = _rung(sketch, cursor.rung)
    if _is_empty(rung) or rung.reading.opening is Role.MARK:
        return remove(sketch, cursor.rung)
    first = min(cursor.stop, cursor.stop if cursor.anchor is None else cursor.anchor)
    return _redrawn(sketch, cursor, moves.remove, lambda stops: _element_near(stops, first))


def add(sketch: Sketch, after: int, text: str | None = None) -> Edited:
    """An empty rung, in the notation of its neighbour; or the rungs of a text."""
    rungs = sketch.rungs
    is_on_end = text is None and after == len(rungs) - 1  # where only a routine can follow ED
    if not _at(sketch, after) or (is_on_end and rungs[after].reading.meaning == ("ED",)):
        ends = (n for n, each in enumerate(rungs) if each.reading.meaning == ("ED",))
        after = next(ends, len(rungs)) - 1
    is_listed = _is_listed(sketch, after)
    if text is None:
        text = f"ST  {BLANK}\n{BLANK}" if is_listed else f"{BLANK} -> {BLANK}"
    lines = unify_line_ends(text).strip("\n").split("\n")
    if after >= 0:
        at = rungs[after].stop
        is_spaced = is_listed or (after > 0 and rungs[after - 1].stop < rungs[after].top)
        lines = [""] * (is_spaced or lines[0].startswith("SSTP")) + lines
    elif rungs:
        at = rungs[0].top
    else:
        at = len(sketch.texts) - (not sketch.texts[-1].strip())
        lines = [""] * bool(at and sketch.texts[at - 1].strip()) + lines
    new = _spliced(sketch, at, at, lines)
    _require(new, rungs[: after + 1], rungs[after + 1 :])
    if len(new.rungs) == len(rungs):
        raise Refusal("there is no rung in that text")
    return Edited(new, _first_element(new, after + 1))


def copy(sketch: Sketch, index: int) -> Edited:
    rung = _rung(sketch, index)
    return add(sketch, index, "\n".join(sketch.texts[rung.top : rung.stop]))


def remove(sketch: Sketch, index: int) -> Edited:
    """A rung and its comment."""
    start, stop = _extent(sketch, _rung(sketch, index))
    new = _spliced(sketch, start, stop, _declarations_in(sketch, sketch.rungs[index]))
    _require(new, sketch.rungs[:index] + sketch.rungs[index + 1 :], [], count=len(sketch.rungs) - 1)
    return Edited(new, _first_element(new, min(index, len(new.rungs) - 1)))


def move(sketch: Sketch, index: int, to: int) -> Edited:
    """A rung and its comment, so that it becomes rung number ``to``."""
    rung, target, texts = _rung(sketch, index), _rung(sketch, to), list(sketch.texts)

    if abs(index - to) == 1:
        upper, lower = sorted([rung, target], key=lambda each: each.top)
        between = texts[upper.stop : lower.top]
        swapped = [*texts[lower.top : lower.stop], *between, *texts[upper.top : upper.stop]]
        texts[upper.top : lower.stop] = swapped
    elif index != to:
        start, stop = _extent(sketch, rung)
        gap, own = texts[start : rung.top], texts[rung.top : rung.stop]
        del texts[start:stop]
        at = target.top if to < index else target.stop - (stop - start)
        texts[at:at] = own + gap if to < index else gap + own
    order = sketch.rungs[:index] + sketch.rungs[index + 1 :]
    order.insert(to, rung)
    _require(new := sketch.with_text("\n".join(texts)), order, [], count=len(order))
    return Edited(new, _first_element(new, to))


def comment_of(sketch: Sketch, index: int) -> str:
    """What ``comment`` replaces: the comment above a rung, or else the one after its only line."""
    rung = _rung(sketch, index)
    stop = rung.stop if _has_trailing_comment(sketch, rung) else rung.start
    return "\n".join(each.comment or "" for each in sketch.outline.lines[rung.top : stop])


def comment(sketch: Sketch, index: int, text: str) -> Edited:
    rung, words = _rung(sketch, index), unify_line_ends(text).strip()
    lines = [f"; {each}".rstrip() for each in words.split("\n")] if words else []
    own = list(sketch.texts[rung.start : rung.stop])
    if _has_trailing_comment(sketch, rung):
        tail = sketch.written(rung).tail(0)
        own = [own[0][: len(own[0]) - len(tail)]]
        if len(lines) == 1:
            own = [own[0] + tail[: len(tail) - len(tail.lstrip())] + lines.pop()]
    new = _spliced(sketch, rung.top, rung.stop, lines + own)
    _require(new, sketch.rungs[:index], sketch.rungs[index + 1 :], count=len(sketch.rungs))
    return Edited(new, _first_element(new, index))


def declare(sketch: Sketch, line: str) -> Sketch:
    """Adds a NAME or USE line after the last of its kind that is above the rungs."""
    first = sketch.rungs[0].top if sketch.rungs else len(sketch.texts)
    above = [each for each in sketch.outline.declarations if each < first]
    alike = [n for n in above if sketch.texts[n].lstrip().upper().startswith(line[:3].upper())]
    if above:
        at, lines = (alike or above)[-1] + 1, [line]
    else:
        at, lines = (first, [line, ""]) if sketch.rungs else (0, [line])
    new = _spliced(sketch, at, at, lines)
    known = {each.message for each in sketch.vocabulary.report.diagnostics()}
    for each in new.vocabulary.report.diagnostics():
        if each.is_error and each.message not in known and "on line" not in each.message:
            raise Refusal(each.message)
    if len(new.vocabulary.declarations) == len(sketch.vocabulary.declarations):
        raise Refusal(f"there is no clear place for the line {line}; add it to the text")
    return new


def _joined(sketch: Sketch, index: int, new: Instruction) -> Edited | None:
    """ANS, ORS and CT take their blocks from the rungs down to this one that have no output yet."""
    first = index + 1 - (2 if new.spec.role is Role.JOIN else len(new.spec.inputs))
    if first < 0 or not _at(sketch, index):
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
    index, rung = cursor.rung, _rung(sketch, cursor.rung)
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
    new = _spliced(sketch, rungs[index].start, rungs[index].stop, lines)
    _require(new, rungs[:index], rungs[index + 1 :], count=len(rungs))
    if obstacle := new.obstacle(index):
        raise Refusal(f"that would leave a rung that cannot be drawn: {obstacle}")
    return Edited(new, cursor)


def _spliced(sketch: Sketch, start: int, stop: int, lines: Sequence[str]) -> Sketch:
    return sketch.with_text("\n".join([*sketch.texts[:start], *lines, *sketch.texts[stop:]]))


def _require(new: Sketch, first: list[Rung], last: list[Rung], count: int | None = None) -> None:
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


def _element_near(stops: list[Stop], number: int) -> int:
    elements = [n for n, each in enumerate(stops) if not each.is_gap]
    return next((n for n in elements if n >= number), elements[-1])


def _first_element(sketch: Sketch, index: int) -> Cursor:
    stops = list(tree.stops(sketch.rungs[index].reading.tree())) if _at(sketch, index) else []
    return Cursor(index, _element_near(stops, 0) if stops else 0)


def _at(sketch: Sketch, index: int) -> Rung | None:
    return sketch.rungs[index] if 0 <= index < len(sketch.rungs) else None


def _rung(sketch: Sketch, index: int) -> Rung:
    if not (rung := _at(sketch, index)):
        raise Refusal("select a rung first")
    return rung


def _is_empty(rung: Rung) -> bool:
    return rung.reading.meaning == (f"ST {BLANK}", BLANK)


def _is_on_blank_contact(rung: Rung, cursor: Cursor) -> bool:
    here = list(tree.stops(rung.reading.tree()))[cursor.stop : cursor.stop + 1]
    return any(moves.is_blank_contact(each.instruction) for each in here)


def _is_listed(sketch: Sketch, index: int) -> bool:
    """Whether the nearest ordinary rung is an instruction list."""
    for rung in [*reversed(sketch.rungs[: index + 1]), *sketch.rungs[index + 1 :]]:
        if rung.reading.opening is Role.START:
            return not sketch.written(rung).is_one_line
    return False


def _extent(sketch: Sketch, rung: Rung) -> tuple[int, int]:
    """With the blank line above it, if there is one below it too."""
    around = sketch.texts[rung.top - 1 : rung.top] + sketch.texts[rung.stop : rung.stop + 1]
    return rung.top - (rung.top > 0 and not "".join(around).strip()), rung.stop


def _declarations_in(sketch: Sketch, rung: Rung) -> list[str]:
    numbers = [] if rung.is_definition else range(rung.start, rung.stop)
    lines = sketch.outline.lines
    return [sketch.texts[n] for n in numbers if gist(lines[n].code).kind is Kind.DECLARATION]


def _has_trailing_comment(sketch: Sketch, rung: Rung) -> bool:
    is_one = rung.top + 1 == rung.stop and sketch.stands_alone(rung.start)
    return is_one and sketch.outline.lines[rung.start].comment is not None
