"""A user's class behind a register map. It sees names and values, and never a frame."""

from typing import Any, Protocol

from rungbox.base.settings.own_classes import OwnObject
from rungbox.base.settings.table import KeyProblem
from rungbox.base.time.clock import SECOND
from rungbox.bench.equipment.base import Site
from rungbox.bench.equipment.own import STEP
from rungbox.bench.equipment.registers.keys import MappedTable
from rungbox.bench.equipment.registers.map import RegisterMap
from rungbox.bench.equipment.registers.register import Register, Value


class Failure(ValueError):
    """The class has a mistake, which has been reported."""


class Store(Protocol):
    def unrounded(self, register: Register) -> Value: ...
    def set_unrounded(self, register: Register, value: Any) -> None: ...


class Registers:
    """What the class is given: ``registers["Speed"]`` reads and sets, in the register's unit."""

    def __init__(self, registers: RegisterMap, store: Store) -> None:
        self._map, self._store = registers, store

    def __getitem__(self, name: str) -> Value:
        return self._store.unrounded(self._named(name))

    def __setitem__(self, name: str, value: Any) -> None:
        try:
            self._store.set_unrounded(self._named(name), value)
        except ValueError as error:  # the class's own mistake, and not its refusal of a write
            raise RuntimeError(error) from None

    def _named(self, name: str) -> Register:
        if register := self._map.named(name):
            return register
        raise LookupError(self._map.about_unknown(name))


class Behaviour:
    def __init__(self, site: Site, table: MappedTable, registers: RegisterMap, store: Store):
        assert table.behaviour
        self._site, self._registers = site, Registers(registers, store)
        self.own = OwnObject(site.name, site.folder, table.behaviour, table.options, "behaviour")
        if not (self.own.has("written") or self.own.has("step")):
            raise KeyProblem(
                "behaviour", "it needs written(registers, name) or step(registers, seconds)"
            )
        if self.own.has("step"):
            site.lan.clock.after(STEP, self._step)

    def written(self, name: str) -> None:
        """Raises ValueError if the class refuses."""
        try:
            if self.own.has("written"):
                self.own.instance.written(self._registers, name)
        except ValueError as refusal:
            raise ValueError(str(refusal) or f"its behaviour refused {name}") from None
        except Exception as error:
            raise Failure(self.own.blame(error)) from None

    def _step(self) -> None:
        self._site.lan.clock.after(STEP, self._step)
        if not self._site.conditions.fault.power_off:
            self.own.call("step", self._registers, STEP / SECOND)
