"""The PLC's Ethernet port: its address, and the system connection and nine user connections."""

import logging
from collections.abc import Callable
from dataclasses import replace

from rungbox.base.memory import special
from rungbox.base.time.clock import SECOND, Event
from rungbox.plc.comms.connection import Connection
from rungbox.plc.comms.listener import Listener
from rungbox.plc.comms.requests import Request
from rungbox.plc.comms.settings import (
    MAX_CONNECTIONS,
    Addressing,
    ConnectionSettings,
    EthernetSettings,
    unused,
)
from rungbox.plc.comms.station import Station
from rungbox.wires.virtual.faults import Fault
from rungbox.wires.virtual.lan import Interface

log = logging.getLogger(__name__)

READDRESSING_TIME = 3 * SECOND
_VENDOR = bytes.fromhex("00C08F")


class Ethernet:
    def __init__(self, station: Station, interface: Interface, settings: EthernetSettings) -> None:
        self.station, self.interface, self.settings = station, interface, settings
        self.addressing = settings.addressing
        self.connections: dict[int, Connection] = {}
        self.awaiting_settings: dict[int, ConnectionSettings] = {}  # from F461, in this scan
        self.on_restart: list[Callable[[], None]] = []  # for the other users of the port
        self.on_readiness: list[Callable[[], None]] = []  # when is_ready may have changed
        self.is_ready = False  # R9342
        self._initialisation: Request | None = None
        self._once_up: list[Callable[[], None]] = []
        self._groups = {n: range(g[0], g[-1] + 1) for g in settings.groups() for n in g}
        self._timer: Event | None = None
        self._listeners: dict[int, Listener] = {}
        interface.is_plc = True
        interface.conditions.on_change.append(self._on_fault)
        self.power_on()

    @property
    def mac(self) -> bytes:
        return _VENDOR + self.settings.addressing.address.packed[1:]

    def power_on(self) -> None:
        """Without a start-up time the port answers at once, though the first scan sees it not."""
        self._stop()
        for number in range(MAX_CONNECTIONS + 1):
            self._install(number, self._configured(number))
        self.interface.is_starting = bool(self.settings.startup_time)
        self._start(self.settings.addressing)

    def once_up(self, action: Callable[[], None]) -> None:
        """Now; or, just after power-on, when the port has started."""
        if self.interface.is_starting:
            self._once_up.append(action)
        else:
            action()

    def power_off(self) -> None:
        self._stop()

    def enter_run(self) -> None:
        """What instructions have set does not outlast a change of mode.

        The flags show an initialisation, but a connection that has not changed stays up.
        """
        if self.addressing != self.settings.addressing or not self.interface.is_configured:
            self.power_on()
        self._initialise(self.station.requests.begin(), self.settings.startup_time)
        for number, connection in list(self.connections.items()):
            if connection.settings != self._configured(number) or connection.is_worked_by_program:
                self._install(number, self._configured(number))
        self._open_automatic()

    def _configured(self, number: int) -> ConnectionSettings:
        return self.settings.connections.get(number) or unused(number)

    def leave_run(self) -> None:
        for connection in self.connections.values():
            connection.leave_run()

    def readdress(self, addressing: Addressing) -> None:
        self._stop()
        self.addressing = addressing
        self._initialise(self.station.requests.take(), READDRESSING_TIME)

    def reconfigure(self, number: int, settings: ConnectionSettings) -> None:
        """It takes effect when the scan has ended."""

        def apply() -> None:
            del self.awaiting_settings[number]
            if settings != self.connections[number].settings:
                self._install(number, settings)
                self._evict_stand_ins(settings)
                self._open_automatic()

        self.awaiting_settings[number] = settings
        self.station.clock.after(0, apply)

    def _evict_stand_ins(self, new: ConnectionSettings) -> None:
        """Those on a port that the program has taken for a server of its own."""
        for number, each in list(self.connections.items()):
            if each.settings.is_stand_in and new.listens and each.settings.port == new.port:
                self._install(number, unused(number))

    def intended(self, number: int) -> ConnectionSettings:
        return self.awaiting_settings.get(number) or self.connections[number].settings

    def set_open(self, first: int, wanted: bool) -> None:
        """Open or close a connection, or the whole group that it heads."""
        if first in self.awaiting_settings:
            self.station.clock.after(0, lambda: self.set_open(first, wanted))
            return
        group = self.connections[first].group
        for number in group if first == group[0] else [first]:
            connection = self.connections[number]
            if connection.group != group:  # a stand-in that F461 has replaced
                continue
            connection.is_worked_by_program = True
            connection.settings = replace(connection.settings, is_used=wanted)
            (connection.carrier.open if wanted else connection.carrier.close)()
            connection.show()
        self._listen()

    def _install(self, number: int, settings: ConnectionSettings) -> None:
        if old := self.connections.get(number):
            old.carrier.close()
        is_as_configured = settings is self.settings.connections.get(number)
        self.connections[number] = Connection(
            self.station,
            self.interface,
            number,
            settings,
            self._groups[number] if is_as_configured else range(number, number + 1),
            lambda: self.is_ready,
            self.settings.end_of_message,
        )

    def _initialise(self, request: Request, duration: int) -> None:
        """R9341 is on for ``duration``, and for a whole scan at least."""

        def come_up() -> None:
            self.interface.is_starting = False
            if not self.interface.is_configured:
                self._start(self.addressing)
            self._open_automatic()
            while self._once_up:
                self._once_up.pop()()
            request.show(show_ready)

        def show_ready() -> None:
            if request is self._initialisation:
                self.is_ready = True
                self._show()

        if self._timer:
            self._timer.cancel()
        self.is_ready, self._initialisation = False, request
        self._show()
        if duration:
            self._timer = self.station.clock.after(duration, come_up)
        else:
            request.show(show_ready)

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
        self.interface.is_configured = self.interface.is_starting = self.is_ready = False
        self._initialisation = None
        self._once_up.clear()
        self._listen()
        self._show()
        for listener in self.on_restart:
            listener()

    def _open_automatic(self) -> None:
        interface = self.interface
        for connection in self.connections.values() if interface.is_configured else ():
            settings = connection.settings
            must_wait = settings.is_client and interface.is_starting
            if settings.is_used and settings.opens_itself and not must_wait:
                connection.carrier.open()
                connection.show()
        self._listen()

    def _listen(self) -> None:
        sharing: dict[int, list[Connection]] = {}
        for connection in self.connections.values():
            if connection.settings.listens and connection.carrier.is_open:
                sharing.setdefault(connection.settings.port, []).append(connection)
        for port in self._listeners.keys() - sharing.keys():
            self.interface.listen(port, None)
        self._listeners = {port: Listener(self.interface, each) for port, each in sharing.items()}
        for port, listener in self._listeners.items():
            self.interface.listen(port, listener)

    def _on_fault(self, old: Fault, new: Fault) -> None:
        self.station.memory.set_bit(special.CABLE_OUT, new.cable_out)

    def _show(self) -> None:
        memory = self.station.memory
        memory.set_bit(special.CABLE_OUT, self.interface.conditions.fault.cable_out)
        memory.set_bit(special.ETHERNET_INITIALISING, not self.is_ready)
        memory.set_bit(special.ADDRESS_READY, self.is_ready)
        memory.set_bit(special.FTP_CLIENT_READY, self.is_ready)
        for connection in self.connections.values():
            connection.show()
        for listener in self.on_readiness:
            listener()
