"""A multi-drop RS-485 line: every port hears what any other sends, once it has all gone."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from rungbox.base.time.clock import MILLISECOND, Clock, Event
from rungbox.wires.virtual.calls import Calls
from rungbox.wires.virtual.containment import contained, report_bug
from rungbox.wires.virtual.faults import NO_FAULT, SPLIT_GAP, Conditions, impair
from rungbox.wires.virtual.serial.causes import SerialRoute
from rungbox.wires.virtual.serial.overhearing import Overhearer
from rungbox.wires.virtual.serial.uart import Damage, Uart
from rungbox.wires.virtual.tap import Conversation, Incident, Party, Tap, Traffic

log = logging.getLogger(__name__)

# Half a frame is given up after this much silence. USB adapters pause for up to 16 ms within one.
STALE_AFTER = 100 * MILLISECOND
MAX_QUEUED = 256  # frames that one port has yet to send


class Listener(Protocol):
    def received(self, data: bytes, damage: Damage | None) -> None: ...
    def fell_silent(self) -> None: ...


@dataclass(eq=False)
class _Transmission:
    port: "SerialPort"
    data: bytes
    end: int
    collided_with: str = ""


class Line:
    def __init__(self, name: str, clock: Clock, tap: Tap, seed: int = 0) -> None:
        self.name, self.clock, self.tap = name, clock, tap
        self.conditions = Conditions(name, seed)
        self.ports: list[SerialPort] = []
        self.neighbours: Mapping[str, Line] = {}  # all the bench's named lines
        self.strays: Mapping[str, tuple[str, int]] = {}  # see Lines
        self.speaker: SerialPort | None = None  # of the latest frame
        self.collisions, self.collided_at = 0, -1
        self.colliders: list[str] = []  # in the latest collision
        self._on_air: list[_Transmission] = []
        self._conversations: dict[str, Conversation] = {}

    @property
    def is_named(self) -> bool:
        return self.neighbours.get(self.name) is self

    def carry(self, port: "SerialPort", data: bytes, duration: int) -> None:
        sent = _Transmission(port, data, self.clock.now + duration)
        if duration and not port.conditions.is_cut:
            for other in self._on_air:
                if other.port is not port and other.end > self.clock.now:
                    other.collided_with, sent.collided_with = port.name, other.port.name
                    self._collide(other.port, port)
            self._on_air.append(sent)
        self.clock.at(sent.end, partial(self._arrive, sent))

    def _collide(self, first: "SerialPort", second: "SerialPort") -> None:
        self.collisions += 1
        self.collided_at, self.colliders = self.clock.now, sorted([first.name, second.name])
        text = f"{second.name} began to send while {first.name} was sending"
        self.tap.tell(Incident(self.clock.now, self.name, "collision", text))

    def _arrive(self, sent: _Transmission) -> None:
        if sent in self._on_air:
            self._on_air.remove(sent)
        sender = self.speaker = sent.port
        fate = impair(sent.data, sender.conditions, self.conditions)
        notes = [fate.note, sent.collided_with and f"collided with {sent.collided_with}"]
        deliveries = []
        for port in self.ports:
            if port is sender or not fate.pieces:
                continue
            pieces, delay = fate.pieces, fate.delay
            if port.conditions.fault is not NO_FAULT:
                own = impair(b"".join(pieces), port.conditions)
                pieces, delay = own.pieces, delay + own.delay
                notes.append(own.note and f"for {port.name}: {own.note}")
            heard = [port.uart.heard(piece, sender.uart) for piece in pieces]
            if sent.collided_with:
                heard = [(bytes(len(piece)), "framing") for piece in pieces]
            elif heard != [(piece, None) for piece in pieces]:
                notes.append(f"garbled for {port.name}: sent at {sender.uart}, read at {port.uart}")
            deliveries.append((port, heard, delay))
        if self.tap.watchers:
            self._report(sent, ", ".join(filter(None, notes)))
        else:
            self._conversations.clear()  # what they await will have been answered unseen
        for port, heard, delay in deliveries:
            for number, (piece, damage) in enumerate(heard):
                self.clock.after(delay + number * SPLIT_GAP, partial(port.hear, piece, damage))

    def _report(self, sent: _Transmission, note: str) -> None:
        spoken = {each.protocol for each in self.ports} - {"general"}
        protocol = spoken.pop() if len(spoken) == 1 else "general"  # a mixed line is shown as text
        if protocol not in self._conversations:
            members = tuple(each.name for each in self.ports)
            self._conversations[protocol] = Conversation(protocol, "serial", members=members)
        parties = Party(sent.port.name), Party(self.name)
        talk = self._conversations[protocol]
        traffic = Traffic(self.clock.now, talk, *parties, "data", sent.data, "", note)
        self.tap.report(traffic._replace(is_reply=sent.port.is_answering))


class SerialPort:
    """One member's drop on a line. Bytes from the host have taken their time already."""

    def __init__(
        self, line: Line, name: str, uart: Uart, protocol: str, conditions: Conditions | None
    ) -> None:
        self.line, self.name, self.uart, self.protocol = line, name, uart, protocol
        self.is_outside = conditions is None
        self.conditions = conditions or Conditions(name)
        self.listener: Listener | None = None
        self.station: int | None = None  # the number that it answers to
        self.member = self.conditions.name
        self.route = SerialRoute(self)
        self.calls = Calls(name, self.route, line.clock, line.tap)
        self.overhearer: Overhearer | None = None
        self.free_at = self._queued = 0  # when all that it has to send will have gone
        self._silence: Event | None = None
        line.ports.append(self)

    @property
    def is_answering(self) -> bool | None:
        """Whether what it sends now is a reply. None if it makes its own frames."""
        if self.protocol == "general":
            return None
        if self.calls.is_waiting:
            return False
        return True if self.station is not None and not self.calls.is_overdue else None

    def send(self, data: bytes, pause: int = 0, done: Callable[[], None] | None = None) -> int:
        """After ``pause``, and after whatever it is sending already. Returns when it will end."""
        clock = self.line.clock
        if not data or self._queued >= MAX_QUEUED:
            return clock.now
        duration = 0 if self.is_outside else self.uart.time_for(len(data))
        if self.overhearer and self.protocol == "general":
            self.overhearer.sent(data)
        start = max(clock.now + pause, self.free_at)
        self.free_at, self._queued = start + duration, self._queued + 1
        clock.at(start, partial(self._begin, self.uart.fitted(data), duration))
        if done:
            clock.at(self.free_at, done)
        return self.free_at

    def hear(self, data: bytes, damage: Damage | None) -> None:
        if not self.listener or self.conditions.is_cut:
            return
        if self._silence:
            self._silence.cancel()
        self._silence = self.line.clock.after(STALE_AFTER, self._fall_silent)
        if not damage:
            self._note_reply(data)
        try:
            self.listener.received(data, damage)
        except Exception as error:
            report_bug(error, self.name, "dropped a frame")
            self._fall_silent()  # so that the rest of it is not taken for the next one's beginning

    def _note_reply(self, data: bytes) -> None:
        calls, speaker = self.calls, self.line.speaker
        if self.overhearer and self.protocol == "general":
            calls.answered(self.line.tap.refusal_in(self.route.protocol or "", data))
        elif calls.is_overdue and speaker and not speaker.calls.tallies:
            could_be_it = speaker.station in (None, calls.station)
            if could_be_it and calls.is_news(problem := calls.came_late()):
                log.warning("%s: %s; a longer time-out would catch it", calls.label, problem)

    def _fall_silent(self) -> None:
        if self.listener:
            with contained(self.name, "dropped a frame"):
                self.listener.fell_silent()

    def _begin(self, data: bytes, duration: int) -> None:
        self._queued -= 1
        self.line.carry(self, data, duration)
