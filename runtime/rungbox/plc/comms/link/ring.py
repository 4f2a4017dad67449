"""The stations of one line, taking turns.

A ring *sleeps* while its turns can bring no news: every copy is right, and every PLC lags with its
link words watched. It then has no events, and works out its place in the cycle when it is woken.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from rungbox.base.memory import special
from rungbox.base.memory.devices import Device
from rungbox.base.memory.link_areas import common
from rungbox.base.time.clock import Event, Phase
from rungbox.plc.comms.link.admission import Bar, barred
from rungbox.plc.comms.link.narration import Narration
from rungbox.plc.comms.link.station import LinkStation
from rungbox.plc.comms.link.timing import Timetable, in_ms
from rungbox.wires.virtual.faults import NO_FAULT, Conditions, cut_off, hindrance, impair
from rungbox.wires.virtual.serial.line import Line

# After all else at one time but the scans, so that the order is the same whether it slept or not.
_PATROL_RANK, _TURN_RANK = Phase.SCANS - 2, Phase.SCANS - 1
# Cycles in a row: without news, before it tries to sleep; and with news, before it stops trying.
_QUIET, _BUSY = 2, 4
_STAND_IN = b"\0"  # for a frame, to learn what faults do to it
_LOST, _DAMAGED = "lost", "damaged"
_HALTED = Timetable((), (), 0, 0)


class Ring:
    def __init__(self, line: Line) -> None:
        self.line, self._clock, self._narration = line, line.clock, Narration(line)
        self.stations: list[LinkStation] = []
        self.joined: list[LinkStation] = []  # in order; the first is the master
        self.timetable = _HALTED
        self._gone: set[LinkStation] = set()  # those of the joined whose power has been off
        self._began = self._turn = 0  # the cycle's start, and the index of its next turn
        self._step: Event | None = None
        self._patrol: Event | None = None
        self._due = 0  # of the patrol
        self._needs_roll_call = self._has_news = self._is_asleep = self._is_watching = False
        self._quiet_cycles = self._busy_cycles = 0
        self._alarms: set[LinkStation] = set()  # those that will say when their lag ends
        line.conditions.on_change.append(lambda old, new: self.stir())

    def add(self, station: LinkStation) -> None:
        self.stations.append(station)
        station.port.conditions.on_change.append(lambda old, new: self.stir())

    def stir(self) -> None:
        """A setting or a fault has changed. The next cycle takes it up."""
        self._wake(self._clock.now)
        self._needs_roll_call = self._has_news = True
        if not (self.joined or self._step):
            # After a scan, in which a program may set the link up.
            due = self._clock.now + max(each.plc.period for each in self.stations)
            self._step = self._clock.at(due, self._begin_cycle, _TURN_RANK)

    def power_off(self, station: LinkStation) -> None:
        self.stir()
        station.forget()
        self._gone.add(station)
        if self.joined and self._gone.issuperset(self.joined):
            self._seat([])
            _cancel(self._step)
            self._step = None
            self.stir()

    def absence(self, station: LinkStation) -> str | None:
        """What keeps it off the link, if anything does."""
        cut = cut_off(station.port.conditions, self.line.conditions)
        return cut or (station.bar.cause if station.bar else None)

    # The cycle.

    def _begin_cycle(self) -> None:
        self._step = None
        if self._needs_roll_call:
            self._call_roll()
        self._began, self._turn = max(self._clock.now, self._clock.missed_before), 0
        if stall := self._began - self._clock.now:  # the host stood still, and the link with it
            for station in self.stations:
                for heard in station.heard.values():
                    heard.at += stall
        if self.joined:
            self._go_on()

    def _go_on(self) -> None:
        if self._may_sleep():
            self._sleep()
        else:
            self._schedule()

    def _schedule(self) -> None:
        turns, length = self.timetable.turns, self.timetable.length
        if self._turn < len(turns):
            self._step = self._clock.at(self._began + turns[self._turn], self._send, _TURN_RANK)
        else:
            self._step = self._clock.at(self._began + length, self._end_cycle, _TURN_RANK)

    def _send(self) -> None:
        sender = self.joined[self._turn]
        if self._is_present(sender):
            self._carry(sender)
        self._turn += 1
        self._go_on()

    def _is_present(self, station: LinkStation) -> bool:
        is_cut = station.port.conditions.is_cut or self.line.conditions.is_cut
        return not (is_cut or station in self._gone)

    def _carry(self, sender: LinkStation) -> None:
        frame, number = sender.frame(), sender.seat.number
        fate = _fate(sender.port.conditions, self.line.conditions)
        notes = [fate] * bool(fate)
        if not fate and (stranger := self._stranger()):
            fate, notes = _DAMAGED, [f"collided with {stranger}"]
        for listener in self.joined:
            if listener is sender or not self._is_present(listener):
                continue
            if not (own := fate or _fate(listener.port.conditions)):
                self._has_news |= listener.take(number, frame, self.timetable.invitation)
                continue
            listener.spoil(number, is_lost=own == _LOST)
            notes += [f"{own} for {listener.port.name}"] * (not fate)
        if notes or frame != sender.last_sent:
            self._narration.frame(sender, frame, notes)
            self._has_news = True
            if not fate:
                sender.last_sent = frame
        soonest = self.timetable.invitation + min(each.seat.loss_time for each in self.joined)
        if len(self.joined) > 1 and (not self._patrol or self._clock.now + soonest < self._due):
            self._post_patrol()

    def _stranger(self) -> str | None:
        """A port of another protocol that has been sending during this turn."""
        since = self._began + (self.timetable.turns[self._turn - 1] if self._turn else 0)
        ports = self.line.ports
        return next((p.name for p in ports if p.free_at > since and not p.conditions.is_cut), None)

    def _end_cycle(self) -> None:
        for station in filter(self._is_present, self.joined):
            if station.plc.sees_link_counters:
                station.plc.memory.wake()
            has_heard = any(each.at > self._began for each in station.heard.values())
            station.count(1, self.timetable.length, has_heard)
        for station in self.stations:
            if not station.is_shown:
                station.show()
        self._quiet_cycles = 0 if self._has_news else self._quiet_cycles + 1
        self._busy_cycles = self._busy_cycles + 1 if self._has_news else 0
        self._has_news = False
        if self._quiet_cycles >= _QUIET or self._busy_cycles >= _BUSY:
            self._watch(self._quiet_cycles >= _QUIET)
        self._begin_cycle()

    # Stations that come and go.

    def _call_roll(self) -> None:
        self._watch(False)
        powered = [each for each in self.stations if not each.port.conditions.fault.power_off]
        for station in powered:
            area, station.seat = station.seat.area, station.wanted_seat()
            self._narration.new_area(station, area)
        present = [s for s in powered if not cut_off(s.port.conditions, self.line.conditions)]
        present.sort(key=lambda each: each.seat.number)
        bars = barred([each.seat for each in present])
        staying = [s for s in present if s in self.joined and s not in self._gone]
        staying = [each for each in staying if each.seat not in bars]
        for station in present if staying else ():
            if station not in staying and station.seat.scan > (wait := staying[0].seat.join_wait):
                cause = f"its scan is longer than the master's wait of {in_ms(wait)}"
                bars.setdefault(station.seat, Bar(cause))
        for station in powered:
            before, station.bar = station.bar, bars.get(station.seat)
            if station.bar and station.bar != before:
                self._narration.barred(station, station.bar.cause)
            station.show()
        fit = [each for each in present if not each.bar]
        # A link that begins takes all at once. One that runs takes those that it has waited for.
        invited = self.timetable.missing
        joined = [s for s in fit if s in staying or s.seat.number in invited or not staying]
        self._needs_roll_call = joined != fit
        self._seat(joined)
        self._gone.clear()
        self._post_patrol()

    def _seat(self, joined: list[LinkStation]) -> None:
        before, timetable = self.joined, self.timetable
        self.joined, self._has_news, self._quiet_cycles = joined, True, 0
        self.timetable = Timetable.of([each.seat for each in joined]) if joined else _HALTED
        for station in before:
            if station not in joined:
                station.last_sent = None
                self._narration.drops_out(station, self.absence(station) or "its power was off")
        for station in joined:
            if station not in before:
                self._narration.joins(station)
        if joined and (joined, self.timetable) != (before, timetable):
            self._narration.timetable(joined, self.timetable)

    def _post_patrol(self) -> None:
        """For when a station would next be given up, if nothing more were heard."""
        _cancel(self._patrol)
        due = min((t for each in self.stations for t in each.deadlines().values()), default=None)
        self._due = due or 0
        self._patrol = None if due is None else self._clock.at(due, self._give_up, _PATROL_RANK)

    def _give_up(self) -> None:
        silences: dict[tuple[int, str], list[LinkStation]] = defaultdict(list)
        for listener in self.stations:
            for number, due in sorted(listener.deadlines().items()):
                if due <= self._clock.now:
                    listener.give_up(number)
                    silences[number, self.cause(listener, number)].append(listener)
        for (number, cause), listeners in silences.items():
            self._has_news, self._quiet_cycles = True, 0
            self._narration.timed_out(listeners, number, cause)
        self._post_patrol()

    def cause(self, listener: LinkStation, number: int) -> str:
        """Why it does not hear that station."""
        sender = next((each for each in self.stations if each.seat.number == number), None)
        if not sender:
            return f"nobody on line {self.line.name} has that number"
        if obstacle := self.obstacle(listener, sender):
            return obstacle
        if number in listener.garbled or len(self.line.ports) > len(self.stations):
            return "another protocol on the line spoils its frames"
        return f"a cycle takes {in_ms(self.timetable.length)}; set a longer time with PCLK1T1"

    def obstacle(self, listener: LinkStation, sender: LinkStation) -> str | None:
        """The fault or the setting that stands between the two, if one does."""
        for each in (listener, sender):
            if cut := cut_off(each.port.conditions, self.line.conditions):
                return cut
            if each.bar:
                return f"{each.port.name} is off the link, since {each.bar.cause}"
        if not (listener in self.joined and sender in self.joined):
            return "the master has yet to take it in"
        path = sender.port.conditions, self.line.conditions, listener.port.conditions
        return hindrance(*path)

    # Sleep.

    def _watch(self, is_on: bool) -> None:
        """So that a PLC's lag ends before its program changes a word that the link carries."""
        if is_on != self._is_watching:
            self._is_watching = is_on
            for station in self.stations:
                station.plc.watch(self._words_of(station) if is_on else (), _unheeded)

    def _words_of(self, station: LinkStation) -> Iterator[Device]:
        yield special.LINK_PAGE
        for other in self.joined:
            for own, theirs in zip(station.seat.area.shares, other.seat.area.shares, strict=True):
                yield from map(own.first.plus, common(theirs.sent, range(own.size)))

    def _may_sleep(self) -> bool:
        if self._has_news or self._quiet_cycles < _QUIET or not self._is_watching:
            return False
        if not all(each.plc.memory.lag for each in self.stations):
            return False
        if self._is_steady() and all(map(self._has_nothing_new, self.joined)):
            return True
        self._has_news = True  # which saves asking again at each turn
        return False

    def _is_steady(self) -> bool:
        """Whether each cycle will go like the last, and nobody could tell that it has."""
        line, timetable = self.line, self.timetable
        faults = [line.conditions.fault, *(each.conditions.fault for each in line.ports)]
        if len(line.ports) > len(self.stations) or any(f.loss or f.corruption for f in faults):
            return False
        numbers = {each.seat.number for each in self.joined}
        return self._began <= self._clock.now and all(
            each.heard.keys() == (numbers - {each.seat.number} if each in self.joined else set())
            and timetable.length - timetable.invitation < each.seat.loss_time
            and each.is_shown
            and not each.plc.sees_link_counters
            for each in self.stations
        )

    def _has_nothing_new(self, sender: LinkStation) -> bool:
        frame = sender.frame()
        others = (each for each in self.joined if each is not sender)
        return frame == sender.last_sent and not any(any(each.changes(frame)) for each in others)

    def _sleep(self) -> None:
        _cancel(self._patrol)
        self._is_asleep, self._step = True, None
        for station in self.stations:
            station.plc.when_read(self._catch_up)
            if station not in self._alarms:
                self._alarms.add(station)
                station.plc.when_woken(partial(self._on_lag_end, station))

    def _on_lag_end(self, station: LinkStation, since: int) -> None:
        self._alarms.discard(station)
        self._wake(since)

    def _catch_up(self, until: int | None = None) -> None:
        """Count the cycles that have ended before that time, or before now."""
        length = self.timetable.length
        cycles = ((self._clock.now if until is None else until) - 1 - self._began) // length
        if cycles > 0:
            self._began, self._turn = self._began + cycles * length, 0
            for station in self.joined:
                station.count(cycles, length, has_heard=len(self.joined) > 1)

    def _wake(self, since: int) -> None:
        if not self._is_asleep:
            return
        self._is_asleep = False
        self._catch_up(since)
        turns, length = self.timetable.turns, self.timetable.length
        self._turn = max(self._turn, bisect_left(turns, since - self._began))
        times = {
            sender.seat.number: self._began + turns[n] - length * (n >= self._turn)
            for n, sender in enumerate(self.joined)
        }
        for station in self.stations:
            station.plc.when_read(None)
            for number, heard in station.heard.items():
                heard.at = times[number]
        self._post_patrol()
        self._schedule()


def _fate(*path: Conditions) -> str:
    """What the faults there do to one frame."""
    if all(each.fault is NO_FAULT for each in path):
        return ""
    pieces = impair(_STAND_IN, *path).pieces
    return "" if pieces == [_STAND_IN] else _DAMAGED if pieces else _LOST


def _cancel(event: Event | None) -> None:
    if event:
        event.cancel()


def _unheeded() -> None:
    """A watch ends a lag by itself, and the next turn finds what has changed."""
