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
from rungbox.program.language.diagnostics import printable
from rungbox.scenarios import course

if TYPE_CHECKING:
    from rungbox.scenarios.grading import Grade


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


def grade(lesson: str, folder: Path, out: Path, encoding: str | None) -> None:
    from rich.console import Console
    from rich.progress import track

    from rungbox.scenarios import grading

    with argument("LESSON"), chdir(os.curdir):
        source = Path(lesson) if Path(lesson).is_dir() else course.named(lesson, course.lessons())
        source = source.absolute()
        doubts = grading.read_lesson(source, encoding).doubts
    for doubt in doubts:
        print(doubt, file=sys.stderr)
    files, skipped = grading.submissions(folder)
    for path, cause in skipped.items():
        print(f"{printable(str(path))} is not graded: {cause}", file=sys.stderr)
    if not files:
        raise CommandError(f"{folder}: there is no .lad file", WRONG_USAGE)
    out.mkdir(parents=True, exist_ok=True)
    if not os.access(out, os.W_OK):
        raise CommandError(f"cannot write in {out}; pass --out with another folder", WRONG_USAGE)
    files = [each.absolute() for each in files]
    graded = grading.grade_all(source, folder.absolute(), files, encoding)
    # Without a thread to refresh it, since the workers may be forked.
    grades = sorted(
        track(graded, "Grading", len(files), auto_refresh=False, console=Console(stderr=True))
    )
    _report(source.resolve().name, grades, out, len(skipped))


def _report(lesson: str, grades: "list[Grade]", out: Path, skipped: int = 0) -> None:
    from rungbox.scenarios import reports

    table, last_page = reports.grades_csv(grades), b""
    with suppress(OSError):
        last_page = earlier(out / "grades.html")
    try:
        sheet = write_report(out / "grades.csv", table, partial(seals.vouches_for, last_page))
    except OSError:
        print(
            table.decode("utf-8-sig").replace("\r\n", "\n"), end=""
        )  # so that the run is not lost
        raise
    html = seals.sealed(reports.grades_html(lesson, grades), table)
    page = write_report(out / "grades.html", html, seals.is_intact)
    passed = sum(each.status == "passed" for each in grades)
    left_out = f", and {skipped} more not graded" * bool(skipped)
    print(f"{passed} of {len(grades)} passed{left_out}; see {page} and {sheet}")
