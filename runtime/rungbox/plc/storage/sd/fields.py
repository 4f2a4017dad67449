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
_FIELD = re.compile(rb"([^,\r\n]*)(?:,|[\r\n]*)")
_REST_OF_ROW = re.compile(rb"[ \t,]*[\r\n]+")  # spreadsheets pad short rows with commas
_AFTER_TEXT = re.compile(rb'"(?!") *,?[\r\n]*')
_LINE = re.compile(rb"[^\r\n]*")
_ONE_LINE_END = re.compile(rb"\r\n?|\n|")


class Parsed(NamedTuple):
    values: list[bytes | None]  # None for an empty field
    used: int  # bytes of the file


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
    start = _mark(content, offset)
    if conversion.type is None:
        return _characters(content, count, start)
    values, end = list[bytes | None](), len(content.rstrip(_FILLING))
    at = len(content) - len(content[start:].lstrip(LINE_END))
    while len(values) < count and at < end:
        field = _FIELD.match(content, at)
        assert field
        place = f"field {len(values) + 1}, at byte {offset + at}"
        values.append(_value(field[1], conversion, place))
        at = field.end()
    if values and content[at - 1] == ord(",") and (rest := _REST_OF_ROW.match(content, at)):
        at = rest.end()
    return Parsed(values, at if at < end else len(content))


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


def _value(field: bytes, conversion: Conversion, place: str) -> bytes | None:
    assert conversion.type
    if not (cell := field.replace(b'"', b"").decode(errors="replace").strip()):
        return None
    try:
        return conversion.type.layout.pack(cell_number(cell, conversion, ","))
    except (struct.error, OverflowError):
        cause = f"it does not fit in {conversion.type.name}"
    except ValueError as error:
        cause = "only commas and line ends separate values" if ";" in cell else str(error)
    raise CardError(Code.BAD_FORMAT, f"{place}, is {cell[:20]!a}: {cause}")


def _characters(content: bytes, count: int, at: int) -> Parsed:
    """The texts of several fields are joined."""
    values, is_quoted, is_fresh = list[bytes | None](), False, True
    while at < len(content):
        character = content[at : at + 1]
        if not is_fresh and (closing := _AFTER_TEXT.match(content, at)):
            at, is_quoted, is_fresh = closing.end(), False, True
        elif not is_quoted and character in LINE_END:
            at, is_fresh = at + 1, True
        elif len(values) == count:
            break
        elif is_fresh and character == b'"':
            at, is_quoted, is_fresh = at + 1, True, False
        else:
            values.append(character)
            at, is_fresh = at + 1 + (character == b'"'), False
    return Parsed(values, at)
