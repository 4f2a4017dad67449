"""The PLC's FTP client: one connection at a time, with a queue, retries and cancellation."""

import logging
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from rungbox.comms.ethernet import Ethernet
from rungbox.comms.ftp.procedure import Attempt, End, Outcome
from rungbox.comms.ftp.remote import FolderRemote, FolderService, Remote, Reply
from rungbox.comms.ftp.settings import Server, Transfer
from rungbox.comms.ftp.slots import Phase, Relay, Slot, Totals
from rungbox.links.channel import Endpoint
from rungbox.links.clock import MILLISECOND, SECOND, Event
from rungbox.links.faults import impair
from rungbox.links.lan import Interface
from rungbox.links.streams import GIVE_UP
from rungbox.links.tap import Conversation, Party, Traffic
from rungbox.storage.card import Card

log = logging.getLogger(__name__)

DATA_BUFFER_BYTES = 1 << 20
MAX_BACKLOG = 1000
# How long a transfer with another member takes.
VIRTUAL_TRANSFER_TIME = 100 * MILLISECOND


@dataclass(frozen=True)
class ClientSettings:
    servers: Sequence[Server] = ()
    transfers: Sequence[Transfer] = ()
    uploads: Mapping[int, Transfer] = field(default_factory=dict)  # by log number
    verify: bool | Path = True


