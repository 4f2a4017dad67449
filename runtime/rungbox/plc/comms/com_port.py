"""COM0, COM1 or COM2, as the program sees it."""

import logging
from functools import partial
from typing import Any, NamedTuple

from rungbox.base.memory import special
from rungbox.base.memory.devices import Device
from rungbox.base.time.clock import MILLISECOND
from rungbox.plc.comms.declaration import ComEnd
from rungbox.plc.comms.declarations import GENERAL, ON_COM
from rungbox.plc.comms.flags import Flag, PortFlags
from rungbox.plc.comms.link.settings import PLC_LINK
from rungbox.plc.comms.master import Job, Master
from rungbox.plc.comms.receive_buffer import ReceiveBuffer
from rungbox.plc.comms.requests import Request
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.plc.comms.station import Station
from rungbox.wires.protocols.control import CR, ETX, LF, STX, spelled
from rungbox.wires.protocols.errors import FramingError
from rungbox.wires.protocols.session import Session
from rungbox.wires.virtual.faults import Conditions
from rungbox.wires.virtual.serial.causes import damage_cause
from rungbox.wires.virtual.serial.lines import Lines
from rungbox.wires.virtual.serial.overhearing import Overhearer
from rungbox.wires.virtual.serial.uart import Damage, Uart

log = logging.getLogger(__name__)

FACTORY_UART = Uart(9600, "8O1")
GAP = 3.5  # characters of silence before a frame, as Modbus RTU needs
# For the slaves to act on a broadcast, before the port takes another request.
BROADCAST_PAUSE = 100 * MILLISECOND
END_CODES = {"cr": CR, "crlf": CR + LF, "etx": ETX, "none": b""}
_STOPPED = ". Reception has stopped until the program re-arms it with F159"


class ComSettings(NamedTuple):
    table: ComTable
    buffer: range = range(0)


