"""A slave's memory under a map: what a master may read and write, and what happens then."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal

from rungbox.bench.equipment.banks import Area, Cells
from rungbox.bench.equipment.base import Site
from rungbox.bench.equipment.registers.behaviour import Behaviour, Failure
from rungbox.bench.equipment.registers.following import Following
from rungbox.bench.equipment.registers.keys import MappedTable
from rungbox.bench.equipment.registers.map import RegisterMap
from rungbox.bench.equipment.registers.register import Register, Value
from rungbox.wires.protocols.errors import Refusal

log = logging.getLogger(__name__)

Cause = Literal["address", "value", "failure"]
_MOST_REPORTS = 100


class Instrument(Cells):
    def __init__(
        self,
        site: Site,
        table: MappedTable,
        registers: RegisterMap,
        refusals: Mapping[Cause, Callable[[], Refusal]],
    ) -> None:
        super().__init__()
        self._name, self._map, self._refusals = site.name, registers, refusals
        self._lan = site.lan
        self._has_gaps = table.gaps == "zero"
        self._reported: set[str] = set()
        # What the user's class set, by what the register made of it.
        self._unrounded: dict[Register, dict[Value, Value]] = {}
        self._following = Following(registers, site.lan.clock, self._get, self._put)
        self._fill()
        self.behaviour = Behaviour(site, table, registers, self) if table.behaviour else None

    def clear(self) -> None:
        super().clear()
        self._unrounded.clear()
        self._fill()
        if self.behaviour:
            self.behaviour.own.renew()

    # From the bench, and from the user's class.

    def value(self, register: Register) -> Value:
        self._following.catch_up()
        return self._get(register)

    def set(self, register: Register, value: Any) -> None:
        """Read-only or not. Raises ValueError."""
        if not register.is_settable:
            raise ValueError(f"{register.name} follows {register.keys.follows}; set that")
        register.require_in_range(register.decode(register.encode(value)))
        with self._changing(register.area, register.span):
            self._put(register, value)

    def unrounded(self, register: Register) -> Value:
        value = self.value(register)
        return self._unrounded.get(register, {}).get(value, value)

    def set_unrounded(self, register: Register, value: Any) -> None:
        """The remainder is kept until the next write, so that steps below a count add up."""
        self.set(register, value)
        if register.is_number and (held := self._get(register)) != value:
            self._unrounded[register] = {held: float(value)}

    def enter(self, register: Register, value: Any) -> None:
        """As at its keypad: the user's class hears of it, and may refuse."""
        with self._telling([register]):
            self.set(register, value)

    def peek(self, key: tuple[Area, int]) -> int:
        self._following.catch_up()
        return super().peek(key)

    def poke(self, key: tuple[Area, int], value: int) -> None:
        with self._changing(key[0], range(key[1], key[1] + 1)):
            super().poke(key, value)

    # From a master.

    def fetch(self, area: Area, span: range) -> Sequence[int]:
        if not self._has_gaps:
            self._require_mapped("read", area, span)
        self._following.catch_up()
        return super().fetch(area, span)

    def store(self, area: Area, span: range, values: Sequence[int]) -> None:
        """All of it, or none."""
        self._require_mapped("write", area, span)
        self._following.catch_up()
        words = dict(zip(span, values, strict=True))
        written = self._writable(area, span)
        for bit in self._map.within(area, span):
            if bit not in written:  # a status bit beside command bits stays as it is
                [words[bit.address]] = bit.encode(self._get(bit), words[bit.address])
        try:
            for each in written:
                each.require_in_range(each.decode([words[address] for address in each.span]))
            with self._telling(written), self._changing(area, span):
                super().store(area, span, list(words.values()))
        except Failure:
            raise self._refusals["failure"]() from None
        except ValueError as error:
            raise self._refusal("value", "write", str(error)) from None

    def _require_mapped(self, request: str, area: Area, span: range) -> None:
        for address in span:
            if not self._map.at(area, address):
                why = self._map.about_gap(area, address, is_first=address == span.start)
                raise self._refusal("address", request, why)

    def _writable(self, area: Area, span: range) -> list[Register]:
        for address in span:
            here = self._map.at(area, address)
            deciding = [each for each in here if each.bit is None] or here
            first = deciding[0]
            if all(each.is_read_only for each in deciding):
                raise self._refusal("address", "write", f"{first.name} is read-only")
            if first.address < span.start or first.span.stop > span.stop:
                why = f"all {first.size} words of {first.name} must be written at once"
                raise self._refusal("address", "write", why)
        return [each for each in self._map.within(area, span) if not each.is_read_only]

    def _refusal(self, cause: Cause, request: str, why: str) -> Refusal:
        if why not in self._reported and len(self._reported) < _MOST_REPORTS:
            self._reported.add(why)
            log.warning("%s: refused a %s: %s", self._name, request, why)
        refusal = self._refusals[cause]()
        self._lan.tap.explain(self._name, self._lan.clock.now, refusal.meaning, why)
        return refusal

    @contextmanager
    def _changing(self, area: Area, span: range) -> Iterator[None]:
        self._following.catch_up()
        yield
        for each in self._map.within(area, span):
            self._unrounded.pop(each, None)
            self._following.place(each)
        self._following.aim()

    @contextmanager
    def _telling(self, written: Sequence[Register]) -> Iterator[None]:
        """Tells the user's class afterwards, and undoes everything if that raises."""
        if not self.behaviour:
            yield
            return
        self._following.catch_up()
        cells, courses = dict(self.cells), self._following.saved()
        unrounded = dict(self._unrounded)
        yield
        try:
            for each in written:
                self.behaviour.written(each.name)
        except ValueError:
            self.cells.clear()
            self.cells |= cells
            self._unrounded = unrounded
            self._following.restore(courses)
            raise

    def _fill(self) -> None:
        # Words before their bits, and a bit with no value of its own leaves its word alone.
        for each in sorted(self._map.registers, key=lambda each: each.bit is not None):
            if each.bit is None or each.keys.value is not None:
                self._put(each, each.first_value)
            self._following.place(each)
        self._following.aim()

    def _get(self, register: Register) -> Value:
        return register.decode(super().fetch(register.area, register.span))

    def _put(self, register: Register, value: object) -> None:
        before = super().peek((register.area, register.address))
        super().store(register.area, register.span, register.encode(value, before))
