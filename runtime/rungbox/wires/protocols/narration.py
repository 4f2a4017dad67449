"""Frames in words, for the trace. Each protocol supplies its own words as a Style."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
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
    is_reply: Callable[[Any], bool | None] = lambda frame: None  # None if its form does not tell
    key: Callable[[Any], object] = lambda frame: None  # what pairs a reply with its request
    # The error in a slave's whole reply, as it was sent, or nothing. It must be quick.
    refusal: Callable[[bytes], str] = lambda data: ""


class Turn(NamedTuple):
    """What the wire knows of a frame, for where its bytes do not tell."""

    hearer: object = None
    is_reply: bool | None = None


_UNKNOWN = Turn()


class Narrator:
    """Follows one conversation, in both directions. It may join it at any point."""

    def __init__(self, style: Style | None, is_serial: bool = False) -> None:
        self._style, self._is_serial = style, is_serial
        self._framers: dict[object, Any] = {}
        self._asked: dict[tuple[object, object], tuple[Asked, Legend | None]] = {}

    def tell(
        self, speaker: object, data: bytes, legends: Legends | None = None, turn: Turn = _UNKNOWN
    ) -> Told:
        if self._style is None:
            more = " ..." * (len(data) > TEXT_SHOWN)
            return _plainly(spelled(data[:TEXT_SHOWN]) + more if self._is_serial else quoted(data))
        if speaker not in self._framers:
            self._framers[speaker] = self._style.framer()
        framer = self._framers[speaker]
        try:
            told = [
                self._frame(self._style, speaker, each, legends, turn) for each in framer.feed(data)
            ]
        except FramingError as error:
            del self._framers[speaker]
            return _plainly(str(error))
        if not told:
            return _plainly("part of a frame")
        more = f"; and {len(told) - 3} more" if len(told) > 3 else ""
        return Told(*("; ".join(texts) + more for texts in zip(*told[:3], strict=True)))

    def _frame(
        self, style: Style, speaker: object, frame: Any, legends: Legends | None, turn: Turn
    ) -> Told:
        key = style.key(frame)
        waiting = self._waiting(speaker, turn.hearer, key)
        is_reply = style.is_reply(frame)
        if is_reply is None:
            is_reply = turn.is_reply
        if is_reply is None:
            is_reply = waiting is not None and _may_answer(style, self._asked[waiting][0], frame)
        if is_reply:
            if waiting is None:
                return _plainly("a reply to a request that was not seen")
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
        self._asked.pop((speaker, key), None)  # so that the latest is last
        self._asked[speaker, key] = asked, legend
        if len(self._asked) > _REMEMBERED:
            del self._asked[next(iter(self._asked))]
        return _told(asked, legend)

    def _waiting(
        self, speaker: object, hearer: object, key: object
    ) -> tuple[object, object] | None:
        """The request that a reply would be to: its hearer's, or else the latest."""
        if (hearer, key) in self._asked:
            return hearer, key
        return next((k for k in reversed(self._asked) if k[0] != speaker and k[1] == key), None)


def _may_answer(style: Style, asked: Asked, frame: Any) -> bool:
    """Whether it fits the request, or at least is no request itself."""
    try:
        with suppress(Refusal):
            asked.decode(frame)
    except BadReply:
        with suppress(Refusal):
            style.request(frame)
            return False
    return True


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
