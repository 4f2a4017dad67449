"""Instructions that act on the PLC itself: flags, errors, messages, processes and interrupts."""

import logging
import struct

from rungbox.instructions.cpu import Cpu, OperationError, RaisedError, checked, within
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.memory import areas, special
from rungbox.memory.special import USER_ERRORS
from rungbox.memory.system import LINK_REGISTERS

log = logging.getLogger(__name__)

_ENABLE_INPUTS, _CLEAR_PENDING = 0x000, 0x100
_INTERVAL_UNITS_US = {0x2: 10_000, 0x3: 500}
_LONGEST_INTERVAL = 3000
_CHARACTERS, _SCANS_A_CHARACTER, _STROBE = 12, 3, 0x100


@body(140, on=True)
@body(141, on=False)
def set_carry(cpu: Cpu, on: bool) -> None:
    cpu.carry = on


@body(143)
def refresh(cpu: Cpu, d1: Register, d2: Register) -> None:
    """The I/O image is the terminals themselves, so there is only the range to check."""
    d1.through(d2)
    if d1.area not in (areas.WX, areas.WY):
        raise OperationError(f"{d1} is neither a WX nor a WY")


@body(147)
def print_characters(cpu: Cpu, s: Register, d: Register) -> None:
    memo = cpu.memo
    if memo.starts(cpu.result):
        if d.area is not areas.WY or cpu.memory.bit(special.PRINTING):
            raise OperationError(f"{d} is not a WY, or another F147 is printing")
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
    if n.value != 0:
        raise RaisedError(within("the error code", n.value, USER_ERRORS[0], USER_ERRORS[-1]))
    cpu.host.clear_errors()


@body(149)
def message(cpu: Cpu, s: Register) -> None:
    words = struct.unpack("<6H", s.text.ljust(_CHARACTERS))
    if tuple(cpu.memory.read_words(special.MESSAGE, len(words))) != words:
        cpu.memory.write_words(special.MESSAGE, words)
        log.info("%s says: %a", cpu.host.name, s.text.decode())
    cpu.memory.set_bit(special.MESSAGE_PRESENT, True)


@body(155, 156)
def sampling_trace(cpu: Cpu) -> None:
    """No trace is ever set up; ``check`` warns of that."""


@body("SYS2")
def write_link_registers(cpu: Cpu, s: Register, d1: Register, d2: Register) -> None:
    numbers, system = range(d1.value, d2.value + 1), cpu.host.system
    if not numbers or not set(numbers) <= set(LINK_REGISTERS):
        raise OperationError("the registers must be a rising range within 40-47 or 50-57")
    with checked():
        for number, value in zip(numbers, s.words(len(numbers)).tolist(), strict=True):
            system = system.written(number, value)
    cpu.host.system = system


@body("SCLR")
def end_processes(cpu: Cpu, n1: Register, n2: Register) -> None:
    count = within("the last process", n2.address, n1.address, 999) - n1.address + 1
    cpu.memory.write_bits(special.PROCESSES.plus(n1.address), [False] * count)


@body("ICTL")
def control_interrupts(cpu: Cpu, s1: Register, s2: Register) -> None:
    interrupts, memory = cpu.host.interrupts, cpu.memory
    if s1.bits == _ENABLE_INPUTS:
        interrupts.enabled = s2.bits & 0xFF
        memory.set_word(special.INTERRUPT_MASK, interrupts.enabled)
    elif s1.bits == _CLEAR_PENDING:
        interrupts.pending &= s2.bits
    elif s1.bits in _INTERVAL_UNITS_US:
        interval = (
            within("the interval", s2.value, 0, _LONGEST_INTERVAL) * _INTERVAL_UNITS_US[s1.bits]
        )
        if interval != interrupts.interval:
            interrupts.interval, interrupts.next_tick = interval, cpu.now + interval
        memory.set_word(special.INTERRUPT_INTERVAL, s2.value)
    else:
        raise OperationError(f"H{s1.bits:X} is no control word; they are H0, H100, H2 and H3")
    memory.set_bit(special.INTERRUPTS_ENABLED, bool(interrupts.enabled or interrupts.interval))
    cpu.yield_after_scan()
