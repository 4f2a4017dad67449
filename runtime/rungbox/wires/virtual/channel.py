"""The two ends of anything that carries bytes."""

from typing import NamedTuple, Protocol


class Endpoint(NamedTuple):
    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> "Endpoint":
        """``host`` or ``host:port``. Without a port, it is 0."""
        host, colon, port = text.strip().partition(":")
        if not host or (colon and not (port.isdecimal() and 1 <= int(port) <= 65535)):
            raise ValueError(f"{text} is not an address such as 192.168.1.6 or 192.168.1.6:502")
        return cls(host.lower(), int(port or 0))

    def admits(self, peer: "Endpoint") -> bool:
        """As a filter: 0.0.0.0 is any host, and 0 any port."""
        return self.host in ("0.0.0.0", peer.host) and self.port in (0, peer.port)

    @property
    def is_multicast(self) -> bool:
        return self.host.startswith("239.")

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


ANYONE = Endpoint("0.0.0.0", 0)


class Channel(Protocol):
    """The way to a peer."""

    @property
    def peer(self) -> Endpoint: ...
    @property
    def is_outside(self) -> bool:
        """Whether the peer is on the host's network."""

    def send(self, data: bytes) -> None: ...
    def close(self) -> None: ...
    def keep_alive(self, period: int) -> None:
        """Probe the peer this often, and hang up when it does not answer."""


class Receiver(Protocol):
    """Whoever listens on a channel. It is not told of a close that it made itself."""

    def received(self, data: bytes) -> None: ...
    def closed(self) -> None: ...


class Caller(Protocol):
    """Whoever opens a connection."""

    def connected(self, channel: Channel) -> Receiver | None:
        """Gives None if it no longer wants it."""

    def failed(self, reason: str) -> None: ...


class Server(Protocol):
    @property
    def protocol(self) -> str: ...
    def accept(self, channel: Channel) -> Receiver | None:
        """Take a client on, or give None if there is no room for it."""

    def turned_away(self, peer: Endpoint) -> None: ...
