"""A TOML file, with errors that point at its keys."""

import re
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from rungbox.program.language.diagnostics import Diagnostic, Place, ProgramError
from rungbox.program.language.encoding import encoding_named, read_source
from rungbox.program.language.lines import PLAIN_PUNCTUATION

KeyPath = Sequence[str | int]
_Places = dict[tuple[str, ...], Place]

ABOUT_BACKSLASHES = (
    "between double quotes a backslash begins an escape, so write paths with /, or between "
    "single quotes"
)

_DEEPEST_KEY = 16
_PUNCTUATION = PLAIN_PUNCTUATION | str.maketrans("‘’", "''")
_STRING = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')""")
# Strings are matched too, so that nothing inside one is taken for a key.
_HEX_ADDRESS = re.compile(
    r"(?s:\"{3}.*?\"{3}|'{3}.*?'{3})|#.*|" + _STRING.pattern + r"|\baddress *= *(0x[0-9A-Fa-f_]+)"
)
_BACKSLASH = re.compile(r'"[^"]*\\|^[^"=]*\\')
_POSITION = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)")
_TABLE = re.compile(r"\s*(\[\[?)([^\]]+)\]")
_ENCODING = re.compile(r"""\s*encoding\s*=\s*["']([^"']*)""")
_KEY = re.compile(r"\s*([^=#\[\s][^=#]*)=")


class TomlFile:
    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.source = read_source(path, encoding)
        if not encoding and (declared := _declared_encoding(self.source.lines)):
            self.source = read_source(path, declared)
        text = "\n".join(self.source.lines)
        try:
            self.data = self._parse(text)
        except ProgramError:
            # Word processors and input methods change punctuation; inside a string it is data.
            pieces = _STRING.split(text)
            pieces[::2] = [piece.translate(_PUNCTUATION) for piece in pieces[::2]]
            text = "".join(pieces)
            self.data = self._parse(text)
        self._lines = text.split("\n")
        if (kept := _HEX_ADDRESS.sub(_quoted_hex, text)) != text:
            self.data = self._parse(kept)

    def _parse(self, text: str) -> dict[str, Any]:
        try:
            return tomllib.loads(text)
        except (RecursionError, ValueError) as error:
            message = str(error) if isinstance(error, ValueError) else "values nest too deeply"
            found = _POSITION.search(message)
            line, column = (
                map(int, found.groups()) if found and found[1] else (text.count("\n") + 1, 1)
            )
            message = _POSITION.sub("", message)
            hint = 'a line reads key = "text" or key = 1'
            if _BACKSLASH.search("".join(text.split("\n")[line - 1 : line])):
                hint = ABOUT_BACKSLASHES
            place = Place(self.source, line, column)
            problem = Diagnostic(
                place, f"not valid TOML: {message[0].lower()}{message[1:]}; {hint}"
            )
            raise ProgramError([problem]) from None

    def problem(self, key: KeyPath, message: str) -> Diagnostic:
        return Diagnostic(self._locate([str(part) for part in key]), message)

    def about(self, key: str, message: str, is_error: bool = True) -> Diagnostic:
        """A message that begins with its dotted key."""
        return Diagnostic(self._locate(key.split(".")), f"{key}: {message}", is_error)

    def _locate(self, wanted: list[str]) -> Place:
        """The line that spells the most of a key."""
        whole, begun = self._places
        key = tuple(wanted)
        shorter = (whole.get(key[:depth]) for depth in range(len(key) - 1, 0, -1))
        return begun.get(key) or next(filter(None, shorter), Place(self.source, 1, 1))

    @cached_property
    def _places(self) -> tuple[_Places, _Places]:
        """The first line that spells each key, and the first that begins with it."""
        whole: _Places = {}
        begun: _Places = {}
        table: list[str] = []
        repeats: dict[str, int] = {}
        for number, line in enumerate(self._lines, 1):
            if found := _TABLE.match(line):
                path = table = _parts(found[2])
                if found[1] == "[[":
                    repeats[found[2]] = repeats.get(found[2], -1) + 1
                    table.append(str(repeats[found[2]]))
            elif found := _KEY.match(line):
                path = table + _parts(found[1])
            else:
                continue
            place = Place(self.source, number, found.start(1) + 1)
            whole.setdefault(tuple(path), place)
            for depth in range(1, min(len(path), _DEEPEST_KEY) + 1):
                begun.setdefault(tuple(path[:depth]), place)
        return whole, begun


def _quoted_hex(found: re.Match[str]) -> str:
    """TOML would forget that a register's 0x9C41 was hex, and 40001 is another address."""
    return f'address = "{found[2].replace("_", "")}"' if found[2] else found[0]


def _declared_encoding(lines: Sequence[str]) -> str | None:
    """Found without parsing, since in the wrong code page the file may not parse."""
    table: list[str] = []
    for line in lines:
        if found := _TABLE.match(line):
            table = _parts(found[2])
        elif (found := _ENCODING.match(line)) and table[:1] in ([], ["plc"]):
            with suppress(ValueError):  # the schema reports it
                return encoding_named(found[1])
    return None


def _parts(key: str) -> list[str]:
    return [part.strip(" \t\"'") for part in re.findall(r'"[^"]*"|[^."]+', key) if part.strip()]
