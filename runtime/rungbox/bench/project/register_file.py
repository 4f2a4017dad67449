"""A register map in a CSV file: a row for each register, and a column for each key."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unicodedata import normalize

from pydantic import TypeAdapter, ValidationError

from rungbox.bench.equipment.registers.keys import MAX_REGISTERS, TEXT, RegisterName, RegisterTable
from rungbox.bench.equipment.registers.map import folded
from rungbox.bench.project.spreadsheets import (
    Numbers,
    Row,
    head_rows,
    is_truth,
    plain,
    read_sheet,
    truth,
)
from rungbox.bench.project.validation import complaint
from rungbox.program.language.diagnostics import Diagnostic, Place, ProgramError
from rungbox.program.language.encoding import NotText, read_source
from rungbox.program.language.spelling import nearest_slip

VERSION = 1
_MOST_ERRORS, _MOST_TITLES = 20, 3

_MARKER = re.compile(r"rungbox register map\W*version\W*(\d{1,9})")
_KEYS = {key.replace("_", ""): key for key in ("name", "access", *RegisterTable.model_fields)} | {
    "registername": "name", "tag": "name", "addr": "address", "registeraddress": "address",
    "datatype": "type", "units": "unit", "minimum": "min", "maximum": "max", "default": "value",
    "defaultvalue": "value", "rw": "access", "words": "length", "multiplier": "scale",
    "resolution": "scale", "scalefactor": "scale",
}  # fmt: skip
_NOTES = {"description", "comment", "comments", "note", "notes", "remark", "remarks"}
_NUMBERS = ("bit", "length", "scale", "min", "max", "gain", "ramp")
_IS_READ_ONLY = {"r": True, "ro": True, "read": True, "readonly": True} | dict.fromkeys(
    ("rw", "w", "wo", "write", "readwrite", "writeonly"), False
)
_NAME = TypeAdapter(RegisterName)


class RegisterFile:
    def __init__(self, path: Path, encoding: str | None) -> None:
        """Raises ProgramError, which names the line of each mistake."""
        self.registers: dict[str, RegisterTable] = {}
        self.places: dict[str, Place] = {}
        try:
            self._source = read_source(path, encoding)
        except NotText:
            problem = "this is not a CSV file; in the spreadsheet, choose Save as, and CSV"
            raise ProgramError([Diagnostic(Place.of_file(str(path)), problem)]) from None
        self.warnings = self._source.warnings
        self._check_version()
        sheet = read_sheet(self._source, lambda cells: {"name", "address"} <= {*map(_key, cells)})
        if not sheet:
            raise self._about_titles()
        self._titles, self._columns = sheet.titles, dict(self._find_columns(sheet.titles))
        if not 0 < len(sheet.rows) <= MAX_REGISTERS:
            problem = f"{len(sheet.rows)} registers follow; a map has 1 to {MAX_REGISTERS}"
            raise self._error(sheet.titles.line, problem)
        cells = [self._cells(row) for row in sheet.rows]
        self._numbers = Numbers(
            (text for row in cells for key, text in row.items() if _is_number(key, row)),
            sheet.separator,
        )
        self._lines: dict[str, int] = {}  # by folded name
        problems = [each for row in sheet.rows for each in self._add(row)]
        if problems:
            raise ProgramError([*problems[:_MOST_ERRORS], *self.warnings])
        *others, last = sheet.rows
        is_short = len(last.cells) < min((len(each.cells) for each in others), default=0)
        if is_short and self._source.lines[-1]:
            self._warn(last.line, "this row ends before the others do; was the file cut short?")

    def _check_version(self) -> None:
        for number, line in enumerate(self._source.lines, 1):
            if (found := _MARKER.search(line.lower())) and int(found[1]) > VERSION:
                raise self._error(number, f"this is a version {found[1]} map; upgrade Rungbox")

    def _about_titles(self) -> ProgramError:
        """At the row that comes nearest to being the titles."""
        row = max(head_rows(self._source), key=_known_titles, default=None)
        if not (row and _known_titles(row)):
            return self._error(1, "it needs a row of titles, with name and address among them")
        keys = {*map(_key, row.cells)}
        missing = " or ".join(key for key in ("name", "address") if key not in keys)
        others = [each for each in row.cells if each and not _key(each)]
        others = [each for each in others if _word(each) not in _NOTES][:_MOST_TITLES]
        advice = f"; if that is {' or '.join(others)}, rename it" * bool(others)
        if "address" not in keys:
            advice += '. Under "address (hex)", bare digits are hex'
        return self._error(row.line, f"this row of titles has no {missing}{advice}")

    def _find_columns(self, titles: Row) -> Iterator[tuple[str, int]]:
        seen = set()
        for column, title in enumerate(titles.cells):
            if key := _key(title):
                if (meaning := "read_only" if key == "access" else key) in seen:
                    raise self._error(titles.line, f"two columns give the {meaning}; keep one")
                seen.add(meaning)
                yield key, column
            elif (word := _word(title)) in _NOTES or not title:
                continue
            elif word.endswith("range"):
                raise self._error(titles.line, f"give {title} as two columns, min and max")
            elif meant := nearest_slip(word, _KEYS):
                raise self._error(titles.line, f"no column {title}; did you mean {_KEYS[meant]}?")
            else:
                problem = f"the column {title} is not used; call it notes if it need not be"
                self._warn(titles.line, problem)

    def _cells(self, row: Row) -> dict[str, str]:
        """By key, without those that are empty."""
        found = {key: "".join(row.cells[at : at + 1]) for key, at in self._columns.items()}
        return {key: text for key, text in found.items() if text not in ("", "-", "–", "—")}

    def _add(self, row: Row) -> Iterator[Diagnostic]:
        place, cells, keys = Place(self._source, row.line, 1), self._cells(row), {}
        titles = self._titles.cells
        untitled = (c for n, c in enumerate(row.cells) if c and not "".join(titles[n : n + 1]))
        if stray := next(untitled, None):
            hint = "a cell with the separator in it must be in quotes"
            yield Diagnostic(place, f"{stray} is in a column with no title; {hint}")
            return
        if missing := [key for key in ("name", "address") if key not in cells]:
            yield Diagnostic(place, f"this row has no {missing[0]}; begin it with # to skip it")
            return
        name = _name(cells.pop("name"))
        if (first := self._lines.setdefault(folded(name), row.line)) != row.line:
            yield Diagnostic(place, f"line {first} has a register called {name} too")
        try:
            for key in cells:
                keys["read_only" if key == "access" else key] = self._value(key, cells)
            key = "name"
            self.registers[_NAME.validate_python(name)] = RegisterTable.model_validate(keys)
            self.places[name] = place
        except ValidationError as error:
            for each in error.errors():
                yield Diagnostic(place, f"{name}: {(*each['loc'], key)[0]} {complaint(each)}")
        except ValueError as error:
            yield Diagnostic(place, f"{name}: {key}: {error}")

    def _value(self, key: str, cells: dict[str, str]) -> Any:
        text = cells[key]
        if key == "value" and not _is_number(key, cells):
            return text
        if key in ("read_only", "swap_bytes") or (key == "value" and is_truth(text)):
            return truth(text)
        if _is_number(key, cells):
            return self._numbers.read(text.removesuffix(cells.get("unit", "")).strip() or text)
        if key == "access":
            if _word(text) not in _IS_READ_ONLY:
                raise ValueError(f"{text} is not R, RW or W")
            return _IS_READ_ONLY[_word(text)]
        if key == "address":
            return self._address(normalize("NFKC", text))
        if key == "lag" and (found := re.fullmatch(r"([\d.,]+)\s*([a-z]*)", plain(text))):
            return f"{self._numbers.read(found[1]):f}{found[2]}"
        if key in ("follows", "when"):
            return _name(text)
        return text if key == "unit" else plain(text)

    def _address(self, text: str) -> str:
        if found := re.fullmatch("([1-9][0-9]{0,2})[,. '’]([0-9]{3})", text):  # as 40,001
            text = found[1] + found[2]
        is_hex = "hex" in plain(self._titles.cells[self._columns["address"]])
        return f"0x{text}" if is_hex and re.fullmatch("[0-9A-Fa-f]+", text) else text

    def _error(self, line: int, problem: str) -> ProgramError:
        return ProgramError([Diagnostic(Place(self._source, line, 1), problem)])

    def _warn(self, line: int, problem: str) -> None:
        self.warnings.append(Diagnostic(Place(self._source, line, 1), problem, is_error=False))


def _word(text: str) -> str:
    return re.sub(r"[\W_]", "", plain(text))


def _key(title: str) -> str | None:
    """Other words in brackets, such as a unit, might change what the column means."""
    return _KEYS.get(re.sub("(?<=address)(hex|dec|decimal)$", "", _word(title)))


def _known_titles(row: Row) -> int:
    return len({*map(_key, row.cells)} - {None})


def _name(text: str) -> str:
    return "_".join(normalize("NFKC", text).split())


def _is_number(key: str, cells: dict[str, str]) -> bool:
    is_text = TEXT.fullmatch(_word(cells.get("type", "")))
    return key in _NUMBERS or (key == "value" and not is_text)
