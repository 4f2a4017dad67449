"""Times such as ``3s`` and ``T#1m30s``, and the presets that stand for them."""

import re
from fractions import Fraction

from rungbox.program.catalog.basic import TIMER_UNITS_US
from rungbox.program.catalog.spec import Parameter, Spec

SECOND_US = 1_000_000
_LARGEST_PRESET = 32767
_AUXILIARY_UNIT_US = 10_000
_UNITS_US = {
    word: length
    for words, length in {
        "ms msec millisecond milliseconds": 1000,
        "s sec secs second seconds": SECOND_US,
        "m min mins minute minutes": 60 * SECOND_US,
        "h hr hour hours": 3600 * SECOND_US,
    }.items()
    for word in words.split()
}
_PART = re.compile(r"([0-9]{1,9}(?:\.[0-9]{1,6})?|\.[0-9]{1,6})\s*([a-z]+)[_ ]?")
_TIME = re.compile(rf"(?:(?:s5t|time|t)?#|k)?((?:{_PART.pattern}){{1,4}})")
_FRACTION = re.compile(r"[kf]?([0-9]{0,9}\.[0-9]{1,6})")


def duration_us(text: str) -> Fraction | None:
    if not (found := _TIME.fullmatch(text.lower())):
        return None
    parts = _PART.findall(found[1])
    if any(unit not in _UNITS_US for _, unit in parts):
        return None
    return sum((Fraction(number) * _UNITS_US[unit] for number, unit in parts), Fraction())


def preset_duration_us(text: str) -> Fraction | None:
    """In a timer, a number with a point can only be seconds."""
    found = _FRACTION.fullmatch(text.lower())
    return Fraction(found[1]) * SECOND_US if found else duration_us(text)


def unit_us(spec: Spec, parameter: Parameter) -> int | None:
    """What one count stands for, if this operand is a timer's preset."""
    if spec.is_call or parameter.label != "S":
        return parameter.unit_us or None
    return _AUXILIARY_UNIT_US if spec.key in ("F137", "F183") else TIMER_UNITS_US.get(spec.key)


def preset(duration: Fraction | int, unit: int) -> str | None:
    """None unless it is exact, and fits."""
    count = Fraction(duration, unit)
    return f"K{count}" if count.denominator == 1 and count <= _LARGEST_PRESET else None


def timer_for(duration: Fraction, preferred: str) -> tuple[str, str] | None:
    """A timer instruction that can count it, and its preset."""
    for key in (preferred, "TMX", "TMY", "TMR", "TML"):
        if found := preset(duration, TIMER_UNITS_US[key]):
            return key, found
    return None


def in_seconds(duration: Fraction | int) -> str:
    return f"{float(duration) / SECOND_US:.10g} s"
