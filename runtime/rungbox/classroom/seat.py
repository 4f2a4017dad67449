"""One student's bench for one lesson. It has no way out to the host's network or ports."""

import hashlib
import shutil
import time
from collections.abc import Callable
from datetime import datetime
from typing import TypeVar

from rungbox.bench.project.loading import PlcEntry, Project
from rungbox.bench.running.wiring import Wiring
from rungbox.classroom.marking import CHECK_LIMIT_S, Workers
from rungbox.classroom.records import Register, Work
from rungbox.classroom.shares import Allowance, MeteredPace
from rungbox.classroom.shelf import Offer
from rungbox.scenarios.verdict import Attempt
from rungbox.web.desk import Desk
from rungbox.web.program_file import ChangedOnDisk, ProgramFile
from rungbox.web.workbench import Workbench

Result = TypeVar("Result")

MAX_TEXT, MAX_FILES_BYTES, MAX_FILES = 32_000, 16 << 20, 500
_HISTORY_BYTES = 1 << 20


def version_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


class KeptProgram(ProgramFile):
    """The student's text in the register, in place of a file."""

    def __init__(self, plc: PlcEntry, register: Register, student: str, lesson: str) -> None:
        super().__init__(plc.path, plc.path, None)
        self._starter = "\n".join(plc.program.source.lines)
        self._register, self._student, self._lesson = register, student, lesson
        self.key = f"{student}-{version_of(lesson)}"

    def open(self) -> tuple[str, str]:
        student = self._register.students.get(self._student)
        text = self._text(student.on(self._lesson) if student else Work())
        return text, version_of(text)

    def stored_texts(self) -> list[str]:
        return [self.open()[0]]

    def save(self, text: str, version: str, backup: bool = False, page: str = "") -> str:
        """A ``page`` may save over its own text, since it may not have heard that it was saved."""
        text = text.encode(errors="replace").decode()

        def saved(work: Work) -> dict[str, object]:
            old = self._text(work)
            if version != version_of(old) and text != old and not (page and page == work.page):
                raise ChangedOnDisk(
                    "this program has been changed in another window, or on another computer"
                )
            return {
                "text": text,
                "page": page or work.page,
                "replaced": old if backup else work.replaced,
            }

        if (text, version) != self.open():
            self._register.change_work(self._student, self._lesson, saved)
        return version_of(text)

    def keep_running(self, text: str) -> None:
        """Whatever runs has been saved already."""

    def set_aside(self, text: str) -> str:
        return "Your text is only in this browser"

    def _text(self, work: Work) -> str:
        return self._starter if work.text is None else work.text


class Seat(Workbench):
    def __init__(
        self,
        offer: Offer,
        project: Project,
        student: str,
        register: Register,
        workers: Workers,
        allowance: Allowance,
    ) -> None:
        wiring = Wiring(project, datetime.now().astimezone())
        for each in wiring.controllers.values():
            each.engine.tighten_watchdog()
        self.pace = MeteredPace(wiring.clock, allowance.simulation)
        super().__init__(wiring, self.pace, project.path.parent, workers.pool)
        self.offer, self.student, self.register, self.allowance = (
            offer,
            student,
            register,
            allowance,
        )
        self._workers, self.plc = workers, project.plcs[0].name
        self.program = KeptProgram(project.plcs[0], register, student, offer.name)
        self.has_acted = False  # since its last look
        self.key, self.used = self.program.key, time.monotonic()

    def _new_desk(self, plc: PlcEntry) -> Desk:
        file = self.program if plc.name == self.plc else ProgramFile(plc.path, plc.path, None)
        return Desk(self.wiring.controllers[plc.name], file, _HISTORY_BYTES)

    async def try_out(self, job: Callable[[Attempt], Result], attempt: Attempt) -> Result:
        """Against the teacher's copy of the lesson, without its hidden scenarios."""
        attempt = self.offer.attempt(attempt.text, CHECK_LIMIT_S, shows_hidden=False)
        return await self._workers.check(job, attempt, self.allowance)

    @property
    def has_filled_its_card(self) -> bool:
        project = self.wiring.project
        files = list(project.path.parent.rglob("*")) if project.data_folders else []
        return (
            len(files) > MAX_FILES or sum(each.stat().st_size for each in files) > MAX_FILES_BYTES
        )

    def put_away(self) -> None:
        self.close()
        self.wiring.shut_down()
        if self.wiring.project.data_folders:  # and so it has a copy of its own
            shutil.rmtree(self.wiring.project.path.parent, ignore_errors=True)
