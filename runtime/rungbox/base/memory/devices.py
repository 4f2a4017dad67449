"""Device names such as ``R10A`` and ``DT90022``, read and printed."""

import re
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.areas import BITS_PER_WORD, Area


class DeviceError(ValueError):
    """A device that does not exist, or a value that it cannot take."""


class Device(NamedTuple):
    area: Area
    offset: int

    @property
    def address(self) -> int:
        """Its place in the array: a bit address for a bit, else a word address."""
        return self.area.base + self.offset

    def plus(self, count: int) -> "Device":
        return Device(self.area, self.offset + count)

    def require(self, count: int) -> None:
        """Raise unless ``count`` devices from this one lie inside its area."""
        if count < 0:
            raise DeviceError(f"a count cannot be negative, and this one is {count}")
        if self.offset + count > self.area.size:
            unit = "bits" if self.area.is_bit else "words"
            last = Device(self.area, self.area.size - 1)
            raise DeviceError(f"{count} {unit} from {self} run past {last}, the end of the area")

    def __str__(self) -> str:
        prefix, number = self.area.prefix, self.area.first + self.offset
        if prefix in RELAY_PREFIXES:
            word, bit = divmod(number, BITS_PER_WORD)
            return f"{prefix}{word or ''}{bit:X}"
        return f"{prefix}{number:X}" if self.area is areas.INDEX else f"{prefix}{number}"


RELAY_PREFIXES = frozenset("XYRL")
INDEX_REGISTERS = {f"I{n:X}": n for n in range(areas.INDEX.size)} | {"IX": 0, "IY": 1}

_FIXED_AREAS: dict[str, tuple[Area, ...]] = {
    "X": (areas.X,),
    "Y": (areas.Y,),
    "R": (areas.R, areas.SPECIAL_R),
    "L": (areas.L,),
    "T": (areas.T,),
    "C": (areas.C,),
    "WX": (areas.WX,),
    "WY": (areas.WY,),
    "WR": (areas.WR, areas.SPECIAL_WR),
    "WL": (areas.WL,),
    "SV": (areas.SV,),
    "EV": (areas.EV,),
    "LD": (areas.LD,),
}
PREFIXES = frozenset(_FIXED_AREAS) | {"DT"}

_RELAY = re.compile(r"([XYRL])([0-9]{0,9})([0-9A-F])")
_NUMBERED = re.compile(r"(W[XYRL]|SV|EV|LD|DT|FL|[TC])([0-9]{1,9})")
_MISTYPED = re.compile(r"(W[XYRL]|SV|EV|LD|DT|[XYRLTCI])[0-9][0-9A-Z.]*")


def locate(prefix: str, number: int, dt: Area) -> Device:
    """The device with a printed number; a relay's number is ``word * 16 + bit``."""
    candidates = (dt, areas.SPECIAL_DT) if prefix == "DT" else _FIXED_AREAS[prefix]
    for area in candidates:
        if 0 <= number - area.first < area.size:
            return Device(area, number - area.first)
    wanted = Device(candidates[0], number)
    ranges = " and ".join(f"{Device(a, 0)}-{Device(a, a.size - 1)}" for a in candidates)
    note = " (program_size sets the number of DT)" if prefix == "DT" else ""
    raise DeviceError(f"{wanted} is out of range; the FP0H has {ranges}{note}")


def match_device(text: str, dt: Area) -> Device | None:
    """The device that ``text`` names, or None if it does not have the shape of one."""
    text = text.upper()
    # Before the relays, so that LD0 is a link register and not a mistyped link relay.
    if found := _NUMBERED.fullmatch(text):
        if found[1] == "FL":
            raise DeviceError(f"the FP0H has no file register {text}; use a DT")
        return locate(found[1], int(found[2]), dt)
    if found := _RELAY.fullmatch(text):
        return locate(found[1], int(found[2] or 0) * BITS_PER_WORD + int(found[3], 16), dt)
    if text in INDEX_REGISTERS:
        return Device(areas.INDEX, INDEX_REGISTERS[text])
    return None


def spelling_hint(text: str) -> str | None:
    """The numbering rule that ``text`` breaks, if it looks like an attempt at a device."""
    found = _MISTYPED.fullmatch(text.upper())
    if not found:
        return None
    prefix = found[1]
    if prefix in RELAY_PREFIXES:
        return (
            "a relay is a decimal word number and then one hex digit, 0-F, for the bit: "
            f"{prefix}1F is followed by {prefix}20"
        )
    if prefix == "I":
        return "the index registers are I0-ID"
    return f"{prefix} takes a plain decimal number"


def parse_device(text: str, dt: Area = areas.LARGEST_DT) -> Device:
    device = match_device(text.strip(), dt)
    if device is None:
        hint = spelling_hint(text) or "devices look like X0, Y1F, R10, T0 and DT100"
        raise DeviceError(f"{text} is not a device; {hint}")
    return device


def is_settable(device: Device) -> bool:
    """Whether a user may write it from outside the program."""
    return device.area not in (areas.SPECIAL_R, areas.SPECIAL_WR)


def settable(device: Device) -> Device:
    if not is_settable(device):
        raise DeviceError(f"{device} is read-only: the PLC itself drives the special relays")
    return device
