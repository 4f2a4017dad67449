"""Circuits placed on a grid. Text, SVG and any other picture share this one layout."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from rungbox.program.catalog.spec import Role
from rungbox.program.language.diagnostics import printable
from rungbox.program.language.drawing.circuit import Branch, Element, TooLarge, circuit
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import BLANK, Instruction, Program, Remark


class Shape(Enum):
    CONTACT = "contact"
    COIL = "coil"
    FILTER = "filter"
    BOX = "box"
    PIN = "pin"  # a further input of the box above it
    BRACKET = "bracket"
    GAP = "gap"  # a piece of wire in which the editor can put something


class Cell(NamedTuple):
    row: int
    column: int
    shape: Shape
    inside: str  # the sign in a contact or coil, or the text of a box
    label: str = ""  # above it
    instruction: Instruction | None = None
    closed: bool = False  # no wire leaves it


class Wire(NamedTuple):
    """From the left edge of one column to the left edge of another, along a row or across rows."""

    row: int
    column: int
    to_row: int
    to_column: int


@dataclass
class Diagram:
    step: int
    heading: list[str]  # the comments written above and in the rung
    cells: list[Cell] = field(default_factory=list)
    wires: list[Wire] = field(default_factory=list)
    ends: list[Cell] = field(default_factory=list)  # outputs, which stand against the right rail
    rows: int = 0
    columns: int = 0  # without the outputs'

    def wire(self, row: int, column: int, to_row: int, to_column: int) -> None:
        if (row, column) != (to_row, to_column):
            self.wires.append(Wire(row, column, to_row, to_column))


_LONGEST_TITLE = 32
_COIL_SIGNS = {"OT": "", "SET": "S", "RST": "R", "ALT": "A", "DOT": "D", BLANK: ""}
_FILTER_SIGNS = {"/": "NOT"}


def lay_out(program: Program) -> Iterator[Diagram]:
    headings = _headings(program)
    for rung in program.written_rungs:
        instructions = program.written[rung.start : rung.stop]
        heading = [line for each in instructions for line in headings.get(each, ())]
        diagram = Diagram(program.step_addresses[program.expansion_starts[rung.start]], heading)
        try:
            root = circuit(instructions)
        except TooLarge:
            diagram.heading += [
                "Too large to draw:",
                *(redacted(each.spelled()) for each in instructions),
            ]
        else:
            arrange(diagram, root)
        for cells in (diagram.cells, diagram.ends):
            cells[:] = [_labelled(cell, program) for cell in cells]
        if diagram.rows or diagram.heading:
            yield diagram


def arrange(diagram: Diagram, root: Branch) -> None:
    if root.elements or root.branches:
        diagram.rows = _place_branch(diagram, root, 0, 0)


def _headings(program: Program) -> dict[Instruction, list[str]]:
    headings: dict[Instruction, list[str]] = {}
    above: list[str] = []
    for entry in program.entries:
        if isinstance(entry, Instruction):
            headings[entry] = above + ([entry.comment] if entry.comment else [])
        above = [*above, entry.comment] if isinstance(entry, Remark) and entry.comment else []
    return headings


def _place_branch(diagram: Diagram, branch: Branch, row: int, column: int) -> int:
    """Place a branch and all that follows it. Returns its height."""
    if not branch.branches:
        *leading, last = branch.elements
        width, height = _place_series(diagram, leading, row, column)
        return max(height, _place(diagram, last, row, column + width, is_end=True)[1])
    width, height = _place_series(diagram, branch.elements, row, column)
    below = last_row = row
    for each in branch.branches:
        last_row = below
        below += _place_branch(diagram, each, below, column + width)
    diagram.wire(row, column + width, last_row, column + width)
    return max(height, below - row)


def _place_series(
    diagram: Diagram, elements: Sequence[Element], row: int, column: int
) -> tuple[int, int]:
    """Returns width and height."""
    width, height = 0, 1
    for element in elements:
        wide, high = _place(diagram, element, row, column + width)
        width, height = width + wide, max(height, high)
    diagram.columns = max(diagram.columns, column + width)
    return width, height


def _place(
    diagram: Diagram, element: Element, row: int, column: int, is_end: bool = False
) -> tuple[int, int]:
    cells = diagram.ends if is_end else diagram.cells
    instruction = element.instruction
    if instruction and not element.paths:
        cells.append(_cell(instruction, row, column))
        return 1, 1
    if len(element.paths) == 1:
        width, height = _place_series(diagram, element.paths[0], row, column + 1)
        cells.append(Cell(row, column, Shape.BRACKET, "{"))
        cells.append(Cell(row, column + width + 1, Shape.BRACKET, "}"))
        return width + 2, height
    rows, widths, below = [], [], row
    for path in element.paths:
        width, height = _place_series(diagram, path, below, column)
        rows.append(below)
        widths.append(width)
        below += height
    right = column + max(1, *widths)
    for each, width in zip(rows, widths, strict=True):
        diagram.wire(each, column + width, each, right)
    diagram.columns = max(diagram.columns, right)
    if instruction is None:
        diagram.wire(row, column, rows[-1], column)
        diagram.wire(row, right, rows[-1], right)
        return right - column, below - row
    names = instruction.spec.inputs
    cells.append(
        Cell(row, right, Shape.BOX, redacted(instruction.spelled()), names[0], instruction)
    )
    for each, name in zip(rows[1:], names[1:], strict=True):
        cells.append(Cell(each, right, Shape.PIN, name, "", instruction, closed=True))
    return right - column + 1, below - row


def _cell(instruction: Instruction, row: int, column: int) -> Cell:
    spec, operands = instruction.spec, instruction.operand_texts
    shape, inside = Shape.BOX, redacted(instruction.spelled())
    if spec.role is Role.NOTHING:
        shape, inside = Shape.GAP, ""
    elif spec.role is Role.FILTER:
        shape, inside = Shape.FILTER, _FILTER_SIGNS.get(spec.key, spec.key)
    elif spec.role in (Role.START, Role.SERIES, Role.PARALLEL):
        if len(operands) == 2:
            inside = f"{operands[0]} {spec.key[2:]} {operands[1]}"
        else:
            shape, inside = Shape.CONTACT, spec.key.strip("STANOR")
    elif spec.key in _COIL_SIGNS:
        shape, inside = Shape.COIL, _COIL_SIGNS[spec.key]
    return Cell(row, column, shape, inside, "", instruction)


def _labelled(cell: Cell, program: Program) -> Cell:
    """A contact or coil shows its device, after its name or else its description."""
    if cell.shape not in (Shape.CONTACT, Shape.COIL) or not cell.instruction:
        return cell
    operand = cell.instruction.operands[0]
    title = operand.name or printable(program.descriptions.get(operand.device, ""))
    if len(title) > _LONGEST_TITLE:
        title = title[: _LONGEST_TITLE - 3] + "..."
    return cell._replace(label=f"{title} {operand.spelled(by_name=False)}".strip())
