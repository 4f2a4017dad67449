"""Rules for F425 to F441: paths on the SD card, and the tables that say how to write and read."""

import re
from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import NamedTuple

from rungbox.base.host.names import is_reserved
from rungbox.program.language.rules.data_files import CONVERSIONS, Conversion
from rungbox.program.language.rules.settings import string
from rungbox.program.language.rules.value import Limit, OperationError, Value, within

FILE_NUMBER = Limit("the file's number", 0, 999)
LONGEST_LINE, LONGEST_NAME, MOST_LEVELS = 4096, 255, 9
# In the tables of F427 and F428, and of F434.
POSITION_WORD, LINE_LENGTH_WORD = 3, 2
TABLE_WORDS, LINE_TABLE_WORDS = 7, 4

_FORMATS = {
    1: "US", 2: "SS", 3: "UL", 4: "SL", 5: "SF", 7: "HEX1W", 8: "HEX2W", 10: "ASCII", 11: "BIN1W",
}  # fmt: skip
_MOST_WORDS, _MOST_CHARACTERS = 65535, 1999
_PER_LINE, _ENDS_WITH_COMMA, _DROPS_ZEROS = 0xFF, 0x100, 0x200
_NOT_ON_FAT = re.compile(r'[^\x20-\x7e]|[":<>|*?]')


class BadPath(ValueError):
    """It is no operation error: the instruction ends with a code."""


class CardPath(NamedTuple):
    parts: tuple[str, ...]  # from the card's root
    is_folder: bool = False  # it was written with a separator at its end

    def __str__(self) -> str:
        return "\\" + "\\".join(self.parts)

    @property
    def parent(self) -> "CardPath":
        return CardPath(self.parts[:-1], True)

    def child(self, name: str) -> "CardPath":
        return CardPath((*self.parts, name))


def string_table_advice(operand: Value) -> str:
    """A string table's first word is its capacity, so its length is taken for two characters."""
    if operand.area and operand.value >= 2:
        length = int.from_bytes(operand.read_bytes(2, 2), "little")
        if length <= operand.value:
            return f"{operand} seems to begin a string table, so give {operand.device.plus(1)}"
    return ""


def path(operand: Value) -> CardPath:
    """What any one system forbids is refused on all, so that a program does the same on each."""
    if not (text := string(operand).replace("/", "\\")):
        raise BadPath("the path is empty")
    if found := _NOT_ON_FAT.search(text):
        hint = "; it starts at the card's root, with no drive letter" * (found[0] == ":")
        if advice := string_table_advice(operand):
            hint = f"; {advice}"
        raise BadPath(f"a path cannot hold {found[0]!a}{hint}")
    if "\\\\" in text:
        raise BadPath("a path has one \\ between two names, and never two")
    parts = tuple(filter(None, text.split("\\")))
    if len(parts) > MOST_LEVELS:
        raise BadPath(f"a path has at most {MOST_LEVELS} names")
    for part in parts:
        if part == "..":
            raise BadPath("a path cannot go up with ..")
        if part.endswith((".", " ")):
            raise BadPath("a name cannot end with a dot or a space")
        if is_reserved(part):
            raise BadPath(f"Windows keeps the name {part} for a device")
        if len(part) > LONGEST_NAME:
            raise BadPath(f"a name has at most {LONGEST_NAME} characters")
    return CardPath(parts, text.endswith("\\"))


def numbered_file(number: Value) -> CardPath:
    return CardPath(("data", f"dt{FILE_NUMBER(number):03}.bin"))


def word_count(n: Value, first: Value) -> int:
    first.require(n.bits)
    return n.bits


class Mode(IntEnum):
    WHOLE = 0
    APPEND = 1  # which reads as WHOLE does
    FROM_START = 2
    FROM_END = 3

    @property
    def has_position(self) -> bool:
        return self >= Mode.FROM_START


class Options(NamedTuple):
    per_line: int
    ends_with_comma: bool
    drops_zeros: bool


def conversion(word: int) -> Conversion:
    if word not in _FORMATS:
        raise OperationError(f"the format is {word}; the formats are 1 to 5, 7, 8, 10 and 11")
    return CONVERSIONS[_FORMATS[word]]


def mode(word: int) -> Mode:
    return Mode(within("the mode", word, 0, len(Mode) - 1))


def options(word: int) -> Options:
    if word & ~(_PER_LINE | _ENDS_WITH_COMMA | _DROPS_ZEROS):
        raise OperationError(f"the options are H{word & 0xFFFF:X}; bits 10 to 15 must be 0")
    return Options(word & _PER_LINE, bool(word & _ENDS_WITH_COMMA), bool(word & _DROPS_ZEROS))


def value_count(n: Value, first: Value, kind: Conversion) -> int:
    most = _MOST_CHARACTERS if kind.name == "ASCII" else 2 * _MOST_WORDS // kind.byte_count(1)
    first.require_bytes(kind.byte_count(within("the count", n.bits, 0, most)))
    return n.bits


def least_room(n: Value, first: Value) -> None:
    """Whatever the format, a value takes a byte."""
    first.require_bytes(n.bits)


def line_length(word: int) -> int:
    return within("the most characters to read", word, 0, LONGEST_LINE) or LONGEST_LINE


def overlap(first: Value, byte_count: int, table: Value, table_words: int) -> str:
    """How an instruction's data, from ``first``, lies over its own table, if it does."""
    words = (byte_count + 1) // 2
    if not (words and -table_words < first.distance(table) < words):
        return ""
    return (
        f"its {words} words of data from {first} overlap its table of {table_words} words at "
        f"{table}, and one spoils the other; move them apart"
    )


def line_overlap(first: Value, most: int, table: Value) -> str:
    found = overlap(first, 2 + most, table, LINE_TABLE_WORDS)
    return found and f"{found}, or lower the most characters in word {LINE_LENGTH_WORD} from {most}"


# For each table: which operand it is, its first word that has a rule, and the rules from there on.
TABLES: dict[str, tuple[int, int, Sequence[Callable[[int], object]]]] = {
    "F427": (3, 0, (conversion, mode, options)),
    "F428": (1, 0, (conversion, mode)),
    "F434": (2, LINE_LENGTH_WORD, (line_length,)),
}
