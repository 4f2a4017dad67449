"""From the text of a program or a library to its mutants."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rungbox.base.memory.devices import Device
from rungbox.base.memory.special_meanings import SPECIAL_MEANINGS
from rungbox.program.language.diagnostics import Report, Source
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import Instruction, Program
from rungbox.program.language.rungs import split_rungs
from rungbox.program.language.sketch.outline import Kind, Outline, gist
from rungbox.program.language.sketch.tree import CONTACTS
from rungbox.program.language.sketch.vocabulary import Setting, Vocabulary
from rungbox.scenarios.mutants.slips import as_one_line, slips

_DIRECTIVES = (Kind.BLOCK, Kind.END_BLOCK)


class Mutant(NamedTuple):
    line: int
    rung: str  # as it was, on one line
    what: str
    codes: Sequence[str]  # the file's lines without their comments
    replaced: range  # of those
    replacement: list[str]

    @property
    def text(self) -> str:
        before, after = self.codes[: self.replaced.start], self.codes[self.replaced.stop :]
        return "\n".join([*before, *self.replacement, *after])


def mutants(source: Source, program: Program) -> list[Mutant]:
    """``source`` is the program's own, or that of a library that it uses."""
    outline = Outline(source.lines)
    codes = list(outline.codes)
    vocabulary = Vocabulary(
        [codes[n] for n in outline.declarations],
        Setting(program.system, program.surroundings, source.name),
    )
    found: list[Mutant] = []
    for part in _parts(codes):
        pieces = {}
        for start, stop, _ in Outline(codes[part.start : part.stop]).spans(vocabulary.blocks):
            lines = part[start:stop]
            own = ["" if _declares(codes[n]) else codes[n] for n in lines]
            pieces[lines] = vocabulary.read(own)
        neighbours = _neighbours([each for piece in pieces.values() for each in piece])
        for lines, instructions in pieces.items():
            found += _in_piece(codes, lines, instructions, neighbours)
    return found


def _declares(code: str) -> bool:
    return gist(code).kind is Kind.DECLARATION


def _parts(codes: Sequence[str]) -> Iterator[range]:
    """The runs of lines that no rung can leave: a block's parts, and what lies between blocks."""
    start = 0
    for number, code in enumerate(codes):
        if gist(code).kind in _DIRECTIVES or code.upper().split()[:1] == ["EVERY_SCAN"]:
            yield range(start, number)
            start = number + 1
    yield range(start, len(codes))


def _neighbours(instructions: Sequence[Instruction]) -> dict[str, str]:
    """For each contact's operand, the next one of its area that has a contact too."""
    areas = defaultdict[object, dict[int, str]](dict)
    for each in instructions:
        if each.spec.role in CONTACTS and len(each.operands) == 1:
            [operand] = each.operands
            device = operand.value
            if isinstance(device, Device) and device not in SPECIAL_MEANINGS:
                areas[device.area][device.offset] = operand.spelled()
    found: dict[str, str] = {}
    for area in areas.values():
        words = [area[each] for each in sorted(area)]
        found |= zip(words, words[1:] + words[:1], strict=True)
    return found


def _in_piece(
    codes: Sequence[str], lines: range, instructions: list[Instruction], neighbours: dict[str, str]
) -> Iterator[Mutant]:
    """A piece is the lines of one rung, or of several that share a line."""
    declarations = [codes[n] for n in lines if _declares(codes[n])]
    seen = {tuple(each.spelled() for each in instructions)}
    for rung in split_rungs(instructions, Report()).ranges:
        own = instructions[rung.start : rung.stop]
        shown = redacted(as_one_line(own), is_program=True)
        for at, what, changed in slips(own, neighbours):
            whole = [*instructions[: rung.start], *changed, *instructions[rung.stop :]]
            if (listed := tuple(each.spelled() for each in whole)) not in seen:
                seen.add(listed)
                line, what = lines.start + at.place.line, redacted(what, is_program=True)
                yield Mutant(line, shown, what, codes, lines, [*declarations, *listed])
