"""Telling ladder from the sentences round it, in a text that was not saved as a program."""

import re
from collections.abc import Collection, Sequence

from rungbox.program.language.diagnostics import Report, Source
from rungbox.program.language.lines import split_lines

_DEVICE = r"(?:W?[XYRL]|DT|SV|EV|[TCKH])-?\d[0-9A-F]*\b"
_ARROW = r"(?:->|→)"
_LADDER = re.compile(
    rf"""
      {_ARROW}\ *(?:[A-Z]{{2,}}\b|(?i:OT|SET|RST|TM[LRXY]|[FP]\d+)\b|\w+\ +(?i:{_DEVICE}))
    | ^(?i:NAME)\ +\w+\ *=
    | ^(?:\d+\ +)?(?:(?:ST|OT)/?\ +\w+|(?i:(?:ST|OT)/?\ +{_DEVICE}))$
    """,
    re.VERBOSE,
)
# Perhaps mistyped, and so never to be passed over.
_MEANT_AS_LADDER = re.compile(
    rf"""
      {_ARROW} | ^[!(]*\w+\)*\ *[&|=] | ^[&|]
    | ^(?:\d+\ +)?(?:[\w/]+\ +(?i:{_DEVICE})(?!.*\ [a-z]+\ [a-z])|(?i:{_DEVICE})$)
    | ^(?:\d+\ +)?(?:ST|AN|OR|OT|SET|RST|KP|CT|TM[LRXY]|[FP]\d+|USE|BLOCK|END_BLOCK|LOCAL)\b
    """,
    re.VERBOSE,
)
_SENTENCE = re.compile(r"\b[a-z]{2,},? [a-z]{2,},? [a-z]{2,}\b")


def code_of(text: str) -> dict[int, str]:
    """The lines that have more than a comment, by their numbers."""
    source = Source.of("", text)
    try:
        lines = list(split_lines(source, Report()))
    except ValueError:  # a thousand lines that are too long
        return {}
    return {each.number: each.code.strip() for each in lines if each.code.strip()}


def holds_ladder(text: str) -> bool:
    lines = (_SENTENCE.split(each)[0].strip() for each in code_of(text).values())
    return "\0" not in text and any(map(_LADDER.search, lines))


def holds_only_blocks(text: str) -> bool:
    is_inside = has_block = False
    for line in code_of(text).values():
        word = line.split()[0].upper()
        if word in ("BLOCK", "END_BLOCK"):
            is_inside, has_block = word == "BLOCK", True
        elif not is_inside and word not in ("NAME", "USE"):
            return False
    return has_block


def prose_among(lines: Sequence[str], faulty: Collection[int]) -> set[int]:
    """The numbers of those lines with errors that were never meant as ladder."""
    return {
        number
        for number, code in code_of("\n".join(lines)).items()
        if number in faulty and _is_prose(code)
    }


def _is_prose(code: str) -> bool:
    """Ladder with a remark after it, whose semicolon was forgotten, is still ladder."""
    if not (sentence := _SENTENCE.search(code)):
        return not _MEANT_AS_LADDER.search(code)
    start = code[: sentence.start()].strip()
    return not (_LADDER.search(start) or re.match(rf"[A-Z/]{{2,}} +{_DEVICE}", start))
