"""The Ethernet dialog, by chapter 3 of the manual."""

from collections.abc import Iterator
from ipaddress import ip_address

from rungbox.bench.project.loading import PlcEntry
from rungbox.bench.project.schema import ConnectionTable
from rungbox.export.settings.page import NO_USE, USE, Item, Page, Term, counted, missing
from rungbox.export.settings.registers import buffer_items
from rungbox.plc.comms.declarations import GENERAL
from rungbox.plc.comms.settings import (
    FACTORY_CONNECTIONS,
    FIRST_USER_PORT,
    MAX_CONNECTIONS,
    SYSTEM_CONNECTION,
    Addressing,
    ConnectionSettings,
    connection_key,
)
from rungbox.program.language.program import Constant
from rungbox.wires.protocols import sntp
from rungbox.wires.virtual.channel import ANYONE

DIALOG = ("Options", "Ethernet settings")

_FACTORY_SYSTEM_PORT, _FACTORY_SYSTEM_IDLE = 32769, 6000
_CONNECTION_OPERANDS = {"F461": 3, "F462": 0}  # the highest that each sets up or opens
_MODES = {
    "mewtocol-com": "MEWTOCOL-COM",
    "mewtocol-dat": "MEWTOCOL-DAT",
    "modbus-tcp": "MODBUS TCP",
    "mc": "MC protocol (QnA compatible 3E frame, binary)",
    GENERAL: "General-purpose communication",
}
_ANY_PARTNER = Term("Server connection (any partner)")
_ET_LAN = Term("Do not connect with FP2 ET-LAN"), Term("Connect with FP2 ET-LAN")
_HEADER = Term("Do not add the special header"), Term("Add the special header")
_OPENING = Term("Manual open"), Term("Automatic open")
_SET = Term("Not set"), Term("Set")
_WEEKDAYS = ("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")


def ethernet_pages(plc: PlcEntry) -> Iterator[Page]:
    own, factory = plc.ethernet.addressing, Addressing()
    end_time = plc.table.end_of_message_ms
    items = [
        Item("address", "Own IP address (IPv4)", own.address, factory.address),
        Item("mask", "Subnet mask (IPv4)", own.mask, factory.mask),
        Item("gateway", "Default gateway (IPv4)", own.gateway, factory.gateway),
        counted("end_of_message_ms", "TCP end detection timer value", end_time, 1, "ms", 20),
        Item("user_connections", "Number of user connections", _count(plc), FACTORY_CONNECTIONS),
    ]
    yield Page((*DIALOG, "Basic communication information"), "", items, "3.1.2")
    for number, settings in sorted(plc.ethernet.connections.items()):
        if number == SYSTEM_CONNECTION:
            items = _connection(number, settings, plc.table.system_connection)
            yield Page((*DIALOG, "System connection settings"), "system_connection", items, "3.3.2")
        elif not settings.is_stand_in:
            table = next(t for label, t in plc.table.connection.items() if int(label) == number)
            path = (*DIALOG, "User connection settings", f"Connection {number}")
            yield Page(path, connection_key(number), _connection(number, settings, table), "3.4.2")


def _count(plc: PlcEntry) -> int:
    """Rungbox has all nine unless it is told otherwise. The FP0H need have only those in use."""
    has = plc.ethernet.user_connections
    if has < MAX_CONNECTIONS or "user_connections" in plc.table.model_fields_set:
        return has
    numbers = [number for number, each in plc.ethernet.connections.items() if not each.is_stand_in]
    for each in plc.program.instructions:
        if each.spec.key in _CONNECTION_OPERANDS:
            value, index, *_ = each.operands[_CONNECTION_OPERANDS[each.spec.key]]
            known = value.value if isinstance(value, Constant) and index is None else None
            numbers.append(MAX_CONNECTIONS if known is None else int(known))
    return min(max(FACTORY_CONNECTIONS, *numbers), MAX_CONNECTIONS)


