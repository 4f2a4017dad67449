"""The GOT's own devices, served in one of the microcomputer formats."""

import re
from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from rungbox.base.settings.table import KeyProblem
from rungbox.base.time.clock import SECOND
from rungbox.bench.equipment.base import Model, Series
from rungbox.bench.equipment.got.chain import Chain
from rungbox.bench.equipment.got.flow_control import FlowControl
from rungbox.bench.equipment.got.keys import GotTable
from rungbox.bench.equipment.got.places import Area, Role, Span
from rungbox.bench.equipment.ports import LanLink, SerialLink
from rungbox.wires.protocols.got import ethernet, serial
from rungbox.wires.protocols.got.codes import OTHERS_STATUS, STATUS
from rungbox.wires.protocols.got.devices import AREAS, SD, SM, WORDS, Problem, get_bit, put_bit
from rungbox.wires.protocols.got.slave import Identity, Slave
from rungbox.wires.protocols.session import Send
from rungbox.wires.virtual.serial.uart import Damage, Uart

ETHERNET_PORT = 5021
MAX_WAITING_INTERRUPTS = 64
_WITHOUT_STATIONS = ("format-1", "format-2", "format-11", "format-12")
_LINE_STATUS, _CLOCK, _INTERRUPT, _SECONDS = 3, 4, 13, 2035  # in D
_LINE_STATUS_BITS = {Problem.FRAMING: 1 << 4, Problem.PARITY: 1 << 5}
_SERIES = {area: Series(name, name, area.size) for name, area in AREAS.items()}
_FIRST_SM = 16 * SM.base
_INTERRUPT_RELAYS, _FIRST_RELAY_CODE = range(_FIRST_SM, _FIRST_SM + 50), 0x50
_ONE_SECOND, _TWO_SECONDS, _NO_INTERRUPTS = range(_FIRST_SM + 50, _FIRST_SM + 53)


def _place(span: Span) -> int:
    """A word's address or, for a bit, 16 times that and the bit's number."""
    return int(span.area.kind.base * (16 if span.area.is_bit else 1) + span.first)


