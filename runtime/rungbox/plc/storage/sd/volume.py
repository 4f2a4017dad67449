"""Finding files on the card, and the checks that come before each use of one."""

import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import BinaryIO

from rungbox.base.host.card import Card, entries, leads_to
from rungbox.base.host.errors import reason
from rungbox.base.host.files import replacing, require_writable
from rungbox.plc.storage.sd.codes import CardError, Code, Remark
from rungbox.plc.storage.sd.space import Space
from rungbox.program.language.rules.card import CardPath

_FILE_CLOCK_LAG_S = 0.02  # a system dates its files by a coarser clock than time.time()


@dataclass
class Volume:
    """The card during one instruction."""

    card: Card
    space: Space
    users: Mapping[CardPath, str]  # the files that a log or a transfer has, with * and ?
    moment: datetime  # by the PLC's calendar
    zone: timedelta
    virtual_since: float | None  # by the host's clock; None in real time
    moved: int = 0  # bytes, which take time
    remarks: dict[Remark, str] = field(default_factory=dict)

    def find(self, name: CardPath) -> Path:
        """It need not exist. A card has no links, so not even one that stays on it is followed."""
        self.card.require_present()
        try:
            path = self.card.locate(name.parts)
        except OSError as error:
            raise CardError(Code.BAD_NAME, reason(error)) from None
        if any(each.is_symlink() for each in [path, *path.parents][: len(name.parts)]):
            raise CardError(Code.BAD_NAME, f"{name} is a link, or lies behind one")
        return path

    def is_folder(self, name: CardPath) -> bool:
        """The root is one even before its folder has been made."""
        return not name.parts or self.find(name).is_dir()

    def existing(self, name: CardPath) -> Path:
        if not (path := self.find(name)).exists():
            raise CardError(Code.MISSING, f"there is no {name}")
        return path

    def folder(self, name: CardPath) -> Path:
        if not (path := self.existing(name)).is_dir():
            raise CardError(Code.BAD_NAME, f"{name} is a file, and not a folder")
        return path

    def children(self, name: CardPath) -> list[CardPath]:
        if not (name.parts or self.card.root.exists()):
            return []
        return [name.child(each) for each in sorted(entries(self.folder(name)))]

    def file(self, name: CardPath) -> Path:
        """One that exists, to be read."""
        self._require_file_name(name)
        return self.existing(name)

    def own_file(self, name: CardPath) -> Path:
        """One that exists, to be changed or deleted."""
        return self._writable(name, self.file(name))

    def target(self, name: CardPath, without_folder: Code = Code.MISSING) -> Path:
        """One that is to be written, whether it exists or not."""
        self._require_file_name(name)
        self.require_parent(name, without_folder)
        return self._writable(name, self.find(name))

    def require_parent(self, name: CardPath, code: Code = Code.MISSING) -> None:
        if not self.is_folder(name.parent):
            raise CardError(code, f"there is no folder {name.parent}; make it with F429")

    def require_unused(self, name: CardPath) -> None:
        """A folder is in use if a file in it is."""
        for used, user in self.users.items():
            if leads_to(name.parts, used.parts):
                raise CardError(Code.IN_USE, f"{user} is using {name}")

    @contextmanager
    def replacing(self, path: Path) -> Iterator[BinaryIO]:
        """A trial in virtual time writes hundreds of files a second, so it waits for no disk."""
        self.card.folder([])
        with replacing(path, syncs=self.virtual_since is None) as file:
            yield file
            self.moved += file.tell()

    def stamp(self, path: Path) -> None:
        seconds = (self.moment - self.zone).replace(microsecond=0, tzinfo=UTC).timestamp()
        with suppress(OSError):  # only its owner may date a file
            os.utime(path, (seconds, seconds))

    def date(self, path: Path) -> datetime:
        """In virtual time, what the host has dated during the run counts as written just now."""
        seconds, since = path.stat().st_mtime, self.virtual_since
        if since is not None and since - _FILE_CLOCK_LAG_S <= seconds <= time.time():
            return self.moment
        return datetime(1970, 1, 1) + timedelta(seconds=seconds) + self.zone

    def _require_file_name(self, name: CardPath) -> None:
        path = self.find(name)
        if not name.parts or (path.exists() and not path.is_file()):
            raise CardError(Code.BAD_NAME, f"{name} is a folder, and not a file")
        if name.is_folder:
            cause = f"{name}\\ ends with a separator, as only a folder's path may; drop it"
            raise CardError(Code.BAD_NAME, cause)
        self.require_unused(name)

    def _writable(self, name: CardPath, path: Path) -> Path:
        try:
            require_writable(path)
        except PermissionError:
            raise CardError(Code.WRITE_FAILED, f"{name} is read-only") from None
        return path
