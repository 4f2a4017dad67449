"""A class while it is served: who has a bench, and which hand-ins wait for their marks."""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from rungbox.base.host.errors import with_place
from rungbox.bench.project.loading import Project
from rungbox.classroom.marking import Workers
from rungbox.classroom.records import HandIn, Mark, Register, Student, Work
from rungbox.classroom.roster import ROSTER_FILE, Entry, read_roster
from rungbox.classroom.seat import Seat
from rungbox.classroom.shares import Allowance, payer
from rungbox.classroom.shelf import Offer, Shelf
from rungbox.web import editing
from rungbox.wires.virtual.containment import contained

log = logging.getLogger(__name__)

Result = TypeVar("Result")

IDLE_S, SEATS_EACH = 120, 2
_TIDY_EVERY_S, _SEAT_COST_S = 5, 0.05


class Room:
    def __init__(self, folder: Path, scratch: Path) -> None:
        """Raises ValueError and OSError."""
        self.folder, self.shelf = folder, Shelf(folder, scratch)
        self.register = Register(folder, first_lesson=next(iter(self.shelf.offers)))
        self.workers, self.allowances = Workers(), defaultdict[str, Allowance](Allowance)
        self.address = ""  # for the students, once it is served
        self.seats: dict[tuple[str, str], Seat] = {}
        self.routine = asyncio.Lock()
        self._disk = ThreadPoolExecutor(4)  # its own, so that no long edit holds a save up
        self._has_hand_ins, self._reading = asyncio.Event(), asyncio.Lock()

    async def on_disk(self, work: Callable[[], Result]) -> Result:
        return await asyncio.get_running_loop().run_in_executor(self._disk, work)

    async def read_folder(self) -> None:
        """The teacher's lessons; and the roster, for a class that has no students yet."""
        async with self._reading:
            await asyncio.to_thread(self.shelf.read_own)
        self.want_marks()
        if (file := self.folder / ROSTER_FILE).is_file() and not self.register.students:
            try:
                await self.enrol(read_roster(file.read_bytes()))
            except ValueError as error:
                raise ValueError(f"{file}: {error}") from None

    async def enrol(self, entries: list[Entry]) -> None:
        """From then on, only the names that the class has can join."""
        for each in entries:
            await self.on_disk(partial(self.register.add, *each))
        await self.on_disk(partial(self.register.set, lambda _: {"takes_new_names": False}))

    async def seat(self, student: str, offer: Offer) -> Seat:
        """A new one runs the student's saved program, if that loads; or else the starter."""
        key, allowance = (student, offer.name), self.allowances[student]
        if not (seat := self.seats.get(key)) or seat.offer is not offer:
            async with allowance.thread:
                await allowance.commands.refilled()
                if not (seat := self.seats.get(key)) or seat.offer is not offer:
                    allowance.commands.spend(_SEAT_COST_S)
                    payer.set(allowance.commands)
                    seat = await self._new_seat(student, offer)
        seat.used = time.monotonic()
        return seat

    async def _new_seat(self, student: str, offer: Offer) -> Seat:
        async with self._reading:
            project = await asyncio.to_thread(_project_of, offer)
        self.put_away(student, offer.name)
        own = sorted(
            (each for each in self.seats.values() if each.student == student),
            key=lambda each: -each.used,
        )
        for each in own[SEATS_EACH - 1 :]:
            self.put_away(student, each.offer.name)
        seat = Seat(offer, project, student, self.register, self.workers, self.allowances[student])
        with suppress(ValueError):
            await editing.apply(
                seat, seat.plc, seat.desk(seat.plc).masks.hidden(seat.program.open()[0]), None
            )
            seat.wiring.restart(keeps_held=False)
        self.seats[student, offer.name] = seat
        return seat

    def put_away(self, student: str, lesson: str | None = None) -> None:
        for key in [
            each for each in self.seats if each[0] == student and lesson in (None, each[1])
        ]:
            with contained("class", "a bench could not be put away"):
                self.seats.pop(key).put_away()

    def tidy(self, now: float) -> None:
        for key, seat in list(self.seats.items()):
            with suppress(OSError):
                if now - seat.used > IDLE_S or seat.has_filled_its_card:
                    self.put_away(*key)

    async def keep_tidy(self) -> None:
        while True:
            await asyncio.sleep(_TIDY_EVERY_S)
            self.tidy(time.monotonic())

    def want_marks(self) -> None:
        self._has_hand_ins.set()

    async def keep_marking(self) -> None:
        """A hand-in is stored before it is marked, so a stop in between loses nothing."""
        await self.workers.start()
        tried: set[tuple[str, str, float, str]] = set()
        while await self._has_hand_ins.wait():
            self._has_hand_ins.clear()
            for student, offer, handed_in in self.unmarked():
                if (
                    key := (student.id, offer.name, handed_in.time, offer.fingerprint)
                ) not in tried:
                    tried.add(key)
                    with contained("class", "a hand-in could not be marked"):
                        await self._mark(student, offer, handed_in)

    def unmarked(self) -> list[tuple[Student, Offer, HandIn]]:
        return [
            (student, offer, handed_in)
            for student in list(self.register.students.values())
            for name, work in student.work.items()
            if (offer := self.shelf.offers.get(name))
            and (handed_in := work.handed_in)
            and not (handed_in.mark and handed_in.mark.lesson == offer.fingerprint)
        ]

    async def _mark(self, student: Student, offer: Offer, handed_in: HandIn) -> None:
        def marked(work: Work, mark: Mark) -> dict[str, object]:
            is_latest = work.handed_in and work.handed_in.time == handed_in.time
            return {"handed_in": handed_in.model_copy(update={"mark": mark})} if is_latest else {}

        try:
            await asyncio.to_thread(lambda: offer.lesson)
            change = partial(marked, mark=await self.workers.mark(offer, handed_in.text))
            await self.on_disk(partial(self.register.change_work, student.id, offer.name, change))
        except (ValueError, OSError) as error:
            log.error("cannot mark %s for %s: %s", offer.name, student.name, with_place(error))

    async def close(self) -> None:
        for student, lesson in list(self.seats):
            self.put_away(student, lesson)
        await self.workers.pool.close()
        self._disk.shutdown()


def _project_of(offer: Offer) -> Project:
    """A lesson with an SD card or a server's folder is copied for each student."""
    _ = offer.task
    return offer.copy() if offer.lesson.project.data_folders else offer.shared_copy
