"""A panel's port to the next panel, which shares its host (GOT manual, 2.2.1 and 2.6.1)."""

from collections.abc import Callable

from rungbox.base.time.clock import MILLISECOND, Event
from rungbox.bench.equipment.base import Model
from rungbox.bench.equipment.got.keys import GotTable
from rungbox.bench.equipment.ports import SerialLink
from rungbox.wires.protocols.control import ACK, NAK, STX
from rungbox.wires.protocols.framing import DelimitedFramer
from rungbox.wires.protocols.got import codes
from rungbox.wires.protocols.got.devices import Problem
from rungbox.wires.protocols.got.framer import CRLF
from rungbox.wires.protocols.got.slave import MAX_MESSAGE, Frame
from rungbox.wires.protocols.session import Send
from rungbox.wires.virtual.serial.uart import Damage, Uart

_STATION = slice(1, 3)  # in format 13's requests and replies


class Chain:
    """Requests for other stations go down it, and what comes up goes to the host."""

    def __init__(
        self,
        device: Model,
        table: GotTable,
        uart: Uart,
        send: Send,
        note: Callable[[Problem], None],
    ) -> None:
        """``note`` is told of each problem that another station has."""
        assert table.chain
        self._clock, self._send, self._note = device.clock, send, note
        self._timeout = round(table.timeout_ms * MILLISECOND)
        self._names_replies = table.protocol == "format-13"
        self._replies = DelimitedFramer(STX + ACK + NAK, CRLF, MAX_MESSAGE)
        self.drop_partial_frame = self._replies.clear
        self._station = b""  # whose reply is awaited
        self._timer: Event | None = None
        self._link = SerialLink(device, table.chain, uart, table.protocol, lambda _: self)
        self._link.on_damage = self._damaged

    def pass_on(self, request: Frame) -> None:
        if request.is_endless:
            self._note(Problem.NO_END)
            return
        self.stop_waiting()
        self._station = request.data[_STATION]
        self._timer = self._clock.after(self._timeout, self._time_out)
        self._link.send(request.data)

    def stop_waiting(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._station, self._timer = b"", None

    def feed(self, data: bytes) -> None:
        if not self._names_replies:  # and interrupts come unasked
            if any(start in data for start in (STX, ACK, NAK)):
                self.stop_waiting()
            self._send(data)
            return
        for reply in self._replies.feed(data):
            if reply and reply[_STATION] == self._station:
                self._hand_up(reply)

    def _hand_up(self, reply: bytes) -> None:
        for problem in (Problem.NO_END, Problem.CLOCK, Problem.TIME_OUT):
            if reply == self._refusal(problem):
                self._note(problem)
        self.stop_waiting()
        self._send(reply)

    def _refusal(self, problem: Problem) -> bytes:
        return NAK + self._station + b"%02X" % codes.MEMORY_LINK[problem] + CRLF

    def _time_out(self) -> None:
        if self._names_replies:
            self._hand_up(self._refusal(Problem.TIME_OUT))
        else:
            self._note(Problem.TIME_OUT)

    def _damaged(self, data: bytes, damage: Damage) -> None:
        self._note(Problem[damage.upper()])
        if not self._names_replies:
            self.stop_waiting()