class Microcomputer(Role):
    _send: Send

    def __init__(self, device: Model, table: GotTable) -> None:
        self._clock, self._table = device.clock, table
        self._offset, self._weekday_shift = timedelta(), 0
        self._waiting: deque[bytes] = deque(maxlen=MAX_WAITING_INTERRUPTS)
        device.series = list(_SERIES.values())
        self._flow: FlowControl | None = None
        self._chain: Chain | None = None
        self.power_on()
        number, is_serial = (
            int(table.protocol.rpartition("-")[2]),
            table.protocol.startswith("format"),
        )
        table.require_medium(is_serial)
        station = int(not is_serial) if table.station is None else table.station
        if station not in (range(32) if is_serial else range(1, 65)):
            raise KeyProblem("station", "it is 0 to 31 on a serial line, and 1 to 64 on the LAN")
        identity = Identity(station, table.network, table.digital_compatible)
        make = (serial if is_serial else ethernet).FORMATS[number]
        open_port = self._open_line if is_serial else self._open_lan
        open_port(device, table, lambda send: make(send, self, identity))

    def _open_line(self, device: Model, table: GotTable, make: Callable[[Send], Slave]) -> None:
        self._slave = make(lambda data: self._send(data))
        link = SerialLink(device, table, Uart(19200, "7E1"), table.protocol, lambda _: self._slave)
        if table.protocol not in _WITHOUT_STATIONS:
            link.port.station = table.station or 0
        link.on_damage, self._send = self._damaged, link.send
        if table.xon_xoff:
            link.talker = self._flow = FlowControl(self._slave, link.send)
            self._send = self._flow.send
        if table.chain:
            self._chain = Chain(device, table, link.port.uart, self._send, self._note_of_another)
            self._slave.pass_on = self._chain.pass_on

    def _open_lan(self, device: Model, table: GotTable, make: Callable[[Send], Slave]) -> None:
        self._slave = make(lambda data: None)  # only to frame interrupts
        port, transport = table.port or ETHERNET_PORT, table.transport or "udp"
        link = LanLink(device, port, transport, table.protocol, make)
        self._send = link.send
        if table.keep_alive_s:
            if transport != "tcp":
                raise KeyProblem("keep_alive_s", 'it needs transport = "tcp"')
            link.keep_alive = round(table.keep_alive_s * SECOND)

    def power_on(self) -> None:
        self.words, self._started = [0] * WORDS, self._clock.now
        self._waiting.clear()
        if self._flow:
            self._flow.reset()
        if self._chain:
            self._chain.stop_waiting()

    def find(self, device: str) -> Span:
        found = re.fullmatch(r"([A-Z]+)([0-9]{1,4})", device.upper())
        area = AREAS.get(found[1]) if found else None
        if not (found and area and int(found[2]) < area.size):
            raise ValueError(
                f"{device} is not one of D0-4095, R0-4095, L0-2047, M0-2047, SD0-15, SM0-63, or "
                f"D22.b0"
            )
        return Span(Area(area, area.size, area.is_bit), int(found[2]))

    def numbering(self, span: Span) -> tuple[Series, int]:
        return _SERIES[span.area.kind], span.first

    def read(self, span: Span) -> Sequence[int]:
        self.before_request()
        first = _place(span)
        places = range(first, first + span.size)
        return [get_bit(self, each) if span.area.is_bit else self.words[each] for each in places]

    def write(self, span: Span, values: Sequence[int], is_touch: bool) -> None:
        first = _place(span)
        if span.area.is_bit:
            for place, on in enumerate(values, first):
                has_changed = get_bit(self, place) != on
                put_bit(self, place, on)
                if is_touch and has_changed and place in _INTERRUPT_RELAYS:
                    self.signal(_FIRST_RELAY_CODE + 2 * (place - _FIRST_SM) + (not on))
            return
        self.words[first : first + len(values)] = values[: WORDS - first]
        if is_touch and _INTERRUPT - len(values) < first <= _INTERRUPT + 1:
            pair = self._ordered(self.words[_INTERRUPT : _INTERRUPT + 2])
            self.signal(
                pair[1] << 16 | pair[0]
                if self._table.interrupt_bytes == 4
                else self.words[_INTERRUPT]
            )

    def signal(self, value: int) -> None:
        """Interrupt the host."""
        if not get_bit(self, _NO_INTERRUPTS):
            code = value.to_bytes(4)[-self._table.interrupt_bytes :]
            if frame := self._slave.interrupt(code):
                self._send(frame)
            else:
                self._waiting.append(code)

    # For the protocol.

    def clock_fields(self) -> Sequence[int]:
        moment = self._moment
        return [
            moment.year % 100,
            *moment.timetuple()[1:6],
            (moment.isoweekday() + self._weekday_shift) % 7,
        ]

    def set_clock(self, moment: datetime, weekday: int) -> None:
        """A wrong weekday is kept as it is given."""
        self._offset += moment - self._moment
        self._weekday_shift = weekday - moment.isoweekday()

    def take_interrupt(self) -> bytes:
        return self._waiting.popleft() if self._waiting else b""

    def before_request(self) -> None:
        words, fields, age = self.words, self.clock_fields(), self._clock.now - self._started
        words[_CLOCK : _CLOCK + 7] = [int(str(each), 16) for each in fields]
        words[_SECONDS], tenths = age // SECOND & 0xFFFF, 10 * age // SECOND
        words[SD.base : SD.base + 2] = self._ordered([tenths & 0xFFFF, tenths >> 16 & 0xFFFF])
        words[SD.base + 3 : SD.base + 10] = [*fields[5:0:-1], self._moment.year, fields[6]]
        put_bit(self, _ONE_SECOND, tenths // 5 % 2)
        put_bit(self, _TWO_SECONDS, tenths // 10 % 2)

    def after_request(self, problem: Problem | None) -> None:
        self.words[SD.base + 2] = STATUS.get(problem, self.words[SD.base + 2]) if problem else 0
        self.words[_LINE_STATUS] = (
            self.words[_LINE_STATUS] | _LINE_STATUS_BITS.get(problem, 0) if problem else 0
        )
        if self.on_change and not problem:
            self._clock.after(0, self.on_change)  # so that an interrupt follows the reply

    def _note_of_another(self, problem: Problem) -> None:
        self.words[SD.base + 2] = OTHERS_STATUS[problem]

    @property
    def _moment(self) -> datetime:
        return self._clock.start_time + timedelta(microseconds=self._clock.now) + self._offset

    def _ordered(self, pair: list[int]) -> list[int]:
        return pair if self._table.word_order == "LH" else pair[::-1]

    def _damaged(self, data: bytes, damage: Damage) -> None:
        self._slave.damage = Problem[damage.upper()]
        self.after_request(self._slave.damage)
        self._slave.feed(data)
