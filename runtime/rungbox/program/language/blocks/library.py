"""``USE``: finding library files, and taking the block definitions out of a file."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from rungbox.base.host.errors import reason
from rungbox.base.memory.areas import Area
from rungbox.program.language.blocks.definition import Block
from rungbox.program.language.diagnostics import Mistake, Place, Report, Source
from rungbox.program.language.encoding import read_source
from rungbox.program.language.names import declare_names
from rungbox.program.language.operands import Scope
from rungbox.program.language.program import Name, Surroundings, Verbatim
from rungbox.program.language.spelling import nearest_slip
from rungbox.program.language.statements import Statement, read_statements
from rungbox.program.language.syntax import Directive, Naming, Phrase
from rungbox.program.shipped import shipped

MAX_LIBRARIES = 100
_LIBRARY_NAME = re.compile(r"[\w-]+(/[\w-]+)*")


class Unit(NamedTuple):
    """One file: what it declares and can see, and its statements apart from that."""

    statements: list[Statement]
    names: dict[str, Name]
    scope: Scope
    blocks: dict[str, Block]  # by upper-case name


class Libraries:
    def __init__(self, surroundings: Surroundings, dt: Area, report: Report) -> None:
        own = surroundings.folder if surroundings.libraries is None else None
        self._folders = [*filter(None, [own]), shipped("stdlib")]
        self._listed = surroundings.libraries or {}
        self._encoding, self._texts = surroundings.encoding, surroundings.texts
        self._dt, self._report = dt, report
        self.loaded: dict[Path, dict[str, Block] | None] = {}  # None while it is loading
        self.incomplete = False  # a library or a block was reported as unreadable

    def unit(self, source: Source) -> Unit:
        blocks: dict[str, Block] = {}
        statements: list[Statement] = []
        block: Block | None = None
        for statement in read_statements(source, self._report):
            try:
                block = self._take(statement, block, blocks, statements)
            except Mistake as mistake:
                self._report.add(mistake)
                self.incomplete = True
        if block:
            self._report.error(block.place, "this block has no END_BLOCK; add one")
        names, scope = declare_names(statements, self._dt, self._report)
        for each in blocks.values():
            if each.place.source is source:
                each.names, each.scope, each.blocks = names, scope, blocks
        return Unit(statements, names, scope, blocks)

    def _take(
        self,
        statement: Statement,
        block: Block | None,
        blocks: dict[str, Block],
        rest: list[Statement],
    ) -> Block | None:
        """File one statement. Returns the block that is open after it."""
        place, body = statement.place, statement.body
        keyword, words = body if isinstance(body, Directive) else ("", [])
        if block is None:
            if keyword == "BLOCK":
                return self._open(words, place, blocks)
            rest.append(_verbatim(place, place) if keyword else statement)
            if keyword == "USE":
                self._add(self._use(words, place).values(), blocks, place)
            elif keyword:
                raise Mistake(place, f"{keyword} belongs in a block; begin one with BLOCK")
        elif keyword == "END_BLOCK":
            rest.append(_verbatim(block.place, place))
            return None
        elif keyword == "LOCAL":
            block.declare(words, place, self._dt)
            block.local_comments[words[0].text] = statement.comment or ""
        elif keyword == "EVERY_SCAN":
            block.begin_part(words, place)
        elif keyword or isinstance(body, Naming):
            raise Mistake(
                place, f"{keyword or 'NAME'} belongs outside the block; is END_BLOCK missing?"
            )
        else:
            block.parts[-1].body.append(statement)
        return block

    def _open(self, words: Phrase, place: Place, blocks: dict[str, Block]) -> Block:
        try:
            block = Block.opened(words, place, self._dt)
            self._add([block], blocks, place)
        except Mistake as mistake:
            self._report.add(mistake)
            self.incomplete = True
            return Block("", [], place)  # takes the body, so that its lines cause no more errors
        return block

    @staticmethod
    def _add(new: Iterable[Block], blocks: dict[str, Block], place: Place) -> None:
        for block in new:
            first = blocks.setdefault(block.name.upper(), block)
            if first is not block:
                raise Mistake(place, f"block {block.name} is already defined at {first.place}")

    def _use(self, words: Phrase, place: Place) -> dict[str, Block]:
        name = words[0].text.strip('"').removesuffix(".lad") if len(words) == 1 else ""
        if not _LIBRARY_NAME.fullmatch(name):
            raise Mistake(
                place, "write USE name, for a file name.lad in or below the project's folder"
            )
        path = self._find(name, place._replace(column=words[0].column))
        if path not in self.loaded:
            if len(self.loaded) >= MAX_LIBRARIES:
                raise Mistake(place, f"a program may use {MAX_LIBRARIES} libraries at most")
            try:
                text = self._texts.get(path.resolve()) if self._texts else None
                source = Source.of(str(path), text) if text else read_source(path, self._encoding)
            except OSError as error:
                raise Mistake(place, f"cannot read {path}: {reason(error)}") from None
            self.loaded[path] = None
            self.loaded[path] = self._library(source)
        blocks = self.loaded[path]
        if blocks is None:
            raise Mistake(place, f"{name} uses this file in turn; break the circle")
        return blocks

    def _library(self, source: Source) -> dict[str, Block]:
        unit = self.unit(source)
        for place, body, *_ in unit.statements:
            if body and not isinstance(body, Naming | Verbatim):
                self._report.error(place, "a library holds blocks only; put this inside a BLOCK")
                break
        return unit.blocks

    def _find(self, name: str, place: Place) -> Path:
        known, listed = list(self._listed), self._listed.get(name.lower())
        if listed and listed.resolve() != Path(place.source.name).resolve():
            return listed
        for folder in self._folders:
            path: Path | None = folder
            for part in f"{name}.lad".split("/"):
                entries = sorted(path.iterdir()) if path and path.is_dir() else []
                known += [each.stem for each in entries if each.suffix.lower() == ".lad"]
                path = next((each for each in entries if each.name.lower() == part.lower()), None)
            # A program may be named after the library that it uses.
            if path and path.is_file() and path.resolve() != Path(place.source.name).resolve():
                return path
        match = nearest_slip(name, known)
        hint = f"did you mean {match}?" if match else f"put {name}.lad beside the program"
        raise Mistake(place, f"no library {name}; {hint}")


def _verbatim(first: Place, last: Place) -> Statement:
    return Statement(first, Verbatim(first.source.lines[first.line - 1 : last.line]), None)
