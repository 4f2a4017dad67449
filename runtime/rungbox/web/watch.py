"""Rows of the watch table: values as it shows them, and as people type them there."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from rungbox.base.memory.devices import is_settable
from rungbox.base.memory.forces import is_forceable
from rungbox.base.memory.image import Memory
from rungbox.bench.running.naming import probe
from rungbox.bench.running.probes import ItemProbe, MemoryProbe, Probe
from rungbox.bench.running.wiring import Wiring
from rungbox.plc.control.controller import Controller
from rungbox.program.language.program import Program

Json = dict[str, Any]
Style = Literal["decimal", "hex", "binary", "32-bit", "float", "text"]

MAX_ROWS = 200
_STYLE_TYPES = {"32-bit": "i32", "float": "f32", "text": "text"}
_NO_HISTORY = "only this PLC's devices are kept in the history"


class Row(NamedTuple):
    """A style is for a plain word. Any other value has its own."""

    probe: Probe
    style: Style
    facts: Json  # which stay as they are

    @classmethod
    def named(cls, name: str, style: Style, wiring: Wiring, plc: str | None) -> "Row":
        found = probe(name, wiring, home=plc or "")
        if not found.is_word:
            style = "decimal"
        elif style in _STYLE_TYPES:
            found = probe(f"{name.strip()}:{_STYLE_TYPES[style]}", wiring, home=plc or "")
        facts = facts_of(found) | {"hasStyles": found.is_word or style != "decimal"}
        if isinstance(found, MemoryProbe) and found.controller.name == plc:
            device = found.view.device
            facts |= {"device": str(device), "canForce": is_forceable(device)}
        return cls(found, style, facts)

    def shown(self, past: Memory | None = None) -> str:
        if past and isinstance(self.probe, MemoryProbe):
            shown = self.probe.view.show(self.probe.view.cells(past))
        else:
            shown = self.probe.shown()
        if self.style == "hex":
            return f"H{int(shown) & 0xFFFF:04X}"
        return f"{int(shown) & 0xFFFF:019_b}".replace("_", " ") if self.style == "binary" else shown

    def write(self, text: str) -> None:
        if self.facts["isText"]:
            return self.probe.write(text)
        if self.style == "hex":
            text = "0x" + text.strip().upper().removeprefix("H").removeprefix("0X")
        elif self.style == "binary":
            if not (digits := text.replace(" ", "")) or digits.strip("01") or len(digits) > 16:
                raise ValueError("give up to 16 digits, each 0 or 1")
            text = str(int(digits, 2))
        return self.probe.setter(text)()


def facts_of(found: Probe) -> Json:
    """So that the page shows no control that would be refused."""
    value = found.value()
    facts: Json = {
        "isBit": found.is_bit,
        "isText": isinstance(value, str),
        "canWrite": True,
        "canForce": False,
    }
    if isinstance(found, MemoryProbe):
        return facts | {"canWrite": is_settable(found.view.device)}
    if isinstance(found, ItemProbe):
        can_write = found.entry.is_settable and isinstance(value, int | float | str)
        return facts | {"canWrite": can_write, "unit": found.entry.unit}
    return facts


class WatchTable:
    """A page sends the same names with each look, so it keeps what they mean."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, Style], Row] = {}
        self._programs: list[Program] = []

    def look(
        self,
        names: Sequence[tuple[str, Style]],
        wiring: Wiring,
        home: Controller | None = None,
        memory: Memory | None = None,
    ) -> list[Json]:
        """``memory`` is that of ``home``, now or at an earlier moment."""
        if not names:
            return []
        programs = [each.program for each in wiring.controllers.values()]
        if len(self._rows) > MAX_ROWS or [*map(id, programs)] != [*map(id, self._programs)]:
            self._rows, self._programs = {}, programs
        past = None if home is None or memory is home.memory else memory
        return [self._row(each, wiring, home, past) for each in names]

    def _row(
        self, key: tuple[str, Style], wiring: Wiring, home: Controller | None, past: Memory | None
    ) -> Json:
        try:
            if not (row := self._rows.get(key)):
                row = self._rows[key] = Row.named(*key, wiring, home.name if home else None)
            if past and "device" not in row.facts:
                return row.facts | {"error": _NO_HISTORY}
            return row.facts | {"value": row.shown(past)}
        except Exception as error:  # a user's class may raise anything, and the page must go on
            return {"error": str(error)}
