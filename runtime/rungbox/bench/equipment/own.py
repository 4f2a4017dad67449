"""A user's class as a device."""

from functools import partial
from typing import Any

from rungbox.base.settings.own_classes import OwnObject, check_unrun, public_names
from rungbox.base.settings.table import KeyProblem
from rungbox.base.time.clock import SECOND
from rungbox.bench.equipment.base import Item, Model, Site
from rungbox.bench.equipment.instruments import MAX_TEXT
from rungbox.bench.equipment.ports import EitherTable, either_link
from rungbox.wires.protocols.session import Send

STEP = SECOND // 10


class OwnTable(EitherTable):
    options: dict[str, Any] = {}


class OwnDevice(Model):
    table_type = OwnTable

    def __init__(self, site: Site, table: OwnTable) -> None:
        super().__init__(site, table)
        self._own = own = OwnObject(site.name, site.folder, table.model, table.options)
        terminator = getattr(own.instance, "terminator", b"")
        if not (own.has("answer") or own.has("step")) or not isinstance(terminator, bytes):
            raise KeyProblem(
                "model", "it needs answer(request) or step(seconds), and any terminator is bytes"
            )
        self._link = either_link(self, table, partial(_Requests, own, terminator))
        self.name_items(*map(Item, public_names(own.instance)))
        if own.has("step"):
            self.clock.after(STEP, self._step)

    def read(self, item: str) -> Any:
        return getattr(self._own.instance, item) if self._own.has(item) else super().read(item)

    def write(self, item: str, value: Any) -> None:
        if not self._own.has(item):
            super().write(item, value)
        setattr(self._own.instance, item, value)

    def forget(self) -> None:
        self._own.renew()

    def _step(self) -> None:
        self.clock.after(STEP, self._step)
        if self.is_powered:
            _pass_on(self._own, self._own.call("step", STEP / SECOND), self._link.send)


class UnrunDevice(Model):
    """Stands in for a user's class, where a project is only read."""

    table_type = OwnTable

    def __init__(self, site: Site, table: OwnTable) -> None:
        super().__init__(site, table)
        check_unrun(site.folder, table.model)
        either_link(self, table, _Deaf)

    def preset(self, item: str, value: Any) -> None:
        """Only the class knows its items."""


class _Deaf:
    def __init__(self, send: Send) -> None: ...

    def feed(self, data: bytes) -> None: ...

    def drop_partial_frame(self) -> None: ...


def _pass_on(own: OwnObject, data: object, send: Send) -> None:
    if isinstance(data, bytes):
        send(data)
    elif data is not None:
        own.report(f"a method must return bytes or None, not {type(data).__name__}")


class _Requests:
    def __init__(self, own: OwnObject, terminator: bytes, send: Send) -> None:
        self._own, self._terminator, self._send, self._heard = own, terminator, send, b""

    def feed(self, data: bytes) -> None:
        *requests, rest = (
            (self._heard + data).split(self._terminator) if self._terminator else (data, b"")
        )
        self._heard = rest[-MAX_TEXT:]
        for request in requests:
            _pass_on(self._own, self._own.call("answer", request), self._send)

    def drop_partial_frame(self) -> None:
        self._heard = b""
