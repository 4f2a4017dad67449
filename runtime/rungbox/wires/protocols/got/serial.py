"""Serial formats 1 to 15 (GOT manual, 2.5)."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from rungbox.wires.protocols.control import ACK, CR, ENQ, ESC, ETX, NAK, STX
from rungbox.wires.protocols.got import codes
from rungbox.wires.protocols.got.commands import (
    a900,
    f900,
    f900_reply_digits,
    f900_station,
    memory_link,
)
from rungbox.wires.protocols.got.devices import Action, Problem, Refused
from rungbox.wires.protocols.got.fields import Fields, Incomplete
from rungbox.wires.protocols.got.framer import CRLF, Framer, summed, unsummed
from rungbox.wires.protocols.got.serial_melsec import Melsec
from rungbox.wires.protocols.got.slave import Frame, Host, Identity, Result, Slave, whole
from rungbox.wires.protocols.session import Send


class _Delimited(Slave):
    _framer: Framer

    def feed(self, data: bytes) -> None:
        for frame in self._framer.feed(data):
            self._answer(frame)

    def drop_partial_frame(self) -> None:
        self._framer.clear()
        self.damage = None

    def _answer(self, frame: Frame) -> None:
        raise NotImplementedError

    def _read(self, frame: bytes) -> Action:
        raise NotImplementedError

    def _leave(self, frame: Frame) -> None:
        """It is another station's."""
        damage, self.damage = self.damage, None
        if self.pass_on and not damage:
            self.pass_on(frame)

    def _serve(self, frame: Frame) -> Result:
        if frame.is_endless:
            return self._refuse(Problem.NO_END)
        return self._run(partial(self._read, frame.data))


class OlderPanel(_Delimited):
    """Formats 1, 2, 14 and 15."""

    def __init__(self, number: int, send: Send, panel: Host, identity: Identity) -> None:
        super().__init__(send, panel, identity)
        self._number, self._has_sum = number, number != 14
        self._framer = Framer(STX, ETX if self._has_sum else CR, 2 * self._has_sum)
        self._others_digits: int | None = None  # in the reply that another station owes
        self._is_overdue = False

    def drop_partial_frame(self) -> None:
        super().drop_partial_frame()
        self._is_overdue = True

    def interrupt(self, code: bytes) -> bytes:
        return STX + summed(code + ETX) if self._number == 2 else code

    def _answer(self, frame: Frame) -> None:
        if self._number > 2 and (self._is_others_reply(frame) or self._is_others_request(frame)):
            self._leave(frame)
            return
        result = self._serve(frame)
        if isinstance(result, Problem):
            self._send(NAK + bytes([codes.code(codes.A900, result)] * (self._number == 2)))
        elif result is None:
            self._send(ACK)
        else:
            self._send(STX + (summed(result + ETX) if self._has_sum else result + CR))

    def _is_others_request(self, frame: Frame) -> bool:
        fields, station = Fields(frame.data[1:]), None
        with suppress(Refused, Incomplete):
            station = f900_station(fields)
            # Replies from down a chain pass through this panel, so it does not hear them.
            if station not in (None, self._identity.station) and not self.pass_on:
                self._others_digits, self._is_overdue = f900_reply_digits(fields), False
        return station not in (None, self._identity.station)

    def _is_others_reply(self, frame: Frame) -> bool:
        """A reply is framed like a request and names no station, so only its length tells.

        After a silence the other station may be absent, and a sound request counts as one.
        """
        digits, self._others_digits = self._others_digits, None
        if digits != len(frame.data) - 2 - 2 * self._has_sum:
            return False
        try:
            self._read(frame.data)
        except Refused:
            return True
        return not self._is_overdue

    def _read(self, frame: bytes) -> Action:
        text = (unsummed(frame[1:]) if self._has_sum else frame[1:])[:-1]
        return whole(a900 if self._number <= 2 else f900, Fields(text))


class MemoryLink(_Delimited):
    """Format 11; 12, which adds sums and acknowledgements; and 13, which adds stations."""

    def __init__(self, number: int, send: Send, panel: Host, identity: Identity) -> None:
        super().__init__(send, panel, identity)
        self._is_extended, self._has_station = number > 11, number == 13
        self._station = b"%02X" % identity.station * self._has_station
        self._framer = Framer(ENQ if self._has_station else ESC, CRLF if self._is_extended else CR)
        # Unless the panel is told otherwise, its sums take in the ENQ or STX too.
        self._unsummed = int(self._has_station and identity.digital_compatible)

    def interrupt(self, code: bytes) -> bytes | None:
        return None if self._has_station else code

    def _answer(self, frame: Frame) -> None:
        if self._has_station and frame.data[1:3] != self._station:
            self._leave(frame)
            return
        result = self._serve(frame)
        if not self._is_extended:
            if result is not None:
                self._send(NAK if isinstance(result, Problem) else ESC + result + CR)
        elif isinstance(result, Problem):
            self._send(NAK + self._station + b"%02X" % codes.code(codes.MEMORY_LINK, result) + CRLF)
        elif result is None:
            self._send(ACK + self._station + CRLF)
        else:
            reply = STX * self._has_station + self._station + ESC + result + ETX
            skipped = 1 if result.startswith(b"I") else self._unsummed
            self._send(reply[:skipped] + summed(reply[skipped:]) + CRLF)

    def _read(self, frame: bytes) -> Action:
        text = unsummed(frame[self._unsummed : -2]) if self._is_extended else frame[:-1]
        before, _, text = text.partition(ESC)
        if not before.endswith(self._station):
            raise Refused(Problem.LAYOUT)
        if text == b"I" and not self._has_station:
            raise Refused(Problem.COMMAND)
        return whole(partial(memory_link, counts_writes=self._is_extended), Fields(text))


FORMATS: dict[int, Callable[[Send, Host, Identity], Slave]] = {
    number: partial(kind, number)
    for kind, numbers in (
        (OlderPanel, (1, 2, 14, 15)),
        (Melsec, range(3, 11)),
        (MemoryLink, (11, 12, 13)),
    )
    for number in numbers
}
