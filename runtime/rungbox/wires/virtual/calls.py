"""What becomes of one master's requests: counts, reply times, and why one went unanswered."""

import logging
from dataclasses import dataclass
from typing import Protocol

from rungbox.base.time.clock import MILLISECOND, SECOND, Clock
from rungbox.wires.virtual.tap import Incident, Tap

log = logging.getLogger(__name__)

# A failure that keeps coming back is logged once, even if other stations answer in between.
FORGOTTEN_AFTER = 60 * SECOND
MAX_LOGGED = 20  # different failures of one master, until they are forgotten
_TOO_MANY = "further failures are not logged; --trace and the Bench view have them"
# A link that fails now and then counts as failing in between.
FAILING_FOR = 2 * SECOND
_STALLED_AFTER = SECOND // 2  # the longest Modbus RTU reply takes 0.3 s at 9600 baud


class Route(Protocol):
    """The way from a master to its partners. A station of None is whoever is there."""

    @property
    def member(self) -> str: ...
    @property
    def medium(self) -> str | None:
        """A serial line's name, or None for the LAN."""

    def partner(self, station: int | None) -> str | None:
        """The member that should answer, if there is one."""

    def cause(self, station: int | None, since: int) -> str:
        """The likely reason that a request of that time has had no reply."""

    def obstacle(self) -> str | None:
        """Why a connection cannot last, if the bench knows."""


@dataclass
class Tally:
    """Of the requests to one station. Times are in microseconds."""

    requests: int = 0
    replies: int = 0
    errors: int = 0  # refusals, time-outs and lost connections
    waited: int = 0  # for all the replies
    longest: int = 0
    problem: str = ""  # the latest
    failed_at: int = 0
    has_recovered: bool = True

    def is_failing(self, now: int) -> bool:
        return bool(self.problem) and not (
            self.has_recovered and now - self.failed_at > FAILING_FOR
        )


class Calls:
    """A master tells it of each request, and of how that ended."""

    def __init__(self, label: str, route: Route, clock: Clock, tap: Tap) -> None:
        self.label, self.route, self._clock, self._tap = label, route, clock, tap
        self.tallies: dict[int | None, Tally] = {}
        self.outage = ""  # why it has no connection
        self.rpi_ms: float | None = None  # if its replies are cyclic packets, which nobody asks for
        self.is_waiting = False
        self.is_overdue = False  # the latest request has timed out, and nothing has come since
        self.station: int | None = None  # of the latest request
        self.asked_at = self._patience = 0
        self._logged: dict[str, int] = {}

    def asked(self, station: int | None) -> None:
        self.station, self.asked_at, self.is_waiting = station, self._clock.now, True
        self.is_overdue = False
        if station not in self.tallies:
            self.tallies[station] = Tally()
            self._tap.masters[self.label] = self
        self.tallies[station].requests += 1

    def answered(self, refusal: str = "") -> None:
        if not self.is_waiting:
            return
        tally, waited = self.tallies[self.station], self._clock.now - self.asked_at
        tally.replies += 1
        tally.waited += waited
        if waited > tally.longest:
            tally.longest = waited
        self.is_waiting, tally.has_recovered = False, True
        if refusal:
            self._refused(refusal)

    def served(self, refusal: str) -> None:
        """For a request from outside the bench, of which only the reply is seen."""
        self.asked(None)
        self.is_waiting, self.tallies[None].has_recovered = False, True
        if refusal:
            self._refused(refusal)

    def timed_out(self, when: str = "") -> str:
        """Gives the problem in words. ``when`` stands in for the time that it has waited."""
        self._patience = self._clock.now - self.asked_at
        when = when or f"within {self._patience / MILLISECOND:g} ms"
        cause = self.route.cause(self.station, self.asked_at)
        problem = f"no reply {when}{self.whose}: {cause}"
        if self.is_waiting:
            self._fail(cause)
            self.is_overdue = True
            self._tap.tell(Incident(self._clock.now, self.label, "time-out", problem))
        return problem

    def stall(self) -> str | None:
        """Why it has waited so long, if it has. A PLC's time-out is 10 s unless it is set."""
        if self.is_waiting and self._clock.now - self.asked_at >= _STALLED_AFTER:
            return self.route.cause(self.station, self.asked_at)
        return None

    def came_late(self) -> str:
        """For a reply after its time-out. Gives the problem in words."""
        waited, self.is_overdue = (self._clock.now - self.asked_at) / MILLISECOND, False
        if tally := self.tallies.get(self.station):
            tally.problem = f"the reply was late: it came after {waited:.0f} ms"
        problem = f"the reply{self.whose} was late"
        self._tap.tell(
            Incident(self._clock.now, self.label, "late", f"{problem}, after {waited:.0f} ms")
        )
        return problem

    def lost(self, why: str) -> str:
        """There is no connection, or no longer. Gives the problem in words."""
        if self.is_waiting:
            why += f": {obstacle}" if (obstacle := self.route.obstacle()) else ""
            self._fail(why)
        else:
            self.outage = why
            self._tap.masters[self.label] = self
        return why

    def connected(self) -> None:
        self.outage = ""

    def abandoned(self) -> None:
        self.is_waiting = False

    def clear(self) -> None:
        self.tallies.clear()
        self._logged.clear()
        self.outage, self.is_waiting, self.is_overdue = "", False, False

    def is_news(self, problem: str) -> bool:
        """Whether to log it."""
        now, logged = self._clock.now, self._logged
        kept_from = now - FORGOTTEN_AFTER - self._patience
        for each in [each for each, time in logged.items() if time < kept_from]:
            del logged[each]
        is_new = problem not in logged
        if is_new and len(logged) >= MAX_LOGGED:
            if _TOO_MANY not in logged:
                log.warning("%s: %s", self.label, _TOO_MANY)
            problem, is_new = _TOO_MANY, False
        logged[problem] = now
        return is_new

    @property
    def whose(self) -> str:
        return "" if self.station is None else f" from station {self.station}"

    def _refused(self, refusal: str) -> None:
        why = self._tap.reason(self.route.partner(self.station), refusal, self.asked_at)
        self._fail(f"it answered {refusal}" + f": {why}" * bool(why))

    def _fail(self, problem: str) -> None:
        tally, self.is_waiting = self.tallies[self.station], False
        tally.errors += 1
        tally.problem, tally.failed_at, tally.has_recovered = problem, self._clock.now, False
