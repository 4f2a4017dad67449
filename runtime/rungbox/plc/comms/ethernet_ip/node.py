"""One node of the scan list: the PLC opens its connection, and opens it again when it is lost."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Protocol

from rungbox.base.settings.table import LOOPBACK
from rungbox.base.time.clock import SECOND, Event, microseconds
from rungbox.plc.comms.ethernet_ip.settings import EthernetIpSettings, NodeSettings
from rungbox.plc.comms.station import Station
from rungbox.wires.protocols.ethernet_ip import connections
from rungbox.wires.protocols.ethernet_ip.cip import Reply
from rungbox.wires.protocols.ethernet_ip.client import ClientSession
from rungbox.wires.protocols.ethernet_ip.connections import Delivery, ForwardOpen, spelled
from rungbox.wires.protocols.ethernet_ip.encapsulation import (
    IO_PORT,
    PROTOCOL,
    Item,
    Items,
    SocketAddress,
    port_item,
)
from rungbox.wires.protocols.ethernet_ip.status import Extended, in_words
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.ethernet_ip.client import Client
from rungbox.wires.virtual.ethernet_ip.cyclic import (
    Consumer,
    CyclicPort,
    Partner,
    Producer,
    Source,
    Stream,
    is_loopback,
)
from rungbox.wires.virtual.ethernet_ip.target import Target
from rungbox.wires.virtual.lan_causes import lan_calls

log = logging.getLogger(__name__)

_WRONG_SIZE = Extended.INVALID_INPUT_SIZE, Extended.INVALID_OUTPUT_SIZE


class Scanner(Protocol):
    station: Station
    settings: EthernetIpSettings
    target: Target

    def run_bit(self, to: "Node | None" = None) -> bool: ...
    def lead(self, rpi: int) -> int: ...
    def show(self) -> None: ...


class Node:
    def __init__(self, scanner: Scanner, port: CyclicPort, number: int, settings: NodeSettings):
        self.settings, self.remote = settings, settings.table.remote
        self._scanner, self._port, self._lan = scanner, port, port.interface.lan
        label = f"{scanner.station.name} node {number}"
        self._calls = lan_calls(port.interface, label, PROTOCOL, "tcp", lambda: self.remote)
        self._calls.rpi_ms = settings.table.rpi_ms
        self._interval = microseconds(scanner.settings.table.connect_timeout_s)
        self.is_normal = self.is_stopped = self.has_failed = self.is_running = False
        self._has_complained = False  # since its last input
        self._input = b""  # the latest
        self._client: Client | None = None
        self._streams: list[Producer | Consumer] = []
        self._retry: Event | None = None
        self._startup: Event | None = None
        self._leftover: ForwardOpen | None = None  # which the target may still hold

    @property
    def is_fp0h(self) -> bool:
        """On the hardware, the node's EDS file says so."""
        given, member = self.settings.table.fp0h, self._lan.owner(self.remote)
        return bool(member and member.is_plc) if given is None else given

    def start(self) -> None:
        """By 5.3, a node that does not answer is no fault until the start-up wait has passed."""
        wait = microseconds(self._scanner.settings.table.startup_wait_s)
        self._startup = self._lan.clock.after(wait, self._fail)
        self._call()

    def stop(self) -> None:
        self._hang_up()
        if self._startup:
            self._startup.cancel()
        self.is_stopped = True
        self._scanner.show()

    def reset(self) -> None:
        self.stop()
        self.is_stopped = self.has_failed = self._has_complained = False

    def power_off(self) -> None:
        """It takes no leave and forgets its connection, which the target keeps until a time-out."""
        self._leftover = None
        if self._client:
            self._client.close(unregisters=False)

    def refresh(self) -> None:
        if self.is_normal and self.settings.input:
            self.settings.input.write(self._scanner.station.memory, self._input)

    def explain_idle(self) -> None:
        """Not while it is merely connecting, as at every start."""
        if self._has_complained or self.has_failed or self.is_stopped:
            self._say(
                f"while it is {'stopped' if self.is_stopped else 'not communicating'}, "
                f"{self._scanner.station.name} sends IDLE with all its outputs and I/O maps; "
                'to send RUN all the same, set run_idle = "limited"'
            )

    def _hang_up(self) -> None:
        if self._retry:
            self._retry.cancel()
        if self._client:
            self._client.close()
        while self._streams:
            self._streams.pop().stop()
        self._calls.abandoned()
        self._client, self.is_normal, self.is_running = None, False, False

    def _call(self) -> None:
        if self._client and not self._client.is_closed:
            was_asked = self._calls.is_waiting
            problem = self._calls.timed_out(f"within {self._interval / SECOND:g} s")
            self._say(problem if was_asked else self._calls.lost(problem))
        self._hang_up()
        self._retry = self._lan.clock.after(self._interval, self._call)
        self._client = Client(self._port.interface, self.remote, self._registered, self._lost)

    def _lost(self, why: str) -> None:
        if not self._streams:  # cyclic data go on without the session that began them
            self._say(self._calls.lost(why))

    def _registered(self, session: ClientSession) -> None:
        self._calls.connected()
        self._calls.asked(None)
        if leftover := self._leftover:
            session.ask(leftover.closing(), lambda *_: self._open(session))
        else:
            self._open(session)

    def _open(self, session: ClientSession) -> None:
        assert self._client
        target, port = self._scanner.target, self._port.socket.port
        id, identity = target.new_id(), target.application.profile.identity
        triad = connections.triad(id, identity.vendor, identity.serial_number)
        asked = self.settings.opening(self.is_fp0h, triad, id)
        if self._client.is_outside:
            if not (own := self._own_host_port()):
                return
            port, direction = own.port, asked.input._replace(delivery=Delivery.POINT_TO_POINT)
            asked = asked._replace(input=direction)
        self._leftover = asked
        more = port_item(Item.INPUT_SOCKET, port)
        session.ask(asked.request(), partial(self._answered, asked), more)

    def _own_host_port(self) -> Endpoint | None:
        """A real target sends to a port of this computer, so the PLC must have one for it."""
        assert self._client
        own = self._port.interface.published("udp", self._port.socket.port)
        host = (self._partner(IO_PORT).real or self.remote).host
        if host.strip("0123456789."):
            advice = f"route it to an IPv4 address, not to {host}"
        elif own and (is_loopback(host) or not is_loopback(own.host)):
            return own
        else:
            advice = "give the PLC publish = " + ("true" if is_loopback(host) else '"0.0.0.0"')
        self._client.close()
        self._lost(f"cyclic data from {self.remote} cannot come in; {advice}")
        return None

    def _answered(self, asked: ForwardOpen, reply: Reply, items: Items) -> None:
        """Raises BadReply."""
        assert self._client and self._retry and self.settings.input
        if reply.general:
            refusal, self._leftover = in_words(reply.general, reply.extended), None
            self._calls.answered(refusal)
            sizes = dict(zip(_WRONG_SIZE, self.settings.layouts(self.is_fp0h), strict=True))
            own = "".join(
                f"; the node has {sizes[each]}" for each in sizes if each in reply.extended[:1]
            )
            self._say(f"{self.remote.host} refused the connection with {refusal}{own}")
            self._client.close()
            return
        agreed = asked.accepted(reply.data)
        self._retry.cancel()
        self._calls.answered()
        self._calls.asked(None)
        partner = self._partner(SocketAddress.among(items, Item.OUTPUT_SOCKET).port)
        is_multicast = agreed.input.delivery is Delivery.MULTICAST
        group = SocketAddress.among(items, Item.INPUT_SOCKET).host if is_multicast else None
        input, output = self.settings.layouts(self.is_fp0h)
        incoming = Stream(f"input {spelled(self.settings.input.name)}", agreed.input, input)
        scanner, block = self._scanner, self.settings.output
        outgoing = Stream(
            f"output {spelled(block.name)}" if block else "heartbeat", agreed.output, output
        )
        read: Callable[[], bytes] = partial(block.read, scanner.station.memory) if block else bytes
        source = Source(read, bool)  # a heartbeat has no RUN/IDLE bit
        if block:
            source = Source(read, partial(scanner.run_bit, self), scanner.lead(agreed.output.rpi))
        port, multiplier = self._port, agreed.multiplier
        self._streams = [
            Consumer(port, incoming, partner, multiplier, self._received, self._timed_out, group),
            Producer(port, outgoing, partner, source),
        ]

    def _partner(self, port: int) -> Partner:
        assert self._client
        endpoint, guard = Endpoint(self.remote.host, port), self._lan.guard
        real = guard.real(self.remote) if self._client.is_outside else None
        if real is None:
            return Partner(endpoint)
        host, port = guard.routed(endpoint) or (real.host, port)
        return Partner(endpoint, Endpoint(LOOPBACK if host == "localhost" else host, port))

    def _received(self, is_running: bool | None, data: bytes) -> None:
        """No scan runs meanwhile, so this is as good as a refresh at the start of the next."""
        assert self.settings.input
        self.settings.input.write(self._scanner.station.memory, data)
        self._input, self._has_complained = data, False
        self._calls.answered()
        self._calls.asked(None)
        if not self.is_normal or self.is_running != bool(is_running):
            self.is_normal, self.is_running, self.has_failed = True, bool(is_running), False
            if self._startup:
                self._startup.cancel()
            self._scanner.show()

    def _timed_out(self) -> None:
        self._say(f"its cyclic data have stopped; {self._calls.timed_out()}")
        was_normal = self.is_normal
        self._hang_up()
        self._retry = self._lan.clock.after(self._interval, self._call)
        if was_normal:
            self._fail()

    def _fail(self) -> None:
        self.has_failed = True
        self._scanner.show()

    def _say(self, problem: str) -> None:
        self._has_complained = True
        if self._calls.is_news(problem):
            log.warning("%s: %s", self._calls.label, problem)
