"""``koyo-ccm2``: an SG-8's memory behind a G-01DM."""

import re
from collections.abc import Iterable
from dataclasses import astuple
from typing import Any, Literal, NamedTuple

from pydantic import Field

from rungbox.base.time.clock import MILLISECOND, Event
from rungbox.bench.equipment.base import Control, Item, Model, Series, Site, shown, stored
from rungbox.bench.equipment.ports import SerialDeviceTable, SerialLink
from rungbox.wires.protocols.ccm2 import Diagnostics, Error, Slave, Transfer
from rungbox.wires.protocols.errors import Refusal
from rungbox.wires.protocols.packing import pack_words, unpack_words
from rungbox.wires.virtual.containment import contained
from rungbox.wires.virtual.serial.uart import Uart

REGISTERS, INPUTS, OUTPUTS, SYSTEM, PROGRAM, STATUS = 0x31, 0x32, 0x33, 0x36, 0x37, 0x39
# Forcing acts on the same memory, since no program scans it.
_SAME_AS = {0x34: INPUTS, 0x35: OUTPUTS, 0x61: REGISTERS, 0x69: STATUS}
_MODE, _MODE_COMMAND = 0x109, 0x215
_RUN_MODE, _RUN_COMMAND, _STOP_COMMAND = 3, 1, 2


class _Space(NamedTuple):
    first: int  # address
    length: int
    width: int  # bytes at each address
    bad_start: Error
    bad_end: Error
    read_only: range = range(0)  # a write is acknowledged, and changes nothing


_SPACES = {
    REGISTERS: _Space(
        1, 0x4000, 2, Error.NO_SUCH_REGISTER, Error.NO_SUCH_REGISTER, range(0xFC1, 0x1001)
    ),
    INPUTS: _Space(1, 0x1C0, 1, Error.NO_SUCH_IO, Error.PAST_THE_IO, range(0x181, 0x1C1)),
    OUTPUTS: _Space(1, 0x340, 1, Error.NO_SUCH_IO, Error.PAST_THE_IO),
    SYSTEM: _Space(0, 0x216, 1, Error.BAD_SYSTEM_ADDRESS, Error.BAD_SYSTEM_ADDRESS),
    PROGRAM: _Space(0, 0x10000, 3, Error.NO_SUCH_REGISTER, Error.NO_SUCH_REGISTER),
    STATUS: _Space(0, 10, 1, Error.BAD_SYSTEM_ADDRESS, Error.PAST_THE_STATUS),
}
# Numbers are octal: the space, the first address, and how many there are.
_DEVICES = {
    "R": (REGISTERS, 1, 0o40000),
    "GI": (INPUTS, 1, 0o4000),
    "I": (INPUTS, 0x101, 0o2000),
    "SP": (INPUTS, 0x181, 0o1000),
    "GQ": (OUTPUTS, 1, 0o4000),
    "Q": (OUTPUTS, 0x101, 0o2000),
    "M": (OUTPUTS, 0x181, 0o4000),
    "S": (OUTPUTS, 0x281, 0o2000),
    "T": (OUTPUTS, 0x301, 0o400),
    "C": (OUTPUTS, 0x321, 0o400),
}


class Ccm2Table(SerialDeviceTable):
    protocol: Literal["ascii", "hex"] = "ascii"
    station: int = Field(default=1, ge=1, le=90)
    response_delay_ms: Literal[0, 20, 100, 500] = 0
    timeout_ms: float = Field(default=800, ge=10, le=60_000)

    @property
    def is_binary(self) -> bool:
        return self.protocol == "hex"


