"""The fewest reads that fetch what a screen shows."""

from collections.abc import Callable, Iterable, Iterator

from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.bench.equipment.got.places import Area, Span

Blocks = dict[Span, list[Span]]  # each read, and the values that it is for


def blocks(wanted: Iterable[Span], limit: Callable[[Area], int]) -> Blocks:
    """A block takes in the gaps between its values. Bits go 16 at a time (GOT manual, 6.5)."""
    runs: dict[tuple[int, Area], list[Span]] = {}
    for span in wanted:
        runs.setdefault((span.station, span.area), []).append(span)
    found: Blocks = {}
    for (_, area), spans in runs.items():
        most, block = limit(area), None
        for span in sorted(spans, key=lambda each: each.first):
            for piece in pieces(_rounded(span, most), most):
                served = [span]
                if block and (joined := _joined(block, piece)).size <= most:
                    piece, served = joined, [*found.pop(block), span]
                found[block := piece] = served
    return found


def pieces(span: Span, most: int) -> Iterator[Span]:
    if span.area.is_bit and most >= BITS_PER_WORD:
        most -= most % BITS_PER_WORD
    for first in span.addresses[::most]:
        yield span._replace(first=first, size=min(most, span.addresses.stop - first))


def _rounded(span: Span, most: int) -> Span:
    if span.area.is_bit and span.size == 1 and most >= BITS_PER_WORD:
        return span._replace(first=span.first - span.first % BITS_PER_WORD, size=BITS_PER_WORD)
    return span


def _joined(one: Span, other: Span) -> Span:
    first = min(one.first, other.first)
    return one._replace(first=first, size=max(one.addresses.stop, other.addresses.stop) - first)
