"""Values as the ladder shows them."""

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device, DeviceError
from rungbox.base.memory.image import Memory
from rungbox.base.memory.literals import View
from rungbox.base.memory.values import I16
from rungbox.program.catalog.spec import Form
from rungbox.program.language.program import Instruction

_OPERAND_TYPES = {"long": "i32", "real": "f32"}
_CASTS = {"%": "i16", "#": "i32"}


def show(memory: Memory, device: Device, type: str | None = None) -> str:
    view = View.of(device, type)
    return view.show(view.cells(memory))


def operand_values(memory: Memory, instruction: Instruction) -> str:
    """For under its box: the devices' values in order, or a timer's elapsed value and preset."""
    shown = []
    for operand, parameter in zip(instruction.operands, instruction.spec.parameters, strict=False):
        value = operand.value
        if parameter.type in ("timer", "counter") and isinstance(value, int):
            left, preset = (
                I16.decode([memory.word(Device(a, value))]) for a in (areas.EV, areas.SV)
            )
            return f"EV {left} / SV {preset}"
        if isinstance(value, Device) and value.area.is_bit and operand.modifier is None:
            shown.append(str(int(memory.bit(value))))
        elif isinstance(value, Device) and parameter.form is not Form.LAST:
            index = (
                0
                if operand.modifier is None
                else memory.word(Device(areas.INDEX, operand.modifier))
            )
            offset = value.offset + int(I16.decode([index]))
            kind = (
                None
                if value.area.is_bit
                else _CASTS.get(operand.cast) or _OPERAND_TYPES.get(parameter.type)
            )
            try:
                shown.append(show(memory, Device(value.area, offset), kind) if offset >= 0 else "?")
            except DeviceError:
                shown.append("?")
    return " · ".join(shown)
