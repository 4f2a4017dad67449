"""CSV files as spreadsheets save them, whatever their language and their decimal mark."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple
from unicodedata import normalize

from rungbox.program.language.diagnostics import Diagnostic, Place, ProgramError, Source

_HEAD = 30  # rows in which the titles are looked for
_SEPARATORS = ",;\t"
_YES = (
    "1 x y yes on true wahr ja vrai oui verdadero sí si vero sì verdadeiro sim waar sant sann sand "
    "tosi prawda tak pravda igaz doğru истина да істина ✓ ✔ ○ 是 はい 예"
)
_NO = (
    "0 n no off false falsch nein faux non falso não onwaar nee falskt usann falsk epätosi "
    "fałsz nie nepravda hamis yanlış ложь нет хибність × 否 いいえ 아니오"
)
_TRUTHS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_HEX = re.compile(r"(?:0x|h)([0-9a-f]{1,8})|([0-9a-f]{1,8})h")
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": " ", "'": " ", "\u066b": "."})


def _spelling(point: str, groups: str) -> re.Pattern[str]:
    whole = rf"\d{{1,40}}|(?!0)\d{{1,3}}(?:[{groups} ]\d{{3}}){{1,12}}"
    return re.compile(rf"([-+]?)(?=\D?\d)({whole})?(?:[{point}](\d*))?(e[-+]?\d{{1,2}})?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


class Row(NamedTuple):
    line: int
    cells: list[str]


class Sheet(NamedTuple):
    separator: str
    titles: Row
    rows: list[Row]  # those below the titles that are neither empty nor comments


def read_sheet(source: Source, are_titles: Callable[[list[str]], bool]) -> Sheet | None:
    """Its separator is the one that makes a row of titles. None if none does."""
    for separator in _SEPARATORS:
        for row in head_rows(source, separator):
            if are_titles(row.cells):
                rows = _rows(source, source.lines[row.line :], row.line + 1, separator)
                return Sheet(separator, row, [r for r in rows if not _is_comment(r)])
    return None


def head_rows(source: Source, separators: str = _SEPARATORS) -> Iterator[Row]:
    """The lines that may hold the titles, as each separator divides them."""
    for separator in separators:
        for number, line in enumerate(source.lines[:_HEAD], 1):
            yield from _rows(source, [line], number, separator, is_strict=False)


def _rows(
    source: Source, lines: Iterable[str], first: int, separator: str, is_strict: bool = True
) -> list[Row]:
    text = io.StringIO("\n".join(lines))
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=is_strict)
    rows, line = [], first
    try:
        for cells in reader:
            if any(cells := [each.strip().strip("\u200b\ufeff") for each in cells]):
                rows.append(Row(line, cells))
            line = first + reader.line_num
    except csv.Error as error:
        problem = Diagnostic(Place(source, line, 1), f"{error}; look for a stray quote")
        raise ProgramError([problem]) from None
    return rows


def _is_comment(row: Row) -> bool:
    """#REF! and the like are a spreadsheet's errors."""
    return bool(re.match(r"#(?![^\s!?]+[!?]$|N/?[AVD]$)", row.cells[0]))


def plain(cell: str) -> str:
    """Without full-width letters, special spaces or capitals."""
    return normalize("NFKC", cell).casefold()


def is_truth(cell: str) -> bool:
    return plain(cell) in _TRUTHS and not cell.isdecimal()


def truth(cell: str) -> bool:
    if (value := _TRUTHS.get(plain(cell))) is None:
        raise ValueError(f"{cell} is not yes or no")
    return value


class Numbers:
    """Reads a sheet's numbers. Those that can be read one way only settle how 1,234 is read."""

    def __init__(self, cells: Iterable[str], separator: str) -> None:
        self._marks = {next(iter(found)) for found in map(_readings, cells) if len(found) == 1}
        self._is_comma_separated = separator == ","

    def read(self, cell: str) -> int | float:
        """Raises ValueError."""
        if found := _HEX.fullmatch(plain(cell)):
            return int(found[1] or found[2], 16)
        readings = _readings(cell)
        if not readings:
            raise ValueError(f"{cell} is not a number")
        if len(set(readings.values())) == 1:
            value = next(iter(readings.values()))
        elif len(self._marks) == 1:
            value = readings[next(iter(self._marks))]
        elif not self._marks and self._is_comma_separated and "," not in cell:
            value = readings["."]
        else:
            small, large = sorted(readings.values(), key=abs)
            raise ValueError(
                f"{cell} may be {small:g} or {large:.0f}; write {cell}0 for the one, "
                f"or {large:.0f} for the other"
            )
        return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _readings(cell: str) -> dict[str, float]:
    """Its value, by each decimal mark with which it is a number."""
    text, readings = plain(cell).translate(_SIGNS), {}
    for mark, spelling in _SPELLINGS.items():
        if found := spelling.fullmatch(text):
            sign, whole, fraction, exponent = found.groups("")
            digits = "".join(filter(str.isdecimal, whole))
            if not (exponent and digits != whole):
                readings[mark] = float(f"{sign}0{digits}.{fraction}{exponent}")
    return readings
