"""What the body of an instruction can reach besides its operands."""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol

from rungbox.base.memory import special
from rungbox.base.memory.image import Memory
from rungbox.base.memory.system import SystemRegisters
from rungbox.base.time.clock import Clock
from rungbox.plc.comms.com_port import ComPort
from rungbox.plc.comms.ethernet import Ethernet
from rungbox.plc.comms.ftp.client import FtpClient
from rungbox.plc.comms.link.link import Link
from rungbox.plc.comms.services import Services
from rungbox.plc.kernel.bytecode import Reg
from rungbox.plc.motion.unit import Motion
from rungbox.program.catalog.basic import INPUT_INTERRUPTS
from rungbox.program.language.diagnostics import Place
from rungbox.program.language.program import Program
from rungbox.program.language.rules.value import OperationError

_RESULT, _BLOCKS, _ENABLED, _NOW = map(int, (Reg.RESULT, Reg.BLOCKS, Reg.ENABLED, Reg.NOW))
_SCANS_LEFT, _CALM_UNTIL = map(int, (Reg.SCANS_LEFT, Reg.CALM_UNTIL))


class RaisedError(Exception):
    """A self-diagnostic error that the program itself asks for."""

    def __init__(self, code: int) -> None:
        self.code = code


@contextmanager
def checked() -> Iterator[None]:
    """A ValueError inside is bad data in an operand."""
    try:
        yield
    except ValueError as error:
        raise OperationError(str(error)) from None


@dataclass(slots=True)
class Memo:
    """What one instruction of the program remembers between scans."""

    place: Place
    inputs: dict[str, bool] = field(default_factory=dict)
    counts: dict[int, int] = field(default_factory=dict)
    last_run: int = 0
    elapsed: int = 0


@dataclass(slots=True)
class Interrupts:
    """What ICTL and SYS1 have asked for."""

    enabled: int = 0  # a bit for each input
    pending: int = 0
    interval: int = 0
    next_tick: int = 0
    edges: dict[int, str] = field(default_factory=dict)  # by input: UP, DOWN or BOTH

    def sense(self, old: int, new: int, counted: Container[int]) -> None:
        """Note the edges in a change of X0-X7. A counter's input has none, unless SYS1 says so."""
        for number in INPUT_INTERRUPTS:
            edge = self.edges.get(number, None if number in counted else "UP")
            if (old ^ new) >> number & 1 and edge in (
                "BOTH",
                "UP" if new >> number & 1 else "DOWN",
            ):
                self.pending |= 1 << number


class Host(Protocol):
    """The PLC around the program."""

    name: str
    system: SystemRegisters
    interrupts: Interrupts
    clock: Clock
    ethernet: Ethernet
    services: Services
    com_ports: list[ComPort]
    link: Link | None
    motion: Motion
    period: int

    @property
    def program(self) -> Program: ...
    def clear_errors(self) -> None: ...
    def set_system(self, system: SystemRegisters, is_kept: bool) -> None: ...


class Cpu:
    """A scan that reaches the host, the time or a memo through this is no rest."""

    running: Memo  # of the instruction that runs

    def __init__(self, memory: Memory, registers: memoryview, host: Host) -> None:
        self.memory, self._host = memory, host
        self.in_interrupt = False
        self._registers = registers

    def stir(self) -> None:
        """This scan has changed something that memory does not show."""
        self._registers[_CALM_UNTIL] = 0

    @property
    def host(self) -> Host:
        self._registers[_CALM_UNTIL] = 0
        return self._host

    @property
    def memo(self) -> Memo:
        self._registers[_CALM_UNTIL] = 0
        return self.running

    @property
    def now(self) -> int:
        self._registers[_CALM_UNTIL] = 0
        return self._registers[_NOW]

    @property
    def time(self) -> int:
        """As ``now``, for an instruction that then says when time will next change its work."""
        return self._registers[_NOW]

    def changes_at(self, time: int) -> None:
        self._registers[_CALM_UNTIL] = min(self._registers[_CALM_UNTIL], time)

    @property
    def ftp(self) -> FtpClient:
        """To look at. Whatever changes its status wakes the PLC."""
        return self._host.services.ftp

    @property
    def user_connections(self) -> int:
        return self._host.ethernet.settings.user_connections

    def changed(self, name: str, level: bool) -> bool:
        """Whether one of its inputs differs from last time. The first time, it does not."""
        before = self.running.inputs.get(name)
        if before != level:
            self.memo.inputs[name] = level
        return before not in (None, level)

    def starts(self, on: bool) -> bool:
        """Whether the condition has just come on. The first time counts."""
        was_on = self.running.inputs.get("on", False)
        if on != was_on:
            self.memo.inputs["on"] = on
        return on and not was_on

    @property
    def enabled(self) -> bool:
        """False under a master control that is off, and in a process that has just ended."""
        return bool(self._registers[_ENABLED])

    @property
    def result(self) -> bool:
        return bool(self._registers[_RESULT] & self._registers[_ENABLED])

    @result.setter
    def result(self, on: bool) -> None:
        self._registers[_RESULT] = on

    def inputs(self, count: int) -> list[bool]:
        """The newest blocks, oldest first."""
        blocks = self._registers[_BLOCKS] << 1 | self._registers[_RESULT]
        return [bool(blocks >> place & 1) for place in reversed(range(count))]

    def run_timer(self, restart: bool) -> int:
        """Microseconds for which this instruction has been timing. It counts as the timers do."""
        memo, now = self.memo, self.now
        step = min(now - memo.last_run, self._registers[Reg.ELAPSED])
        memo.elapsed, memo.last_run = 0 if restart else memo.elapsed + step, now
        return memo.elapsed

    def yield_after_scan(self) -> None:
        """Something has been set going that the PLC must attend to before the next scan."""
        self._registers[_SCANS_LEFT] = 0
        # Within a run of scans the clock lags, and what is scheduled now must count from this one.
        clock = self._host.clock
        clock.now = max(clock.now, self.now)

    @property
    def carry(self) -> bool:
        return self.memory.bit(special.CARRY)

    @carry.setter
    def carry(self, on: bool) -> None:
        self.memory.set_bit(special.CARRY, on)

    def set_equal(self, on: bool) -> None:
        self.memory.set_bit(special.EQUAL, on)
