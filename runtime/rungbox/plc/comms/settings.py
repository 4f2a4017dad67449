"""What the project file, F460 and F461 can set on the Ethernet port."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from ipaddress import IPv4Address
from typing import NamedTuple

from rungbox.base.time.clock import MILLISECOND, SECOND
from rungbox.plc.comms.ethernet_ip.settings import EthernetIpSettings
from rungbox.program.language.rules import ethernet as rules
from rungbox.program.language.rules.ethernet import EthernetError
from rungbox.wires.virtual.channel import ANYONE, Endpoint

SYSTEM_CONNECTION = 0
MAX_CONNECTIONS = rules.CONNECTION.high
MAX_BUFFER_WORDS = rules.MAX_BUFFER_WORDS
FACTORY_CONNECTIONS = 5
FIRST_USER_PORT = 60000
SERVER_IDLE_TIME = 60 * SECOND
END_OF_MESSAGE = 20 * MILLISECOND
NO_ADDRESS = IPv4Address(0)


class Addressing(NamedTuple):
    address: IPv4Address = IPv4Address("192.168.1.5")
    mask: IPv4Address = IPv4Address("255.255.255.0")
    gateway: IPv4Address = IPv4Address("192.168.1.1")

    def problem(self) -> tuple[EthernetError, str] | None:
        return rules.address_problem(*self)

    def is_local(self, other: IPv4Address) -> bool:
        return not (int(self.address) ^ int(other)) & int(self.mask)


@dataclass(frozen=True)
class ConnectionSettings:
    protocol: str = "mewtocol-com"
    transport: str = "tcp"
    is_client: bool = False
    port: int = 0  # its own; 0 takes a free one
    partner: Endpoint = ANYONE  # whom a client calls, or a server takes
    is_used: bool = True
    opens_itself: bool = True
    idle_time: int = 0  # 0: never cut off
    header: bool = False  # the FP2 ET-LAN header, or general-purpose mode's
    buffer: range = range(0)  # of DT
    is_stand_in: bool = False  # a bare program's: no user made it, so it gives way to F461
    idle_setting: str = field(default="idle_ms", compare=False)  # what sets it, for the log

    @property
    def listens(self) -> bool:
        return self.transport == "tcp" and not self.is_client

    @property
    def binds_port(self) -> bool:
        """Whether partners reach it by its own port. A TCP client only calls from there."""
        return bool(self.port) and (self.listens or self.transport == "udp")

    @property
    def partner_name(self) -> str:
        """Whom it takes, for the log."""
        host, port = self.partner
        return f"port {port}" if host == ANYONE.host else str(self.partner) if port else host

    def groups_with(self, other: "ConnectionSettings") -> bool:
        """By the rules of the manual's 4.1.8."""
        can_group = (
            self.listens and self.is_used and self.opens_itself and self.protocol != "general"
        )
        return can_group and replace(other, partner=self.partner) == self


def connection_key(number: int) -> str:
    """Its table in the project file."""
    return "system_connection" if number == SYSTEM_CONNECTION else f"connection.{number}"


def unused(number: int) -> ConnectionSettings:
    return ConnectionSettings(
        port=FIRST_USER_PORT + number,
        is_used=False,
        idle_time=SERVER_IDLE_TIME,
        idle_setting=f"{connection_key(number)}.idle_ms",
    )


@dataclass(frozen=True)
class EthernetSettings:
    addressing: Addressing = field(default_factory=Addressing)
    connections: Mapping[int, ConnectionSettings] = field(default_factory=dict)
    user_connections: int = MAX_CONNECTIONS
    startup_time: int = 0  # of the initialisation that begins RUN; 0 is one scan
    end_of_message: int = END_OF_MESSAGE  # the silence that ends a general-purpose message
    ethernet_ip: EthernetIpSettings | None = None

    def with_stand_ins(self) -> "EthernetSettings":
        """For a bare program, whose user connections are not its author's choice."""
        connections = {
            number: replace(each, is_stand_in=number != SYSTEM_CONNECTION)
            for number, each in self.connections.items()
        }
        return replace(self, connections=connections)

    def groups(self) -> Iterator[list[int]]:
        """Every connection's number, with those of each multi-connection group together."""
        group: list[int] = []
        for number, settings in sorted(self.connections.items()):
            follows = bool(group) and group[-1] == number - 1 != SYSTEM_CONNECTION
            if group and not (follows and settings.groups_with(self.connections[number - 1])):
                yield group
                group = []
            group.append(number)
        if group:
            yield group
