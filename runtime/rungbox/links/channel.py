"""The two ends of anything that carries bytes."""

from collections.abc import Callable
from typing import NamedTuple, Protocol


class Endpoint(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Channel(Protocol):
    """The way to a peer."""

    @property
    def peer(self) -> Endpoint: ...
    def send(self, data: bytes) -> None: ...
    def close(self) -> None: ...


class Receiver(Protocol):
    """Whoever listens on a channel. It is not told of a close that it made itself."""

    def received(self, data: bytes) -> None: ...
    def closed(self) -> None: ...


class Server(Protocol):
    def accept(self, channel: Channel) -> Receiver | None:
        """Take a client on, or give None if there is no room for it."""

    def turned_away(self, peer: Endpoint) -> None: ...


Send = Callable[[bytes], None]
