"""Routes of the first release that the page no longer uses. They keep their names and shapes."""

import asyncio
from contextlib import suppress

from rungbox.program.catalog.spec import Role
from rungbox.program.language.diagnostics import ProgramError
from rungbox.program.language.drawing.layout import Cell, Shape, lay_out
from rungbox.program.language.encoding import read_source
from rungbox.program.language.loader import reload, text_source
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import Program
from rungbox.scenarios.course import TASK_FILE
from rungbox.web import commands, editing, ladder, lesson
from rungbox.web.masks import LostPassword
from rungbox.web.pictures import devices_of
from rungbox.web.workbench import Json, Workbench, command


@command
async def hello(bench: Workbench) -> Json:
    found, project = await commands.greeting(bench), bench.wiring.project
    if (file := project.path.parent / TASK_FILE).is_file():
        return found | {"task": "\n".join(read_source(file, project.encoding).lines)}
    return found | {"task": "" if found["task"]["canCheck"] else None}


@command
async def program(bench: Workbench, plc: str) -> Json:
    drawn = await asyncio.to_thread(_drawing, bench.desk(plc).controller.program)
    return drawn | await commands.panel(bench, plc)


@command
async def check(bench: Workbench, plc: str, text: str) -> Json:
    desk, drawn = bench.desk(plc), None
    with suppress(ProgramError, LostPassword):
        source, controller = text_source(desk.masks.revealed(text)), desk.controller
        loaded = await asyncio.to_thread(reload, controller.program, source, controller.system)
        drawn = await asyncio.to_thread(_drawing, loaded)
    return {"problems": await editing.problems(bench, plc, text), "drawing": drawn}


@command
async def test(bench: Workbench) -> tuple[bool, str]:
    found = await lesson.verdict(bench, None, "")
    lines = [each["message"] for each in found["problems"]]
    for each in found["results"]:
        lines.append(f"{'PASS' if each['outcome'] == 'passed' else 'FAIL'} {each['title']}")
        lines += [f"     {line}" for line in (each["summary"], *each["details"]) if line]
    passed = sum(each["outcome"] == "passed" for each in found["results"])
    lines.append(f"{passed} of {len(found['results'])} scenarios passed")
    return found["hasPassed"], "\n".join(lines) + "\n"


def _drawing(program: Program) -> Json:
    positions = {instruction: n for n, instruction in enumerate(program.written)}

    def cell(each: Cell) -> Json:
        found: Json = {
            "row": each.row,
            "column": each.column,
            "shape": each.shape.value,
            "inside": each.inside,
            "label": each.label,
        }
        if instruction := each.instruction:
            devices = devices_of(instruction)
            found |= {
                "at": positions[instruction],
                "line": instruction.place.line,
                "devices": [str(device) for device in devices],
                "note": program.descriptions.get(devices[0], "") if devices else "",
                "passes": instruction.spec.role in (Role.OUTPUT, Role.MARK),
                "decides": instruction.spec.role is Role.BOX or each.shape is Shape.FILTER,
            }
        return found

    rungs = [
        {
            "step": each.step,
            "heading": [redacted(f";{line}", is_program=True)[1:] for line in each.heading],
            "rows": each.rows,
            "columns": each.columns,
            "cells": [cell(c) for c in each.cells],
            "ends": [cell(c) for c in each.ends],
            "wires": each.wires,
        }
        for each in lay_out(program)
    ]
    return {"rungs": rungs, "panel": ladder.panel(program), "steps": program.steps}
