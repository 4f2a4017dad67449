"""An FTP server as a transfer sees it, and the kind that is a folder on the virtual LAN."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import BinaryIO, Protocol

from rungbox.base.host.errors import reason
from rungbox.base.host.files import replacing
from rungbox.plc.comms.ftp.settings import Server
from rungbox.wires.ftp.service import FolderService

CHUNK = 64 * 1024


class Reply(IntEnum):
    """The FTP reply codes that the client gives for outcomes of its own."""

    DONE = 250
    NO_SERVICE = 421
    BROKEN_OFF = 426
    LOCAL_ERROR = 451
    NOT_IMPLEMENTED = 502
    NOT_LOGGED_IN = 530
    NO_SUCH_FILE = 550
    TOO_LARGE = 552
    BAD_NAME = 553


class FtpError(Exception):
    def __init__(self, code: int, cause: str) -> None:
        super().__init__(cause)
        self.code = code


class Remote(Protocol):
    """Every method blocks, and raises FtpError. Names are single entries of the current folder."""

    def log_in(self) -> None: ...
    def enter(self, name: str) -> None: ...
    def make_folder(self, name: str) -> None: ...
    def names(self) -> list[str]: ...
    def is_folder(self, name: str) -> bool: ...
    def retrieve(self, name: str, write: Callable[[bytes], object]) -> None: ...
    def store(self, name: str, file: BinaryIO) -> None: ...
    def delete(self, name: str) -> None: ...
    def rename(self, old: str, new: str) -> None: ...
    def close(self) -> None: ...
    def abort(self) -> None:
        """From another thread: make whatever blocks fail soon."""


class FolderRemote:
    def __init__(self, service: FolderService, server: Server) -> None:
        self._service, self._server, self._card = service, server, service.card
        self._folder: list[str] = []

    def log_in(self) -> None:
        service, server = self._service, self._server
        if server.port != service.port:
            raise FtpError(Reply.NO_SERVICE, "nothing listens on that port")
        if server.tls and not service.offers_tls:
            raise FtpError(Reply.NOT_IMPLEMENTED, "the server has no TLS")
        if service.requires_tls and not server.tls:
            raise FtpError(Reply.NOT_LOGGED_IN, "the server requires TLS")
        if (server.user, server.password) != (service.user, service.password):
            raise FtpError(Reply.NOT_LOGGED_IN, "wrong user name or password")
        with _as_reply():
            self._card.folder([])

    def enter(self, name: str) -> None:
        if not self.is_folder(name):
            raise FtpError(Reply.NO_SUCH_FILE, f"the server has no folder {name}")
        self._folder.append(name)

    def make_folder(self, name: str) -> None:
        with _as_reply():
            self._card.folder([*self._folder, name])

    def names(self) -> list[str]:
        with _as_reply():
            return self._card.names(self._folder)

    def is_folder(self, name: str) -> bool:
        with _as_reply():
            return self._card.locate([*self._folder, name]).is_dir()

    def retrieve(self, name: str, write: Callable[[bytes], object]) -> None:
        with _as_reply(), self._card.locate([*self._folder, name]).open("rb") as file:
            while chunk := file.read(CHUNK):
                write(chunk)

    def store(self, name: str, file: BinaryIO) -> None:
        with _as_reply():
            self._card.require_writable(grows=True)
        with _as_reply(), replacing(self._card.locate_closed([*self._folder, name])) as target:
            while chunk := file.read(CHUNK):
                target.write(chunk)

    def delete(self, name: str) -> None:
        with _as_reply():
            self._card.require_writable()
            self._card.locate_closed([*self._folder, name]).unlink()

    def rename(self, old: str, new: str) -> None:
        with _as_reply():
            self._card.require_writable()
            source = self._card.locate_closed([*self._folder, old])
            source.replace(self._card.locate_closed([*self._folder, new]))

    def close(self) -> None:
        pass

    def abort(self) -> None:
        pass


@contextmanager
def _as_reply() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FtpError(Reply.NO_SUCH_FILE, f"on the server: {reason(error)}") from None
