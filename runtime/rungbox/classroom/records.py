"""What a class keeps in its folder. A change is on the disk before anybody is told of it."""

import secrets
import time
import unicodedata
from collections.abc import Callable
from pathlib import Path
from threading import Lock
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from rungbox.base.host.files import remove_drafts, replace_file

CLASS_FILE, STUDENTS, REMOVED = "class.json", "students", "removed"
MAX_STUDENTS, MAX_NAME = 200, 60
_PLAIN = str.maketrans(",’‘ʼ", " '''")
_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # none that is easily taken for another


def spoken_secret(groups: int) -> str:
    """One that can be read from a board, as K7MQ-2XPD. Each group has nearly 20 bits."""
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(groups))


def is_same_secret(given: str, secret: str) -> bool:
    """Whatever the letter case and the hyphens."""
    typed = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", given))).upper()
    return secrets.compare_digest(typed.encode(), secret.replace("-", "").encode())


def clean_name(typed: str) -> str:
    """Raises ValueError."""
    name = " ".join(unicodedata.normalize("NFC", typed).split())
    # Persian and Indian names need the two joiners, which do not count as printable.
    if not (
        name.replace("\u200c", "").replace("\u200d", "").isprintable()
        and any(map(str.isalnum, name))
    ):
        raise ValueError("a name needs letters, and can have no control characters")
    if len(name) > MAX_NAME:
        raise ValueError(f"a name may have {MAX_NAME} characters")
    return name


def folded(name: str) -> str:
    """Equal for Ann Lee and LEE, Ann."""
    return " ".join(
        sorted(unicodedata.normalize("NFKC", name).casefold().translate(_PLAIN).split())
    )


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Settings(Record):
    version: Literal[1] = 1
    id: str = Field(default_factory=lambda: secrets.token_hex(4), pattern="^[0-9a-f]{8}$")
    token: str = Field(default_factory=lambda: secrets.token_urlsafe(18), min_length=24)
    code: str = Field(default_factory=lambda: spoken_secret(2), min_length=9)
    takes_new_names: bool = True
    open: list[str] = []


class Checked(Record):
    """The latest Check."""

    passed: int
    total: int
    failing: str | None  # the first scenario that failed, or what kept them all from running
    tries: int  # in a row, with that same outcome
    since: float  # the first of those


class Mark(Record):
    score: int
    out_of: int
    failing: list[str]
    lesson: str  # its fingerprint, so that a changed lesson is marked again


class HandIn(Record):
    text: str
    time: float
    mark: Mark | None = None


class Work(Record):
    text: str | None = None  # None while it is the starter
    page: str = ""  # the one that saved it
    replaced: str | None = None  # what another page had saved, when this one saved over it
    checked: Checked | None = None
    handed_in: HandIn | None = None

    @property
    def has_changed_since_hand_in(self) -> bool:
        return self.handed_in is not None and self.text not in (None, self.handed_in.text)


class Student(Record):
    version: Literal[1] = 1
    id: str = Field(default_factory=lambda: secrets.token_hex(6), pattern="^[0-9a-f]{12}$")
    name: str
    reference: str = ""  # a number or an address from the roster
    key: str = Field(default_factory=lambda: spoken_secret(3), min_length=14)  # to come back with
    session: str = Field(default_factory=lambda: secrets.token_urlsafe(18), min_length=24)
    joined: float | None = None  # None while a roster's name waits for its student
    work: dict[str, Work] = {}

    def on(self, lesson: str) -> Work:
        return self.work.get(lesson) or Work()


Stored = TypeVar("Stored", Settings, Student)


