"""Whether the calls of drivers agree with their ports, and with each other.

A driver is known by its first three parameters. A mistake here looks just like a dead instrument.
"""

from collections.abc import Iterator, Mapping

from rungbox.base.memory.devices import Device
from rungbox.bench.project.partners import connections_set
from rungbox.plc.comms.com_port import ComSettings
from rungbox.plc.comms.declarations import GENERAL
from rungbox.plc.comms.flags import ready_relays
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.plc.comms.settings import EthernetSettings
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.program import Constant, Instruction, Operand, Program
from rungbox.program.language.rules.ethernet import COM_PORT, CONNECTION, LAN_SLOT, SERIAL_SLOT
from rungbox.program.language.rules.requests import COM_DIGITS, LAN_DIGIT, is_for_mc

_SERIAL, _PARTNER = ["port", "buffer", "busy"], ["slot", "port", "ready"]
_POLLER = "poll_modbus"
_SWITCHED = (GENERAL, "mewtocol-com")  # by F159 with H8000
_DIGITS = {port: digit for digit, port in COM_DIGITS.items()}


def miswired_drivers(
    program: Program, com: Mapping[int, ComSettings], ethernet: EthernetSettings | None
) -> Iterator[Diagnostic]:
    """``ethernet`` is None for a program without a project, whose ports nobody has set."""
    modes = _modes(program, com, ethernet) if ethernet else {}
    busy_relays: dict[int, Device] = {}
    for call in program.written:
        labels, problems = _labels(call), [_mode_problem(call, modes)]
        if labels == _SERIAL:
            problems.append(_serial_problem(call, com, busy_relays))
        elif labels == _PARTNER:
            problems.append(_partner_problem(call))
        for problem in filter(None, problems):
            yield Diagnostic(call.place, f"{call.spec.title}: {problem}", is_error=False)


def mastered_ports(program: Program) -> set[int]:
    """The COM ports on which it is sure to make requests."""
    ports = {
        port for slot, port in filter(None, map(_port, program.written)) if slot == SERIAL_SLOT
    }
    for each in program.instructions:
        if each.spec.key in ("F145", "F146") and each.operands:
            digit = (_number(each.operands[0]) or 0) >> 12 & 0xF
            ports |= {COM_DIGITS[digit]} if digit in COM_DIGITS else set()
    return ports


def may_switch_mode(program: Program) -> bool:
    return any(
        each.spec.key == "F159" and each.operands[1].spelled(by_name=False) == "H8000"
        for each in program.instructions
    )


def _labels(call: Instruction) -> list[str]:
    is_whole_call = call.spec.is_call and call.operands
    return [each.label for each in call.spec.parameters[:3]] if is_whole_call else []


def _port(call: Instruction) -> tuple[int, int] | None:
    """A driver's slot and port, if they are constants."""
    if (labels := _labels(call)) not in (_SERIAL, _PARTNER):
        return None
    first, second = map(_number, call.operands[:2])
    slot, port = (SERIAL_SLOT, first) if labels == _SERIAL else (first, second)
    return None if slot is None or port is None else (slot, port)


def _modes(
    program: Program, com: Mapping[int, ComSettings], ethernet: EthernetSettings
) -> dict[tuple[int, int], str | None]:
    """By slot and port, where the program cannot change it: the protocol, or None if unused."""
    modes: dict[tuple[int, int], str | None] = {}
    switches, changed = may_switch_mode(program), connections_set(program)
    for port in _DIGITS:
        protocol = (com[port].table if port in com else ComTable()).protocol
        if not (switches and protocol in _SWITCHED):
            modes[SERIAL_SLOT, port] = protocol
    for port in set(range(CONNECTION.low, CONNECTION.high + 1)) - changed:
        settings = ethernet.connections.get(port)
        modes[LAN_SLOT, port] = settings.protocol if settings and settings.is_used else None
    return modes


def _mode_problem(call: Instruction, modes: Mapping[tuple[int, int], str | None]) -> str | None:
    if (place := _port(call)) is None or place not in modes:
        return None
    (slot, port), mode = place, modes[place]
    on_lan = slot == LAN_SLOT
    name, key = (f"connection {port}", "connection") if on_lan else (f"COM{port}", "com")
    if mode is None:
        return f"{name} is not set up; give {key}.{port} a protocol and a remote, or choose another"
    needed = _protocol_needed(call, on_lan)
    if mode == needed or (needed is None and mode != GENERAL):
        return None
    wanted = f'"{needed}"' if needed else "the partner's"
    return f"{name} is set to {mode}; set {key}.{port}.protocol to {wanted}, or choose another port"


def _protocol_needed(call: Instruction, on_lan: bool) -> str | None:
    """None if the control words are in memory, where they may suit any protocol."""
    if _labels(call) == _SERIAL:
        return GENERAL
    modbus, control = "modbus-tcp" if on_lan else "modbus-rtu", _control(call)
    if control is None:
        return modbus if call.spec.title == _POLLER else None
    return "mc" if on_lan and is_for_mc(control) else modbus


def _control(call: Instruction) -> int | None:
    operands = zip(call.spec.parameters, call.operands, strict=False)
    return next((_number(each) for name, each in operands if name.label == "control"), None)


def _serial_problem(
    call: Instruction, com: Mapping[int, ComSettings], busy_relays: dict[int, Device]
) -> str | None:
    port, buffer, busy = _number(call.operands[0]), *map(_device, call.operands[1:3])
    if port is None:
        return None
    if busy and (first := busy_relays.setdefault(port, busy)) != busy:
        return f"another driver on COM{port} has {first} as busy; they must all share one relay"
    if buffer and port in com:
        words = com[port].buffer
        if not words:
            return f"COM{port} has no receive buffer; set com.{port}.receive_buffer"
        if str(buffer) != f"DT{words.start}":
            return f"the receive buffer of COM{port} begins at DT{words.start}, not {buffer}"
    return None


def _partner_problem(call: Instruction) -> str | None:
    slot, port = map(_number, call.operands[:2])
    ready, limit = _device(call.operands[2]), CONNECTION if slot == LAN_SLOT else COM_PORT
    if slot not in (LAN_SLOT, SERIAL_SLOT) or port is None or not limit.low <= port <= limit.high:
        return None
    right = ready_relays(port, on_lan=slot == LAN_SLOT)
    if ready and ready not in right:
        name = f"connection {port}" if slot == LAN_SLOT else f"COM{port}"
        return f'the "may start" relay of {name} is {right[0]}, not {ready}'
    control = _number(call.operands[3]) if len(call.operands) > 3 else None
    digit = LAN_DIGIT if slot == LAN_SLOT else _DIGITS[port]
    if control is not None and control >> 12 & 0xF not in (0, digit):
        return f"for this port, the control word's top digit is {digit:X}"
    return None


def _number(operand: Operand) -> int | None:
    value = operand.value
    return int(value.value) if isinstance(value, Constant) and operand.modifier is None else None


def _device(operand: Operand) -> Device | None:
    value = operand.value
    return value if isinstance(value, Device) and operand.modifier is None else None
