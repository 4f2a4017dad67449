"""Edits of whole rungs, of their comments, and of the declarations above them."""

from rungbox.program.catalog.spec import Role
from rungbox.program.language.encoding import unify_line_ends
from rungbox.program.language.program import BLANK
from rungbox.program.language.sketch.moves import Refusal
from rungbox.program.language.sketch.outline import Kind, gist
from rungbox.program.language.sketch.sketch import Rung, Sketch
from rungbox.program.language.sketch.splicing import (
    Edited,
    first_element,
    require_rungs,
    rung_at,
    selected_rung,
    spliced,
)


def add(sketch: Sketch, after: int, text: str | None = None) -> Edited:
    """An empty rung, in the notation of its neighbour; or the rungs of a text."""
    rungs = sketch.rungs
    is_on_end = text is None and after == len(rungs) - 1  # where only a routine can follow ED
    if not rung_at(sketch, after) or (is_on_end and rungs[after].reading.meaning == ("ED",)):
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
    new = spliced(sketch, at, at, lines)
    require_rungs(new, rungs[: after + 1], rungs[after + 1 :])
    if len(new.rungs) == len(rungs):
        raise Refusal("there is no rung in that text")
    return Edited(new, first_element(new, after + 1))


def copy(sketch: Sketch, index: int) -> Edited:
    rung = selected_rung(sketch, index)
    return add(sketch, index, "\n".join(sketch.texts[rung.top : rung.stop]))


def remove(sketch: Sketch, index: int) -> Edited:
    """A rung and its comment."""
    start, stop = _extent(sketch, selected_rung(sketch, index))
    new = spliced(sketch, start, stop, _declarations_in(sketch, sketch.rungs[index]))
    require_rungs(
        new, sketch.rungs[:index] + sketch.rungs[index + 1 :], [], count=len(sketch.rungs) - 1
    )
    return Edited(new, first_element(new, min(index, len(new.rungs) - 1)))


def move(sketch: Sketch, index: int, to: int) -> Edited:
    """A rung and its comment, so that it becomes rung number ``to``."""
    rung, target, texts = (
        selected_rung(sketch, index),
        selected_rung(sketch, to),
        list(sketch.texts),
    )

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
    require_rungs(new := sketch.with_text("\n".join(texts)), order, [], count=len(order))
    return Edited(new, first_element(new, to))


def comment_of(sketch: Sketch, index: int) -> str:
    """What ``comment`` replaces: the comment above a rung, or else the one after its only line."""
    rung = selected_rung(sketch, index)
    stop = rung.stop if _has_trailing_comment(sketch, rung) else rung.start
    return "\n".join(each.comment or "" for each in sketch.outline.lines[rung.top : stop])


def comment(sketch: Sketch, index: int, text: str) -> Edited:
    rung, words = selected_rung(sketch, index), unify_line_ends(text).strip()
    lines = [f"; {each}".rstrip() for each in words.split("\n")] if words else []
    own = list(sketch.texts[rung.start : rung.stop])
    if _has_trailing_comment(sketch, rung):
        tail = sketch.written(rung).tail(0)
        own = [own[0][: len(own[0]) - len(tail)]]
        if len(lines) == 1:
            own = [own[0] + tail[: len(tail) - len(tail.lstrip())] + lines.pop()]
    new = spliced(sketch, rung.top, rung.stop, lines + own)
    require_rungs(new, sketch.rungs[:index], sketch.rungs[index + 1 :], count=len(sketch.rungs))
    return Edited(new, first_element(new, index))


def declare(sketch: Sketch, line: str) -> Sketch:
    """Adds a NAME or USE line after the last of its kind that is above the rungs."""
    first = sketch.rungs[0].top if sketch.rungs else len(sketch.texts)
    above = [each for each in sketch.outline.declarations if each < first]
    alike = [n for n in above if sketch.texts[n].lstrip().upper().startswith(line[:3].upper())]
    if above:
        at, lines = (alike or above)[-1] + 1, [line]
    else:
        at, lines = (first, [line, ""]) if sketch.rungs else (0, [line])
    new = spliced(sketch, at, at, lines)
    known = {each.message for each in sketch.vocabulary.report.diagnostics()}
    for each in new.vocabulary.report.diagnostics():
        if each.is_error and each.message not in known and "on line" not in each.message:
            raise Refusal(each.message)
    if len(new.vocabulary.declarations) == len(sketch.vocabulary.declarations):
        raise Refusal(f"there is no clear place for the line {line}; add it to the text")
    return new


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
