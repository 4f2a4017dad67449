"""A folder that a member serves by FTP."""

from dataclasses import dataclass, field
from typing import IO

from rungbox.base.host.card import Card


@dataclass(frozen=True)
class FolderService:
    """What a member offers on its FTP port."""

    card: Card
    port: int
    user: str
    password: str = field(repr=False)
    offers_tls: bool = True
    requires_tls: bool = False


@dataclass
class FolderServer:
    """A service on a running bench, and who is connected to it."""

    service: FolderService
    members: set[object] = field(default_factory=set)
    outsiders: int = 0  # on its host port
    # The server's thread replaces it whole, so that others can read it.
    _uploads: dict[tuple[str, ...], IO[bytes]] = field(default_factory=dict)

    @property
    def arriving(self) -> list[tuple[str, ...]]:
        """The paths of the files that outsiders have sent only in part so far."""
        return [parts for parts, file in self._uploads.items() if not file.closed]

    def begin_upload(self, parts: tuple[str, ...], file: IO[bytes]) -> None:
        self._uploads = {each: self._uploads[each] for each in self.arriving} | {parts: file}

    @property
    def sessions(self) -> int:
        return len(self.members) + self.outsiders
