"""Findings about the operands of instructions, before they run."""

from collections.abc import Sequence

from rungbox.base.memory import areas
from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import Device
from rungbox.base.memory.special import COM_RELAYS
from rungbox.program.language.card_conditions import check_card_conditions
from rungbox.program.language.constants import check_constants
from rungbox.program.language.diagnostics import Report
from rungbox.program.language.hints import modbus
from rungbox.program.language.moved_constants import check_tables
from rungbox.program.language.program import Constant, Instruction, Operand
from rungbox.program.language.rules.port_commands import parse_port_command, unsimulated_command

_COUNT_OPERAND = {"F145": 3, "F146": 2}
_DRIVERS = {areas.T: ("timer", "X0 -> TMX {} K30"), areas.C: ("counter", "X0, X1 -> CT {} K5")}
_PORT_DIGITS = (0x1, 0x2, 0xE, 0xF)
# By the function digit of the control word.
_STANDARD_LIMITS = {1: 2000, 2: 2000, 3: 125, 4: 125, 5: 1968, 6: 123, 0xD: 1968, 0xE: 123}


def advise(instructions: Sequence[Instruction], dt: Area, report: Report) -> None:
    """``dt`` is the area in which the DTs that strings name must lie."""
    check_tables(instructions, dt, report)
    _check_timer_contacts(instructions, report)
    check_card_conditions(instructions, report)
    selects_ports = any(each.spec.key == "F469" for each in instructions)
    for instruction in instructions:
        key, operands = instruction.spec.key, instruction.operands
        if not operands:
            continue
        check_constants(instruction, dt, report)
        if key in _COUNT_OPERAND:
            control, count = _constant(operands[0]), _constant(operands[_COUNT_OPERAND[key]])
            address = operands[modbus.ADDRESS_OPERANDS[key][0]]
            if control >> 12 in _PORT_DIGITS and (
                hint := modbus.numbered(address, control >> 8 & 0xF)
            ):
                report.warn(instruction.place, hint.message)
            limit = _STANDARD_LIMITS.get(control >> 8 & 0xF, count)
            if control >> 12 in _PORT_DIGITS and count > limit:
                report.warn(
                    instruction.place,
                    f"the Modbus standard allows {limit} values in this request; an FP0H takes a "
                    "few more, but another partner may refuse",
                )
        elif key == "SYS1" and not unsimulated_command(text := str(operands[0].value)):
            try:
                parse_port_command(text)
            except ValueError as error:
                report.error(instruction.place, str(error))
        elif key == "F159" and not selects_ports and _constant(operands[2]) >= len(COM_RELAYS):
            report.warn(
                instruction.place,
                f"F159 with {operands[2].spelled()} is an operation error: the COM ports are 0 to "
                f"{len(COM_RELAYS) - 1}, and no F469 selects the LAN",
            )
        elif key == "F461" and _is_udp_server(str(operands[0].value)):
            report.warn(
                instruction.place,
                "the manual gives SV with UDP both as an example and as an operation error; "
                "it works here, but try it on the hardware",
            )


def _check_timer_contacts(instructions: Sequence[Instruction], report: Report) -> None:
    """Warn of the first contact of each timer or counter that no instruction drives."""
    numbers: set[object] = set()
    contacts: dict[Device, Instruction] = {}
    for instruction in instructions:
        if not instruction.operands:
            if instruction.faulty:  # it may be the one that seems to be missing
                return
            continue
        value, modifier, *_ = instruction.operands[0]
        kind = instruction.spec.parameters[0].type
        if kind in ("timer", "counter"):
            numbers.add(value)
        elif isinstance(value, Device) and value.area in _DRIVERS and modifier is None:
            contacts.setdefault(value, instruction)
    for device, instruction in contacts.items():
        if device.offset not in numbers:
            kind, example = _DRIVERS[device.area]
            report.warn(
                instruction.place,
                f"{device} never comes on, because there is no {kind} {device.offset}; "
                f"a rung such as {example.format(device.offset)} would drive it",
            )


def _is_udp_server(settings: str) -> bool:
    return {"SV", "UDP"} <= {word.strip() for word in settings.upper().split(",")}


def _constant(operand: Operand) -> int:
    value = operand.value
    return int(value.value) & 0xFFFF if isinstance(value, Constant) else 0
