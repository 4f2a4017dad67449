"""The PLC's FTP client: one connection at a time, with a queue, retries and cancellation."""

import asyncio
import logging
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from rungbox.base.host.card import Card
from rungbox.base.time.clock import SECOND, Clock
from rungbox.plc.comms.ethernet import Ethernet
from rungbox.plc.comms.ftp.procedure import Attempt, End, Outcome
from rungbox.plc.comms.ftp.remote import FtpError, Remote, Reply
from rungbox.plc.comms.ftp.settings import Server, Transfer
from rungbox.plc.comms.ftp.slots import Phase, Relay, Slot, Totals
from rungbox.plc.comms.ftp.visit import Visit
from rungbox.plc.comms.requests import Request
from rungbox.wires.virtual.tap import Conversation, Party, Traffic

log = logging.getLogger(__name__)

DATA_BUFFER_BYTES = 1 << 20
MAX_BACKLOG = 1000
_POLL_S = 0.002

_CANCELLED = Outcome(End.CANCELLED, 0, "it was cancelled")


@dataclass(frozen=True)
class ClientSettings:
    servers: Sequence[Server] = ()
    transfers: Sequence[Transfer] = ()
    uploads: Mapping[int, Transfer] = field(default_factory=dict)  # by log number
    verify: bool | Path = True
    encoding: str | None = None  # of the files that GETDATA reads
    most_file_bytes: int | None = None  # that PUTFILE and GETFILE may move, all told


