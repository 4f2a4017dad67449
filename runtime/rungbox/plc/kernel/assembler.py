"""From a checked program to bytecode."""

from bisect import bisect_right
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rungbox.plc.kernel.bytecode import TRAIL_BITS, Edge, Op
from rungbox.plc.kernel.emitter import Argument, Emitter
from rungbox.plc.kernel.encodings import ENCODINGS, ON_RISING_EDGE, edge
from rungbox.plc.kernel.logic import Logic, as_logic
from rungbox.program.catalog.basic import INPUT_INTERRUPTS, PERIODIC_INTERRUPT
from rungbox.program.catalog.spec import Role
from rungbox.program.language.loader import collector_paused
from rungbox.program.language.program import Instruction, Program

_INTERRUPTS = (*INPUT_INTERRUPTS, PERIODIC_INTERRUPT)


# A note is due before the oldest bit could leave the trail. An instruction adds three at most.
_NOTE_DUE = TRAIL_BITS - 4
_COILS = ("OT", "DOT")


class Probe(NamedTuple):
    """Where to find whether a contact conducted, or an output had power."""

    note: int
    shift: int
    ordinal: int  # of its bit, among all that the code shifts into the trail
    is_inverted: bool = False


class Act(NamedTuple):
    """The note of the last time that an output wrote."""

    note: int
    ordinal: int
    powered: int  # the note of the last time that it had power; 0 if none is kept


@dataclass(frozen=True, eq=False)
class Assembly:
    program: Program
    code: NDArray[np.int32]
    pool: Sequence[int]  # the constants, for the words after DT
    starts: Sequence[int]  # each instruction's first cell
    traps: Mapping[int, Instruction]  # by the cell of the operation that traps, or may
    hooks: Sequence[int]  # the cells of the TRAP operations that follow hooked instructions
    skips: Mapping[int, int]  # by instruction: where to go on, if an error abandons it
    memos: Mapping[int, int]  # the cells that remember edges, and their quiet values
    auxiliary_timers: Sequence[int]  # where the memory of each begins
    indexed: Mapping[int, Argument]  # by the cell of their INDEX operation
    interrupts: Mapping[int, int]  # where each interrupt routine begins
    probes: Mapping[int, Probe]  # by instruction
    acts: Mapping[int, Act]  # by output instruction

    def index_at(self, cell: int) -> int:
        """Which of the program's instructions a cell belongs to."""
        return bisect_right(self.starts, cell) - 1