class FtpClient:
    def __init__(self, ethernet: Ethernet, card: Card | None, settings: ClientSettings) -> None:
        self._ethernet, self._card, self._settings = ethernet, card, settings
        self._station, self._clock = ethernet.station, ethernet.station.clock
        self._queue: deque[Slot] = deque()
        self._active: Slot | None = None
        self._latest: Slot | None = None
        self._attempt: Attempt | None = None
        self._timer: Event | None = None
        self.transfers: dict[int, Slot] = {}
        self.uploads: dict[int, Slot] = {}
        ethernet.on_restart.append(self._break_off)
        ethernet.interface.conditions.on_change.append(lambda _, new: self._on_cable(new.cable_out))
        self.power_on()

    def power_on(self) -> None:
        for slot in self.slots:
            if slot.retry:
                slot.retry.cancel()
        settings = self._settings
        self._queue.clear()
        self._active = self._attempt = self._latest = None
        self.servers = list(settings.servers)
        self.transfers = {n: Slot(n, False, each) for n, each in enumerate(settings.transfers)}
        self.uploads = {n: Slot(n, True, each) for n, each in settings.uploads.items()}
        self.totals = {False: Totals(), True: Totals()}

    @property
    def slots(self) -> list[Slot]:
        return [*self.transfers.values(), *self.uploads.values()]

    def summary(self, of_logs: bool) -> list[int]:
        """F465's first twenty words."""
        slot, phase = self._active or self._latest, Phase.IDLE
        if self._active:
            is_in = self._attempt is not None and self._attempt.logged_in
            receives = Relay.RECEIVES in self._active.relays
            phase = (
                Phase.LOGGING_IN if not is_in else Phase.RECEIVING if receives else Phase.SENDING
            )
        elif slot:
            phase = Phase.WAITING if Relay.REQUESTED in slot.relays else Phase.COMPLETE
        head = (
            [slot.number, slot.is_log, (Relay.RETRYING in slot.relays) << 8 | phase]
            if slot
            else [0, 0, 0]
        )
        return head + self.totals[of_logs].status()

    def request(self, slot: Slot, job: Transfer | None = None) -> None:
        job = job or slot.setting
        self._latest = slot
        slot.relays = slot.relays & Relay.DISABLED | Relay.RECEIVES * job.action.startswith("get")
        if Relay.DISABLED in slot.relays:
            self._finish(slot, Outcome(End.DISABLED, 0, "the transfer is disabled"))
            return
        if job.action == "putdata" and job.data:
            at, memory = 2 * job.data.first.address, self._station.memory
            slot.words = bytes(memory.octets[at : at + job.data.byte_count])
            job = replace(job, remote=(*job.remote[:-1], self._stamped(job.remote[-1], job.stamp)))
        slot.relays |= Relay.REQUESTED
        slot.job, slot.tries_left = job, self.servers[job.server].retries
        self._enqueue(slot)

    def upload_log(self, number: int, name: str) -> None:
        """A log file has been closed."""
        slot = self.uploads.get(number)
        if slot is None:
            return
        if Relay.REQUESTED not in slot.relays:
            self.request(slot, replace(slot.setting, local=(f"LOG{number}", name)))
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
        elif Relay.REQUESTED in slot.relays:
            if slot.retry:
                slot.retry.cancel()
            if slot in self._queue:
                self._queue.remove(slot)
            self._finish(slot, Outcome(End.CANCELLED, 0, "it was cancelled"))

    def _stamped(self, name: str, where: str) -> str:
        stamp, (stem, dot, extension) = (
            f"({self._station.moment:%y%m%d_%H%M%S})",
            name.rpartition("."),
        )
        if where == "END":
            return f"{stem}{stamp}.{extension}" if dot else name + stamp
        return stamp + name if where else name

    def _enqueue(self, slot: Slot) -> None:
        self._queue.append(slot)
        self._clock.after(0, self._begin)

    def _begin(self) -> None:
        if self._active or not self._queue:
            return
        slot = self._active = self._queue.popleft()
        assert slot.job
        slot.relays |= Relay.TRANSFERRING
        server, own = self.servers[slot.job.server], self._ethernet.interface
        found = (
            own.lan.find(Endpoint(server.host, server.port)) if own.is_up else "the cable is out"
        )
        if isinstance(found, Endpoint):
            from rungbox.comms.ftp.real_remote import RealRemote  # ssl is slow to import

            self._run(slot, RealRemote(found, server, self._settings.verify))
        elif isinstance(found, Interface) and isinstance(found.service, FolderService):
            delay = impair(b"", own.conditions, found.conditions).delay
            remote = FolderRemote(found.service, server)
            self._timer = self._clock.after(
                VIRTUAL_TRANSFER_TIME + delay, lambda: self._run(slot, remote, found)
            )
        else:
            cause = found if isinstance(found, str) else f"{found.name} has no FTP server"
            outcome = Outcome(End.FAILED, Reply.NO_SERVICE, cause, logged_in=False)
            self._timer = self._clock.after(GIVE_UP, lambda: self._ended(slot, outcome))

    def _run(self, slot: Slot, remote: Remote, member: Interface | None = None) -> None:
        assert slot.job
        own, self._timer = self._ethernet.interface, None
        if not impair(b"\0", own.conditions, *([member.conditions] if member else [])).pieces:
            self._ended(slot, Outcome(End.FAILED, Reply.BROKEN_OFF, "the connection was lost"))
            return
        sharing = sum(each.setting.data is not None for each in self.transfers.values())
        room, temporary = (
            DATA_BUFFER_BYTES // max(sharing, 1) & ~3,
            f"FP0H_{self._ethernet.mac.hex().upper()}.tmp",
        )
        self._attempt = Attempt(slot.job, remote, self._card, temporary, room, slot.words)
        own.lan.workers.run(self._attempt.run, lambda outcome: self._ended(slot, outcome))

    def _on_cable(self, is_out: bool) -> None:
        if is_out:
            self._break_off()

    def _break_off(self) -> None:
        if self._attempt:
            self._attempt.remote.abort()
        elif self._active and self._timer:
            self._timer.cancel()
            self._ended(self._active, Outcome(End.FAILED, Reply.BROKEN_OFF, "it was broken off"))

    def _ended(self, slot: Slot, outcome: Outcome) -> None:
        if slot is not self._active or slot.job is None:
            return  # the power went off meanwhile
        self._active = self._attempt = self._timer = None
        self._latest = slot
        slot.relays &= ~Relay.TRANSFERRING
        self._trace(slot.job, outcome)
        if outcome.data is not None and slot.job.data:
            at = 2 * slot.job.data.first.address
            self._station.memory.octets[at : at + len(outcome.data)] = outcome.data
        if outcome.end is End.FAILED and Relay.CANCEL in slot.relays:
            outcome = Outcome(End.CANCELLED, outcome.reply, "it was cancelled")
        if outcome.is_worth_retrying and slot.tries_left:
            wait_s = self.servers[slot.job.server].retry_s // 10 * 10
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
            self._clock.after(0, lambda: self.upload_log(slot.number, name))

    def _trace(self, job: Transfer, outcome: Outcome) -> None:
        tap = self._ethernet.interface.lan.tap
        what = "/".join(job.local if job.action == "putfile" else job.remote)
        meaning = f"{job.action.upper()} {what} -> {outcome.reply} {outcome.cause}".rstrip()
        parties = Party(self._station.name), Party(self.servers[job.server].host)
        tap.report(
            Traffic(self._clock.now, Conversation("ftp", "tcp"), *parties, "data", b"", meaning)
        )
