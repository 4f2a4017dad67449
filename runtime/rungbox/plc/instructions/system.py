"""Instructions that act on the PLC itself: flags, errors, messages, processes and interrupts."""

import logging
import struct

from rungbox.base.memory import special
from rungbox.plc.instructions.cpu import Cpu, RaisedError, checked
from rungbox.plc.instructions.register import Register
from rungbox.plc.instructions.registry import body
from rungbox.program.language.rules import system as rules
from rungbox.program.language.rules.value import OperationError

log = logging.getLogger(__name__)

_CHARACTERS, _SCANS_A_CHARACTER, _STROBE = 12, 3, 0x100


@body(140, on=True)
@body(141, on=False)
def set_carry(cpu: Cpu, on: bool) -> None:
    cpu.carry = on


@body(143)
def refresh(cpu: Cpu, d1: Register, d2: Register) -> None:
    """The I/O image is the terminals themselves, so there is only the range to check."""
    d1.through(d2)
    rules.terminals(d1)


@body(147)
def print_characters(cpu: Cpu, s: Register, d: Register) -> None:
    if not (cpu.result or cpu.running.counts):
        cpu.starts(False)
        return
    memo = cpu.memo
    if cpu.starts(cpu.result):
        rules.printer(d)
        if cpu.memory.bit(special.PRINTING):
            raise OperationError("another F147 is printing")
        memo.counts[0] = 0
    if 0 not in memo.counts:
        return
    position, phase = divmod(memo.counts[0], _SCANS_A_CHARACTER)
    printing = cpu.result and position < _CHARACTERS
    cpu.memory.set_bit(special.PRINTING, printing)
    d.bits &= 0xFE00
    if printing:
        d.bits |= s.read_bytes(1, position)[0] | _STROBE * (phase == 1)
        memo.counts[0] += 1
    else:
        memo.counts.clear()


@body(148)
def raise_error(cpu: Cpu, n: Register) -> None:
    if code := rules.error_code(n):
        raise RaisedError(code)
    cpu.host.clear_errors()


@body(149)
def message(cpu: Cpu, s: Register) -> None:
    if not cpu.memory.bit(special.MESSAGE_PRESENT):
        cpu.memory.write_words(special.MESSAGE, struct.unpack("<6H", s.text.ljust(_CHARACTERS)))
        cpu.memory.set_bit(special.MESSAGE_PRESENT, True)
        log.info("%s says: %a", cpu.host.name, s.text.decode())


@body(155, 156)
def sampling_trace(cpu: Cpu) -> None:
    """No trace is ever set up; ``check`` warns of that."""


@body("SYS2")
def write_link_registers(cpu: Cpu, s: Register, d1: Register, d2: Register) -> None:
    numbers, system = rules.link_registers(s, d1, d2), cpu.host.system
    with checked():
        for number, value in zip(numbers, s.words(len(numbers)).tolist(), strict=True):
            system = system.written(number, value)
    if system != cpu.host.system:
        cpu.yield_after_scan()
        cpu.host.set_system(system, is_kept=False)


@body("SCLR")
def end_processes(cpu: Cpu, n1: Register, n2: Register) -> None:
    count = len(rules.processes(n1, n2))
    cpu.memory.write_bits(special.PROCESSES.plus(n1.address), [False] * count)


@body("ICTL")
def control_interrupts(cpu: Cpu, s1: Register, s2: Register) -> None:
    interrupts, memory = cpu.host.interrupts, cpu.memory
    rules.interrupt_control(s1, s2)
    if s1.bits == rules.ENABLE_INPUTS:
        interrupts.enabled = s2.bits & 0xFF
        memory.set_word(special.INTERRUPT_MASK, interrupts.enabled)
    elif s1.bits == rules.CLEAR_PENDING:
        interrupts.pending &= s2.bits
    else:
        interval = s2.value * rules.INTERVAL_UNITS_US[s1.bits]
        if interval != interrupts.interval:
            interrupts.interval, interrupts.next_tick = interval, cpu.now + interval
        memory.set_word(special.INTERRUPT_INTERVAL, s2.value)
    memory.set_bit(special.INTERRUPTS_ENABLED, bool(interrupts.enabled or interrupts.interval))
    cpu.yield_after_scan()
