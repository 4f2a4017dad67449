"""The lessons of a class: the course, and those in the teacher's folder."""

import hashlib
import logging
import re
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from tempfile import mkdtemp

from rungbox.base.host.errors import with_place
from rungbox.bench.project.loading import Project, load_project
from rungbox.bench.project.students import for_a_student
from rungbox.program.language.diagnostics import printable
from rungbox.scenarios import course
from rungbox.scenarios.lesson import Lesson, read_lesson
from rungbox.scenarios.verdict import Attempt
from rungbox.web.task import Task, read_task

log = logging.getLogger(__name__)

LESSONS = "lessons"
MAX_LESSONS, MOST_EXPANDED = 100, 5000
_HEADING = re.compile(rb"^#+ +(.+)$", re.MULTILINE)


class Offer:
    """One lesson, as its files were when it was found. It is read when it is first needed."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.name, self.folder, self._scratch = folder.name, folder, scratch
        self.fingerprint = fingerprint(folder)

    @cached_property
    def title(self) -> str:
        task = self.folder / course.TASK_FILE
        found = _HEADING.search(task.read_bytes()[:2000]) if task.is_file() else None
        try:
            return printable(found[1].decode().strip())[:80] if found else self.name
        except UnicodeDecodeError:
            return self.name

    @cached_property
    def lesson(self) -> Lesson:
        """Raises ValueError and OSError."""
        lesson = read_lesson(self.folder)
        for doubt in lesson.doubts:
            log.warning("%s", doubt)
        return lesson

    @cached_property
    def task(self) -> Task:
        return read_task(self.folder, self.lesson.project.encoding)

    @cached_property
    def shared_copy(self) -> Project:
        return self.copy()

    def copy(self) -> Project:
        """A student's: it has no solution and no hidden scenario for anything to find."""
        folder = Path(mkdtemp(dir=self._scratch))
        course.hand_out(self.folder, folder)
        project = for_a_student(load_project(folder))
        first, *others = project.plcs
        surroundings = replace(first.program.surroundings, most_expanded=MOST_EXPANDED)
        first = replace(first, program=replace(first.program, surroundings=surroundings))
        return replace(project, plcs=[first, *others])

    def attempt(self, text: str, limit_s: float, shows_hidden: bool) -> Attempt:
        attempt = Attempt.of(self.lesson.project, self.lesson.starter.name, text, limit_s)
        return attempt._replace(shows_hidden=shows_hidden, uses_starter_names=True)


def fingerprint(folder: Path) -> str:
    """Of all that could change a mark."""
    digest = hashlib.sha256()
    for file in sorted(folder.rglob("*")):
        inside = file.relative_to(folder)
        is_hidden = any(part.startswith(".") for part in inside.parts)
        if file.suffix.lower() in (".lad", ".scenario", ".toml", ".py", ".md") and not is_hidden:
            digest.update(inside.as_posix().encode(errors="replace") + file.read_bytes())
    return digest.hexdigest()[:16]


class Shelf:
    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder, self._scratch = folder / LESSONS, scratch
        self.folder.mkdir(exist_ok=True)
        self._course = {name: Offer(each, scratch) for name, each in course.lessons().items()}
        self.offers = dict(self._course)
        self.problems: dict[str, str] = {}  # why a folder of the teacher's is not on offer

    def read_own(self) -> None:
        """One with the name of a lesson of the course takes its place."""
        offers, problems = dict(self._course), {}
        folders = [each for each in sorted(self.folder.iterdir()) if not each.name.startswith(".")]
        for each in folders:
            try:
                offers[each.name] = self._own(each, len(offers))
            except (ValueError, OSError) as error:
                offers.pop(each.name, None)
                problems[printable(each.name)] = with_place(error)
        self.offers, self.problems = offers, problems

    def _own(self, folder: Path, count: int) -> Offer:
        if not folder.is_dir():
            raise ValueError("a lesson is a folder; unpack it if it is a zip")
        if not re.fullmatch(r"\w[\w .-]{0,59}", folder.name):
            raise ValueError("a lesson's folder is named with letters, digits, spaces and hyphens")
        if count >= MAX_LESSONS:
            raise ValueError(f"a class may have {MAX_LESSONS} lessons")
        known, offer = self.offers.get(folder.name), Offer(folder, self._scratch)
        if known and (known.folder, known.fingerprint) == (folder, offer.fingerprint):
            return known
        _ = offer.lesson, offer.shared_copy  # a mistake shows now, and not to a student
        return offer
