"""Registers that follow others. A ramp or a lag is worked out only when somebody looks."""

import math
from collections.abc import Callable
from copy import copy

from rungbox.base.time.clock import MILLISECOND, SECOND, Clock, Event
from rungbox.base.time.durations import parse_duration
from rungbox.bench.equipment.registers.map import RegisterMap
from rungbox.bench.equipment.registers.register import Register, Value

STEP = 10 * MILLISECOND  # for a ramp or a lag whose own target is moving
_SETTLED = 25  # time constants, after which less than a count of 32 bits is left to go


class _Follower:
    """One leg of a journey: from ``start`` at the time ``since``, to ``target`` at ``until``."""

    def __init__(self, register: Register, registers: RegisterMap) -> None:
        keys = register.keys
        self.register = register
        found = (registers.named(name) for name in (keys.follows, keys.when) if name)
        self.leaders = list(filter(None, found))
        self.movers = registers.followers[register]
        self.gain = 1 if keys.gain is None else keys.gain
        self.ramp, self.lag = keys.ramp, parse_duration(keys.lag or "0")
        self.is_gradual = bool(self.ramp or self.lag)
        self.rest_at(0)

    def rest_at(self, level: float) -> None:
        self.start = self.target = level
        self.since, self.until = 0, 0.0

    def aim(self, target: float, now: int) -> None:
        if target != self.target:
            self.start, self.since, self.target = self.level(now), now, target
            distance = abs(target - self.start)
            self.until = now + (distance / self.ramp * SECOND if self.ramp else _SETTLED * self.lag)

    def level(self, now: int) -> float:
        if now >= self.until:
            return self.target
        elapsed, distance = now - self.since, self.target - self.start
        if self.ramp:
            return self.start + math.copysign(self.ramp * elapsed / SECOND, distance)
        return self.target - distance * math.exp(-elapsed / self.lag)


class Following:
    def __init__(
        self,
        registers: RegisterMap,
        clock: Clock,
        get: Callable[[Register], Value],
        put: Callable[[Register, float], None],
    ) -> None:
        self._clock, self._get, self._put = clock, get, put
        self._followers = {each: _Follower(each, registers) for each in registers.followers}
        self._shown_at = 0  # when the registers were last brought up to date
        self._until = 0.0  # when the last of them will have arrived
        self._step: Event | None = None

    def catch_up(self) -> None:
        """Before a register is read or written."""
        if self._shown_at < min(self._until, self._clock.now):
            self._update(aims=False)

    def aim(self) -> None:
        """After a register is written."""
        self._update(aims=True)

    def place(self, register: Register) -> None:
        """It has been given a value, and goes on from there."""
        if follower := self._followers.get(register):
            follower.rest_at(register.nearest(self._number(register)))

    def saved(self) -> dict[Register, _Follower]:
        return {register: copy(each) for register, each in self._followers.items()}

    def restore(self, saved: dict[Register, _Follower]) -> None:
        self._followers = saved
        self._update(aims=False)

    def _update(self, aims: bool) -> None:
        now = self._shown_at = self._clock.now
        moving: set[Register] = set()
        is_chased = False
        for register, follower in self._followers.items():
            # Looking must change nothing, so only writes and steps give a ramp a new target.
            if aims or not follower.is_gradual:
                follower.aim(self._target(follower), now)
            self._put(register, follower.level(now))
            is_led = not moving.isdisjoint(follower.movers)
            is_chased |= is_led and follower.is_gradual
            if is_led or follower.until > now:
                moving.add(register)
        self._until = max((each.until for each in self._followers.values()), default=0)
        if is_chased and not self._step:
            self._step = self._clock.after(STEP, self._take_step)

    def _take_step(self) -> None:
        self._step = None
        self.aim()

    def _target(self, follower: _Follower) -> float:
        value, *permits = map(self._number, follower.leaders)
        value = follower.gain * value if all(permits) else 0
        register = follower.register
        return register.nearest(value) if register.is_number else value != 0

    def _number(self, register: Register) -> float:
        """A master can write a float that is no number."""
        value = float(self._get(register))
        return value if math.isfinite(value) else 0
