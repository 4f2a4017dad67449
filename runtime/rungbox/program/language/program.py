"""A program after reading: instructions with resolved operands, in rungs."""

import re
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device, DeviceError, parse_device
from rungbox.base.memory.special_meanings import SPECIAL_MEANINGS
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog.spec import Role, Spec
from rungbox.program.language import look_alikes
from rungbox.program.language.diagnostics import Diagnostic, Place, Source
from rungbox.program.language.encoding import composed
from rungbox.program.language.spelling import Speller
from rungbox.program.language.strings import quoted

_FIRST_LONG_RELAY = 112 * areas.BITS_PER_WORD  # R1120
_FIRST_LONG_NUMBER = 256

BLANK = "?"  # an operand, or an output, that is not chosen yet
BLANK_OUTPUT = Spec(BLANK, BLANK, (), 0, "An output that is not chosen yet", Role.OUTPUT)


class Constant(NamedTuple):
    prefix: str  # K, H or f
    value: int | float

    def __str__(self) -> str:
        return f"H{self.value:X}" if self.prefix == "H" else f"{self.prefix}{self.value!r}"


class Operand(NamedTuple):
    value: Device | Constant | str | int  # a str is a string constant, an int a plain number
    modifier: int | None = None  # the index register that modifies it
    cast: str = ""  # % or #: a 16- or 32-bit integer register where a float is expected
    name: str = ""  # the NAME by which it was written
    is_local: bool = False  # to a call of a block
    room: int = 0  # the words from here to the end of its local

    @property
    def device(self) -> Device:
        assert isinstance(self.value, Device)
        return self.value

    @property
    def number(self) -> int:
        assert isinstance(self.value, int)
        return self.value

    def spelled(self, by_name: bool = True) -> str:
        index = "" if self.modifier is None else f"I{self.modifier:X}"
        plain = quoted(self.value) if isinstance(self.value, str) else str(self.value)
        return self.cast + index + (self.name if by_name and self.name else plain)

    @property
    def takes_extra_step(self) -> bool:
        value = self.value
        if self.modifier is not None or isinstance(value, int):
            return self.modifier is not None or self.number >= _FIRST_LONG_NUMBER
        if not isinstance(value, Device):
            return False
        if value.area in (areas.T, areas.C):
            return value.offset >= _FIRST_LONG_NUMBER
        return value.area is areas.SPECIAL_R or (
            value.area.is_bit and value.offset >= _FIRST_LONG_RELAY
        )


@dataclass(slots=True, eq=False)
class Instruction:
    spec: Spec
    operands: tuple[Operand, ...]
    place: Place
    pulse: bool = False  # the P form
    comment: str | None = None
    faulty: bool = False  # it is blank or was reported as wrong, and has no operands
    guessed: bool = False  # and even its spec is a guess, made to keep errors from cascading
    words: tuple[str, ...] = ()  # what a faulty one has in place of operands
    operand_places: tuple[Place, ...] = ()  # of a call, whose block may find fault with them

    @property
    def is_blank(self) -> bool:
        return self.spec is BLANK_OUTPUT or BLANK in self.words

    @property
    def operand_texts(self) -> tuple[str, ...]:
        return self.words or tuple(each.spelled() for each in self.operands)

    @property
    def mnemonic(self) -> str:
        if not self.spec.high_level:
            return self.spec.key
        return f"{'P' if self.pulse else 'F'}{self.spec.key[1:]} {self.spec.name}"

    @property
    def constant_preset(self) -> int | None:
        """What a timer or counter puts in its SV when RUN begins; the program may change it."""
        value, index, *_ = self.operands[1]
        return int(value.value) if isinstance(value, Constant) and index is None else None

    @property
    def steps(self) -> int:
        spec = self.spec
        if spec.long_steps and any(each.takes_extra_step for each in self.operands):
            return spec.long_steps
        return spec.steps + sum(
            len(operand.value)
            for operand, parameter in zip(self.operands, spec.parameters, strict=False)
            if parameter.adds_steps and isinstance(operand.value, str)
        )

    def spelled(self, by_name: bool = True) -> str:
        operands = self.words or (each.spelled(by_name) for each in self.operands)
        return " ".join([self.mnemonic, *operands])


class Name(NamedTuple):
    """A ``NAME`` line."""

    name: str
    operand: Operand
    comment: str | None
    place: Place


class Remark(NamedTuple):
    """A comment on a line of its own, or a blank line."""

    comment: str | None


class Verbatim(NamedTuple):
    """Lines that are kept as text: a ``USE``, a block's definition, or an unfinished rung."""

    lines: Sequence[str]


