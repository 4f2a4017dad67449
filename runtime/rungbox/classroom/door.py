"""Joining a class, and coming back to it."""

import secrets
from functools import partial
from typing import Annotated

from pydantic import Field, validate_call

from rungbox.classroom.records import Student, clean_name, is_same_secret
from rungbox.classroom.room import Room
from rungbox.classroom.shares import Share
from rungbox.program.language.spelling import nearest
from rungbox.web.workbench import Json

Typed = Annotated[str, Field(max_length=200)]

_MOST_ADDRESSES = 5000


class Visitor:
    """The limits of one address. A whole class may be behind it."""

    def __init__(self) -> None:
        self.requests = Share(200, 4000)  # files and commands of nobody who has joined
        self.guesses = Share(1 / 6, 20)
        self.names = Share(1 / 12, 80)


class Door:
    def __init__(self, room: Room) -> None:
        self._room, self._register = room, room.register
        self._visitors: dict[str, Visitor] = {}

    def visitor(self, address: str) -> Visitor:
        if address not in self._visitors and len(self._visitors) >= _MOST_ADDRESSES:
            del self._visitors[next(iter(self._visitors))]
        return self._visitors.setdefault(address, Visitor())

    def student(self, session: str) -> Student | None:
        id, _, secret = session.partition(".")
        student = self._register.students.get(id)
        if student and secrets.compare_digest(
            secret.encode(errors="replace"), student.session.encode()
        ):
            return student
        return None

    @validate_call(config={"arbitrary_types_allowed": True})
    def names(self, visitor: Visitor, code: Typed) -> Json:
        """Those of a roster that nobody has taken yet."""
        self._require(visitor, code, self._register.settings.code, "that is not this class's code")
        waiting = [each.name for each in self._register.students.values() if each.joined is None]
        return {"names": sorted(waiting, key=str.casefold)}

    @validate_call(config={"arbitrary_types_allowed": True})
    async def join(
        self, visitor: Visitor, code: Typed, name: Typed, key: Typed = ""
    ) -> Student | None:
        """None if that name has joined before, and so needs its key."""
        register = self._register
        self._require(visitor, code, register.settings.code, "that is not this class's code")
        student = register.named(name := clean_name(name))
        if student and student.joined is not None:
            if key.strip():
                wrong = "that is not the key of this name; your teacher can give you a new one"
                self._require(visitor, key, student.key, wrong)
            return student if key.strip() else None
        if not (student or register.settings.takes_new_names):
            match = nearest(name, self.names(visitor, code)["names"])
            hint = f"did you mean {match}?" if match else "choose yours from the list, or ask"
            raise ValueError(f"that name is not in this class; {hint}")
        if visitor.names.left < 1:
            raise ValueError("too many have joined from this computer; wait a minute")
        visitor.names.spend()
        student = student or await self._room.on_disk(partial(register.add, name))
        return await self._room.on_disk(partial(register.join, student.id))

    @staticmethod
    def _require(visitor: Visitor, given: str, secret: str, complaint: str) -> None:
        if visitor.guesses.left < 1:
            raise ValueError("too many wrong tries from this computer; wait a minute")
        if not is_same_secret(given, secret):
            visitor.guesses.spend()
            raise ValueError(complaint)


def home(room: Room, student: Student) -> Json:
    """A student's own page: the lessons that are open, and how far each has got."""
    lessons = []
    for offer in room.shelf.offers.values():
        work, is_open = student.on(offer.name), offer.name in room.register.settings.open
        if not (is_open or work.handed_in):
            continue
        lessons.append(
            {
                "name": offer.name,
                "title": offer.title,
                "isOpen": is_open,
                "isBegun": work.text is not None,
                "checked": work.checked and (work.checked.passed, work.checked.total),
                "handedIn": work.handed_in and work.handed_in.time,
                "hasChanged": work.has_changed_since_hand_in,
            }
        )
    return {"class": room.folder.name, "name": student.name, "key": student.key, "lessons": lessons}
