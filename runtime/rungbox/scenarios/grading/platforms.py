"""Whose a file is, by the names that learning platforms give to what they hand a teacher.

Google Classroom has no such scheme: it gives each file under the name that its student chose.
"""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from rungbox.scenarios.grading.documents import page_text

# Ann Lee_4711_assignsubmission_file_/main.lad, or with main.lad in place of the slash
_MOODLE = re.compile(
    r"(?P<name>.+?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(?:_(?P<file>.*))?",
)
# Lesson 2_alee_attempt_2025-03-01-10-22-31_main.lad; "attempt" is in the course's language.
_BLACKBOARD = re.compile(
    r"[^_]+_(?P<id>.+?)_[^\W\d_]+_(?P<version>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)"
)
# leeann_LATE_4711_90210_main-1.lad, leeann_4711_text.html, anon_x7Kq2_90210_main.lad
_CANVAS = re.compile(
    r"""(?:(?P<name>[^A-Z\s]+?)_)??(?P<late>(?:LATE|late)_)?(?P<id>\d+|anon_[^\W_]+)_
        (?:(?P<version>\d+)_(?P<file>.+)|(?:text|link)\.html)""",
    re.VERBOSE,
)
_RECEIPT_NAME = re.compile(r"[^:\n]{1,20}: *(.+) \(([^()]+)\)$", re.MULTILINE)
_RECEIPT_TEXT = re.compile(r"^Submission Field:\n(.*?)^Comments:", re.MULTILINE | re.DOTALL)


class Origin(NamedTuple):
    platform: str
    folder: PurePosixPath  # of the download
    name: str
    id: str
    version: str  # a student's later files sort after their earlier ones
    path: PurePosixPath  # as the student named it; empty for Blackboard's receipt
    is_late: bool

    @property
    def owner(self) -> tuple[PurePosixPath, str, str]:
        return self.folder, self.name, self.id

    @property
    def is_receipt(self) -> bool:
        return self.platform == "Blackboard" and not self.path.parts


def origin_of(path: PurePosixPath) -> Origin | None:
    for platform, pattern in (
        ("Moodle", _MOODLE),
        ("Blackboard", _BLACKBOARD),
        ("Canvas", _CANVAS),
    ):
        for at, part in enumerate(path.parts):
            found = pattern.fullmatch(part[:300])
            if found and (platform != "Canvas" or found["name"] or "anon_" in found["id"]):
                keys = {key: value or "" for key, value in found.groupdict().items()}
                file = keys["file"] or part * (platform == "Canvas")
                return Origin(
                    platform,
                    PurePosixPath(*path.parts[:at]),
                    keys.get("name") or keys["id"],
                    keys["id"],
                    keys.get("version", "").zfill(20),
                    PurePosixPath(file, *path.parts[at + 1 :]),
                    bool(keys.get("late")),
                )
    return None


def read_receipt(text: str) -> tuple[tuple[str, str] | None, str]:
    """The student's name and user name, and what they typed in, from Blackboard's note."""
    who, typed = _RECEIPT_NAME.match(text[:500]), _RECEIPT_TEXT.search(text)
    return (who[1], who[2]) if who else None, page_text(typed[1]) if typed else ""
