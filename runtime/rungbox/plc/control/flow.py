"""What a scan did, read from the notes that it left in the code."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rungbox.base.memory.image import Memory
from rungbox.base.memory.special import PROCESSES
from rungbox.plc.kernel.assembler import Assembly
from rungbox.plc.kernel.bytecode import STAMPS, TRAIL_BITS
from rungbox.program.catalog.spec import Role
from rungbox.program.language.program import Program
from rungbox.program.language.references import Reference

_SENSORS = (Role.START, Role.SERIES, Role.PARALLEL, Role.FILTER, Role.BOX)


class Sensed(NamedTuple):
    is_on: bool
    has_run: bool  # in the latest scan
    is_enabled: bool


class Reason(NamedTuple):
    """The instruction that last wrote a device, and how its rung stood then."""

    position: int
    scans_ago: int
    had_power: bool
    contacts: list[tuple[int, bool]]  # each one's position, and whether it conducted


class Flow(NamedTuple):
    assembly: Assembly
    code: NDArray[np.int32]  # the assembly's own, or an earlier copy
    scan: int  # the number of the latest, from 1
    memory: Memory  # as that scan left it

    def sensed(self, position: int) -> Sensed | None:
        """An SSTP is on while its process runs."""
        instruction = self.assembly.program.instructions[position]
        if instruction.spec.key == "SSTP":
            runs = self.memory.bit(PROCESSES.plus(instruction.operands[0].number))
            return Sensed(runs, has_run=True, is_enabled=True)
        if not (probe := self.assembly.probes.get(position)):
            return None
        trail, stamp = self.code[probe.note : probe.note + 2].tolist()
        return Sensed(
            trail >> probe.shift & 1 != probe.is_inverted, self._age(stamp) == 0, bool(stamp & 1)
        )

    def reason(self, references: Sequence[Reference]) -> Reason | None:
        acts = self.assembly.acts
        ages = {
            position: age
            for position, writes in references
            if writes and position in acts
            if (age := self._age(int(self.code[acts[position].note + 1]))) is not None
        }
        if not ages:
            return None
        position = min(ages, key=lambda each: (ages[each], -each))
        act, program = acts[position], self.assembly.program
        trail, stamp = self.code[act.note : act.note + 2].tolist()
        contacts = []
        for each in range(rung_at(program.rungs, position).start, position):
            probe = self.assembly.probes.get(each)
            if (
                probe
                and program.instructions[each].spec.role in _SENSORS
                and (shift := act.ordinal - probe.ordinal) < TRAIL_BITS
            ):
                contacts.append((each, trail >> shift & 1 != probe.is_inverted))
        return Reason(position, ages[position], bool(trail & stamp & 1), contacts)

    def powered(self) -> set[int]:
        """The outputs that have ever had power, if it was assembled for coverage."""
        acts = self.assembly.acts.items()
        return {position for position, act in acts if act.powered and self.code[act.powered + 1]}

    def _age(self, stamp: int) -> int | None:
        """None if it has never run. An interrupt routine runs as part of the scan to come."""
        age = (self.scan - stamp // 2) % STAMPS
        return (0 if age == STAMPS - 1 else age) if stamp else None


def rung_at(rungs: Sequence[range], position: int) -> range:
    return rungs[bisect_right(rungs, position, key=lambda rung: rung.start) - 1]


def written_position(program: Program, position: int) -> int:
    """Of the instruction itself, or of the call of the block that it came from."""
    return bisect_right(program.expansion_starts, position) - 1