class ComPort:
    def __init__(
        self, station: Station, number: int, settings: ComSettings, lines: Lines, cables: Conditions
    ) -> None:
        self.number, self.label = number, f"{station.name} COM{number}"
        self._station, self._lines, self._settings = station, lines, settings
        self.table = table = settings.table
        self.flags = PortFlags.of_com_port(station.memory, number)
        self._mode_flag = Flag(station.memory, special.COM_RELAYS[number]["general"])
        self._buffer = ReceiveBuffer(station, self.label, self.flags, settings.buffer, _STOPPED)
        self.port = lines.attach(
            f"{station.name}.com{number}",
            table.attachment,
            table.uart(FACTORY_UART),
            table.protocol,
            cables,
        )
        self.port.listener, self.port.calls.label = self, self.label
        self.port.overhearer = Overhearer(self.port)
        self.master = Master(station, self.port.calls, self.flags, self._show)
        self._session: Session[Any] | None = None
        self._held = b""  # a CR, until it is known whether LF follows
        self._last = b""  # the latest byte
        self._has_complained = False
        self._sending: Request | None = None
        self.reply_wait = 0

    @property
    def is_general(self) -> bool:
        return self.table.protocol == GENERAL

    @property
    def is_link(self) -> bool:
        return self.table.protocol == PLC_LINK

    @property
    def reception_problem(self) -> str:
        return self._buffer.problem if self.is_general else ""

    def power_on(self) -> None:
        self.reply_wait = 0
        self.configure(**dict(self._settings.table))

    def leave_run(self) -> None:
        self.master.cancel()
        self._sending = None
        self._show()
        if self.is_general:
            self._rearm()

    def configure(self, **changes: Any) -> None:
        old, self.table = self.table, self.table.model_copy(update=changes)
        table = self.table
        self._lines.configure(self.port, table.uart(FACTORY_UART))
        self.port.protocol, self.port.route.protocol = table.protocol, None
        self.port.station = None if self.is_general else table.station
        if (old.protocol, old.station) != (table.protocol, table.station) or not self._session:
            self.master.lose_connection("the port's mode or station was changed")
            end = ComEnd(self._station, self._send, table.station)
            self._session = ON_COM[table.protocol](end) if table.protocol in ON_COM else None
        self._show()

    # For the instructions. What they ask for is worked when their scan has ended.

    def request(self, job: Job) -> None:
        self.master.accept(job, self._proceed)

    def transmit(self, table: Device, size: int, with_end_code: bool) -> None:
        """F159: re-arm reception, and send ``size`` bytes from the word after ``table``."""
        self._rearm()
        if size and not self._sending:
            self._station.memory.set_word(table, size)
            work = partial(self._send_table, table, size, with_end_code)
            self._sending = self._station.requests.take(work)
            self._show()

    # For the line.

    def received(self, data: bytes, damage: Damage | None) -> None:
        if damage and not self._has_complained:
            self._has_complained = True
            stops = ", and reception stops until F159" * self.is_general
            log.warning("%s: a %s error%s; %s", self.label, damage, stops, damage_cause(self.port))
        if self._session is None:
            if not self._buffer.has_failed:
                self._receive_general(data, damage)
        elif damage:
            self.flags.error.set(True)
            self._session.drop_partial_frame()
        else:
            self.flags.error.set(False)
            try:
                self._session.feed(data)
            except FramingError:
                self._session.drop_partial_frame()

    def fell_silent(self) -> None:
        if self._session and self._session.silence_ends_frames:
            self._session.drop_partial_frame()
        elif self.is_general:
            self._miss_end_code()

    def _miss_end_code(self) -> None:
        buffer, end, speaker = self._buffer, END_CODES[self.table.end_code], self.port.line.speaker
        if not end or buffer.is_done or buffer.has_failed or not (buffer.count or self._held):
            return
        if self._last < b" ":
            ending = f"ended with {spelled(self._last)}"
        elif speaker and speaker.is_outside:
            return  # somebody may be typing
        else:
            ending = "had no end code"
        buffer.complain(
            f"a message {ending}, and the port waits for {spelled(end)}, so reception is not "
            "done; end_code must be what the sender ends with"
        )

    def _show(self) -> None:
        self._mode_flag.set(self.is_general)
        self.flags.sent.set(self.is_general and not self._sending)
        self.flags.ready.set(self._session is not None and not self.master.is_busy)

    def _send(self, data: bytes) -> None:
        job = self.master.job
        pause = self.port.uart.time_for(GAP) + (0 if job else self.reply_wait)
        done = partial(self._end_broadcast, job) if job and job.is_broadcast else None
        self.port.send(data, pause, done)

    def _end_broadcast(self, job: Job) -> None:
        def finish() -> None:
            if self.master.job is job:
                self.master.finish(0)

        self._station.clock.after(BROADCAST_PAUSE, finish)

    def _proceed(self) -> None:
        if self._session:
            self.master.transmit(self._session, self._session.drop_partial_frame)

    def _send_table(self, table: Device, size: int, with_end_code: bool) -> None:
        station, request, at = self._station, self._sending, 2 * (table.address + 1)
        end_code = END_CODES[self.table.end_code] * with_end_code
        character = self.port.uart.time_for(1)

        def count_down() -> None:
            """The table's first word shows how many of its bytes have yet to go."""
            left = -((station.clock.now - ends_at) // character) - len(end_code)
            if request is self._sending and left > 0:
                station.memory.set_word(table, min(left, size))
                station.clock.after(max(character, station.period), count_down)

        def show_sent() -> None:
            if request is self._sending:
                self._sending = None
                station.memory.set_word(table, 0)
                self._show()

        if request:  # or the scan has ended in an error stop
            data = STX * self.table.start_code + bytes(station.memory.octets[at : at + size])
            ends_at = self.port.send(data + end_code, 0, partial(request.show, show_sent))
            count_down()

    def _rearm(self) -> None:
        self._buffer.rearm()
        self._held = b""

    def _receive_general(self, data: bytes, damage: Damage | None) -> None:
        buffer = self._buffer
        if damage and not buffer.is_done:
            buffer.fail(f"a {damage} error; {damage_cause(self.port)}")
            return
        self._last = data[-1:]
        end, data = END_CODES[self.table.end_code], self._held + data
        text, found, rest = data.partition(end) if end else (data, b"", b"")
        self._held = CR if end == CR + LF and not found and text.endswith(CR) else b""
        text = text.removesuffix(self._held)
        # A start code only begins the message anew; bytes with none before them are stored too.
        if self.table.start_code and STX in text and not buffer.is_done:
            buffer.restart()
            text = text.rpartition(STX)[2]
        if text or not found:
            buffer.add(text)
        if found and not buffer.has_failed:
            buffer.finish()
        if rest and buffer.is_done:
            buffer.add(rest)  # which reports the loss
