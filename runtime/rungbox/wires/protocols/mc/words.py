"""MC frames in words, for the trace."""

from functools import partial

from rungbox.wires.protocols.mc import frames, messages
from rungbox.wires.protocols.narration import Asked, Span, Style, access


def _body(frame: bytes) -> bytes:
    return frames.as_3e(frame)[1][frames.HEADER_SIZE :]


def _request(frame: bytes) -> Asked:
    query = messages.decode_request(_body(frame)[frames.TIMER_SIZE :])
    span = query.size * (16 if query.kind.is_bit and not query.in_bits else 1)
    first, last = (query.kind.spelled(query.address + n) for n in (0, span - 1))
    text = access(first, last, query.values) + " (4E)" * (frames.as_3e(frame)[0] is not None)
    reach = Span(None, query.kind, query.address, span, query.values)
    return Asked(text, lambda reply: messages.decode_reply(query, _body(reply)), reach)


def _refusal(data: bytes) -> str:
    is_3e = data.startswith(frames.REPLY)
    body = data[frames.HEADER_SIZE :] if is_3e else _body(data) if data[:1] == b"\xd4" else b""
    code = int.from_bytes(body[:2], "little")
    return messages.refusal(code).meaning if code else ""


BINARY = Style(
    partial(frames.framer, with_4e=True),
    _request,
    lambda frame: frames.as_3e(frame)[1].startswith(frames.REPLY),
    lambda frame: frames.as_3e(frame)[0],
    _refusal,
)
