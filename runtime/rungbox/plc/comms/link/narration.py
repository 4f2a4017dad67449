"""A link's doings in words, for the trace and the log. No bytes are shown, since none are known."""

import logging
from collections import defaultdict
from collections.abc import Sequence

from rungbox.base.memory import areas
from rungbox.base.memory.link_areas import LinkArea
from rungbox.base.memory.values import I16
from rungbox.plc.comms.link.settings import PLC_LINK
from rungbox.plc.comms.link.station import Frame, LinkStation
from rungbox.plc.comms.link.timing import Timetable, in_ms, stations_named
from rungbox.wires.virtual.serial.line import Line
from rungbox.wires.virtual.tap import Conversation, Incident, Party, Traffic

log = logging.getLogger(__name__)

_WORDS_SHOWN = 8


class Narration:
    def __init__(self, line: Line) -> None:
        self._line, self._conversation = line, Conversation(PLC_LINK, "serial")

    def frame(self, sender: LinkStation, frame: Frame, notes: Sequence[str]) -> None:
        """What is new in it."""
        if not self._line.tap.watchers:
            return
        before, area = sender.last_sent, frame.state.area
        if before and before.state.area != area:
            before = None
        old = before.words if before else [[0] * len(each) for each in frame.words]
        values = [
            f"{share.first.plus(place)} = "
            + (f"H{word:X}" if share.first.area is areas.WL else f"{I16.decode([word])}")
            for share, words, earlier in zip(area.shares, frame.words, old, strict=True)
            for place, word, was in zip(share.sent, words, earlier, strict=True)
            if word != was
        ]
        news = ", ".join(values[:_WORDS_SHOWN]) + " ..." * (len(values) > _WORDS_SHOWN)
        if not before:
            news = area.sends + f": {news}" * bool(news)
        mode = "" if before and before.state == frame.state else f", {frame.state},"
        text = f"station {sender.seat.number}{mode} sends {news or 'the same words'}"
        self._say(sender, text, ", ".join(notes))

    def timetable(self, joined: Sequence[LinkStation], timetable: Timetable) -> None:
        numbers = stations_named(each.seat.number for each in joined)
        text = f"a cycle of {in_ms(timetable.length)} for {numbers}"
        if timetable.missing:
            text += f", with {in_ms(timetable.invitation)} of waiting for "
            text += stations_named(timetable.missing)
        self._say(joined[0], text)

    def joins(self, station: LinkStation) -> None:
        self._say(station, f"station {station.seat.number} joins")

    def drops_out(self, station: LinkStation, cause: str) -> None:
        self._say(station, f"station {station.seat.number} drops out: {cause}")

    def barred(self, station: LinkStation, cause: str) -> None:
        self._warn(station, f"station {station.seat.number} cannot join the PLC link: {cause}")

    def new_area(self, station: LinkStation, before: LinkArea) -> None:
        """A size of 0 is no error to the PLC, and its flags stay on, so nothing else would tell."""
        lost: dict[str, list[str]] = defaultdict(list)
        for old, new in zip(before.shares, station.seat.area.shares, strict=True):
            if old.size and not new.size:
                lost["shares"].append(new.first.area.prefix)
            elif old.sent and not new.sent:
                lost["sends"].append(new.first.area.prefix)
        if lost:
            what = " and ".join(f"{verb} no {' or '.join(kinds)}" for verb, kinds in lost.items())
            cause = "SYS2 or a client has changed its system registers"
            self._warn(
                station, f"station {station.seat.number} now {what} on the PLC link: {cause}"
            )

    def _warn(self, station: LinkStation, text: str) -> None:
        self._say(station, text)
        if station.port.calls.is_news(text):
            log.warning("%s: %s", station.port.calls.label, text)

    def timed_out(self, listeners: Sequence[LinkStation], number: int, cause: str) -> None:
        first, line = listeners[0], self._line
        place = first.port.calls.label + f" and {len(listeners) - 1} more" * (len(listeners) > 1)
        text = f"nothing from station {number} for {in_ms(first.seat.loss_time)}: {cause}"
        line.tap.tell(Incident(line.clock.now, place, "time-out", text))
        # One fault silences many pairs of stations, so the line's first port remembers for all.
        if line.ports[0].calls.is_news(cause):
            log.warning("%s: PLC link: %s", place, text)

    def _say(self, station: LinkStation, text: str, note: str = "") -> None:
        line = self._line
        if line.tap.watchers:
            parties = Party(station.port.name), Party(line.name)
            line.tap.report(
                Traffic(line.clock.now, self._conversation, *parties, "data", b"", text, note)
            )
