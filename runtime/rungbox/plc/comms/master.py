"""One F145 or F146 at a time on one port: from the end of its scan to its end code."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from rungbox.base.memory.devices import Device
from rungbox.base.time.clock import MILLISECOND, Event
from rungbox.plc.comms.flags import NO_CONNECTION, TIMED_OUT, PortFlags
from rungbox.plc.comms.requests import Request
from rungbox.plc.comms.station import Station
from rungbox.wires.protocols.errors import Refusal
from rungbox.wires.protocols.session import Outcome, Session
from rungbox.wires.virtual.calls import Calls
from rungbox.wires.virtual.containment import contained

log = logging.getLogger(__name__)


class Job(NamedTuple):
    query: Callable[
        [], Any
    ]  # called when the request goes out, so it sends that scan's last values
    store: Callable[[Sequence[int]], None]
    is_broadcast: bool = False
    station: int | None = None  # None for whoever is there
    into: tuple[Device, int] | None = None  # the first word that a reply fills, and how many


class Master:
    def __init__(
        self, station: Station, calls: Calls, flags: PortFlags, changed: Callable[[], None]
    ) -> None:
        self._station, self._calls, self._flags, self._changed = station, calls, flags, changed
        self.job: Job | None = None  # until it has ended on the wire
        self._request: Request | None = None  # until the program is shown the result
        self._session: Session[Any] | None = None
        self._deadline: Event | None = None

    @property
    def timeout(self) -> int:
        return round(self._station.system.send_recv_timeout_ms * MILLISECOND)

    @property
    def is_busy(self) -> bool:
        return self._request is not None

    def accept(self, job: Job, proceed: Callable[[], None]) -> None:
        """``proceed`` is called at the end of the scan. A busy port ignores the job."""
        if not self.is_busy:
            self.job, self._request = job, self._station.requests.take(proceed)
            self._flags.failed.set(False)
            self._changed()

    def transmit(self, session: Session[Any], on_time_out: Callable[[], None]) -> None:
        """Send the job's request, unless that has been done."""

        def time_out() -> None:
            self.finish(TIMED_OUT, self._calls.timed_out())
            on_time_out()

        if self.job and not self._session:
            self._session = session
            self._deadline = self._station.clock.after(self.timeout, time_out)
            if not self.job.is_broadcast:
                self._calls.asked(self.job.station)
            with contained(self._calls.label, "a request was not sent, and will time out"):
                session.ask(self.job.query(), self._answered)

    def lose_connection(self, why: str = "there is no connection") -> None:
        if self.job:
            self.finish(NO_CONNECTION, self._calls.lost(why) if self._calls.is_waiting else why)

    def cancel(self) -> None:
        self._leave_wire()
        self._request = None
        self._changed()

    def finish(self, code: int, problem: str = "", store: Callable[[], None] | None = None) -> None:
        def show() -> None:
            if store:
                store()
            self._flags.set_end_code(code)
            self._flags.failed.set(bool(problem))
            self.cancel()

        if problem and self._calls.is_news(problem):
            log.warning("%s: SEND/RECV ended with H%X: %s", self._calls.label, code, problem)
        self._leave_wire()
        if self._request:
            self._request.show(show)

    def _leave_wire(self) -> None:
        if self._deadline:
            self._deadline.cancel()
        if self._session:
            self._session.abandon()
            self._calls.abandoned()
        self.job = self._session = self._deadline = None

    def _answered(self, outcome: Outcome) -> None:
        if isinstance(outcome, Refusal):
            self._calls.answered(outcome.meaning)
            which = "" if self._calls.station is None else f" (station {self._calls.station})"
            self.finish(outcome.code, f"the partner answered {outcome.meaning}{which}")
        elif self.job:
            self._calls.answered()
            self.finish(0, store=partial(self.job.store, outcome))
