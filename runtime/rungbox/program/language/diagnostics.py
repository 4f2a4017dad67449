"""Places in a source file, and what is wrong at them."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rungbox.program.language.passwords import redacted, redacted_keys
from rungbox.program.shipped import shipped

MAX_ERRORS, _FEW_ERRORS, _MOST_REWORDED = 1000, 20, 100
_EXCERPT_WIDTH = 160


class Doubt(NamedTuple):
    """Where and why a file's bytes may have been read as the wrong characters."""

    line: int
    column: int
    message: str


@dataclass(frozen=True, slots=True, eq=False)
class Source:
    name: str
    lines: Sequence[str] = field(repr=False)
    doubt: Doubt | None = None

    @classmethod
    def of(cls, name: str, text: str) -> "Source":
        return cls(name, text.split("\n"))

    @property
    def is_shipped(self) -> bool:
        """Whether it is one of Rungbox's own library files, which a user does not edit."""
        return Path(self.name).parent == shipped("stdlib")

    @property
    def warnings(self) -> list["Diagnostic"]:
        if not (doubt := self.doubt):
            return []
        return [Diagnostic(Place(self, doubt.line, doubt.column), doubt.message, is_error=False)]


class Place(NamedTuple):
    source: Source
    line: int  # 0 for the file as a whole
    column: int
    call: "Place | None" = None  # of the block in which this is

    @classmethod
    def of_file(cls, name: str) -> "Place":
        return cls(Source.of(name, ""), 0, 0)

    def calls(self) -> list["Place"]:
        """Innermost first."""
        return [self.call, *self.call.calls()] if self.call else []

    @property
    def home(self) -> "Place":
        """In the program's own file: for a place in a block, that of the outermost call."""
        return self.call.home if self.call else self

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}" if self.line else self.source.name

    def excerpt(self) -> str:
        """The line with a caret under the column, and likewise each call that led to it."""
        notes = (
            f"{each}: note: in the block called here\n{each._marked()}" for each in self.calls()
        )
        return "\n".join([self._marked(), *notes])

    def _marked(self) -> str:
        start = max(0, self.column - _EXCERPT_WIDTH)
        line = self.source.lines[self.line - 1]
        is_project = self.source.name.lower().endswith(".toml")
        line = redacted_keys(line) if is_project else redacted(line, is_program=True)
        before = printable(line[start : self.column - 1])
        after = printable(line[self.column - 1 : self.column + _EXCERPT_WIDTH])
        return f"    {before}{after}".rstrip() + f"\n    {' ' * display_width(before)}^"


NOWHERE = Place(Source.of("", ""), 1, 1)


class Diagnostic(NamedTuple):
    place: Place
    message: str
    is_error: bool = True

    def __str__(self) -> str:
        label = "" if self.is_error else "warning: "
        excerpt = f"\n{self.place.excerpt()}" if self.place.line else ""
        return f"{self.place}: {label}{printable(redacted(self.message))}{excerpt}"


class ProgramError(ValueError):
    """A program that does not load. Its text lists every error."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class Mistake(Exception):
    """One error, on its way to the report. Without a message, it has been reported already."""

    def __init__(self, place: Place, message: str = "") -> None:
        self.place, self.message = place, message


class Report:
    """The diagnostics of one pass over a program."""

    def __init__(self) -> None:
        # A mistake in a block is one mistake, however often the block is called.
        self._found: dict[tuple[Place, str], Diagnostic] = {}
        self._errors = 0
        self._faulty_lines: set[tuple[Source, int]] = set()
        self._attempted: set[tuple[Source, int]] = set()
        self._reworded: set[tuple[Source, int]] = set()

    def error(self, place: Place, message: str) -> None:
        self._faulty_lines.add(place[:2])
        self._errors += self._note(Diagnostic(place, message))
        if self._errors == MAX_ERRORS:
            last = Diagnostic(place, f"stopping after {MAX_ERRORS} errors")
            raise ProgramError([*self.diagnostics(), last])

    def add(self, mistake: Mistake) -> None:
        if mistake.message:
            self.error(mistake.place, mistake.message)

    def warn(self, place: Place, message: str) -> None:
        self._note(Diagnostic(place, message, is_error=False))

    def may_reword(self, place: Place) -> bool:
        """Whether its line has an error, and the search for a better message is still to come."""
        return place[:2] in self._faulty_lines and place[:2] not in self._attempted

    def attempt_rewording(self, place: Place) -> bool:
        """False once so many lines have been tried that more would make a file slow to refuse."""
        self._attempted.add(place[:2])
        return len(self._attempted) <= _MOST_REWORDED

    def reword(self, place: Place, message: str) -> None:
        """One error in place of all that this line has or will have, where its first is."""
        keys = [key for key in self._found if key[0][:2] == place[:2]]
        errors = [each for each in map(self._found.pop, keys) if each.is_error]
        self._errors -= len(errors)
        self.error(min(errors, key=_order).place if errors else place, message)
        self._reworded.add(place[:2])

    def _note(self, diagnostic: Diagnostic) -> bool:
        diagnostic = _at_the_call(diagnostic)
        if diagnostic.place[:2] in self._reworded:
            return False
        key = diagnostic.place._replace(call=None), diagnostic.message
        return self._found.setdefault(key, diagnostic) is diagnostic

    @property
    def failed(self) -> bool:
        return self._errors > 0

    @property
    def is_brief(self) -> bool:
        """Whether it has so few errors that a slow search for a hint is worth while."""
        return self._errors < _FEW_ERRORS

    def diagnostics(self) -> list[Diagnostic]:
        return sorted(self._found.values(), key=_order)

    def raise_errors(self) -> None:
        if self._errors:
            raise ProgramError(self.diagnostics())


def _at_the_call(diagnostic: Diagnostic) -> Diagnostic:
    """What goes wrong inside a shipped block can only be mended where the user calls it."""
    place = outermost = diagnostic.place
    while place.call and place.source.is_shipped:
        place, outermost = place.call, place
    if place is diagnostic.place:
        return diagnostic
    block = Path(outermost.source.name).stem
    return diagnostic._replace(place=place, message=f"in {block}, {diagnostic.message}")


def _order(diagnostic: Diagnostic) -> list[tuple[int, int]]:
    places = [diagnostic.place, *diagnostic.place.calls()]
    return [(each.line, each.column) for each in reversed(places)]


def about_encodings(warnings: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Those that say that text may be garbled, which matters wherever it is shown."""
    return [each for each in warnings if each in each.place.source.warnings]


def display_width(text: str) -> int:
    """Terminal columns: two for an ideograph, none for a combining mark."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF")
        for each in text
    )


def printable(text: str) -> str:
    """Keep a file's control characters away from the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)
