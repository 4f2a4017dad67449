"""MEWTOCOL frames in words, for the trace."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from rungbox.wires.protocols import lan_header
from rungbox.wires.protocols.errors import Refusal
from rungbox.wires.protocols.mewtocol import codes, dat, fields, frames
from rungbox.wires.protocols.mewtocol.queries import WORD_COMMANDS
from rungbox.wires.protocols.narration import TEXT_SHOWN, Asked, Style, access, quoted

_COM_PREFIXES = {command: (prefix, digits) for prefix, (command, digits) in WORD_COMMANDS.items()}
_COM_RANGE = re.compile(rf"#([RW])({'|'.join(_COM_PREFIXES)})([0-9]{{8,}}.*)")
_COM_ERROR = re.compile(rb"[%<]..!([0-9A-F]{2})")


def _dat(frame: bytes) -> Asked:
    query = dat.decode_request(frame[lan_header.SIZE :])
    text = access(str(query.first), str(query.first.plus(query.size - 1)), query.values)
    return Asked(text, lambda reply: dat.decode_reply(query, reply[lan_header.SIZE :]))


def _com(frame: frames.Frame) -> Asked:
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


def _com_reply(frame: frames.Frame) -> Sequence[int] | str:
    kind, command, data = frame.text[:1], frame.text[1:3], frame.text[3:]
    if frame.error:
        return "a damaged reply"
    with suppress(Refusal, ValueError):
        if kind == "!":
            return codes.refusal(int(command, 16)).meaning
        if command in ("RD", "RC", "RS", "RK") and len(data) > 1:
            return fields.decode_words(data, len(data) // 4)
    return data[:TEXT_SHOWN] or "ok"


class _ComFramer(frames.Framer):
    """Takes the FP2 ET-LAN header off, where there is one."""

    def feed(self, data: bytes) -> Iterator[frames.Frame]:
        return super().feed(data[lan_header.SIZE :] if data.startswith(b"\x10\x00") else data)


def _com_refusal(data: bytes) -> str:
    found = b"!" in data and _COM_ERROR.search(data)
    return codes.refusal(int(found[1], 16)).meaning if found else ""


def _dat_refusal(data: bytes) -> str:
    body = data[lan_header.SIZE :]
    is_refusal = len(body) > 2 and body[1] & dat.REPLY_BIT and body[2] != dat.SUCCESS
    return codes.refusal(body[2]).meaning if is_refusal else ""


COM = Style(_ComFramer, _com, lambda frame: frame.text.startswith(("$", "!")), refusal=_com_refusal)
DAT = Style(lan_header.framer, _dat, lambda frame: frame[13:14] >= b"\x80", refusal=_dat_refusal)
