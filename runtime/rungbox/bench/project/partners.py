"""Whether each client on the LAN has somebody to call."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from rungbox.base.settings.table import KeyProblem, Table
from rungbox.bench.equipment.got.keys import GotTable
from rungbox.bench.project.schema import PlcTable
from rungbox.plc.comms.declarations import GENERAL
from rungbox.plc.comms.settings import MAX_CONNECTIONS, EthernetSettings, connection_key
from rungbox.program.language.program import Constant, Instruction, Program
from rungbox.wires.protocols.ethernet_ip import encapsulation
from rungbox.wires.virtual.channel import ANYONE, Endpoint
from rungbox.wires.virtual.ethernet_ip.client import switched_off
from rungbox.wires.virtual.guard import Guard
from rungbox.wires.virtual.lan import Interface

_FTP = "ftp"  # which on the bench needs no port
_BARE_OR_WRAPPED = "mewtocol-com"  # the protocol whose frames a header changes
_MOST_LISTED, _MOST_TRIED = 6, 50


class Call(NamedTuple):
    key: str
    caller: str | None  # its address, unless its program may change that
    remote: Endpoint
    transport: str
    protocol: str
    header: bool = False
    is_4e: bool = False

    @property
    def member(self) -> str:
        return self.key.split(".")[1]


class Offer(NamedTuple):
    """A port that a member serves."""

    transport: str
    port: int
    protocol: str
    header: bool = False
    partner: str = ANYONE.host  # the only address that it takes

    def __str__(self) -> str:
        return f"{self.transport.upper()} {self.port} ({self.protocol})"


class Host(NamedTuple):
    """A member on the LAN."""

    name: str
    addresses: Sequence[str]  # its first, and any others; ANYONE's if it may take any
    offers: Sequence[Offer] | None  # None if its program sets them
    serves_ftp: bool
    is_plc: bool = False
    has_ethernet_ip: bool = False  # of a PLC


def plc_host(name: str, table: PlcTable, ethernet: EthernetSettings, program: Program) -> Host:
    addresses = [str(ethernet.addressing.address)]
    for each in _uses(program, "F460"):
        found = re.search(r"\bIP=([0-9.]+)", str(each.operands[0].value).upper().replace(" ", ""))
        addresses.append(found[1] if found else ANYONE.host)
    offers = [
        Offer(each.transport, each.port, each.protocol, each.header, each.partner.host)
        for each in ethernet.connections.values()
        if each.is_used and each.binds_port
    ]
    if table.ethernet_ip:
        offers.append(Offer("tcp", table.ethernet_ip.port, encapsulation.PROTOCOL))
    known = None if _uses(program, "F461") else offers
    return Host(name, addresses, known, bool(table.ftp_server), True, bool(table.ethernet_ip))


def device_host(interface: Interface) -> Host:
    """From the equipment as built, since its ports depend on model and protocol."""
    offers = [Offer("tcp", port, each.protocol) for port, each in interface.servers.items()]
    offers += [
        Offer("udp", port, each.protocol)
        for port, each in interface.sockets.items()
        if each.is_server
    ]
    addresses = [interface.address, *interface.host_names]
    return Host(interface.name, addresses, offers, bool(interface.service))


def plc_calls(
    name: str, table: PlcTable, ethernet: EthernetSettings, program: Program
) -> Iterator[Call]:
    own = None if _uses(program, "F460") else str(ethernet.addressing.address)
    changed = connections_set(program)
    for number, each in ethernet.connections.items():
        if each.is_client and each.is_used and number not in changed:
            key = f"plc.{name}.{connection_key(number)}.remote"
            yield Call(key, own, each.partner, each.transport, each.protocol, each.header)
    for node in ethernet.ethernet_ip.scanned if ethernet.ethernet_ip else ():
        key = f"plc.{name}.{node.key}.address"
        yield Call(key, own, node.table.remote, "tcp", encapsulation.PROTOCOL)
    for number, server in enumerate(() if _uses(program, "F470") else table.ftp.server):
        remote = Endpoint(server.host.lower(), server.port)
        yield Call(f"plc.{name}.ftp.server.{number}.host", own, remote, "tcp", _FTP)
    if table.sntp.server and not _uses(program, "F467"):
        remote = Endpoint(table.sntp.server.lower(), table.sntp.port)
        yield Call(f"plc.{name}.sntp.server", own, remote, "udp", "sntp")


def device_calls(name: str, table: Table, address: str) -> Iterator[Call]:
    if isinstance(table, GotTable):
        is_4e = table.frame == "4E"
        for key, remote, transport, protocol in table.calls():
            yield Call(f"device.{name}.{key}", address, remote, transport, protocol, is_4e=is_4e)


def unanswered(calls: Sequence[Call], hosts: Sequence[Host], guard: Guard) -> Iterator[KeyProblem]:
    owners = {address: host for host in reversed(hosts) for address in host.addresses}
    for call in calls:
        if call.remote.host == ANYONE.host or guard.routed(call.remote):
            continue
        if host := owners.get(call.remote.host):
            problem = _refusal(call, host)
        elif ANYONE.host in owners or guard.allows(call.remote.host):
            problem = None
        else:
            problem = _nobody(call, calls, hosts)
        if problem:
            yield KeyProblem(call.key, problem)


def _nobody(call: Call, calls: Sequence[Call], hosts: Sequence[Host]) -> str:
    """The host that was meant is one that the caller has no other key for, with a like address."""
    taken = {each.remote for each in calls if each.member == call.member}

    def likelihood(host: Host) -> tuple[bool, float]:
        is_free = all(Endpoint(each, call.remote.port) not in taken for each in host.addresses)
        likeness = (SequenceMatcher(None, each, call.remote.host) for each in host.addresses)
        return is_free, max(each.ratio() for each in likeness)

    fitting = (
        host
        for host in hosts[:_MOST_TRIED]
        if host.offers is not None and host.addresses[0] != call.caller and not _refusal(call, host)
    )
    meant = max(fitting, key=likelihood, default=None)
    hint = f"did you mean {meant.addresses[0]} ({meant.name})? To" if meant else "to"
    return (
        f"no member has the address {call.remote.host}; {hint} reach a real host, list it in "
        "[network] allow or map it in [network.routes]"
    )


def _refusal(call: Call, host: Host) -> str | None:
    if call.protocol == _FTP:
        return None if host.serves_ftp else f"{host.name} has no FTP server"
    if call.is_4e and host.is_plc:
        return f'{host.name} is an FP0H, which has no 4E frames; set frame = "3E"'
    if call.protocol == encapsulation.PROTOCOL and host.is_plc and not host.has_ethernet_ip:
        return switched_off(host.name)
    if host.offers is None:
        return None
    port = f"{call.transport.upper()} port {call.remote.port}"
    there = [each for each in host.offers if each[:2] == (call.transport, call.remote.port)]
    if not there:
        likeliest = sorted(host.offers, key=lambda each: each.protocol != call.protocol)
        served = ", ".join(list(dict.fromkeys(map(str, likeliest)))[:_MOST_LISTED])
        return f"{host.name} has nothing on {port}; it serves {served or 'no port'}"
    offer = there[0]
    if GENERAL not in (call.protocol, offer.protocol):
        if offer.protocol != call.protocol:
            return f"{host.name} speaks {offer.protocol} on {port}, not {call.protocol}"
        if offer.header != call.header and call.protocol == _BARE_OR_WRAPPED:
            return f"only one end of the connection with {host.name} has header = true"
    if call.caller and not any(each.partner in (ANYONE.host, call.caller) for each in there):
        return f"{host.name} takes only {offer.partner} on {port}, and this is {call.caller}"
    return None


def _uses(program: Program, key: str) -> list[Instruction]:
    return [each for each in program.instructions if each.spec.key == key]


def connections_set(program: Program) -> set[int]:
    """Those that an F461 may change."""
    return {number for each in _uses(program, "F461") for number in _connections_set_by(each)}


def _connections_set_by(f461: Instruction) -> range:
    first, last = (
        int(each.value.value) if isinstance(each.value, Constant) and not each.modifier else None
        for each in f461.operands[2:4]
    )
    return range(first or 1, min(last or MAX_CONNECTIONS, MAX_CONNECTIONS) + 1)
