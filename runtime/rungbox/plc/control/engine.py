"""One program in the kernel: scans, with the traps and errors that come out of them."""

from collections.abc import Callable, Iterator
from time import perf_counter, thread_time
from typing import NamedTuple

import numpy as np

from rungbox.base.memory import areas, special
from rungbox.base.memory.devices import Device
from rungbox.base.memory.image import Memory
from rungbox.base.memory.special import ErrorCode
from rungbox.plc.control import online
from rungbox.plc.control.faults import CAUSES, Fault, index_overrun
from rungbox.plc.control.flow import Flow
from rungbox.plc.control.watches import Watches
from rungbox.plc.instructions import BODIES
from rungbox.plc.instructions.channels import obey_registers
from rungbox.plc.instructions.cpu import Cpu, Host, Memo, RaisedError
from rungbox.plc.instructions.register import Register
from rungbox.plc.kernel.assembler import Assembly, assemble
from rungbox.plc.kernel.bytecode import NOBODY, STARTED, STATE_SIZE, TIMER_SIZE, Exit, Reg, Sees
from rungbox.plc.kernel.footprint import footprint
from rungbox.plc.kernel.loop import run
from rungbox.plc.motion.usage import usage_of
from rungbox.program.language.program import Instruction, Program
from rungbox.program.language.rules.value import OperationError

# Plain integers, because an enum member costs as much to look up as a trap does to dispatch.
_PC, _AT, _SCANS_LEFT, _NEXT = map(int, (Reg.PC, Reg.AT, Reg.SCANS_LEFT, Reg.NEXT))
_TRAP, _FINISHED, _WATCHDOG = map(int, (Exit.TRAP, Exit.FINISHED, Exit.WATCHDOG))
_NOW, _CHANGED, _RESTS_UNTIL = map(int, (Reg.NOW, Reg.CHANGED, Reg.RESTS_UNTIL))
_CALENDAR_COMMAND = special.CALENDAR_COMMAND.address
# Trying a scan of more cells than this costs more than taking a turn for it.
_MOST_CELLS_TO_TRY = 5000
_OPERATION = int(ErrorCode.OPERATION)
_TRAP_HEAD = 2  # cells before the first operand
# Where many benches share a thread: 1/256 of the watchdog's work, and this much time for a batch.
_IMPATIENCE, _LONGEST_BATCH_S = 8, 0.2


class _Trap(NamedTuple):
    body: Callable[..., None]
    registers: tuple[Register, ...]
    indexed: tuple[tuple[Register, int], ...]  # those whose address the loop leaves in a cell
    memo: Memo


def _overdue() -> Iterator[bool]:
    """A thread's own time costs a system call, so it is read only once a batch seems long."""
    soon = perf_counter() + _LONGEST_BATCH_S / 20
    while perf_counter() < soon:
        yield False
    deadline = thread_time() + _LONGEST_BATCH_S
    while True:
        yield thread_time() > deadline


