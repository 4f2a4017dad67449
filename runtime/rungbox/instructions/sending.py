"""F145, F146 and F159, on whichever port is selected."""

from rungbox.comms.flags import NO_CONNECTION
from rungbox.comms.master import Job
from rungbox.instructions.cpu import Cpu, OperationError, within
from rungbox.instructions.paths import lan_is_selected, not_in_interrupt, selected_connection
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.instructions.transfers import Operands, mc_job, mewtocol_job, modbus_job
from rungbox.protocols import lan_header

MAX_SENT_BYTES = 2048


def _job(cpu: Cpu, protocol: str, operands: Operands) -> Job:
    if protocol.startswith("mewtocol"):
        return mewtocol_job(cpu, operands, is_dat=protocol == "mewtocol-dat")
    if protocol.startswith("modbus"):
        return modbus_job(cpu, operands)
    if protocol == "mc":
        return mc_job(cpu, operands)
    raise OperationError("the port is in general-purpose mode, which sends with F159")


def _transfer(cpu: Cpu, operands: Operands) -> None:
    if not lan_is_selected(cpu):
        raise OperationError("the COM ports are not built; put F469 UNITSEL K100 K1 before it")
    connection = selected_connection(cpu)
    job = _job(cpu, connection.settings.protocol, operands)
    cpu.yield_after_scan()
    connection.request(job)


@body(145)
def send(cpu: Cpu, s1: Register, s2: Register, d: Register, n: Register) -> None:
    _transfer(cpu, Operands(True, s1, s2, d, n))


@body(146)
def receive(cpu: Cpu, s1: Register, s2: Register, n: Register, d: Register) -> None:
    _transfer(cpu, Operands(False, s1, d, s2, n))


@body(159)
def transmit(cpu: Cpu, s: Register, n: Register, d: Register) -> None:
    not_in_interrupt(cpu)
    if not lan_is_selected(cpu):
        raise OperationError("the COM ports are not built; put F469 UNITSEL K100 K1 before it")
    connection = selected_connection(cpu)
    if not connection.is_general:
        raise OperationError(f"connection {connection.number} is not in general-purpose mode")
    most = MAX_SENT_BYTES - lan_header.SIZE * connection.settings.header
    size = within("the byte count", n.value, 0, most)
    s.read_bytes(size, 2)
    if size and not connection.carrier.is_established:
        connection.flags.set_end_code(NO_CONNECTION)
        raise OperationError(
            f"connection {connection.number} is not established; test its flag first"
        )
    cpu.yield_after_scan()
    connection.transmit(s.device, size)
