"""One program in the kernel: scans, with the traps and errors that come out of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rungbox.instructions import BODIES
from rungbox.instructions.cpu import Cpu, OperationError
from rungbox.instructions.register import Register
from rungbox.kernel.assembler import assemble
from rungbox.kernel.bytecode import STARTED, STATE_SIZE, Exit, Reg
from rungbox.kernel.loop import run
from rungbox.language.program import Instruction, Program
from rungbox.memory import areas
from rungbox.memory.devices import Device
from rungbox.memory.image import Memory
from rungbox.memory.special import ErrorCode
from rungbox.plc.faults import CAUSES, Fault, index_overrun

# Plain integers, because an enum member costs as much to look up as a trap does to dispatch.
_PC, _AT, _SCANS_LEFT, _NEXT = map(int, (Reg.PC, Reg.AT, Reg.SCANS_LEFT, Reg.NEXT))
_TRAP, _SCAN_ENDED = int(Exit.TRAP), int(Exit.SCAN_ENDED)
_TRAP_HEAD = 2  # cells before the first operand


class _Trap(NamedTuple):
    body: Callable[..., None]
    registers: tuple[Register, ...]
    indexed: tuple[tuple[Register, int], ...]  # those whose address the loop leaves in a cell


class Engine:
    def __init__(self, program: Program, memory: Memory, period: int) -> None:
        self._memory, self._period = memory, period
        self._state = np.zeros(STATE_SIZE, np.int64)
        self._registers = self._state.data
        self._cpu = Cpu(memory)
        self.install(program)

    @property
    def program(self) -> Program:
        return self._assembly.program

    @property
    def scans_done(self) -> int:
        return self._registers[Reg.SCANS_DONE]

    def install(self, program: Program) -> None:
        self._assembly = assembly = assemble(program)
        self._cells = assembly.code.data
        pool = self._memory.dt.end
        self._memory.array[pool : pool + len(assembly.pool)] = assembly.pool
        self._traps = {cell: self._trap(cell, each) for cell, each in assembly.traps.items()}

    def restart(self) -> None:
        """Prepare for a first scan."""
        self._state.fill(0)
        self._registers[Reg.PERIOD] = self._period
        self._assembly.code[list(self._assembly.memos)] = 0
        for instruction in self.program.instructions:
            spec = instruction.spec
            if spec.parameters and spec.parameters[0].type in ("timer", "counter"):
                self._preset(instruction)

    def scan(self, time: int, count: int, on_fault: Callable[[Fault], bool]) -> int:
        """Run up to ``count`` scans, the first at ``time``. Returns when the next one is due.

        ``on_fault`` says whether the scan may go on after an error.
        """
        registers, code, array = self._registers, self._assembly.code, self._memory.array
        registers[_NEXT], registers[_SCANS_LEFT] = time, count
        while (reason := run(code, array, self._state)) != _SCAN_ENDED:
            if reason == _TRAP:
                body, operands, indexed = self._traps[registers[_AT]]
                for operand, cell in indexed:
                    operand.address = self._cells[cell]
                try:
                    body(self._cpu, *operands)
                    continue
                except OperationError as error:
                    cause = str(error)
            elif reason == Exit.INDEX_OVERRUN:
                cause = index_overrun(self._assembly.indexed[registers[_AT]], self._memory)
            else:
                cause = CAUSES[Exit(reason)]
            if not on_fault(self._abandon(reason, cause)):
                break
        return registers[_NEXT]

    def _abandon(self, reason: int, cause: str) -> Fault:
        """Leave the instruction that failed, so that the loop would resume after it."""
        index = self._assembly.index_at(self._registers[_AT])
        self._registers[_PC] = self._assembly.skips.get(index, self._registers[_PC])
        code = ErrorCode.WATCHDOG if reason == Exit.WATCHDOG else ErrorCode.OPERATION
        program = self.program
        return Fault(code, program.instructions[index], program.step_addresses[index], cause)

    def _trap(self, cell: int, instruction: Instruction) -> _Trap:
        registers, indexed = [], []
        pairs = zip(instruction.operands, instruction.spec.parameters, strict=True)
        for place, (operand, parameter) in enumerate(pairs, cell + _TRAP_HEAD):
            registers.append(Register(self._memory, operand, parameter, self._cells[place]))
            if operand.modifier is not None:
                indexed.append((registers[-1], place))
        return _Trap(BODIES[instruction.spec.key], tuple(registers), tuple(indexed))

    def _preset(self, instruction: Instruction) -> None:
        memory, number = self._memory, instruction.operands[0].number
        set_value, elapsed = Device(areas.SV, number), Device(areas.EV, number)
        if (preset := instruction.constant_preset) is not None:
            memory.set_word(set_value, preset)
        if memory.word(elapsed) or memory.bit(Device(areas.C, number)):
            self._registers[STARTED + number] = 1  # held from an earlier run
        elif preset is not None and instruction.spec.key == "CT":
            memory.set_word(elapsed, memory.word(set_value))
            self._registers[STARTED + number] = 1