class Engine:
    def __init__(
        self,
        program: Program,
        memory: Memory,
        host: Host,
        on_fault: Callable[[Fault], bool],
        for_coverage: bool = False,
        may_rest: bool = True,
    ) -> None:
        """``on_fault`` says whether the scan may go on after an error."""
        self._memory, self._on_fault = memory, on_fault
        self._state = np.zeros(STATE_SIZE, np.int64)
        self._before = np.zeros(memory.dt.end, np.uint16)  # memory, as a probe began
        self._registers = self._state.data
        self._may_rest, self._has_trapped = may_rest, False
        self._cpu = Cpu(memory, self._registers, host)
        self._for_coverage, self._is_cut_short = for_coverage, False
        self._is_impatient = False
        self.watches = Watches(self._state)
        self._install(self._assemble(program), {})

    @property
    def program(self) -> Program:
        return self.assembly.program

    @property
    def scans_done(self) -> int:
        return self._registers[Reg.SCANS_DONE]

    @property
    def flow(self) -> Flow:
        """A scan that an error has cut short counts as the latest."""
        scan = self.scans_done + self._is_cut_short
        return Flow(self.assembly, self.assembly.code, scan, self._memory)

    def tighten_watchdog(self) -> None:
        """So that no scan holds the thread for long. When it trips then depends on the host."""
        self._is_impatient, self._registers[Reg.IMPATIENCE] = True, _IMPATIENCE

    def restart(self, period: int) -> None:
        """Prepare for a first scan."""
        self._state.fill(0)
        self._is_cut_short = False
        if not self._for_coverage:  # which lasts through a power cycle
            self.assembly.code[[each.note + 1 for each in self.assembly.acts.values()]] = 0
        self._registers[Reg.PERIOD] = period
        self._registers[Reg.IMPATIENCE] = _IMPATIENCE * self._is_impatient
        self._registers[Reg.CONNECTIONS] = self._cpu.user_connections
        self.assembly.code[list(self.assembly.memos)] = 0
        self._install(self.assembly, {})
        for instruction in online.timers(self.program).values():
            self._preset(instruction)

    def replace(self, program: Program) -> None:
        """Change the program between two scans, keeping what the unchanged parts remember."""
        old, new = self.assembly, self._assemble(program)
        online.carry_edges(old, new)
        memos = {new_cell: self._traps[cell].memo for cell, new_cell in online.same_traps(old, new)}
        self._install(new, memos)
        online.clear_new_locals(old.program, program, self._memory)
        before = online.timers(old.program)
        for number, instruction in online.timers(program).items():
            if number not in before:
                self._registers[STARTED + TIMER_SIZE * number] = 0
                self._preset(instruction)
            elif instruction.constant_preset not in (None, before[number].constant_preset):
                self._memory.set_word(Device(areas.SV, number), instruction.constant_preset or 0)

    def scan(self, time: int, count: int) -> int:
        """Run up to ``count`` scans, the first at ``time``. Returns when the next one is due."""
        self._registers[_NEXT], self._registers[_SCANS_LEFT] = time, count
        self._has_trapped = False
        self._run()
        return self._registers[_NEXT]

    def end_rest(self) -> None:
        """Memory may have been changed since the last scan."""
        self._registers[_RESTS_UNTIL] = 0

    def look_ahead(self, time: int, count: int) -> int:
        """The first scan from ``time`` on that may need Python, or change what is watched.

        Up to ``count`` scans are run to find it, and then undone.
        """
        registers = self._registers
        found = max(time, registers[_RESTS_UNTIL])
        if self._has_trapped or len(self._cells) > _MOST_CELLS_TO_TRY:
            return found
        saved = [each.tobytes() for each in self._changeable]
        registers[_NEXT], registers[_SCANS_LEFT] = time, count
        reason = run(self.assembly.code, self._memory.array, self._before, self._state)
        is_news = registers[_CHANGED] or self._memory.cells[_CALENDAR_COMMAND]
        if reason != _FINISHED or is_news:
            found = registers[_NOW]
        else:
            found = max(registers[_NEXT], registers[_RESTS_UNTIL])
        for part, data in zip(self._changeable, saved, strict=True):
            part[:] = data
        return found

    def end_batch(self) -> None:
        """Make the scan in progress the last of its call."""
        self._registers[_SCANS_LEFT] = 0

    def interrupt(self, number: int) -> None:
        """Run an interrupt routine, between two scans."""
        if number not in self.assembly.interrupts:
            cause = f"interrupt {number} is enabled and has come, but there is no INT {number}"
            self._on_fault(Fault(ErrorCode.MISSING_INTERRUPT, None, 0, cause))
            return
        registers = self._registers
        registers[_PC], registers[Reg.WORK] = self.assembly.interrupts[number], 0
        registers[Reg.ENABLED], registers[Reg.DISABLED_BY] = 1, NOBODY
        self._cpu.in_interrupt = True
        self._run()
        self._cpu.in_interrupt = False

    def _run(self) -> None:
        registers, code, array, cpu = (
            self._registers,
            self.assembly.code,
            self._memory.array,
            self._cpu,
        )
        is_overdue = _overdue() if self._is_impatient else None
        while (reason := run(code, array, self._before, self._state)) != _FINISHED:
            if is_overdue and next(is_overdue):
                reason = _WATCHDOG
            self._has_trapped = True
            error_code: int = ErrorCode.WATCHDOG if reason == _WATCHDOG else _OPERATION
            if reason == _TRAP:
                body, operands, indexed, cpu.running = self._traps[registers[_AT]]
                for operand, cell in indexed:
                    operand.address = self._cells[cell]
                try:
                    body(cpu, *operands)
                    continue
                except OperationError as error:
                    cause = str(error)
                except RaisedError as error:
                    error_code, cause = error.code, "the program raised it"
            elif reason == Exit.INDEX_OVERRUN:
                cause = index_overrun(self.assembly.indexed[registers[_AT]], self._memory)
            else:
                cause = CAUSES[Exit(reason)]
            cpu.stir()
            if not self._on_fault(self._abandon(error_code, cause)):
                self._is_cut_short = True
                return

    def _abandon(self, error_code: int, cause: str) -> Fault:
        """Leave the instruction that failed, so that the loop would resume after it."""
        index, program = self.assembly.index_at(self._registers[_AT]), self.program
        self._registers[_PC] = self.assembly.skips.get(index, self._registers[_PC])
        return Fault(error_code, program.instructions[index], program.step_addresses[index], cause)

    def _assemble(self, program: Program) -> Assembly:
        self.usage, self._footprint = usage_of(program), footprint(program)
        return assemble(program, self._for_coverage, self.usage.writers)

    def _install(self, assembly: Assembly, memos: dict[int, Memo]) -> None:
        self.assembly, self._cells = assembly, assembly.code.data
        self._mark_out(assembly.program)
        pool = self._memory.dt.end
        self._memory.array[pool : pool + len(assembly.pool)] = assembly.pool
        self._traps = {
            cell: self._trap(cell, instruction, memos.get(cell) or Memo(instruction.place))
            for cell, instruction in assembly.traps.items()
        }
        for cell in assembly.hooks:
            place = assembly.program.instructions[assembly.index_at(cell)].place
            self._traps[cell] = _Trap(obey_registers, (), (), Memo(place))

    def _mark_out(self, program: Program) -> None:
        """Tell the kernel what the program sees and writes, and note all that a scan can change."""
        sees, written = self._footprint
        self.watches.install(sees | Sees.EVERY_SCAN * (not self._may_rest))
        self._registers[Reg.DT_START], self._registers[Reg.DT_END] = written.start, written.stop
        timers = max(online.timers(program), default=-1) + 1
        parts = (
            self._registers[: STARTED + TIMER_SIZE * timers],
            self._cells,
            self._memory.cells[: areas.SCRATCH.end],
            self._memory.cells[written.start : written.stop],
        )
        self._changeable = [each.cast("B") for each in parts if len(each)]

    def _trap(self, cell: int, instruction: Instruction, memo: Memo) -> _Trap:
        registers, indexed = [], []
        pairs = zip(instruction.operands, instruction.spec.parameters, strict=True)
        for place, (operand, parameter) in enumerate(pairs, cell + _TRAP_HEAD):
            registers.append(Register(self._memory, operand, parameter, self._cells[place]))
            if operand.modifier is not None:
                indexed.append((registers[-1], place))
        return _Trap(BODIES[instruction.spec.key], tuple(registers), tuple(indexed), memo)

    def _preset(self, instruction: Instruction) -> None:
        memory, number = self._memory, instruction.operands[0].number
        set_value, elapsed = Device(areas.SV, number), Device(areas.EV, number)
        if (preset := instruction.constant_preset) is not None:
            memory.set_word(set_value, preset)
        if memory.word(elapsed) or memory.bit(Device(areas.C, number)):
            self._registers[STARTED + TIMER_SIZE * number] = 1  # held from an earlier run
        elif preset is not None and instruction.spec.key == "CT":
            memory.set_word(elapsed, preset)
            self._registers[STARTED + TIMER_SIZE * number] = 1
