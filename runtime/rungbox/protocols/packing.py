"""Bits packed into bytes, first bit lowest."""

from collections.abc import Sequence


def pack_bits(bits: Sequence[int]) -> bytes:
    packed = sum(bool(bit) << place for place, bit in enumerate(bits))
    return packed.to_bytes((len(bits) + 7) // 8, "little")


def unpack_bits(data: bytes, count: int) -> list[int]:
    packed = int.from_bytes(data, "little")
    return [packed >> place & 1 for place in range(count)]
