"""The requests of a master that makes its own frames: a driver in ladder, or a program on a pty.

Such a master keeps its time-out to itself. So a request has failed when the next one follows it
with no reply in between, or when none has come for a long time.
"""

import logging
from typing import TYPE_CHECKING

from rungbox.base.time.clock import SECOND, Event
from rungbox.wires.protocols.addressees import ADDRESSEES

if TYPE_CHECKING:
    from rungbox.wires.virtual.serial.line import SerialPort

log = logging.getLogger(__name__)

PATIENCE = 2 * SECOND  # longer than the drivers' default time-out


class Overhearer:
    def __init__(self, port: "SerialPort") -> None:
        self._port, self._calls, self._clock = port, port.calls, port.line.clock
        self._timer: Event | None = None

    def sent(self, data: bytes) -> None:
        port = self._port
        if any(each.calls.tallies for each in port.line.ports if each is not port):
            return  # it may be answering another master
        for protocol in dict.fromkeys(each.protocol for each in port.line.ports):
            if protocol in ADDRESSEES and (addressee := ADDRESSEES[protocol](data)):
                if self._calls.is_waiting:
                    self._give_up()
                port.route.protocol = protocol
                self._calls.asked(addressee.station)
                self._timer = self._timer or self._clock.after(PATIENCE, self._look)
                return

    def _look(self) -> None:
        self._timer = None
        if not self._calls.is_waiting:
            return
        due = self._calls.asked_at + PATIENCE
        if due > self._clock.now:
            self._timer = self._clock.at(due, self._look)
        else:
            self._give_up()

    def _give_up(self) -> None:
        if self._port.conditions.fault.power_off:
            self._calls.abandoned()
        elif self._calls.is_news(problem := self._calls.timed_out("in time")):
            log.warning("%s: %s", self._calls.label, problem)
