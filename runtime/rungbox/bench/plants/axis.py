"""A slide on a stepper or servo drive, with its switches. Positions are in pulses from home."""

from dataclasses import dataclass

from rungbox.bench.plants.pictures import Shape, Tone, box, disc, label, lamp, line
from rungbox.plc.motion.terminals import COUNTER_TERMINALS, PULSE_TERMINALS

# The terminals that these two can be wired to, and the channel or counter of each. The direction
# output and the second phase are on the terminals after them.
CHANNELS_BY_TERMINAL = {
    "pulse": {each.pulse: n for n, each in enumerate(PULSE_TERMINALS)},
    "encoder": {each.first: n for n, each in enumerate(COUNTER_TERMINALS) if each.second},
}
# By channel, so that two axes share no input. Only two counters have a second phase.
_ENCODERS = ("X0", "X3")
_SWITCHES = ("X8 X9 XA", "XB XC XD", "X10 X11 X12", "X13 X14 X15")
_HOME_WIDTH = 100
_LOW_LIMIT = -1000
_OVERTRAVEL = 1000  # from each limit switch to the end stop


def terminals_of(channel: int) -> dict[str, str]:
    """How an axis on that channel is wired, unless its ``io`` says otherwise."""
    own = PULSE_TERMINALS[channel]
    switches = zip(
        ("near_home", "low_limit", "high_limit"), _SWITCHES[channel].split(), strict=True
    )
    encoder = {"encoder": _ENCODERS[channel]} if channel < len(_ENCODERS) else {}
    return {"pulse": str(own.pulse), **encoder, "home": str(own.home), **dict(switches)}


@dataclass
class Axis:
    io = terminals_of(0)
    harms = ("crashed",)

    position: int = 5000
    length: int = 20_000  # where the high limit switch is
    near_home_at: int = 2000
    forward_on: bool = False  # the direction output's level for forward
    speed: int = 0  # pulses a second
    pulse: bool = False
    encoder: bool = False  # its cycles go straight to the counter, and the input stays off
    home: bool = False
    near_home: bool = False
    low_limit: bool = False
    high_limit: bool = False
    crashed: bool = False

    @property
    def _stops(self) -> tuple[int, int]:
        return _LOW_LIMIT - _OVERTRAVEL, max(self.length, 0) + _OVERTRAVEL

    @property
    def switches(self) -> tuple[bool, ...]:
        return self.home, self.near_home, self.low_limit, self.high_limit

    def step(self, seconds: float) -> None:
        self.place(self.position)

    def move(self, pulses: int) -> int:
        """Returns how far it went, which is less at an end stop."""
        before = self.position
        self.place(before + pulses)
        moved = self.position - before
        self.crashed |= moved != pulses
        return moved

    def can_move(self, heading: int) -> bool:
        return self.position != self._stops[heading > 0]

    def pulses_to_switch(self, heading: int) -> int | None:
        """How far it is, that way, until a switch changes."""
        # Each is the first position above a change.
        edges = (_LOW_LIMIT + 1, 1 - _HOME_WIDTH, 1, self.near_home_at + 1, self.length)
        distances = ((edge - (heading < 0) - self.position) * heading for edge in edges)
        return min((each for each in distances if each > 0), default=None)

    def place(self, position: int) -> None:
        """Put the slide there, or as near as the end stops allow."""
        if not _LOW_LIMIT <= position <= self.length:
            low, high = self._stops
            position = min(max(position, low), high)
        self.position = position
        self.home = -_HOME_WIDTH < position <= 0
        self.near_home = position <= self.near_home_at
        self.low_limit, self.high_limit = position <= _LOW_LIMIT, position >= self.length

    def picture(self) -> list[Shape]:
        low, high = self._stops

        def x(position: int) -> float:
            return 60 + 232 * (min(max(position, low), high) - low) / (high - low)

        marks: tuple[tuple[int, bool, Tone], ...] = (
            (_LOW_LIMIT, self.low_limit, "red"),
            (0, self.home, "green"),
            (self.near_home_at, self.near_home, "amber"),
            (self.length, self.high_limit, "red"),
        )
        return [
            label(8, 18, f"position {self.position}"),
            label(176, 18, f"{self.speed} pulses/s"),
            box(8, 36, 34, 36, "green" if self.speed else "metal"),
            line(42, 54, 306, 54),
            box(42, 40, 6, 36, "metal"),
            box(304, 40, 6, 36, "metal"),
            box(42, 72, 268, 4, "metal"),
            box(x(self.position) - 12, 40, 24, 28, "red" if self.crashed else "water"),
            line(x(self.position), 68, x(self.position), 79),
            *(disc(x(at), 85, 4, tone if on else "plain") for at, on, tone in marks),
            *lamp(16, 112, "home", self.home),
            *lamp(16, 134, "near home", self.near_home, "amber"),
            *lamp(182, 112, "low limit", self.low_limit, "red"),
            *lamp(182, 134, "high limit", self.high_limit, "red"),
        ]
