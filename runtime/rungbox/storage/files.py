"""Files that are replaced whole or not at all, and a folder that one process owns."""

import os
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO


class FolderInUse(Exception):
    pass


def replace_file(path: Path, data: bytes, private: bool = False) -> None:
    with replacing(path, private) as file:
        file.write(data)


@contextmanager
def replacing(path: Path, private: bool = False) -> Iterator[BinaryIO]:
    """Whenever the writing, the process or the power stops, the file is the old one or the new."""
    draft = path.with_name(f".{path.name[:200]}.new")
    draft.unlink(missing_ok=True)  # it may be a link
    draft.touch(0o600 if private else 0o666, exist_ok=False)
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def owning(folder: Path) -> Iterator[None]:
    """The system releases the lock however the process ends, so none is ever stale."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("ab") as file:
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            raise FolderInUse from None
        yield


if sys.platform == "win32":
    import msvcrt

    def _lock(file: IO[bytes]) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: IO[bytes]) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def copy_folder(source: Path, target: Path, leaving_out: Collection[str] = ()) -> None:
    """The copy is writable, even if the source is a read-only install. Links are not followed."""
    target.mkdir(parents=True, exist_ok=True)
    for entry in source.iterdir():
        if entry.name in leaving_out or entry.is_symlink():
            continue
        if entry.is_dir():
            copy_folder(entry, target / entry.name, leaving_out)
        else:
            shutil.copyfile(entry, target / entry.name)
