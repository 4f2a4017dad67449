"""Modbus frames in words, for the trace."""

from collections.abc import Callable
from typing import Any

from rungbox.wires.protocols.control import from_hex
from rungbox.wires.protocols.modbus import pdu, tcp
from rungbox.wires.protocols.modbus.serial import BROADCAST, AsciiFramer, RtuFramer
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


def _is_reply(body: bytes) -> bool | None:
    """A single write looks just like its reply, and so may a read of 17 to 24 bits."""
    may_be_reply = pdu.has_reply_form(body)
    if body[0] in pdu.SINGLE_WRITES.values() or may_be_reply == pdu.is_request(body):
        return None
    return may_be_reply


def _serial_is_reply(frame: bytes) -> bool | None:
    return frame[0] != BROADCAST and _is_reply(frame[1:])


def _exception_at(start: int) -> Callable[[bytes], str]:
    def refusal(data: bytes) -> str:
        is_exception = len(data) > start + 1 and data[start] & pdu.EXCEPTION_BIT
        return pdu.refusal(data[start + 1]).meaning if is_exception else ""

    return refusal


_rtu_refusal = _exception_at(1)
TCP = Style(
    tcp.framer,
    _tcp,
    lambda frame: _is_reply(frame[tcp.HEADER.size :]),
    lambda frame: frame[:2],
    _exception_at(tcp.HEADER.size),
)
RTU = Style(RtuFramer, _serial, _serial_is_reply, lambda frame: frame[0], _rtu_refusal)
ASCII = RTU._replace(
    framer=AsciiFramer, refusal=lambda data: _rtu_refusal(from_hex(data[1:7]) or b"")
)
