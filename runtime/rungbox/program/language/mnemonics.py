"""Which instruction a phrase begins with, in any of the spellings that tools and manuals use."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.basic import CONTACT_ROLES
from rungbox.program.catalog.spec import Spec
from rungbox.program.language.syntax import Phrase, Word

_SUFFIX_SPELLINGS = {
    "_EQ": "=", "_NE": "<>", "_GT": ">", "_GE": ">=", "_LT": "<", "_LE": "<=",
    "_RISE": "↑", "_FALL": "↓",
}  # fmt: skip
_BASIC = {key: spec for key, spec in CATALOG.items() if not spec.high_level}
_BASIC |= {
    stem + width + spelling: _BASIC[stem + width + suffix]
    for stem in CONTACT_ROLES
    for width in ("", "D", "F")
    for spelling, suffix in _SUFFIX_SPELLINGS.items()
    if stem + width + suffix in _BASIC
}
_BY_NAME: dict[str, list[Spec]] = defaultdict(list)
for _spec in CATALOG.values():
    if _spec.high_level:
        _BY_NAME[_spec.name.upper()] += _spec.forms

_NUMBERED = re.compile(r"([FP])([0-9]{1,4})")
_RUN_TOGETHER = re.compile(
    r"(TM[LRXY]|CT)([0-9]+)|((?:ST|AN|OR)(?:[/↑↓]|[DF]?(?:<>|[<>]=?|=)))([\w%#].*)"
)


class Head(NamedTuple):
    """The instructions that a phrase may mean, and the words left over for operands."""

    candidates: list[Spec]
    pulse: bool
    rest: Phrase
    stated_name: Word | None = None  # the name written after a number


def identify(phrase: Phrase, is_operand: Callable[[str], bool]) -> Head | None:
    first, rest = phrase[0].text.upper(), phrase[1:]
    # Prints set a mnemonic's parts apart: ST >=, TM X 0, F 0.
    is_name = bool(rest) and rest[0].text[0] == "_" and is_operand(rest[0].text)
    if rest and not is_name and (first in ("TM", "F", "P") or not rest[0].text[0].isalnum()):
        joined = first + rest[0].text.upper()
        if joined in _BASIC or _NUMBERED.fullmatch(joined) or _RUN_TOGETHER.fullmatch(joined):
            first, rest = joined, rest[1:]
    if first in _BASIC:
        return Head([_BASIC[first], *_BY_NAME.get(first, ())], False, rest)
    if found := _NUMBERED.fullmatch(first):
        spec = CATALOG.get(f"F{int(found[2])}")
        return _after_number(spec, found[1] == "P", rest, is_operand) if spec else None
    if first in _BY_NAME:
        return Head(_BY_NAME[first], all(s.prefixes == "P" for s in _BY_NAME[first]), rest)
    if first.startswith("P") and first[1:] in _BY_NAME:
        return Head(_BY_NAME[first[1:]], True, rest)
    if found := _RUN_TOGETHER.fullmatch(first):
        key, operand = found[1] or found[3], found[2] or found[4]
        return Head([_BASIC[key]], False, [Word(operand, phrase[0].column + len(key)), *rest])
    return None


def _after_number(spec: Spec, pulse: bool, rest: Phrase, is_operand: Callable[[str], bool]) -> Head:
    """Take off the optional name. Tools disagree about names, so the number alone decides."""
    if rest and not rest[0].text.startswith('"'):
        word = rest[0]
        alone = len(rest) == 1 or not rest[1].bracketed
        spare = len(rest) > max(len(each.parameters) for each in spec.forms)
        if is_operand(word.text):
            is_name = spare and _names(spec, word.text)
        else:
            is_name = (word.bracketed and alone) or spare or _is_a_name(word.text)
        if is_name:
            return Head(spec.forms, pulse, rest[1:], word)
    return Head(spec.forms, pulse, rest)


def _names(spec: Spec, text: str) -> bool:
    return text.upper() in (spec.name.upper(), f"P{spec.name.upper()}")


def _is_a_name(text: str) -> bool:
    return text.upper() in _BY_NAME or text.upper().removeprefix("P") in _BY_NAME


def name_conflict(spec: Spec, stated: str) -> str | None:
    """A warning if the name after a number belongs to another instruction."""
    others = _BY_NAME.get(stated.upper())
    if not others or _names(spec, stated):
        return None
    return f"the number decides: this is {spec.title}, but {stated} is {others[0].key}"


def form_warning(spec: Spec, pulse: bool) -> str:
    if not spec.high_level or ("P" if pulse else "F") in spec.prefixes:
        return ""
    if pulse:
        return "the FP0H has no P form of it; for the hardware, put DF in front of the F form"
    return "the FP0H has it in the P form only, which runs on a rising edge"


def is_reserved(name: str) -> bool:
    """Whether a NAME would read as the contact instruction that opens a rung."""
    return bool(re.fullmatch(r"(ST|AN|OR)[DF]?", name.upper()))


def is_basic(text: str) -> bool:
    return text.upper() in _BASIC


def is_numbered(phrase: Phrase) -> bool:
    """Whether it begins as a high-level instruction does, with any number."""
    return bool(_NUMBERED.fullmatch(_number_and_rest(phrase)[0].upper()))


def _number_and_rest(phrase: Phrase) -> tuple[str, Phrase]:
    if phrase[0].text.upper() in ("F", "P") and phrase[1:]:
        return phrase[0].text + phrase[1].text, phrase[2:]
    return phrase[0].text, phrase[1:]


def wrong_number(phrase: Phrase) -> tuple[Spec | None, str]:
    """The instruction that the name after an unknown number means, and the message."""
    text, rest = _number_and_rest(phrase)
    message = f"unknown instruction {text}; the FP0H has none with that number"
    if not (rest and _is_a_name(name := rest[0].text.upper())):
        return None, message
    named = _BY_NAME.get(name) or _BY_NAME[name.removeprefix("P")]
    named = [each for each in named if len(each.parameters) == len(rest) - 1] or named
    titles = " or ".join(dict.fromkeys(each.title for each in named))
    return named[0], f"{message}; did you mean {titles}?"
