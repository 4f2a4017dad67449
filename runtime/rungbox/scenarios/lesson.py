"""A teacher's lesson, read and found sound before any student is judged by it."""

from collections.abc import Mapping
from contextlib import chdir, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rungbox.bench.project.loading import PlcEntry, Project, load_project, with_keys
from rungbox.program.fpwin.opening import open_program
from rungbox.program.language.diagnostics import (
    Diagnostic,
    Place,
    ProgramError,
    Source,
    about_encodings,
)
from rungbox.program.language.encoding import read_source
from rungbox.program.language.program import Program
from rungbox.scenarios import course
from rungbox.scenarios.suite import Suite, scenario_files
from rungbox.scenarios.syntax import Scenario, read_scenarios


class Lesson(NamedTuple):
    project: Project
    scenarios: list[Scenario]
    doubts: list[Diagnostic]  # warnings for the teacher

    @property
    def starter(self) -> PlcEntry:
        return self.project.plcs[0]

    @property
    def solution(self) -> Path:
        """Where it is, if the lesson has one."""
        return self.project.path.parent / course.SOLUTION / self.starter.path.name

    @property
    def out_of(self) -> int:
        return sum(each.weight for each in self.scenarios)


def read_lesson(folder: Path, encoding: str | None = None) -> Lesson:
    """Raises OSError, or ProgramError with the file and line of each mistake."""
    keys = {"encoding": encoding} if encoding else {}
    with chdir(Path.cwd()):  # and back, since the lesson's Python may go elsewhere
        project = load_project(folder, partial(with_keys, keys=keys), encoding)
    sources = [read_source(file, project.encoding) for file in scenario_files(folder)]
    scenarios = [each for source in sources for each in scenarios_in(source, folder)]
    if not (scenarios and project.plcs and _is_in(project.plcs[0].path, folder)):
        message = "a lesson needs a .scenario file, and its program inside its folder"
        raise ProgramError([Diagnostic(Place.of_file(str(folder)), message)])
    warnings = [*project.plcs[0].warnings, *(each for s in sources for each in s.warnings)]
    lesson = Lesson(
        replace(project, options=keys), scenarios, [*project.outside, *about_encodings(warnings)]
    )
    with chdir(Path.cwd()):
        lesson.doubts.extend(_names_left_to_students(lesson))
    return lesson


def scenarios_in(source: Source, lesson: Path) -> list[Scenario]:
    """Those in a file that is not handed out are hidden too. Raises ProgramError."""
    is_private = course.is_private(Path(source.name).relative_to(lesson))
    return [
        each._replace(is_hidden=each.is_hidden or is_private) for each in read_scenarios(source)
    ]


def starter_names(subject: Path, program: Path, keys: Mapping[str, str]) -> Program | None:
    """The names for testing ``program`` in place of the first PLC's, if that one loads.

    In a lesson they win, as in grading. Elsewhere they fill in for those that ``program`` lacks.
    """
    adapt = partial(with_keys, keys=keys)
    load = partial(load_project, subject, adapt, keys.get("encoding"), runs_python=False)
    try:
        starter = load().plcs[0]
    except (ProgramError, OSError, IndexError):
        return None
    names = starter.program.names
    if not course.is_lesson(subject.parent):
        with suppress(ProgramError, OSError):
            text = "\n".join(open_program(program, starter.table.encoding).source.lines)
            own = load(texts={starter.path.resolve(): text}).plcs[0].program.names
            names = {name: each for name, each in names.items() if name not in own}
    return replace(starter.program, names=names)


def _is_in(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def _names_left_to_students(lesson: Lesson) -> list[Diagnostic]:
    """A task may ask for a NAME line, and then the solution has it. Any other misfit raises."""
    suite = partial(Suite, lesson.project.path, keys=lesson.project.options)
    if not (misfits := suite().verify(lesson.scenarios)):
        return []
    errors = misfits
    with suppress(ValueError):  # there is none, or it does not load
        errors = suite(lesson.solution, lesson.starter.program).verify(lesson.scenarios)
    if errors:
        raise ProgramError(errors)
    message = "only the solution has this name, so each student's program must declare it"
    return [Diagnostic(each.place, message, is_error=False) for each in misfits]
