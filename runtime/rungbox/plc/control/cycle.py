"""When a PLC's scans run: in batches, and behind the clock for as long as nobody could tell.

A PLC *lags* when it is known that its scans will do nothing that matters outside it before some
time: because it rests, or because they have been tried. It then takes no turns. Whatever reads its
memory first has it catch up, and whatever changes its memory wakes it.
"""

from collections.abc import Callable
from typing import Protocol

from rungbox.base.memory.image import Memory
from rungbox.base.time.clock import SECOND, Clock, Event, Phase
from rungbox.plc.control.engine import Engine

# A batch of this many scans is worth its turn, and so is a lag of that many.
_LONG_BATCH, _USEFUL_LAG = 100, 4
_FIRST_REACH, _LONGEST_REACH, _MOST_TURNS_BETWEEN_TRIES = 256, 4096, 64
_LONGEST_LAG = 60 * SECOND


class Scanned(Protocol):
    clock: Clock
    memory: Memory
    engine: Engine
    period: int
    running: bool

    def before_scans(self, time: int) -> None: ...
    def after_scans(self) -> None: ...
    def next_duty(self) -> int:
        """When ``before_scans`` will next have something to do."""


class Cycle:
    def __init__(self, plc: Scanned, may_lag: bool) -> None:
        self._plc, self._clock, self._period = plc, plc.clock, plc.period
        self._may_lag, self._rank = may_lag, plc.clock.new_rank(Phase.SCANS)
        self._next = self._clock.now  # the first scan that has not run
        self._lag_began = self._lag_ends = 0
        self._reach = _FIRST_REACH  # how many scans to try
        self._turns_to_wait = self._patience = 0
        self.on_waking: list[Callable[[int], None]] = []
        self.on_reading: Callable[[], None] | None = None  # for what else is behind, while it lags
        self._clock.on_stall.append(self.wake)
        self._turn: Event = self._clock.at(self._next, self._take_turn, self._rank)

    @property
    def next_scan(self) -> int:
        self.catch_up()
        return self._next

    def catch_up(self) -> None:
        """Run the scans that would have run by now."""
        if self.on_reading:
            self.on_reading()
        if self._next < self._clock.now and (memory := self._plc.memory).lag:
            memory.lag = None  # the scans themselves read and write
            end = min(self._clock.now, self._lag_ends)
            while self._next < end:
                self._run(end)
            memory.lag = self

    def wake(self) -> None:
        """Something is about to change, so what was known of the coming scans no longer holds."""
        if not self._plc.memory.lag:
            return
        self._end_lag(self._clock.now)
        self._turn.cancel()
        self._turn = self._clock.at(self._next, self._take_turn, self._rank)

    def _end_lag(self, since: int) -> None:
        self.catch_up()
        self._plc.memory.lag = None
        lasted = (self._next - self._lag_began) // self._period
        self._reach = min(max(2 * lasted, self._reach // 2, 2 * _USEFUL_LAG), _LONGEST_REACH)
        self._judge(lasted)
        while self.on_waking:
            self.on_waking.pop()(since)

    def _run(self, end: int) -> None:
        """One scan at least."""
        count = -((self._next - end) // self._period) if end > self._next else 1
        if self._plc.running:
            self._next = self._plc.engine.scan(self._next, count)
        else:
            self._next += count * self._period

    def _take_turn(self) -> None:
        """Run every scan that is due before anything else on the bench is."""
        plc, clock, period = self._plc, self._clock, self._period
        if plc.memory.lag:
            self._end_lag(clock.now + 1)  # all else at this time has come before the scan
        began = self._next
        if clock.missed_before - began >= period:
            due = self._next = began + (clock.missed_before - began) // period * period
        else:
            plc.before_scans(began)
            plc.engine.end_rest()
            horizon = clock.horizon
            was_running = plc.running
            self._run(min(horizon, plc.next_duty()))
            # In PROG, whatever there is to tell happened before the batch.
            if was_running and self._next - period > clock.now:
                clock.now = self._next - period
            plc.after_scans()
            due = self._next
            if horizon - began < _LONG_BATCH * period and self._may_lag and clock.is_crowded:
                due = self._lag()
        self._turn = clock.at(due, self._take_turn, self._rank)

    def _lag(self) -> int:
        """Begin to, if it can. Returns the time of its next turn."""
        plc, period, time = self._plc, self._period, self._next
        latest = min(plc.next_duty(), time + _LONGEST_LAG)
        if latest <= time:
            return time
        if self._turns_to_wait:
            self._turns_to_wait -= 1
            return time
        until = plc.engine.look_ahead(time, self._reach) if plc.running else latest
        scans = -((time - min(until, latest)) // period)
        if scans <= 0:
            self._judge(0)
            return time
        self._lag_began, self._lag_ends = time, time + scans * period
        plc.memory.lag = self
        return self._lag_ends

    def _judge(self, scans: int) -> None:
        """While lags come out too short to pay for themselves, try ever less often."""
        if scans >= _USEFUL_LAG:
            self._patience = 0
        else:
            self._turns_to_wait = self._patience
            self._patience = min(2 * self._patience + 1, _MOST_TURNS_BETWEEN_TRIES)
