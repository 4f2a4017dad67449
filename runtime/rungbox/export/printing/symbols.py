"""One contact, coil or box on paper: its text in lines that fit, and the room that it takes."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rungbox.base.memory.devices import Device
from rungbox.export.labels import Label, Labels
from rungbox.export.printing.cross_reference import devices_of
from rungbox.export.printing.document import shown
from rungbox.program.language.diagnostics import display_width, printable
from rungbox.program.language.drawing.layout import Cell, Shape
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import Program

LINE = 11
LEAD = 8  # of wire, on each side of a box
_LARGE, _SMALL = 6.1, 5.5  # the advance of a character at 10 px and at 9 px, rounded up
_BOX_COLUMNS = 34  # or those of a contact's notes, if they are more
_MOST_LINES = 4  # of a name or a comment; the cross-reference has all of it
_WORD = re.compile(r"[^\s.,_]*[\s.,_]*")


class Symbol(NamedTuple):
    cell: Cell
    code: list[str]  # a contact's device, or the lines of a box
    notes: list[tuple[str, str]]  # the lines below, each with its class
    width: int
    above: int  # the room that it needs over its wire
    below: int

    def drawn(self, left: int, right: int, y: int, last_input: int | None = None) -> Iterator[str]:
        """A box with several inputs reaches down to ``last_input``."""
        shape, x = self.cell.shape, (left + right) // 2
        if shape in (Shape.BOX, Shape.PIN):
            yield f'<path d="M{left} {y}H{left + LEAD if self.cell.closed else right}"/>'
            inside = left + LEAD + 4
            if shape is Shape.BOX:
                bottom = max(y + self.below - 3, (last_input or 0) + 8)
                yield (
                    f'<rect x="{left + LEAD}" y="{y - 9}" width="{right - left - 2 * LEAD}" '
                    f'height="{bottom - y + 9}"/>'
                )
            lines = [*((each, "") for each in self.code), *self.notes]
            for number, (line, kind) in enumerate(lines):
                yield text(inside, y + 4 + number * LINE, line, f"left {kind}".strip())
            return
        sign = self.cell.inside
        if shape is Shape.CONTACT:
            half, figure = 6, f"M{x - 6} {y - 7}v14M{x + 6} {y - 7}v14"
            if sign == "/":
                figure, sign = f"{figure}M{x - 4} {y + 6}l8 -12", ""
        elif shape is Shape.BRACKET:
            half, figure = 4, ""
        else:
            half = 6 + 3 * max(len(sign), 1)
            figure = f"M{x - half + 4} {y - 7}q-8 7 0 14M{x + half - 4} {y - 7}q8 7 0 14"
        yield f'<path d="M{left} {y}H{x - half}M{x + half} {y}H{right}{figure}"/>'
        if sign:
            yield text(x, y + 4, sign)
        yield from (text(x, y - 10, each) for each in self.code)
        for number, (line, kind) in enumerate(self.notes):
            yield text(x, y + 18 + number * LINE, line, kind)


def text(x: int, y: int, line: str, kind: str = "") -> str:
    return f'<text x="{x}" y="{y}"' + f' class="{kind}"' * bool(kind) + f">{shown(line)}</text>"


def symbol(plain: Program, labels: Labels, cell: Cell, columns: int) -> Symbol:
    """``columns`` is how many characters go in a line below a contact."""

    def label(device: Device) -> Label:
        return labels.get(device) or Label("", plain.descriptions.get(device, ""))

    instruction, notes = cell.instruction, []
    if cell.shape is Shape.PIN:
        notes = [(cell.inside, "comment")]
        return Symbol(cell, [], notes, _width([], notes) + 2 * LEAD + 8, 11, 11)
    if cell.shape is Shape.BOX and instruction:
        columns = max(columns, _BOX_COLUMNS)
        code = _wrapped(cell.inside, columns)
        for device in dict.fromkeys(devices_of(instruction)):
            name, comment = label(device)
            if name or comment:
                first, *rest = _brief(f"{device} {name or comment}", columns + 3)
                notes += [(each, "name" if name else "comment") for each in (first, *rest)]
            if name:
                notes += [(each, "comment") for each in _brief(comment, columns + 3)]
        if cell.label:  # the first of several inputs
            notes.insert(0, (cell.label, "comment"))
        height = LINE * (len(code) + len(notes))
        return Symbol(cell, code, notes, _width(code, notes) + 2 * LEAD + 8, 12, height)
    code = []
    if instruction and cell.shape in (Shape.CONTACT, Shape.COIL):
        code = [instruction.operands[0].spelled()]
        for part, kind in zip(label(instruction.operands[0].device), Label._fields, strict=True):
            notes += [(each, kind) for each in _brief(part, columns)]
    width = max(_width(code, notes) + 10, 16 if cell.shape is Shape.BRACKET else 46)
    return Symbol(cell, code, notes, width, 21 if code else 11, 11 + LINE * len(notes))


def _width(code: list[str], notes: list[tuple[str, str]]) -> int:
    widths = [display_width(each) * _LARGE for each in code]
    return round(max([0, *widths, *(display_width(each) * _SMALL for each, _ in notes)]))


def _brief(note: str, columns: int) -> list[str]:
    lines = [each.strip() for each in _wrapped(note, columns)]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [lines[_MOST_LINES - 1][:-1] + "…"]
    return lines


def _wrapped(whole: str, columns: int) -> list[str]:
    """At spaces and separators where it can be, counting an ideograph as two columns."""
    lines = [""]
    for word in _WORD.findall(printable(redacted(whole))):
        for piece in [word] if display_width(word.rstrip()) <= columns else word:
            if display_width((lines[-1] + piece).rstrip()) > columns:
                lines.append("")
            lines[-1] += piece
    return [each.rstrip() for each in lines if each.strip()]
