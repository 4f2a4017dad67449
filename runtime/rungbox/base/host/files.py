"""Files that are replaced whole or not at all, and a folder that one process owns."""

import errno
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO

# On Windows, a virus scanner or an indexer often has a file open for a moment.
_RENAME_WAITS_S = (0.02, 0.05, 0.1, 0.2) if sys.platform == "win32" else ()


class FolderInUse(Exception):
    pass


def replace_file(path: Path, data: bytes, private: bool = False) -> None:
    with replacing(path, private) as file:
        file.write(data)


@contextmanager
def replacing(path: Path, private: bool = False, syncs: bool = True) -> Iterator[BinaryIO]:
    """Whenever the writing, the process or the power stops, the file is the old one or the new.

    It keeps its permissions. A link is replaced, and not followed. Unless it ``syncs``, it is
    quicker, and the promise does not hold for the power.
    """
    # Each writer has a draft of its own, or one could put another's half-written draft in place.
    draft = path.with_name(f".{path.name[:50]}.{secrets.token_hex(4)}.new")
    try:
        draft.touch(0o600 if private else 0o666, exist_ok=False)
        with draft.open("wb") as file:
            if not private:
                _inherit(draft, path)
            yield file
            file.flush()
            if syncs:
                os.fsync(file.fileno())
        _rename(draft, path)
    except OSError as error:
        if error.filename == str(draft):  # a name that means nothing to the user
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def _inherit(draft: Path, path: Path) -> None:
    """The old file's mode and owner, as far as the system allows."""
    if sys.platform != "win32":
        with suppress(OSError):
            if stat.S_ISREG((old := path.lstat()).st_mode):
                draft.chmod(old.st_mode & 0o777)
                os.chown(draft, old.st_uid, old.st_gid)


def _rename(draft: Path, path: Path) -> None:
    for wait in _RENAME_WAITS_S:
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(wait)
    draft.replace(path)


def require_writable(path: Path) -> None:
    """A rename would replace even a file that its owner has made read-only."""
    if path.exists() and not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise PermissionError(errno.EPERM, "it is read-only", str(path))


def remove_drafts(folder: Path) -> None:
    """Those that a killed process has left. Only for a folder that this process owns."""
    for draft in folder.glob(f".*.{'[0-9a-f]' * 8}.new"):
        with suppress(OSError):
            draft.unlink()


@contextmanager
def owning(folder: Path) -> Iterator[None]:
    """The system releases the lock however the process ends, so none is ever stale."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("ab") as file:
        try:
            _lock(file)
        except OSError as error:
            # Wine gives no number for it.
            if isinstance(error, BlockingIOError | PermissionError) or not error.errno:
                raise FolderInUse from None
            raise
        yield


if sys.platform == "win32":
    import msvcrt

    def _lock(file: IO[bytes]) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: IO[bytes]) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def copy_folder(
    source: Path, target: Path, leaving_out: Collection[str] = (), keeps_dates: bool = False
) -> None:
    """The copy is writable, even if the source is a read-only install. Links are not followed."""
    target.mkdir(parents=True, exist_ok=True)
    for entry in source.iterdir():
        if entry.name in leaving_out or entry.is_symlink():
            continue
        if entry.is_dir():
            copy_folder(entry, target / entry.name, leaving_out, keeps_dates)
        else:
            shutil.copyfile(entry, target / entry.name)
        if keeps_dates:
            facts = entry.stat()
            os.utime(target / entry.name, ns=(facts.st_atime_ns, facts.st_mtime_ns))
