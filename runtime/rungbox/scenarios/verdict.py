"""From a project and a program's text to a verdict. Both are plain data, to cross processes."""

import time
from collections.abc import Callable, Mapping
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rungbox.base.host.errors import with_place
from rungbox.bench.project.loading import Project, load_project, with_keys
from rungbox.bench.running.wiring import Wiring
from rungbox.program.language.diagnostics import Diagnostic, ProgramError, printable
from rungbox.program.language.encoding import read_source
from rungbox.program.language.passwords import redacted
from rungbox.program.language.unfinished import UNFINISHED
from rungbox.scenarios import course
from rungbox.scenarios.lesson import scenarios_in
from rungbox.scenarios.stage import Stage
from rungbox.scenarios.suite import Result, Suite, scenario_files, subject_of
from rungbox.scenarios.syntax import SUFFIX, Scenario

EMPTY = "the program has no rungs yet"
_MOST_PROBLEMS = 5
_NOTHING_SHOWN = "this lesson has no scenario that you can run"


class Attempt(NamedTuple):
    project: Path
    program: Path | None  # the file that the text stands in for
    text: str
    limit_s: float  # of the host's time, for all its scenarios
    keys: Mapping[str, str]
    shows_hidden: bool = True  # otherwise hidden scenarios are not run, counted or named
    uses_starter_names: bool = False  # those of the program on disk, as in grading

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
    out_of: int = 0  # the weights of all its scenarios, even if none could be run

    @property
    def score(self) -> int:
        return sum(each.weight for each in self.results if each.outcome == "passed")

    @property
    def has_passed(self) -> bool:
        return not self.problems and all(each.outcome == "passed" for each in self.results)


def judge(attempt: Attempt) -> Verdict:
    """Run the project's scenarios. It leaves the project's files as they are."""
    deadline, out_of = time.monotonic() + attempt.limit_s, 0
    with chdir(attempt.project.parent):
        try:
            scenarios = _scenarios(attempt)
            out_of = sum(each.weight for _, each in scenarios)
            suites = {each: _suite(attempt, each) for each in dict(scenarios)}
        except ProgramError as error:
            errors = [each for each in error.diagnostics if each.is_error][:_MOST_PROBLEMS]
            return Verdict([], list(dict.fromkeys(_told(each, attempt) for each in errors)), out_of)
        except OSError as error:
            return Verdict([], [Problem(with_place(error))], out_of)
        # It would pass whatever asks that nothing happens.
        if attempt.uses_starter_names and not all(
            each.program.instructions for each in suites.values()
        ):
            return Verdict([], [Problem(EMPTY)], out_of)
        results = [
            run(suites[subject], each, deadline - time.monotonic()) for subject, each in scenarios
        ]
    problem = "this project has no .scenario file" if attempt.shows_hidden else _NOTHING_SHOWN
    return Verdict(results, [] if results else [Problem(problem)], out_of)


def rerun(attempt: Attempt, number: int, before: Callable[[Wiring, Stage], None]) -> Result:
    """One scenario again, by its place in the verdict. Raises ValueError and OSError."""
    with chdir(attempt.project.parent):
        try:
            scenarios = _scenarios(attempt)
        except ProgramError as error:
            raise ValueError(_told(error.diagnostics[0], attempt).message) from None
        if number not in range(len(scenarios)):
            raise ValueError("that scenario cannot be replayed")
        subject, scenario = scenarios[number]
        return _suite(attempt, subject).run(scenario, attempt.limit_s, before)


def run(suite: Suite, scenario: Scenario, limit_s: float | None = None) -> Result:
    """A scenario that does not fit the program fails, and leaves the others to run."""
    if limit_s is not None and limit_s <= 0:
        summary = "not run: those before it took all the time"
        return Result(scenario.title, "too slow", summary).of(scenario)
    try:
        return suite.run(scenario, limit_s)
    except ProgramError as error:  # it uses a name that the program lacks, for example
        return Result(scenario.title, "failed", _problem(error.diagnostics[0]).message).of(scenario)


def require_finished(suite: Suite) -> None:
    """Raises ProgramError."""
    warnings = (each for plc in suite.coverage.values() for each in plc.program.warnings)
    if unfinished := [each for each in warnings if each.message == UNFINISHED]:
        raise ProgramError(each._replace(is_error=True) for each in unfinished)


def _scenarios(attempt: Attempt) -> list[tuple[Path, Scenario]]:
    """Each with the project that it tests. The attempt's text need not load for this."""
    folder, is_graded = attempt.project.parent, attempt.uses_starter_names
    files = scenario_files(folder if is_graded else attempt.project)
    encoding = None
    if not all(each.read_bytes().isascii() for each in files):
        with suppress(ProgramError):
            encoding = _without_text(
                attempt, {attempt.program: ""} if attempt.program else {}
            ).encoding
    return [
        (attempt.project if is_graded else subject_of(file), each)
        for file in files
        for each in scenarios_in(read_source(file, encoding), folder)
        if attempt.shows_hidden or not each.is_hidden
    ]


def _without_text(attempt: Attempt, texts: Mapping[Path, str]) -> Project:
    adapt, encoding = partial(with_keys, keys=attempt.keys), attempt.keys.get("encoding")
    return load_project(attempt.project, adapt, encoding, runs_python=False, texts=texts)


def _suite(attempt: Attempt, subject: Path) -> Suite:
    folder = attempt.project.parent
    is_students = attempt.uses_starter_names or not attempt.shows_hidden or course.is_lesson(folder)
    suite = Suite(
        subject,
        names=_without_text(attempt, {}).plcs[0].program if attempt.uses_starter_names else None,
        keys=attempt.keys,
        texts={attempt.program: attempt.text} if attempt.program else {},
        libraries=course.libraries(folder) if is_students else None,
    )
    require_finished(suite)
    return suite


def _told(diagnostic: Diagnostic, attempt: Attempt) -> Problem:
    """A line of a scenario file that cannot be read may belong to a hidden scenario."""
    if not attempt.shows_hidden and diagnostic.place.source.name.lower().endswith(SUFFIX):
        return Problem("the lesson's scenarios have a mistake; tell your teacher")
    return _problem(diagnostic, attempt)


def _problem(diagnostic: Diagnostic, attempt: Attempt | None = None) -> Problem:
    place, message = diagnostic.place.home, printable(redacted(diagnostic.message))
    file = Path(place.source.name)
    if attempt and file.resolve() == attempt.program:
        return Problem(message, place.line or None)
    return Problem(f"{file.name}{f':{place.line}' * bool(place.line)}: {message}")
