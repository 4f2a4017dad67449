"""One of the PLC's Ethernet connections, as its program sees it."""

import logging
from collections.abc import Callable
from typing import Any

from rungbox.base.memory.devices import Device
from rungbox.plc.comms.carriers import Carrier, TcpClient, TcpServer, Udp
from rungbox.plc.comms.declaration import LanEnd
from rungbox.plc.comms.declarations import GENERAL, ON_LAN
from rungbox.plc.comms.flags import NO_CONNECTION, PortFlags
from rungbox.plc.comms.general import GeneralReception
from rungbox.plc.comms.master import Job, Master
from rungbox.plc.comms.receive_buffer import ReceiveBuffer
from rungbox.plc.comms.requests import Request
from rungbox.plc.comms.settings import ConnectionSettings
from rungbox.plc.comms.station import Station
from rungbox.wires.protocols import lan_header
from rungbox.wires.protocols.session import Session
from rungbox.wires.virtual.lan import Interface
from rungbox.wires.virtual.lan_causes import lan_calls

log = logging.getLogger(__name__)


class Connection:
    """Flags, the master and the protocol. Its carrier moves the bytes."""

    def __init__(
        self,
        station: Station,
        interface: Interface,
        number: int,
        settings: ConnectionSettings,
        group: range,
        is_ready: Callable[[], bool],
        end_of_message: int,
    ) -> None:
        self.number, self.settings, self.group = number, settings, group
        self.label = (
            f"{station.name} connection {number}" if number else f"{station.name} system connection"
        )
        self.flags = PortFlags.of_connection(station.memory, number)
        self._partner = settings.partner  # kept when the connection is lost, to say why
        self.calls = lan_calls(
            interface, self.label, settings.protocol, settings.transport, lambda: self._partner
        )
        interface.lan.tap.masters.pop(self.label, None)  # that of the settings before F461
        self.master = Master(station, self.calls, self.flags, self.show)
        self.is_worked_by_program = False  # by F462 or F463
        self._sending: Request | None = None
        self._station, self._interface, self._is_ready = station, interface, is_ready
        self._buffer = ReceiveBuffer(station, self.label, self.flags, settings.buffer)
        self._end_of_message = end_of_message
        self._session: Session[Any] | GeneralReception | None = None
        kind = (
            Udp if settings.transport == "udp" else TcpClient if settings.is_client else TcpServer
        )
        self.carrier: Carrier = kind(self, interface, settings)
        for flag in (self.flags.error, self.flags.received, self.flags.failed):
            flag.set(False)
        self.show()

    @property
    def is_general(self) -> bool:
        return self.settings.protocol == GENERAL

    @property
    def is_occupied(self) -> bool:
        return self.master.is_busy or self._sending is not None

    def show(self) -> None:
        """A request may start on an open connection with no partner, as in the charts, and fails.

        After F462 the flag waits for the partner, since it confirms the opening (manual, 10.4.3).
        """
        flags, is_free = self.flags, self._is_ready() and not self.is_occupied
        is_up = self.carrier.is_established and not self._interface.is_starting
        flags.connected.set(is_up)
        flags.sent.set(is_free and self.is_general and is_up)
        is_open = is_up or (self.carrier.is_open and not self.is_worked_by_program)
        flags.ready.set(is_free and is_open and not self.is_general and len(self.group) == 1)

    # For the instructions. What they ask for is worked when their scan has ended.

    def request(self, job: Job) -> None:
        self.master.accept(job, self.proceed)

    def transmit(self, table: Device, size: int) -> None:
        """F159: re-arm reception, and send ``size`` bytes from the word after ``table``."""
        self._buffer.rearm()
        if size and not self._sending:
            self._station.memory.set_word(table, size)
            self._sending = self._station.requests.take(lambda: self._send_table(table, size))
            self.show()

    def _send_table(self, table: Device, size: int) -> None:
        memory, at = self._station.memory, 2 * (table.address + 1)
        data = bytes(memory.octets[at : at + size])
        can_send = self.carrier.can_send and self._is_ready()

        def show_sent() -> None:
            if can_send:
                memory.set_word(table, 0)
            else:
                self.flags.error.set(True)
            self.flags.set_end_code(0 if can_send else NO_CONNECTION)
            self._sending = None
            self.show()

        if can_send:
            self.carrier.send(lan_header.general(data) if self.settings.header else data)
        if self._sending:
            self._sending.show(show_sent)

    def leave_run(self) -> None:
        if self.master.job:
            self.master.cancel()
            self._forget_request()
        if self.is_general:
            self._buffer.rearm()

    # For the carrier.

    def proceed(self) -> None:
        """Send the request that waits, if there is one and it can go."""
        if len(self.group) > 1:
            self.master.lose_connection("a multi-connection group cannot be a master")
        elif not self._is_ready():
            self.master.lose_connection("the port is initialising; wait until R9342 is on")
        elif self.carrier.is_recovering:
            return
        elif self.carrier.can_send and isinstance(self._session, Session):
            self._partner = self.carrier.peer
            self.master.transmit(self._session, self._forget_request)
        else:
            self.master.lose_connection()

    def _forget_request(self) -> None:
        if isinstance(self._session, Session) and not self._session.numbers_requests:
            self.carrier.shake_off_late_reply(self.master.timeout)

    def begin(self) -> None:
        """A new conversation."""
        self.calls.connected()
        if self.is_general:
            self._session = GeneralReception(
                self._station.clock, self._buffer, self.settings.header, self._end_of_message
            )
        else:
            settings, send = self.settings, self.carrier.send
            end = LanEnd(self._station, send, self.number, settings.is_client, settings.header)
            self._session = ON_LAN[settings.protocol](end)
        self.show()

    def feed(self, data: bytes) -> None:
        if lag := self._station.memory.lag:
            lag.catch_up()  # a repeated read takes its words straight from memory
        if self._session:
            self._session.feed(data)

    def end_of_datagram(self) -> None:
        """Half a frame must not swallow the next datagram."""
        if self._session:
            self._session.drop_partial_frame()

    def end(self) -> None:
        self._session = None
        self.master.lose_connection("the connection was lost")
        self.show()
