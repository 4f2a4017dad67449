"""The PLC's card slot: its faults and relays, and one SD instruction at a time."""

import asyncio
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from threading import Lock
from typing import NamedTuple

from rungbox.base.host.card import Card
from rungbox.base.memory import special
from rungbox.base.memory.devices import Device
from rungbox.base.time.clock import MILLISECOND
from rungbox.plc.comms.requests import Request
from rungbox.plc.comms.station import Station
from rungbox.plc.storage.sd.codes import CardError, Code, Remark
from rungbox.plc.storage.sd.space import Space
from rungbox.plc.storage.sd.volume import Volume
from rungbox.program.language.rules.card import CardPath
from rungbox.wires.virtual.containment import contained
from rungbox.wires.virtual.faults import Fault
from rungbox.wires.virtual.lan import Interface

ACCESS_TIME = 10 * MILLISECOND  # and then a microsecond for each byte

# Bytes for the PLC's memory, each with the word at which they begin.
Stores = Sequence[tuple[Device, bytes]]


@dataclass
class Job:
    work: Callable[[Volume], Stores | None]
    writes: bool
    on_failure: Callable[[CardError], Stores]
    on_remark: Callable[[Remark, str], None]
    has_program: bool = True  # False once the RUN that began it has ended


class _Outcome(NamedTuple):
    stores: Stores = ()
    error: CardError | None = None
    moved: int = 0
    remarks: Sequence[tuple[Remark, str]] = ()


class CardSlot:
    def __init__(
        self,
        station: Station,
        interface: Interface,
        card: Card | None,
        size: int,
        settle: Callable[[], None],
        users: Callable[[], Mapping[CardPath, str]],
    ) -> None:
        """``settle`` has the logs write what they have queued."""
        self._station, self._workers = station, interface.lan.workers
        self._card, self._space = card, card and Space(card, size)
        self._settle, self._users = settle, users
        self._job: Job | None = None
        self._disk = Lock()  # a job from before a power cut may still be at work
        self._since = time.time()
        interface.conditions.takes_card_faults = True
        interface.conditions.on_change.append(self._on_fault)
        self._show_card()

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def power_on(self) -> None:
        self._job = None
        self._show_card()

    def leave_run(self) -> None:
        """The card's work goes on, but what it reads is not for the next RUN's memory."""
        if self._job:
            self._job.has_program = False

    def require_card(self, writes: bool) -> None:
        if self._card is None:
            cause = 'there is no SD card; add sd_card = "sd" to the PLC\'s table in rungbox.toml'
            raise CardError(Code.NO_CARD, cause)
        try:
            (self._card.require_writable if writes else self._card.require_present)()
        except OSError as error:
            raise CardError.of(error, writes) from None

    def start(self, job: Job) -> None:
        """During the instruction's scan, so that the rungs after it see that the card is busy."""
        self._job = job
        self.show(None)
        self._station.clock.after(
            ACCESS_TIME, partial(self._begin, job, self._station.requests.take())
        )

    def show(self, code: Code | None) -> None:
        """The relays, for an instruction that has ended with ``code``, or has begun."""
        memory = self._station.memory
        memory.set_bit(special.CARD_BUSY, code is None)
        memory.set_bit(special.CARD_DONE, code is not None)
        memory.set_bit(special.CARD_FAILED, bool(code))
        memory.set_word(special.CARD_END_CODE, code or Code.OK)

    def store(self, stores: Stores) -> None:
        for first, data in stores:
            self._station.memory.write_bytes(first, data)

    def _begin(self, job: Job, request: Request) -> None:
        if job is not self._job:
            return
        assert self._card
        assert self._space
        station, is_virtual = self._station, self._workers.pacer is None
        if is_virtual:
            self._settle()  # or what a job finds would depend on where the run had paused
        zone = station.clock.start_time - station.clock.start_utc
        since = self._since if is_virtual else None
        volume = Volume(self._card, self._space, self._users(), station.moment, zone, since)
        work, done = partial(self._work, job, volume), partial(self._worked, job, request)
        if is_virtual:
            done(work())
        else:  # as a task, which the bench waits for when it ends
            self._workers.run_async(asyncio.to_thread(work), done)

    def _work(self, job: Job, volume: Volume) -> _Outcome:
        with self._disk, contained(self._station.name, "gave up an SD instruction"):
            try:
                self.require_card(job.writes)
                stores = job.work(volume) or ()
                return _Outcome(stores, None, volume.moved, list(volume.remarks.items()))
            except CardError as error:
                return _Outcome(error=error)
            except OSError as error:
                return _Outcome(error=CardError.of(error, job.writes))
        return _Outcome(error=CardError(Code.OTHER, "Rungbox failed"))

    def _worked(self, job: Job, request: Request, outcome: _Outcome) -> None:
        end = partial(self._end, job, outcome)
        self._station.clock.after(outcome.moved, partial(request.show, end))

    def _end(self, job: Job, outcome: _Outcome) -> None:
        if job is not self._job:
            return
        self._job, error = None, outcome.error
        stores = job.on_failure(error) if error else outcome.stores
        for remark in outcome.remarks:
            job.on_remark(*remark)
        if job.has_program:
            self.store(stores)
        self.show(error.code if error else Code.OK)

    def _on_fault(self, old: Fault, new: Fault) -> None:
        if new.power_off:
            self._job = None
        if self._card and old.of_card != new.of_card:
            self._settle()  # each record meets the card as it was when the record was taken
            self._card.is_missing, self._card.is_protected, self._card.is_full = new.of_card
            if not new.power_off:
                self._show_card()

    def _show_card(self) -> None:
        card, memory = self._card, self._station.memory
        is_in = card is not None and not card.is_missing
        memory.set_bit(special.CARD_PRESENT, is_in)
        memory.set_bit(special.CARD_RECOGNISED, is_in)
        memory.set_bit(special.CARD_PROTECTED, is_in and card is not None and card.is_protected)
