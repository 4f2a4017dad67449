"""The PLC's Ethernet connections. Each serves one client at a time, as on the FP0H."""

import logging

from rungbox.comms.slaves import SLAVES
from rungbox.comms.station import Station
from rungbox.links.channel import Channel, Endpoint, Receiver
from rungbox.protocols.errors import FramingError

log = logging.getLogger(__name__)


class Port:
    """A server port, and the one or more connections that share it."""

    def __init__(self, station: Station, protocol: str, numbers: list[int]) -> None:
        self.station, self.protocol, self.numbers = station, protocol, numbers
        self.clients = 0

    def accept(self, channel: Channel) -> Receiver | None:
        return _Client(self, channel) if self.clients < len(self.numbers) else None

    def turned_away(self, peer: Endpoint) -> None:
        log.warning(
            "%s: refused %s: every %s connection on that port is taken; for more clients, give "
            "consecutive connections the same settings",
            self.station.name,
            peer,
            self.protocol,
        )


class _Client:
    def __init__(self, port: Port, channel: Channel) -> None:
        self._port, self._channel = port, channel
        self._slave = SLAVES[port.protocol](port.station, channel.send)
        port.clients += 1

    def received(self, data: bytes) -> None:
        try:
            self._slave(data)
        except FramingError as error:
            log.warning("%s: closed %s: %s", self._port.station.name, self._channel.peer, error)
            self._channel.close()
            self.closed()

    def closed(self) -> None:
        self._port.clients -= 1
