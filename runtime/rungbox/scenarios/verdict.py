"""From a project and a program's text to a verdict. Both are plain data, to cross processes."""

import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

from rungbox.base.host.errors import with_place
from rungbox.bench.project.loading import Project
from rungbox.bench.running.wiring import Wiring
from rungbox.program.language.diagnostics import Diagnostic, ProgramError, printable
from rungbox.program.language.passwords import redacted
from rungbox.program.language.unfinished import UNFINISHED
from rungbox.scenarios.stage import Stage
from rungbox.scenarios.suite import Result, Suite, scenario_files, subject_of
from rungbox.scenarios.syntax import Scenario

_MOST_PROBLEMS = 5


class Attempt(NamedTuple):
    project: Path
    program: Path | None  # the file that the text stands in for
    text: str
    limit_s: float  # of the host's time, for all its scenarios
    keys: Mapping[str, str]
    hidden: Collection[str] = ()  # titles of scenarios of which only the outcome is told

    @classmethod
    def of(cls, project: Project, plc: str | None, text: str, limit_s: float) -> "Attempt":
        program = next((each.path.resolve() for each in project.plcs if each.name == plc), None)
        return cls(project.path, program, text, limit_s, dict(project.options))


class Problem(NamedTuple):
    """Why nothing could be run."""

    message: str
    line: int | None = None  # in the attempt's text, if it is there


class Verdict(NamedTuple):
    results: list[Result]
    problems: list[Problem]

    @property
    def has_passed(self) -> bool:
        return not self.problems and all(each.outcome == "passed" for each in self.results)


def judge(attempt: Attempt) -> Verdict:
    """Run every scenario of the project. It leaves the project's files as they are."""
    deadline = time.monotonic() + attempt.limit_s
    with chdir(attempt.project.parent):
        try:
            scenarios = list(_scenarios(attempt))
        except ProgramError as error:
            errors = [each for each in error.diagnostics if each.is_error][:_MOST_PROBLEMS]
            return Verdict([], [_problem(each, attempt) for each in errors])
        except OSError as error:
            return Verdict([], [Problem(with_place(error))])
        results = [_run(suite, each, deadline - time.monotonic()) for suite, each in scenarios]
    return Verdict(
        [
            Result(each.title, each.outcome) if each.title in attempt.hidden else each
            for each in results
        ],
        [] if results else [Problem("this project has no .scenario file")],
    )


def rerun(attempt: Attempt, number: int, before: Callable[[Wiring, Stage], None]) -> Result:
    """One scenario again, by its place in the verdict. Raises ValueError and OSError."""
    with chdir(attempt.project.parent):
        scenarios = dict(enumerate(_scenarios(attempt)))
        if number not in scenarios or scenarios[number][1].title in attempt.hidden:
            raise ValueError("that scenario cannot be replayed")
        suite, scenario = scenarios[number]
        return suite.run(scenario, attempt.limit_s, before)


def _scenarios(attempt: Attempt) -> Iterator[tuple[Suite, Scenario]]:
    texts = {attempt.program: attempt.text} if attempt.program else {}
    for file in scenario_files(attempt.project):
        suite = Suite(subject_of(file), keys=attempt.keys, texts=texts)
        warnings = (each for plc in suite.coverage.values() for each in plc.program.warnings)
        if unfinished := [each for each in warnings if each.message == UNFINISHED]:
            raise ProgramError(each._replace(is_error=True) for each in unfinished)
        yield from ((suite, each) for each in suite.read(file)[0])


def _run(suite: Suite, scenario: Scenario, limit_s: float) -> Result:
    if limit_s <= 0:
        return Result(scenario.title, "too slow", "not run: those before it took all the time")
    try:
        return suite.run(scenario, limit_s)
    except ProgramError as error:  # it uses a name that the program lacks, for example
        return Result(scenario.title, "failed", _problem(error.diagnostics[0]).message)


def _problem(diagnostic: Diagnostic, attempt: Attempt | None = None) -> Problem:
    place, message = diagnostic.place.home, printable(redacted(diagnostic.message))
    file = Path(place.source.name)
    if attempt and file.resolve() == attempt.program:
        return Problem(message, place.line or None)
    return Problem(f"{file.name}{f':{place.line}' * bool(place.line)}: {message}")
