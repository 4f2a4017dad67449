"""One log's folder: which file is open, what closed ones are called, and which of them go.

Windows lets nobody rename or delete a file that a viewer has open. Such a file waits, and the log
goes on in another. Everything here blocks.
"""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from rungbox.base.host.card import Card, entries
from rungbox.base.host.errors import reason
from rungbox.plc.storage.logs.settings import LogTable

_OPEN, _UNFINISHED = "-" * 13, "unfinished"


class Tidied(NamedTuple):
    closed: list[str]
    troubles: list[str]  # each is told once
    deleted: dict[str, bool]  # with whether each is an earlier run's


def open_files(number: int, table: LogTable) -> tuple[str, str]:
    """The folder of a log, and a pattern for the files that it has not closed."""
    return f"LOG{number}", f"{table.name}({_OPEN}*).csv"


class LogFolder:
    def __init__(
        self, card: Card, number: int, table: LogTable, inherits: Callable[[], bool]
    ) -> None:
        """Unless it ``inherits`` the files of earlier runs, it neither counts nor deletes them."""
        self._inherits = inherits
        self._card, self._name, self._table = card, f"LOG{number}", table
        self._open: str | None = None
        self._waiting: dict[str, str] = {}  # the label that each file will get when it closes
        self._closed: dict[str, bool] = {}  # oldest first, with whether each is an earlier run's
        self._taken: set[str] | None = None  # in lower case; None until the folder has been read
        self._latest = "", 0  # its label and number, since a second may have a thousand files
        self._troubled: set[str] = set()

    @property
    def is_waiting(self) -> bool:
        return bool(self._waiting)

    def open_file(self) -> Path:
        self._card.require_writable(grows=True)
        folder = self._card.folder([self._name])
        if self._taken is None:
            self._survey(folder)
            self._close_left_overs(folder)
        if self._open and os.path.lexists(folder / self._open):
            return self._card.locate([self._name, self._open])
        self._open, _ = self._free(folder, _OPEN)
        return folder / self._open

    def finish(self, moment: datetime) -> None:
        """The open file takes no more records; ``tidy`` closes it."""
        if self._open:
            suffix = "_TRACE" * (self._table.mode == "trace")
            self._waiting[self._open], self._open = f"{moment:%y%m%d_%H%M%S}{suffix}", None

    def tidy(self) -> Tidied:
        """Close the files that wait, and delete the oldest beyond the log's count."""
        self._card.require_writable()
        done, folder = Tidied([], [], {}), self._card.locate([self._name])
        for name, label in list(self._waiting.items()):
            try:
                if (final := self._close(folder, name, label)) and label != _UNFINISHED:
                    done.closed.append(final)
                    self._closed[final] = False
            except OSError as error:
                self._tell(done, name, f"cannot be closed yet: {reason(error)}; it will be later")
        if done.closed and len(self._closed) > self._table.files:
            self._delete_oldest(folder, done)
        return done

    def _survey(self, folder: Path) -> None:
        """Only names of exactly our form count, so a user's copy of a file is never deleted."""
        names = entries(folder)
        form = self._form(r"([0-9]{6}_[0-9]{6})(?:_TRACE)?")
        ours = sorted((m[1], int(m[2] or 1), m[0]) for m in map(form.fullmatch, names) if m)
        left_over = list(filter(self._form(_OPEN).fullmatch, names))
        if self._inherits():
            self._closed = {name: True for *_, name in ours}
        else:  # closing an empty file deletes it
            left_over = [name for name in left_over if (folder / name).lstat().st_size]
        self._waiting = dict.fromkeys(left_over, _UNFINISHED)
        self._taken = {each.lower() for each in names if each not in self._waiting}

    def _close_left_overs(self, folder: Path) -> None:
        """Now, so that their names are free. ``tidy`` reports those that will not go."""
        for name in sorted(self._waiting):
            with suppress(OSError):
                self._close(folder, name, _UNFINISHED)

    def _form(self, label: str) -> re.Pattern[str]:
        return re.compile(rf"{re.escape(self._table.name)}\({label}(?:_([0-9]+))?\)\.csv")

    def _free(self, folder: Path, label: str) -> tuple[str, int]:
        def is_free(name: str) -> bool:
            is_known = name.lower() in (self._taken or ()) or name in self._waiting
            return not (is_known or os.path.lexists(folder / name))

        numbers = count(self._latest[1] + 1 if self._latest[0] == label else 1)
        names = ((f"{self._table.name}({label}{f'_{n}' * (n > 1)}).csv", n) for n in numbers)
        return next(each for each in names if is_free(each[0]))

    def _close(self, folder: Path, name: str, label: str) -> str | None:
        """Its new name. An empty file, such as a full disk leaves, must not push a good one out."""
        path, final = folder / name, None
        if os.path.lexists(path) and path.lstat().st_size:
            final, number = self._free(folder, label)
            path.rename(folder / final)
            self._latest = label, number
        else:
            path.unlink(missing_ok=True)
        del self._waiting[name]
        self._troubled.discard(name)
        return final

    def _delete_oldest(self, folder: Path, done: Tidied) -> None:
        present = set(entries(folder))  # files that someone has taken away leave room
        self._closed = {name: old for name, old in self._closed.items() if name in present}
        old = list(islice(self._closed, max(0, len(self._closed) - self._table.files)))
        if old:
            _sync(folder / done.closed[-1])
        for name in old:
            try:
                (folder / name).unlink(missing_ok=True)
                done.deleted[name] = self._closed.pop(name)
            except OSError as error:
                self._tell(done, name, f"cannot be deleted yet: {reason(error)}")

    def _tell(self, done: Tidied, name: str, trouble: str) -> None:
        if name not in self._troubled:
            self._troubled.add(name)
            done.troubles.append(f"{name} {trouble}")


def _sync(path: Path) -> None:
    """So that a power cut cannot take both the new file and the one that made way for it."""
    with suppress(OSError), path.open("r+b") as file:
        os.fsync(file.fileno())
