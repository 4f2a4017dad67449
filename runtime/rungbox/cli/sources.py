"""``check``, ``fmt`` and ``ladder``: the commands that only read a program."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import typer

from rungbox.base.memory.areas import step_capacity
from rungbox.bench.project.loading import PROJECT_FILE, Project, load_project, with_keys
from rungbox.cli.exits import FAILED, WRONG_USAGE, CommandError, as_typed
from rungbox.program.language.diagnostics import ProgramError, about_encodings
from rungbox.program.language.drawing.as_svg import draw_svg
from rungbox.program.language.drawing.as_text import draw_text
from rungbox.program.language.formatter import Notation, expanded, format_program
from rungbox.program.language.program import Program


class Subject(NamedTuple):
    """A PATH, with the project keys that options set."""

    path: Path
    keys: Mapping[str, str] = {}
    texts: Mapping[Path, str] = {}  # that stand in for programs' files

    def load(self, runs_python: bool = False) -> Project:
        try:
            project = load_project(
                self.path,
                partial(with_keys, keys=self.keys),
                self.keys.get("encoding"),
                runs_python,
                self.texts,
            )
        except ProgramError:
            self._mention_project_file()
            raise
        return replace(project, options=self.keys)

    def _mention_project_file(self) -> None:
        folder, is_bare = self.path.parent, self.path.suffix.lower() != ".toml"
        if is_bare and self.path.is_file() and (folder / PROJECT_FILE).is_file():
            print(
                f"The {PROJECT_FILE} beside {self.path.name} was not read. To use its settings, "
                f"name the folder, {as_typed(folder)}, in place of the program.",
                file=sys.stderr,
            )


def check(subject: Subject) -> None:
    try:
        project = subject.load()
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


def fmt(subject: Subject, notation: Notation, expand: bool, plc: str | None) -> None:
    program = _program(subject, plc)
    print(format_program(expanded(program) if expand else program, notation), end="")


def ladder(subject: Subject, svg: bool, plc: str | None) -> None:
    print((draw_svg if svg else draw_text)(_program(subject, plc)), end="")


def load_with_warnings(subject: Subject) -> Project:
    project = subject.load(runs_python=True)
    for warning in _warnings(project):
        print(warning, file=sys.stderr)
    return project


def _warnings(project: Project) -> list[str]:
    found = [*project.warnings, *(each for plc in project.plcs for each in plc.warnings)]
    return list(dict.fromkeys(map(str, found)))


def _program(subject: Subject, name: str | None) -> Program:
    project = subject.load()
    plcs = project.plcs
    for plc in plcs:
        if name in (None, plc.name):
            for warning in (*project.outside, *about_encodings(plc.warnings)):
                print(warning, file=sys.stderr)
            return plc.program
    names = ", ".join(plc.name for plc in plcs) or "none"
    raise CommandError(f"--plc: no such PLC; the project has {names}", WRONG_USAGE)
