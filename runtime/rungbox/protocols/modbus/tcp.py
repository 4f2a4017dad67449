"""Modbus TCP framing: the MBAP header."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from rungbox.protocols.errors import FramingError

_HEADER = struct.Struct(">HHHB")
_BEFORE_UNIT = 6  # the length field counts from here
# The unit, and a write of 2040 coils: the FP0H takes more than the standard's 253 bytes.
MAX_LENGTH = 262


class Frame(NamedTuple):
    transaction: int
    unit: int
    pdu: bytes

    def encode(self) -> bytes:
        return _HEADER.pack(self.transaction, 0, len(self.pdu) + 1, self.unit) + self.pdu


class Framer:
    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[Frame]:
        buffer = self._buffer
        buffer += data
        while len(buffer) >= _HEADER.size:
            transaction, protocol, length, unit = _HEADER.unpack_from(buffer)
            if protocol != 0:
                raise FramingError(f"not Modbus TCP: the protocol identifier is {protocol}")
            if not 2 <= length <= MAX_LENGTH:
                raise FramingError(f"a Modbus TCP length of {length}; the range is 2-{MAX_LENGTH}")
            end = _BEFORE_UNIT + length
            if len(buffer) < end:
                return
            pdu = bytes(buffer[_HEADER.size : end])
            del buffer[:end]
            yield Frame(transaction, unit, pdu)
