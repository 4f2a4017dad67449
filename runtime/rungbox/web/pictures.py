"""One rung as the page draws it: its cells on a grid, and the wires between them."""

from typing import Any

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog.spec import Role
from rungbox.program.language.drawing.layout import Cell, Shape
from rungbox.program.language.program import BLANK, Instruction, Surroundings
from rungbox.program.language.sketch import palette, presets, tree
from rungbox.program.language.sketch.entry import entry_of
from rungbox.program.language.sketch.reading import Reading
from rungbox.program.language.sketch.sketch import Sketch
from rungbox.program.language.sketch.vocabulary import Setting, Vocabulary

Json = dict[str, Any]

_LISTED = 12  # lines of a rung that cannot be drawn
_PASSES_POWER = (Role.OUTPUT, Role.MARK, Role.NOTHING)
_NUMBERED_DEVICES = {"timer": areas.T, "counter": areas.C}


def pictures(text: str) -> list[Json]:
    """An example's rungs. Its names need not be declared."""
    sketch = Sketch(text, Setting(SystemRegisters(), Surroundings()))
    return [
        picture(each.reading, sketch.vocabulary, has_gaps=False)
        | {"heading": sketch.comments(each)}
        for each in sketch.rungs
    ]


def picture(reading: Reading, vocabulary: Vocabulary, has_gaps: bool = True) -> Json:
    diagram, numbers, stops = reading.diagram(has_gaps)
    positions = {instruction: n for n, instruction in enumerate(reading.instructions)}

    def cell(each: Cell) -> Json:
        found: Json = {"row": each.row, "column": each.column, "shape": each.shape.value}
        found |= {"inside": each.inside, "above": each.label}
        if not (instruction := each.instruction):
            return found
        found["passes"] = instruction.spec.role in _PASSES_POWER
        if each.shape is not Shape.PIN:
            found["stop"] = numbers[instruction]
        if each.shape is Shape.GAP:
            series, at = stops[found["stop"]].trail[-1]
            # The cursor keys skip it, since the element before it stands for the same place.
            return found | {"isSpare": bool(at and tree.instruction_of(series[at - 1]))}
        return found | {"n": positions[instruction]} | _element(instruction, each.shape, vocabulary)

    drawn = [cell(each) for each in diagram.cells], [cell(each) for each in diagram.ends]
    return {
        "rows": diagram.rows,
        "columns": diagram.columns,
        "cells": drawn[0],
        "ends": drawn[1],
        "wires": diagram.wires,
        "listing": [] if diagram.rows else [each.rstrip() for each in reading.codes[:_LISTED]],
        "isUnfinished": reading.is_unfinished,
    }


def _element(instruction: Instruction, shape: Shape, vocabulary: Vocabulary) -> Json:
    spec, devices = instruction.spec, devices_of(instruction)
    note = vocabulary.descriptions.get(devices[0], "") if devices else ""
    found: Json = {
        "entry": entry_of(instruction),
        "place": (instruction.place.line - 1, instruction.place.column),
        "devices": [str(each) for each in devices],
        "note": note,
        "decides": spec.role in (Role.BOX, Role.FILTER),
        "isBlank": instruction.is_blank,
        "counts": bool(spec.parameters) and spec.parameters[0].type in _NUMBERED_DEVICES,
        "isMark": spec.role is Role.MARK,
        "help": (spec.usage, palette.meaning(vocabulary, spec)),
    }
    if shape in (Shape.CONTACT, Shape.COIL):
        [written] = instruction.operand_texts or [BLANK]
        address = (
            instruction.operands[0].spelled(by_name=False) if instruction.operands else written
        )
        if devices and written == str(devices[0]):
            written = vocabulary.name_of.get(devices[0], written)
        found |= {"above": written, "below": note if address == written else address}
    elif shape is Shape.BOX and (time := presets.time_of(instruction)):
        found["above"] = time
    return found


def devices_of(instruction: Instruction) -> list[Device]:
    found = [each.value for each in instruction.operands if isinstance(each.value, Device)]
    if instruction.operands and (
        area := _NUMBERED_DEVICES.get(instruction.spec.parameters[0].type)
    ):
        return [Device(area, instruction.operands[0].number), *found]
    return found
