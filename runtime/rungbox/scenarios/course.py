"""The lessons and examples that come with Rungbox, by name."""

import tomllib
from pathlib import Path

from rungbox.base.host.files import copy_folder
from rungbox.program.shipped import shipped

TASK_FILE = "task.md"
# What a student's copy leaves out.
_PRIVATE = ("solution", ".rungbox", ".git", "__pycache__")


def _projects(folder: Path) -> dict[str, Path]:
    return {each.parent.name: each.parent for each in sorted(folder.glob("*/rungbox.toml"))}


def examples() -> dict[str, Path]:
    return _projects(shipped("programs"))


def lessons() -> dict[str, Path]:
    return _projects(shipped("programs") / "course")


def purposes() -> dict[str, str]:
    """What each lesson and example is for, in one line."""
    return tomllib.loads((shipped("programs") / "purposes.toml").read_text("utf-8"))


def named(name: str, known: dict[str, Path]) -> Path:
    """A lesson also goes by its number or its word alone. Raises ValueError."""
    wanted = name.lower().replace("_", "-")
    for key, folder in known.items():
        number, _, word = key.partition("-")
        if wanted == key or (number.isdecimal() and (wanted == word or wanted.zfill(2) == number)):
            return folder
    raise ValueError(f"there is no {name}; there are {', '.join(known)}")


def hand_out(source: Path, target: Path) -> None:
    copy_folder(source, target, _PRIVATE)


def is_private(path: Path) -> bool:
    """Whether a student's copy leaves out this path inside a lesson."""
    return any(part.lower() in _PRIVATE for part in path.parts)
