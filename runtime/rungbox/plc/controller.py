"""One FP0H on the bench's clock: its scan cycle, its modes, and what an error does to them."""

import logging

from rungbox.language.diagnostics import ProgramError
from rungbox.language.loader import load
from rungbox.language.program import Instruction, Program
from rungbox.links.clock import Clock
from rungbox.memory import areas, special
from rungbox.memory.errors import clear_errors
from rungbox.memory.hold import hold_mask
from rungbox.memory.image import Memory
from rungbox.memory.special import ErrorCode
from rungbox.plc.engine import Engine
from rungbox.plc.faults import Fault, flag

log = logging.getLogger(__name__)

# What the FP0H clears when it leaves RUN, but for the hold areas. Inputs follow their terminals.
_CLEARED = (areas.WY, areas.WR, areas.WL, areas.TC_WORDS, areas.SV, areas.EV, areas.LD, areas.INDEX)


class Controller:
    def __init__(self, name: str, program: Program, clock: Clock, period: int) -> None:
        self.name, self.clock, self.period = name, clock, period
        self.system = program.system
        self.memory = Memory(self.system.program_size)
        self.engine = Engine(program, self.memory, period)
        self.running = False
        self.fault: Fault | None = None  # the latest, until it is cleared
        self.next_scan = clock.now
        self._earlier_scans = 0
        self._reported: set[Instruction] = set()
        self.memory.set_bit(special.ALWAYS_ON, True)
        self.start()
        clock.at(self.next_scan, self._scan, is_scan=True)

    @property
    def program(self) -> Program:
        return self.engine.program

    @property
    def scans(self) -> int:
        """How many it has run since it was made."""
        return self._earlier_scans + self.engine.scans_done

    def start(self) -> bool:
        """Change to RUN. False if the program does not suit system registers written since."""
        if self.running:
            return True
        if self.system != self.program.system:
            try:
                self.engine.install(load(self.program.source, self.system))
            except ProgramError as error:
                log.error("%s stays in PROG: with its new system registers\n%s", self.name, error)
                return False
        if self.fault:
            # An error stop left memory as it was, for the post-mortem.
            self._clear_memory()
            clear_errors(self.memory)
            self.fault = None
        self._reported.clear()
        self._earlier_scans = self.scans
        self.engine.restart()
        self._set_running(True)
        return True

    def stop(self) -> None:
        """Change to PROG."""
        if self.running:
            self._set_running(False)
            self._clear_memory()

    def _set_running(self, running: bool) -> None:
        self.running = running
        self.memory.set_bit(special.RUN_MODE, running)
        if not running:
            self.memory.clear(areas.WY)

    def _clear_memory(self) -> None:
        mask = hold_mask(self.system)
        for area in (*_CLEARED, self.memory.dt):
            self.memory.array[area.base : area.end] &= mask[area.base : area.end]

    def _scan(self) -> None:
        """Run every scan that is due before anything else on the bench is."""
        clock, period, time = self.clock, self.period, self.next_scan
        if clock.missed_before - time >= period:
            time += (clock.missed_before - time) // period * period
        else:
            count = max(1, -((time - clock.horizon) // period))
            if self.running:
                time = self.engine.scan(time, count, self._on_fault)
            else:
                time += count * period
        self.next_scan = time
        clock.at(time, self._scan, is_scan=True)

    def _on_fault(self, fault: Fault) -> bool:
        self.fault = fault
        flag(fault, self.memory)
        goes_on = fault.code == ErrorCode.OPERATION and self.system.on_operation_error == "continue"
        if not goes_on:
            self._set_running(False)
            log.error("%s; %s has stopped\n%s", fault, self.name, fault.instruction.place.excerpt())
        elif fault.instruction not in self._reported:
            self._reported.add(fault.instruction)
            log.warning("%s; %s goes on", fault, self.name)
        return goes_on
