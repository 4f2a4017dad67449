"""Whom a request on a serial line is for, read from its bytes."""

import re
from collections.abc import Callable
from typing import NamedTuple

from rungbox.base.checksums import crc16
from rungbox.wires.protocols.shinko import GLOBAL_STATION


class Addressee(NamedTuple):
    station: int | None  # None if the request names none


# Gives None for bytes that are not a whole request, and for one that gets no reply.
Reader = Callable[[bytes], Addressee | None]


def _by_pattern(pattern: bytes, number: Callable[[bytes], int], broadcast: int = -1) -> Reader:
    """The pattern's one group is the station."""
    compiled = re.compile(pattern, re.DOTALL)

    def read(data: bytes) -> Addressee | None:
        if not (found := compiled.fullmatch(data)):
            return None
        station = number(found[1]) if found[1] else None
        return None if station == broadcast else Addressee(station)

    return read


def _rtu(data: bytes) -> Addressee | None:
    return Addressee(data[0]) if len(data) >= 4 and data[0] and not crc16(data) else None


def _from_space(letter: bytes) -> int:
    return letter[0] - ord(" ")


_GOT = _by_pattern(rb"\x02()[A-Z]{2}.*\x03..", int)
ADDRESSEES: dict[str, Reader] = {
    "modbus-rtu": _rtu,
    "modbus-ascii": _by_pattern(rb":([0-9A-F]{2})[0-9A-F]+\r\n", lambda text: int(text, 16), 0),
    "mewtocol-com": _by_pattern(rb"[%<](?:([0-9]{2})|EE)#[^&]*\r", int),
    "shinko": _by_pattern(rb"\x02([ -\x7f]) [ P].*\x03", _from_space, GLOBAL_STATION),
    "ccm2": _by_pattern(rb"\x04?N([!-z])\x05", _from_space),
    "format-1": _GOT,
    "format-2": _GOT,
    "format-14": _by_pattern(rb"\x02(?:[ABD-G]([0-9]{2})|[0-6]).*\r", int),
    "format-15": _by_pattern(rb"\x02(?:[ABD-G]([0-9]{2})|[0-6]).*\x03..", int),
}
