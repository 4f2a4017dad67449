"""When one log takes a record, and when it closes a file."""

from collections import deque
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Protocol

from rungbox.base.memory.devices import Device
from rungbox.base.memory.image import Memory
from rungbox.base.time.clock import MILLISECOND, Clock, Event
from rungbox.base.time.durations import parse_duration
from rungbox.plc.storage.logs.layout import Record
from rungbox.plc.storage.logs.settings import LogSettings
from rungbox.plc.storage.logs.writer import LogWriter

# Starting and stopping take a while on the hardware too.
CHANGE_TIME = 10 * MILLISECOND


class Subject(Protocol):
    clock: Clock
    memory: Memory

    def watch(self, devices: Iterable[Device], listener: Callable[[], None]) -> None: ...
    @property
    def moment(self) -> datetime: ...


class Recorder:
    def __init__(self, subject: Subject, settings: LogSettings, writer: LogWriter) -> None:
        self._subject, self._clock, self.settings, self.writer = (
            subject,
            subject.clock,
            settings,
            writer,
        )
        self._table = settings.table
        self.is_on = False
        self._changed_at = -CHANGE_TIME
        self._timers: dict[str, Event] = {}
        self._levels: dict[Device, bool] = {}
        self._last_sample = 0
        self._opened_at: datetime | None = None  # the time of the open file's first record
        self._count = 0
        # Trace mode keeps the latest records, and after its stop trigger counts down.
        self._ring: deque[Record] = deque(maxlen=self._table.records)
        self._left_after_stop: int | None = None

    @property
    def is_changing(self) -> bool:
        return self._clock.now - self._changed_at < CHANGE_TIME

    @property
    def _since_sample_ms(self) -> int:
        return (self._clock.now - self._last_sample) // MILLISECOND

    def enter_run(self) -> None:
        if self._table.start == "auto":
            self.start()
            self._changed_at = -CHANGE_TIME

    def start(self) -> None:
        if self.is_on:
            return
        self.is_on, self._changed_at, self._last_sample = True, self._clock.now, self._clock.now
        bits = filter(None, (self.settings.trigger, self.settings.closer))
        self._levels = {bit: self._subject.memory.bit(bit) for bit in bits}
        self._subject.watch(self._levels, self._watch_bits)
        self._repeat("sample", self.settings.period, self.sample)
        self._repeat("close", parse_duration(self._table.close_every or "0"), self._close_trigger)

    def stop(self) -> None:
        if not self.is_on:
            return
        self.is_on, self._changed_at = False, self._clock.now
        for timer in self._timers.values():
            timer.cancel()
        self._subject.watch((), self._watch_bits)
        self._close_file()
        self.writer.stop()

    def on_new_minute(self, moment: datetime) -> None:
        if self.is_on and self._table.close_at == f"{moment:%H:%M}":
            self._close_trigger()

    def sample(self) -> None:
        if not self.is_on:
            return
        memory, now = self._subject.memory, self._clock.now
        values = [memory.read(each.view.device, each.view.size) for each in self.settings.columns]
        record = Record(self._subject.moment, self._since_sample_ms, values)
        self._last_sample = now
        if self._table.mode == "trace":
            self._ring.append(record)
            if self._left_after_stop is not None:
                self._count_down(self._left_after_stop - 1)
            return
        self.writer.add(record)
        self._opened_at, self._count = self._opened_at or record.moment, self._count + 1
        if self._count == self._table.records:
            self._close_file()

    def _repeat(self, name: str, period: int, action: Callable[[], None]) -> None:
        def tick() -> None:
            self._repeat(name, period, action)
            if self._clock.now >= self._clock.missed_before:  # a stalled host took no samples
                action()

        if period:
            self._timers[name] = self._clock.after(period, tick)

    def _watch_bits(self) -> None:
        before, self._levels = (
            self._levels,
            {bit: self._subject.memory.bit(bit) for bit in self._levels},
        )
        risen = {bit for bit, on in self._levels.items() if on and not before[bit]}
        if self.settings.trigger in risen:
            self.sample()
        if self.settings.closer in risen and self.is_on:
            self._close_trigger()

    def _close_trigger(self) -> None:
        if self._table.mode == "log":
            self._close_file()
        elif self._left_after_stop is None:
            self._opened_at = self._subject.moment
            mark = Record(self._opened_at, self._since_sample_ms, None)
            self._ring = deque([*self._ring, mark], self._table.records + 1)
            self._count_down(self._table.records_after)

    def _count_down(self, left: int) -> None:
        self._left_after_stop = left
        if not left:
            self.stop()

    def _close_file(self) -> None:
        if self._ring:
            self._opened_at = self._opened_at or self._subject.moment
            self._ring[0] = self._ring[0]._replace(interval_ms=0)
            for record in self._ring:
                self.writer.add(record)
        if self._opened_at:
            self.writer.close_file(self._opened_at)
        self._opened_at, self._count, self._left_after_stop = None, 0, None
        self._ring = deque(maxlen=self._table.records)
