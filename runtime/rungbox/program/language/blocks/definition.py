"""``BLOCK`` to ``END_BLOCK``: what a definition says."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from rungbox.base.memory.areas import Area
from rungbox.program.catalog.basic import TIMER_UNITS_US
from rungbox.program.catalog.spec import Role, Spec
from rungbox.program.language import mnemonics
from rungbox.program.language.blocks.heading import Declared, read_parameters
from rungbox.program.language.diagnostics import Mistake, Place
from rungbox.program.language.names import check_name
from rungbox.program.language.operands import Scope
from rungbox.program.language.program import Name
from rungbox.program.language.statements import Statement
from rungbox.program.language.syntax import Phrase, Rung

CONDITION, OUTCOME = "EN", "ENO"
LOCAL_KINDS = ("relay", "word", "timer", "label")
MAX_LOCAL_WORDS = 4096


class Local(NamedTuple):
    name: str
    kind: str
    size: int = 1


@dataclass(eq=False)
class Part:
    """The rungs that stand in place of a call, or those after one ``EVERY_SCAN``."""

    per: list[str] = field(default_factory=list)  # calls that agree on these parameters share it
    locals: list[Local] = field(default_factory=list)
    body: list[Statement] = field(default_factory=list)

    @cached_property
    def phrases(self) -> list[Phrase]:
        lines: list[Sequence[Phrase]] = [
            each.body.phrases if isinstance(each.body, Rung) else [each.body]
            for each in self.body
            if isinstance(each.body, Rung | list)
        ]
        return [phrase for line in lines for phrase in line]

    @cached_property
    def mentions(self) -> set[str]:
        return {word.text.upper() for phrase in self.phrases for word in phrase}


@dataclass(eq=False)
class Block:
    name: str
    parameters: list[Declared]
    place: Place
    parts: list[Part] = field(default_factory=lambda: [Part()])
    local_comments: dict[str, str] = field(default_factory=dict)
    # What its own file can see.
    names: Mapping[str, Name] = field(default_factory=dict)
    scope: Scope | None = None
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
        for parameter in read_parameters(words[1:], place, dt):
            block._check_new(parameter.name.text, place._replace(column=parameter.name.column))
            check_name(parameter.name, place, dt)
            block.parameters.append(parameter)
        return block

    def begin_part(self, words: Phrase, place: Place) -> None:
        """``EVERY_SCAN``, or ``EVERY_SCAN PER parameters``."""
        self.parts.append(part := Part())
        if words and (words[0].text.upper() != "PER" or len(words) == 1):
            raise Mistake(place, "write EVERY_SCAN, or EVERY_SCAN PER and then parameters")
        for word in words[1:]:
            if word.text.upper() not in (each.name.text.upper() for each in self.parameters):
                at = place._replace(column=word.column)
                raise Mistake(at, f"{word.text} is no parameter of {self.name}")
            part.per.append(word.text.upper())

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
        self.parts[-1].locals.append(Local(name, kind.lower(), int(size or 1)))

    def _check_new(self, name: str, place: Place) -> None:
        taken = [CONDITION, OUTCOME, *(each.name.text for each in self.parameters)]
        taken += [each.name for part in self.parts for each in part.locals]
        if name.upper() in map(str.upper, taken):
            raise Mistake(place, f"{name} already has a meaning in this block; choose another name")

    @cached_property
    def _units_us(self) -> dict[str, int]:
        """By each word that is the preset of a timer."""
        return {
            phrase[-1].text.upper(): unit
            for part in self.parts
            for phrase in part.phrases
            if phrase and (unit := TIMER_UNITS_US.get(phrase[0].text.upper()))
        }

    @cached_property
    def forms(self) -> list[Spec]:
        """A call as an instruction: with all its operands, and then with each optional one less."""
        parameters = tuple(
            replace(each.parameter, unit_us=self._units_us.get(each.name.text.upper(), 0))
            for each in self.parameters
        )
        required = sum(not each.optional for each in parameters)
        return [
            Spec(self.name, self.name, parameters[:count], 0, "", Role.BOX, is_call=True)
            for count in range(len(parameters), required - 1, -1)
        ]
