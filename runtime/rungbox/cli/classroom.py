"""``new`` and ``grade``."""

import os
import sys
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from rungbox.cli import seals
from rungbox.cli.exits import WRONG_USAGE, CommandError, argument, as_typed
from rungbox.cli.outputs import earlier, filling, write_report
from rungbox.cli.progress import counted
from rungbox.program.language.diagnostics import printable
from rungbox.scenarios import course

if TYPE_CHECKING:
    from rungbox.scenarios.grading.report import Report
    from rungbox.scenarios.grading.submissions import Submission
    from rungbox.scenarios.lesson import Lesson

_LITTER_NAMED = 8


def _list_shipped() -> None:
    purposes = course.purposes()
    width = max(map(len, purposes))
    for heading, names in (("Lessons:", course.lessons()), ("Projects:", course.examples())):
        print(heading)
        for name in names:
            print(f"  {name:{width}}  {purposes.get(name, '')}".rstrip())


def _source(name: str) -> Path:
    """A name that comes with Rungbox wins, since the folder of that name is an earlier copy."""
    try:
        return course.named(name, course.lessons() | course.examples())
    except ValueError:
        if not Path(name).is_dir():
            raise
    if not any(each.suffix.lower() in (".toml", ".lad", ".pro") for each in Path(name).iterdir()):
        raise ValueError(f"{name} holds no lesson: it has no project file and no program")
    return Path(name)


def new(name: str | None, folder: Path | None) -> None:
    if name is None:
        _list_shipped()
        return
    with argument("NAME"):
        source = _source(name)
    folder = folder or Path(source.resolve().name)
    with filling(folder):
        course.hand_out(source, folder)
    print(f"Made {folder}. Next: rungbox run {as_typed(folder)}")


def grade(lesson: str, path: Path, out: Path | None, encoding: str | None) -> None:
    from rungbox.scenarios.grading.marking import grade_all, solution_fingerprint
    from rungbox.scenarios.grading.report import Report
    from rungbox.scenarios.lesson import read_lesson

    with argument("LESSON"):
        source = Path(lesson) if Path(lesson).is_dir() else course.named(lesson, course.lessons())
        found = read_lesson(source.absolute(), encoding)
    for doubt in found.doubts:
        print(doubt, file=sys.stderr)
    submissions = _submissions(found, path, encoding)
    out = out or (path if path.is_dir() else path.parent)
    out.mkdir(parents=True, exist_ok=True)
    if not os.access(out, os.W_OK):
        raise CommandError(f"cannot write in {out}; pass --out with another folder", WRONG_USAGE)
    graded = counted(grade_all(found, submissions), len(submissions), "Grading")
    grades = sorted(graded, key=lambda each: (each.name, each.fingerprint))
    with chdir(os.curdir):  # and back, since the lesson's Python may go elsewhere
        solution = solution_fingerprint(found)
    _report(Report(source.resolve().name, found.scenarios, grades, solution), out)


def _submissions(lesson: "Lesson", path: Path, encoding: str | None) -> "list[Submission]":
    from rungbox.scenarios.grading.submissions import Sorter
    from rungbox.scenarios.grading.unpacking import Unpacker, Unreadable

    unpacker = Unpacker(encoding)
    try:
        files = counted(unpacker.files(path), None, "Reading")
        found = Sorter(lesson).submissions(files, path.resolve().name)
    except Unreadable as error:
        raise CommandError(f"{path}: {error}", WRONG_USAGE) from None
    if litter := sorted({printable(each.name) for each in unpacker.litter}):
        names = ", ".join(litter[:_LITTER_NAMED]) + " ..." * (len(litter) > _LITTER_NAMED)
        print(f"Hidden and system files are left out: {names}", file=sys.stderr)
    if not found:
        raise CommandError(
            f"{path}: there is no .lad file, nor anything else to grade", WRONG_USAGE
        )
    return found


def _report(report: "Report", out: Path) -> None:
    table, last_page = report.as_csv(), b""
    with suppress(OSError):
        last_page = earlier(out / "grades.html")
    try:
        sheet = write_report(out / "grades.csv", table, partial(seals.vouches_for, last_page))
    except OSError:
        # So that the run is not lost.
        print(table.decode("utf-8-sig").replace("\r\n", "\n"), end="")
        raise
    page = write_report(out / "grades.html", seals.sealed(report.as_html(), table), seals.is_intact)
    passed = sum(each.status == "passed" for each in report.grades)
    print(f"{passed} of {len(report.grades)} passed; see {page} and {sheet}")
