"""Each submission against a lesson's scenarios."""

import hashlib
import logging
import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import replace
from functools import cache
from multiprocessing import parent_process
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import NamedTuple

from rungbox.base.host.errors import reason
from rungbox.program.fpwin.opening import open_program
from rungbox.program.language.diagnostics import ProgramError, Source, printable
from rungbox.program.language.drawing.as_svg import draw_svg
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import Program
from rungbox.scenarios import course
from rungbox.scenarios.grading import prose
from rungbox.scenarios.grading.submissions import FPWIN_SUFFIXES, Submission
from rungbox.scenarios.lesson import Lesson, read_lesson
from rungbox.scenarios.suite import Result, Suite
from rungbox.scenarios.verdict import require_finished, run

LIMIT_S = 20  # of the host's time, for one scenario
MOST_DRAWN = 2000  # instructions
_ERRORS_SHOWN = 5
_PROSE_PASSES = 4  # since one error may hide the next
_MOST_WORKERS = 61  # that Windows can wait for

_lesson_of_worker = cache(read_lesson)


class Grade(NamedTuple):
    name: str  # of the file
    status: str
    passed: int
    total: int
    failures: list[Result]  # or why nothing was run
    student: str = ""
    id: str = ""
    results: Sequence[Result] = ()  # of the lesson's scenarios, as far as they were run
    notes: Sequence[str] = ()
    text: str = ""
    ladder: str = ""  # SVG
    fingerprint: str = ""  # equal for programs with the same instructions

    @property
    def score(self) -> int:
        return sum(each.weight for each in self.results if each.outcome == "passed")


def _start_worker() -> None:
    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    # The lesson's Python has been named once, and need not be for each submission.
    logging.disable(logging.INFO)
    Thread(target=end_with_parent, daemon=True).start()


def grade_all(lesson: Lesson, submissions: Sequence[Submission]) -> Iterator[Grade]:
    """On every core, in the order in which they finish."""
    folder, encoding = lesson.project.path.parent, lesson.project.options.get("encoding")
    workers = min(len(submissions), os.cpu_count() or 1, _MOST_WORKERS)
    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    try:
        jobs = {pool.submit(_job, folder, encoding, each): each for each in submissions}
        for job in as_completed(jobs):
            try:
                yield job.result()
            except BrokenProcessPool:
                yield _refused(_blank(lesson, jobs[job]), "not graded", "a process of Rungbox died")
    finally:
        pool.shutdown(cancel_futures=True)


def _job(folder: Path, encoding: str | None, submission: Submission) -> Grade:
    return grade(_lesson_of_worker(folder, encoding), submission)


def grade(lesson: Lesson, submission: Submission, limit_s: float = LIMIT_S) -> Grade:
    blank, file = _blank(lesson, submission), submission.file
    if file.problem:
        return _refused(blank, "unreadable" if file.is_unreadable else "no program", file.problem)
    try:
        with TemporaryDirectory(prefix="rungbox-") as scratch:
            return _Desk(lesson, submission, Path(scratch).resolve()).grade(blank, limit_s)
    except OSError as error:
        return _refused(blank, "not graded", reason(error))
    except Exception as error:  # one file must not cost the class its report
        return _refused(blank, "not graded", f"Rungbox failed on it: {error!r}")


def solution_fingerprint(lesson: Lesson) -> str:
    """Empty if the lesson has no solution that loads."""
    if not lesson.solution.is_file():
        return ""
    with suppress(ValueError):
        suite = Suite(
            lesson.project.path, lesson.solution, lesson.starter.program, lesson.project.options
        )
        return fingerprint(suite.program)
    return ""


def fingerprint(program: Program) -> str:
    spelled = (each.spelled(by_name=False) for each in program.instructions)
    return _digest(each for each in spelled if each not in ("NOP", "ED"))


def _digest(parts: Iterable[str]) -> str:
    text = "\n".join(parts)
    return text and hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _blank(lesson: Lesson, submission: Submission) -> Grade:
    student, file, number, _, notes = submission
    name, total = printable(file.path.as_posix()), len(lesson.scenarios)
    return Grade(name, "", 0, total, [], printable(student), printable(number), notes=notes)


def _refused(blank: Grade, status: str, summary: str, *details: str) -> Grade:
    return blank._replace(status=status, failures=[Result(status, "failed", summary, details)])