class Unfinished(Verbatim):
    """An instruction of a rung that still has a ``?``."""


NAME_WITH_OFFSET = re.compile(r"(\w+)\+([0-9]{1,5})")

Entry = Instruction | Name | Remark | Verbatim


class LocalKey(NamedTuple):
    """What a local is known by, from one edit to the next."""

    owner: Hashable  # a call, or the calls that share it
    declaration: Hashable


class Allocation(NamedTuple):
    """What a local of one call stands for."""

    first: Device | int
    size: int


class Call(NamedTuple):
    """One call of a block, with what the block's file says of its devices."""

    instruction: Instruction
    names: Mapping[str, Name]
    local_comments: Mapping[str, str]  # by the local's name


@dataclass(frozen=True)
class Surroundings:
    """What a project tells a program."""

    folder: Path | None = None  # where USE looks first
    reserved_dt: Sequence[range] = ()  # receive buffers, which blocks must leave alone
    descriptions: Mapping[Device, str] = field(default_factory=dict)
    skips_unsupported: bool = False  # instructions that are not simulated load, and do nothing
    encoding: str | None = None  # of the files that are not in Unicode
    most_expanded: int = 100_000  # instructions that its blocks may come to
    # In place of the folder: the only files that USE may reach, by their names in lower case.
    libraries: Mapping[str, Path] | None = None
    texts: Mapping[Path, str] = field(default_factory=dict)  # in place of files, by resolved path
    reserved_wr: Sequence[range] = ()  # cyclic data, which blocks must leave alone too


@dataclass(frozen=True, eq=False)
class Program:
    source: Source
    system: SystemRegisters
    surroundings: Surroundings
    libraries: Sequence[Path]

    # As written.
    entries: Sequence[Entry]
    names: Mapping[str, Name]  # by upper-case name
    written: Sequence[Instruction]
    written_rungs: Sequence[range]  # of indices into written; every instruction is in one
    expansion_starts: Sequence[int]  # each one's first index into instructions, and then the end

    # With every call of a block expanded. The blocks' EVERY_SCAN parts come first.
    instructions: Sequence[Instruction]
    rungs: Sequence[range]
    step_addresses: Sequence[int]  # of each instruction, and then the total
    locals: Mapping[LocalKey, Allocation]
    calls: Mapping[Hashable, Call]  # by owner of locals; for shared ones, the first call

    warnings: Sequence[Diagnostic]

    @property
    def steps(self) -> int:
        return self.step_addresses[-1]

    def written_position(self, position: int) -> int:
        """Of the instruction itself, or of the call of the block that it came from."""
        if position >= self.expansion_starts[0]:
            return bisect_right(self.expansion_starts, position) - 1
        call = self.instructions[position].place.home
        return next(n for n, each in enumerate(self.written) if each.place == call)

    def device(self, text: str) -> Device:
        """The device that a NAME, a NAME with an offset as in ``Table+2``, or an address means."""
        text = composed(text)
        if (found := NAME_WITH_OFFSET.fullmatch(text)) and found[1].upper() in self.names:
            first, offset = self.device(found[1]), int(found[2])
            first.require(offset + 1)
            return first.plus(offset)
        if name := self.names.get(text.upper()):
            if not isinstance(name.operand.value, Device):
                raise DeviceError(f"{name.name} is a constant, not a device")
            return name.operand.value
        try:
            return parse_device(text, self.system.dt)
        except DeviceError:
            if (latin := look_alikes.in_latin(text)) and self._has_device(latin):
                raise DeviceError(look_alikes.advice(text)) from None
            if match := self._speller.nearest(text):
                raise DeviceError(f"unknown name {text}; did you mean {match}?") from None
            raise

    def _has_device(self, text: str) -> bool:
        try:
            self.device(text)
        except DeviceError:
            return False
        return True

    @cached_property
    def _speller(self) -> Speller:
        return Speller(each.name for each in self.names.values())

    @cached_property
    def comments(self) -> dict[Device, str]:
        """From the I/O comment file, and from the comments of NAME lines, which win."""
        return comments_of(self.names.values(), self.surroundings)

    @cached_property
    def descriptions(self) -> dict[Device, str]:
        """What to show beside a device: its comment, or else what a special device means."""
        return {**SPECIAL_MEANINGS, **self.comments}


def comments_of(names: Iterable[Name], surroundings: Surroundings) -> dict[Device, str]:
    named = {
        name.operand.value: name.comment
        for name in names
        if name.comment and isinstance(name.operand.value, Device)
    }
    return {**surroundings.descriptions, **named}