class FtpClient:
    def __init__(self, ethernet: Ethernet, card: Card | None, settings: ClientSettings) -> None:
        self._ethernet, self._card, self._settings = ethernet, card, settings
        self._station, self._clock = ethernet.station, ethernet.station.clock
        self._file_bytes = 0
        self._queue: deque[Slot] = deque()
        self._active: Slot | None = None
        self._latest: Slot | None = None
        self._visit: Visit | None = None
        self.transfers: dict[int, Slot] = {}
        self.uploads: dict[int, Slot] = {}
        self._unsent = defaultdict[int, set[str]](set)  # closed files, by log number
        ethernet.on_restart.append(self._break_off)
        ethernet.interface.conditions.on_change.append(lambda _, new: self._on_cable(new.cable_out))
        self.power_on()

    def power_on(self) -> None:
        for slot in self.slots:
            if slot.retry:
                slot.retry.cancel()
        settings = self._settings
        self._queue.clear()
        if self._visit:
            self._visit.abandon()
        self._active = self._visit = self._latest = None
        self.servers = list(settings.servers)
        self.transfers = {n: Slot(n, False, each) for n, each in enumerate(settings.transfers)}
        self.uploads = {n: Slot(n, True, each) for n, each in settings.uploads.items()}
        self.totals = {False: Totals(), True: Totals()}

    @property
    def slots(self) -> list[Slot]:
        return [*self.transfers.values(), *self.uploads.values()]

    def card_files(self) -> Iterator[tuple[tuple[str, ...], Slot]]:
        """The paths on the card, with their wildcards, of the transfers that are requested."""
        for slot in self.slots:
            if (job := slot.job) and Relay.REQUESTED in slot.relays and not job.data:
                yield (*job.local, *job.remote[-1:]) if job.action == "getfile" else job.local, slot

    def summary(self, of_logs: bool) -> list[int]:
        """F465's first twenty words."""
        slot, phase = self._active or self._latest, Phase.IDLE
        if self._active:
            is_in = Relay.TRANSFERRING in self._active.relays
            moving = Phase.RECEIVING if self._active.receives else Phase.SENDING
            phase = moving if is_in else Phase.LOGGING_IN
        elif slot:
            phase = Phase.WAITING if Relay.REQUESTED in slot.relays else Phase.COMPLETE
        head = (
            [slot.number, slot.is_log, (Relay.RETRYING in slot.relays) << 8 | phase]
            if slot
            else [0, 0, 0]
        )
        return head + self.totals[of_logs].status()

    def request(self, slot: Slot) -> None:
        self._take(slot, slot.setting, self._station.requests.take())

    def _take(self, slot: Slot, job: Transfer, request: Request) -> None:
        self._latest, slot.request = slot, request
        slot.relays = slot.relays & Relay.DISABLED | Relay.REQUESTED
        if Relay.DISABLED in slot.relays:
            refusal = Outcome(End.DISABLED, 0, "the transfer is disabled")
            slot.show(lambda: self._finish(slot, refusal))
            return
        if job.action == "putdata" and job.data:
            at, memory = 2 * job.data.first.address, self._station.memory
            slot.words = bytes(memory.octets[at : at + job.data.byte_count])
            job = replace(job, remote=(*job.remote[:-1], self._stamped(job.remote[-1], job.stamp)))
        slot.job, slot.tries_left = job, self.servers[job.server].retries
        self._enqueue(slot)

    def upload_log(self, number: int, name: str) -> None:
        """A log file has been closed."""
        if number in self.uploads:
            self._unsent[number].add(name)
        self._send_log(number, name)

    def log_deleted(self, number: int, name: str, is_earlier: bool) -> None:
        """A log file has made way for a newer one."""
        if name in self._unsent[number]:
            self._unsent[number].remove(name)
            self._warn(
                number, f"{name} was never uploaded, and is deleted; raise files to keep more"
            )
        elif is_earlier and number in self.uploads:
            self._warn(number, f"{name} is deleted; an earlier run may not have uploaded it")

    async def upload_unsent(self) -> None:
        """When the bench has stopped for good. A log is given up at its first failure."""
        for number, slot in self.uploads.items():
            for name in () if Relay.DISABLED in slot.relays else sorted(self._unsent[number]):
                job = replace(slot.setting, local=(f"LOG{number}", name))
                if (outcome := await self._visit_at_once(slot, job)).end is not End.OK:
                    self._warn(number, f"the last upload failed: {outcome.cause}")
                    break

    def name_unsent(self) -> None:
        for number, names in self._unsent.items():
            for name in sorted(names):
                self._warn(number, f"{name} was not uploaded, and no later run will send it")

    def _warn(self, number: int, message: str) -> None:
        log.warning("%s LOG%d: %s", self._station.name, number, message)

    async def _visit_at_once(self, slot: Slot, job: Transfer) -> Outcome:
        """On a clock of its own, so that no more scans run."""
        if self._visit:
            self._visit.abandon()
        clock, ends = Clock(), list[Outcome]()
        visit = Visit(
            self._ethernet.interface,
            clock,
            partial(self._attempt, slot, job),
            lambda: None,
            ends.append,
        )
        try:
            visit.start(self.servers[job.server], self._settings.verify)
            while not ends:
                if (due := clock.next_time) is None:
                    await asyncio.sleep(_POLL_S)
                else:
                    clock.run_until(due + 1)
        finally:
            visit.abandon()
        self._note_end(slot, job, ends[0])
        return ends[0]

    def _send_log(self, number: int, name: str) -> None:
        slot = self.uploads.get(number)
        if slot is None:
            return
        if Relay.REQUESTED not in slot.relays:
            job = replace(slot.setting, local=(f"LOG{number}", name))
            self._take(slot, job, self._station.requests.begin())
        elif len(slot.backlog) < MAX_BACKLOG:
            slot.backlog.append(name)
        else:
            slot.end, slot.failures = End.NOT_REGISTERED, slot.failures + 1
            log.warning(
                "%s: FTP %s: %s is not uploaded: too many files wait",
                self._station.name,
                slot,
                name,
            )

    def cancel(self, slot: Slot) -> None:
        slot.relays |= Relay.CANCEL
        if slot is self._active:
            self._break_off()
        elif slot.retry or slot in self._queue:
            if slot.retry:
                slot.retry.cancel()
            else:
                self._queue.remove(slot)
            slot.retry = None
            slot.show(lambda: self._finish(slot, _CANCELLED))

    def _stamped(self, name: str, where: str) -> str:
        stamp, (stem, dot, extension) = (
            f"({self._station.moment:%y%m%d_%H%M%S})",
            name.rpartition("."),
        )
        if where == "END":
            return f"{stem}{stamp}.{extension}" if dot else name + stamp
        return stamp + name if where else name

    def _enqueue(self, slot: Slot) -> None:
        slot.retry = None
        self._queue.append(slot)
        self._clock.after(0, self._begin)

    def _attempt(self, slot: Slot, job: Transfer, remote: Remote) -> Attempt:
        sharing = sum(each.setting.data is not None for each in self.transfers.values())
        room = DATA_BUFFER_BYTES // max(sharing, 1) & ~3
        temporary = f"FP0H_{self._ethernet.mac.hex().upper()}.tmp"
        return Attempt(
            job,
            remote,
            self._card,
            temporary,
            room,
            slot.words,
            self._settings.encoding,
            self._count,
        )

    def _count(self, size: int) -> None:
        self._file_bytes += size
        if (most := self._settings.most_file_bytes) is not None and self._file_bytes > most:
            raise FtpError(Reply.TOO_LARGE, f"this bench may move {most >> 20} MiB of files")

    def _note_end(self, slot: Slot, job: Transfer, outcome: Outcome) -> None:
        self._trace(job, outcome)
        if slot.is_log and outcome.end is End.OK:
            self._unsent[slot.number].discard(job.local[-1])

    def _begin(self) -> None:
        def show_login() -> None:
            slot.relays |= Relay.TRANSFERRING

        def ended(outcome: Outcome) -> None:
            self._note_end(slot, job, outcome)
            slot.show(lambda: self._show_end(slot, outcome))

        if self._active or not self._queue:
            return
        self._station.memory.wake()
        slot = self._active = self._queue.popleft()
        assert slot.job
        job, own = slot.job, self._ethernet.interface
        prepare = partial(self._attempt, slot, job)
        self._visit = Visit(own, self._clock, prepare, lambda: slot.show(show_login), ended)
        self._visit.start(self.servers[job.server], self._settings.verify)

    def _on_cable(self, is_out: bool) -> None:
        if is_out:
            self._break_off()

    def _break_off(self) -> None:
        if self._visit:
            self._visit.break_off()

    def _show_end(self, slot: Slot, outcome: Outcome) -> None:
        assert slot.job
        self._active, self._visit, self._latest = None, None, slot
        slot.relays &= ~Relay.TRANSFERRING
        if outcome.data is not None and slot.job.data:
            at = 2 * slot.job.data.first.address
            self._station.memory.octets[at : at + len(outcome.data)] = outcome.data
        if outcome.end is End.FAILED and Relay.CANCEL in slot.relays:
            outcome = _CANCELLED._replace(reply=outcome.reply)
        if outcome.is_worth_retrying and slot.tries_left:
            wait_s = int(self.servers[slot.job.server].retry_s) // 10 * 10
            log.warning(
                "%s: FTP %s: %s; trying again in %d s",
                self._station.name,
                slot,
                outcome.cause,
                wait_s,
            )
            slot.relays |= Relay.RETRYING
            slot.tries_left, slot.reply = slot.tries_left - 1, outcome.reply
            slot.retry = self._clock.after(wait_s * SECOND, lambda: self._enqueue(slot))
        else:
            self._finish(slot, outcome)
        self._clock.after(0, self._begin)

    def _finish(self, slot: Slot, outcome: Outcome) -> None:
        failed = outcome.end is not End.OK
        slot.relays = (
            slot.relays & ~(Relay.REQUESTED | Relay.RETRYING) | Relay.DONE | Relay.FAILED * failed
        )
        slot.end, slot.reply, slot.words = outcome.end, outcome.reply, b""
        slot.successes, slot.failures = slot.successes + (not failed), slot.failures + failed
        self.totals[slot.is_log].count(outcome, self._station.moment)
        if failed:
            log.warning(
                "%s: FTP %s failed with code %d: %s",
                self._station.name,
                slot,
                outcome.end,
                outcome.cause,
            )
        if slot.backlog:
            name = slot.backlog.popleft()
            self._clock.after(0, lambda: self._send_log(slot.number, name))

    def _trace(self, job: Transfer, outcome: Outcome) -> None:
        tap = self._ethernet.interface.lan.tap
        what = "/".join(job.local if job.action == "putfile" else job.remote)
        meaning = f"{job.action.upper()} {what} -> {outcome.reply} {outcome.cause}".rstrip()
        parties = Party(self._station.name), Party(self.servers[job.server].host)
        tap.report(
            Traffic(self._clock.now, Conversation("ftp", "tcp"), *parties, "data", b"", meaning)
        )
