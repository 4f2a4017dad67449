"""General-purpose reception: a byte count and then the bytes, in DT."""

import logging
from functools import partial

from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import parse_device
from rungbox.plc.comms.flags import PortFlags
from rungbox.plc.comms.requests import Request
from rungbox.plc.comms.settings import MAX_BUFFER_WORDS
from rungbox.plc.comms.station import Station

log = logging.getLogger(__name__)


def dt_range(text: str | None, dt: Area) -> range:
    """The words of a ``receive_buffer`` key."""
    if not text:
        return range(0)
    first, _, last = text.partition("-")
    ends = [parse_device(each, dt) for each in (first, last)] if last else []
    if not ends or any(each.area is not dt for each in ends):
        raise ValueError("write the first and the last DT, as in DT200-DT263")
    words = range(ends[0].offset, ends[1].offset + 1)
    if not 1 <= len(words) <= MAX_BUFFER_WORDS:
        raise ValueError(f"a receive buffer has 1 to {MAX_BUFFER_WORDS} words")
    return words


class ReceiveBuffer:
    """What comes just after F159 is held back, until a whole scan has seen the buffer empty."""

    def __init__(
        self, station: Station, label: str, flags: PortFlags, words: range, sequel: str = ""
    ) -> None:
        """``sequel`` ends the message about an overflow."""
        self._sequel = sequel
        self.problem = ""  # why the message under way cannot be received
        self._station, self._label, self._flags = station, label, flags
        self._base = station.memory.dt.base + words.start if words else None
        self._room = max(0, 2 * (len(words) - 1))
        self._data = bytearray()
        self._shown = 0  # bytes
        self._rearming: Request | None = None
        self._is_holding_back = False
        self.is_done = self.has_failed = False
        self._said: set[str] = set()

    @property
    def count(self) -> int:
        return len(self._data)

    def add(self, data: bytes) -> None:
        if self.is_done:
            self._say(
                "data came while reception was done, and was dropped; F159 re-arms it, and "
                "end_code must be all that the sender ends with"
            )
            return
        kept = data[: self._room - self.count]
        if len(kept) < len(data):
            self.has_failed = True
            self.complain(
                f"the receive buffer holds {self._room} bytes, and more came; enlarge it"
                + self._sequel
            )
        self._data += kept
        self._changed()

    def complain(self, problem: str) -> None:
        self.problem = problem
        self._say(problem)

    def finish(self) -> None:
        self.is_done, self.problem = True, ""
        self._changed()

    def fail(self, problem: str) -> None:
        self.has_failed, self.problem = True, problem + self._sequel
        self._changed()

    def restart(self) -> None:
        """The message begins anew. The bytes in DT stay where they are."""
        self._data.clear()
        self._shown = 0
        self._changed()

    def rearm(self) -> None:
        """For F159, and for a change to PROG."""
        self.is_done = self.has_failed = self._is_holding_back = False
        self._rearming, self.problem = None, ""
        self._flags.error.set(False)
        self.restart()
        self._rearming = self._station.requests.take()

    def _changed(self) -> None:
        request = self._rearming
        if self._is_holding_back:
            return
        if request is None or request.has_been_seen:
            self._show()
        else:
            self._is_holding_back = True
            request.show(partial(self._release, request))

    def _release(self, request: Request) -> None:
        if request is self._rearming:
            self._rearming, self._is_holding_back = None, False
            self._show()

    def _show(self) -> None:
        self._station.memory.wake()
        self._flags.received.set(self.is_done)
        if self.has_failed:
            self._flags.error.set(True)
        if self._base is not None:
            memory, at = self._station.memory, 2 * (self._base + 1)
            memory.octets[at + self._shown : at + self.count] = self._data[self._shown :]
            memory.cells[self._base] = self._shown = self.count

    def _say(self, problem: str) -> None:
        if problem not in self._said:
            self._said.add(problem)
            log.warning("%s: %s", self._label, problem)
