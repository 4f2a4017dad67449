"""A scenario's conditions, bound to the values of one bench."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from lark import Token, Tree

from rungbox.base.memory.formats import Number, Text, literal, split_type
from rungbox.base.memory.values import F32
from rungbox.bench.running.probes import ItemProbe, MemoryProbe, Probe

_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq, "==": operator.eq, "<>": operator.ne, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
_OPPOSITES = {
    "=": "<>", "==": "<>", "<>": "=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<",
}  # fmt: skip
_SIGN, _WORD = 0x8000, 0xFFFF

Find = Callable[[str], Probe]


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
        if isinstance(wanted := literal(other), str):
            name = _as_text(name, len(wanted), find(name))
        level = wanted if isinstance(wanted, int | float) else None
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


def _as_text(name: str, length: int, probe: Probe) -> str:
    """Words are compared with as many characters as the text has."""
    has_words = probe.is_word or isinstance(probe, MemoryProbe)
    if has_words and isinstance(probe.format, Number):
        return f"{split_type(name)[0]}:text{length or ''}"
    return name


def _comparison(
    name: str, relation: str, other: str, find: Find
) -> tuple[Callable[[], bool], list[str]]:
    probe, compare, wanted = find(name), _RELATIONS[relation], literal(other)
    if wanted is None:
        second = find(other)
        _require_comparable(name, probe.value(), second.value())
        left, right = _reader(probe), _reader(second)
        return lambda: compare(left(second.value()), right(probe.value())), [name, other]
    format = probe.format
    if isinstance(format, Text) and format.is_fixed and isinstance(wanted, str):
        format.encode(wanted)  # or it could never be equal
    _require_comparable(name, probe.value(), wanted)
    if isinstance(format, Number) and format.type is F32:
        wanted = format.decode(format.encode(wanted))  # a float's own 0.1
    elif format and isinstance(wanted, int) and type(probe) is not ItemProbe:
        cells = format.parse(other, name)  # so that it must fit, and HFFFF as an i16 is -1
        wanted = wanted if probe.is_word else format.decode(cells)
    read = _reader(probe)
    return lambda: compare(read(wanted), wanted), [name]


def _reader(probe: Probe) -> Callable[[Any], Any]:
    """Its value beside another. A plain word is unsigned beside one that no signed word holds."""
    value = probe.value
    if not probe.is_word:
        return lambda other: value()
    return lambda other: value() & _WORD if other >= _SIGN else value()


def _require_comparable(name: str, value: object, other: object) -> None:
    if not any(isinstance(value, kind) and isinstance(other, kind) for kind in (str, int | float)):
        raise ValueError(f"{name} cannot be compared with {other!r}")
