"""Values as the watch table and the ladder show them, and as people type them there."""

from typing import Literal

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device, DeviceError, settable
from rungbox.base.memory.image import Memory
from rungbox.base.memory.literals import View
from rungbox.base.memory.values import I16
from rungbox.program.catalog.spec import Form
from rungbox.program.language.diagnostics import printable
from rungbox.program.language.program import Instruction, Program
from rungbox.wires.protocols.packing import pack_words, unpack_words

Style = Literal["decimal", "hex", "binary", "32-bit", "float", "text"]

TEXT_WORDS = 8
_STYLE_TYPES = {"32-bit": "i32", "float": "f32"}
_OPERAND_TYPES = {"long": "i32", "real": "f32"}
_CASTS = {"%": "i16", "#": "i32"}


def view_named(program: Program, text: str) -> View:
    name, _, kind = text.partition(":")
    return View.of(program.device(name), kind)


def show(memory: Memory, device: Device, style: Style) -> str:
    if device.area.is_bit:
        return str(int(memory.bit(device)))
    if style == "text":
        data = pack_words(
            memory.read_words(device, min(TEXT_WORDS, device.area.size - device.offset))
        )
        return printable(data.rstrip(b"\0").decode("latin-1"))
    if style in ("hex", "binary"):
        word = memory.word(device)
        return f"H{word:04X}" if style == "hex" else f"{word:019_b}".replace("_", " ")
    view = View.of(device, _STYLE_TYPES.get(style))
    return view.show(memory.read(device, view.size))


def write(memory: Memory, device: Device, style: Style, text: str) -> None:
    settable(device)
    if device.area.is_bit or style in ("decimal", *_STYLE_TYPES):
        cells = View.of(device, None if device.area.is_bit else _STYLE_TYPES.get(style)).parse(text)
    elif style == "text":
        if not text.isascii() or len(text) > 2 * TEXT_WORDS:
            raise ValueError(f"give up to {2 * TEXT_WORDS} ASCII characters")
        cells = tuple(unpack_words(text.encode() + b"\0" * (len(text) % 2)))
    elif style == "hex":
        cells = View(device).parse("H" + text.strip().upper().removeprefix("H").removeprefix("0X"))
    elif (digits := text.replace(" ", "")) and not digits.strip("01") and len(digits) <= 16:
        cells = (int(digits, 2),)
    else:
        raise ValueError("give up to 16 digits, each 0 or 1")
    memory.write(device, cells)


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
                view = View.of(Device(value.area, offset), kind) if offset >= 0 else None
                shown.append(view.show(memory.read(view.device, view.size)) if view else "?")
            except DeviceError:
                shown.append("?")
    return " · ".join(shown)
