"""A folder that no path, link or foreign name leads out of: an SD card, or a server's home."""

import errno
import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from rungbox.base.host.names import is_reserved

MAX_NEW_FOLDERS = 8
_UNSAFE = re.compile(r"[\x00-\x1f\x7f/\\:]")


def is_plain_name(name: str) -> bool:
    """Whether a name from elsewhere names one entry of a folder, and nothing more."""
    return bool(name.strip(". ")) and not _UNSAFE.search(name)


def entries(folder: Path) -> list[str]:
    """The names in a folder. It may hold thousands, and making a Path of each is slow."""
    return os.listdir(folder)  # noqa: PTH208


def spelled_as_found(folder: Path, name: str) -> Path:
    """The entry with that name in any case, or else where a new one would be."""
    wanted = name.lower()
    names = entries(folder) if folder.is_dir() and not (folder / name).exists() else ()
    return folder / min((each for each in names if each.lower() == wanted), default=name)


def leads_to(parts: Sequence[str], pattern: Sequence[str]) -> bool:
    """Whether a path is a file that ``pattern`` matches, with * and ?, or a folder above one."""
    return len(parts) <= len(pattern) and all(
        fnmatchcase(part.lower(), wanted.lower().replace("[", "[[]"))
        for part, wanted in zip(parts, pattern, strict=False)
    )


class Card:
    """Like the card's FAT, it does not tell upper case from lower."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.is_missing = self.is_protected = self.is_full = False  # injected faults
        # Patterns for the files that logs have open, each with its log's name.
        self.open_logs: Callable[[], Mapping[tuple[str, ...], str]] = dict

    def require_present(self) -> None:
        if self.is_missing:
            raise OSError(errno.ENODEV, "the card is missing")

    def require_writable(self, grows: bool = False) -> None:
        self.require_present()
        if self.is_protected:
            raise OSError(errno.EROFS, "the card is write-protected")
        if grows and self.is_full:
            raise OSError(errno.ENOSPC, "the card is full")

    def require_closed(self, path: Path) -> None:
        """Before deleting, renaming or overwriting it, which would cost a log its records."""
        path, root = path.resolve(), self.root.resolve()
        parts = path.relative_to(root).parts if path.is_relative_to(root) else ()
        for pattern, log in self.open_logs().items():
            if parts and leads_to(parts, pattern):
                raise OSError(errno.EBUSY, f"it is in use by {log}, which is running")

    def locate_closed(self, parts: Sequence[str]) -> Path:
        """As ``locate``, for a file that is to be changed."""
        self.require_closed(path := self.locate(parts))
        return path

    def locate(self, parts: Sequence[str]) -> Path:
        """Raises OSError for a path that would leave the card."""
        self.require_present()
        path = self.root
        for part in parts:
            if not is_plain_name(part):
                raise OSError(errno.EINVAL, f"{part!a} is not a file name")
            if sys.platform == "win32" and (is_reserved(part) or part.endswith((".", " "))):
                raise OSError(errno.EINVAL, f"Windows cannot have a file named {part!a}")
            path = spelled_as_found(path, part)
        try:
            is_inside = path.resolve().is_relative_to(self.root.resolve())
        except RuntimeError:  # a loop of links
            is_inside = False
        if not is_inside:
            raise OSError(errno.EACCES, f"{'/'.join(parts)} is a link that leaves the folder")
        return path

    def folder(self, parts: Sequence[str]) -> Path:
        """As ``locate``, making the folders that are missing."""
        path = self.locate(parts)
        missing = sum(not self.locate(parts[: n + 1]).exists() for n in range(len(parts)))
        if missing > MAX_NEW_FOLDERS:
            raise OSError(
                errno.EINVAL, f"more than {MAX_NEW_FOLDERS} folders would have to be made"
            )
        if missing:
            self.require_writable(grows=True)
        path.mkdir(parents=True, exist_ok=True)
        return path

    def names(self, parts: Sequence[str]) -> list[str]:
        """The files in a folder."""
        with os.scandir(self.locate(parts)) as found:
            return sorted(each.name for each in found if each.is_file())
