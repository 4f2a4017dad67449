"""A TCP connection on the virtual LAN. Either end may stand for a socket on the host."""

from collections.abc import Callable
from functools import partial
from typing import Literal

from rungbox.base.time.clock import MILLISECOND, Clock
from rungbox.wires.virtual.channel import Endpoint, Receiver
from rungbox.wires.virtual.containment import contained, report_bug
from rungbox.wires.virtual.faults import NO_FAULT, SPLIT_GAP, Conditions, impair
from rungbox.wires.virtual.tap import Conversation, Party, Tap, Traffic

LATENCY = 100  # microseconds, one way, between two members
# The FP0H's default TCP time-out: how long a partner takes to notice that the other end has gone.
GIVE_UP = 500 * MILLISECOND
# A delay fault must not let a flood pile up.
MAX_IN_FLIGHT = 256 * 1024
PROBES = 3  # that keep-alive sends before it gives a peer up


class End:
    """One end. To its owner it is a Channel."""

    other: "End"
    conversation: Conversation
    _path: list[Conditions]

    def __init__(self, clock: Clock, tap: Tap, party: Party, conditions: Conditions | None) -> None:
        self.party, self.conditions = party, conditions  # no conditions: it is on the host
        self.receiver: Receiver | None = None
        self.is_open = True
        self.probes_every: int | None = None
        self.is_server = False
        self.count_reply: Callable[[bytes], None] | None = None
        self._clock, self._tap = clock, tap
        self._clear_at = 0  # when all that it has sent will have arrived
        self._in_flight = 0

    def join(self, other: "End", protocol: str) -> None:
        self.other, other.other = other, self
        self.conversation = other.conversation = Conversation(protocol, "tcp")
        self._path = other._path = [each for each in (self.conditions, other.conditions) if each]

    @property
    def peer(self) -> Endpoint:
        assert self.other.party.endpoint
        return self.other.party.endpoint

    @property
    def is_outside(self) -> bool:
        return self.other.conditions is None

    def send(self, data: bytes) -> None:
        if not self.is_open:
            return
        if self.count_reply:
            self.count_reply(data)
        if not self._tap.watchers:
            self.conversation.narrator = None
        path = self._path
        if len(path) == 1 and path[0].fault is NO_FAULT and not self._in_flight:
            # To or from the host, whose own network has taken its time already.
            if self._tap.watchers:
                self.report("data", data)
            try:
                if receiver := self.other.receiver:
                    receiver.received(data)
            except Exception as error:
                self.other._fail(error)
            return
        pieces, delay, note = impair(data, *path)
        if self._in_flight + len(data) > MAX_IN_FLIGHT:
            pieces, note = [], "lost: too much in flight"
        if self._tap.watchers:
            self.report("data", data, note)
        for number, piece in enumerate(pieces):
            due = self._clock.now + LATENCY + delay
            self._clear_at = max(due, self._clear_at + SPLIT_GAP * bool(number))
            self._in_flight += len(piece)
            self._clock.at(self._clear_at, partial(self._arrive, piece))

    def close(self) -> None:
        """The other end hears of it after all that has been sent, or by timing out."""
        if not self.is_open:
            return
        self.is_open, self.receiver = False, None
        if not self.other.is_open:
            return
        is_cut = bool(self.conditions and self.conditions.is_cut)
        self.report("close", note="lost" if is_cut else "")
        if is_cut:
            self._clock.after(GIVE_UP, self.other.hang_up)
        elif len(self._path) == 1 and not self._in_flight:
            self.other.hang_up()
        else:
            self._clock.at(max(self._clear_at, self._clock.now + LATENCY), self.other.hang_up)

    def hang_up(self) -> None:
        """End it, and tell its owner."""
        receiver = self.receiver
        self.close()
        if receiver:
            with contained(self.party.name, f"closed the connection with {self.peer}"):
                receiver.closed()

    def keep_alive(self, period: int) -> None:
        """A probe is TCP's own and has no data, so only a fault that loses frames fails it."""
        self.probes_every = period
        self._clock.after(period, partial(self._probe, period))

    def _probe(self, period: int) -> None:
        if not self.is_open:
            return
        if any(impair(b"\0", *self._path).pieces for _ in range(PROBES)):
            self.keep_alive(period)
        else:
            self.hang_up()

    def report(
        self, kind: Literal["data", "open", "close"], data: bytes = b"", note: str = ""
    ) -> None:
        if self._tap.watchers:
            parties = self.party, self.other.party
            traffic = Traffic(self._clock.now, self.conversation, *parties, kind, data, "", note)
            answers = self.is_server and not self._tap.is_asking(self.party.name)
            self._tap.report(traffic._replace(is_reply=answers or None))

    def _arrive(self, data: bytes) -> None:
        self._in_flight -= len(data)
        try:
            if receiver := self.other.receiver:
                receiver.received(data)
        except Exception as error:
            self.other._fail(error)

    def _fail(self, error: Exception) -> None:
        report_bug(error, self.party.name, f"dropped the connection with {self.peer}")
        self.hang_up()
