"""A PLC's Ethernet and COM keys as settings, and the rules that span several keys."""

from collections.abc import Iterable, Iterator, Mapping
from ipaddress import IPv4Address
from itertools import combinations, count

from rungbox.base.settings.table import KeyProblem, about_key
from rungbox.base.time.clock import MILLISECOND
from rungbox.bench.project.schema import ConnectionTable, PlcTable
from rungbox.plc.comms.com_port import ComSettings
from rungbox.plc.comms.declarations import GENERAL, PROTOCOLS
from rungbox.plc.comms.ethernet_ip.settings import KEY, EthernetIpSettings
from rungbox.plc.comms.receive_buffer import dt_range
from rungbox.plc.comms.settings import (
    FACTORY_CONNECTIONS,
    FIRST_USER_PORT,
    MAX_CONNECTIONS,
    SERVER_IDLE_TIME,
    SYSTEM_CONNECTION,
    Addressing,
    ConnectionSettings,
    EthernetSettings,
    connection_key,
)
from rungbox.wires.virtual.channel import ANYONE, Endpoint


def free_addresses(taken: Iterable[str | None]) -> Iterator[str]:
    """For the members that give none: the FP0H's default, and those after it."""
    used = set(taken)
    candidates = (Addressing().address + step for step in count())
    return (str(each) for each in candidates if str(each) not in used and 1 < each.packed[3] < 255)


def port_key(table: PlcTable, number: int) -> str:
    if number == SYSTEM_CONNECTION and table.system_connection.port is None:
        return "system_port"
    return f"{connection_key(number)}.port"


def ethernet_settings(table: PlcTable, address: str) -> EthernetSettings:
    own, mask = IPv4Address(address), IPv4Address(table.mask)
    addressing = Addressing(own, mask, IPv4Address(table.gateway or int(own) & int(mask) | 1))
    if problem := addressing.problem():
        raise KeyProblem(("address", "mask", "gateway", "address")[problem[0] - 1], problem[1])
    system = table.system_connection
    if "system_port" in table.model_fields_set and system.port not in (None, table.system_port):
        raise KeyProblem("system_connection.port", "system_port sets it too; give one of them")
    connections = {SYSTEM_CONNECTION: _connection(SYSTEM_CONNECTION, system, table)}
    for label, each in table.connection.items():
        if int(label) > table.user_connections:
            raise KeyProblem(f"connection.{label}", f"user_connections is {table.user_connections}")
        connections[int(label)] = _connection(int(label), each, table)
    keys = table.ethernet_ip
    cyclic = EthernetIpSettings.of(keys, table.system.dt) if keys else None
    settings = EthernetSettings(
        addressing,
        connections,
        _user_connections(table, cyclic.connections if cyclic else 0),
        startup_time=round(table.ethernet_startup_ms * MILLISECOND),
        end_of_message=round(table.end_of_message_ms * MILLISECOND),
        ethernet_ip=cyclic,
    )
    _check_ports(settings, table)
    return settings


def _user_connections(table: PlcTable, cyclic: int) -> int:
    """EtherNet/IP shares the nine. Unless the number is given, it gives way."""
    if not cyclic:
        return table.user_connections
    is_given = "user_connections" in table.model_fields_set
    least = table.user_connections if is_given else max(map(int, table.connection), default=0)
    if least + cyclic > MAX_CONNECTIONS:
        raise KeyProblem(
            "user_connections" if is_given else KEY,
            f"user connections ({least}) and EtherNet/IP's nodes and I/O maps ({cyclic}) may come "
            f"to {MAX_CONNECTIONS} at most",
        )
    # F469 cannot select the LAN without a connection 1.
    return least if is_given else max(least, min(FACTORY_CONNECTIONS, MAX_CONNECTIONS - cyclic), 1)


