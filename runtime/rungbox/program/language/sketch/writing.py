"""A changed rung as lines, in the notation and the spacing that it had."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from rungbox.program.language.diagnostics import NOWHERE
from rungbox.program.language.encoding import composed
from rungbox.program.language.formatter import conditions
from rungbox.program.language.lines import Line
from rungbox.program.language.program import Instruction
from rungbox.program.language.sketch.outline import Kind, gist
from rungbox.program.language.sketch.tree import JOINTS
from rungbox.program.language.strings import STRING

_UP_TO_ARROW = re.compile(rf"(?:{STRING.pattern}|(?!->)[^→])*")
_PADDED = re.compile(r"\s*(\d+\s+)?(ST|AN|OR|OT)(  |\t)", re.IGNORECASE)


class Written(NamedTuple):
    """A rung as it stands in the text."""

    texts: Sequence[str]
    lines: Sequence[Line]
    instructions: Sequence[Instruction]

    @property
    def is_one_line(self) -> bool:
        return len(self.lines) == 1 and gist(self.lines[0].code).kind is Kind.ONE_LINE

    def tail(self, number: int) -> str:
        """A line's comment, with the space before it."""
        return composed(self.texts[number])[len(self.lines[number].code.rstrip()) :]


def as_one_line(old: Written, new: Sequence[Instruction]) -> list[str]:
    text, code = composed(old.texts[0]), old.lines[0].code
    unchanged = {(each.place, each.spelled()) for each in old.instructions}

    def spelled(instruction: Instruction) -> str:
        start = instruction.place.column - 1
        is_after_arrow = code[:start].rstrip().endswith(("->", "→"))
        if is_after_arrow and (instruction.place, instruction.spelled()) in unchanged:
            found = _UP_TO_ARROW.match(code, start)
            return text[start : found.end() if found else None].rstrip()
        return instruction.spelled()

    head, taken = conditions(new)
    arrow = " → " if "→" in STRING.sub("", code) else " -> "
    parts = [*filter(None, [head]), *map(spelled, new[taken:])]
    indent = text[: len(code) - len(code.lstrip())]
    return [_with_tail(indent + arrow.join(parts), old, 0)]


def as_list(old: Written, new: Sequence[Instruction]) -> list[str]:
    """An instruction that has not changed keeps its lines. Every comment is kept."""
    owners = _owners(old)
    was, now = ([_identity(each) for each in side] for side in (old.instructions, new))
    lines: list[str] = []
    for tag, start, stop, new_start, new_stop in SequenceMatcher(None, was, now).get_opcodes():
        if tag == "equal":
            for at, each in enumerate(new[new_start:new_stop], start):
                lines += _kept(old, owners[at], old.instructions[at], each)
        else:
            lines += (text for at in range(start, stop) for text in _comments(old, owners[at]))
            lines += (_indent(old) + _spelled(old, each) for each in new[new_start:new_stop])
    return lines


def _identity(instruction: Instruction) -> object:
    if instruction.spec.role in JOINTS:
        return instruction.spec.key
    return object() if instruction.place is NOWHERE else instruction.place


def _owners(old: Written) -> list[range]:
    """Each instruction's lines: its own, and the comments above it."""
    starts = [each.place.line - 1 for each in old.instructions]
    ends = []
    for start, end in zip(starts, [*starts[1:], len(old.lines)], strict=True):
        while end > start and not _is_code(old, end - 1):
            end -= 1
        ends.append(end)
    return list(map(range, [0, *ends], ends))


def _kept(old: Written, numbers: range, was: Instruction, now: Instruction) -> Iterator[str]:
    first = was.place.line - 1
    if first not in numbers or gist(old.lines[first].code).kind is Kind.ONE_LINE:
        yield from (*_comments(old, numbers), _indent(old) + _spelled(old, now))
    elif was.spelled() == now.spelled():
        yield from old.texts[numbers.start : numbers.stop]
    else:
        yield from old.texts[numbers.start : first]
        yield _with_tail(_before(old, was) + _spelled(old, now), old, first)
        yield from _comments(old, range(first + 1, numbers.stop))


def _comments(old: Written, numbers: range) -> Iterator[str]:
    """What is left of lines whose instruction has gone."""
    for number in numbers:
        if not _is_code(old, number):
            yield old.texts[number]
        elif comment := old.tail(number).strip():
            yield _indent(old) + comment


def _is_code(old: Written, number: int) -> bool:
    return gist(old.lines[number].code).kind not in (Kind.EMPTY, Kind.DECLARATION)


def _before(old: Written, instruction: Instruction) -> str:
    """Its indentation and step number."""
    _, line, column, _ = instruction.place
    return composed(old.texts[line - 1])[: column - 1].rstrip("[")


def _indent(old: Written) -> str:
    if gist(old.lines[0].code).kind is Kind.ONE_LINE:
        return ""
    return re.sub(r"\S", " ", _before(old, old.instructions[0]))


def _spelled(old: Written, instruction: Instruction) -> str:
    width = 3 * any(map(_PADDED.match, old.texts))
    return " ".join([instruction.mnemonic.ljust(width), *instruction.operand_texts]).rstrip()


def _with_tail(code: str, old: Written, number: int) -> str:
    """A comment that was lined up with others stays in its column, if there is room."""
    tail = old.tail(number)
    if not tail.strip() or not tail.startswith("   "):
        return code + tail
    column = len(composed(old.texts[number])) - len(tail.lstrip())
    return f"{code}  ".ljust(column) + tail.lstrip()