class Ccm2(Model):
    table_type = Ccm2Table

    def __init__(self, site: Site, table: Ccm2Table) -> None:
        super().__init__(site, table)
        self.forget()
        self.diagnostics, self._table = Diagnostics(), table
        self._timer: Event | None = None
        self._sent_at = 0  # when the latest frame will have gone
        self._link = SerialLink(
            self, table, Uart(9600, "8O1"), "ccm2", lambda send: self, table.station
        )
        self._link.pause = table.response_delay_ms * MILLISECOND
        self._link.on_damage = lambda data, _: self.feed(data, is_damaged=True)
        self.face = [Control("switch", "running")]
        self.name_items(Item("running"), Item("error", "the last error's code", is_settable=False))
        self.series = [Series(name, name, size, 8) for name, (*_, size) in _DEVICES.items()]
        self.power_on()

    def forget(self) -> None:
        self._bytes = {key: bytearray(each.length * each.width) for key, each in _SPACES.items()}
        self._bytes[SYSTEM][_MODE] = _RUN_MODE

    def power_on(self) -> None:
        self.diagnostics = Diagnostics()
        self._slave = Slave(self._send, self._table.station, self, self._table.protocol == "ascii")

    def read(self, item: str) -> int:
        if item == "running":
            return self._bytes[SYSTEM][_MODE] == _RUN_MODE
        if item == "error":
            return self.diagnostics.errors & 0xFF
        memory, at, bit = self._locate(item)
        return (
            shown(unpack_words(bytes(memory[at : at + 2]))[0], False)
            if bit is None
            else bool(memory[at] >> bit & 1)
        )

    def write(self, item: str, value: Any) -> None:
        if item == "running":
            self._bytes[SYSTEM][_MODE] = _RUN_MODE * stored(value, True)
            return
        memory, at, bit = self._locate(item)
        if bit is None:
            memory[at : at + 2] = pack_words([stored(value, False)])
        else:
            memory[at] = memory[at] & ~(1 << bit) | stored(value, True) << bit

    def in_use(self) -> Iterable[str]:
        words = unpack_words(bytes(self._bytes[REGISTERS]))
        return (self.series[0].name(number) for number, word in enumerate(words) if word)

    def _locate(self, item: str) -> tuple[bytearray, int, int | None]:
        found = re.fullmatch(r"([A-Z]+)([0-7]{1,5})", item.upper())
        if not found or found[1] not in _DEVICES or int(found[2], 8) >= _DEVICES[found[1]][2]:
            raise ValueError(
                f"{self.name} has running, error, and octal devices such as R2000 or Q17; not "
                f"{item}"
            )
        (space, first, _), number = _DEVICES[found[1]], int(found[2], 8)
        if space == REGISTERS:
            return self._bytes[space], 2 * number, None
        return self._bytes[space], first - 1 + number // 8, number % 8

    # For the line.

    def feed(self, data: bytes, is_damaged: bool = False) -> None:
        """There is one time-out to begin a block and one to end it. Other bytes extend neither."""
        had_begun = self._slave.is_within_block
        self._slave.feed(data, is_damaged)
        if self._slave.is_within_block and not had_begun:
            self._await_master(0)

    def drop_partial_frame(self) -> None:
        """CCM2 has a time-out of its own."""

    def _send(self, data: bytes) -> None:
        """Each frame has its response delay, even one that follows another of ours (chapter 7)."""
        port, now = self._link.port, self.clock.now
        start = max(now, self._sent_at) + self._link.pause
        self._sent_at = start + port.uart.time_for(len(data))
        port.send(data, start - now)
        self._await_master(self._sent_at - now)

    def _await_master(self, own_turn: int) -> None:
        if self._timer:
            self._timer.cancel()
        # A virtual line delivers a block when all of it has gone, so its time is allowed for.
        wait = (
            own_turn
            + round(self._table.timeout_ms * MILLISECOND)
            + self._link.port.uart.time_for(260)
        )
        self._timer = self.clock.after(wait, self._time_out)

    def _time_out(self) -> None:
        with contained(self.name, "dropped a transfer"):
            self._slave.time_out()

    # For the protocol.

    def check(self, transfer: Transfer) -> None:
        key = _SAME_AS.get(transfer.function, transfer.function)
        if not (space := _SPACES.get(key)):
            raise Refusal(Error.NO_SUCH_MEMORY)
        if transfer.size % (2 if key == STATUS else space.width):
            raise Refusal(Error.ODD_COUNT)
        offset = transfer.address - space.first
        if not 0 <= offset < space.length or (key == STATUS and offset % 2):
            raise Refusal(space.bad_start)
        if offset + transfer.size // space.width > space.length:
            raise Refusal(space.bad_end)
        is_protected = key == SYSTEM and transfer.address != _MODE_COMMAND
        if transfer.writes and (is_protected or (key == PROGRAM and self.read("running"))):
            raise Refusal(Error.PROTECTED)

    def fetch(self, transfer: Transfer) -> bytes:
        key, at = self._place(transfer)
        return bytes(self._bytes[key][at : at + transfer.size])

    def store(self, transfer: Transfer, data: bytes) -> None:
        key, at = self._place(transfer)
        space, memory = _SPACES[key], self._bytes[key]
        for offset, byte in enumerate(data, at):
            if offset // space.width + space.first not in space.read_only:
                memory[offset] = byte
        if key == STATUS:
            self.diagnostics = Diagnostics(*unpack_words(bytes(memory)))
        elif key == SYSTEM and data[0] in (_RUN_COMMAND, _STOP_COMMAND):
            self.write("running", data[0] == _RUN_COMMAND)

    def _place(self, transfer: Transfer) -> tuple[int, int]:
        key = _SAME_AS.get(transfer.function, transfer.function)
        if key == STATUS:
            self._bytes[key][:] = pack_words([each & 0xFFFF for each in astuple(self.diagnostics)])
        return key, (transfer.address - _SPACES[key].first) * _SPACES[key].width
