"""``BLOCK`` to ``END_BLOCK``: what a definition says."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from rungbox.catalog.spec import Form, Parameter, Role, Spec
from rungbox.language import mnemonics
from rungbox.language.diagnostics import Mistake, Place
from rungbox.language.names import check_name
from rungbox.language.program import Operand
from rungbox.language.statements import Statement
from rungbox.language.syntax import Phrase, Rung
from rungbox.memory.areas import Area

CONDITION, OUTCOME = "EN", "ENO"
LOCAL_KINDS = ("relay", "word", "timer", "label")
MAX_LOCAL_WORDS = 4096


class Local(NamedTuple):
    name: str
    kind: str
    size: int = 1


@dataclass(eq=False)
class Block:
    name: str
    parameters: list[str]
    place: Place
    locals: list[Local] = field(default_factory=list)
    body: list[Statement] = field(default_factory=list)
    # What its own file can see.
    names: Mapping[str, Operand | None] = field(default_factory=dict)
    blocks: Mapping[str, "Block"] = field(default_factory=dict)

    @classmethod
    def opened(cls, words: Phrase, place: Place, dt: Area) -> "Block":
        if not words:
            raise Mistake(place, "a block begins as BLOCK name(parameters)")
        name = words[0].text
        if not name.isidentifier() or mnemonics.identify(words[:1], lambda _: False):
            at = place._replace(column=words[0].column)
            raise Mistake(at, f"{name} cannot name a block; choose a word that is no instruction")
        block = cls(name, [], place)
        for word in words[1:]:
            block._check_new(word.text, place._replace(column=word.column))
            check_name(word, place, dt)
            block.parameters.append(word.text)
        return block

    def declare(self, words: Phrase, place: Place, dt: Area) -> None:
        """``LOCAL name kind``, or ``LOCAL name word[8]``."""
        name, kind, size, *extra = [*(each.text for each in words), "", "", ""]
        sized = kind.lower() == "word" and size.isdecimal() and len(size) < 9
        if kind.lower() not in LOCAL_KINDS or any(extra) or (size and not sized):
            kinds = ", ".join(LOCAL_KINDS)
            raise Mistake(place, f"write LOCAL name kind, where the kind is {kinds} or word[8]")
        if not 1 <= int(size or 1) <= MAX_LOCAL_WORDS:
            raise Mistake(place, f"a local table holds 1 to {MAX_LOCAL_WORDS} words")
        self._check_new(name, place._replace(column=words[0].column))
        check_name(words[0], place, dt)
        self.locals.append(Local(name, kind.lower(), int(size or 1)))

    def _check_new(self, name: str, place: Place) -> None:
        taken = [CONDITION, OUTCOME, *self.parameters, *(each.name for each in self.locals)]
        if name.upper() in map(str.upper, taken):
            raise Mistake(place, f"{name} already has a meaning in this block; choose another name")

    @cached_property
    def spec(self) -> Spec:
        """A call, as an instruction."""
        parameters = tuple(Parameter(name, Form.ANY, "any") for name in self.parameters)
        return Spec(self.name, self.name, parameters, 0, "", Role.BOX, is_call=True)

    @cached_property
    def mentions(self) -> set[str]:
        phrases: list[Sequence[Phrase]] = [
            each.body.phrases if isinstance(each.body, Rung) else [each.body]
            for each in self.body
            if isinstance(each.body, Rung | list)
        ]
        return {word.text.upper() for line in phrases for phrase in line for word in phrase}
