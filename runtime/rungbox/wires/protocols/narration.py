"""Frames in words, for the trace. Each protocol supplies its own words as a Style."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rungbox.wires.protocols.control import spelled
from rungbox.wires.protocols.errors import BadReply, FramingError, Refusal

_VALUES_SHOWN, TEXT_SHOWN = 8, 60
_REMEMBERED = 64  # requests that await a reply


class Span(NamedTuple):
    """The bits or words that a request reads or writes."""

    station: int | None
    area: Any  # as its protocol knows it
    first: int
    size: int
    written: Sequence[int] | None
    in_hex: str = ""  # the request in words, if a user may count its addresses in hex


class Legend(NamedTuple):
    """What the user calls a span."""

    is_hex: bool
    names: Callable[[Sequence[int] | None], str]  # with the values, if they are given


Legends = Callable[[Span], Legend]


class Told(NamedTuple):
    text: str  # in the user's own terms
    plain: str  # in the protocol's alone


class Asked(NamedTuple):
    """A request in words, and how to read its reply."""

    text: str
    decode: Callable[[Any], Sequence[int] | str]
    span: Span | None = None


class Style(NamedTuple):
    """How one protocol is told."""

    framer: Callable[[], Any]
    request: Callable[[Any], Asked]  # may raise Refusal
    is_reply: Callable[[Any], bool] | None = None  # None: if the other side awaits one
    key: Callable[[Any], object] = lambda frame: None  # what pairs a reply with its request


class Narrator:
    """Follows one conversation, in both directions."""

    def __init__(self, style: Style | None, is_serial: bool = False) -> None:
        self._style, self._is_serial = style, is_serial
        self._framers: dict[object, Any] = {}
        self._asked: dict[tuple[object, object], tuple[Asked, Legend | None]] = {}

    def tell(self, speaker: object, data: bytes, legends: Legends | None = None) -> Told:
        if self._style is None:
            more = " ..." * (len(data) > TEXT_SHOWN)
            return _plainly(spelled(data[:TEXT_SHOWN]) + more if self._is_serial else quoted(data))
        if speaker not in self._framers:
            self._framers[speaker] = self._style.framer()
        framer = self._framers[speaker]
        try:
            told = [self._frame(self._style, speaker, each, legends) for each in framer.feed(data)]
        except FramingError as error:
            del self._framers[speaker]
            return _plainly(str(error))
        if not told:
            return _plainly("part of a frame")
        more = f"; and {len(told) - 3} more" if len(told) > 3 else ""
        return Told(*("; ".join(texts) + more for texts in zip(*told[:3], strict=True)))

    def _frame(self, style: Style, speaker: object, frame: Any, legends: Legends | None) -> Told:
        key = style.key(frame)
        waiting = next((k for k in self._asked if k[0] != speaker and k[1] == key), None)
        if style.is_reply(frame) if style.is_reply else waiting:
            if waiting is None:
                return _plainly("a reply to no request")
            asked, legend = self._asked.pop(waiting)
            outcome = _outcome(asked, frame)
            if isinstance(outcome, str):
                return _told(asked, legend, f" -> {outcome}")
            return _told(asked, legend, f" -> {listed(outcome) or 'ok'}", outcome)
        try:
            asked = style.request(frame)
        except Refusal as refusal:
            meaning = refusal.meaning
            asked = Asked("a request that is not valid", lambda _: meaning)
        legend = legends(asked.span) if legends and asked.span else None
        self._asked[speaker, key] = asked, legend
        if len(self._asked) > _REMEMBERED:
            del self._asked[next(iter(self._asked))]
        return _told(asked, legend)


def _plainly(text: str) -> Told:
    return Told(text, text)


def _told(asked: Asked, legend: Legend | None, end: str = "", read: Sequence[int] = ()) -> Told:
    text = asked.text
    if not (legend and asked.span):
        return _plainly(text + end)
    names = legend.names(read or asked.span.written)
    own = (legend.is_hex and asked.span.in_hex) or text
    return Told(own + end + f" ({names})" * bool(names), text + end)


def _outcome(asked: Asked, frame: Any) -> Sequence[int] | str:
    try:
        return asked.decode(frame)
    except Refusal as refusal:
        return refusal.meaning
    except BadReply as error:
        return str(error)


def listed(values: Sequence[int]) -> str:
    shown = " ".join(str(int(value)) for value in values[:_VALUES_SHOWN])
    return shown + " ..." * (len(values) > _VALUES_SHOWN)


def quoted(data: bytes) -> str:
    return repr(data[:TEXT_SHOWN])[1:] + " ..." * (len(data) > TEXT_SHOWN)


def access(first: str, last: str, values: Sequence[int] | None) -> str:
    """``read DT400-401``, or ``write Y0 = 1``."""
    span = first if first == last else f"{first}-{last.removeprefix(_letters(first))}"
    return f"read {span}" if values is None else f"write {span} = {listed(values)}"


def _letters(device: str) -> str:
    found = re.match(r"[A-Za-z ]*?(?=[0-9])|[A-Z]", device)
    return found[0] if found else ""
