"""Floating-point functions and conversions. They work in double precision and round once."""

import math
import operator
from collections.abc import Callable

from rungbox.instructions.cpu import Cpu, OperationError
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.instructions.results import store, store_with_carry


def nearest(value: float) -> int:
    """Halves go away from zero."""
    whole = math.trunc(value)
    return whole + math.trunc(2 * (value - whole))


_FUNCTIONS: dict[int, Callable[..., float]] = {
    314: math.sin,
    315: math.cos,
    316: math.tan,
    317: math.asin,
    318: math.acos,
    319: math.atan,
    320: math.log,
    321: math.exp,
    322: math.log10,
    323: math.pow,
    324: math.sqrt,
    333: math.floor,
    334: nearest,
    335: operator.neg,
    336: abs,
    337: math.radians,
    338: math.degrees,
}


def apply(cpu: Cpu, *operands: Register, function: Callable[..., float]) -> None:
    arguments = [each.value for each in operands[:-1]]
    try:
        value = float(function(*arguments))
    except OverflowError:
        value = math.inf
    except ValueError:
        raise OperationError(f"it is not defined for {', '.join(map(str, arguments))}") from None
    store_with_carry(cpu, operands[-1], value)


for _number, _function in _FUNCTIONS.items():
    body(_number, function=_function)(apply)


@body(325, 326)
def to_float(cpu: Cpu, s: Register, d: Register) -> None:
    store(cpu, d, s.value)


@body(327, 328, rounded=math.floor)
@body(329, 330, rounded=math.trunc)
@body(331, 332, rounded=nearest)
def to_integer(cpu: Cpu, s: Register, d: Register, rounded: Callable[[float], int]) -> None:
    value = rounded(s.value)
    if not d.holds(value):
        raise OperationError(f"{s.value:g} does not fit in {d.size} bits")
    store(cpu, d, value)
