"""One PLC's end of a link: what it sends, and what it makes of the others' frames."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from rungbox.base.memory import special
from rungbox.base.memory.devices import Device
from rungbox.base.memory.link_areas import LinkArea
from rungbox.base.time.clock import MILLISECOND
from rungbox.plc.comms.com_port import ComPort
from rungbox.plc.comms.link import status
from rungbox.plc.comms.link.admission import Bar
from rungbox.plc.comms.link.status import State
from rungbox.plc.comms.link.timing import Seat
from rungbox.plc.comms.station import Station
from rungbox.wires.virtual.serial.uart import Damage


class Linked(Station, Protocol):
    @property
    def sees_link_counters(self) -> bool: ...
    def when_woken(self, listener: Callable[[int], None]) -> None: ...
    def when_read(self, listener: Callable[[], None] | None) -> None: ...


class Frame(NamedTuple):
    """What a station's turn carries. Its bytes are not public."""

    state: State
    words: list[list[int]]  # the relays, and the registers


@dataclass(slots=True)
class Heard:
    state: State
    at: int
    grace: int  # the master's wait for missing stations, which is not held against this one


class LinkStation:
    def __init__(self, plc: Linked, com: ComPort) -> None:
        self.plc, self.port, self._com, self._memory = plc, com.port, com, plc.memory
        self.port.listener = self
        self.times: dict[str, int] = {}  # those that SYS1 has set, by their fields of a Seat
        self.seat = self.wanted_seat()  # as the link last took it
        self.bar: Bar | None = None
        self.heard: dict[int, Heard] = {}
        self.lost: set[int] = set()  # stations that it has ceased to hear
        self.garbled: set[int] = set()  # those whose latest frame was damaged
        self.last_sent: Frame | None = None
        self._shown: object = None

    def wanted_seat(self) -> Seat:
        port, plc = self.port, self.plc
        delay = port.conditions.fault.delay_ms + port.line.conditions.fault.delay_ms
        pause = self._com.reply_wait + round(delay * MILLISECOND)
        number, area = self._com.table.station, LinkArea.of(plc.system)
        return Seat(port.name, number, area, port.uart, plc.period, pause, **self.times)

    def forget(self) -> None:
        """Its power has gone."""
        for each in (self.times, self.heard, self.lost, self.garbled):
            each.clear()
        self.bar = self.last_sent = self._shown = None

    @property
    def state(self) -> State:
        is_running = self.plc.running
        has_failed = not is_running and self._memory.bit(special.SELF_DIAGNOSTIC_ERROR)
        return State(self.seat.area, is_running, has_failed)

    def frame(self) -> Frame:
        read = self._memory.read_words
        shares = self.seat.area.shares
        words = [read(s.first.plus(s.sent.start), len(s.sent)) if s.sent else [] for s in shares]
        return Frame(self.state, words)

    def changes(self, frame: Frame) -> Iterator[tuple[Device, list[int]]]:
        """What the frame has for its link area, where that holds something else."""
        shares = zip(self.seat.area.shares, frame.state.area.shares, frame.words, strict=True)
        for own, theirs, words in shares:
            if words and (room := own.size - theirs.sent.start) > 0:
                first, words = own.first.plus(theirs.sent.start), words[:room]
                if self._memory.read_words(first, len(words)) != words:
                    yield first, words

    def take(self, number: int, frame: Frame, grace: int) -> bool:
        """Returns whether it was news."""
        before, is_news = self.heard.get(number), False
        self.heard[number] = Heard(frame.state, self.plc.clock.now, grace)
        for first, words in self.changes(frame):
            self._memory.write_words(first, words)
            is_news = True
        if not before or before.state != frame.state or number in self.garbled:
            self.lost.discard(number)
            self.garbled.discard(number)
            self.show()
            return True
        return is_news

    def spoil(self, number: int, is_lost: bool) -> None:
        """That station's frame has not come, or has come damaged."""
        count = special.LINK_LOST_TOKENS if is_lost else special.LINK_DAMAGED_FRAMES
        self._memory.set_word(count, self._memory.word(count) + 1)
        if not is_lost:
            self.garbled.add(number)
            self.show()

    def deadlines(self) -> dict[int, int]:
        """When it will give up each station that it has heard."""
        patience = self.seat.loss_time
        return {number: each.at + each.grace + patience for number, each in self.heard.items()}

    def give_up(self, number: int) -> None:
        del self.heard[number]
        self.garbled.discard(number)
        self.lost.add(number)
        self.show()

    @property
    def is_shown(self) -> bool:
        """Whether its flags still suit what can change without the link's knowing."""
        return self._shown == self._own_part()

    def _own_part(self) -> object:
        return (self.state, self._memory.word(special.LINK_PAGE)) if self.heard else None

    def show(self) -> None:
        memory, seat = self._memory, self.seat
        self._shown = self._own_part()
        states = {number: each.state for number, each in self.heard.items()}
        if states:
            states[seat.number] = self.state
        status.show_stations(memory, seat.area.link, states)
        has_lost = any(n <= seat.area.highest_station for n in self.lost - {seat.number})
        memory.set_bit(special.LINK_ERROR, bool(self.bar or self.garbled or has_lost))
        memory.set_bit(special.LINK_MODE, True)
        memory.set_word(special.LINK_STATION, seat.number)
        memory.set_word(special.LINK_RIVAL, self.bar.rival if self.bar else 0)

    def count(self, cycles: int, length: int, has_heard: bool) -> None:
        status.count_cycles(self._memory, self.seat.area.link, cycles, length, has_heard)

    # For the line.

    def received(self, data: bytes, damage: Damage | None) -> None:
        """Bytes of another protocol. The ring spoils the frames that they meet."""

    def fell_silent(self) -> None:
        """It keeps no part of a frame."""
