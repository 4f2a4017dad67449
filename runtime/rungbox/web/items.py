"""One page of a member's items: those that match some words, or those from an address on."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from rungbox.base.memory.formats import escaped, split_type
from rungbox.bench.equipment.base import Item, Model, Series
from rungbox.bench.plants.plant import Plant
from rungbox.bench.running.naming import item_probe
from rungbox.web.watch import Json, facts_of

PAGE, MAX_IN_USE = 16, 1000
_SAMPLED = 100  # of the named items, to find where each series begins
_PARTS = re.compile(r"([A-Za-z]*)(.*)", re.DOTALL)


class _Page(NamedTuple):
    items: Sequence[Item]
    has_earlier: bool
    has_later: bool


def page_of(owner: Model | Plant, find: str, number: int) -> Json:
    """Pages before an address have negative numbers."""
    if isinstance(owner, Model):
        page = _from_address(owner, find, number) or _matching(owner, _listed(owner), find, number)
        starts = _starts(owner)
    else:
        page, starts = _matching(owner, [*map(Item, owner.items)], find, number), []
    return {
        "rows": [_row(owner, each) for each in page.items],
        "hasEarlier": page.has_earlier,
        "hasLater": page.has_later,
        "series": starts,
    }


def _listed(owner: Model) -> list[Item]:
    def order(name: str) -> tuple[str, int, str]:
        letters, rest = _PARTS.findall(name)[0]
        return letters, len(rest), rest

    in_use = sorted(islice(owner.in_use(), MAX_IN_USE), key=order)
    return [*owner.items.values(), *(Item(each) for each in in_use if each not in owner.items)]


def _matching(owner: Model | Plant, items: list[Item], find: str, number: int) -> _Page:
    words = find.casefold().split()
    found = [
        each
        for each in items
        if all(word in f"{each.name} {each.note} {each.unit}".casefold() for word in words)
    ]
    if find and not found:
        with suppress(ValueError):  # it may be a name that is not listed, or one with a type
            item_probe(owner, find).value()
            found = [Item(find)]
    first = max(number, 0) * PAGE
    return _Page(found[first : first + PAGE], first > 0, first + PAGE < len(found))


def _from_address(owner: Model, find: str, number: int) -> _Page | None:
    if not (find and owner.series):
        return None
    item, format = split_type(find)
    is_numbered = any(each.number(item) is not None for each in owner.series)
    if (owner.entry(item) and not is_numbered) or not (place := _place(owner, item)):
        return None
    (series, start), step = place, format.words if format else 1
    first = start + number * PAGE * step
    numbers = [n for n in range(first, first + PAGE * step, step) if 0 <= n < series.size]
    notes = {_place(owner, each.name): _about(each, series) for each in owner.items.values()}
    items = [Item(series.name(n) + find[len(item) :], notes.get((series, n), "")) for n in numbers]
    return _Page(items, first >= step, first + PAGE * step < series.size)


def _about(item: Item, series: Series) -> str:
    return item.name if series.number(item.name) is None else item.note


def _place(owner: Model, item: str) -> tuple[Series, int] | None:
    """Always with one of the owner's own series."""
    place = Model.locate(owner, item)  # a map's own would refuse an address in a gap
    with suppress(ValueError):
        place = place or owner.locate(item)
    own = (each for each in owner.series if place and each.prefix == place[0].prefix)
    return (series, place[1]) if place and (series := next(own, None)) else None


def _starts(owner: Model) -> list[tuple[str, str]]:
    """Each series' title, and where its first named item is."""
    firsts: dict[Series, int] = {}
    for place in filter(None, (_place(owner, each) for each in islice(owner.items, _SAMPLED))):
        firsts.setdefault(*place)
    return [(each.title, each.name(firsts.get(each, 0))) for each in owner.series]


def _row(owner: Model | Plant, item: Item) -> Json:
    row = {"item": item.name, "label": escaped(item.name), "note": item.note}
    try:
        found = item_probe(owner, item.name)
        bits = found.value() & 0xFFFF if found.is_word else None
        other = "" if bits is None else f"H{bits:04X}" + f" · {bits}" * (bits > 0x7FFF)
        return row | facts_of(found) | {"value": found.shown(), "other": other}
    except Exception as error:  # a user's class may raise anything
        return row | {"note": str(error)}
