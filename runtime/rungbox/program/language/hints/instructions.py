"""What a phrase that begins with no instruction was meant to be."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import NamedTuple

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Role, Spec
from rungbox.program.language import mnemonics
from rungbox.program.language.blocks.definition import Block
from rungbox.program.language.hints import Hint, dialects, spellings
from rungbox.program.language.hints.operands import OperandHints
from rungbox.program.language.spelling import nearest_slip, slips
from rungbox.program.language.syntax import Phrase, Word
from rungbox.program.shipped import shipped

KEYWORDS = ("NAME", "USE", "BLOCK", "LOCAL", "EVERY_SCAN", "END_BLOCK")
NO_OUTPUT = "the rung has no output yet; it needs -> and an output, as in X0 & X1 -> OT Y0"

_USABLE = [form for spec in CATALOG.values() if not spec.refusal for form in spec.forms]
_SPELLED = [spec for spec in _USABLE if spec.name.isalnum()]
_GLUED = re.compile(r"(OUT|OT|SET|RST|KP|ALT|ST|AN|OR|LD)_?(\w+)", re.IGNORECASE)
_OPERATOR = re.compile(r"[&|]|^[!<>=]|^(?:AND|OR|NOT)$", re.IGNORECASE)
_AS_LETTERS, _AS_DIGITS = str.maketrans("015", "OIS"), str.maketrans("OIL", "011")
_OUTPUTS = (Role.OUTPUT, Role.BOX)
_FEW_BLOCKS = 10


class Setting(NamedTuple):
    """Where a phrase stands."""

    after_arrow: bool
    is_begun: bool  # logic above it has reached no output yet


class Guess(NamedTuple):
    hint: Hint
    spec: Spec | None = None  # to keep the errors that follow from being echoes
    checks_operands: bool = False  # the rest of the phrase holds this spec's operands


def has_operator(words: Iterable[str]) -> bool:
    return any(map(_OPERATOR.search, words))


class InstructionHints:
    def __init__(self, operands: OperandHints, blocks: Mapping[str, Block]) -> None:
        self._operands, self._scope, self._blocks = operands, operands.scope, blocks

    def guess(self, phrase: Phrase, setting: Setting, is_thorough: bool) -> Guess:
        first = phrase[0].text
        texts = [each.text for each in self._scope.regroup(phrase[1:])]
        is_name = first.upper() in self._scope.names
        return (
            (self._foreign(first, texts, setting) if texts or not is_name else None)
            or (None if is_name or setting.after_arrow else self._keyword(first, texts))
            or self._no_instruction(phrase, setting)
            or self._explained(first, texts)
            or self._numbered(phrase)
            or self._block(first, is_thorough)
            or self._glued(first, texts)
            or self._misspelt(first, texts, setting)
            or Guess(Hint(f"unknown instruction {first}; a comment starts with ;"))
        )

    def _foreign(self, first: str, texts: list[str], setting: Setting) -> Guess | None:
        table = dialects.AFTER_ARROW if setting.after_arrow else dialects.EQUIVALENTS
        specs = [CATALOG[key] for key in table.get(first.upper(), "").split()]
        fitting = [each for each in specs if self._operands.could_fit(each, texts, leniently=True)]
        return _asking(first, _suited(fitting, setting)[0]) if fitting else None

    def _keyword(self, first: str, texts: list[str]) -> Guess | None:
        is_use = first.upper() in dialects.FOR_USE or slips(first, "USE") == 1
        if is_use and len(texts) == 1 and _is_shipped(texts[0]):
            return Guess(Hint.asking(f"unknown instruction {first}", "USE"))
        if slips(first, "NAME") == 1 and "=" in "".join(texts[:2])[1:]:
            return Guess(Hint.asking(f"unknown instruction {first}", "NAME"))
        return None

    def _no_instruction(self, phrase: Phrase, setting: Setting) -> Guess | None:
        """Conditions, or an assignment, or operands alone."""
        words = [each.text for each in self._scope.regroup(phrase)]
        first, key = words[0], phrase[0].text.upper()
        is_known = key in dialects.EXPLANATIONS or key in dialects.EQUIVALENTS
        if (is_known and key not in (*self._scope.names, "NOT", "RISE", "FALL")) or (
            first.startswith(("//", "/*"))
        ):
            return None
        if any(":=" in each for each in words) or words[1:2] == ["="]:
            return Guess(Hint(_ASSIGNMENT))
        if has_operator(words) or (key in ("RISE", "FALL") and words[1:]):
            return Guess(Hint(_AFTER_ARROW if setting.after_arrow else NO_OUTPUT))
        is_operand = self._scope.is_operand
        are_operands = all(is_operand(each) or spellings.with_digits(each) for each in words)
        if mnemonics.is_numbered(phrase) or not (are_operands or key in self._scope.names):
            return None
        if words[1:] and not is_operand(first):
            return None  # TO Y0
        problem = f"{first} is an operand, not an instruction"
        if not words[1:] and setting.after_arrow:
            if self._operands.could_fit(CATALOG["OT"], words):
                return Guess(Hint.asking(problem, f"OT {first}"), CATALOG["OT"])
        elif not words[1:] and not setting.is_begun and key in self._scope.names:
            return Guess(Hint(NO_OUTPUT))
        if meant := not is_operand(first) and spellings.with_digits(first):
            problem = f"{first} looks like {meant}, which is an operand, not an instruction"
        return Guess(Hint(f"{problem}; put one in front"))

    def _explained(self, first: str, texts: list[str]) -> Guess | None:
        is_counter = first.upper() == "OUT" and re.match(r"[Cc][0-9]+ ", " ".join(texts))
        if explanation := dialects.EXPLANATIONS.get("CNT" if is_counter else first.upper()):
            return Guess(Hint(f"unknown instruction {first}; {explanation}"))
        if keys := dialects.EQUIVALENTS.get(first.upper()):
            spec = CATALOG[keys.split()[-1]]
            return Guess(Hint(f"unknown instruction {first}; see {spec.usage}: {spec.meaning}"))
        return None

    def _numbered(self, phrase: Phrase) -> Guess | None:
        first = phrase[0].text.upper()
        meant = first[0] + first[1:].translate(_AS_DIGITS)
        if mnemonics.is_numbered(phrase):
            spec, message = mnemonics.wrong_number(phrase)
            return Guess(Hint(message), spec)
        retyped = [Word(meant, 0), *phrase[1:]]
        head = mnemonics.is_numbered(retyped) and mnemonics.identify(
            retyped, self._scope.is_operand
        )
        if head and any(len(head.rest) == len(each.parameters) for each in head.candidates):
            problem = f"{phrase[0].text} has a letter in place of a digit"
            return Guess(Hint.asking(problem, meant), head.candidates[0])
        return None

    def _block(self, first: str, is_thorough: bool) -> Guess | None:
        if not may_be_block(first):
            return None
        if _is_shipped(first):
            return Guess(Hint(f"{first} is a library block; add the line USE {first.lower()}"))
        names = (each.name for each in self._blocks.values())
        meant = nearest_slip(first, names if is_thorough else islice(names, _FEW_BLOCKS))
        return Guess(Hint.asking(f"unknown instruction {first}", meant)) if meant else None

    def _glued(self, first: str, texts: list[str]) -> Guess | None:
        if texts or not (found := _GLUED.fullmatch(first)):
            return None
        spec = CATALOG[dialects.EQUIVALENTS.get(key := found[1].upper(), key)]
        if not (self._operands.is_bit(found[2]) and self._operands.could_fit(spec, [found[2]])):
            return None
        return Guess(Hint.asking(f"a space is missing in {first}", f"{spec.key} {found[2]}"), spec)

    def _misspelt(self, first: str, texts: list[str], setting: Setting) -> Guess | None:
        word = first.upper()
        # Two letters alone are one slip away from too much.
        if not word.isalnum() or (len(word) <= len("DF") and not texts):
            return None
        as_letters = word.translate(_AS_LETTERS)
        near = [each for each in _SPELLED if each.name == as_letters] or [
            each
            for each in _SPELLED
            if len(each.parameters) == len(texts) and slips(word, each.name) == 1
        ]
        fitting = [each for each in near if self._operands.could_fit(each, texts)]
        if not (suited := _suited(fitting, setting)):
            return None
        # A letter doubled, dropped or swapped says more than a letter that is wrong.
        likely = [each for each in suited if set(each.name) == set(word)] or suited
        if len(likely) == 1:
            return _asking(first, likely[0])
        titles = " or ".join(each.title for each in likely)
        return Guess(Hint(f"unknown instruction {first}; it is one letter from {titles}"))


_ASSIGNMENT = (
    "a rung assigns with its output, as in X0 -> OT Y0 or X0 -> F0 MV K5 DT0, and this line has "
    "no output yet; a name is declared as NAME Start = X0"
)
_AFTER_ARROW = "conditions go before the first ->, and each output after a -> of its own"


def may_be_block(word: str) -> bool:
    return word.isidentifier() and len(word) > len("PSHS")


def _is_shipped(word: str) -> bool:
    return word.isidentifier() and (shipped("stdlib") / f"{word.lower()[:60]}.lad").exists()


def _asking(first: str, spec: Spec) -> Guess:
    return Guess(Hint.asking(f"unknown instruction {first}", spec.title), spec, True)


def _suited(specs: list[Spec], setting: Setting) -> list[Spec]:
    """Those that usually stand in this place, if there are any."""
    if not setting.is_begun and not setting.after_arrow:
        return [each for each in specs if each.role in (Role.START, Role.MARK)] or specs
    outputs = [each for each in specs if each.role in _OUTPUTS]
    return outputs or [each for each in specs if each.role is not Role.START] or specs
