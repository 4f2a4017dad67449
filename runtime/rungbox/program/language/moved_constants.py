"""Findings about the tables that instructions take, from the constants that a program moves in."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import Device
from rungbox.base.memory.system import SystemRegisters
from rungbox.base.memory.values import I16
from rungbox.program.language.constants import Unknown, Written, as_written
from rungbox.program.language.diagnostics import Report
from rungbox.program.language.program import Instruction
from rungbox.program.language.rules import card, pid
from rungbox.program.language.rules.system import link_registers
from rungbox.program.language.rules.table import FAILS, RUNS_ONLY_HERE

_MOVES = frozenset({"F0", "F1", "F7", "F8", "F190", "F191"})
_FILL = "F11"
_READERS = frozenset({"F355", "F356", "SYS2", *card.TABLES})
_TABLE_WORDS = len(pid.PID_TABLE)


class _Move(NamedTuple):
    value: int | None  # None if it is no constant
    instruction: Instruction


def check_tables(instructions: Sequence[Instruction], dt: Area, report: Report) -> None:
    usable = [each for each in instructions if each.operands]
    if readers := [each for each in usable if each.spec.key in _READERS]:
        tables = _Tables(readers, dt, report)
        for instruction in usable:
            if instruction.spec.key in _MOVES or instruction.spec.key == _FILL:
                tables.note(instruction)
            elif instruction.spec.key not in card.TABLES:
                tables.note_other(instruction)
        for reader in readers:
            tables.check(reader)


def _link_register(number: int, value: int) -> str:
    SystemRegisters().written(number, value & 0xFFFF)
    return ""


def _card_word(rule: Callable[[int], object], value: int) -> str:
    rule(value)
    return ""


class _Tables:
    def __init__(self, readers: Sequence[Instruction], dt: Area, report: Report) -> None:
        self._dt, self._report = dt, report
        self._moves: dict[int, list[_Move]] = defaultdict(list)  # by address, in program order
        self._written: set[int] = set()  # where other instructions begin to write
        self._watched = {
            operand.address + offset
            for reader in readers
            for operand in as_written(reader, dt)
            for offset in range(_TABLE_WORDS)
        }

    def note(self, move: Instruction) -> None:
        *sources, target = as_written(move, self._dt)
        if move.spec.key == _FILL:
            source, first = sources
            with suppress(Unknown):
                filled = range(first.address, first.address + first.span(target))
                # Zeros only clear a table, for something else to fill.
                value = _words(source)[0] or None
                for address in filter(filled.__contains__, self._watched):
                    self._moves[address].append(_Move(value, move))
        elif not target.is_indexed:
            values = [word for source in sources for word in _words(source)]
            for address, value in enumerate(values, target.address):
                self._moves[address].append(_Move(value, move))

    def note_other(self, instruction: Instruction) -> None:
        pairs = zip(instruction.operands, instruction.spec.parameters, strict=False)
        for operand, parameter in pairs:
            if parameter.writes and isinstance(operand.value, Device) and parameter.type != "bit":
                self._written.add(operand.value.address)

    def check(self, reader: Instruction) -> None:
        operands = as_written(reader, self._dt)
        if reader.spec.key == "F355":
            self._check_words(reader, operands[0], [word.judge for word in pid.PID_TABLE])
            self._check_limits(reader, operands[0], pid.PID_LIMITS, (None, None))
        elif reader.spec.key == "F356":
            # Kp, Ti and Td are left out: F356 replaces bad ones when it tunes.
            self._check_words(reader, operands[2], [pid.EASY_SP.judge])
            self._check_words(reader, operands[3], [word.judge for word in pid.EASY_TABLE])
            low, high = pid.EASY_TABLE[pid.EASY_LIMITS :][:2]
            self._check_limits(reader, operands[3], pid.EASY_LIMITS, (low.default, high.default))
        elif reader.spec.key in card.TABLES:
            position, first, rules = card.TABLES[reader.spec.key]
            judges = [partial(_card_word, each) for each in rules]
            self._check_words(reader, operands[position], judges, first)
            with suppress(Unknown, ValueError):
                if overlap := self._card_overlap(reader.spec.key, operands):
                    self._report.warn(reader.place, f"{reader.mnemonic}: {overlap}")
        else:
            with suppress(Unknown, ValueError):
                judges = [partial(_link_register, n) for n in link_registers(*operands)]
                self._check_words(reader, operands[0], judges)

    def _card_overlap(self, key: str, operands: Sequence[Written]) -> str:
        """By the least data that the table's settings allow."""
        table = operands[card.TABLES[key][0]]
        if key == "F434":
            lengths = self._settings(table, card.LINE_LENGTH_WORD) or [0]
            most = min(1 if each is None else card.line_length(each) for each in lengths)
            return card.line_overlap(operands[1], most, table)
        data, n = (operands[0], operands[1]) if key == "F427" else (operands[3], operands[2])
        count = 1
        with suppress(Unknown):
            count = n.bits
        forms = self._settings(table, 0) or [None]
        sizes = (
            count if each is None else card.conversion(each).byte_count(count) for each in forms
        )
        return card.overlap(data, min(sizes), table, card.TABLE_WORDS)

    def _settings(self, table: Written, word: int) -> list[int | None]:
        """What the program puts in a word of a table, with None for what is not known."""
        is_written = not self._written.isdisjoint(range(table.address, table.address + word + 1))
        return [each.value for each in self._moves[table.address + word]] + [None] * is_written

    def _check_words(
        self,
        reader: Instruction,
        table: Written,
        judges: Sequence[Callable[[int], str]],
        first: int = 0,
    ) -> None:
        for address, judge in enumerate(() if table.is_indexed else judges, table.address + first):
            for value, move in self._moves[address]:
                if value is not None:
                    self._judge(reader, move, partial(judge, value))

    def _check_limits(
        self, reader: Instruction, table: Written, at: int, defaults: Sequence[int | None]
    ) -> None:
        """By the last move into each of the two words."""
        moves = [self._moves[table.address + at + n][-1:] for n in range(2)]
        low, high = (m[0].value if m else d for m, d in zip(moves, defaults, strict=True))
        if table.is_indexed or low is None or high is None:
            return
        # With one move, something else may set the other word, so only equality is telling.
        if all(moves) or low == high:
            move = (moves[1] or moves[0])[0].instruction
            self._judge(reader, move, partial(pid.judge_limits, low, high))

    def _judge(self, reader: Instruction, move: Instruction, judge: Callable[[], str]) -> None:
        try:
            outcome, cause = RUNS_ONLY_HERE, judge()
        except ValueError as error:
            outcome, cause = FAILS, str(error)
        if cause:
            where = f"{reader.mnemonic} on line {reader.place.home.line}"
            self._report.warn(move.place, f"{where}, with what this moves, {outcome}: {cause}")


def _words(source: Written) -> Sequence[int | None]:
    try:
        return [int(I16.decode([word])) for word in source.words]
    except Unknown:
        return [None] * source.width
