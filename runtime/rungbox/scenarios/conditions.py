"""A scenario's conditions, bound to the values of one bench."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from lark import Token, Tree

from rungbox.base.memory.values import F32
from rungbox.bench.running.probes import ItemProbe, MemoryProbe, Probe, literal

_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq, "==": operator.eq, "<>": operator.ne, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
_OPPOSITES = {
    "=": "<>", "==": "<>", "<>": "=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<",
}  # fmt: skip
_UNSIGNED_ONLY = range(0x8000, 0x10000)  # equipment's words read as signed, and take these too


class Find(Protocol):
    def __call__(self, name: str, words: int = 1) -> Probe:
        """``words`` is how many are looked at, if that is more than the name's type has."""


class Wish(NamedTuple):
    """What one name should have been: ``on``, ``off``, or a comparison such as ``>= 50``."""

    name: str
    text: str
    level: float | None  # the value to draw, if there is one


class Condition(NamedTuple):
    holds: Callable[[], bool]
    names: list[str]
    # Given the truth that is wanted: the parts that stand in its way now.
    blame: Callable[[bool], list[Wish]]


def bind(tree: Tree[Token], find: Find) -> Condition:
    """Raises ValueError."""
    if tree.data == "truth":
        name = str(tree.children[0])
        value = find(name).value
        return _leaf(lambda: bool(value()), [name], Wish(name, "off", 0), Wish(name, "on", 1))
    if tree.data == "comparison":
        name, relation, other = map(str, tree.children)
        level = wanted if isinstance(wanted := literal(other), int | float) else None
        wishes = (Wish(name, f"{each} {other}", level) for each in (_OPPOSITES[relation], relation))
        return _leaf(*_comparison(name, relation, other, find), *wishes)
    parts = [bind(each, find) for each in tree.children if isinstance(each, Tree)]
    names = [name for each in parts for name in each.names]
    if tree.data == "negation":
        [part] = parts
        return Condition(lambda: not part.holds(), names, lambda wanted: part.blame(not wanted))
    tests, decisive = [each.holds for each in parts], tree.data == "either"

    def holds() -> bool:
        for test in tests:
            if test() == decisive:
                return decisive
        return not decisive

    def blame(wanted: bool) -> list[Wish]:
        return [] if holds() == wanted else [wish for each in parts for wish in each.blame(wanted)]

    return Condition(holds, names, blame)


def _leaf(holds: Callable[[], bool], names: list[str], *wishes: Wish) -> Condition:
    """``wishes`` are for it to be false, and to be true."""
    return Condition(holds, names, lambda wanted: [] if holds() == wanted else [wishes[wanted]])


def _comparison(
    name: str, relation: str, other: str, find: Find
) -> tuple[Callable[[], bool], list[str]]:
    probe, compare, wanted = find(name), _RELATIONS[relation], literal(other)
    if wanted is None:
        value = find(other).value
        _require_comparable(name, probe.value(), value())
        return lambda: compare(probe.value(), value()), [name, other]
    if isinstance(probe, MemoryProbe):
        view, memory = probe.view, probe.controller.memory
        if isinstance(wanted, str) and not view.device.area.is_bit:
            text, at = wanted.encode("latin-1"), 2 * view.device.address
            view.device.require(words := (len(text) + 1) // 2)
            find(name, words)
            return lambda: compare(bytes(memory.octets[at : at + len(text)]), text), [name]
        if not isinstance(wanted, float) or view.type is F32:
            wanted = view.number(view.parse(other))  # so that HFFFF is -1, and 0.1 a float's 0.1
    _require_comparable(name, probe.value(), wanted)
    if isinstance(probe, ItemProbe) and probe.is_word and wanted in _UNSIGNED_ONLY:
        return lambda: compare(probe.value() & 0xFFFF, wanted), [name]
    return lambda: compare(probe.value(), wanted), [name]


def _require_comparable(name: str, value: object, other: object) -> None:
    if not any(isinstance(value, kind) and isinstance(other, kind) for kind in (str, int | float)):
        raise ValueError(f"{name} cannot be compared with {other!r}")
