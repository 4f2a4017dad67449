"""One try at one transfer, from log-in to the last file. It blocks, and touches no PLC memory."""

import io
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from enum import IntEnum
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from rungbox.base.host.card import MAX_NEW_FOLDERS, Card, is_plain_name
from rungbox.base.host.errors import reason
from rungbox.base.host.files import replacing
from rungbox.plc.comms.ftp.remote import FtpError, Remote, Reply
from rungbox.plc.comms.ftp.settings import Transfer
from rungbox.program.language.encoding import decode
from rungbox.program.language.rules.data_files import from_file, to_file

MAX_MATCHES = 100
MAX_FILE_BYTES = 4 << 30
DELETE_FAILED = 1000  # added to the reply code


class End(IntEnum):
    """Execution end codes (manual, 10.4.7)."""

    OK = 0
    NOT_REGISTERED = 4
    DISABLED = 5
    CANCELLED = 6
    FAILED = 7
    BAD_DATA_OUT = 8
    BAD_DATA_IN = 9


class Outcome(NamedTuple):
    end: End
    reply: int = 0
    cause: str = ""
    logged_in: bool = True
    data: bytes | None = None  # of a GETDATA

    @property
    def is_worth_retrying(self) -> bool:
        return self.end is End.FAILED and self.reply < DELETE_FAILED


