"""A preset, as a time and as the count that the PLC takes."""

from fractions import Fraction

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.basic import TIMER_UNITS_US
from rungbox.program.catalog.spec import Spec
from rungbox.program.language.hints import times
from rungbox.program.language.program import Constant, Instruction


def unit(spec: Spec, field: int) -> int | None:
    """In microseconds, if that operand is a time."""
    return times.unit_us(spec, spec.parameters[field])


def is_time(text: str) -> bool:
    return times.duration_us(text.replace(",", ".")) is not None


def counted(spec: Spec, field: int, time: str) -> tuple[Spec, str]:
    """The preset, and the timer that can count it: this one if it can. Raises ValueError."""
    length, step = times.duration_us(time.replace(",", ".")) or 0, unit(spec, field) or 1
    if preset := times.preset(length, step):
        return spec, preset
    if spec.key in TIMER_UNITS_US and (found := times.timer_for(Fraction(length), spec.key)):
        return CATALOG[found[0]], found[1]
    raise ValueError(f"{time} cannot be counted; give up to 32767 times {times.in_seconds(step)}")


def spoken(spec: Spec, field: int, count: int = 1) -> str:
    return times.in_seconds(count * (unit(spec, field) or 0))


def time_of(instruction: Instruction) -> str:
    """Its constant presets, as ``3 s``."""
    return ", ".join(
        spoken(instruction.spec, field, int(value.value))
        for field, (value, modifier, *_) in enumerate(instruction.operands)
        if isinstance(value, Constant) and modifier is None and unit(instruction.spec, field)
    )
