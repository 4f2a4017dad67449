"""``responder`` and ``barcode-reader``: instruments that the project file describes."""

from functools import partial
from itertools import cycle
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from rungbox.base.settings.table import Duration, KeyProblem, Table
from rungbox.base.time.clock import MILLISECOND, Event
from rungbox.base.time.durations import parse_duration
from rungbox.bench.equipment.base import Control, Item, Model, Site
from rungbox.bench.equipment.ports import EitherTable, either_link
from rungbox.wires.protocols.session import Send

MAX_TEXT = 2048


def as_bytes(text: object) -> bytes:
    """Each character is one byte."""
    if not isinstance(text, str) or len(text) > MAX_TEXT or max(text, default="") > "\xff":
        raise ValueError(f"it takes text of up to {MAX_TEXT} characters from \\u0000 to \\u00FF")
    return text.encode("latin-1")


def _checked(text: str) -> str:
    as_bytes(text)
    return text


Text = Annotated[str, AfterValidator(_checked)]


class PairTable(Table):
    request: Text = Field(min_length=1)
    reply: Text
    delay_ms: float = Field(default=0, ge=0, le=600_000)


class ResponderTable(EitherTable):
    pair: list[PairTable] = Field(min_length=1, max_length=1000)


class Responder(Model):
    """Its items are its requests, and their values its replies."""

    table_type = ResponderTable

    def __init__(self, site: Site, table: ResponderTable) -> None:
        super().__init__(site, table)
        self._longest_first = sorted(table.pair, key=lambda each: -len(each.request))
        self.forget()
        self.name_items(*(Item(each.request, "its reply", type="text") for each in table.pair))
        either_link(self, table, partial(_Matcher, self))

    def forget(self) -> None:
        self.pairs = {as_bytes(each.request): each for each in self._longest_first}

    def read(self, item: str) -> Any:
        pair = self.pairs.get(as_bytes(item))
        return pair.reply if pair else super().read(item)

    def write(self, item: str, value: Any) -> None:
        if not (pair := self.pairs.get(as_bytes(item))):
            return super().write(item, value)
        self.pairs[as_bytes(item)] = pair.model_copy(update={"reply": _checked(value)})
        return None


class _Matcher:
    def __init__(self, responder: Responder, send: Send) -> None:
        self._responder, self._send, self._heard = responder, send, bytearray()
        self.drop_partial_frame = self._heard.clear

    def feed(self, data: bytes) -> None:
        heard, pairs = self._heard, self._responder.pairs
        for byte in data:
            heard.append(byte)
            if pair := next((pairs[each] for each in pairs if heard.endswith(each)), None):
                heard.clear()
                delay = round(pair.delay_ms * MILLISECOND)
                self._responder.clock.after(delay, partial(self._send, as_bytes(pair.reply)))
        del heard[:-MAX_TEXT]


class BarcodeReaderTable(EitherTable):
    header: Text = ""
    terminator: Text = "\r"
    codes: list[Text] = []
    every: Duration = "1s"
    repeat: bool = False


class _Deaf:
    def __init__(self, send: Send) -> None:
        pass

    def feed(self, data: bytes) -> None:
        pass

    def drop_partial_frame(self) -> None:
        pass


class BarcodeReader(Model):
    table_type = BarcodeReaderTable

    def __init__(self, site: Site, table: BarcodeReaderTable) -> None:
        super().__init__(site, table)
        self._table = table
        self._link = either_link(self, table, _Deaf)
        self.name_items(Item("code", "the last code; setting it scans one", type="text"))
        self.face = [Control("scan", "code")]
        self._period = parse_duration(table.every)
        if self._period < MILLISECOND:
            raise KeyProblem("every", "the shortest period is 1ms")
        self._begin()

    def forget(self) -> None:
        self._timer.cancel()
        self._begin()

    def _begin(self) -> None:
        codes, self._last = self._table.codes, ""
        self._codes = cycle(codes) if self._table.repeat else iter(codes)
        self._timer: Event = self.clock.after(self._period, self._next)

    def read(self, item: str) -> Any:
        return self._last if item == "code" else super().read(item)

    def write(self, item: str, value: Any) -> None:
        if item != "code":
            super().write(item, value)
        self._link.send(
            as_bytes(self._table.header) + as_bytes(value) + as_bytes(self._table.terminator)
        )
        self._last = value

    def _next(self) -> None:
        if (code := next(self._codes, None)) is not None:
            self.write("code", code)
            self._timer = self.clock.after(self._period, self._next)
