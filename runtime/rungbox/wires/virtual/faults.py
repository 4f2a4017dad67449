"""Injected faults, and what they do to a frame."""

import random
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, reduce
from typing import NamedTuple

from rungbox.base.time.clock import MILLISECOND

# Between the pieces of a split frame: long enough to be read apart, and shorter than any gap
# that ends a message.
SPLIT_GAP = MILLISECOND


@dataclass(frozen=True)
class Fault:
    cable_out: bool = False
    power_off: bool = False
    delay_ms: float = 0
    loss: float = 0  # the chance for each frame
    corruption: float = 0  # the chance that one bit of a frame is inverted
    split: int = 0  # frames arrive in pieces of this many bytes
    card_missing: bool = False
    card_protected: bool = False
    card_full: bool = False

    def __post_init__(self) -> None:
        for key, high in {"delay_ms": 600_000, "loss": 1, "corruption": 1, "split": 65535}.items():
            if not 0 <= getattr(self, key) <= high:
                raise ValueError(f"{key} must be 0 to {high}")

    @property
    def of_card(self) -> tuple[bool, bool, bool]:
        return self.card_missing, self.card_protected, self.card_full

    def merged(self, other: "Fault") -> "Fault":
        """The worse of each."""
        keys = (each.name for each in fields(self))
        return replace(self, **{k: max(getattr(self, k), getattr(other, k)) for k in keys})


NO_FAULT = Fault()


def no_card_slot(name: str) -> str:
    return f"{name} is no PLC, so it has no SD card"


class Conditions:
    """The faults in force on one member, or on one serial line."""

    def __init__(self, name: str, seed: int = 0) -> None:
        self.name, self.fault = name, NO_FAULT
        self.on_change: list[Callable[[Fault, Fault], None]] = []  # given the old and the new
        self.takes_card_faults = False
        self._seed, self._active = seed, list[Fault]()

    @cached_property
    def dice(self) -> random.Random:
        """Its own, so that one link's traffic does not change another's luck."""
        return random.Random(f"{self._seed} {self.name}")

    @property
    def is_cut(self) -> bool:
        return self.fault.cable_out or self.fault.power_off

    def admit(self, fault: Fault) -> Fault:
        if any(fault.of_card) and not self.takes_card_faults:
            raise ValueError(no_card_slot(self.name))
        return fault

    def add(self, fault: Fault) -> None:
        self.replace([*self._active, fault])

    def remove(self, fault: Fault | None = None) -> None:
        """End one fault, or all."""
        self.replace([each for each in self._active if fault is not None and each is not fault])

    def replace(self, active: list[Fault]) -> None:
        old, self._active = self.fault, list(map(self.admit, active))
        self.fault = reduce(Fault.merged, active, NO_FAULT)
        for listener in self.on_change:
            listener(old, self.fault)


def cut_off(*path: Conditions) -> str | None:
    """In words, the first fault that lets nothing through."""
    for each in path:
        if each.fault.power_off:
            return f"{each.name} has no power"
        if each.fault.cable_out:
            return f"the cable of {each.name} is out"
    return None


def hindrance(*path: Conditions) -> str | None:
    """In words, the faults that can spoil a request and its reply."""
    found = []
    for each in path:
        fault = each.fault
        if fault.loss:
            found.append(f"a fault on {each.name} loses {fault.loss:.0%} of the frames")
        if fault.corruption:
            found.append(f"a fault on {each.name} corrupts {fault.corruption:.0%} of the frames")
        if fault.delay_ms:
            late = "" if found else "the reply was late: "
            found.append(f"{late}a fault on {each.name} delays each frame by {fault.delay_ms:g} ms")
    return ", and ".join(found) or None


class Fate(NamedTuple):
    pieces: list[bytes]  # none if it is lost
    delay: int
    note: str


def impair(data: bytes, *path: Conditions) -> Fate:
    for conditions in path:
        if conditions.fault is not NO_FAULT:
            return _impaired(data, path)
    return Fate([data] if data else [], 0, "")


def _impaired(data: bytes, path: tuple[Conditions, ...]) -> Fate:
    delay, split, notes = 0.0, len(data), []
    for conditions in path:
        fault = conditions.fault
        if conditions.is_cut or (fault.loss and conditions.dice.random() < fault.loss):
            return Fate([], 0, "lost")
        if data and fault.corruption and conditions.dice.random() < fault.corruption:
            at, bit = conditions.dice.randrange(len(data)), 1 << conditions.dice.randrange(8)
            data = data[:at] + bytes([data[at] ^ bit]) + data[at + 1 :]
            notes.append(f"byte {at} corrupted to {data[at]:02X}")
        delay, split = delay + fault.delay_ms, min(split, fault.split or split)
    pieces = [data[at : at + split] for at in range(0, len(data), split or 1)]
    notes += [f"delayed {delay:g} ms"] * bool(delay) + [f"in {len(pieces)} pieces"] * (
        len(pieces) > 1
    )
    return Fate(pieces, round(delay * MILLISECOND), ", ".join(notes))
