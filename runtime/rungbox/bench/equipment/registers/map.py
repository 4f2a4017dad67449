"""An instrument's registers, checked against each other, and found by name or by address."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from unicodedata import normalize

from rungbox.base.settings.table import KeyProblem
from rungbox.bench.equipment.banks import SIZE, Area
from rungbox.bench.equipment.registers.addresses import Address, item_at
from rungbox.bench.equipment.registers.keys import MappedTable, RegisterTable
from rungbox.bench.equipment.registers.register import Register

_NUMBERED = re.compile(r"(?:HR|IR|DI|C(?=[0-9]))?(?:0X|H)?((?=.*[0-9])[0-9A-F]{1,5})H?")
_NAMES_LISTED = 12


class RegisterMap:
    def __init__(self, table: MappedTable, locate: Callable[[RegisterTable], Address]) -> None:
        """Raises KeyProblem."""
        self._by_name: dict[str, Register] = {}
        self._by_address: dict[tuple[Area, int], list[Register]] = {}
        for name, keys in table.registers.items():
            with _about(name):
                self._add(Register(name, keys, locate(keys), table.word_order or "LH"))
        self.registers = list(self._by_name.values())
        self._areas = dict.fromkeys(each.area for each in self.registers)
        in_hex = sum(each.form == "hex" for each in self.registers)
        self._is_mostly_hex = 2 * in_hex > len(self.registers)
        self._require_one_counting()
        self._require_one_radix()
        self.followers = self._followers()

    def named(self, name: str) -> Register | None:
        return self._by_name.get(folded(name))

    def at(self, area: Area, address: int) -> list[Register]:
        """A word may have named bits, as well as a name of its own."""
        return self._by_address.get((area, address), [])

    def within(self, area: Area, span: range) -> list[Register]:
        """Those that the span touches."""
        return list(dict.fromkeys(each for address in span for each in self.at(area, address)))

    def has_word_at(self, bit: Register) -> bool:
        return any(each.bit is None for each in self.at(bit.area, bit.address))

    def about_gap(self, area: Area, address: int, is_first: bool) -> str:
        """A request that begins in a gap may have the wrong table, count from 1, or lack its H."""
        places = [(each, address) for each in self._areas]
        places += [(area, address % 10_000 - 1), (area, address - 1)]
        places += [(area, int(str(address), 16))]
        meant = (r for place in places for r in self.at(*place) if r.address == place[1])
        hint = (
            f"; {near.name} is at {near.item}" if is_first and (near := next(meant, None)) else ""
        )
        return f"{item_at(area, address, self.is_hex(area, address))} is not in its map{hint}"

    def is_hex(self, area: Area, address: int) -> bool:
        """An address that is not in the map goes by most of those that are."""
        here = self.at(area, address)
        return any(each.form == "hex" for each in here) if here else self._is_mostly_hex

    def about_slip(self, item: str) -> str:
        """A hint, if the item is a register's address in the wrong table or radix, or bare."""
        if not (found := _NUMBERED.fullmatch(item.upper())):
            return ""
        digits = found[1]
        numbers = [int(digits, 16)] + ([int(digits)] if digits.isdecimal() else [])
        meant = [r for n in numbers for area in self._areas for r in self.at(area, n)]
        meant = [each for each in meant if each.address in numbers]
        if not meant:
            return ""
        best = max(meant, key=lambda each: (each.item[0] == item[0].upper(), each.bit is None))
        return f"; did you mean {best.item} ({best.name})?"

    def about_unknown(self, name: str) -> str:
        if slip := self.about_slip(name):
            return f"no register {name}{slip}"
        if close := get_close_matches(folded(name), self._by_name, 1):
            return f"no register {name}; did you mean {self._by_name[close[0]].name}?"
        names = ", ".join(each.name for each in self.registers[:_NAMES_LISTED])
        more = " and others" * (len(self.registers) > _NAMES_LISTED)
        return f"no register {name}; the map has {names}{more}"

    def _add(self, new: Register) -> None:
        if twin := self.named(new.name):
            raise KeyProblem("address", f"there is already a register called {twin.name}")
        if new.span.stop > SIZE:
            raise KeyProblem("address", f"{new.name} runs past the last address, {SIZE - 1}")
        for old in self.within(new.area, new.span):
            if old.bit == new.bit:
                extent = f", {old.size} words from {old.item}" if old.size > 1 else ""
                raise KeyProblem("address", f"{new.name} overlaps {old.name}{extent}")
            if None in (old.bit, new.bit) and old.keys.follows and new.keys.follows:
                raise KeyProblem("follows", f"{old.name} shares its bits, and follows already")
        self._by_name[folded(new.name)] = new
        for address in new.span:
            self._by_address.setdefault((new.area, address), []).append(new)

    def _require_one_counting(self) -> None:
        """A spreadsheet turns coil 00001 into 1, and 40001 may be a plain number among others."""
        by_form = {each.form: each for each in self.registers}
        if (plain := by_form.get("plain")) and (reference := by_form.get("reference")):
            raise KeyProblem(
                f"registers.{plain.name}.address",
                f"{plain.keys.address} counts from 0, but {reference.name}'s "
                f"{reference.keys.address} counts from 1; say which is meant with the table's "
                f"letters, as in {plain.item}",
            )

    def _require_one_radix(self) -> None:
        """Among addresses in hex, 2000 has more likely lost its H than been converted."""
        in_hex = {each.area: each for each in self.registers if each.form == "hex"}
        for each in self.registers:
            other = in_hex.get(each.area)
            if other and each.form == "plain" and 10 <= each.address <= 9999:
                raise KeyProblem(
                    f"registers.{each.name}.address",
                    f"{each.address} may be hex, as {other.name}'s {other.keys.address} is; "
                    f"write {each.address}H if so, or {each.item} if it is decimal",
                )

    def _followers(self) -> dict[Register, list[Register]]:
        """With the registers that can move each, and after those."""
        leaders: dict[Register, list[Register]] = {}
        for each in self.registers:
            with _about(each.name):
                leaders[each] = list(self._leaders(each))
        try:
            order = TopologicalSorter(leaders).static_order()
            return {each: leaders[each] for each in order if leaders[each]}
        except CycleError as error:
            names = [each.name for each in reversed(error.args[1])]
            problem = f"this goes in a circle: {' follows '.join(names)}"
            raise KeyProblem(f"registers.{names[0]}.follows", problem) from None

    def _leaders(self, register: Register) -> Iterator[Register]:
        keys = register.keys
        for key in ("gain", "when", "ramp", "lag"):
            if getattr(keys, key) is not None and not keys.follows:
                raise KeyProblem(key, "it needs follows, which names the register to follow")
        if keys.ramp and keys.lag:
            raise KeyProblem("lag", "give a ramp or a lag, not both")
        for key in ("follows", "when"):
            if name := getattr(keys, key):
                if not (leader := self.named(name)):
                    raise KeyProblem(key, f"there is {self.about_unknown(name)}")
                if "text" in (leader.type, register.type):
                    raise KeyProblem(key, "a text can neither follow nor be followed")
                for each in self.within(leader.area, leader.span):  # with its word, or its bits
                    if each is leader or None in (each.bit, leader.bit):
                        yield each


def folded(name: str) -> str:
    return normalize("NFC", name).casefold()


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except KeyProblem as problem:
        raise KeyProblem(f"registers.{name}.{problem.key}", str(problem)) from None
