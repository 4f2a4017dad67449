"""Reads and writes of any length, as the requests of each protocol."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rungbox.memory.devices import Device, DeviceError
from rungbox.protocols.mc import messages as mc
from rungbox.protocols.mc.fp_map import mc_address
from rungbox.protocols.mc.frames import McSession
from rungbox.protocols.mewtocol import queries
from rungbox.protocols.mewtocol.com import ComSession
from rungbox.protocols.mewtocol.dat import DatSession
from rungbox.protocols.modbus import pdu, tcp
from rungbox.protocols.modbus.fp_map import modbus_address
from rungbox.protocols.session import Send, Session

Values = Sequence[int] | None  # None for a read


class Master(NamedTuple):
    session: Callable[[Send], Session[Any]]
    query: Callable[[int, Device, int, Values], object]  # station, first device, count
    default_port: int
    default_station: int
    stations: range
    most_bits: int
    most_words: int


def _modbus(station: int, first: Device, size: int, values: Values) -> tcp.Query:
    table, address = modbus_address(first)
    if values is None:
        return tcp.Query(station, pdu.Request(pdu.READS[table], address, size))
    if table not in pdu.BLOCK_WRITES:
        raise DeviceError(f"Modbus cannot write {first}; it writes Y, R and DT")
    return tcp.Query(station, pdu.write_request(table, address, values))


def _mc(station: int, first: Device, size: int, values: Values) -> mc.Query:
    return mc.Query(*mc_address(first), size, first.area.is_bit, values)


MASTERS = {
    "modbus-tcp": Master(
        lambda send: tcp.TcpSession(send, None), _modbus, 502, 1, range(256), 1968, 122
    ),
    "mewtocol-com": Master(
        lambda send: ComSession(send, None),
        queries.Query,
        32769,
        queries.ANY_STATION,
        range(1, 100),
        1,
        24,
    ),
    "mewtocol-dat": Master(
        lambda send: DatSession(send, None, 1), queries.Query, 60001, 1, range(1, 2), 1, 1020
    ),
    "mc": Master(
        lambda send: McSession(send, None), _mc, 5000, 0, range(1), mc.MAX_BITS, mc.MAX_WORDS
    ),
}
SHORT_NAMES = {"modbus": "modbus-tcp", "mewtocol": "mewtocol-com"}
