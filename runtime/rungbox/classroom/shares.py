"""How much of the machine one student, or one address, may take."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any, TypeVar

from rungbox.base.time.clock import MILLISECOND, SECOND, Clock

Result = TypeVar("Result")

# Of the bench's time, between two looks at what it has cost: for a cheap bench, and a costly one.
_SLICE, _THIN_SLICE = 125 * MILLISECOND, 2 * MILLISECOND
_LONGEST_TURN_S = 0.01
_LONGEST_GAP_S = 1.0  # a bench that nobody looks at stands still


class Share:
    """An allowance that fills at a steady rate, up to a limit. It can be overdrawn."""

    def __init__(self, rate: float, most: float, now: Callable[[], float] = time.monotonic) -> None:
        self._rate, self._most, self._now = rate, most, now
        self._left, self._at = most, now()

    @property
    def left(self) -> float:
        now = self._now()
        self._left, self._at = min(self._most, self._left + (now - self._at) * self._rate), now
        return self._left

    @property
    def wait_s(self) -> float:
        """Until it is no longer overdrawn."""
        return max(0.0, -self.left) / self._rate

    def spend(self, amount: float = 1) -> None:
        self._left = self.left - amount

    async def refilled(self) -> None:
        if wait := self.wait_s:
            await asyncio.sleep(wait)


payer: ContextVar[Share | None] = ContextVar("payer", default=None)


class MeteredThreads(ThreadPoolExecutor):
    """A job's processor time is taken from the share of whoever is ``payer`` when it is given."""

    def submit(
        self, job: Callable[..., Result], /, *arguments: Any, **named: Any
    ) -> Future[Result]:
        share, loop = payer.get(), asyncio.get_running_loop()

        def metered() -> Result:
            began = time.thread_time()
            try:
                return job(*arguments, **named)
            finally:
                if share:
                    loop.call_soon_threadsafe(share.spend, time.thread_time() - began)

        return super().submit(metered)


class MeteredPace:
    """Real time that is made up whenever the page asks, as far as the bench's share allows.

    Nothing is missed: a bench that costs too much goes slower, and its results stay the same.
    """

    def __init__(
        self, clock: Clock, share: Share, now: Callable[[], float] = time.monotonic
    ) -> None:
        self._clock, self._share, self._now, self._at = clock, share, now, now()
        self.speed, self.is_paused, self._slice = 1.0, False, _SLICE

    def enter(self, action: Callable[[], object], /) -> None:
        action()

    def set_pace(self, speed: float, is_paused: bool) -> None:
        self.speed, self.is_paused, self._at = speed, is_paused, self._now()

    def catch_up(self) -> None:
        clock, now = self._clock, self._now()
        gap, self._at = min(now - self._at, _LONGEST_GAP_S), now
        goal = clock.now + round(gap * self.speed * SECOND) * (not self.is_paused)
        if clock.now == goal or self._share.left <= 0:
            return
        began = time.thread_time()
        turn_ends = time.perf_counter() + _LONGEST_TURN_S
        while clock.now < goal:
            clock.run_until(min(goal, clock.now + self._slice))
            if time.perf_counter() > turn_ends and time.thread_time() - began > _LONGEST_TURN_S:
                break
        self._share.spend(spent := time.thread_time() - began)
        self._slice = _THIN_SLICE if spent > 2 * _LONGEST_TURN_S or clock.now < goal else _SLICE


class Allowance:
    """One student's, over all their pages."""

    def __init__(self) -> None:
        self.requests = Share(40, 120)  # a second
        self.simulation = Share(0.05, 0.5)  # seconds of processor time, each second
        self.commands = Share(0.1, 3)
        self.checks = Share(0.2, 10)  # seconds of a worker's time
        self.waiting = 0  # requests
        self.thread, self.worker = asyncio.Lock(), asyncio.Lock()
        self.seen = self.last_check_s = 0.0
