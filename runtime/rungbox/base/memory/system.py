"""The system registers: settings that the programming tool downloads with a program."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.areas import Area

DEFAULT_HELD_DT_WORDS = 315
TIMEOUT_UNIT_MS = 2.5
SCAN_MS_LIMITS = (0.1, 600)


class SettingError(ValueError):
    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key} {problem}")
        self.key, self.problem = key, problem


class _Choice(NamedTuple):
    key: str
    values: tuple[object, ...]  # by the number that the register holds


BOUNDARIES = {
    5: "first_counter",
    6: "hold_counters_from",
    7: "hold_wr_from",
    8: "hold_dt_from",
    10: "hold_wl0_from",
    11: "hold_wl1_from",
    12: "hold_ld0_from",
    13: "hold_ld1_from",
}
_CHOICES = {
    14: _Choice("hold_step_ladder", (False, True)),
    20: _Choice("duplicate_coils", ("refuse", "allow")),
    26: _Choice("on_operation_error", ("stop", "continue")),
}
# The highest value of each. The second link's areas follow the first's, from WL64 and LD128.
_LINK_LIMITS = {
    40: 64,
    41: 128,
    42: 63,
    43: 64,
    44: 127,
    45: 127,
    46: 1,
    47: 16,
    50: 64,
    51: 128,
    52: 127,
    53: 64,
    54: 255,
    55: 127,
    56: 0xFFFF,
    57: 16,
}
LINK_REGISTERS = tuple(_LINK_LIMITS)
_PROGRAM_SIZE = 0
_FRAME_WAIT, _FACTORY_FRAME_WAIT = 31, 2600
_TIMEOUT = 32
REGISTER_COUNT = 512


@dataclass(frozen=True, slots=True)
class SystemRegisters:
    """Each field is a project key. A hold area runs from its key to the end of its area."""

    program_size: str = "32k"
    first_counter: int = 1008
    hold_counters_from: int = 1008
    hold_wr_from: int = 504
    hold_dt_from: int | None = None  # None: the last 315 words, whatever the size
    hold_wl0_from: int = 64
    hold_wl1_from: int = 128
    hold_ld0_from: int = 128
    hold_ld1_from: int = 256
    hold_step_ladder: bool = False
    duplicate_coils: str = "refuse"
    on_operation_error: str = "stop"
    send_recv_timeout_ms: float = 10_000
    # Registers 40-47 and 50-57, for which the project's link tables stand.
    link_registers: tuple[int, ...] = (0, 0, 0, 0, 0, 0, 0, 16, 0, 0, 64, 0, 128, 0, 0, 16)

    def __post_init__(self) -> None:
        for key, values in (("program_size", tuple(areas.DT_AREAS)), *_CHOICES.values()):
            if getattr(self, key) not in values:
                raise SettingError(key, "must be one of " + ", ".join(map(repr, values)))
        limits = {
            "first_counter": (0, areas.T.size),
            "hold_counters_from": (0, areas.T.size),
            "hold_wr_from": (0, areas.WR.size),
            "hold_dt_from": (0, self.dt.size),
            "hold_wl0_from": (0, 64),
            "hold_wl1_from": (64, 128),
            "hold_ld0_from": (0, 128),
            "hold_ld1_from": (128, 256),
            "send_recv_timeout_ms": (10, 81_900),
        }
        for key, (low, high) in limits.items():
            value = getattr(self, key)
            if value is not None and not low <= value <= high:
                raise SettingError(key, f"must be {low} to {high}, not {value}")

    @property
    def dt(self) -> Area:
        return areas.DT_AREAS[self.program_size]

    @property
    def first_held_dt(self) -> int:
        if self.hold_dt_from is None:
            return self.dt.size - DEFAULT_HELD_DT_WORDS
        return self.hold_dt_from

    def read(self, number: int) -> int:
        """A register by its number. Those that have no meaning here read as 0."""
        if number == _PROGRAM_SIZE:
            return int(self.program_size.removesuffix("k"))
        if number == _FRAME_WAIT:
            return _FACTORY_FRAME_WAIT
        if number == _TIMEOUT:
            return round(self.send_recv_timeout_ms / TIMEOUT_UNIT_MS)
        if number in _CHOICES:
            key, values = _CHOICES[number]
            return values.index(getattr(self, key))
        if number in LINK_REGISTERS:
            return self.link_registers[LINK_REGISTERS.index(number)]
        if number in BOUNDARIES:
            value: int | None = getattr(self, BOUNDARIES[number])
            return self.first_held_dt if value is None else value
        return 0

    def written(self, number: int, value: int) -> "SystemRegisters":
        """A copy with one register changed. A change that would have no effect is refused."""
        change: dict[str, Any]
        if value == self.read(number):
            return self
        if number == _TIMEOUT:
            change = {"send_recv_timeout_ms": value * TIMEOUT_UNIT_MS}
        elif number in LINK_REGISTERS:
            if not 0 <= value <= _LINK_LIMITS[number]:
                problem = f"must be 0 to {_LINK_LIMITS[number]}, not {value}"
                raise SettingError(f"system register {number}", problem)
            at = LINK_REGISTERS.index(number)
            old = self.link_registers
            change = {"link_registers": (*old[:at], value, *old[at + 1 :])}
        elif number in BOUNDARIES:
            change = {BOUNDARIES[number]: value}
        elif number in _CHOICES and value < len(_CHOICES[number].values):
            change = {_CHOICES[number].key: _CHOICES[number].values[value]}
        else:
            raise SettingError(f"system register {number}", f"cannot be set to {value}")
        return replace(self, **change)
