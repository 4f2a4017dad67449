"""What a scenario says is true, and the claims that must stay true."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple

from rungbox.scenarios.conditions import Wish
from rungbox.scenarios.syntax import Step


class Claim(NamedTuple):
    step: Step
    holds: Callable[[], bool]
    names: list[str]
    blame: Callable[[bool], list[Wish]] | None = None  # as a Condition's
    actual: Callable[[], str] | None = None  # by default, the values of its names


class Invariants:
    """One about a PLC's memory is tested again only when a name of its own has changed."""

    def __init__(self) -> None:
        self._claims: dict[int, Claim] = {}
        self._numbers = count()
        self._by_name = defaultdict[str, set[int]](set)
        self._polled, self._due = set[int](), set[int]()

    def add(self, claim: Claim, is_polled: bool) -> None:
        self._claims[number := next(self._numbers)] = claim
        (self._polled if is_polled else self._due).add(number)
        for name in claim.names:
            self._by_name[name].add(number)

    def remove_latest(self) -> None:
        number, claim = self._claims.popitem()
        for numbers in (self._polled, self._due, *(self._by_name[each] for each in claim.names)):
            numbers.discard(number)

    def changed(self, names: Iterable[str]) -> None:
        for name in names:
            self._due |= self._by_name[name]

    def broken(self) -> Claim | None:
        """The earliest that does not hold."""
        if self._due or self._polled:
            due, self._due = sorted(self._due | self._polled), set()
            for number in due:
                if not (claim := self._claims[number]).holds():
                    return claim
        return None
