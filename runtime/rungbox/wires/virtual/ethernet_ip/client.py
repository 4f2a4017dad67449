"""A session with a target, from the call to the close."""

from collections.abc import Callable

from rungbox.wires.protocols.errors import BadReply
from rungbox.wires.protocols.ethernet_ip.client import ClientSession
from rungbox.wires.protocols.ethernet_ip.encapsulation import PROTOCOL
from rungbox.wires.virtual.channel import Channel, Endpoint
from rungbox.wires.virtual.lan import Interface


def switched_off(plc: str) -> str:
    return f"EtherNet/IP is off in {plc}; give it an I/O map, or ethernet_ip = {{}} for messages"


class Client:
    """Once it is closed, by either end, it calls nobody back."""

    def __init__(
        self,
        interface: Interface,
        remote: Endpoint,
        registered: Callable[[ClientSession], None],
        failed: Callable[[str], None],
    ) -> None:
        self._lan, self._clock, self._remote = interface.lan, interface.lan.clock, remote
        self._registered, self._failed = registered, failed
        self._link: tuple[Channel, ClientSession] | None = None
        self.is_closed = self.is_outside = False
        interface.connect(remote, PROTOCOL, self)

    def close(self, unregisters: bool = True) -> None:
        link, self._link, self.is_closed = self._link, None, True
        if link:
            channel, session = link
            if unregisters:
                session.unregister()
            channel.close()

    def connected(self, channel: Channel) -> "Client | None":
        if self.is_closed:
            return None
        self._link, self.is_outside = (channel, ClientSession(channel.send)), channel.is_outside
        self._clock.after(0, self._register)
        return self

    def failed(self, reason: str) -> None:
        other = self._lan.owner(self._remote)
        if other and other.is_plc and all(s.protocol != PROTOCOL for s in other.servers.values()):
            reason = switched_off(other.name)
        self._fail(f"cannot connect to {self._remote}: {reason}")

    def received(self, data: bytes) -> None:
        try:
            if self._link:
                self._link[1].feed(data)
        except BadReply as error:
            self._fail(f"a bad reply from {self._remote}: {error}")

    def closed(self) -> None:
        self._fail(f"the connection with {self._remote} was lost")

    def _register(self) -> None:
        if self._link:
            _, session = self._link
            session.register(lambda: self._registered(session))

    def _fail(self, why: str) -> None:
        if not self.is_closed:
            self.close()
            self._failed(why)
