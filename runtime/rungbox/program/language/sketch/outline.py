"""Which lines make each rung, found without giving any operand a meaning.

Each distinct line is parsed once, so a large program is outlined again after every edit.
"""

from collections.abc import Collection, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from rungbox.program.catalog import CATALOG
from rungbox.program.language import mnemonics
from rungbox.program.language.diagnostics import NOWHERE, Mistake, Report, Source
from rungbox.program.language.lines import Line, is_page_furniture, split_lines
from rungbox.program.language.program import BLANK, BLANK_OUTPUT, Instruction
from rungbox.program.language.rungs import split_rungs
from rungbox.program.language.syntax import Directive, Naming, Phrase, Rung, parse_line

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


def lines_of(texts: Sequence[str]) -> list[Line]:
    return list(split_lines(Source("", texts), Report()))


@lru_cache(maxsize=32768)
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
    def __init__(self, texts: Sequence[str]) -> None:
        self.lines = lines_of(texts)
        self.declarations: list[int] = []  # NAME and USE lines, and every line of a definition
        self._definitions: list[Span] = []
        self._code: list[tuple[int, Gist]] = []
        opened = None
        for number, line in enumerate(self.lines):
            found = gist(line.code)
            if found.kind is Kind.BLOCK and opened is None:
                opened = number
            if opened is not None or found.kind in (Kind.DECLARATION, Kind.END_BLOCK):
                self.declarations.append(number)
            elif found.kind is not Kind.EMPTY:
                self._code.append((number, found))
            if opened is not None and (found.kind is Kind.END_BLOCK or line is self.lines[-1]):
                self._definitions.append(Span(opened, number + 1, is_definition=True))
                opened = None

    def spans(self, blocks: Collection[str]) -> list[Span]:
        """Rungs that share a line share a span. ``blocks`` has the names that can be called."""
        instructions: list[Instruction] = []
        owners: list[int] = []  # each one's index into _code
        above = Kind.ONE_LINE
        for index, (_, (kind, found, word)) in enumerate(self._code):
            if kind is Kind.OTHER and (word in blocks or word == BLANK):
                found = (_OUTPUT,)
            elif kind is Kind.OTHER and above is Kind.ONE_LINE:
                found = (_UNREADABLE,)
            instructions += found
            owners += [index] * len(found)
            above = kind
        ranges = split_rungs(instructions, Report()).ranges
        firsts = sorted(
            {
                owners[each.start]
                for each in ranges
                if not each.start or owners[each.start - 1] != owners[each.start]
            }
        )
        rungs = [
            Span(self._code[first][0], self._code[following - 1][0] + 1)
            for first, following in zip(firsts, [*firsts[1:], len(self._code)], strict=False)
        ]
        return sorted([*rungs, *self._definitions])
