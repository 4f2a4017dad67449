"""Words as the files of PUTDATA and GETDATA: binary, or CSV with fields of fixed width."""

import csv
import io
import math
import re
import struct
from collections.abc import Callable, Iterator
from typing import NamedTuple

from rungbox.base.memory.values import F32, I16, I32, U16, U32, ValueType, shortest_float

_FLOAT_DIGITS = 12  # after the sign
# A spreadsheet or a script may give a whole number a fraction of zeros.
_INTEGER = re.compile(r"([-+]?[0-9]{1,20})(?:\.0*)?")
_HEX = re.compile(r"[0-9A-Fa-f]{1,8}")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}")
_ROUND = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,]000")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?")
_COMMA_HINT = (
    "; each comma was taken to separate two values, so if they are decimal commas, write decimal "
    "points, or make sep=; the first line"
)
# What an input method or a word processor gives in place of ASCII.
_TYPED = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {0x2212: ord("-")}


def _float_field(value: float) -> str:
    if not math.isfinite(value):
        raise ValueError("a value is not a valid float")
    size = abs(value)
    forms = (shortest_float(size).upper(), *(f"{size:.{digits}E}" for digits in (7, 6)))
    fitting = next(
        t for form in forms for t in (form, form.replace("E+", "E")) if len(t) <= _FLOAT_DIGITS
    )
    return ("-" if math.copysign(1, value) < 0 else " ") + fitting.rjust(_FLOAT_DIGITS, "0")


class Conversion(NamedTuple):
    name: str
    type: ValueType | None = None  # None for the two that are bytes as they are
    field: Callable[[float], str] = str

    def byte_count(self, count: int) -> int:
        return count if self.name == "ASCII" else 2 * count * (self.type.words if self.type else 1)


BINARY = Conversion("BIN1W")
CONVERSIONS = {
    each.name: each
    for each in (
        BINARY,
        Conversion("US", U16, "{:05}".format),
        Conversion("SS", I16, "{: 06}".format),
        Conversion("UL", U32, "{:010}".format),
        Conversion("SL", I32, "{: 011}".format),
        Conversion("SF", F32, _float_field),
        Conversion("HEX1W", U16, "{:04X}".format),
        Conversion("HEX2W", U32, "{:08X}".format),
        Conversion("ASCII"),
    )
}
CONVERSIONS |= {"HEX1": CONVERSIONS["HEX1W"], "HEX2": CONVERSIONS["HEX2W"]}


def to_file(data: bytes, conversion: Conversion, per_line: int) -> bytes:
    """``per_line`` values on a line; with 0, all on one."""
    if conversion is BINARY:
        return data
    if conversion.type is None:
        step = per_line or len(data)
        texts = (data[at : at + step].replace(b'"', b'""') for at in range(0, len(data), step))
        return b"".join(b'"%s"\r\n' % text for text in texts)
    fields = [conversion.field(value) for (value,) in conversion.type.layout.iter_unpack(data)]
    step = per_line or len(fields)
    return "".join(
        ",".join(fields[at : at + step]) + "\r\n" for at in range(0, len(fields), step)
    ).encode()


def from_file(
    content: bytes, conversion: Conversion, count: int, decode: Callable[[bytes], str]
) -> bytes:
    """Exactly ``count`` values, or a ValueError that names the row and the cause."""
    if conversion is BINARY:
        if len(content) != 2 * count:
            raise ValueError(
                f"the file has {len(content)} bytes, and the transfer takes {2 * count}"
            )
        return content
    if conversion.type is None:
        return _characters(content, count, decode)
    text, values, row = decode(content), list[bytes](), 0
    if declared := re.match(r'"?sep=([,;\t])"?\n', text):
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared else next((each for each in ";\t" if each in text), ",")
    hint = _COMMA_HINT if separator == "," and _may_be_one_column(text) else ""
    for row, column, cell in _cells(text, separator):
        try:
            if len(values) == count:
                raise ValueError(f"it is one more than the {count} values that the transfer takes")
            values.append(conversion.type.layout.pack(cell_number(cell, conversion, separator)))
        except (struct.error, OverflowError):
            raise ValueError(
                f"row {row}, column {column}: {cell[:20]!a} does not fit in {conversion.name}{hint}"
            ) from None
        except ValueError as error:
            raise ValueError(f"row {row}, column {column}: {cell[:20]!a}: {error}{hint}") from None
    if len(values) < count:
        raise ValueError(
            f"row {row}: the file ends after {len(values)} values, and the transfer takes {count}"
            + hint
        )
    return b"".join(values)


def _may_be_one_column(text: str) -> bool:
    """Of numbers with decimal commas. A spreadsheet writes no semicolon for a single column."""
    rows = [row for row in text.splitlines() if "," in row]
    return bool(rows) and all(_DECIMAL_COMMA.fullmatch(row.strip()) for row in rows)


def _cells(text: str, separator: str, keep_spaces: bool = False) -> Iterator[tuple[int, int, str]]:
    """Spreadsheets pad short rows and the end of the file with empty cells; those do not count."""
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=not keep_spaces)
    try:
        for cells in rows:
            kept = cells if keep_spaces else [cell.strip() for cell in cells]
            while kept and not kept[-1]:
                kept.pop()
            yield from ((rows.line_num, column, cell) for column, cell in enumerate(kept, 1))
    except csv.Error as error:
        raise ValueError(f"row {rows.line_num}: {error}") from None


def cell_number(cell: str, conversion: Conversion, separator: str) -> float:
    cell = cell.translate(_TYPED)
    if not cell:
        raise ValueError("the cell is empty")
    if conversion.name.startswith("HEX"):
        if not _HEX.fullmatch(cell):
            raise ValueError("it is not hex; a spreadsheet may have taken it for a number")
        return int(cell, 16)
    is_whole = conversion.type is not F32
    # A semicolon goes with a decimal comma. Where only whole numbers are meant, 2.000 is as
    # likely to be two thousand as two, whatever the separator.
    if (separator == ";" and _THOUSANDS.fullmatch(cell)) or (is_whole and _ROUND.fullmatch(cell)):
        raise ValueError("it may have a decimal point or a thousands separator; write it plainly")
    if separator == ";":
        cell = cell.replace(",", ".")
    elif not is_whole and _DECIMAL_COMMA.fullmatch(cell):
        raise ValueError("it has a decimal comma; write a decimal point, or put ; between values")
    if is_whole:
        if not (whole := _INTEGER.fullmatch(cell)):
            raise ValueError("it is not a plain whole number")
        return int(whole[1])
    if not _DECIMAL.fullmatch(cell) or not math.isfinite(float(cell)):
        raise ValueError("it is not a plain number with a decimal point")
    return float(cell)


def _characters(content: bytes, count: int, decode: Callable[[bytes], str]) -> bytes:
    # The PLC's own bytes come back as they are; only a file with a byte-order mark is decoded.
    is_marked = content.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"))
    cells = list(_cells(decode(content) if is_marked else content.decode("latin-1"), ",", True))
    for row, column, cell in cells:
        if column > 1 or (is_marked and not cell.isascii()):
            raise ValueError(f"row {row}: it should be one cell of ASCII text")
    data = "".join(cell for _, _, cell in cells).encode("latin-1")
    if len(data) != count:
        raise ValueError(
            f"row {cells[-1][0] if cells else 0}: the text ends after {len(data)} characters, "
            f"and the transfer takes {count}"
        )
    return data
