"""Explicit messages, for F490 and F497. Each of the two has one under way at a time."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from rungbox.base.memory.devices import Device
from rungbox.base.time.clock import SECOND, Event
from rungbox.plc.comms import requests
from rungbox.plc.comms.ethernet import Ethernet
from rungbox.program.language.rules.ethernet_ip import MAX_MESSAGE
from rungbox.wires.protocols.errors import BadReply
from rungbox.wires.protocols.ethernet_ip.cip import Reply, Request
from rungbox.wires.protocols.ethernet_ip.client import ClientSession
from rungbox.wires.protocols.ethernet_ip.encapsulation import PROTOCOL, Items
from rungbox.wires.protocols.ethernet_ip.status import in_words
from rungbox.wires.virtual.channel import ANYONE, Endpoint
from rungbox.wires.virtual.ethernet_ip.client import Client
from rungbox.wires.virtual.lan_causes import lan_calls

log = logging.getLogger(__name__)

_TIMEOUT_S = 10

# From a reply, the write to the program's memory that shows it. Raises BadReply.
Store = Callable[[Reply], Callable[[], None] | None]


class Result(IntEnum):
    """What F490 and F497 leave in D2 (6.2 and 6.5)."""

    DONE = 0
    BUSY = 1
    TIMED_OUT = 2
    ALREADY_RUNNING = 3
    COMMUNICATION_ERROR = 4
    CIP_ERROR = 5
    NOT_READY = 6
    TOO_LARGE = 7


@dataclass(eq=False)
class _Run:
    message: Request
    store: Store
    result: Device
    request: requests.Request
    client: Client | None = None
    timer: Event | None = None
    has_ended: bool = False


class Messenger:
    def __init__(self, ethernet: Ethernet, instruction: str) -> None:
        self._interface, self._station = ethernet.interface, ethernet.station
        self._remote, label = ANYONE, f"{ethernet.station.name} {instruction}"
        self._calls = lan_calls(self._interface, label, PROTOCOL, "tcp", lambda: self._remote)
        self._run: _Run | None = None

    @property
    def is_busy(self) -> bool:
        return self._run is not None

    def send(self, remote: Endpoint | str, message: Request, store: Store, result: Device) -> None:
        """During a scan. In place of ``remote`` may stand the reason that there is none."""

        def call() -> None:
            if run.has_ended:
                return
            if isinstance(remote, str):
                self._fail(run, remote)
                return
            self._remote = remote
            run.timer = self._station.clock.after(_TIMEOUT_S * SECOND, lambda: self._time_out(run))
            run.client = Client(self._interface, remote, ask, lambda why: self._fail(run, why))

        def ask(session: ClientSession) -> None:
            self._calls.connected()
            self._calls.asked(None)
            session.ask(message, answered)

        def answered(reply: Reply, items: Items) -> None:
            self._take(run, reply)

        run = self._run = _Run(message, store, result, self._station.requests.take(call))

    def cancel(self) -> None:
        """For a change to PROG, after which nobody waits for the result."""
        if self._run:
            self._hang_up(self._run)
        self._run = None

    def power_off(self) -> None:
        if self._run and self._run.client:
            self._run.client.close(unregisters=False)

    def break_off(self) -> None:
        if self._run:
            self._fail(self._run, "the port is initialising")

    def _take(self, run: _Run, reply: Reply) -> None:
        if (size := len(reply.encode())) > MAX_MESSAGE:
            raise BadReply(f"it has {size} bytes, and the FP0H takes {MAX_MESSAGE}")
        write = run.store(reply)
        refusal = in_words(reply.general, reply.extended) if reply.general else ""
        self._calls.answered(refusal)
        if refusal:
            self._say(f"{self._remote.host} answered with {refusal}")
            self._end(run, [Result.CIP_ERROR, reply.general, (*reply.extended, 0)[0]], write)
        else:
            self._end(run, [Result.DONE, 0, 0], write)

    def _fail(self, run: _Run, why: str) -> None:
        if not run.has_ended:
            self._say(self._calls.lost(why))
            self._end(run, [Result.COMMUNICATION_ERROR, 0, 0])

    def _time_out(self, run: _Run) -> None:
        if not self._calls.is_waiting:  # it was the session that got no reply
            self._calls.asked(None)
        self._say(self._calls.timed_out(f"within {_TIMEOUT_S} s"))
        self._end(run, [Result.TIMED_OUT, 0, 0])

    def _end(self, run: _Run, result: list[int], write: Callable[[], None] | None = None) -> None:
        def show() -> None:
            if run is self._run:
                self._run = None
                if write:
                    write()
                self._station.memory.write_words(run.result, result)

        self._hang_up(run)
        run.request.show(show)

    def _hang_up(self, run: _Run) -> None:
        run.has_ended = True
        self._calls.abandoned()
        if run.timer:
            run.timer.cancel()
        if run.client:
            run.client.close()

    def _say(self, problem: str) -> None:
        if self._calls.is_news(problem):
            log.warning("%s: %s", self._calls.label, problem)
