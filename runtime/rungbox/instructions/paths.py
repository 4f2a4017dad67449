"""What the communication instructions share: the chosen path, string operands, and the carry."""

import logging
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from rungbox.comms.connection import Connection
from rungbox.comms.ethernet import Ethernet
from rungbox.comms.settings import EthernetError
from rungbox.instructions.cpu import Cpu, OperationError, within
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.memory import special
from rungbox.protocols.operand_strings import Fields
from rungbox.table import Table

log = logging.getLogger(__name__)

SomeTable = TypeVar("SomeTable", bound=Table)

SERIAL_SLOT, LAN_SLOT = 0, 100
COM_PORTS = 3
_LONGEST_STRING = 256


@body(469)
def select(cpu: Cpu, s1: Register, s2: Register) -> None:
    if s1.value == LAN_SLOT:
        within("the connection", s2.value, 1, cpu.host.ethernet.settings.user_connections)
    elif s1.value == SERIAL_SLOT:
        within("the COM port", s2.value, 0, COM_PORTS - 1)
    else:
        raise OperationError(f"there is no slot {s1.value}; K100 is the LAN and K0 the COM ports")
    cpu.memory.write_words(special.SELECTED_SLOT, [s1.value, s2.value])


def lan_is_selected(cpu: Cpu) -> bool:
    return cpu.memory.word(special.SELECTED_SLOT) == LAN_SLOT


def require_lan(cpu: Cpu) -> None:
    if not lan_is_selected(cpu):
        raise OperationError("the LAN port is not selected; put F469 UNITSEL K100 K1 before it")


def not_in_interrupt(cpu: Cpu) -> None:
    if cpu.in_interrupt:
        raise OperationError("it cannot run in an interrupt routine")


def selected_ethernet(cpu: Cpu) -> Ethernet:
    not_in_interrupt(cpu)
    require_lan(cpu)
    cpu.yield_after_scan()
    return cpu.host.ethernet


def numbered_connection(cpu: Cpu, number: int) -> Connection:
    ethernet = cpu.host.ethernet
    return ethernet.connections[
        within("the connection", number, 1, ethernet.settings.user_connections)
    ]


def selected_connection(cpu: Cpu) -> Connection:
    return numbered_connection(cpu, cpu.memory.word(special.SELECTED_PORT))


def string(operand: Register) -> str:
    """A constant, or a length word and then the characters."""
    if operand.area is None:
        return operand.text.decode()
    length = within(f"the length of the string at {operand}", operand.value, 0, _LONGEST_STRING)
    return operand.read_bytes(length, 2).decode("latin-1")


def fields(operand: Register, keys: Collection[str] = ()) -> Fields:
    return Fields(string(operand), keys)


def conclude(cpu: Cpu, error: EthernetError | None = None, why: str = "") -> None:
    """Report through the carry and DT90529. The log explains each instruction's first failure."""
    cpu.carry = error is not None
    cpu.memory.set_word(special.ETHERNET_ERROR, error or 0)
    if error and cpu.memo.counts.get(0) != error:
        why = why or error.name.lower().replace("_", " ")
        log.warning(
            "%s: %s set CY, with DT90529 = %d: %s", cpu.host.name, cpu.memo.place, error, why
        )
    if error:
        cpu.memo.counts[0] = error


def host_of(given: Fields) -> str:
    if ("IPV4" in given) == ("HOST" in given):
        raise ValueError("give either IPv4= or HOST=")
    return given.text("HOST") if "HOST" in given else str(given.address("IPV4"))


def keeps_or_resets(
    operand: Register,
    keys: Mapping[str, str],
    table: type[Table],
    read: Callable[[Fields, str], object],
) -> dict[str, Any]:
    """The changes to a table that an operand asks for: its keywords', or KEEP, or INITIAL."""
    given = fields(operand, keys)
    if given.word({"INITIAL": True, "KEEP": False}, "KEEP"):
        return {name: table.model_fields[name].default for name in keys.values()}
    given.finish()
    return {name: read(given, key) for key, name in keys.items() if key in given}


def changed_table(old: SomeTable, changes: Mapping[str, Any]) -> SomeTable:
    try:
        return old.model_validate({**dict(old), **changes})
    except ValidationError as error:
        problem = error.errors()[0]  # its input is left out: that may be a password
        raise ValueError(f"the {problem['loc'][0]} setting is wrong: {problem['msg']}") from None
