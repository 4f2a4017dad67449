"""The GOT as a master: it polls its slaves for what its screen shows, one request at a time."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

from rungbox.base.time.clock import MILLISECOND, Event
from rungbox.bench.equipment.base import Model, Series
from rungbox.bench.equipment.got.blocks import Blocks, blocks, pieces
from rungbox.bench.equipment.got.dialects import DIALECTS, EVERY_STATION
from rungbox.bench.equipment.got.keys import GotTable
from rungbox.bench.equipment.got.places import Area, Role, Span, with_bit
from rungbox.bench.equipment.got.routes import Route
from rungbox.bench.equipment.got.stations import Station, Stations
from rungbox.wires.protocols.errors import Refusal
from rungbox.wires.protocols.packing import bits_of
from rungbox.wires.protocols.session import Outcome
from rungbox.wires.virtual.containment import contained

log = logging.getLogger(__name__)

MAX_WAITING_WRITES = 256
BROADCAST_PAUSE = 100 * MILLISECOND  # for the slaves to act on one


@dataclass(eq=False)
class _Request:
    span: Span
    values: Sequence[int] | None = None  # None for a read
    is_link_check: bool = False
    # For a word's bit: where the word that is read goes back, the bit, and its value.
    change: tuple[Span, int, int] | None = None


# What a problem is about: a station's link, or some devices and whether they were being read.
_Subject = int | tuple[Span, bool]


class Poller(Role):
    def __init__(self, device: Model, table: GotTable) -> None:
        self._name, self._clock, self._table = device.name, device.clock, table
        self._dialect = DIALECTS[table.protocol](table)
        self._stations = Stations(device, table, self._dialect, self._wake, self._lost)
        self._values: dict[tuple[int, Area], dict[int, int]] = {}
        self._in_view: list[Span] = []
        self._asked_for: dict[Span, None] = {}  # by name, so polled whatever the screen
        self._apart: set[Span] = set()  # read alone, since a block with them was refused
        self._blocks: Blocks | None = None
        self._writes: list[_Request] = []
        self._round: list[_Request] = []
        self._request: _Request | None = None  # the one under way
        self._timer: Event | None = None  # of that request
        self._pause: Event | None = None
        self._problems: dict[_Subject, str] = {}  # those that stand, with the latest last
        self._wake()

    @property
    def problem(self) -> str:
        return next(reversed(self._problems.values()), "")

    def power_on(self) -> None:
        for each in (self._problems, self._values, self._writes, self._round, self._apart):
            each.clear()
        self._blocks = None
        for station in self._stations.values():
            station.failures, station.is_checked = 0, False
        if self._request:
            route = self._station_of(self._request).route
            route.calls.abandoned()
            route.give_up()
            self._end_request()

    def find(self, device: str) -> Span:
        return self._dialect.find(device)._replace(station=self._stations.host)

    def station(self, text: str) -> int:
        return self._stations.named(text)

    def numbering(self, span: Span) -> tuple[Series, int] | None:
        found = self._dialect.numbering(span)
        if found and span.station != self._stations.host:
            suffix = "@all" if span.station == EVERY_STATION else f"@{span.station}"
            return found[0]._replace(suffix=suffix), found[1]
        return found

    def watch(self, spans: Iterable[Span]) -> None:
        self._in_view, self._blocks = [self._source(each) for each in spans], None

    def read(self, span: Span) -> Sequence[int]:
        """As last polled."""
        values = self._values.get((self._source(span).station, span.area), {})
        return [values.get(each, 0) for each in span.addresses]

    def keep_fresh(self, span: Span) -> None:
        if (span := self._source(span)) not in self._asked_for:
            self._asked_for[span], self._blocks = None, None

    def write(self, span: Span, values: Sequence[int], is_touch: bool) -> None:
        for piece in pieces(span._replace(size=len(values)), self._dialect.write_limit(span.area)):
            self._queue(_Request(piece, values[piece.first - span.first :][: piece.size]))

    def write_bit(self, word: Span, bit: int, on: int, is_touch: bool) -> None:
        """The word is read afresh, so that its other bits go back as they are now."""
        self._queue(_Request(self._source(word), change=(word, bit, on)))

    def _source(self, span: Span) -> Span:
        """What is written to every station is read from the host (GOT manual, 5.5.1)."""
        is_broadcast = span.station == EVERY_STATION
        return span._replace(station=self._stations.host) if is_broadcast else span

    def _queue(self, request: _Request) -> None:
        if self._station_of(request).route.is_unplugged:
            self._report("the cable is out", self._source(request.span).station)
            return
        self._writes.append(request)
        del self._writes[:-MAX_WAITING_WRITES]
        self._wake()

    # Rounds.

    def _planned(self) -> Blocks:
        if self._blocks is None:
            wanted, limit = (
                dict.fromkeys([*self._in_view, *self._asked_for]),
                self._dialect.read_limit,
            )
            self._blocks = blocks((each for each in wanted if each not in self._apart), limit)
            for span in (each for each in wanted if each in self._apart):
                self._blocks |= {piece: [piece] for piece in pieces(span, limit(span.area))}
            for subject in list(self._problems):
                if isinstance(subject, tuple) and subject[1] and subject[0] not in self._blocks:
                    del self._problems[subject]
        return self._blocks

    def _begin_round(self) -> None:
        self._pause, left_over = None, {each.span for each in self._round}
        for number, station in self._stations.items():
            reads = [_Request(each) for each in self._planned() if each.station == number]
            is_silent = station.failures > self._table.retries
            device = self._dialect.link_check
            if device and number != EVERY_STATION and (is_silent or not station.is_checked):
                span = self._dialect.find(device)._replace(station=number)
                reads.insert(0, _Request(span, is_link_check=True))
            if is_silent and reads:  # one time-out a round is enough to make the others wait
                station.probes += 1
                reads = [reads[station.probes % len(reads) - 1]]
            self._round += [each for each in reads if each.span not in left_over]
        self._next()

    def _wake(self) -> None:
        self._clock.after(0, self._next)

    def _next(self) -> None:
        if self._request:
            return
        waiting = chain(self._writes, self._round)
        self._request = next(
            (each for each in waiting if self._station_of(each).route.session), None
        )
        if self._request and self._table.send_delay_ms:
            delay = round(self._table.send_delay_ms * MILLISECOND)
            self._timer = self._clock.after(delay, partial(self._send, self._request))
        elif self._request:
            self._send(self._request)
        elif not self._pause:
            pause = round(self._table.poll_ms * MILLISECOND)
            self._pause = self._clock.after(pause, self._begin_round)

    # One request.

    def _station_of(self, request: _Request) -> Station:
        return self._stations[request.span.station]

    def _send(self, request: _Request) -> None:
        route = self._station_of(request).route
        assert route.session
        timeout = round(self._table.timeout_ms * MILLISECOND)
        self._timer = self._clock.after(timeout, partial(self._time_out, request))
        if not (is_broadcast := request.span.station == EVERY_STATION):
            route.calls.asked(self._dialect.unit(request.span.station))
        with contained(self._name, "a request was not sent, and will time out"):
            query = self._dialect.query(request.span, request.values)
            route.session.ask(query, partial(self._answered, request))
            if is_broadcast:
                route.give_up()
                self._timer.cancel()
                self._forget(request)
                self._timer = self._clock.at(route.sent_by + BROADCAST_PAUSE, self._end_request)

    def _end_request(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._request = self._timer = None
        self._wake()

    def _forget(self, request: _Request) -> None:
        for queue in (self._writes, self._round):
            if request in queue:
                queue.remove(request)

    def _answered(self, request: _Request, outcome: Outcome) -> None:
        span, station = request.span, self._station_of(request)
        station.failures, station.is_checked = 0, True
        # A slave need not have 400001 to show that it is there, so that is no error of the link.
        is_error = isinstance(outcome, Refusal) and not request.is_link_check
        station.route.calls.answered(str(outcome) if is_error else "")
        self._problems.pop(span.station, None)
        self._forget(request)
        self._end_request()
        subject = span, request.values is None and not request.change
        if isinstance(outcome, Refusal):
            self._refused(request, subject, f"{station.name} answered {outcome.meaning}")
            return
        self._problems.pop(subject, None)
        if request.change:
            word, bit, on = request.change
            self._writes.insert(0, _Request(word, [with_bit(outcome[0], bit, on)]))
        elif request.values is None:
            cells = outcome if len(outcome) == span.size else bits_of(outcome)
            values = self._values.setdefault((span.station, span.area), {})
            values.update(zip(span.addresses, cells, strict=True))
            if self.on_change:
                self.on_change()

    def _refused(self, request: _Request, subject: tuple[Span, bool], problem: str) -> None:
        served = self._planned().get(request.span, []) if subject[1] else []
        device = self._dialect.spelled(request.span)
        if request.is_link_check:
            self._say(
                request.span.station,
                f"{problem}, to the link check, a read of {self._dialect.link_check}; a real "
                "panel may not talk to a station without that register",
            )
        elif served and served != [request.span] and not self._apart.issuperset(served):
            self._apart.update(served)
            self._blocks = None
            self._say(
                request.span.station,
                f"{problem}, to a block read from {device}; its values are now read one by one",
            )
        else:
            self._report(
                f"{problem}, to a {'read' if subject[1] else 'write'} of {device}", subject
            )

    def _time_out(self, request: _Request) -> None:
        number, station = request.span.station, self._station_of(request)
        station.failures += 1
        problem = station.route.calls.timed_out() + self._dialect.advice
        station.route.give_up()
        self._end_request()
        if is_silent := station.failures > self._table.retries:
            is_named = number == self._stations.host or self._dialect.unit(number) == number
            self._report(problem if is_named else f"{station.name}: {problem}", number)
            self._round = [each for each in self._round if each.span.station != number]
        if is_silent or station.route.is_unplugged:
            self._drop_touches(number)

    def _lost(self, route: Route, problem: str) -> None:
        if self._request and self._station_of(self._request).route is route:
            self._end_request()
        for number, station in self._stations.items():
            if station.route is route:
                self._drop_touches(number)
                self._report(problem, number)

    def _drop_touches(self, station: int) -> None:
        """A touch must not act long afterwards."""
        self._writes = [each for each in self._writes if self._source(each.span).station != station]

    def _report(self, problem: str, subject: _Subject) -> None:
        self._problems.pop(subject, None)
        self._problems[subject] = problem
        self._say(subject if isinstance(subject, int) else subject[0].station, problem)

    def _say(self, station: int, problem: str) -> None:
        if self._stations[station].route.calls.is_news(problem):
            log.warning("%s: %s", self._name, problem)
