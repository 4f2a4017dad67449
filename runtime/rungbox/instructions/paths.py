"""What the communication instructions share: the chosen path, string operands, and the carry."""

import logging
from collections.abc import Collection

from rungbox.comms.connection import Connection
from rungbox.comms.ethernet import Ethernet
from rungbox.comms.settings import EthernetError
from rungbox.instructions.cpu import Cpu, OperationError, within
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.memory import special
from rungbox.protocols.operand_strings import Fields

log = logging.getLogger(__name__)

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


def not_in_interrupt(cpu: Cpu) -> None:
    if cpu.in_interrupt:
        raise OperationError("it cannot run in an interrupt routine")


def selected_ethernet(cpu: Cpu) -> Ethernet:
    not_in_interrupt(cpu)
    if not lan_is_selected(cpu):
        raise OperationError("the LAN port is not selected; put F469 UNITSEL K100 K1 before it")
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
    cpu.memo.counts[0] = error or 0
