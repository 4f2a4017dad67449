"""Moves of more than one value."""

from rungbox.instructions.cpu import Cpu
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body


@body(10)
def block_move(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    source = s1.through(s2)
    d.words(len(source))[:] = source  # numpy copies first where the two overlap


@body(11)
def fill(cpu: Cpu, s: Register, d1: Register, d2: Register) -> None:
    d1.through(d2).fill(s.bits)