class Register:
    """Reading is from memory. The methods that write may block, and may be called on any thread."""

    def __init__(self, folder: Path, first_lesson: str) -> None:
        """Raises ValueError, naming a file that cannot be read."""
        self._folder, self._lock = folder, Lock()
        (folder / STUDENTS).mkdir(exist_ok=True)
        for each in (folder, folder / STUDENTS):
            remove_drafts(each)
        file = folder / CLASS_FILE
        self.settings = _read(file, Settings) if file.exists() else Settings(open=[first_lesson])
        if self.settings.model_fields_set != set(Settings.model_fields):  # new secrets must last
            _write(file, self.settings)
        files = sorted((folder / STUDENTS).glob(f"{'[0-9a-f]' * 12}.json"))
        self.students = {each.id: each for each in (_read(file, Student) for file in files)}
        self._locks = {each: Lock() for each in self.students}

    def named(self, name: str) -> Student | None:
        return next(
            (s for s in list(self.students.values()) if folded(s.name) == folded(name)), None
        )

    def set(self, change: Callable[[Settings], dict[str, object]]) -> None:
        with self._lock:
            _write(self._folder / CLASS_FILE, new := _with(self.settings, change(self.settings)))
            self.settings = new

    def add(self, name: str, reference: str = "") -> Student:
        """Or gives the student who has that name already."""
        with self._lock:
            if known := self.named(name):
                is_news = reference not in ("", known.reference)
                return (
                    self.change(known.id, lambda _: {"reference": reference}) if is_news else known
                )
            if len(self.students) >= MAX_STUDENTS:
                raise ValueError(f"a class may have {MAX_STUDENTS} students")
            new = Student(name=name, reference=reference)
            _write(self._file(new.id), new)
            self._locks[new.id], self.students[new.id] = Lock(), new
            return new

    def change(self, id: str, change: Callable[[Student], dict[str, object]]) -> Student:
        """``change`` gives the fields that differ; it sees every earlier change."""
        with self._locks.get(id) or Lock():
            if not (old := self.students.get(id)):
                raise ValueError("that student is no longer in the class")
            _write(self._file(id), new := _with(old, change(old)))
            self.students[id] = new
            return new

    def change_work(
        self, id: str, lesson: str, change: Callable[[Work], dict[str, object]]
    ) -> None:
        def changed(student: Student) -> dict[str, object]:
            old = student.on(lesson)
            return {"work": student.work | {lesson: old.model_copy(update=change(old))}}

        self.change(id, changed)

    def join(self, id: str) -> Student:
        """The first to ask for a name gets it. Raises ValueError for a later one."""

        def claimed(student: Student) -> dict[str, object]:
            if student.joined is not None:
                raise ValueError("somebody has joined with that name")
            return {"joined": time.time()}

        return self.change(id, claimed)

    def rename(self, id: str, name: str) -> None:
        with self._lock:
            if (known := self.named(name)) and known.id != id:
                raise ValueError(f"another student is called {known.name}")
            self.change(id, lambda _: {"name": name})

    def remove(self, id: str) -> None:
        """The file is moved aside, and can be moved back."""
        with self._locks.get(id) or Lock():
            if id in self.students:
                (self._folder / REMOVED).mkdir(exist_ok=True)
                self._file(id).replace(self._folder / REMOVED / self._file(id).name)
                del self.students[id]

    def _file(self, id: str) -> Path:
        return self._folder / STUDENTS / f"{id}.json"


def _with(record: Stored, fields: dict[str, object]) -> Stored:
    return record.model_copy(update=fields)


def _write(path: Path, record: Record) -> None:
    replace_file(path, record.model_dump_json(indent=1).encode(), private=True)


def _read(path: Path, kind: type[Stored]) -> Stored:
    try:
        return kind.model_validate_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
    except ValidationError as error:
        problem = error.errors()[0]
        if problem["loc"] == ("version",):
            raise ValueError(f"{path}: a later Rungbox has written it; upgrade this one") from None
        place = ".".join(map(str, problem["loc"]))
        raise ValueError(
            f"{path}: {f'{place}: ' * bool(place)}{problem['msg']}; mend it, or move it away"
        ) from None
