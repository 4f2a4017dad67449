"""EtherNet/IP frames in words, for the trace."""

import struct

from rungbox.wires.protocols.errors import BadReply, FramingError, Refusal
from rungbox.wires.protocols.ethernet_ip import encapsulation
from rungbox.wires.protocols.ethernet_ip.cip import Class, Reply, Request, Service
from rungbox.wires.protocols.ethernet_ip.connections import (
    COUNT_SIZE,
    Delivery,
    ForwardOpen,
    Layout,
    Points,
    spelled,
)
from rungbox.wires.protocols.ethernet_ip.encapsulation import Command, Frame, Item
from rungbox.wires.protocols.narration import Asked, Style, listed

_BYTES_SHOWN = 16
_COMMANDS = {each.value: each.name.lower().replace("_", " ") for each in Command}
_SERVICES: dict[int, str] = {Service.GET_ALL: "get all of", Service.GET: "get", Service.SET: "set"}
_CARRIERS = (Command.SEND_RR_DATA, Command.SEND_UNIT_DATA)


def _message(frame: Frame) -> bytes:
    try:
        items = frame.items
    except FramingError:
        return b""
    return items.get(Item.UNCONNECTED_DATA) or items.get(Item.CONNECTED_DATA, b"")[COUNT_SIZE:]


def _hex(data: bytes) -> str:
    return data[:_BYTES_SHOWN].hex(" ").upper() + " ..." * (len(data) > _BYTES_SHOWN)


def _opening(asked: ForwardOpen) -> str:
    if asked.is_explicit:
        return "open a connection for messages"
    input, output, _ = Points.of(asked.path)
    text = f"open {'nothing' if input is None else spelled(input)}"
    text += f" every {asked.input.rpi / 1000:g} ms"
    text += " by multicast" * (asked.input.delivery is Delivery.MULTICAST)
    if output is None or asked.output.size <= Layout(0, True).total:
        return f"{text}, input only"
    return f"{text}, and own {spelled(output)}"


def _request(request: Request) -> tuple[str, bool]:
    """In words, and whether the data of its reply are worth showing."""
    target = request.target()
    if target[0] == Class.CONNECTION_MANAGER:
        if request.service in (Service.FORWARD_OPEN, Service.LARGE_FORWARD_OPEN):
            return _opening(ForwardOpen.decode(request)), False
        if request.service == Service.FORWARD_CLOSE:
            return "close a connection", False
    parts = zip(("class", "instance", "attribute"), target, strict=True)
    path = " ".join(f"{part} {number}" for part, number in parts if number is not None)
    verb = _SERVICES.get(request.service, f"service {request.service:02X} on")
    return f"{verb} {path or 'no path'}" + f" = {_hex(request.data)}" * bool(request.data), True


def _asked(data: bytes) -> Asked:
    frame = Frame.decode(data)
    text, shows_data = _COMMANDS.get(frame.command, f"command {frame.command:04X}"), False
    if frame.command in _CARRIERS:
        text, shows_data = _request(Request.decode(_message(frame)))

    def outcome(data: bytes) -> str:
        reply = Frame.decode(data)
        if reply.status:
            return f"encapsulation status {reply.status:04X}"
        if reply.command not in _CARRIERS:
            return "ok"
        return _hex(Reply.decode(_message(reply)).require_success()) * shows_data or "ok"

    return Asked(text, outcome)


def _is_reply(data: bytes) -> bool | None:
    """Only a CIP message or a bad status tells."""
    frame = Frame.decode(data)
    if frame.status:
        return True
    if frame.command not in _CARRIERS:
        return None
    try:
        Reply.decode(_message(frame))
    except BadReply:
        return False
    return True


def _refusal(data: bytes) -> str:
    try:
        frame = Frame.decode(data)
    except struct.error:  # part of a frame
        return ""
    if frame.status:
        return f"encapsulation status {frame.status:04X}"
    try:
        if frame.command in _CARRIERS:
            Reply.decode(_message(frame)).require_success()
    except Refusal as refusal:
        return refusal.meaning
    except BadReply:
        pass
    return ""


def cyclic(label: str, layout: Layout, payload: bytes) -> str:
    """``output instance 150: RUN 1 0``."""
    if (content := layout.unpack(payload)) is None:
        return f"{label}: {len(payload)} bytes, where {layout.total} were agreed"
    is_running, data = content
    words = struct.unpack_from(f"<{(len(data) + 1) // 2}H", data + b"\0")
    mode = "" if is_running is None else "RUN " if is_running else "IDLE "
    return f"{label}: {mode}{listed(words)}".rstrip(": ")


WORDS = Style(encapsulation.framer, _asked, _is_reply, lambda frame: frame[:2], _refusal)
