"""One rung on paper.

A rung that is too wide is folded into strips, joined by numbered circles. One that is too tall is
drawn smaller. Only if it still cannot fit a page is it continued on the next, between two rows.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from rungbox.export.printing.symbols import Symbol, text
from rungbox.program.language.drawing.layout import Cell, Diagram, Shape

PAGE_WIDTH, PAGE_HEIGHT = 690, 900  # as in paper.css, less room for a heading
_RAIL = 45
_JOINT = 30  # the room for a circle, where a wire leaves a strip or enters one
_EMPTY_COLUMN = 12
_BARE_ROW = 11  # above and below a wire that has no symbol
_NARROW, _BROAD = 15, 50  # characters in a line of a name or a comment
# In order of preference: those characters, the zoom, and whether the rung may be folded.
_TRIALS = (
    (_NARROW, 1, False), (_NARROW, 0.85, False), (_NARROW, 1, True), (_BROAD, 1, False),
    *((columns, zoom, True) for zoom in (0.85, 0.7, 0.6) for columns in (_NARROW, _BROAD)),
)  # fmt: skip


class _Row(NamedTuple):
    number: int
    above: int
    below: int


class _Strip(NamedTuple):
    columns: range
    rows: list[_Row]


def pictures(
    diagram: Diagram, symbol_of: Callable[[Cell, int], Symbol], room: int
) -> Iterator[tuple[str, bool]]:
    """Each SVG, and whether it may begin another page. ``room`` is what the comments leave."""

    @cache
    def rung(columns: int) -> _Rung:
        cells, ends = ([symbol_of(c, columns) for c in e] for e in (diagram.cells, diagram.ends))
        return _Rung(diagram, cells, ends)

    for columns, zoom, may_fold in _TRIALS:
        strips = rung(columns).strips(zoom)
        if (may_fold or len(strips) == 1) and _height(strips) * zoom <= room:
            return ((rung(columns).picture(each, zoom), False) for each in strips)
    best = min(map(rung, (_NARROW, _BROAD)), key=lambda each: _height(each.strips(1)))
    pieces = (piece for strip in best.strips(1) for piece in _pages(strip, room))
    return ((best.picture(each, 1), number > 0) for number, each in enumerate(pieces))


class _Rung:
    def __init__(self, diagram: Diagram, cells: list[Symbol], ends: list[Symbol]) -> None:
        self._diagram, self._cells, self._ends = diagram, cells, ends
        widths = [_EMPTY_COLUMN] * (diagram.columns + 1)
        for each in cells:
            widths[each.cell.column] = max(widths[each.cell.column], each.width)
        self._end_column = diagram.columns + 1  # the outputs have one of their own
        widths.append(max((each.width for each in ends), default=0))
        self._edges = list(accumulate(widths, initial=0))
        self._joints: dict[tuple[int, int], int] = defaultdict(count(1).__next__)

    def strips(self, zoom: float) -> list[_Strip]:
        cuts, edges, last = [0], self._edges, self._end_column
        for column in range(1, last + 1):
            joints = _JOINT * ((cuts[-1] > 0) + (column < last))
            if edges[column + 1] - edges[cuts[-1]] + joints > (PAGE_WIDTH - _RAIL) / zoom - 2:
                cuts.append(column)
        return [self._strip(range(*each)) for each in pairwise([*cuts, last + 1])]

    def _symbols(self, columns: range) -> list[tuple[Symbol, int]]:
        placed = [(each, each.cell.column) for each in self._cells]
        placed += [(each, self._end_column) for each in self._ends]
        return [each for each in placed if each[1] in columns]

    def _runs(self) -> Iterator[tuple[int, int, int]]:
        """Each level wire: its row, and the columns at which it begins and ends."""
        yield from (
            (w.row, w.column, w.to_column) for w in self._diagram.wires if w.row == w.to_row
        )
        yield from ((each.cell.row, each.cell.column, self._end_column) for each in self._ends)

    def _crossing(self, edge: int) -> list[int]:
        """The rows in which a wire reaches this column's left edge from the left."""
        rows = {row for row, first, last in self._runs() if first < edge <= last}
        cells = (each.cell for each in self._cells)
        return sorted(rows | {c.row for c in cells if c.column == edge - 1 and not c.closed})

    def _strip(self, columns: range) -> _Strip:
        rows = {row for row, a, b in self._runs() if a < columns.stop and b > columns.start}
        room = dict.fromkeys({*rows, *self._crossing(columns.start)}, (_BARE_ROW, _BARE_ROW))
        for each, _ in self._symbols(columns):
            above, below = room.get(each.cell.row, (0, 0))
            room[each.cell.row] = max(above, each.above), max(below, each.below)
        return _Strip(columns, [_Row(number, *room[number]) for number in sorted(room)])

    def picture(self, strip: _Strip, zoom: float) -> str:
        columns, rows = strip
        width, height = round(PAGE_WIDTH / zoom), _height([strip])
        rail, right = round(_RAIL / zoom), width - 1
        is_first, is_last = columns.start == 0, self._end_column in columns
        tops = accumulate((row.above + row.below for row in rows), initial=0)
        levels = {row.number: top + row.above for row, top in zip(rows, tops, strict=False)}

        def x(column: int) -> int:
            if is_last and column >= self._end_column:  # the outputs stand against the rail
                return right - self._edges[-1] + self._edges[column]
            start = rail + _JOINT * (not is_first) - self._edges[columns.start]
            return start + self._edges[min(max(column, columns.start), columns.stop)]

        def y(row: int) -> int:
            """A row of another page lies beyond this one's edge."""
            return levels.get(row, -1 if row < rows[0].number else height + 1)

        lines = [
            f"M{x(first)} {y(row)}H{x(last)}" for row, first, last in self._runs() if row in levels
        ]
        for wire in self._diagram.wires:
            if wire.row != wire.to_row and wire.column in columns:
                lines.append(f"M{x(wire.column)} {y(wire.row)}V{y(wire.to_row)}")
        parts = []
        for edge, is_joined, centre, end in (
            (columns.start, not is_first, rail + 13, x(columns.start)),
            (columns.stop, not is_last, right - 13, x(columns.stop)),
        ):
            for row in self._crossing(edge) if is_joined else ():
                if row in levels:
                    lines.append(f"M{centre} {y(row)}H{end}")
                    parts.append(f'<circle cx="{centre}" cy="{y(row)}" r="9"/>')
                    parts.append(text(centre, y(row) + 3, str(self._joints[edge, row]), "name"))
        symbols = self._symbols(columns)
        for position, (each, column) in enumerate(symbols):
            cell = each.cell
            box = cell.instruction if cell.shape is Shape.BOX else None
            inputs = len(box.spec.inputs) if box else 1
            last_row = symbols[position + inputs - 1][0].cell.row
            if cell.row in levels:
                parts += each.drawn(x(column), x(column + 1), y(cell.row), y(last_row))
            elif cell.row < rows[0].number <= last_row:  # the rest of a box from the page before
                parts += each.drawn(x(column), x(column + 1), -each.below, y(last_row))
        if is_first and 0 in levels:
            parts.append(text(rail - 6, y(0) + 4, str(self._diagram.step), "step"))
        return (
            f'<svg viewBox="0 0 {width} {height}">'
            f'<path class="rail" d="M{rail} 0V{height}M{right} 0V{height}"/>'
            f'<path d="{"".join(lines)}"/>{"".join(parts)}</svg>'
        )


def _height(strips: Sequence[_Strip]) -> int:
    return sum(6 + sum(row.above + row.below for row in each.rows) for each in strips)


def _pages(strip: _Strip, room: int) -> Iterator[_Strip]:
    piece = _Strip(strip.columns, [])
    for row in strip.rows:
        if piece.rows and _height([piece]) + row.above + row.below > room:
            yield piece
            piece = _Strip(strip.columns, [])
        piece.rows.append(row)
    yield piece