class _Assembler:
    def __init__(
        self, program: Program, for_coverage: bool, hooked: Container[Instruction]
    ) -> None:
        self.probes: dict[int, Probe] = {}
        self.acts: dict[int, Act] = {}
        self._unnoted: list[tuple[int, int]] = []  # instructions, and their bits' ordinals
        self._for_coverage, self._hooked = for_coverage, hooked
        self.out = Emitter(program.system.dt.end)
        self.starts: list[int] = []
        self.traps: dict[int, Instruction] = {}
        self.hooks: list[int] = []
        self.skips: dict[int, int] = {}
        self._routine = 0
        self._run: int | None = None  # the LOGIC operation that the next rung may join

    def add_rung(self, rung: Sequence[Instruction]) -> None:
        if not self._for_coverage and (logic := as_logic(rung)):
            self._add_logic(rung, logic)
            return
        self._run = None
        for instruction in rung:
            self._add(instruction)

    def _add_logic(self, rung: Sequence[Instruction], logic: Logic) -> None:
        """Rungs of one width that follow each other share one operation."""
        out, cells = self.out, self.out.cells
        if self._run is None or cells[self._run + 2] != len(logic.inputs):
            self._run = out.emit(Op.LOGIC, 0, len(logic.inputs))
        note, first = len(cells), len(self.starts)
        cells += [0, 0, logic.coil, logic.table, *logic.inputs]
        cells[self._run + 1] = len(cells)
        self.starts += [note] * len(rung)
        sensors = [n for n, each in enumerate(rung) if each.operands]
        for shift, n in enumerate(reversed(sensors)):
            self.probes[first + n] = Probe(note, shift, -shift, rung[n].spec.key.endswith("/"))
        self.acts[first + sensors[-1]] = Act(note, 0, 0)

    def _add(self, instruction: Instruction) -> None:
        out, spec = self.out, instruction.spec
        index = len(self.starts)
        self.starts.append(len(out.cells))
        if self._unnoted and out.sensed - self._unnoted[0][1] >= _NOTE_DUE:
            self._note()
        if instruction.pulse or spec.key in ON_RISING_EDGE:
            out.emit(Op.PSHS)
            edge(Edge.RISING if instruction.pulse else ON_RISING_EDGE[spec.key], out)
            self._encode_guarded(instruction)
            out.emit(Op.POPS)
        elif spec.role in (Role.OUTPUT, Role.BOX) and not spec.continuous:
            self._encode_guarded(instruction)
        elif spec.key in _COILS:
            powered = self._note() + 2 if self._for_coverage else 0
            self._encode(instruction)
            self._acts(len(out.cells) - 2, len(out.cells) - 2, powered)
        elif spec.continuous:
            note = self._note()
            self._acts(note, note, note + 2)
            self._encode(instruction)
        else:
            before = out.sensed
            self._encode(instruction)
            if out.sensed > before:
                self._unnoted.append((index, out.sensed))
        if spec.high_level or spec.key not in ENCODINGS:
            self.skips.setdefault(len(self.starts) - 1, len(out.cells))
            if len(spec.inputs) > 1:
                out.emit(Op.DROP, len(spec.inputs) - 1)
        if spec.role is Role.BOX:
            self._unnoted.append((index, out.sensed + 1))
            self._note()
        if spec.key == "SUB":
            self._routine = instruction.operands[0].number
        elif spec.key == "RET":
            length = len(out.cells) - out.labels["SUB", self._routine]
            out.labels["length of SUB", self._routine] = length

    def _note(self) -> int:
        """A guard with nothing inside."""
        with self.out.guarded() as note:
            self._noted(note)
        return note

    def _noted(self, note: int) -> None:
        for index, ordinal in self._unnoted:
            self.probes[index] = Probe(note, self.out.sensed - ordinal, ordinal)
        self._unnoted.clear()

    def _acts(self, note: int, wrote: int, powered: int) -> None:
        index, ordinal = len(self.starts) - 1, self.out.sensed
        self._unnoted.append((index, ordinal))
        self._noted(note)
        self.acts[index] = Act(wrote, ordinal, powered)

    def _encode_guarded(self, instruction: Instruction) -> None:
        with self.out.guarded() as note:
            self._acts(note, note + 2, note + 2)
            self._encode(instruction)
        self.skips[len(self.starts) - 1] = len(self.out.cells)

    def _encode(self, instruction: Instruction) -> None:
        pairs = zip(instruction.operands, instruction.spec.parameters, strict=True)
        arguments = [Argument(*pair, position) for position, pair in enumerate(pairs)]
        if encoding := ENCODINGS.get(instruction.spec.key):
            encoding(self.out, *arguments)
            if self.out.checked:
                self.traps[self.out.checked.pop()] = instruction
        else:
            self.traps[self.out.emit(Op.TRAP, len(arguments), *arguments)] = instruction
        if instruction in self._hooked:
            self.hooks.append(self.out.emit(Op.TRAP, 0))


@collector_paused()
def assemble(
    program: Program, for_coverage: bool = False, hooked: Container[Instruction] = ()
) -> Assembly:
    """``for_coverage`` makes coils note when they were last on, which costs a little speed.

    After each of the ``hooked`` word instructions has run, the loop returns to Python.
    """
    assembler = _Assembler(program, for_coverage, hooked)
    out = assembler.out
    out.emit(Op.BEGIN)
    for rung in program.rungs:
        assembler.add_rung(program.instructions[rung.start : rung.stop])
    # ED is optional; and the loop reads one cell ahead of every operation.
    out.emit(Op.END, 0)
    out.resolve_jumps()
    return Assembly(
        program,
        np.array(out.cells, np.int32),
        out.pool,
        assembler.starts,
        assembler.traps,
        assembler.hooks,
        assembler.skips,
        out.memos,
        out.auxiliary_timers,
        out.indexed,
        {n: out.labels["INT", n] for n in _INTERRUPTS if ("INT", n) in out.labels},
        assembler.probes,
        assembler.acts,
    )
