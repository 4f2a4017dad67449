"""F490 and F495 to F499, and F465's report on the scan list."""

import struct
from collections.abc import Callable
from functools import partial

from rungbox.plc.comms.ethernet_ip.messages import Messenger, Result, Store
from rungbox.plc.comms.ethernet_ip.unit import EthernetIp, tables_named
from rungbox.plc.instructions.cpu import Cpu
from rungbox.plc.instructions.ethernet import STATUS_READERS
from rungbox.plc.instructions.paths import not_in_interrupt, require_lan
from rungbox.plc.instructions.register import Register
from rungbox.plc.instructions.registry import body
from rungbox.program.language.rules import ethernet_ip as rules
from rungbox.program.language.rules.value import OperationError
from rungbox.wires.protocols.errors import BadReply
from rungbox.wires.protocols.ethernet_ip.cip import Class, Reply, Request, Service, path_to
from rungbox.wires.protocols.ethernet_ip.identity import STATUS_ATTRIBUTE
from rungbox.wires.virtual.channel import Endpoint

_LEFT_OUT = 0xFFFF
_LENGTH = 2  # bytes, before a message or a string
_READ_STATUS = Request(Service.GET, path_to(Class.IDENTITY, 1, STATUS_ATTRIBUTE))


def _unit(cpu: Cpu) -> EthernetIp:
    if not (unit := cpu.host.services.ethernet_ip):
        raise OperationError("EtherNet/IP is off; add ethernet_ip = {} to the PLC's table")
    return unit


def _selected_unit(cpu: Cpu) -> EthernetIp:
    not_in_interrupt(cpu)
    require_lan(cpu)
    return _unit(cpu)


def _tables(cpu: Cpu, subject: str) -> list[int]:
    """The highest node's number, and one word of each table unless there is no node."""
    unit = cpu.host.services.ethernet_ip
    highest = max(unit.settings.nodes, default=0) if unit else 0
    names = tables_named(subject, bool(highest))
    return [highest, *(unit.table(each) if unit else 0 for each in names)]


STATUS_READERS["EIP"] = _tables


def _send(
    cpu: Cpu, by: Messenger, to: Endpoint | str, message: Request, store: Store, d2: Register
) -> None:
    refusals = {
        Result.NOT_READY: not _unit(cpu).is_ready,
        Result.ALREADY_RUNNING: by.is_busy,
        Result.TOO_LARGE: len(message.encode()) > rules.MAX_MESSAGE,
    }
    code = next((code for code, applies in refusals.items() if applies), Result.BUSY)
    if code is Result.BUSY:
        cpu.yield_after_scan()
        by.send(to, message, store, d2.device)
    d2.words(rules.RESULT_WORDS)[:] = [code, 0, 0]


@body(490)
def read_node_status(cpu: Cpu, s: Register, d1: Register, d2: Register) -> None:
    unit, first = _selected_unit(cpu), d1.device
    if not (node := unit.settings.nodes.get(s.value)):
        raise OperationError(f"the scan list has no node {s.value}")
    rules.result(d2)

    def store(reply: Reply) -> Callable[[], None] | None:
        if reply.general:
            return None
        if len(reply.data) != 2:
            raise BadReply(f"its status has {len(reply.data)} bytes, not 2")
        return partial(cpu.memory.write_words, first, struct.unpack("<H", reply.data))

    _send(cpu, unit.status_reader, node.table.remote, _READ_STATUS, store, d2)


@body(495)
def set_target(cpu: Cpu, s: Register) -> None:
    unit = _selected_unit(cpu)
    *address, service, class_, instance, attribute = s.words(rules.TARGET_WORDS).tolist()
    if not unit.sender.is_busy:
        parts = (None if each == _LEFT_OUT else each for each in (class_, instance, attribute))
        buffer = unit.buffer
        buffer.address, buffer.service, buffer.path = (
            tuple(address),
            service & 0xFF,
            path_to(*parts),
        )


@body(496)
def set_body(cpu: Cpu, s: Register) -> None:
    require_lan(cpu)
    unit, data = _unit(cpu), s.read_bytes(rules.BODY_SIZE(s), _LENGTH)
    if not unit.sender.is_busy:
        unit.buffer.body = data


@body(497)
def send_message(cpu: Cpu, d1: Register, d2: Register) -> None:
    unit, first, memory = _selected_unit(cpu), d1.device, cpu.memory
    rules.reply(d1)
    rules.result(d2)

    def write(message: bytes) -> None:
        memory.write_bytes(first, len(message).to_bytes(_LENGTH, "little") + message)

    buffer = unit.buffer
    host = ".".join(map(str, buffer.address))
    to: Endpoint | str = unit.remote_at(host)
    if not buffer.address:
        to = "no F495 has said where the message goes"
    elif max(buffer.address) > 0xFF or not any(buffer.address):
        to = f"F495 gave {host}, which is no address; each of its first four words holds one part"
    message = Request(buffer.service, buffer.path, buffer.body)
    _send(cpu, unit.sender, to, message, lambda reply: partial(write, reply.encode()), d2)


@body(498)
def append(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    _unit(cpu)
    size, had = rules.ADDED(s2) or _LENGTH + s1.bits, d.bits
    if had + size > rules.MAX_BODY:
        raise OperationError(f"{had} bytes and {size} more are over the limit of {rules.MAX_BODY}")
    d.write_bytes(s1.read_bytes(size), _LENGTH + had)
    d.bits = had + size


@body(499)
def extract(cpu: Cpu, s1: Register, s2: Register, d1: Register, d2: Register) -> None:
    _unit(cpu)
    size, at, length = rules.TAKEN(s2), d1.bits, s1.bits

    def taken(count: int) -> bytes:
        if at + count > length:
            raise OperationError(f"{count} bytes from byte {at} run past the message's {length}")
        return s1.read_bytes(count, _LENGTH + at)

    data = taken(size or _LENGTH + int.from_bytes(taken(_LENGTH), "little"))
    d2.write_bytes(data)
    d1.bits = at + len(data)
