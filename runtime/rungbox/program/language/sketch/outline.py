"""Which lines make each rung, found without giving any operand a meaning.

Only the lines that differ from the last text's are parsed, and only the rungs round them split.
"""

from bisect import bisect_right
from collections.abc import Callable, Collection, Sequence
from enum import Enum, auto
from itertools import compress, count
from operator import ne
from typing import Generic, NamedTuple, TypeVar

from rungbox.program.catalog import CATALOG
from rungbox.program.language import mnemonics
from rungbox.program.language.diagnostics import NOWHERE, Mistake, Report, Source
from rungbox.program.language.lines import Line, is_page_furniture, split_lines
from rungbox.program.language.program import BLANK, BLANK_OUTPUT, Instruction
from rungbox.program.language.rungs import split_rungs
from rungbox.program.language.syntax import Directive, Naming, Phrase, Rung, parse_line

Found = TypeVar("Found")

_OUTPUT = Instruction(BLANK_OUTPUT, (), NOWHERE)  # a block's call, or a word that is unknown
_UNREADABLE = Instruction(CATALOG["ST"], (), NOWHERE, guessed=True)


class Kind(Enum):
    EMPTY = auto()  # blank, a comment, or a print's page header
    DECLARATION = auto()
    BLOCK = auto()
    END_BLOCK = auto()
    ONE_LINE = auto()
    INSTRUCTION = auto()
    OTHER = auto()  # operands of the line above, a block's call, or a mistake


class Gist(NamedTuple):
    kind: Kind
    instructions: tuple[Instruction, ...] = ()  # without operands
    first_word: str = ""


class Span(NamedTuple):
    """The lines of a rung, or of a block's definition, counted from 0."""

    start: int
    stop: int
    is_definition: bool = False


class _Parsed(Generic[Found]):
    """What a parser finds in each line. It is not asked again about a line of the earlier text."""

    def __init__(
        self, parse: Callable[[str], Found], lines: Sequence[str], earlier: "_Parsed[Found] | None"
    ) -> None:
        old, found = (earlier._lines, earlier.found) if earlier else ((), [])
        head, tail = shared_ends(old, lines)
        gone, middle = slice(head, len(old) - tail), lines[head : len(lines) - tail]
        known = dict(zip(old[gone], found[gone], strict=True))
        known |= {each: parse(each) for each in set(middle) - known.keys()}
        self._lines: Sequence[str] = lines
        self.found: list[Found] = [
            *found[:head],
            *map(known.__getitem__, middle),
            *found[gone.stop :],
        ]


def line_alone(text: str) -> Line | None:
    """None if it is too long, or leaves a comment open."""
    [line] = split_lines(Source("", [text]), report := Report())
    return None if report.failed else line


def gist(code: str) -> Gist:
    if not code.strip():
        return Gist(Kind.EMPTY)
    try:
        parsed = parse_line(code, NOWHERE)
    except Mistake:
        if code.split()[0].upper() in ("NAME", "USE"):
            return Gist(Kind.DECLARATION)
        return Gist(Kind.EMPTY) if is_page_furniture(code) else Gist(Kind.ONE_LINE, (_UNREADABLE,))
    match parsed:
        case Directive("BLOCK" | "END_BLOCK" as keyword):
            return Gist(Kind[keyword])
        case Naming() | Directive():
            return Gist(Kind.DECLARATION)
        case Rung(phrases):
            return Gist(Kind.ONE_LINE, tuple(_bare(each) or _OUTPUT for each in phrases))
    words = parsed[parsed[0].text.removesuffix(":").isdecimal() :]
    if instruction := _bare(words):
        return Gist(Kind.INSTRUCTION, (instruction,))
    if is_page_furniture(code):
        return Gist(Kind.EMPTY)
    return Gist(Kind.OTHER, (), words[0].text.upper() if words else "")


def _bare(phrase: Phrase) -> Instruction | None:
    head = mnemonics.identify(phrase, lambda _: False) if phrase else None
    return head and Instruction(head.candidates[0], (), NOWHERE)