@dataclass
class Attempt:
    transfer: Transfer
    remote: Remote
    card: Card | None
    temporary_name: str
    room: int  # this transfer's share of the data buffer
    words: bytes = b""  # of a PUTDATA, as one scan left them
    encoding: str | None = None  # of a GETDATA's file
    count: Callable[[int], None] = lambda size: None  # told the bytes of files; it may refuse them
    _content: bytes = field(default=b"", init=False)

    def log_in(self) -> Outcome | None:
        """The first step. It has an outcome only if it fails."""
        transfer = self.transfer
        try:
            if transfer.action == "putdata" and (data := transfer.data):
                self._content = to_file(self.words, data.conversion, data.per_line)
                self._check_room(len(self._content))
        except ValueError as error:
            return Outcome(End.BAD_DATA_OUT, 0, str(error))
        try:
            self.remote.log_in()
        except FtpError as error:
            self.remote.close()
            return Outcome(End.FAILED, error.code, str(error), logged_in=False)
        return None

    def finish(self) -> Outcome:
        try:
            with closing(self.remote):
                return self._transfer()
        except FtpError as error:
            return Outcome(End.FAILED, error.code, str(error))
        except OSError as error:
            return Outcome(End.FAILED, *_card_failure(error))

    def _transfer(self) -> Outcome:
        *folder, name = self.transfer.remote or [""]
        match self.transfer.action:
            case "putfile":
                self._put_files()
            case "getfile":
                self._get_files(folder, name)
            case "putdata":
                self._enter(folder, create=True)
                self._put(name, io.BytesIO(self._content))
            case "getdata":
                return self._get_data(folder, name)
        return Outcome(End.OK, Reply.DONE)

    def _the_card(self) -> Card:
        if self.card is None:
            raise FtpError(
                Reply.LOCAL_ERROR, "there is no SD card; set sd_card in the project file"
            )
        return self.card

    def _check_room(self, size: int) -> None:
        if size > self.room:
            raise ValueError(f"the file is larger than this transfer's {self.room} bytes of buffer")

    def _enter(self, folder: Sequence[str], create: bool = False) -> None:
        for depth, name in enumerate(folder):
            try:
                self.remote.enter(name)
            except FtpError as error:
                if not create or error.code != Reply.NO_SUCH_FILE:
                    raise
                if len(folder) - depth > MAX_NEW_FOLDERS:
                    cause = f"more than {MAX_NEW_FOLDERS} folders would have to be made"
                    raise FtpError(Reply.NO_SUCH_FILE, cause) from None
                self.remote.make_folder(name)
                self.remote.enter(name)

    def _put(self, name: str, file: BinaryIO) -> None:
        self.remote.store(self.temporary_name if self.transfer.rename else name, file)
        if self.transfer.rename:
            try:
                self._rename_over(name)
            except FtpError:
                with suppress(FtpError):
                    self.remote.delete(self.temporary_name)
                raise

    def _rename_over(self, name: str) -> None:
        """Some servers do not rename over a file. The old one goes only when the new is there."""
        remote, aside = self.remote, f"{name}.{self.temporary_name}"
        try:
            remote.rename(self.temporary_name, name)
            return
        except FtpError:
            if name.lower() not in map(str.lower, remote.names()) or remote.is_folder(name):
                raise
        with suppress(FtpError):  # a try that was broken off may have left one
            remote.delete(aside)
        remote.rename(name, aside)
        try:
            remote.rename(self.temporary_name, name)
        except FtpError:
            remote.rename(aside, name)
            raise
        with suppress(FtpError):
            remote.delete(aside)

    def _put_files(self) -> None:
        def remove(path: Path) -> None:
            card.require_writable()
            card.require_closed(path)
            path.unlink()

        def put(name: str) -> None:
            path = card.locate([*folder, name])
            self.count(path.stat().st_size)
            with path.open("rb") as file:
                self._put(name, file)
            self._delete(partial(remove, path))

        card, (*folder, pattern) = self._the_card(), self.transfer.local
        names = _matching(card.names(folder), pattern)
        self._enter(self.transfer.remote, create=True)
        _for_each(names, put)

    def _get_files(self, folder: Sequence[str], pattern: str) -> None:
        def get(name: str) -> None:
            def write(chunk: bytes) -> None:
                self.count(len(chunk))
                if file.tell() + file.write(chunk) > MAX_FILE_BYTES:
                    raise FtpError(Reply.TOO_LARGE, f"{name} is larger than 4 GiB")

            if not is_plain_name(name):
                raise FtpError(Reply.BAD_NAME, f"the server lists {name!a}, which is no file name")
            if name != pattern and self.remote.is_folder(name):
                return
            card.require_writable(grows=True)
            card.folder(self.transfer.local)
            with replacing(card.locate_closed([*self.transfer.local, name])) as file:
                self.remote.retrieve(name, write)
            self._delete(lambda: self.remote.delete(name))

        card = self._the_card()
        self._enter(folder)
        names = _matching(self.remote.names(), pattern) if set("*?") & set(pattern) else [pattern]
        if len(names) > MAX_MATCHES:
            raise FtpError(
                Reply.NO_SUCH_FILE, f"{len(names)} files match; the limit is {MAX_MATCHES}"
            )
        _for_each(names, get)

    def _get_data(self, folder: Sequence[str], name: str) -> Outcome:
        def write(chunk: bytes) -> None:
            content.extend(chunk)
            if len(content) > self.room:
                raise _Overflow

        content, wanted = bytearray(), self.transfer.data
        assert wanted
        self._enter(folder)
        try:
            with suppress(_Overflow):
                self.remote.retrieve(name, write)
            self._check_room(len(content))
            data = from_file(
                bytes(content),
                wanted.conversion,
                wanted.count,
                partial(decode, encoding=self.encoding),
            )
        except ValueError as error:
            return Outcome(End.BAD_DATA_IN, Reply.DONE, f"{name}: {error}")
        try:
            self._delete(lambda: self.remote.delete(name))
        except FtpError as error:
            return Outcome(End.FAILED, error.code, str(error), data=data)
        return Outcome(End.OK, Reply.DONE, data=data)

    def _delete(self, delete: Callable[[], None]) -> None:
        try:
            if self.transfer.delete:
                delete()
        except (FtpError, OSError) as error:
            code, cause = (
                (error.code, error) if isinstance(error, FtpError) else _card_failure(error)
            )
            raise FtpError(DELETE_FAILED + code, f"transferred, but not deleted: {cause}") from None


class _Overflow(Exception):
    pass


def _card_failure(error: OSError) -> tuple[int, str]:
    code = Reply.NO_SUCH_FILE if isinstance(error, FileNotFoundError) else Reply.LOCAL_ERROR
    return code, f"on the SD card: {reason(error)}"


def _matching(names: Sequence[str], pattern: str) -> list[str]:
    """Case counts in file names (manual, 10.4.13)."""
    shell_pattern = pattern.replace("[", "[[]")
    if found := [name for name in names if fnmatchcase(name, shell_pattern)]:
        return found
    near = [name for name in names if fnmatchcase(name.lower(), shell_pattern.lower())]
    hint = f"; there is {near[0]!a}, but case counts" if near else ""
    raise FtpError(Reply.NO_SUCH_FILE, f"no file matches {pattern}{hint}")


def _for_each(names: Iterable[str], action: Callable[[str], None]) -> None:
    """One file's failure does not stop the others; the first is reported at the end."""
    failures: list[Exception] = []
    for name in names:
        try:
            action(name)
        except (FtpError, OSError) as error:
            failures.append(error)
    if failures:
        raise failures[0]
