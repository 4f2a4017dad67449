"""The teacher's commands."""

import csv
import io
import secrets
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from pydantic import Base64Bytes

from rungbox.classroom.records import Student, Work, clean_name, spoken_secret
from rungbox.classroom.room import Room
from rungbox.classroom.roster import read_roster
from rungbox.plc.storage.logs.layout import as_text
from rungbox.web.workbench import Json, entered_in

COMMANDS: dict[str, Callable[..., Any]] = {}
_command = entered_in(COMMANDS)

STUCK_TRIES, STUCK_S = 3, 10 * 60
_HERE_S = 10


def _students(room: Room) -> list[Student]:
    return sorted(room.register.students.values(), key=lambda each: each.name.casefold())


@_command
def grid(room: Room) -> Json:
    settings, now = room.register.settings, time.monotonic()
    latest = {
        seat.student: seat.offer.name for seat in sorted(room.seats.values(), key=lambda s: s.used)
    }
    return {
        "class": room.folder.name,
        "address": room.address,
        "code": settings.code,
        "takesNewNames": settings.takes_new_names,
        "folder": str(room.shelf.folder),
        "problems": room.shelf.problems,
        "lessons": [
            {"name": each.name, "title": each.title, "isOpen": each.name in settings.open}
            for each in room.shelf.offers.values()
        ],
        "students": [
            {
                "id": each.id,
                "name": each.name,
                "hasJoined": each.joined is not None,
                "at": latest.get(each.id)
                if now - room.allowances[each.id].seen < _HERE_S
                else None,
                "work": {name: _cell(work) for name, work in each.work.items()},
            }
            for each in _students(room)
        ],
    }


def _cell(work: Work) -> Json:
    checked, handed_in = work.checked, work.handed_in
    is_stuck = (
        checked
        and checked.failing
        and not handed_in
        and (checked.tries >= STUCK_TRIES or time.time() - checked.since > STUCK_S)
    )
    return {
        "checked": checked and checked.model_dump(),
        "hasChanged": work.has_changed_since_hand_in,
        "isStuck": bool(is_stuck),
        "handedIn": handed_in and handed_in.model_dump(exclude={"text"}),
    }


@_command
async def open_lesson(room: Room, lesson: str, is_open: bool) -> None:
    if is_open and lesson not in room.shelf.offers:
        raise ValueError(f"there is no lesson {lesson}")
    await room.on_disk(
        partial(
            room.register.set,
            lambda now: {"open": sorted({*now.open} - {lesson} | ({lesson} if is_open else set()))},
        )
    )


@_command
async def take_new_names(room: Room, is_on: bool) -> None:
    await room.on_disk(partial(room.register.set, lambda _: {"takes_new_names": is_on}))


@_command
async def read_lessons(room: Room) -> Json:
    await room.read_folder()
    return {"leftOut": list(room.shelf.problems), "toMark": len(room.unmarked())}


@_command
async def rename(room: Room, student: str, name: str) -> None:
    await room.on_disk(partial(room.register.rename, student, clean_name(name)))


@_command
async def roster(room: Room, data: Base64Bytes) -> int:
    """Gives how many names are new. No student is taken out."""
    before = len(room.register.students)
    await room.enrol(read_roster(data))
    return len(room.register.students) - before


@_command
async def reset_access(room: Room, student: str) -> str:
    """Gives the new key. The old one stops working, and every computer is signed out."""

    def reset(old: Student) -> dict[str, object]:
        joined = old.joined or time.time()
        return {"key": spoken_secret(3), "session": secrets.token_urlsafe(18), "joined": joined}

    return (await room.on_disk(partial(room.register.change, student, reset))).key


@_command
async def remove(room: Room, student: str) -> None:
    await room.on_disk(partial(room.register.remove, student))
    room.put_away(student)


@_command
def marks(room: Room) -> str:
    """CSV, with a column for each lesson that is open or has been handed in."""
    students, offers = _students(room), room.shelf.offers
    handed = {name for each in students for name, work in each.work.items() if work.handed_in}
    names = [each for each in offers if each in handed or each in room.register.settings.open]
    names += sorted(handed - set(offers))  # its folder has gone
    rows: list[list[object]] = [
        ["student", "reference", *(_title(room, each) for each in names), "total"]
    ]
    for student in students:
        scores = [_score(student.on(each)) for each in names]
        counted = (each for name, each in zip(names, scores, strict=True) if name in offers)
        total = sum(each for each in counted if isinstance(each, int))
        rows.append([as_text(student.name), as_text(student.reference), *scores, total])
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def _title(room: Room, name: str) -> str:
    offer = room.shelf.offers.get(name)
    return as_text(
        f"{name} (out of {offer.lesson.out_of})" if offer else f"{name} (gone; not in the total)"
    )


def _score(work: Work) -> int | str:
    if not work.handed_in:
        return ""
    return work.handed_in.mark.score if work.handed_in.mark else "not marked yet"
