"""Frames in words, for the trace."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from rungbox.protocols import lan_header, shinko
from rungbox.protocols.control import NAK, STX, from_hex, spelled
from rungbox.protocols.errors import BadReply, FramingError, Refusal
from rungbox.protocols.mc import frames as mc_frames
from rungbox.protocols.mc import messages as mc
from rungbox.protocols.mewtocol import codes, dat, fields
from rungbox.protocols.mewtocol import frames as com_frames
from rungbox.protocols.mewtocol.queries import WORD_COMMANDS
from rungbox.protocols.modbus import pdu, tcp
from rungbox.protocols.modbus.serial import AsciiFramer, RtuFramer

_VALUES_SHOWN, _TEXT_SHOWN = 8, 60
_REMEMBERED = 64  # requests that await a reply
_COM_PREFIXES = {command: (prefix, digits) for prefix, (command, digits) in WORD_COMMANDS.items()}
_COM_RANGE = re.compile(rf"#([RW])({'|'.join(_COM_PREFIXES)})([0-9]{{8,}}.*)")


class Asked(NamedTuple):
    """A request in words, and how to read its reply."""

    text: str
    decode: Callable[[Any], Sequence[int] | str]


class Style(NamedTuple):
    """How one protocol is told."""

    framer: Callable[[], Any]
    request: Callable[[Any], Asked]  # may raise Refusal
    is_reply: Callable[[Any], bool] | None = None  # None: if the other side awaits one
    key: Callable[[Any], object] = lambda frame: None  # what pairs a reply with its request


class Narrator:
    """Follows one conversation, in both directions."""

    def __init__(self, protocol: str, is_serial: bool = False) -> None:
        self._style, self._is_serial = STYLES.get(protocol), is_serial
        self._framers: dict[object, Any] = {}
        self._asked: dict[tuple[object, object], Asked] = {}

    def tell(self, speaker: object, data: bytes) -> str:
        if self._style is None:
            return (
                spelled(data[:_TEXT_SHOWN]) + " ..." * (len(data) > _TEXT_SHOWN)
                if self._is_serial
                else quoted(data)
            )
        if speaker not in self._framers:
            self._framers[speaker] = self._style.framer()
        framer = self._framers[speaker]
        try:
            told = [self._frame(self._style, speaker, frame) for frame in framer.feed(data)]
        except FramingError as error:
            del self._framers[speaker]
            return str(error)
        more = f"; and {len(told) - 3} more" if len(told) > 3 else ""
        return "; ".join(told[:3]) + more if told else "part of a frame"

    def _frame(self, style: Style, speaker: object, frame: Any) -> str:
        key = style.key(frame)
        waiting = next((k for k in self._asked if k[0] != speaker and k[1] == key), None)
        if style.is_reply(frame) if style.is_reply else waiting:
            if waiting is None:
                return "a reply to no request"
            asked = self._asked.pop(waiting)
            return f"{asked.text} -> {_outcome(asked, frame)}"
        try:
            asked = style.request(frame)
        except Refusal as refusal:
            meaning = refusal.meaning
            asked = Asked("a request that is not valid", lambda _: meaning)
        self._asked[speaker, key] = asked
        if len(self._asked) > _REMEMBERED:
            del self._asked[next(iter(self._asked))]
        return asked.text


def _outcome(asked: Asked, frame: Any) -> str:
    try:
        values = asked.decode(frame)
    except Refusal as refusal:
        return refusal.meaning
    except BadReply as error:
        return str(error)
    return values if isinstance(values, str) else listed(values) or "ok"


def listed(values: Sequence[int]) -> str:
    shown = " ".join(str(int(value)) for value in values[:_VALUES_SHOWN])
    return shown + " ..." * (len(values) > _VALUES_SHOWN)


def quoted(data: bytes) -> str:
    return repr(data[:_TEXT_SHOWN])[1:] + " ..." * (len(data) > _TEXT_SHOWN)


def access(first: str, last: str, values: Sequence[int] | None) -> str:
    """``read DT400-401``, or ``write Y0 = 1``."""
    span = first if first == last else f"{first}-{last.removeprefix(_letters(first))}"
    return f"read {span}" if values is None else f"write {span} = {listed(values)}"


def _letters(device: str) -> str:
    found = re.match(r"[A-Za-z ]*?(?=[0-9])|[A-Z]", device)
    return found[0] if found else ""


def modbus_request(body: bytes, unit: int, body_of: Callable[[Any], bytes]) -> Asked:
    request = pdu.decode_request(body)
    first, last = (
        f"{request.table.value} {request.address + n}" for n in (0, request.quantity - 1)
    )
    text = access(first, last, None if request.is_read else request.values)
    return Asked(f"unit {unit}: {text}", lambda reply: pdu.decode_reply(request, body_of(reply)))


def _modbus_tcp(frame: bytes) -> Asked:
    size = tcp.HEADER.size
    return modbus_request(frame[size:], frame[size - 1], lambda reply: reply[size:])


def _modbus_serial(frame: bytes) -> Asked:
    if frame[1] not in pdu.TABLES:
        return Asked(
            f"unit {frame[0]}: function {frame[1]}", lambda reply: reply[1:].hex(" ").upper()
        )
    return modbus_request(frame[1:], frame[0], lambda reply: reply[1:])


def _shinko(message: shinko.Message) -> Asked:
    def outcome(reply: shinko.Message) -> Sequence[int] | str:
        if reply.start == NAK:
            known = [code for code in shinko.Error if reply.text == b"%d" % code]
            return shinko.refusal(known[0]).meaning if known else "an unknown error"
        return [int.from_bytes(from_hex(reply.text[6:]) or b"", signed=True)] * bool(reply.text)

    item, word = message.request()
    text = access(f"{item:04X}H", f"{item:04X}H", None if word is None else [word])
    return Asked(f"station {message.station}: {text}", outcome)


def _mc(frame: bytes) -> Asked:
    query = mc.decode_request(frame[mc_frames.HEADER_SIZE + mc_frames.TIMER_SIZE :])
    span = query.size * (16 if query.kind.is_bit and not query.in_bits else 1)
    first, last = (query.kind.spelled(query.address + n) for n in (0, span - 1))
    text = access(first, last, query.values)
    return Asked(text, lambda reply: mc.decode_reply(query, reply[mc_frames.HEADER_SIZE :]))


def _dat(frame: bytes) -> Asked:
    query = dat.decode_request(frame[lan_header.SIZE :])
    text = access(str(query.first), str(query.first.plus(query.size - 1)), query.values)
    return Asked(text, lambda reply: dat.decode_reply(query, reply[lan_header.SIZE :]))


def _com(frame: com_frames.Frame) -> Asked:
    text = f"command {quoted(frame.text.encode('latin-1'))}" if frame.text else "next frame, please"
    with suppress(Refusal):
        if found := _COM_RANGE.fullmatch(frame.text):
            prefix, digits = _COM_PREFIXES[found[2]]
            first, last, data = (
                found[3][:digits],
                found[3][digits : 2 * digits],
                found[3][2 * digits :],
            )
            values = None if found[1] == "R" else fields.decode_words(data, len(data) // 4)
            text = access(f"{prefix}{int(first)}", f"{prefix}{fields.decimal(last)}", values)
        elif frame.text[:4] in ("#RCS", "#WCS") and len(frame.text) in (9, 10):
            contact = frame.text[4] + (frame.text[5:9].lstrip("0") or "0")
            value = frame.text[9:]
            text = access(contact, contact, [fields.decode_bit(value)] if value else None)
    return Asked(text + " (damaged)" * bool(frame.error), _com_reply)


def _com_reply(frame: com_frames.Frame) -> Sequence[int] | str:
    kind, command, data = frame.text[:1], frame.text[1:3], frame.text[3:]
    if frame.error:
        return "a damaged reply"
    with suppress(Refusal, ValueError):
        if kind == "!":
            return codes.refusal(int(command, 16)).meaning
        if command in ("RD", "RC", "RS", "RK") and len(data) > 1:
            return fields.decode_words(data, len(data) // 4)
    return data[:_TEXT_SHOWN] or "ok"


class _ComFramer(com_frames.Framer):
    """Takes the FP2 ET-LAN header off, where there is one."""

    def feed(self, data: bytes) -> Iterator[com_frames.Frame]:
        return super().feed(data[lan_header.SIZE :] if data.startswith(b"\x10\x00") else data)


STYLES: dict[str, Style] = {
    "modbus-tcp": Style(tcp.framer, _modbus_tcp, key=lambda frame: frame[:2]),
    "modbus-rtu": Style(RtuFramer, _modbus_serial, key=lambda frame: frame[0]),
    "modbus-ascii": Style(AsciiFramer, _modbus_serial, key=lambda frame: frame[0]),
    "shinko": Style(shinko.Framer, _shinko, lambda message: message.start != STX),
    "mc": Style(mc_frames.framer, _mc, lambda frame: frame.startswith(mc_frames.REPLY)),
    "mewtocol-dat": Style(lan_header.framer, _dat, lambda frame: frame[13:14] >= b"\x80"),
    "mewtocol-com": Style(_ComFramer, _com, lambda frame: frame.text.startswith(("$", "!"))),
}
