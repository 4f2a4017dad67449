"""Modbus frames in words, for the trace."""

from collections.abc import Callable
from typing import Any

from rungbox.wires.protocols.modbus import pdu, tcp
from rungbox.wires.protocols.modbus.serial import AsciiFramer, RtuFramer
from rungbox.wires.protocols.narration import Asked, Span, Style, access


def _request(body: bytes, unit: int, body_of: Callable[[Any], bytes]) -> Asked:
    request = pdu.decode_request(body)
    written = None if request.is_read else request.values

    def words(number: str) -> str:
        first, last = (number.format(request.address + n) for n in (0, request.quantity - 1))
        start = f"{request.table.value} {first}"
        return f"unit {unit}: {access(start, start if first == last else last, written)}"

    span = Span(unit, request.table, request.address, request.quantity, written, words("{:04X}H"))
    return Asked(words("{}"), lambda reply: pdu.decode_reply(request, body_of(reply)), span)


def _tcp(frame: bytes) -> Asked:
    size = tcp.HEADER.size
    return _request(frame[size:], frame[size - 1], lambda reply: reply[size:])


def _serial(frame: bytes) -> Asked:
    if frame[1] not in pdu.TABLES:
        return Asked(
            f"unit {frame[0]}: function {frame[1]}", lambda reply: reply[1:].hex(" ").upper()
        )
    return _request(frame[1:], frame[0], lambda reply: reply[1:])


TCP = Style(tcp.framer, _tcp, key=lambda frame: frame[:2])
RTU = Style(RtuFramer, _serial, key=lambda frame: frame[0])
ASCII = Style(AsciiFramer, _serial, key=lambda frame: frame[0])
