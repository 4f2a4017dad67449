"""Batch reads and writes, from the command code on (Ethernet manual, 8.2 to 8.4)."""

import struct
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

from rungbox.wires.protocols.errors import BadReply, Refusal
from rungbox.wires.protocols.packing import bits_of, pack_words, unpack_words, words_of

MAX_WORDS, MAX_BITS = 960, 4054
BATCH_READ, BATCH_WRITE = 0x0401, 0x1401
_COMMAND = struct.Struct("<HH")  # and its subcommand: 0 for words, 1 for bits
_RANGE = struct.Struct("<IH")  # three bytes of address and the device code; the count


class Kind(NamedTuple):
    name: str
    code: int
    is_bit: bool
    is_hex: bool = False  # how its addresses are printed

    def spelled(self, address: int) -> str:
        return f"{self.name}{address:X}" if self.is_hex else f"{self.name}{address}"


# The first nine in the order of the numbers that F145 and F146 give them.
KINDS = (
    Kind("X", 0x9C, True, True),
    Kind("Y", 0x9D, True, True),
    Kind("B", 0xA0, True, True),
    Kind("M", 0x90, True),
    Kind("L", 0x92, True),
    Kind("D", 0xA8, False),
    Kind("R", 0xAF, False),
    Kind("ZR", 0xB0, False, True),
    Kind("W", 0xB4, False, True),
    Kind("TN", 0xC2, False),
    Kind("TS", 0xC1, True),
    Kind("CN", 0xC5, False),
    Kind("CS", 0xC4, True),
    Kind("SM", 0x91, True),
    Kind("SD", 0xA9, False),
    # The rest of SLMP's, which the FP0H lacks (GOT manual, 10.5).
    Kind("F", 0x93, True),
    Kind("V", 0x94, True),
    Kind("TC", 0xC0, True),
    Kind("CC", 0xC3, True),
    Kind("STC", 0xC6, True),
    Kind("STS", 0xC7, True),
    Kind("STN", 0xC8, False),
    Kind("SB", 0xA1, True, True),
    Kind("SW", 0xB5, False, True),
    Kind("DX", 0xA2, True, True),
    Kind("DY", 0xA3, True, True),
    Kind("Z", 0xCC, False),
)
MASTER_KINDS = KINDS[:9]
BY_NAME = {kind.name: kind for kind in KINDS}
_BY_CODE = {kind.code: kind for kind in KINDS}


class EndCode(IntEnum):
    RANGE_TOO_LONG = 0x4031
    BAD_DATA = 0x4080  # from an instrument with a register map; the FP0H never gives it
    BAD_COUNT = 0xC051
    BAD_FIRST_DEVICE = 0xC056
    UNKNOWN_COMMAND = 0xC059
    BAD_DEVICE_CODE = 0xC05B
    BITS_OF_A_WORD_DEVICE = 0xC05C
    BAD_ROUTE_OR_DATA_LENGTH = 0xC05F
    BAD_BIT_VALUE = 0xC060
    TOO_SHORT = 0xC061


class Query(NamedTuple):
    kind: Kind
    address: int
    size: int  # in bits or in words, as ``in_bits`` says
    in_bits: bool
    values: Sequence[int] | None = None  # None for a read


class Bank(Protocol):
    """What a slave serves: single bits of a bit device, or words of a word device."""

    def read(self, kind: Kind, address: int, count: int) -> Sequence[int]:
        """A memoryview promises that the same read will always find its words there."""

    def write(self, kind: Kind, address: int, values: Sequence[int]) -> None: ...


def refusal(code: int) -> Refusal:
    name = f", {EndCode(code).name.lower().replace('_', ' ')}" if code in list(EndCode) else ""
    return Refusal(code, f"end code {code:04X}{name}")


def encode_request(query: Query) -> bytes:
    kind, address, size, in_bits, values = query
    head = _COMMAND.pack(BATCH_READ if values is None else BATCH_WRITE, in_bits)
    return head + _RANGE.pack(kind.code << 24 | address, size) + encode_data(values or [], in_bits)


def decode_request(body: bytes) -> Query:
    if len(body) < _COMMAND.size:
        raise refusal(EndCode.TOO_SHORT)
    command, in_bits = _COMMAND.unpack_from(body)
    if command not in (BATCH_READ, BATCH_WRITE) or in_bits > 1:
        raise refusal(EndCode.UNKNOWN_COMMAND)
    if len(body) < _COMMAND.size + _RANGE.size:
        raise refusal(EndCode.TOO_SHORT)
    device, size = _RANGE.unpack_from(body, _COMMAND.size)
    kind, data = _BY_CODE.get(device >> 24), body[_COMMAND.size + _RANGE.size :]
    if kind is None:
        raise refusal(EndCode.BAD_DEVICE_CODE)
    if in_bits and not kind.is_bit:
        raise refusal(EndCode.BITS_OF_A_WORD_DEVICE)
    if not 1 <= size <= (MAX_BITS if in_bits else MAX_WORDS):
        raise refusal(EndCode.BAD_COUNT)
    writes = command == BATCH_WRITE
    values = _decode_data(data, size * writes, in_bits)
    return Query(kind, device & 0xFFFFFF, size, bool(in_bits), values if writes else None)


def decode_reply(query: Query, body: bytes) -> Sequence[int]:
    """``body`` begins with the end code."""
    if code := int.from_bytes(body[:2], "little"):
        raise refusal(code)
    try:
        return _decode_data(body[2:], query.size * (query.values is None), query.in_bits)
    except Refusal:
        raise BadReply("the reply does not match the request") from None


def execute(body: bytes, bank: Bank) -> tuple[bytes, Sequence[int]]:
    """The reply's data, and what the bank gave for it. Raises Refusal."""
    kind, address, size, in_bits, values = decode_request(body)
    packs = kind.is_bit and not in_bits
    if values is not None:
        bank.write(kind, address, bits_of(values) if packs else values)
        return b"", ()
    found = bank.read(kind, address, 16 * size if packs else size)
    return encode_data(words_of(found) if packs else found, in_bits), found


def encode_data(values: Sequence[int], in_bits: bool) -> bytes:
    """A bit takes half a byte, the high half first."""
    if not in_bits:
        return pack_words(values)
    return bytes.fromhex("".join("01"[bool(each)] for each in values) + "0" * (len(values) % 2))


def _decode_data(data: bytes, count: int, in_bits: bool) -> Sequence[int]:
    if len(data) != ((count + 1) // 2 if in_bits else 2 * count):
        raise refusal(EndCode.BAD_ROUTE_OR_DATA_LENGTH)
    if not in_bits:
        return unpack_words(data)
    digits = data.hex()[:count]
    if digits.strip("01"):
        raise refusal(EndCode.BAD_BIT_VALUE)
    return [int(digit) for digit in digits]
