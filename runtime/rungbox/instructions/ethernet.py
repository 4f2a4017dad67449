"""F460 to F465: the Ethernet port's address, connections and state."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from ipaddress import IPv4Address

from rungbox.comms.connection import Connection
from rungbox.comms.ethernet import Ethernet
from rungbox.comms.settings import MAX_BUFFER_WORDS, Addressing, ConnectionSettings, EthernetError
from rungbox.instructions.cpu import Cpu, OperationError, checked, within
from rungbox.instructions.paths import (
    conclude,
    fields,
    numbered_connection,
    require_lan,
    selected_connection,
    selected_ethernet,
    string,
)
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.links.channel import Endpoint
from rungbox.links.clock import MILLISECOND
from rungbox.memory.areas import Area
from rungbox.memory.devices import parse_device
from rungbox.protocols.operand_strings import Fields

_PROTOCOLS = {
    "MEWCOM": "mewtocol-com",
    "MODBUS": "modbus-tcp",
    "MEWDAT": "mewtocol-dat",
    "MC3EBIN": "mc",
    "GP": "general",
}
_INITIAL = "MEWCOM,OPTNAV,CL,AUTO,TCP"
_IDLE_UNIT = 10 * MILLISECOND
_FIRST_USER_BIT = 3  # connection 1 is bit 4
_FTP_SERVER_BIT = 24


# F465's other subjects, which their own modules add.
STATUS_READERS: dict[str, Callable[[Cpu, str], list[int]]] = {}


@body(460)
def set_address(cpu: Cpu, s: Register) -> None:
    ethernet = selected_ethernet(cpu)
    with checked():
        given, now = fields(s, ("IP", "MASK", "GWIP")), ethernet.addressing
        given.finish()
        new = Addressing(
            given.address("IP"), given.address("MASK", now.mask), given.address("GWIP", now.gateway)
        )
    if not ethernet.is_ready:
        conclude(cpu, EthernetError.INITIALISING, "wait until R9341 is off")
    elif problem := new.problem():
        conclude(cpu, *problem)
    else:
        ethernet.readdress(new)
        conclude(cpu)


def _operation(text: str) -> ConnectionSettings:
    given = Fields(_INITIAL if text.strip().upper() == "INITIAL" else text)
    protocol, option = given.word(_PROTOCOLS), given.word({"OPTAV": True, "OPTNAV": False})
    settings = ConnectionSettings(
        protocol,
        # For general-purpose mode the option means no header.
        header=not option if protocol == "general" else option and protocol.startswith("mewtocol"),
        is_client=given.word({"CL": True, "SV": False}),
        opens_itself=given.word({"AUTO": True, "MANU": False}),
        transport=given.word({"TCP": "tcp", "UDP": "udp"}),
    )
    given.finish()
    return settings


def _each_connection(
    common: ConnectionSettings, text: str, connections: list[Connection], dt: Area
) -> Iterator[ConnectionSettings]:
    """Addresses or ports rise by one from each connection to the next, and buffers follow on."""
    keys = ["IPV4"] * common.is_client + ["PORT", "DISCONT"]
    given = Fields(text, keys + ["BUFTOP", "BUFSIZE"] * (common.protocol == "general"))
    given.finish()
    port = given.number("PORT", 1, 65535)
    idle = given.number("DISCONT", 0, (1 << 31 + common.is_client) - 1) * _IDLE_UNIT
    top = parse_device(given.text("BUFTOP"), dt) if "BUFTOP" in given else None
    if top and top.area is not dt:
        raise ValueError(f"BUFTOP must be an ordinary DT, not {top}")
    start = top.offset if top else None
    for step, connection in enumerate(connections):
        had = connection.settings.buffer
        size = given.number("BUFSIZE", 0, MAX_BUFFER_WORDS, len(had))
        buffer = range(first := had.start if start is None else start, first + size)
        start = None if start is None else buffer.stop
        if buffer.stop > dt.size:
            raise ValueError(
                f"the receive buffer of connection {connection.number} runs past the last DT"
            )
        settings = replace(common, idle_time=idle, buffer=buffer)
        if common.is_client:
            address = given.address("IPV4")
            within("the last part of the address", address.packed[3] + step, 0, 255)
            yield replace(settings, partner=Endpoint(str(address + step), port))
        else:
            yield replace(settings, port=within("the port", port + step, 1, 65535))


def _clashes(new: ConnectionSettings, old: ConnectionSettings) -> bool:
    if not old.is_used or (new.transport, new.is_client) != (old.transport, old.is_client):
        return False
    return (
        (new.port, new.partner) == (old.port, old.partner)
        if new.is_client
        else new.port == old.port
    )


@body(461)
def set_connections(cpu: Cpu, s1: Register, s2: Register, d1: Register, d2: Register) -> None:
    ethernet = selected_ethernet(cpu)
    if d1.value > d2.value:
        raise OperationError(f"the range of connections {d1.value} to {d2.value} is reversed")
    numbers = range(d1.value, d2.value + 1)
    connections = [numbered_connection(cpu, number) for number in numbers]
    if grouped := [each.number for each in connections if len(each.group) > 1]:
        raise OperationError(f"connection {grouped[0]} belongs to a multi-connection group")
    with checked():
        news = list(
            _each_connection(_operation(string(s1)), string(s2), connections, cpu.memory.dt)
        )
    for number in ethernet.connections.keys() - set(numbers):
        if any(_clashes(new, ethernet.intended(number)) for new in news):
            raise OperationError(f"connection {number} already has that port or partner")
    if not ethernet.is_ready:
        conclude(cpu, EthernetError.NO_ADDRESS_YET, "wait until R9342 is on")
    elif news[0].is_client and news[0].partner.host == "0.0.0.0":
        conclude(cpu, EthernetError.BAD_ADDRESS, "0.0.0.0 cannot be a partner")
    else:
        # The connections before one that is busy are still changed.
        for connection, new in zip(connections, news, strict=True):
            if connection.is_occupied or connection.number in ethernet.awaiting_settings:
                raise OperationError(f"connection {connection.number} is busy with another request")
            ethernet.reconfigure(connection.number, new)
        conclude(cpu)


@body(462, opens=True)
@body(463, opens=False)
def open_or_close(cpu: Cpu, s: Register, opens: bool) -> None:
    ethernet, connection = selected_ethernet(cpu), numbered_connection(cpu, s.value)
    if connection.number != connection.group[0]:
        raise OperationError(
            f"a group is opened and closed by its first connection, {connection.group[0]}"
        )
    if not ethernet.is_ready:
        conclude(cpu, EthernetError.NO_ADDRESS_YET, "wait until R9342 is on")
    elif opens and connection.carrier.is_connecting and not connection.carrier.is_established:
        conclude(cpu, EthernetError.CONNECTING)
    elif not opens and connection.is_occupied:
        conclude(cpu, EthernetError.OCCUPIED)
    else:
        ethernet.set_open(connection.number, opens)
        conclude(cpu)


@body(464)
def read_state(cpu: Cpu, d: Register) -> None:
    require_lan(cpu)
    selected_connection(cpu)
    ethernet, words = cpu.host.ethernet, []
    sessions = ethernet.ftp_sessions
    for state, ftp in (
        ("is_established", bool(sessions)),
        ("is_open", sessions is not None),
        ("open_failed", False),
    ):
        bits = ftp << _FTP_SERVER_BIT
        for number, connection in ethernet.connections.items():
            bits |= getattr(connection.carrier, state) << (number and number + _FIRST_USER_BIT)
        words += [bits & 0xFFFF, bits >> 16]
    d.words(7)[:] = [*words, sessions or 0]


def _own_addresses(ethernet: Ethernet) -> list[int]:
    own = ethernet.addressing
    return [*own.address.packed, *own.mask.packed, *own.gateway.packed]


def _ipv4_status(cpu: Cpu, subject: str) -> list[int]:
    ethernet, connection = cpu.host.ethernet, selected_connection(cpu)
    if subject == "MAC":
        mac = ethernet.mac
        return _own_addresses(ethernet) + [int.from_bytes(mac[at : at + 2]) for at in (4, 2, 0)]
    if subject not in ("CONNECT", "CONNECT1", "CONNECT2"):
        raise OperationError("S2 must be MAC, CONNECT, CONNECT1 or CONNECT2")
    partner = connection.carrier.peer if subject == "CONNECT2" else connection.settings.partner
    address = IPv4Address(partner.host if partner.host.replace(".", "").isdecimal() else 0)
    return [*_own_addresses(ethernet), 0, *address.packed] + [partner.port] * (subject != "CONNECT")


STATUS_READERS["IPV4"] = _ipv4_status


@body(465)
def read_status(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    selected_ethernet(cpu)
    reader = STATUS_READERS.get(string(s1).strip().upper())
    if reader is None:
        raise OperationError(f"S1 must be one of {', '.join(STATUS_READERS)}")
    words = reader(cpu, string(s2).strip().upper())
    d.words(len(words))[:] = words