def _connection(number: int, table: ConnectionTable, plc: PlcTable) -> ConnectionSettings:
    def refuse(key: str, problem: str) -> KeyProblem:
        return KeyProblem(f"{connection_key(number)}.{key}", problem)

    if table.remote and table.partner:
        raise refuse("partner", "a client has a remote, and a server a partner; give one of them")
    if table.header and table.protocol != GENERAL and not PROTOCOLS[table.protocol].takes_header:
        raise refuse("header", f"{table.protocol} has no optional header")
    if table.receive_buffer and table.protocol != GENERAL:
        raise refuse("receive_buffer", "only general-purpose mode has a receive buffer")
    try:
        buffer = dt_range(table.receive_buffer, plc.system.dt)
    except ValueError as error:
        raise refuse("receive_buffer", str(error)) from None
    partner = table.remote or table.partner
    server_port = plc.system_port if number == SYSTEM_CONNECTION else FIRST_USER_PORT + number
    return ConnectionSettings(
        protocol=table.protocol,
        transport=table.transport,
        is_client=bool(table.remote),
        port=table.port or (0 if table.remote else server_port),
        partner=Endpoint.parse(partner) if partner else ANYONE,
        is_used=table.used,
        opens_itself=table.open == "auto",
        idle_time=round(table.idle_ms * MILLISECOND) or (0 if table.remote else SERVER_IDLE_TIME),
        header=table.header,
        buffer=buffer,
        idle_setting=f"{connection_key(number)}.idle_ms",
    )


def com_settings(table: PlcTable) -> dict[int, ComSettings]:
    ports = {}
    for label, each in table.com.items():
        if (spoken := PROTOCOLS.get(each.protocol)) and each.station > spoken.highest_station:
            problem = f"a {spoken.name} station is 1 to {spoken.highest_station}"
            raise KeyProblem(f"com.{label}.station", problem)
        with about_key(f"com.{label}.receive_buffer"):
            ports[int(label)] = ComSettings(each, dt_range(each.receive_buffer, table.system.dt))
    return ports


def overlapping_buffers(
    ethernet: EthernetSettings, com: Mapping[int, ComSettings]
) -> Iterator[KeyProblem]:
    buffers = {connection_key(n): each.buffer for n, each in ethernet.connections.items()}
    buffers |= {f"com.{number}": each.buffer for number, each in com.items()}
    for (key, one), (later, other) in combinations(buffers.items(), 2):
        if max(one.start, other.start) < min(one.stop, other.stop):
            problem = f"it overlaps that of {key}, so each spoils the other's messages"
            yield KeyProblem(f"{later}.receive_buffer", problem)


def _check_ports(settings: EthernetSettings, table: PlcTable) -> None:
    taken: dict[tuple[str, int], int] = {}
    if cyclic := table.ethernet_ip:
        for number, each in settings.connections.items():
            if each.port in (cyclic.port, cyclic.io_port):
                raise KeyProblem(port_key(table, number), f"EtherNet/IP has port {each.port}")
        if not 1 <= cyclic.port + table.port_offset <= 65535:
            raise KeyProblem("port_offset", f"it takes port {cyclic.port} outside 1-65535")
    for first, *_ in settings.groups():
        each = settings.connections[first]
        if not each.binds_port or (first == SYSTEM_CONNECTION and not each.is_used):
            continue
        if (holder := taken.setdefault((each.transport, each.port), first)) != first:
            raise KeyProblem(
                port_key(table, first),
                f"port {each.port} is taken by {port_key(table, holder)}; connections share a port "
                "only as a group: consecutive TCP servers that open automatically, with equal "
                "settings, and not in general-purpose mode",
            )
        if not 1 <= each.port + table.port_offset <= 65535:
            raise KeyProblem("port_offset", f"it takes port {each.port} outside 1-65535")


def forbidden_port_pairs(settings: EthernetSettings, table: PlcTable) -> Iterator[KeyProblem]:
    """By the manual's 3.4.3. They work here."""
    used = sorted((n, each) for n, each in settings.connections.items() if each.is_used)
    for (number, one), (later, other) in combinations(used, 2):
        if one.transport != other.transport:
            continue
        same_partner = one.partner == other.partner
        if one.port == other.port != 0 and not same_partner:
            yield KeyProblem(
                port_key(table, later),
                f"{connection_key(number)} has port {one.port} too; the FP0H cannot use one port "
                "of its own for two partners",
            )
        is_named = one.partner.host != ANYONE.host and one.partner.port != 0
        if one.transport == "udp" and same_partner and is_named:
            yield KeyProblem(
                f"{connection_key(later)}.{'remote' if other.is_client else 'partner'}",
                f"{connection_key(number)} has {one.partner} too; the FP0H has two connections "
                "to one port of a partner over TCP only",
            )