class _Desk:
    """One submission in a scratch folder, under names that are ours and not the student's."""

    def __init__(self, lesson: Lesson, submission: Submission, scratch: Path) -> None:
        self._lesson, suffix = lesson, submission.file.path.suffix.lower()
        self._may_have_prose = suffix != ".lad" and suffix not in FPWIN_SUFFIXES
        name = lesson.starter.path.with_suffix(suffix if suffix in FPWIN_SUFFIXES else ".lad").name
        self._program = scratch / name
        self._program.write_bytes(submission.file.data)
        self._libraries = course.libraries(lesson.project.path.parent)
        self._shown = {str(self._program): name}
        self._notes: list[str] = []
        (scratch / "libraries").mkdir()
        for number, (key, data) in enumerate(submission.libraries.items()):
            self._libraries[key] = path = scratch / "libraries" / f"{number}.lad"
            self._shown[str(path)] = f"{key}.lad"
            path.write_bytes(data)
        self._lines, self._skipped = list[str](), set[int]()

    def grade(self, blank: Grade, limit_s: float) -> Grade:
        try:
            suite = self._load()
        except ProgramError as error:
            code = prose.code_of("\n".join(self._lines)).values()
            alike = _digest("".join(each.upper().split()) for each in code)
            blank = self._annotated(blank)._replace(fingerprint=alike)
            return _refused(blank, "does not load", *self._worded(error))
        self._notes += suite.moved_names()
        blank, program = self._annotated(blank), suite.program
        if not program.instructions:
            return _refused(blank, "empty", "it has no instructions")
        results = []
        for scenario in self._lesson.scenarios:
            results.append(run(suite, scenario, limit_s)._replace(evidence=None))
            if results[-1].outcome == "too slow":
                break
        failures = [each for each in results if each.outcome != "passed"]
        outcomes = {each.outcome for each in failures}
        titled = replace(program, source=Source(blank.name, program.source.lines))
        return blank._replace(
            status=next((e for e in ("too slow", "stopped", "failed") if e in outcomes), "passed"),
            passed=len(results) - len(failures),
            failures=failures,
            results=results,
            ladder=draw_svg(titled) if len(program.written) <= MOST_DRAWN else "",
            fingerprint=fingerprint(program),
        )

    def _load(self) -> Suite:
        """Sentences round a pasted program become comments, so the lines keep their numbers."""
        source = open_program(self._program, self._lesson.starter.table.encoding).source
        self._lines = list(source.lines)
        if source.doubt:
            self._notes.append(f"line {source.doubt.line}: {source.doubt.message}")
        for _ in range(_PROSE_PASSES * self._may_have_prose):
            try:
                return self._suite()
            except ProgramError as error:
                places = [each.place.home for each in error.diagnostics if each.is_error]
                faulty = {each.line for each in places if each.source.name == str(self._program)}
                found = prose.prose_among(self._lines, faulty)
                if not found:
                    raise
            self._skipped |= found
            for number in found:
                self._lines[number - 1] = f"; {self._lines[number - 1]}"
        return self._suite()

    def _suite(self) -> Suite:
        lesson, texts = self._lesson, {self._program: "\n".join(self._lines)}
        project, names = lesson.project, lesson.starter.program
        suite = Suite(project.path, self._program, names, project.options, texts, self._libraries)
        require_finished(suite)
        return suite

    def _annotated(self, blank: Grade) -> Grade:
        count = len(self._skipped)
        notes = [f"{count} line{'s' * (count > 1)} of prose read as comments"] * bool(count)
        text = "\n".join(redacted(each, is_program=True) for each in self._lines)
        return blank._replace(notes=[*blank.notes, *notes, *self._notes], text=text)

    def _worded(self, error: ProgramError) -> list[str]:
        """A summary, and then the first errors in full."""
        errors = [each for each in error.diagnostics if each.is_error][:_ERRORS_SHOWN]
        text = "\n".join(map(str, errors))
        for path, name in self._shown.items():
            text = text.replace(path, name)
        place, cause = errors[0].place, printable(redacted(errors[0].message))
        file = self._shown.get(place.source.name, Path(place.source.name).name)
        where = f"{file} " * (place.source.name != str(self._program))
        return [f"{where}line {place.line}: {cause}" if place.line else cause, *text.splitlines()]
