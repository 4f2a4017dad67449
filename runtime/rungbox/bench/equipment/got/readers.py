"""The panel's ports for a barcode reader and an RFID reader (GOT manual, chapters 14 and 21)."""

import logging
from collections.abc import Callable
from functools import partial

from rungbox.base.memory.formats import WORD
from rungbox.base.settings.table import KeyProblem, about_key
from rungbox.base.time.clock import MILLISECOND, Event
from rungbox.bench.equipment.base import Model
from rungbox.bench.equipment.got.keys import BarcodeTable, RfidTable
from rungbox.bench.equipment.got.places import Place, Role, require_writable
from rungbox.bench.equipment.instruments import MAX_TEXT, as_bytes
from rungbox.bench.equipment.ports import SerialLink
from rungbox.wires.protocols.control import spelled
from rungbox.wires.virtual.serial.uart import Uart

log = logging.getLogger(__name__)

READER_UART = Uart(9600, "8E1")


class BarcodePort:
    _KEY = "barcode"

    def __init__(
        self, device: Model, keys: BarcodeTable, role: Role, on_read: Callable[[], None]
    ) -> None:
        with about_key(f"{self._KEY}.device"):
            first = Place(role, keys.device, "LH")
            if first.format != WORD:
                raise ValueError(f"{keys.device} is not a word")
        self._keys, self._role, self._span, self._on_read = keys, role, first.span, on_read
        self._name, self._heard = device.name, b""
        self._has_complained = False
        self._link = SerialLink(device, keys, READER_UART, "general", lambda _: self)

    def feed(self, data: bytes) -> None:
        *codes, rest = (self._heard + data).split(as_bytes(self._keys.terminator))
        self._heard, header = rest[-MAX_TEXT:], as_bytes(self._keys.header)
        for code in codes:
            if code.startswith(header):
                self._store(code.removeprefix(header))

    def drop_partial_frame(self) -> None:
        if self._heard and not self._has_complained:
            self._has_complained = True
            log.warning(
                "%s: a code is lost: it ended with %s, and %s.terminator is %s",
                *(self._name, spelled(self._heard[-1:]), self._KEY),
                spelled(as_bytes(self._keys.terminator)),
            )
        self._heard = b""

    def _store(self, text: bytes) -> None:
        """The first word is the count of bytes read, and the text follows."""
        keys = self._keys
        try:
            require_writable(keys.device, self._span)
        except ValueError as error:
            log.warning("%s: a code is lost: %s", self._name, error)
            return
        room = 2 * (keys.points - 1)
        data = text[:room].ljust(room, as_bytes(keys.fill)) if keys.fill else text[:room]
        pairs = (data[at : at + 2].ljust(2, b"\0") for at in range(0, len(data), 2))
        words = [
            int.from_bytes(pair, "big" if keys.high_byte_first else "little") for pair in pairs
        ]
        self._role.write(self._span, [len(text), *words], is_touch=False)
        self._on_read()


class RfidPort(BarcodePort):
    """A barcode port that can also ask, each time that its trigger comes on."""

    _KEY = "rfid"
    _keys: RfidTable

    def __init__(
        self, device: Model, keys: RfidTable, role: Role, on_read: Callable[[], None]
    ) -> None:
        super().__init__(device, keys, role, on_read)
        self._clock, self._calls = device.clock, self._link.port.calls
        if bool(keys.trigger) != bool(keys.request):
            given = "trigger" if keys.trigger else "request"
            raise KeyProblem(f"rfid.{given}", "give both a trigger and the request that it sends")
        self._trigger: Place | None = None
        if keys.trigger:
            with about_key("rfid.trigger"):
                self._trigger = Place(role, keys.trigger, "LH")
                if not self._trigger.is_bit:
                    raise ValueError(f"{keys.trigger} is not a bit")
            role.keep_fresh(self._trigger.span)
        self._timer: Event | None = None
        self.power_on()

    def power_on(self) -> None:
        self._was_on = False
        self._end_request("")

    def follow_trigger(self) -> None:
        was_on, self._was_on = self._was_on, bool(self._trigger and self._trigger.get())
        if self._was_on and not was_on and not self._timer:
            self._ask(self._keys.retries)

    def _ask(self, retries: int) -> None:
        self._after(self._keys.send_delay_ms, partial(self._send, retries))

    def _send(self, retries: int) -> None:
        self._calls.asked(None)
        self._link.send(as_bytes(self._keys.request))
        self._after(self._keys.timeout_ms, partial(self._time_out, retries))

    def _time_out(self, retries: int) -> None:
        problem = f"the RFID reader gave {self._calls.timed_out()}"
        if retries:
            self._ask(retries - 1)
            return
        self._end_request(problem)
        if self._calls.is_news(problem):
            log.warning("%s: %s", self._name, problem)

    def _after(self, milliseconds: float, action: Callable[[], None]) -> None:
        self._timer = self._clock.after(round(milliseconds * MILLISECOND), action)

    def _end_request(self, problem: str) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer, self.problem = None, problem

    def _store(self, text: bytes) -> None:
        self._calls.answered()
        self._end_request("")
        super()._store(text)
