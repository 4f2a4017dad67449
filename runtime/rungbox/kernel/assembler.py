"""From a checked program to bytecode."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rungbox.catalog.basic import INPUT_INTERRUPTS, PERIODIC_INTERRUPT
from rungbox.catalog.spec import Role
from rungbox.kernel.bytecode import Edge, Op
from rungbox.kernel.emitter import Argument, Emitter
from rungbox.kernel.encodings import ENCODINGS, ON_RISING_EDGE, edge
from rungbox.language.program import Instruction, Program

_INTERRUPTS = (*INPUT_INTERRUPTS, PERIODIC_INTERRUPT)


@dataclass(frozen=True, eq=False)
class Assembly:
    program: Program
    code: NDArray[np.int32]
    pool: Sequence[int]  # the constants, for the words after DT
    starts: Sequence[int]  # each instruction's first cell
    traps: Mapping[int, Instruction]  # by the cell of their TRAP operation
    skips: Mapping[int, int]  # by instruction: where to go on, if an error abandons it
    memos: Mapping[int, int]  # the cells that remember edges, and their quiet values
    indexed: Mapping[int, Argument]  # by the cell of their INDEX operation
    interrupts: Mapping[int, int]  # where each interrupt routine begins

    def index_at(self, cell: int) -> int:
        """Which of the program's instructions a cell belongs to."""
        return bisect_right(self.starts, cell) - 1


class _Assembler:
    def __init__(self, program: Program) -> None:
        self.out = Emitter(program.system.dt.end)
        self.starts: list[int] = []
        self.traps: dict[int, Instruction] = {}
        self.skips: dict[int, int] = {}
        self._routine = 0

    def add(self, instruction: Instruction) -> None:
        out, spec = self.out, instruction.spec
        self.starts.append(len(out.cells))
        if instruction.pulse or spec.key in ON_RISING_EDGE:
            out.emit(Op.PSHS)
            edge(Edge.RISING, out)
            self._encode_guarded(instruction)
            out.emit(Op.POPS)
        elif spec.role in (Role.OUTPUT, Role.BOX) and not spec.continuous:
            self._encode_guarded(instruction)
        else:
            self._encode(instruction)
        if spec.key not in ENCODINGS:
            self.skips.setdefault(len(self.starts) - 1, len(out.cells))
            if len(spec.inputs) > 1:
                out.emit(Op.DROP, len(spec.inputs) - 1)
        if spec.key == "SUB":
            self._routine = instruction.operands[0].number
        elif spec.key == "RET":
            length = len(out.cells) - out.labels["SUB", self._routine]
            out.labels["length of SUB", self._routine] = length

    def _encode_guarded(self, instruction: Instruction) -> None:
        with self.out.guarded():
            self._encode(instruction)
        self.skips[len(self.starts) - 1] = len(self.out.cells)

    def _encode(self, instruction: Instruction) -> None:
        pairs = zip(instruction.operands, instruction.spec.parameters, strict=True)
        arguments = [Argument(*pair, position) for position, pair in enumerate(pairs)]
        if encoding := ENCODINGS.get(instruction.spec.key):
            encoding(self.out, *arguments)
        else:
            self.traps[self.out.emit(Op.TRAP, len(arguments), *arguments)] = instruction


def assemble(program: Program) -> Assembly:
    assembler = _Assembler(program)
    out = assembler.out
    out.emit(Op.BEGIN)
    for instruction in program.instructions:
        assembler.add(instruction)
    # ED is optional; and the loop reads one cell ahead of every operation.
    out.emit(Op.END, 0)
    out.resolve_jumps()
    return Assembly(
        program,
        np.array(out.cells, np.int32),
        out.pool,
        assembler.starts,
        assembler.traps,
        assembler.skips,
        out.memos,
        out.indexed,
        {n: out.labels["INT", n] for n in _INTERRUPTS if ("INT", n) in out.labels},
    )
