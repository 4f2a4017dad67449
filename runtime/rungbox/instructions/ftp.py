"""F470 to F474, and F465's report on the FTP client."""

from typing import Any

from rungbox.comms.ftp.client import FtpClient
from rungbox.comms.ftp.settings import (
    MAX_SERVERS,
    MAX_TRANSFERS,
    Action,
    Server,
    Transfer,
    TransferTable,
)
from rungbox.comms.ftp.slots import Relay, Slot
from rungbox.comms.settings import EthernetError
from rungbox.instructions.cpu import Cpu, OperationError, checked, within
from rungbox.instructions.ethernet import STATUS_READERS
from rungbox.instructions.paths import (
    changed_table,
    conclude,
    fields,
    host_of,
    keeps_or_resets,
    selected_ethernet,
    string,
)
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.memory import special
from rungbox.protocols.operand_strings import Fields
from rungbox.storage.card import split_path

_SERVERS = {f"SV{number}": number for number in range(MAX_SERVERS)}
# With whether each uploads under a temporary name.
_ACTIONS: dict[str, tuple[Action, bool]] = {
    "PUTFILE": ("putfile", False),
    "PUTFILE-OVW": ("putfile", False),
    "PUTFILE-REN": ("putfile", True),
    "GETFILE": ("getfile", False),
    "PUTDATA": ("putdata", False),
    "PUTDATA-OVW": ("putdata", False),
    "PUTDATA-REN": ("putdata", True),
    "GETDATA": ("getdata", False),
}
_LOGIN = {"USER": "user", "PASS": "password"}
_DETAILS = {"TOUT": "timeout_s", "RTRY": "retries", "RTTM": "retry_s"}
_NO_SERVER = Server.model_construct(host="")


def _client(cpu: Cpu) -> FtpClient | None:
    """None, with the carry set, while the port initialises."""
    if selected_ethernet(cpu).is_ready:
        conclude(cpu)
        return cpu.host.services.ftp
    conclude(cpu, EthernetError.INITIALISING, "wait until R9341 is off")
    return None


def _idle(*slots: Slot | None) -> None:
    for slot in filter(None, slots):
        if Relay.REQUESTED in slot.relays:
            raise OperationError(f"transfer {slot} is still requested; wait until it is done")


def _server_number(given: Fields, client: FtpClient) -> int:
    if (number := given.word(_SERVERS)) >= len(client.servers):
        raise ValueError(f"server SV{number} is not set; set it with F470 first")
    return number


@body(470)
def set_server(cpu: Cpu, s1: Register, s2: Register, s3: Register) -> None:
    if not (client := _client(cpu)):
        return
    _idle(*client.slots)
    with checked():
        where = fields(s1, ("IPV4", "HOST", "PORT", "OPEN"))
        number = within("the server number", where.word(_SERVERS), 0, len(client.servers))
        old = [*client.servers, _NO_SERVER][number]
        tls = where.word({"SSL0": True, "NON": False}, "SSL0" if old.tls else "NON")
        where.finish()
        mode = where.text("OPEN", "pasv" if old.passive else "act").lower()
        if mode not in ("act", "pasv") or (tls and cpu.host.services.serves_tls):
            raise ValueError(
                "OPEN is act or pasv, and SSL0 cannot be used while the FTP server has TLS"
            )
        changes: dict[str, Any] = {"tls": tls, "passive": mode == "pasv"}
        changes |= {"host": host_of(where), "port": where.number("PORT", 1, 65535, old.port)}
        changes |= keeps_or_resets(s2, _LOGIN, Server, Fields.text)
        changes |= keeps_or_resets(
            s3, _DETAILS, Server, lambda given, key: given.number(key, 0, 86_400)
        )
        server = changed_table(old, changes)
    if server.host in ("0.0.0.0", "255.255.255.255"):
        conclude(cpu, EthernetError.BAD_ADDRESS, f"{server.host} cannot be a server")
    else:
        client.servers[number : number + 1] = [server]


def _register(slots: dict[int, Slot], number: int, is_log: bool, transfer: Transfer) -> None:
    _idle(slots.get(number))
    slots.setdefault(number, Slot(number, is_log, transfer)).setting = transfer


@body(471)
def set_transfer(cpu: Cpu, s1: Register, s2: Register, s3: Register, s4: Register) -> None:
    if not (client := _client(cpu)):
        return
    with checked():
        number = fields(s1, ["ID"]).number("ID", 0, min(len(client.transfers), MAX_TRANSFERS - 1))
        how = fields(s2)
        server, (action, rename) = _server_number(how, client), how.word(_ACTIONS)
        delete = how.word({"DEL": True, "NON": False})
        how.finish()
        table = TransferTable(
            server=server,
            action=action,
            source=string(s3),
            target=string(s4),
            rename=rename,
            delete=delete,
        )
        _register(client.transfers, number, False, Transfer.of(table, cpu.memory.dt))


@body(472)
def set_log_upload(cpu: Cpu, s1: Register, s2: Register, s3: Register) -> None:
    if not (client := _client(cpu)):
        return
    with checked():
        number, how = fields(s1, ["LOG"]).number("LOG", 0, 3), fields(s2, ["MODE"])
        server, mode = _server_number(how, client), how.text("MODE", "OVW").upper()
        how.finish()
        if mode not in ("OVW", "REN"):
            raise ValueError("MODE must be OVW or REN")
        if number not in cpu.host.services.logs:
            raise ValueError(f"LOG{number} is not set up in the project file")
        _register(
            client.uploads,
            number,
            True,
            Transfer(server, "putfile", mode == "REN", remote=split_path(string(s3))),
        )


def _slot(client: FtpClient, name: str) -> Slot:
    slot = next((each for each in client.slots if str(each) == name), None)
    if slot is None:
        known = ", ".join(map(str, client.slots)) or "none"
        raise OperationError(
            f"{name[:12]!a} is not a transfer that has been set; those are {known}"
        )
    return slot


@body(473)
def request(cpu: Cpu, s: Register) -> None:
    if not (client := _client(cpu)):
        return
    slot = _slot(client, f"ID{within('the transfer', s.value, 0, MAX_TRANSFERS - 1)}")
    if cpu.memory.bit(special.CABLE_OUT):
        conclude(cpu, EthernetError.CABLE_OUT)
        return
    if not cpu.memory.bit(special.FTP_CLIENT_READY):
        raise OperationError("the FTP client is not ready; wait until R9345 is on")
    _idle(slot)
    client.request(slot)


@body(474)
def control(cpu: Cpu, s1: Register, s2: Register) -> None:
    if not (client := _client(cpu)):
        return
    name, order = (string(each).strip().upper() for each in (s1, s2))
    if order not in ("ENABLE", "DISABLE", "CANCEL"):
        raise OperationError("S2 must be ENABLE, DISABLE or CANCEL")
    for slot in client.slots if name == "ALL" else [_slot(client, name)]:
        if order == "CANCEL":
            client.cancel(slot)
        else:
            slot.relays = slot.relays & ~Relay.DISABLED | Relay.DISABLED * (order == "DISABLE")


def _status(cpu: Cpu, subject: str) -> list[int]:
    client = cpu.host.services.ftp
    if subject not in ("IDALL", "LOGALL"):
        return _slot(client, subject).status()
    slots = client.uploads if subject == "LOGALL" else client.transfers
    words = [*client.summary(subject == "LOGALL"), sum(1 << number for number in slots)]
    for number in range(max(slots, default=-1) + 1):
        words += slots[number].status() if number in slots else [0] * 7
    return words


STATUS_READERS["FTPC"] = _status
