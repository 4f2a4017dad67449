"""A timer's preset, as a time and as the count that the PLC takes."""

import re

from rungbox.base.time.clock import MILLISECOND, SECOND
from rungbox.base.time.durations import parse_duration
from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.basic import TIMER_UNITS_US
from rungbox.program.catalog.spec import Spec
from rungbox.program.language.program import Constant, Instruction

UNITS = {**TIMER_UNITS_US, "F137": 10 * MILLISECOND, "F183": 10 * MILLISECOND}
_PREFERRED = ("TMX", "TMR", "TML", "TMY")
_TIME = re.compile(r"(\d{1,9}[.,]?\d{0,6}|[.,]\d{1,6}) *(ms|s|min|h)", re.IGNORECASE)


def is_time(text: str) -> bool:
    return bool(_TIME.fullmatch(text))


def field_of(spec: Spec) -> int | None:
    """Which operand is the preset."""
    return None if spec.key not in UNITS else int(spec.key in TIMER_UNITS_US)


def counted(spec: Spec, time: str) -> tuple[Spec, str]:
    """The preset, and the timer that can count it: this one if it can. Raises ValueError."""
    length = parse_duration("0" + time.replace(",", ".").replace(" ", ""))
    largest = 2 ** (16 * spec.parameters[field_of(spec) or 0].width - 1) - 1
    for key in (spec.key, *_PREFERRED) if spec.key in TIMER_UNITS_US else (spec.key,):
        count, rest = divmod(length, UNITS[key])
        if not rest and count <= largest:
            return CATALOG[key], f"K{count}"
    raise ValueError(
        f"no timer counts exactly {time}; one counts up to {largest} whole units of its time"
    )


def spoken(spec: Spec, count: int) -> str:
    length = count * UNITS[spec.key]
    return f"{length // MILLISECOND} ms" if length < SECOND // 10 else f"{length / SECOND:g} s"


def time_of(instruction: Instruction) -> str:
    """As ``3 s``; empty unless it is a timer with a constant preset."""
    field = field_of(instruction.spec)
    if field is None or not instruction.operands:
        return ""
    value, modifier, *_ = instruction.operands[field]
    if not isinstance(value, Constant) or modifier is not None:
        return ""
    return spoken(instruction.spec, int(value.value))
