"""What a page of settings is made of."""

from collections.abc import Sequence
from typing import NamedTuple


class Term(str):
    """One of the choices that a dialog offers, as against a number or a user's own text."""


class Item(NamedTuple):
    keys: str  # those that it stands for, with spaces between, from its page's table
    name: str
    value: object
    default: object = None  # FPWIN's; None if it has none, or none that is known
    applies: bool = True  # False where the page's other settings give it no meaning
    remark: str = ""
    lack: str = ""  # how the FP0H falls short of what the project asks

    @property
    def is_listed(self) -> bool:
        return self.applies and self.value != self.default


class Page(NamedTuple):
    """One page of a dialog, with all its items, changed or not."""

    path: Sequence[str]  # from the menu bar
    table: str  # its dotted key within the PLC's table
    items: Sequence[Item]
    section: str = ""  # of the Ethernet manual, if that describes it
    remark: str = ""

    def keys_of(self, item: Item) -> list[str]:
        """A key that begins with a dot is the PLC's own."""
        return [
            key[1:] if key.startswith(".") else f"{self.table}.{key}".lstrip(".")
            for key in item.keys.split()
        ]


USE, NO_USE = Term("Use"), Term("Do not use")
ENABLED, DISABLED = Term("Enabled"), Term("Disabled")


def switch(keys: str, name: str, is_on: bool, applies: bool = True) -> Item:
    return Item(keys, name, ENABLED if is_on else DISABLED, DISABLED, applies)


def counted(keys: str, name: str, time: float, step: float, unit: str, default: int) -> Item:
    """A time that the dialog takes as a whole number of steps, and never as 0 by rounding."""
    count = max(round(time / step), int(time > 0))
    taken = round(count * step, 6)
    remark = f"× {step:g} {unit}" if step != 1 else unit
    lack = f"it is set in steps of {step:g} {unit}, so the sheet has {taken:.10g} {unit}"
    return Item(keys, name, count, default, remark=remark, lack=lack * (taken != time))


def secret(key: str, name: str, is_changed: bool, has_default: bool) -> Item:
    """Sheets get printed and left on desks, so no password is on one."""
    factory = "The FP0H's factory password"
    value = "Not shown: see the project file" if is_changed else factory
    return Item(key, name, value, factory if has_default else None)


def missing(key: str, is_asked_for: bool, lack: str) -> Item:
    """A key for which the hardware has no setting."""
    return Item(key, "", None, applies=False, lack=lack * is_asked_for)