class Outline:
    def __init__(self, texts: Sequence[str], earlier: "Outline | None" = None) -> None:
        alone, parsed = (earlier._alone, earlier._parsed) if earlier else (None, None)
        self._alone: _Parsed[Line | None] = _Parsed(line_alone, texts, alone)
        self.alone = self._alone.found
        self.lines = list(  # their numbers mean nothing
            filter(None, self.alone)
            if all(self.alone)
            else split_lines(Source("", texts), Report())  # a comment runs over several
        )
        self.codes = tuple([each.code for each in self.lines])
        self._parsed: _Parsed[Gist] = _Parsed(gist, self.codes, parsed)
        self.declarations: list[int] = []  # NAME and USE lines, and every line of a definition
        self._definitions: list[Span] = []
        self._numbers: list[int] = []  # of the lines that have a rung's code
        self._firsts: list[int] = []  # which of those begin a rung
        gists, opened = self._parsed.found, None
        for number, (kind, instructions, _) in enumerate(gists):
            if opened is None and (instructions or kind is Kind.OTHER):
                self._numbers.append(number)
                continue
            if kind is Kind.BLOCK and opened is None:
                opened = number
            if opened is not None or kind is not Kind.EMPTY:
                self.declarations.append(number)
            if opened is not None and (kind is Kind.END_BLOCK or number + 1 == len(gists)):
                self._definitions.append(Span(opened, number + 1, is_definition=True))
                opened = None
        self._gists = [gists[each] for each in self._numbers]

    def spans(self, blocks: Collection[str], earlier: "Outline | None" = None) -> list[Span]:
        """Rungs that share a line share a span.

        ``blocks`` has the names that can be called. ``earlier`` must have had the same ones.
        """
        whole = range(len(self._gists))
        patched = earlier and self._patched(earlier, blocks)
        self._firsts = patched or _firsts(*self._instructions(whole, blocks), Report())
        ends = zip(self._firsts, [*self._firsts[1:], len(whole)], strict=False)
        rungs = [Span(self._numbers[first], self._numbers[end - 1] + 1) for first, end in ends]
        return sorted([*rungs, *self._definitions])

    def _patched(self, earlier: "Outline", blocks: Collection[str]) -> list[int] | None:
        """Splits only what differs, with a rung on each side. None if that may reach further."""
        old, new, firsts = earlier._gists, self._gists, earlier._firsts
        head, tail = shared_ends(old, new)
        above = max(bisect_right(firsts, head) - 2, 0)
        below = bisect_right(firsts, len(old) - tail) + 1
        shift, report = len(new) - len(old), Report()
        rest = [each + shift for each in firsts[below:]]
        part = range(firsts[above] if above else 0, rest[0] if rest else len(new))
        instructions, owners = self._instructions(part, blocks)
        found = _firsts(instructions, owners, report)
        if report.failed or _UNREADABLE in instructions:
            return None
        return [*firsts[:above], *found, *rest]

    def _instructions(
        self, part: range, blocks: Collection[str]
    ) -> tuple[list[Instruction], list[int]]:
        """With the index of each one's line among those that have code."""
        instructions: list[Instruction] = []
        owners: list[int] = []
        for index in part:
            kind, found, word = self._gists[index]
            if kind is Kind.OTHER and (word in blocks or word == BLANK):
                found = (_OUTPUT,)
            elif kind is Kind.OTHER and (not index or self._gists[index - 1].kind is Kind.ONE_LINE):
                found = (_UNREADABLE,)
            instructions += found
            owners += [index] * len(found)
        return instructions, owners


def _firsts(instructions: list[Instruction], owners: list[int], report: Report) -> list[int]:
    """The owners that begin a rung."""
    starts = (each.start for each in split_rungs(instructions, report).ranges)
    return [owners[each] for each in starts if not each or owners[each - 1] != owners[each]]


def shared_ends(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """How many items both have at their heads, and how many more at their tails."""
    most = min(len(old), len(new))
    head = next(compress(count(), map(ne, old, new)), most)
    tail = next(compress(count(), map(ne, reversed(old), reversed(new))), most)
    return head, min(tail, most - head)
