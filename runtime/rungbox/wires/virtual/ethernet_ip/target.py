"""A member as a target: it serves sessions, and keeps the cyclic connections that they open."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from ipaddress import IPv4Address

from rungbox.base.time.clock import MILLISECOND
from rungbox.wires.protocols.ethernet_ip.admission import Assembly, Plan, Profile, admit
from rungbox.wires.protocols.ethernet_ip.connections import Delivery, ForwardOpen, spelled
from rungbox.wires.protocols.ethernet_ip.encapsulation import Item, Items, SocketAddress, port_item
from rungbox.wires.protocols.ethernet_ip.identity import status_word
from rungbox.wires.protocols.ethernet_ip.status import (
    CipError,
    Extended,
    General,
    connection_failure,
)
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.ethernet_ip.cyclic import (
    Consumer,
    CyclicPort,
    Identifiers,
    Partner,
    Producer,
    Source,
    Stream,
)
from rungbox.wires.virtual.lan import Interface

log = logging.getLogger(__name__)

_MOST_LOGGED = 20
# CIP gives each host 32 groups, from here on.
_FIRST_GROUP, _GROUPS_EACH = IPv4Address("239.192.1.0"), 32


@dataclass(frozen=True)
class Application:
    """The member behind a target."""

    profile: Profile
    capacity: int  # in cyclic connections
    read: Callable[[Assembly], bytes]
    # It is given None when the owner of its outputs goes to IDLE, or is gone.
    write: Callable[[bytes | None], None] = lambda data: None
    is_running: Callable[[], bool] = lambda: True
    lead: Callable[[int], int] = lambda rpi: 0  # of ``Source``
    status: int = 0  # bits of the Identity object's word


@dataclass(eq=False)
class Connection:
    originator: str  # a member's name, or an address
    plan: Plan
    producer: Producer  # which those that take a multicast share
    consumer: Consumer
    is_running: bool = False


class Target:
    def __init__(
        self, interface: Interface, port: CyclicPort | None, application: Application
    ) -> None:
        """Without assemblies it needs no port for cyclic data."""
        self.interface, self.application, self._port = interface, application, port
        self.new_id = Identifiers(interface.address)
        self.connections: dict[bytes, Connection] = {}  # by triad
        self._logged: set[str] = set()

    @property
    def status(self) -> int:
        running = [each.is_running for each in self.connections.values()]
        return self.application.status | status_word(running)

    @property
    def owner(self) -> Connection | None:
        """The connection that has its outputs."""
        return next((each for each in self.connections.values() if each.plan.output), None)

    def reset(self) -> None:
        for triad in list(self.connections):
            self.close(triad)
        self._logged.clear()

    def write(self, data: bytes) -> None:
        """For an explicit message."""
        if self.owner:
            raise CipError(General.OBJECT_STATE_CONFLICT)
        self.application.write(data)

    def open(self, asked: ForwardOpen, to: Endpoint, is_outside: bool) -> tuple[ForwardOpen, Items]:
        member = None if is_outside else self.interface.lan.owner(to)
        originator = member.name if member else to.host
        try:
            plan = admit(asked, self.application.profile, may_omit_header=is_outside)
            self._require_room(asked, plan, originator)
            return self._connect(asked, plan, originator, Partner(to, to if is_outside else None))
        except CipError as error:
            self._say(f"refused a connection from {originator} with {error.meaning}: {error.why}")
            raise

    def close(self, triad: bytes) -> None:
        if not (connection := self.connections.pop(triad, None)):
            raise CipError(General.CONNECTION_FAILURE, Extended.CONNECTION_NOT_FOUND)
        connection.consumer.stop()
        if all(each.producer is not connection.producer for each in self.connections.values()):
            connection.producer.stop()
        if connection.plan.output:
            self.application.write(None)

    def _require_room(self, asked: ForwardOpen, plan: Plan, originator: str) -> None:
        if asked.triad in self.connections:
            raise connection_failure(Extended.CONNECTION_IN_USE, "that connection is open already")
        if plan.output and (owner := self.owner):
            why = f"{owner.originator} owns its outputs"
            if owner.originator == originator:
                why = (
                    f"an earlier connection from {originator} still owns its outputs; one from "
                    "before a restart lasts until its time-out"
                )
            raise connection_failure(Extended.OWNERSHIP_CONFLICT, why)
        if len(self.connections) >= (capacity := self.application.capacity):
            why = f"all the connections that it has for originators, {capacity}, are taken"
            raise connection_failure(Extended.OUT_OF_CONNECTIONS, why)

    def _connect(
        self, asked: ForwardOpen, plan: Plan, originator: str, partner: Partner
    ) -> tuple[ForwardOpen, Items]:
        assert self._port
        socket = self._port.socket
        own = (
            self.interface.published("udp", socket.port) if partner.real else socket.party.endpoint
        )
        if own is None:
            raise CipError(General.RESOURCE_UNAVAILABLE, why="its port for cyclic data is not open")
        if partner.real == own:
            self._say(
                f"{originator} wants its data at {own}, which is Rungbox's own port; the scanner "
                "must name another port, or use another loopback address"
            )
        producer = self._producer(asked, plan, partner)
        agreed = asked._replace(
            output=asked.output._replace(id=self.new_id()), input=producer.stream.direction
        )
        label = f"output {spelled(plan.output.name)}" if plan.output else "heartbeat"
        consumer = Consumer(
            self._port,
            Stream(label, agreed.output, plan.output_layout),
            partner,
            asked.multiplier,
            partial(self._received, asked.triad),
            partial(self._timed_out, asked.triad),
        )
        self.connections[asked.triad] = Connection(originator, plan, producer, consumer)
        items = dict(port_item(Item.OUTPUT_SOCKET, own.port))
        if asked.input.delivery is Delivery.MULTICAST:
            items[Item.INPUT_SOCKET] = SocketAddress(*producer.partner.endpoint).encode()
        return agreed, items

    def _producer(self, asked: ForwardOpen, plan: Plan, partner: Partner) -> Producer:
        """Multicast stays on the bench, so an originator outside gets packets of its own."""
        assert self._port
        application, direction = self.application, asked.input
        if direction.delivery is Delivery.MULTICAST and not partner.real:
            group = Endpoint(self._group(plan.input), self._port.socket.port)
            for shared in (each.producer for each in self.connections.values()):
                if shared.partner.endpoint == group:
                    if (rpi := shared.stream.direction.rpi) != direction.rpi:
                        why = f"it multicasts that every {rpi / MILLISECOND:g} ms already"
                        raise connection_failure(Extended.RPI_NOT_SUPPORTED, why)
                    return shared
            partner, direction = Partner(group), direction._replace(id=self.new_id())
        stream = Stream(f"input {spelled(plan.input.name)}", direction, plan.input_layout)
        read = partial(application.read, plan.input)
        source = Source(read, application.is_running, application.lead(direction.rpi))
        return Producer(self._port, stream, partner, source)

    def _group(self, assembly: Assembly) -> str:
        host = (IPv4Address(self.interface.address).packed[3] - 1) % 256
        position = self.application.profile.assemblies.index(assembly)
        return str(_FIRST_GROUP + host * _GROUPS_EACH + position)

    def _received(self, triad: bytes, is_running: bool | None, data: bytes) -> None:
        connection = self.connections[triad]
        connection.is_running = is_running is not False
        if connection.plan.output:
            self.application.write(data if is_running else None)

    def _timed_out(self, triad: bytes) -> None:
        connection = self.connections[triad]
        self.close(triad)
        self._say(
            f"the connection from {connection.originator} timed out: no "
            f"{'output' if connection.plan.output else 'heartbeat'} came for "
            f"{connection.consumer.patience / MILLISECOND:g} ms"
        )

    def _say(self, problem: str) -> None:
        if problem not in self._logged and len(self._logged) < _MOST_LOGGED:
            self._logged.add(problem)
            log.warning("%s: %s", self.interface.name, problem)
