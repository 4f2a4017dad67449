"""Rules for F460 to F465 and F469: addresses, connections and the choice of a path."""

from enum import IntEnum
from ipaddress import IPv4Address
from typing import NamedTuple

from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import parse_device
from rungbox.program.language.rules import ethernet_ip, ftp
from rungbox.program.language.rules.operand_strings import Fields
from rungbox.program.language.rules.settings import fields, keyword, string
from rungbox.program.language.rules.value import Limit, OperationError, Value, within

SERIAL_SLOT, LAN_SLOT = 0, 100
COM_PORT = Limit("the COM port", 0, 2)
CONNECTION = Limit("the connection", 1, 9)
MAX_BUFFER_WORDS = 2048

_PROTOCOLS = {
    "MEWCOM": "mewtocol-com",
    "MODBUS": "modbus-tcp",
    "MEWDAT": "mewtocol-dat",
    "MC3EBIN": "mc",
    "GP": "general",
}
_INITIAL = "MEWCOM,OPTNAV,CL,AUTO,TCP"
_SUBJECTS = {
    "IPV4": ("MAC", "CONNECT", "CONNECT1", "CONNECT2"),
    "FTPC": ftp.SUBJECTS,
    "EIP": ethernet_ip.SUBJECTS,
}


class EthernetError(IntEnum):
    """What DT90529 holds when an Ethernet instruction sets the carry (manual, 11.2)."""

    BAD_ADDRESS = 1
    BAD_MASK = 2
    BAD_GATEWAY = 3
    BAD_COMBINATION = 4
    CABLE_OUT = 10
    INITIALISING = 11
    NO_ADDRESS_YET = 12
    CLIENT_NOT_STARTED = 13
    CONNECTING = 14
    OCCUPIED = 15


def path(slot: Value, port: Value, connections: int = CONNECTION.high) -> None:
    if slot.value == LAN_SLOT:
        connection_number(port, connections)
    elif slot.value == SERIAL_SLOT:
        COM_PORT(port)
    else:
        raise OperationError(f"there is no slot {slot.value}; K100 is the LAN and K0 the COM ports")


def addresses(operand: Value) -> tuple[IPv4Address, IPv4Address | None, IPv4Address | None]:
    """F460's address, and its mask and gateway if it gives them."""
    given = fields(operand, ("IP", "MASK", "GWIP"))
    mask, gateway = (given.address(key) if key in given else None for key in ("MASK", "GWIP"))
    address = given.address("IP")
    given.finish()
    return address, mask, gateway


def address_problem(
    address: IPv4Address, mask: IPv4Address | None, gateway: IPv4Address | None
) -> tuple[EthernetError, str] | None:
    """By the rules of the manual's 4.1.7, as far as the mask and the gateway are known."""
    host_bits = None if mask is None else int(mask) ^ 0xFFFFFFFF
    if not int(address) or not _is_unicast(address):
        return EthernetError.BAD_ADDRESS, f"{address} cannot be a PLC's own address"
    if host_bits is not None and (host_bits & host_bits + 1 or host_bits == 0xFFFFFFFF):
        return EthernetError.BAD_MASK, f"the mask {mask} is not ones followed by zeros"
    if gateway is not None and not _is_unicast(gateway):
        return EthernetError.BAD_GATEWAY, f"{gateway} cannot be a gateway"
    if host_bits is None:
        return None
    if int(address) & host_bits in (0, host_bits):
        return EthernetError.BAD_COMBINATION, f"{address} names a whole subnet"
    if gateway is not None and int(gateway) and (int(address) ^ int(gateway)) & ~host_bits:
        return EthernetError.BAD_COMBINATION, f"the gateway {gateway} is in another subnet"
    return None


def _is_unicast(address: IPv4Address) -> bool:
    return not address.is_loopback and address.packed[0] < 224


def connection_number(operand: Value, connections: int = CONNECTION.high) -> int:
    """The project file may give the PLC fewer than the most."""
    return within(CONNECTION.what, operand.value, CONNECTION.low, connections)


def connection_numbers(first: Value, last: Value, connections: int = CONNECTION.high) -> range:
    if first.value > last.value:
        raise OperationError(f"the range of connections {first.value} to {last.value} is reversed")
    return range(connection_number(first, connections), connection_number(last, connections) + 1)


class Operation(NamedTuple):
    """F461's S1."""

    protocol: str
    header: bool
    is_client: bool
    opens_itself: bool
    transport: str


def operation(operand: Value) -> Operation:
    text = string(operand)
    given = Fields(_INITIAL if text.strip().upper() == "INITIAL" else text)
    protocol, option = given.word(_PROTOCOLS), given.word({"OPTAV": True, "OPTNAV": False})
    found = Operation(
        protocol,
        # For general-purpose mode the option means no header.
        header=not option if protocol == "general" else option and protocol.startswith("mewtocol"),
        is_client=given.word({"CL": True, "SV": False}),
        opens_itself=given.word({"AUTO": True, "MANU": False}),
        transport=given.word({"TCP": "tcp", "UDP": "udp"}),
    )
    given.finish()
    return found


class Details(NamedTuple):
    """F461's S2, for the first of its connections."""

    partner: IPv4Address | None  # of a client
    port: int
    idle_time: int  # in 10 ms
    buffer_start: int | None
    buffer_size: int | None


def details(s1: Value, s2: Value, count: int = 1) -> Details:
    """Addresses or ports rise by one for each of ``count`` connections, and buffers follow on."""
    how = operation(s1)
    keys = ["IPV4"] * how.is_client + ["PORT", "DISCONT"]
    given = fields(s2, keys + ["BUFTOP", "BUFSIZE"] * (how.protocol == "general"))
    partner = given.address("IPV4") if "IPV4" in given else None
    given.finish()
    port = given.number("PORT", 1, 65535)
    idle_time = given.number("DISCONT", 0, (1 << 31 + how.is_client) - 1)
    top = parse_device(given.text("BUFTOP"), s2.dt) if "BUFTOP" in given else None
    if top and top.area is not s2.dt:
        raise OperationError(f"BUFTOP must be an ordinary DT, not {top}")
    size = given.number("BUFSIZE", 0, MAX_BUFFER_WORDS) if "BUFSIZE" in given else None
    if top and size:
        receive_buffer(top.offset, count * size, s2.dt)
    if how.is_client:
        within("the last part of the address", given.address("IPV4").packed[3] + count - 1, 0, 255)
    else:
        within("the port", port + count - 1, 1, 65535)
    return Details(partner, port, idle_time, top.offset if top else None, size)


def receive_buffer(start: int, size: int, dt: Area) -> range:
    if start + size > dt.size:
        raise OperationError(f"{size} words of receive buffer from DT{start} run past the last DT")
    return range(start, start + size)


def status_subject(s1: Value, s2: Value) -> tuple[str, str]:
    kind = keyword(s1, "S1", _SUBJECTS)
    return kind, keyword(s2, "S2", _SUBJECTS[kind])
