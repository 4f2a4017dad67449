"""The bytes that F427 writes, and what F428 and F434 make of a file's."""

import re
import struct
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE
from typing import NamedTuple

from rungbox.plc.storage.sd.codes import CardError, Code
from rungbox.program.language.rules.card import Options
from rungbox.program.language.rules.data_files import BINARY, Conversion, cell_number, to_file

LINE_END = b"\r\n"
LONGEST_FIELD = 64  # on average, with its separator

_LEADING_ZEROS = re.compile(r"^ ?(-?)0*(?=[0-9A-F])")
_FILLING = b" \t,\r\n"
_BLANK_LINES = re.compile(rb"(?:[ \t]*[\r\n])*")
_CELL = re.compile(
    rb'(?:[ \t]*"(?P<quoted>(?:[^"]|"")*)"[ \t]*(?![^,\r\n])|(?P<plain>[^,\r\n]*))'
    rb"(?:,|%s)" % _BLANK_LINES.pattern
)
_QUOTE = re.compile(rb'"("?)')
# Spreadsheets pad short rows with commas.
_REST_OF_ROW = re.compile(rb"[ \t,]*[\r\n]" + _BLANK_LINES.pattern)
_DECIMALS_AND_SEMICOLON = re.compile(rb"[0-9]+(?:[eE][-+]?[0-9]+)? *;")
_ONLY_COMMAS = "only commas and line ends separate values"
_LINE = re.compile(rb"[^\r\n]*")
_ONE_LINE_END = re.compile(rb"\r\n?|\n|")


class Parsed(NamedTuple):
    values: list[bytes | None]  # None for an empty field
    used: int  # bytes of the file
    skips_fields: bool = False  # empty ones, at the end of a row that is not the last


class _Cell(NamedTuple):
    text: bytes
    is_quoted: bool
    end: int  # past its comma, or its line ends


def written(data: bytes, conversion: Conversion, options: Options) -> bytes:
    if conversion is BINARY or not data:
        return data
    if options.drops_zeros:
        padded = conversion.field
        conversion = conversion._replace(field=lambda value: _unpadded(padded(value)))
    try:
        text = to_file(data, conversion, options.per_line)
    except ValueError as error:
        raise CardError(Code.BAD_FORMAT, str(error)) from None
    return text.removesuffix(LINE_END) + b"," if options.ends_with_comma else text


def _unpadded(field: str) -> str:
    return _LEADING_ZEROS.sub(r"\1", field)


def parsed(content: bytes, conversion: Conversion, count: int, offset: int) -> Parsed:
    """Up to ``count`` values. ``content`` begins at ``offset`` in its file."""
    if conversion is BINARY:
        words = [content[at : at + 2] for at in range(0, min(2 * count, len(content)), 2)]
        return Parsed(list(words), sum(map(len, words)))
    if not count:
        return Parsed([], 0)
    blank = _BLANK_LINES.match(content, _mark(content, offset))
    assert blank
    at, end = blank.end(), len(content.rstrip(_FILLING))
    if conversion.type is None:
        values, at, _ = _characters(content, count, at, offset)
    else:
        values, at, _ = _numbers(content, conversion, count, range(at, end), offset)
    if rest := _REST_OF_ROW.match(content, at) if content[at - 1 : at] == b"," else None:
        at = rest.end()
    return Parsed(values, at, bool(rest)) if at < end else Parsed(values, len(content))


def separator_after(head: bytes, last: bytes) -> bytes:
    """What keeps a new value apart from the last of a file that begins with ``head``."""
    is_empty = len(head) == _mark(head, 0)
    return b"" if is_empty or last in b",\r\n" else LINE_END


def line(content: bytes, most: int, offset: int) -> tuple[bytes, int]:
    """The characters, and the bytes of the file that they and their line end take."""
    start = _mark(content, offset)
    text = _LINE.match(content, start, start + most)
    assert text
    end = _ONE_LINE_END.match(content, text.end())
    assert end
    return text[0], end.end()


def _mark(content: bytes, offset: int) -> int:
    """The length of the byte-order mark that a spreadsheet or an editor may have put first."""
    if not offset and content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
        raise CardError(Code.BAD_FORMAT, "the file is in UTF-16; save it as CSV or UTF-8")
    return len(BOM_UTF8) * (not offset and content.startswith(BOM_UTF8))


def _cell(content: bytes, at: int) -> _Cell:
    """A doubled quote is one character, and a single one is dropped."""
    found = _CELL.match(content, at)
    assert found
    text = _QUOTE.sub(rb"\1", found["quoted"] or found["plain"] or b"")
    return _Cell(text, found["quoted"] is not None, found.end())


def _numbers(
    content: bytes, conversion: Conversion, count: int, within: range, offset: int
) -> Parsed:
    values, at = list[bytes | None](), within.start
    while len(values) < count and at in within:
        cell = _cell(content, at)
        place = f"field {len(values) + 1}, at byte {offset + at}"
        values.append(_value(cell.text, conversion, place))
        at = cell.end
    # Or the first value of 1,5;2,5 would be read as 1.
    if content[at - 1 : at] == b"," and _DECIMALS_AND_SEMICOLON.match(content, at):
        raise CardError(Code.BAD_FORMAT, f"field {len(values)} has a decimal comma: {_ONLY_COMMAS}")
    return Parsed(values, at)


def _value(field: bytes, conversion: Conversion, place: str) -> bytes | None:
    assert conversion.type
    if not (cell := field.decode(errors="replace").strip()):
        return None
    try:
        return conversion.type.layout.pack(cell_number(cell, conversion, ","))
    except (struct.error, OverflowError):
        cause = f"it does not fit in {conversion.type.name}"
    except ValueError as error:
        cause = _ONLY_COMMAS if ";" in cell or "\t" in cell else str(error)
        if "," in cell:
            cause = "write a number with a decimal point, and with no thousands separator"
    raise CardError(Code.BAD_FORMAT, f"{place}, is {cell[:20]!a}: {cause}")


def _characters(content: bytes, count: int, at: int, offset: int) -> Parsed:
    """One field, or the quoted lines into which F427 has broken one text."""
    cell = _cell(content, at)
    text = cell.text
    if text[count:].strip(b" \0"):
        shown = text[:20].decode(errors="replace")
        cause = f"the text at byte {offset + at}, {shown!a}, is longer than {count} characters"
        raise CardError(Code.BAD_FORMAT, f"{cause}; raise n, or read it in pieces with F434")
    joined, last = text, cell
    while last.is_quoted and content[last.end - 1] in LINE_END and len(joined) < count:
        last = _cell(content, last.end)
        joined += last.text
    if last.is_quoted and len(joined) == count:
        text, cell = joined, last
    return Parsed([bytes([each]) for each in text[:count]], cell.end)
