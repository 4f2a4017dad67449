"""``check``, ``fmt`` and ``ladder``: the commands that only read a program."""

import sys
from pathlib import Path

import typer

from rungbox.bench.project import Project, load_project
from rungbox.cli.exits import FAILED, WRONG_USAGE, CommandError
from rungbox.language.diagnostics import ProgramError
from rungbox.language.drawing.as_svg import draw_svg
from rungbox.language.drawing.as_text import draw_text
from rungbox.language.formatter import Notation, expanded, format_program
from rungbox.language.program import Program
from rungbox.memory.areas import step_capacity


def check(path: Path) -> None:
    try:
        project = load_project(path)
    except ProgramError as error:
        print(error)
        count = sum(each.is_error for each in error.diagnostics)
        print(f"{count} error{'s' * (count != 1)}", file=sys.stderr)
        raise typer.Exit(FAILED) from None
    for warning in _warnings(project):
        print(warning)
    for plc in project.plcs:
        program = plc.program
        capacity = step_capacity(program.system.program_size)
        print(f"{program.source.name}: ok, {program.steps} of {capacity} steps")


def fmt(path: Path, notation: Notation, expand: bool, plc: str | None) -> None:
    program = _program(path, plc)
    print(format_program(expanded(program) if expand else program, notation), end="")


def ladder(path: Path, svg: bool, plc: str | None) -> None:
    print((draw_svg if svg else draw_text)(_program(path, plc)), end="")


def load_with_warnings(path: Path) -> Project:
    project = load_project(path)
    for warning in _warnings(project):
        print(warning, file=sys.stderr)
    return project


def _warnings(project: Project) -> list[str]:
    return list(dict.fromkeys(str(w) for plc in project.plcs for w in plc.warnings))


def _program(path: Path, name: str | None) -> Program:
    plcs = load_project(path).plcs
    for plc in plcs:
        if name in (None, plc.name):
            return plc.program
    names = ", ".join(plc.name for plc in plcs) or "none"
    raise CommandError(f"--plc: no such PLC; the project has {names}", WRONG_USAGE)
