"""Source text as lines of code: comments apart, punctuation plain, page furniture gone."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rungbox.program.language.diagnostics import Place, Report, Source
from rungbox.program.language.encoding import composed
from rungbox.program.language.strings import STRING

MAX_LINE_LENGTH = 10_000

# One character for one, so that columns stay true.
PLAIN_PUNCTUATION = (
    {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
    | str.maketrans("“”„「」、【】−–‐‘’", '""""",[]---' + "''")
    | dict.fromkeys(map(ord, "\u3000\u00a0\u200b\ufeff\f\v\t"), ord(" "))
)
_PIECE = re.compile(
    rf"""
      (?P<string>{STRING.pattern})
    | (?P<line_comment>;)
    | (?P<open_comment>\(\*(?!W?\)))    # (*) and (*W) are the names of F30 and F34
    """,
    re.VERBOSE | re.IGNORECASE,
)
_FURNITURE = re.compile(
    r"""
      ^(boolean|(control\ )?fpwin|panasonic|address\s+instruction|step\s+instruction)\b
    | ^(program|project|file|title|author|date|printed|plc\ type|company)[\w ]{0,8}:
    | ^FP[-\w\u03a3]{1,6}\s.*\b\d+K\b
    | \b(page|seite|p[aá]gina)\W{0,3}\d+(\s*(/|of)\s*\d+)?\W{0,3}$
    | \d\s*(页|頁|ページ)\W{0,3}$
    | \b(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})\b
    | ^-\s*\d+\s*-$ | ^\d+\s*/\s*\d+$ | ^[-=_*]{4,}$
    """,
    re.VERBOSE | re.IGNORECASE,
)
# Anything like an instruction's operand. A file name such as DT1.fp is not one.
_OPERAND_LIKE = re.compile(
    r"->|→|\b(W?[XYRL]|DT|LD|SV|EV|[TCKHF])\s*-?\d[0-9A-F]*\b(?![.\-_]\w)|\b[XYRL]\s?[A-F]\b(?!\.)",
    re.IGNORECASE,
)
_TITLE = re.compile(r"^\D.*\b(program|project|file)\s*name\s*:", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    code: str  # in its own columns, with comments blanked
    comment: str | None
    cut_short: bool = False  # reported already, and not worth parsing


def split_lines(source: Source, report: Report) -> Iterator[Line]:
    opened: Place | None = None  # where an unfinished (* began
    for number, raw in enumerate(source.lines, 1):
        if len(raw) > MAX_LINE_LENGTH:
            place = Place(source, number, 1)
            report.error(place, f"this line is longer than the limit of {MAX_LINE_LENGTH}")
            yield Line(number, "", None, cut_short=True)
            continue
        raw = composed(raw)
        plain = raw if raw.isascii() and raw.isprintable() else raw.translate(PLAIN_PUNCTUATION)
        if opened or _PIECE.search(plain):
            line, column = _without_comments(number, raw, plain, inside=opened is not None)
            if column != 0:
                opened = None if column is None else Place(source, number, column)
            yield line
        else:
            yield Line(number, plain, None)
    if opened:
        report.error(opened, "this comment is never closed; end it with *)")


def _without_comments(number: int, raw: str, plain: str, inside: bool) -> tuple[Line, int | None]:
    """The line, and the column of a comment that it leaves open: 0 if one that it did not open."""
    code, comments, at = "", [], 0
    open_column = 0 if inside else None
    while at < len(plain):
        if open_column is not None:
            end = plain.find("*)", at)
            comments.append(raw[at : end if end >= 0 else None].strip())
            if end < 0:
                break
            at, open_column = end + 2, None
            continue
        piece = _PIECE.search(plain, at)
        code = code.ljust(at) + plain[at : piece.start() if piece else None]
        if piece is None:
            break
        if piece.lastgroup == "line_comment":
            comments.append(raw[piece.end() :].rstrip().removeprefix(" "))
            break
        if piece.lastgroup == "string":
            # Inside the quotes, punctuation stays as it was typed.
            first, last = plain.index(piece[0][-1], piece.start()) + 1, piece.end() - 1
            code += plain[piece.start() : first] + raw[first:last] + plain[last]
        else:
            open_column = piece.start() + 1
        at = piece.end()
    return Line(number, code, " ".join(comments) if comments else None), open_column


def is_page_furniture(code: str) -> bool:
    """Whether a line is a print's header or footer.

    It must carry a positive sign of being one, and nothing like an operand, so that a mistyped
    instruction is reported and never skipped.
    """
    code = code.strip()
    if title := _TITLE.match(code):
        return not _OPERAND_LIKE.search(title[0])
    return bool(_FURNITURE.search(code)) and not _OPERAND_LIKE.search(code)