def _connection(number: int, settings: ConnectionSettings, table: ConnectionTable) -> list[Item]:
    is_system, is_general = number == SYSTEM_CONNECTION, settings.protocol == GENERAL
    host, port = settings.partner
    if settings.is_client:
        role = Term("Client connection")
    else:
        is_open = settings.partner == ANYONE
        role = _ANY_PARTNER if is_open else Term("Server connection (specified partner)")
    mode = Term(_MODES.get(settings.protocol, settings.protocol))
    header = _HEADER if is_general else _ET_LAN
    factory_port = _FACTORY_SYSTEM_PORT if is_system else FIRST_USER_PORT + number
    # For a server, 0 means one minute too.
    factory_idle = _FACTORY_SYSTEM_IDLE if is_system else 0
    idle_ms = table.idle_ms or (0 if settings.is_client else factory_idle * 10)
    used, usual = (USE if each else NO_USE for each in (settings.is_used, is_system))
    return [
        Item("used", "Use of the connection", used, usual),
        Item("transport", "Communication method", f"{settings.transport.upper()}/IP", "TCP/IP"),
        Item("remote partner", "Open method (server/client)", role, _ANY_PARTNER),
        Item(
            "open", "Open method (automatic/manual)", _OPENING[settings.opens_itself], _OPENING[1]
        ),
        Item("protocol", "Operation mode setting", mode, _MODES["mewtocol-com"]),
        Item("header", "MEWTOCOL communication type", header[settings.header], header[0]),
        Item("port" + " .system_port" * is_system, "Own port number", settings.port, factory_port),
        Item(
            "remote" if settings.is_client else "partner",
            "Partner IP address",
            host,
            ANYONE.host,
            lack=unreachable(host) if host != ANYONE.host else "",
        ),
        Item("remote" if settings.is_client else "partner", "Partner port number", port, 0),
        *buffer_items(settings.buffer, is_general, 0),
        counted("idle_ms", "Unused connection disconnect time", idle_ms, 10, "ms", factory_idle),
    ]


def sntp_pages(plc: PlcEntry) -> Iterator[Page]:
    table = plc.table.sntp
    by_address = Term("Use IPv4")
    method = Term("Specify by name") if _is_name(table.server) else by_address
    daily, weekly, monthly = table.daily, table.weekly, table.monthly
    schedules = [
        Item("at_power_on", "At power ON", _SET[table.at_power_on], _SET[0]),
        Item("daily", "Once a day, at a specified time", _SET[bool(daily)], _SET[0]),
        Item("weekly", "Once a week, on a specified day and time", _SET[bool(weekly)], _SET[0]),
        Item("monthly", "Once a month, on a specified date and time", _SET[bool(monthly)], _SET[0]),
    ]
    automatic = Term("Execute" if any(each.is_listed for each in schedules) else "Do not execute")
    weekday = Term(_WEEKDAYS[int(weekly[:1] or 0)])
    items = [
        Item("server", "Use of SNTP server", USE if table.server else NO_USE, NO_USE),
        Item("server", "SNTP address setting method", method, by_address),
        Item("server", "SNTP IP address (name)", table.server, "", lack=unreachable(table.server)),
        missing("port", table.port != sntp.PORT, "the FP0H has no setting for the server's port"),
        Item("time_zone", "Time zone", table.time_zone or "+0000", "+0000"),
        counted("timeout_ms", "Time-out", table.timeout_ms, 100, "ms", 60),
        Item("retries", "Number of retries", table.retries, 3),
        counted("retry_s", "Retry interval", table.retry_s, 10, "s", 60),
        Item("", "Get the time automatically from the SNTP server", automatic, "Do not execute"),
        *schedules,
        Item("daily", "Time of day: hour, minute", _time(daily), "00:00"),
        Item("weekly", "Time of week: day of week", weekday, Term(_WEEKDAYS[0])),
        Item("weekly", "Time of week: hour, minute", _time(weekly), "00:00"),
        Item("monthly", "Time of month: date", int(monthly[:2] or 1), 1),
        Item("monthly", "Time of month: hour, minute", _time(monthly), "00:00"),
    ]
    yield Page((*DIALOG, "SNTP"), "sntp", items, "3.2.2")


def _time(schedule: str) -> str:
    return f"{schedule[-4:-2]}:{schedule[-2:]}" if schedule else "00:00"


def _is_name(host: str) -> bool:
    return bool(host.strip("0123456789."))


def unreachable(host: str) -> str:
    """Why a real PLC would not find a host that the bench does."""
    try:
        is_loopback = ip_address(host).is_loopback
    except ValueError:
        is_loopback = host.lower() == "localhost"
    if is_loopback:
        return f"{host} is the computer that runs Rungbox; give that computer's address on the LAN"
    if _is_name(host):
        return f"to find {host}, the FP0H needs a DNS server in its basic communication information"
    return ""
