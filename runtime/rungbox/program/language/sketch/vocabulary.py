"""The names and blocks that a text declares, and the reading of one rung under them."""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from rungbox.base.memory.devices import Device
from rungbox.base.memory.special_meanings import SPECIAL_MEANINGS
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.language.blocks.definition import Block
from rungbox.program.language.blocks.library import Libraries
from rungbox.program.language.diagnostics import Report, Source
from rungbox.program.language.program import Instruction, Surroundings, comments_of
from rungbox.program.language.reader import Reader
from rungbox.program.language.statements import read_statements
from rungbox.program.shipped import shipped


class Setting(NamedTuple):
    """What a text does not say itself."""

    system: SystemRegisters
    surroundings: Surroundings
    file: str = ""


class Vocabulary:
    def __init__(self, declarations: Sequence[str], setting: Setting) -> None:
        self.declarations, self.setting, self.report = declarations, setting, Report()
        libraries = Libraries(setting.surroundings, setting.system.dt, self.report)
        _, self.names, self.scope, self.blocks = libraries.unit(Source(setting.file, declarations))

    def read(self, codes: Sequence[str], report: Report | None = None) -> list[Instruction]:
        """One that is wrong comes out as faulty, with the words that it was written with."""
        report = report or Report()
        reader = Reader(self.scope, self.names, self.blocks, self.setting.system, report)
        entries = reader.read(read_statements(Source("", codes), report))
        return [each for each in entries if isinstance(each, Instruction)]

    @cached_property
    def descriptions(self) -> Mapping[Device, str]:
        return {**SPECIAL_MEANINGS, **comments_of(self.names.values(), self.setting.surroundings)}

    @cached_property
    def name_of(self) -> Mapping[object, str]:
        return {each.operand.value: each.name for each in self.names.values()}

    def differences(self, other: "Vocabulary") -> tuple[set[str], set[object]]:
        """The words, in upper case, that do not mean the same in both; and what they stand for."""
        words = {word for word, _ in self._meanings() ^ other._meanings()}
        names = (each.names.get(word) for each in (self, other) for word in words)
        return words, {each.operand.value for each in names if each}

    def _meanings(self) -> set[tuple[str, object]]:
        names = {(key, (each.operand, each.comment)) for key, each in self.names.items()}
        return {*names, *((key, each.forms[0].parameters) for key, each in self.blocks.items())}


@cache
def library() -> Mapping[str, Block]:
    """The blocks that come with Rungbox for a program to call, by upper-case name."""
    names = [each.stem for each in sorted(shipped("stdlib").glob("*.lad"))]
    setting = Setting(SystemRegisters(), Surroundings())
    blocks = Vocabulary([f"USE {name}" for name in names], setting).blocks
    found = {name.upper(): blocks[name.upper()] for name in names if name.upper() in blocks}
    return {key: each for key, each in found.items() if not purpose(each).startswith("Part of")}


def purpose(block: Block) -> str:
    """The first paragraph of the comment above a block, or else of that at the top of its file."""
    lines = block.place.source.lines
    start = block.place.line - 1
    while start and lines[start - 1].startswith(";"):
        start -= 1
    if start == block.place.line - 1:
        start = 0
    paragraph = []
    for line in lines[start:]:
        if not (line.startswith(";") and line[1:].strip()):
            break
        paragraph.append(line[1:].strip())
    return " ".join(paragraph).replace("`", "")
