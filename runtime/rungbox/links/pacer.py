"""Real time: the clock, paced by the host's monotonic clock under asyncio."""

import asyncio

from rungbox.links.clock import MILLISECOND, SECOND, Clock

# Hosts wake a sleeper a little late, and the scans that this costs are made up for. A longer stall
# becomes one long scan, as it would on a PLC; timers count the whole of it.
LONGEST_CATCH_UP = 20 * MILLISECOND
_LONGEST_SLEEP = 100 * MILLISECOND


class Pacer:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._loop = asyncio.get_running_loop()
        self._finished: asyncio.Future[None] = self._loop.create_future()
        self._origin = 0.0
        self._end: int | None = None
        self._alarm: asyncio.TimerHandle | None = None

    async def run(self, duration: int | None) -> None:
        """Keep the clock up with the host's until ``duration`` has passed or ``stop`` is called."""
        self._origin = self._loop.time() - self._clock.now / SECOND
        self._end = None if duration is None else self._clock.now + duration
        self._wake()
        try:
            await self._finished
        finally:
            if self._alarm:
                self._alarm.cancel()

    def stop(self) -> None:
        if not self._finished.done():
            self._finished.set_result(None)

    def _wake(self) -> None:
        if self._finished.done():
            return
        try:
            self._catch_up()
        except Exception as error:  # asyncio would log it and leave the bench frozen
            self._finished.set_exception(error)
            return
        clock = self._clock
        if clock.now == self._end:
            self.stop()
            return
        times = (clock.next_time, self._end, clock.now + _LONGEST_SLEEP)
        wake = min(each for each in times if each is not None)
        self._alarm = self._loop.call_at(self._origin + wake / SECOND, self._wake)

    def _catch_up(self) -> None:
        clock = self._clock
        limit = round((self._loop.time() - self._origin) * SECOND) + 1
        if self._end is not None:
            limit = min(limit, self._end)
        due = clock.next_time
        if due is not None and limit - due > LONGEST_CATCH_UP:
            clock.missed_before = limit - 1
        clock.run_until(limit)
