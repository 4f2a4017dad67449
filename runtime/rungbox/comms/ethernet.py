"""The PLC's Ethernet port: its address, and the system connection and nine user connections."""

import logging
from collections.abc import Callable
from dataclasses import replace

from rungbox.comms.carriers import TcpServer
from rungbox.comms.connection import Connection
from rungbox.comms.settings import (
    MAX_CONNECTIONS,
    SYSTEM_CONNECTION,
    Addressing,
    ConnectionSettings,
    EthernetSettings,
    unused,
)
from rungbox.comms.station import Station
from rungbox.links.channel import Channel, Endpoint, Receiver
from rungbox.links.clock import SECOND, Event
from rungbox.links.faults import Fault
from rungbox.links.lan import Interface
from rungbox.memory import special

log = logging.getLogger(__name__)

INITIALISATION_TIME = 3 * SECOND
_VENDOR = bytes.fromhex("00C08F")


class Ethernet:
    def __init__(self, station: Station, interface: Interface, settings: EthernetSettings) -> None:
        self.station, self.interface, self.settings = station, interface, settings
        self.addressing = settings.addressing
        self.connections: dict[int, Connection] = {}
        self.awaiting_settings: dict[int, ConnectionSettings] = {}  # from F461, in this scan
        self.ftp_sessions: int | None = None  # None while the FTP server is off
        self.on_restart: list[Callable[[], None]] = []  # for the other users of the port
        self._groups = {n: range(g[0], g[-1] + 1) for g in settings.groups() for n in g}
        self._opened_by_program: set[int] = set()
        self._timer: Event | None = None
        self._listeners: dict[int, _Listener] = {}
        interface.conditions.on_change.append(self._on_fault)
        self.power_on()

    @property
    def is_ready(self) -> bool:
        return self.interface.is_configured

    @property
    def mac(self) -> bytes:
        return _VENDOR + self.settings.addressing.address.packed[1:]

    def power_on(self) -> None:
        """The hardware takes three seconds. Here only the first scan sees R9342 off."""
        self._stop()
        for number in range(MAX_CONNECTIONS + 1):
            self._install(number, self._configured(number))
        self._start(self.settings.addressing)
        self._show(has_address=False)
        self._timer = self.station.clock.at(self.station.next_scan + 1, self._show)

    def power_off(self) -> None:
        self._stop()

    def enter_run(self) -> None:
        """What instructions have set does not outlast a change of mode."""
        if self.addressing != self.settings.addressing or not self.is_ready:
            self.power_on()
        for number, connection in list(self.connections.items()):
            if connection.settings != self._configured(number) or number in self._opened_by_program:
                self._install(number, self._configured(number))
        self._opened_by_program.clear()
        self._open_automatic()

    def _configured(self, number: int) -> ConnectionSettings:
        return self.settings.connections.get(number) or unused(number)

    def leave_run(self) -> None:
        for connection in self.connections.values():
            connection.leave_run()

    def readdress(self, addressing: Addressing) -> None:
        self._stop()
        self.addressing = addressing
        self._timer = self.station.clock.after(INITIALISATION_TIME, lambda: self._start(addressing))

    def reconfigure(self, number: int, settings: ConnectionSettings) -> None:
        """It takes effect when the scan has ended."""

        def apply() -> None:
            del self.awaiting_settings[number]
            if settings != self.connections[number].settings:
                self._install(number, settings)
                self._open_automatic()

        self.awaiting_settings[number] = settings
        self.station.clock.after(0, apply)

    def intended(self, number: int) -> ConnectionSettings:
        return self.awaiting_settings.get(number) or self.connections[number].settings

    def set_open(self, first: int, wanted: bool) -> None:
        """Open or close a connection, or the whole group that it heads."""
        if first in self.awaiting_settings:
            self.station.clock.after(0, lambda: self.set_open(first, wanted))
            return
        for number in self.connections[first].group:
            connection = self.connections[number]
            self._opened_by_program.add(number)
            connection.settings = replace(connection.settings, is_used=wanted)
            (connection.carrier.open if wanted else connection.carrier.close)()
        self._listen()

    def _install(self, number: int, settings: ConnectionSettings) -> None:
        if old := self.connections.get(number):
            old.carrier.close()
        group = self._groups.get(number, range(number, number + 1))
        self.connections[number] = Connection(self.station, self.interface, number, settings, group)

    def _start(self, addressing: Addressing) -> None:
        interface, self.addressing = self.interface, addressing
        interface.address, interface.is_configured = str(addressing.address), True
        for other in interface.lan.interfaces:
            if other is not interface and other.address == interface.address:
                log.warning(
                    "%s and %s both have address %s", interface.name, other.name, other.address
                )
        self._open_automatic()
        self._show()

    def _stop(self) -> None:
        if self._timer:
            self._timer.cancel()
        for connection in self.connections.values():
            connection.carrier.close()
        self.interface.is_configured = False
        self._listen()
        self._show()
        for listener in self.on_restart:
            listener()

    def _open_automatic(self) -> None:
        for connection in self.connections.values():
            if self.is_ready and connection.settings.is_used and connection.settings.opens_itself:
                connection.carrier.open()
        self._listen()

    def _listen(self) -> None:
        sharing: dict[int, list[Connection]] = {}
        for connection in self.connections.values():
            if connection.settings.listens and connection.carrier.is_open:
                sharing.setdefault(connection.settings.port, []).append(connection)
        for port in self._listeners.keys() - sharing.keys():
            self.interface.listen(port, None)
        self._listeners = {port: _Listener(each) for port, each in sharing.items()}
        for port, listener in self._listeners.items():
            self.interface.listen(port, listener)

    def _on_fault(self, old: Fault, new: Fault) -> None:
        self.station.memory.set_bit(special.CABLE_OUT, new.cable_out)

    def _show(self, has_address: bool = True) -> None:
        memory = self.station.memory
        memory.set_bit(special.CABLE_OUT, self.interface.conditions.fault.cable_out)
        memory.set_bit(special.ETHERNET_INITIALISING, not self.is_ready)
        memory.set_bit(special.ADDRESS_READY, self.is_ready and has_address)
        memory.set_bit(special.FTP_CLIENT_READY, self.is_ready and has_address)


class _Listener:
    """A server port, and the one or more connections that share it."""

    def __init__(self, connections: list[Connection]) -> None:
        self._connections = connections
        self.protocol = connections[0].settings.protocol
        self._last_said = ""

    def accept(self, channel: Channel) -> Receiver | None:
        servers = (c.carrier for c in self._connections if isinstance(c.carrier, TcpServer))
        return next(filter(None, (server.offer(channel) for server in servers)), None)

    def turned_away(self, peer: Endpoint) -> None:
        first, last = self._connections[0], self._connections[-1]
        if any(not each.carrier.is_established for each in self._connections):
            why = f"it takes {first.settings.partner.host} only"
        elif first.number == SYSTEM_CONNECTION:
            why = "it is taken; for more clients, form a group of consecutive user connections"
        else:
            why = (
                f"it is taken by {last.carrier.peer.host}; for more clients at once, form a group: "
                "give consecutive connections the same settings, port included"
            )
        if (message := f"{last.label}: refused {peer.host}: {why}") != self._last_said:
            log.warning("%s", message)
        self._last_said = message
