"""Places in a source file, and what is wrong at them."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

MAX_ERRORS = 1000
_EXCERPT_WIDTH = 160


@dataclass(frozen=True, slots=True, eq=False)
class Source:
    name: str
    lines: Sequence[str] = field(repr=False)

    @classmethod
    def of(cls, name: str, text: str) -> "Source":
        return cls(name, text.split("\n"))


class Place(NamedTuple):
    source: Source
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The line, and a caret under the column."""
        start = max(0, self.column - _EXCERPT_WIDTH)
        line = self.source.lines[self.line - 1]
        before = printable(line[start : self.column - 1])
        after = printable(line[self.column - 1 : self.column + _EXCERPT_WIDTH])
        return f"    {before}{after}".rstrip() + f"\n    {' ' * display_width(before)}^"


class Diagnostic(NamedTuple):
    place: Place
    message: str
    is_error: bool = True

    def __str__(self) -> str:
        label = "" if self.is_error else "warning: "
        return f"{self.place}: {label}{printable(self.message)}\n{self.place.excerpt()}"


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
        self._found: dict[Diagnostic, None] = {}
        self._errors = 0

    def error(self, place: Place, message: str) -> None:
        self._found[Diagnostic(place, message)] = None
        self._errors += 1
        if self._errors == MAX_ERRORS:
            last = Diagnostic(place, f"stopping after {MAX_ERRORS} errors")
            raise ProgramError([*self.diagnostics(), last])

    def add(self, mistake: Mistake) -> None:
        if mistake.message:
            self.error(mistake.place, mistake.message)

    def warn(self, place: Place, message: str) -> None:
        self._found[Diagnostic(place, message, is_error=False)] = None

    def diagnostics(self) -> list[Diagnostic]:
        return sorted(self._found, key=lambda each: (each.place.line, each.place.column))

    def raise_errors(self) -> None:
        if self._errors:
            raise ProgramError(self.diagnostics())


def nearest(text: str, known: Iterable[str]) -> str | None:
    """The known word that ``text`` is most likely a slip for."""
    wanted = text.upper()
    by_upper = {word.upper(): word for word in known}
    swapped = [word for word in by_upper if len(word) == len(wanted) and set(word) == set(wanted)]
    matches = swapped or get_close_matches(wanted, by_upper, n=1, cutoff=0.5)
    return by_upper[matches[0]] if matches else None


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
