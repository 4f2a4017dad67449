"""One FP0H on the bench's clock: its scan cycle, its modes, and what an error does to them."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from rungbox.base.memory import areas, special
from rungbox.base.memory.devices import Device
from rungbox.base.memory.hold import hold_mask
from rungbox.base.memory.image import Memory
from rungbox.base.memory.special import USER_WARNINGS, ErrorCode
from rungbox.base.memory.system import SystemRegisters
from rungbox.plc.comms.com_port import ComPort, ComSettings
from rungbox.plc.comms.ethernet import Ethernet
from rungbox.plc.comms.link.link import Link
from rungbox.plc.comms.requests import Requests
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.plc.comms.services import Services, ServiceSettings
from rungbox.plc.comms.settings import EthernetSettings
from rungbox.plc.control.calendar import Calendar
from rungbox.plc.control.cycle import Cycle
from rungbox.plc.control.engine import Engine
from rungbox.plc.control.faults import Fault, clear_flags, flag
from rungbox.plc.control.flow import Flow
from rungbox.plc.instructions.cpu import Interrupts
from rungbox.plc.kernel.bytecode import NEVER
from rungbox.plc.motion.observed import ObservedMemory
from rungbox.plc.motion.settings import MotionSettings
from rungbox.plc.motion.unit import Motion
from rungbox.program.catalog.basic import INPUT_INTERRUPTS, PERIODIC_INTERRUPT
from rungbox.program.language.diagnostics import ProgramError
from rungbox.program.language.loader import reload
from rungbox.program.language.program import Instruction, Program
from rungbox.wires.virtual.faults import Conditions
from rungbox.wires.virtual.faults import Fault as LinkFault
from rungbox.wires.virtual.lan import Interface, Lan
from rungbox.wires.virtual.serial.lines import Lines

log = logging.getLogger(__name__)

# What the FP0H clears when it leaves RUN, but for the hold areas. Inputs follow their terminals.
_CLEARED = (
    areas.WY, areas.WR, areas.WL, areas.TC_WORDS, areas.SV, areas.EV, areas.LD, areas.INDEX,
    special.PROCESS_WORDS,
)  # fmt: skip
_CALENDAR_COMMAND = special.CALENDAR_COMMAND.address
_INPUT_MASK = (1 << len(INPUT_INTERRUPTS)) - 1


@dataclass(frozen=True)
class Setup:
    """What the project file says about a PLC, besides its program and system registers."""

    period: int
    seed: int = 0
    ethernet: EthernetSettings = field(default_factory=EthernetSettings)
    services: ServiceSettings = field(default_factory=ServiceSettings)
    com: Mapping[int, ComSettings] = field(default_factory=dict)
    for_coverage: bool = False
    takes_short_cuts: bool = True  # rests and lags, which change nothing but the speed
    motion: MotionSettings = field(default_factory=MotionSettings)


class Controller:
    def __init__(self, name: str, program: Program, lan: Lan, lines: Lines, setup: Setup) -> None:
        self.name, self.clock, self.period = name, lan.clock, setup.period
        self.conditions = Conditions(name, setup.seed)
        clock = self.clock
        self.system = program.system
        self._kept_link_registers = self.system.link_registers  # what a power cut goes back to
        memory = ObservedMemory(self.system.program_size)
        self.memory: Memory = memory
        self.engine = Engine(
            program, self.memory, self, self._on_fault, setup.for_coverage, setup.takes_short_cuts
        )
        self.watches = self.engine.watches
        self.calendar = Calendar(name, self.memory, clock, lambda: self.watches.sees_calendar)
        self.interrupts = Interrupts()
        self.motion = Motion(memory, clock, setup.motion, self._on_match)
        self.motion.load(self.engine.usage)
        self.running = False
        self.requests = Requests(self)
        self.fault: Fault | None = None  # the latest, until it is cleared
        self._inputs = 0  # X0-X7 as the last scan saw them
        self._earlier_scans = 0
        self._reported: set[Instruction | None] = set()
        self.memory.set_bit(special.ALWAYS_ON, True)
        self.memory.set_bit(special.REMOTE_MODE, True)
        interface = Interface(lan, name, str(setup.ethernet.addressing.address), self.conditions)
        self.ethernet = Ethernet(self, interface, setup.ethernet)
        self.services = Services(self.ethernet, setup.services, self.calendar.set)
        unused = ComSettings(ComTable.model_construct())
        self.com_ports = [
            ComPort(self, number, setup.com.get(number, unused), lines, self.conditions)
            for number in range(len(special.COM_RELAYS))
        ]
        for port in self.com_ports:
            port.power_on()
        self.link = next((Link(self, port) for port in self.com_ports if port.is_link), None)
        self.calendar.on_new_minute.append(self.services.on_new_minute)
        self.conditions.on_change.append(self._on_link_fault)
        self.start()
        self.cycle = Cycle(self, setup.takes_short_cuts)

    @property
    def program(self) -> Program:
        return self.engine.program

    @property
    def moment(self) -> datetime:
        return self.calendar.moment

    @property
    def scans(self) -> int:
        """How many it has run since it was made."""
        self.memory.catch_up()
        return self._earlier_scans + self.engine.scans_done

    @property
    def next_scan(self) -> int:
        return self.cycle.next_scan

    @property
    def flow(self) -> Flow:
        self.memory.catch_up()
        return self.engine.flow

    @property
    def stopped_by(self) -> Fault | None:
        """The error that has taken it out of RUN, if one has."""
        fault = self.fault
        return fault if fault and not (self.running or self._tolerates(fault)) else None

    def start(self) -> bool:
        """Change to RUN. False if the program does not suit system registers written since."""
        if self.running or self.conditions.fault.power_off:
            return self.running
        self.memory.wake()
        if self.system != self.program.system:
            try:
                self._replace(reload(self.program, self.program.source, self.system))
            except ProgramError as error:
                log.error("%s stays in PROG: with its new system registers\n%s", self.name, error)
                return False
        if self.fault:
            # An error stop left memory as it was, for the post-mortem.
            self._clear_memory(*_CLEARED)
            self.clear_errors()
        self._reported.clear()
        self.clear_message()
        self._earlier_scans = self.scans
        self.engine.restart(self.period)
        self._set_running(True)
        self.ethernet.enter_run()
        return True

    def stop(self) -> None:
        """Change to PROG."""
        if self.running:
            self._set_running(False)
            self._clear_memory(*_CLEARED)

    def power_cycle(self) -> None:
        if not self.conditions.fault.power_off:
            self._power_off()
            self._power_on()

    @property
    def holds_values(self) -> bool:
        """Whether its hold areas or its flash memory have anything in them."""
        memory, mask = self.memory, hold_mask(self.system)
        memory.catch_up()
        return bool(memory.flash or (memory.array[: len(mask)] & mask).any())

    def wipe(self, keeps_held: bool) -> None:
        """While its power is off: switch every input off, and empty the hold areas and flash."""
        self.memory.clear(areas.WX)
        if not keeps_held:
            for area in (*_CLEARED, self.memory.dt):
                self.memory.clear(area)
            self.memory.flash.clear()

    def _power_off(self) -> None:
        if cyclic := self.services.ethernet_ip:
            cyclic.power_off()
        self._set_running(False)
        self.motion.power_off()
        self.ethernet.power_off()
        self.system = replace(self.system, link_registers=self._kept_link_registers)
        if self.link:
            self.link.power_off()
        self._clear_memory(*_CLEARED, areas.SPECIAL_WR, areas.SPECIAL_DT)
        self.fault = None

    def _power_on(self) -> None:
        self.memory.set_bit(special.ALWAYS_ON, True)
        self.memory.set_bit(special.REMOTE_MODE, True)
        self.calendar.show()
        self.motion.power_on()
        self.ethernet.power_on()
        self.services.power_on()
        for port in self.com_ports:
            port.power_on()
        if self.link:
            self.link.power_on()
        self.start()

    def _on_link_fault(self, old: LinkFault, new: LinkFault) -> None:
        if old.power_off != new.power_off:
            (self._power_off if new.power_off else self._power_on)()

    def watch(self, devices: Iterable[Device], listener: Callable[[], None]) -> None:
        """Call ``listener`` after each scan that may have changed one; with none, no longer."""
        self.memory.wake()
        self.watches.set(devices, listener)

    def when_woken(self, listener: Callable[[int], None]) -> None:
        """Call it once, when the present lag ends, with the earliest time of a change."""
        self.cycle.on_waking.append(listener)

    def when_read(self, listener: Callable[[], None] | None) -> None:
        """Call it before each read of its memory while it lags; with None, no longer."""
        self.cycle.on_reading = listener

    @property
    def sees_link_counters(self) -> bool:
        """Whether its program or a watcher could tell when they change."""
        return self.watches.sees_link_counters

    def set_system(self, system: SystemRegisters, is_kept: bool) -> None:
        """A client's changes are kept through a power cut, and SYS2's are not."""
        if is_kept:
            rows = self._kept_link_registers, self.system.link_registers, system.link_registers
            self._kept_link_registers = tuple(
                kept if old == new else new for kept, old, new in zip(*rows, strict=True)
            )
        self.system = system
        if self.link:
            self.link.take_settings()

    def edit(self, program: Program) -> None:
        """Take a changed program between two scans."""
        self._replace(program)
        self.memory.set_bit(special.FIRST_SCAN_AFTER_EDIT, self.running)

    def clear_errors(self) -> None:
        self.fault = None
        clear_flags(self.memory)

    @property
    def message(self) -> str | None:
        """What F149 has posted."""
        if not self.memory.bit(special.MESSAGE_PRESENT):
            return None
        text = self.memory.window(special.MESSAGE, special.MESSAGE_WORDS).tobytes()
        return text.decode("latin-1").rstrip(" ")

    def clear_message(self) -> None:
        self.memory.set_bit(special.MESSAGE_PRESENT, False)
        self.memory.write_words(special.MESSAGE, [0] * special.MESSAGE_WORDS)

    def _replace(self, program: Program) -> None:
        self.memory.wake()
        self.engine.replace(program)
        self.motion.load(self.engine.usage)

    def _set_running(self, running: bool) -> None:
        memory = self.memory
        memory.wake()
        if not running:
            self.motion.leave_run()
        self.running, self.interrupts = running, Interrupts()
        self.requests.end_scan()
        memory.forces.release_all()
        memory.set_bit(special.RUN_MODE, running)
        memory.set_bit(special.INTERRUPTS_ENABLED, False)
        memory.set_bit(special.PRINTING, False)
        if not running:
            memory.clear(areas.WY)
            self.ethernet.leave_run()
            for port in self.com_ports:
                port.leave_run()
        self.services.set_running(running)

    def _clear_memory(self, *cleared: areas.Area) -> None:
        mask = hold_mask(self.system)
        for area in (*cleared, self.memory.dt):
            self.memory.array[area.base : area.end] &= mask[area.base : area.end]
        if cyclic := self.services.ethernet_ip:
            cyclic.refresh()

    # For the cycle.

    def after_scans(self) -> None:
        if self.memory.cells[_CALENDAR_COMMAND]:
            self.calendar.obey()
        if self.watches.listeners and (self.watches.have_changed or not self.running):
            self.watches.tell()

    def next_duty(self) -> int:
        interrupts = self.interrupts
        # While pulses go, each scan reads a new position.
        if (
            self.motion.is_moving
            or self.requests.waiting
            or interrupts.pending & interrupts.enabled
        ):
            return 0
        return interrupts.next_tick if interrupts.interval else NEVER

    def before_scans(self, time: int) -> None:
        if self.requests.waiting:
            self.requests.end_scan()
        if self.memory.cells[_CALENDAR_COMMAND]:
            self.calendar.obey()
        motion = self.motion
        if motion.is_active:
            motion.sync(time)
        interrupts, inputs = self.interrupts, self.memory.cells[areas.WX.base] & _INPUT_MASK
        if inputs != self._inputs:
            if self.engine.scans_done:
                interrupts.sense(self._inputs, inputs, motion.taken_inputs)
            self._inputs = inputs
        if interrupts.pending & interrupts.enabled:
            self._serve_pending()
        if interrupts.interval:
            self._serve_periodic(time)

    def _serve_periodic(self, time: int) -> None:
        interrupts = self.interrupts
        interrupts.next_tick = max(interrupts.next_tick, self.clock.missed_before)
        while self.running and interrupts.interval and interrupts.next_tick <= time:
            interrupts.next_tick += interrupts.interval
            self.engine.interrupt(PERIODIC_INTERRUPT)

    def _serve_pending(self) -> None:
        due = self.interrupts.pending & self.interrupts.enabled
        self.interrupts.pending &= ~due
        for number in INPUT_INTERRUPTS:
            if due >> number & 1 and self.running:
                self.engine.interrupt(number)

    def _on_match(self, number: int) -> None:
        """A counter's interrupt runs at its own time, or after the scan that caused it."""
        self.memory.wake()
        self.interrupts.pending |= 1 << number
        self.engine.end_batch()
        self.clock.at(self.motion.now, self._serve_pending)

    def _tolerates(self, fault: Fault) -> bool:
        return fault.code in USER_WARNINGS or (
            fault.code == ErrorCode.OPERATION and self.system.on_operation_error == "continue"
        )

    def _on_fault(self, fault: Fault) -> bool:
        self.fault = fault
        flag(fault, self.memory)
        goes_on = self._tolerates(fault)
        excerpt = f"\n{fault.instruction.place.excerpt()}" if fault.instruction else ""
        if not goes_on:
            self._set_running(False)
            log.error("%s; %s has stopped%s", fault, self.name, excerpt)
        elif fault.instruction not in self._reported:
            self._reported.add(fault.instruction)
            log.warning("%s; %s goes on%s", fault, self.name, excerpt)
        return goes_on
