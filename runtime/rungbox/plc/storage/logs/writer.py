"""One log's files on the card. The scan only queues; a slow disk costs records, not time."""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import aiofiles

from rungbox.base.host.card import Card
from rungbox.base.host.errors import reason
from rungbox.base.host.workers import Workers
from rungbox.base.time.clock import SECOND, Clock, Event
from rungbox.plc.storage.logs import layout
from rungbox.plc.storage.logs.folder import LogFolder
from rungbox.plc.storage.logs.layout import Record
from rungbox.plc.storage.logs.losses import Losses
from rungbox.plc.storage.logs.settings import LogSettings

log = logging.getLogger(__name__)

MAX_QUEUED = 100_000
_LINES_AT_ONCE = 200  # formatted between two chances for a scan
# In virtual time, files are also brought up to date whenever the clock comes to rest.
_REAL_DELAY, _VIRTUAL_DELAY = SECOND // 2, 60 * SECOND
_TOO_SLOW, _TAKEN = "the disk is too slow", "another program deleted or moved their open file"


class _Batch(NamedTuple):
    records: list[Record]
    closes_as: datetime | None = None


class _Written(NamedTuple):
    closed: list[str]
    troubles: list[str]
    deleted: dict[str, bool]
    had_records: bool


class LogWriter:
    def __init__(
        self,
        label: str,
        number: int,
        settings: LogSettings,
        card: Card,
        clock: Clock,
        workers: Workers,
        on_closed: Callable[[str], None],
        on_deleted: Callable[[str, bool], None],
    ) -> None:
        """``on_deleted`` is also told whether the file was an earlier run's."""
        self._label, self._settings = label, settings
        # A trial in virtual time must not cost the logs of a real run.
        self._folder = LogFolder(card, number, settings.table, lambda: bool(workers.pacer))
        self._on_deleted = on_deleted
        self._clock, self._workers, self._on_closed = clock, workers, on_closed
        self._batches, self._queued = [_Batch([])], 0
        self._timer: Event | None = None
        self._first: datetime | None = None  # the time of the open file's first record
        self.is_busy = False
        self._losses, self._lost = Losses(label), Counter[str]()  # by cause, since the last write
        self._filling: tuple[Path, int] | None = None  # the open file, and its count of records
        self._is_stopped = False
        clock.on_rest.append(self.flush)

    def add(self, record: Record) -> None:
        self._is_stopped = False
        if self._queued >= MAX_QUEUED:
            self._lost[_TOO_SLOW] += 1
            return
        self._batches[-1].records.append(record)
        self._queued += 1
        if self._queued >= MAX_QUEUED // 2:
            self.flush()
        else:
            self._flush_soon()

    def _flush_soon(self) -> None:
        if not self._timer:
            delay = _REAL_DELAY if self._workers.pacer else _VIRTUAL_DELAY
            self._timer = self._clock.after(delay, self.flush)

    def close_file(self, moment: datetime) -> None:
        if self._batches[-1].records or len(self._batches) == 1:
            self._batches[-1:] = [self._batches[-1]._replace(closes_as=moment), _Batch([])]
        self._clock.after(0, self.flush)

    def stop(self) -> None:
        """No more records will come, so the counts of dropped ones are soon final."""
        self._is_stopped = True
        self._end_losses()

    def _end_losses(self) -> None:
        if self._is_stopped and not (self.is_busy or self._queued):
            self._losses.end()

    def flush(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None
        if not self.is_busy and (self._queued or len(self._batches) > 1 or self._folder.is_waiting):
            batches, self._batches, self._queued, self.is_busy = (
                self._batches,
                [_Batch([])],
                0,
                True,
            )
            self._workers.run_async(self._write(batches), self._written)

    def _written(self, written: _Written) -> None:
        self.is_busy, lost, self._lost = False, self._lost, Counter()
        if written.had_records or lost:
            self._losses.note(lost)
        self._end_losses()
        for trouble in written.troubles:
            log.warning("%s: %s", self._label, trouble)
        for name in written.closed:
            self._on_closed(name)
        for name, is_earlier in written.deleted.items():
            self._on_deleted(name, is_earlier)
        if len(self._batches) > 1 or (self._queued and not self._timer):
            self.flush()
        elif self._folder.is_waiting and not self.is_busy:
            self._flush_soon()

    async def _write(self, batches: list[_Batch]) -> _Written:
        closed, troubles = [], []
        deleted: dict[str, bool] = {}
        for records, closes_as in batches:
            try:
                await self._count_taken()
                if records:
                    await self._store(records)
            except OSError as error:
                self._lost += Counter({reason(error): len(records)})
            if closes_as:
                self._filling = None
                is_trace = self._settings.table.mode == "trace"
                self._folder.finish(closes_as if is_trace else self._first or closes_as)
            if self._folder.is_waiting:
                with suppress(OSError):  # the card has gone, and the next record will say so
                    tidied = await asyncio.to_thread(self._folder.tidy)
                    closed += tidied.closed
                    troubles += tidied.troubles
                    deleted |= tidied.deleted
        return _Written(closed, troubles, deleted, any(each.records for each in batches))

    async def _count_taken(self) -> None:
        if self._filling and not await asyncio.to_thread(self._filling[0].exists):
            self._lost[_TAKEN] += self._filling[1]
            self._filling = None

    async def _store(self, records: list[Record]) -> None:
        try:
            await self._append(await asyncio.to_thread(self._folder.open_file), records)
        except PermissionError:
            # A spreadsheet lets nobody write to the file that it shows.
            if self._first is None:
                raise
            self._folder.finish(self._first)
            await self._append(await asyncio.to_thread(self._folder.open_file), records)

    async def _append(self, path: Path, records: list[Record]) -> None:
        texts = []
        for at in range(0, len(records), _LINES_AT_ONCE):
            texts.append(layout.lines(self._settings, records[at : at + _LINES_AT_ONCE]))
            await asyncio.sleep(0)
        async with aiofiles.open(path, "ab", buffering=0) as file:
            if not (size := await file.tell()):
                self._first = records[0].moment
            data = (b"" if size else layout.header(self._settings)) + "".join(texts).encode()
            try:
                while data:
                    data = data[await file.write(data) :]
            except OSError:
                await file.truncate(size)  # leave no half line
                raise
        earlier = self._filling[1] if self._filling and size else 0
        self._filling = path, earlier + len(records)
