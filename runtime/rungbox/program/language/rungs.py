"""The block and branch stacks, followed through a program: its rungs, and what is unbalanced.

An output does not seal a rung. Real programs carry on after one, and even join its result to a
later block, so a block that an output has used stays available but need not be used again. Nor does
a label: the result and both stacks carry over it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from rungbox.program.catalog.spec import Role
from rungbox.program.language.diagnostics import Report
from rungbox.program.language.program import Instruction

# The kernel keeps each stack in the bits of one integer, and needs a few for itself.
MAX_DEPTH = 60
HARDWARE_BRANCH_DEPTH = 8
# A compiler writes logic that would be a slip by hand. This comment says that a line is meant.
AS_COMPILED = "as compiled"


@dataclass(slots=True)
class _Block:
    origin: int  # the instruction that began it
    unused: Instruction | None  # the first of its instructions that no output has used yet
    sunk: int = 0  # the most blocks that have lain on top of it
    call: Instruction | None = None  # the call of a block whose outcome it is, untouched since
    goes_on: bool = False  # it is a timer's contact or a branch point, which a rung continues from

    @property
    def spent(self) -> bool:
        return not (self.unused or self.call)


class Rungs(NamedTuple):
    ranges: list[range]
    continued: set[Instruction]  # the calls whose outcome is used
    unusual: list[Instruction]  # where it runs, but is seldom what a person means


class _Walk:
    def __init__(self, report: Report) -> None:
        self.starts: list[int] = []
        self.continued: set[Instruction] = set()
        self.unusual: list[Instruction] = []
        self._report = report
        self._blocks: list[_Block] = []
        self._branches: list[Instruction] = []
        self._after_mark = True
        self._after_output = False
        # After a line that could not be read, this rung's errors would only be echoes of it.
        self._in_doubt = False

    def visit(self, index: int, instruction: Instruction) -> None:
        role = instruction.spec.role
        if role is Role.MARK and instruction.spec.key != "LBL":
            self.close()
        if role is Role.START and self._after_output:
            self._end_doubt()
        if (role in (Role.START, Role.MARK) or self._after_mark) and not self._branches:
            self.starts.append(index)
        self._after_mark = role is Role.MARK
        self._after_output = role in (Role.OUTPUT, Role.BOX)
        self._in_doubt |= instruction.guessed
        match role:
            case Role.START:
                self._blocks.append(_Block(index, instruction))
            case Role.SERIES | Role.PARALLEL | Role.FILTER:
                top = self._take(1, index, instruction)
                top.unused = top.unused or instruction
            case Role.JOIN:
                top = self._take(2, index, instruction)
                top.unused = top.unused or instruction
            case Role.OUTPUT | Role.BOX:
                top = self._take(len(instruction.spec.inputs), index, instruction)
                top.unused, top.goes_on = None, role is Role.BOX
            case Role.PUSH:
                self._take(1, index, instruction).unused = None
                self._push(instruction)
            case Role.READ | Role.POP:
                self._return_to_branch(index, instruction)
        if self._in_doubt:
            self._forgive()
        if instruction.spec.key == "SSTP":
            self._blocks.append(_Block(index + 1, None))  # a process begins with its result on
        elif instruction.spec.is_call:
            # The block's own rungs bury whatever lies under the result.
            *buried, top = self._blocks
            for block in buried:
                self._check_used(block)
            self._blocks, top.call = [top], instruction

    def close(self) -> None:
        """Nothing later can reach the blocks and branches so far."""
        self._end_doubt()
        for block in self._blocks:
            self._check_used(block)
        for branch in self._branches:
            self._error(branch, "this PSHS has no POPS; read its last branch with POPS, not RDS")
        self._blocks, self._branches = [], []

    def _error(self, instruction: Instruction, message: str) -> None:
        if not self._in_doubt:
            self._report.error(instruction.place, message)

    def _unusual(self, instruction: Instruction, message: str) -> None:
        place = instruction.place
        if not self._in_doubt and AS_COMPILED not in place.source.lines[place.line - 1]:
            self.unusual.append(instruction)
            self._report.warn(place, message)

    def _forgive(self) -> None:
        for block in self._blocks[-MAX_DEPTH:]:
            block.unused = None

    def _end_doubt(self) -> None:
        if self._in_doubt:
            self._branches.clear()
        self._in_doubt = False

    def _check_used(self, block: _Block) -> None:
        if block.unused:
            self._unusual(
                block.unused,
                "the logic from here reaches no output, and has no effect; "
                "join it with ANS or ORS, or end it with an output such as OT",
            )

    def _take(self, count: int, index: int, instruction: Instruction) -> _Block:
        """Merge the newest ``count`` blocks into one."""
        blocks, spec = self._blocks, instruction.spec
        if len(blocks) < count:
            self._error(instruction, _too_few(instruction, count, len(blocks)))
            blocks[:0] = [_Block(index, None) for _ in range(count - len(blocks))]
        elif spec.key == "ANS" and blocks[-count].goes_on:
            pass
        elif count > 1 and blocks[-count].spent and not self._branches:
            self._unusual(
                instruction,
                f"{spec.title} takes {count} blocks, so it reuses the result of the output above; "
                "if that is not meant, a block is missing or this instruction is one too many",
            )
        for block in blocks[-count:]:
            if block.call:
                self.continued.add(block.call)
                block.call = None
        for _ in range(count - 1):
            upper = blocks.pop()
            if max(blocks[-1].sunk, upper.sunk + 1) == MAX_DEPTH + 1:
                self._error(instruction, f"blocks nest deeper than {MAX_DEPTH}; split the rung")
            blocks[-1].sunk = max(blocks[-1].sunk, upper.sunk + 1)
            blocks[-1].unused = blocks[-1].unused or upper.unused
        while self.starts[-1] > blocks[-1].origin:
            self.starts.pop()
        return blocks[-1]

    def _push(self, instruction: Instruction) -> None:
        self._branches.append(instruction)
        if len(self._branches) == MAX_DEPTH + 1:
            self._error(instruction, f"branches nest deeper than {MAX_DEPTH}; split the rung")
        elif len(self._branches) == HARDWARE_BRANCH_DEPTH + 1:
            self._report.warn(
                instruction.place,
                f"the FP0H's branch stack is about {HARDWARE_BRANCH_DEPTH} deep; split the rung",
            )

    def _return_to_branch(self, index: int, instruction: Instruction) -> None:
        if not self._blocks:
            self._blocks.append(_Block(index, None))
        if self._branches:
            self._check_used(self._blocks[-1])
            if instruction.spec.role is Role.POP:
                self._branches.pop()
        else:
            self._error(instruction, f"{instruction.spec.key} has no PSHS above it; add one")
        self._blocks[-1].unused = self._blocks[-1].call = None
        self._blocks[-1].goes_on = True


def _too_few(instruction: Instruction, count: int, found: int) -> str:
    spec = instruction.spec
    if count == 1:
        return f"{spec.title} has no condition; begin the rung with ST (R9010 is always on)"
    inputs = f" ({', '.join(spec.inputs)})" if spec.role is not Role.JOIN else ""
    return (
        f"unbalanced blocks: {spec.title} takes {count} blocks{inputs} and finds {found}; "
        "begin each with ST, or put commas between them in a one-line rung"
    )


def split_rungs(instructions: Sequence[Instruction], report: Report) -> Rungs:
    walk = _Walk(report)
    for index, instruction in enumerate(instructions):
        walk.visit(index, instruction)
    walk.close()
    ranges = [range(*ends) for ends in pairwise([*walk.starts, len(instructions)])]
    return Rungs(ranges, walk.continued, walk.unusual)
