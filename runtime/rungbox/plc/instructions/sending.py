"""F145, F146 and F159, on whichever port is selected; and SYS1."""

from rungbox.base.memory import special
from rungbox.base.memory.devices import Device
from rungbox.base.time.clock import MILLISECOND
from rungbox.plc.comms.com_port import ComPort
from rungbox.plc.comms.declarations import GENERAL, PROTOCOLS
from rungbox.plc.comms.flags import NO_CONNECTION
from rungbox.plc.comms.link.settings import PLC_LINK
from rungbox.plc.comms.master import Job
from rungbox.plc.comms.transfers import Operands, words_at
from rungbox.plc.instructions.channels import changing, counter_of
from rungbox.plc.instructions.cpu import Cpu
from rungbox.plc.instructions.overwriting import warn_of_overwriting
from rungbox.plc.instructions.paths import (
    COM_PORTS,
    lan_is_selected,
    not_in_interrupt,
    selected_connection,
)
from rungbox.plc.instructions.refused import skip
from rungbox.plc.instructions.register import Register
from rungbox.plc.instructions.registry import body
from rungbox.program.language.rules.port_commands import (
    LINK_TIMES,
    parse_port_command,
    unsimulated_command,
)
from rungbox.program.language.rules.requests import COM_DIGITS
from rungbox.program.language.rules.value import OperationError, within
from rungbox.wires.protocols import lan_header

MAX_SENT_BYTES = 2048
_NOT_YET = ". What F461 has set applies from the next scan"
_SWITCH_MODE = 0x8000
_SWITCHED_MODES = {GENERAL: "mewtocol-com", "mewtocol-com": GENERAL}


def _job(protocol: str, operands: Operands, port: str, remark: str = "") -> Job:
    if protocol == GENERAL:
        raise OperationError(f"{port} is in general-purpose mode, which sends with F159{remark}")
    if protocol == PLC_LINK:
        raise OperationError(
            f"{port} is on a PLC link, which shares WL and LD and takes no requests"
        )
    try:
        return PROTOCOLS[protocol].job(operands)
    except OperationError as error:
        raise OperationError(f"{port} is set to {protocol}, in which {error}{remark}") from None


def _transfer(cpu: Cpu, operands: Operands) -> None:
    if lan_is_selected(cpu):
        connection = selected_connection(cpu)
        name, protocol = f"connection {connection.number}", connection.settings.protocol
        is_changing = connection.number in cpu.host.ethernet.awaiting_settings
        job = _job(protocol, operands, name, _NOT_YET * is_changing)
        connection.request(job)
    else:
        port, operands = _com_port(cpu, operands), operands._replace(is_serial=True)
        protocol = port.table.protocol
        seems_modbus = protocol != "modbus-rtu" and operands.control.digit(3) in COM_DIGITS
        advice = f'. For Modbus, set com.{port.number}.protocol to "modbus-rtu"' * seems_modbus
        job = _job(protocol, operands, f"COM{port.number}", advice)
        port.request(job)
    if job.into:
        warn_of_overwriting(cpu, *job.into)
    cpu.yield_after_scan()


def _com_port(cpu: Cpu, operands: Operands) -> ComPort:
    """The one that the control data names, or else the one that F469 chose."""
    control = operands.control
    digit = control.digit(3)
    if operands.has_two_control_words and control.area is not None:
        digit = words_at(control, 2)[1] >> 12
    if digit and digit not in COM_DIGITS:
        raise OperationError(
            "the port digit must be F, 1 or 2 for COM 0-2; for the LAN, put F469 UNITSEL K100 K1 "
            "before it"
        )
    return _numbered_port(cpu, COM_DIGITS.get(digit, cpu.memory.word(special.SELECTED_PORT)))


def _numbered_port(cpu: Cpu, number: int) -> ComPort:
    return cpu.host.com_ports[within("the COM port", number, 0, COM_PORTS - 1)]


@body(145)
def send(cpu: Cpu, s1: Register, s2: Register, d: Register, n: Register) -> None:
    _transfer(cpu, Operands(cpu.memory, True, s1, s2, d, n))


@body(146)
def receive(cpu: Cpu, s1: Register, s2: Register, n: Register, d: Register) -> None:
    _transfer(cpu, Operands(cpu.memory, False, s1, d, s2, n))


@body(159)
def transmit(cpu: Cpu, s: Register, n: Register, d: Register) -> None:
    not_in_interrupt(cpu)
    if not lan_is_selected(cpu):
        _transmit_serial(cpu, s, n, _numbered_port(cpu, d.value))
        return
    connection = selected_connection(cpu)
    if not connection.is_general:
        raise OperationError(
            f"connection {connection.number} is not in general-purpose mode; for a COM port, put "
            "F469 UNITSEL K0 Kn before it, since the LAN is chosen now"
        )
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


def _transmit_serial(cpu: Cpu, s: Register, n: Register, port: ComPort) -> None:
    if n.bits == _SWITCH_MODE:
        if (mode := port.table.protocol) not in _SWITCHED_MODES:
            raise OperationError(f"COM{port.number} is in {mode} mode, which H8000 cannot change")
        port.configure(protocol=_SWITCHED_MODES[mode])
        return
    if not port.is_general:
        raise OperationError(
            f"COM{port.number} is not in general-purpose mode; for the LAN, put F469 UNITSEL "
            f"K100 K1 before it"
        )
    size = within("the byte count", abs(n.value), 0, MAX_SENT_BYTES)
    s.read_bytes(size, 2)
    cpu.yield_after_scan()
    port.transmit(s.device, size, with_end_code=n.value > 0)


@body("SYS1")
def change_setting(cpu: Cpu, text: Register) -> None:
    if reason := unsimulated_command(text.text.decode()):
        skip(cpu, reason=reason)
        return
    number, key, value = parse_port_command(text.text.decode())
    if key == "edge":
        cpu.host.interrupts.edges[number] = str(value)
    elif key == "counting":
        _set_counting(cpu, number, is_up=value == "UP")
    elif key not in LINK_TIMES:
        _set_port(cpu, cpu.host.com_ports[number], key, value)
    elif cpu.host.link:
        cpu.host.link.times[key] = int(value) * MILLISECOND
    if cpu.host.link:
        cpu.yield_after_scan()
        cpu.host.link.take_settings()


def _set_counting(cpu: Cpu, number: int, is_up: bool) -> None:
    counter = counter_of(cpu, number)
    if not counter.has_one_input:
        raise OperationError(f"counter {number} is in {counter.mode} mode, not in up or down")
    with changing(cpu):
        counter.mode = "up" if is_up else "down"


def _set_port(cpu: Cpu, port: ComPort, key: str, value: str | int) -> None:
    if key == "station_in":
        station = cpu.memory.word(Device(cpu.memory.dt, int(value)))
        port.configure(station=within("the station", station, 1, 99))
    elif key == "wait":
        port.reply_wait = int(value) * (MILLISECOND if port.is_link else cpu.host.period)
    else:
        port.configure(**{key: value})
