"""Reads and writes of any length, as the requests of each protocol."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from rungbox.memory.devices import Device, DeviceError
from rungbox.protocols.mewtocol import frames, queries
from rungbox.protocols.modbus import pdu, tcp
from rungbox.protocols.modbus.fp_map import modbus_address

Exchange = Callable[[bytes], Iterator[bytes]]


class Master(ABC):
    default_port: int
    stations: range
    most_bits: int
    most_words: int

    def __init__(self, exchange: Exchange, station: int | None) -> None:
        if station is not None and station not in self.stations:
            raise ValueError(f"the range is {self.stations[0]}-{self.stations[-1]}")
        self._exchange, self._station = exchange, station

    def read(self, first: Device, total: int) -> list[int]:
        return [
            value
            for at, size in self._pieces(first, total)
            for value in self._transfer(first.plus(at), size, None)
        ]

    def write(self, first: Device, values: Sequence[int]) -> None:
        for at, size in self._pieces(first, len(values)):
            self._transfer(first.plus(at), size, values[at : at + size])

    def _pieces(self, first: Device, total: int) -> list[tuple[int, int]]:
        most = self.most_bits if first.area.is_bit else self.most_words
        return [(at, min(most, total - at)) for at in range(0, total, most)]

    @abstractmethod
    def _transfer(self, first: Device, size: int, values: Sequence[int] | None) -> Sequence[int]:
        """One request: a write of ``values``, or else a read."""


class _Modbus(Master):
    default_port, stations, most_bits, most_words = 502, range(256), 1968, 122
    _transactions = count(1)

    def _transfer(self, first: Device, size: int, values: Sequence[int] | None) -> Sequence[int]:
        table, address = modbus_address(first)
        if values is None:
            request = pdu.Request(pdu.READS[table], address, size)
        elif table in pdu.BLOCK_WRITES:
            request = pdu.write_request(table, address, values)
        else:
            raise DeviceError(f"Modbus cannot write {first}; it writes Y, R and DT")
        unit = 1 if self._station is None else self._station
        sent = tcp.Frame(next(self._transactions) & 0xFFFF, unit, pdu.encode_request(request))
        framer = tcp.Framer()
        replies = (frame for data in self._exchange(sent.encode()) for frame in framer.feed(data))
        reply = next(each for each in replies if each.transaction == sent.transaction)
        return pdu.decode_reply(request, reply.pdu)


class _MewtocolCom(Master):
    default_port, stations, most_bits, most_words = 32769, range(1, 100), 1, 24

    def _transfer(self, first: Device, size: int, values: Sequence[int] | None) -> Sequence[int]:
        text = (
            queries.read_text(first, size) if values is None else queries.write_text(first, values)
        )
        station = frames.ANY_STATION if self._station is None else f"{self._station:02}"
        sent, framer = frames.Frame("%", station, text), frames.Framer()
        reply = next(frame for data in self._exchange(sent.encode()) for frame in framer.feed(data))
        return queries.decode_reply(sent, reply, size)


MASTERS: dict[str, type[Master]] = {"modbus-tcp": _Modbus, "mewtocol-com": _MewtocolCom}
SHORT_NAMES = {"modbus": "modbus-tcp", "mewtocol": "mewtocol-com"}
