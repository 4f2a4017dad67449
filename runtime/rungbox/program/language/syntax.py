"""The grammar applied to one line. A one-line rung comes out as its instruction list."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from rungbox.program.language.diagnostics import NOWHERE, Mistake, Place
from rungbox.program.language.strings import STRING

_RELATION_SPELLINGS = {"!=": "<>", "==": "="}
_LONGEST_CACHED = 120  # characters
_NUMBERS = re.compile(r"(?<=[A-Za-z])[0-9][0-9A-F]*|[0-9]+")


class Word(NamedTuple):
    text: str
    column: int
    bracketed: bool = False


Phrase = list[Word]


class Naming(NamedTuple):
    name: Word
    target: Phrase


class Directive(NamedTuple):
    keyword: str
    words: Phrase


class Rung(NamedTuple):
    phrases: list[Phrase]


Parsed = Naming | Directive | Rung | Phrase


class _Contact(NamedTuple):
    suffix: str  # what follows ST, AN or OR
    operands: Sequence[Word]

    def placed(self, stem: str) -> Phrase:
        return [Word(stem + self.suffix, self.operands[0].column), *self.operands]


_Condition = _Contact | list[Phrase]


def _block(condition: _Condition) -> list[Phrase]:
    return [condition.placed("ST")] if isinstance(condition, _Contact) else condition


def _combine(conditions: list[_Condition], stem: str) -> list[Phrase]:
    phrases = _block(conditions[0])
    for condition in conditions[1:]:
        if isinstance(condition, _Contact):
            phrases.append(condition.placed(stem))
        else:
            phrases += [*condition, [Word(f"{stem}S", condition[0][0].column)]]
    return phrases


def _modified(condition: _Condition, suffix: str, mnemonic: str) -> _Condition:
    """A plain contact takes the suffix; anything else is followed by the instruction."""
    if isinstance(condition, _Contact) and not condition.suffix:
        return _Contact(suffix, condition.operands)
    phrases = _block(condition)
    return [*phrases, [Word(mnemonic, phrases[0][0].column)]]


def _word(token: Token) -> Word:
    return Word(token.value, token.column or 1)


class _Lowering(Transformer[Token, Any]):
    """One method for each rule of the grammar."""

    def listing(self, children: list[Parsed]) -> Parsed:
        return children[0]

    def directive(self, children: list[Any]) -> Directive:
        return Directive(children[0].strip().upper(), children[1] if children[1:] else [])

    def naming(self, tokens: list[Token]) -> Naming:
        return Naming(_word(tokens[1]), [_word(token) for token in tokens[2:]])

    def phrase(self, children: list[Token | Phrase]) -> Phrase:
        words: Phrase = []
        for child in children:
            words += child if isinstance(child, list) else [_word(child)]
        return words

    def bracketed(self, tokens: list[Token]) -> Phrase:
        return [_word(token)._replace(bracketed=True) for token in tokens]

    def rung(self, children: list[Any]) -> Rung:
        head, *series = (child for child in children if not isinstance(child, Token))
        return Rung(head + series)

    def inputs(self, conditions: list[_Condition]) -> list[Phrase]:
        return [phrase for condition in conditions for phrase in _block(condition)]

    def opening(self, children: tuple[Token, Phrase]) -> list[Phrase]:
        mnemonic, operands = children
        return [[Word(mnemonic.replace(" ", ""), mnemonic.column or 1), *operands]]

    def either(self, conditions: list[_Condition]) -> _Condition:
        return _combine(conditions, "OR")

    def both(self, conditions: list[_Condition]) -> _Condition:
        return _combine(conditions, "AN")

    def negation(self, conditions: list[_Condition]) -> _Condition:
        return _modified(conditions[0], "/", "/")

    def edge(self, children: tuple[Token, _Condition]) -> _Condition:
        keyword, condition = children
        if keyword.lower().startswith("rise"):
            return _modified(condition, "↑", "DF")
        return _modified(condition, "↓", "DF/")

    def comparison(self, tokens: list[Token]) -> _Condition:
        left, relation, right = tokens
        spelled = _RELATION_SPELLINGS.get(relation.value, relation.value)
        return _Contact(spelled, (_word(left), _word(right)))

    def contact(self, tokens: list[Token]) -> _Condition:
        return _Contact("", (_word(tokens[0]),))


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("ladder.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=["listing", "rung"], transformer=_Lowering())


def parse_line(code: str, place: Place) -> Parsed:
    """The grammar treats all numbers alike, so lines that differ only in those share one parse."""
    match _parse_shape(_NUMBERS.sub(_zeros, code)) if len(code) <= _LONGEST_CACHED else None:
        case Rung(phrases):
            return Rung([_refilled(each, code) for each in phrases])
        case list(phrase):
            return _refilled(phrase, code)
    return _parse(code, place)


def _zeros(found: re.Match[str]) -> str:
    return "0" * len(found[0])


@lru_cache(maxsize=4096)
def _parse_shape(shape: str) -> Parsed | None:
    try:
        return _parse(shape, NOWHERE)
    except Mistake:
        return None


def _refilled(phrase: Phrase, code: str) -> Phrase:
    return [
        Word(code[each.column - 1 : each.column - 1 + len(each.text)], each.column, each.bracketed)
        if "0" in each.text
        else each
        for each in phrase
    ]


def _parse(code: str, place: Place) -> Parsed:
    outside_strings = STRING.sub("", code)
    is_rung = "->" in outside_strings or "→" in outside_strings
    try:
        parsed: Any = _parser().parse(code, start="rung" if is_rung else "listing")
    except UnexpectedInput as error:
        at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        column = len(code.rstrip()) + 1 if at_end else error.column
        hint = _hint(code, outside_strings, is_rung)
        raise Mistake(place._replace(column=column), f"{_found(error, code)}; {hint}") from None
    if isinstance(parsed, Rung) and not all(parsed.phrases):
        raise Mistake(place, "an instruction is missing after ->")
    statement: Parsed = parsed
    return statement


def _found(error: UnexpectedInput, code: str) -> str:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return "the line ends too early"
    if isinstance(error, UnexpectedCharacters):
        return f"unexpected {error.char}"
    return f"unexpected {code[error.column - 1 :].split()[0]}"


def _hint(code: str, outside_strings: str, is_rung: bool) -> str:
    if '"' in outside_strings:
        return 'a string needs a closing "'
    if outside_strings.count("(") != outside_strings.count(")"):
        return "the brackets do not match"
    if code.split()[0].upper() == "NAME":
        return "a name is declared as NAME Start = X0"
    if is_rung:
        return "a rung reads like (X0 | Y0) & !X1 -> OT Y0"
    return "an instruction reads like ST X0, and a rung like X0 & !X1 -> OT Y0"
