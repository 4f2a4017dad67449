"""Devices and constants as other makes write them, or with a letter in place of a digit."""

import re
from collections.abc import Iterator

from rungbox.base.memory import areas, special
from rungbox.base.memory.devices import Device

_SPECIAL = {
    word: str(device)
    for device, words in {
        special.ALWAYS_ON: "TRUE ON HIGH ALWAYS ALWAYSON ALWAYSTRUE PON M8000 SM400 SM0.0 SYSBTRUE",
        special.ALWAYS_OFF: "FALSE OFF LOW NEVER ALWAYSOFF ALWAYSFALSE POFF M8001 SM401 SYSBFALSE",
        special.FIRST_SCAN: (
            "FIRSTSCAN FIRSTCYCLE PFIRSTCYCLE M8002 SM402 SM0.1 S:FS S:1/15 SYSBISFIRSTSCAN"
        ),
        special.AFTER_FIRST_SCAN: "M8003 SM403",
        special.FIRST_CLOCK: "M8011 SM409",
        special.FIRST_CLOCK.plus(2): "M8012 SM410 CLOCK10HZ",
        special.FIRST_CLOCK.plus(4): "M8013 SM412 SM0.5 CLOCK1HZ P1S SYSBPULSE1S",
        special.FIRST_CLOCK.plus(6): "M8014 SM0.4",
    }.items()
    for word in words.split()
}
_TRUTH = {"TRUE": "K1", "FALSE": "K0"}
_BIT_AREAS = {"I": areas.X, "E": areas.X, "Q": areas.Y, "A": areas.Y, "O": areas.Y}
_BYTE_AND_BIT = re.compile(r"%?([IEQAMV])X?([0-9]{1,3})\.([0-7])")
_FILE_AND_BIT = re.compile(r"([IO]|B3):([0-9]{1,3})(?:\.0)?/([0-9]|1[0-5])")
_WORD_AND_BIT = re.compile(r"([XYR])([0-9]{1,3})\.([0-9A-F]|1[0-5])")
_RENAMED = {
    r"%?I([0-9]+)": r"X\1",
    r"%?Q([0-9]+)": r"Y\1",
    r"%?M([0-9]{1,3})": r"R\1",
    r"(?:D|DM|%?MW|VW|N7:)([0-9]+)": r"DT\1",
    r"(?:T|T4:)([0-9]+)[./](?:Q|DN)": r"T\1",
    r"(?:C|C5:)([0-9]+)[./](?:Q|DN)": r"C\1",
    r"T4:([0-9]+)": r"T\1",
}
_CONSTANTS = {
    r"[#&]?([-+]?[0-9]+)": r"K\1",
    r"(?:0X|(?:D?W#|B#)?16#|\$)([0-9A-F]+)": r"H\1",
    r"([0-9][0-9A-F]*)H": r"H\1",
    r"[KE]?([-+]?[0-9]*\.[0-9]+)": r"f\1",
}
_BINARY = re.compile(r"(?:2#|0B)([01_]*[01])")
# One with no digit at all must be short: Roll is a name, and no slip for R011.
_LETTERS_FOR_DIGITS = re.compile(r"(W[XYR]|SV|EV|DT|[XYRTCK])([OIL]|(?=.*[0-9])[0-9A-FOIL]+)")
_AS_DIGITS = str.maketrans("OIL", "011")


def special_relay(text: str) -> str | None:
    return _SPECIAL.get(text.upper().replace("_", ""))


def address(text: str) -> str | None:
    """Another make's address as one of ours. Different addresses stay different."""
    text = text.upper()
    if found := _BYTE_AND_BIT.fullmatch(text):
        return str(Device(_BIT_AREAS.get(found[1], areas.R), 8 * int(found[2]) + int(found[3])))
    if found := _FILE_AND_BIT.fullmatch(text):
        return str(Device(_BIT_AREAS.get(found[1], areas.R), 16 * int(found[2]) + int(found[3])))
    if found := _WORD_AND_BIT.fullmatch(text):
        bit = f"{int(found[3]):X}" if found[3].isdecimal() else found[3]
        return f"{found[1]}{int(found[2]) or ''}{bit}"
    return next(_expansions(_RENAMED, text), None)


def constant(text: str) -> str | None:
    text = text.upper()
    if found := _BINARY.fullmatch(text):
        return f"H{int(found[1].replace('_', ''), 2):X}"
    return _TRUTH.get(text) or next(_expansions(_CONSTANTS, text), None)


def with_digits(text: str) -> str | None:
    """``XO`` as ``X0``."""
    found = _LETTERS_FOR_DIGITS.fullmatch(text.upper())
    if not found or (digits := found[2].translate(_AS_DIGITS)) == found[2]:
        return None
    return found[1] + digits


def respelled(text: str) -> str | None:
    """The likeliest of all these, where nothing says what kind of operand is wanted."""
    return special_relay(text) or address(text) or constant(text) or with_digits(text)


def _expansions(patterns: dict[str, str], text: str) -> Iterator[str]:
    for pattern, template in patterns.items():
        if found := re.fullmatch(pattern, text):
            yield found.expand(template)
