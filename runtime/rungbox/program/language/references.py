"""The cross-reference: which instructions read a device, and which write it."""

from collections.abc import Iterator
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.devices import Device
from rungbox.program.catalog.spec import Form
from rungbox.program.language.fitting import words_taken
from rungbox.program.language.program import Instruction, Program


class Reference(NamedTuple):
    position: int  # among the expanded instructions
    writes: bool


def bits_of(device: Device, count: int = 1) -> range:
    scale = 1 if device.area.is_bit else BITS_PER_WORD
    return range(device.address * scale, (device.address + count) * scale)


def spans(instruction: Instruction) -> Iterator[tuple[range, bool]]:
    """What it certainly reaches, in bits. An indexed operand counts at its base."""
    first, first_writes = None, False
    for operand, parameter in zip(instruction.operands, instruction.spec.parameters, strict=False):
        value = operand.value
        if operand.modifier is not None:
            yield bits_of(Device(areas.INDEX, operand.modifier)), False
        if parameter.type in ("timer", "counter") and isinstance(value, int):
            for area in (areas.T, areas.EV, areas.SV):
                yield bits_of(Device(area, value)), area is not areas.SV
        elif isinstance(value, Device) and parameter.form is Form.LAST and first:
            yield range(bits_of(first).stop, bits_of(value).stop), first_writes
        elif isinstance(value, Device):
            first, first_writes = value, parameter.writes
            yield bits_of(value, max(1, words_taken(operand, parameter))), parameter.writes


def whole_spans(instruction: Instruction) -> Iterator[tuple[range, bool]]:
    """With the whole target of a block move, which is the usual way to overrun an area."""
    if instruction.spec.key != "F10" or not instruction.operands:
        yield from spans(instruction)
        return
    first, last, target = (each.device for each in instruction.operands)
    count = last.address - first.address + 1
    yield from ((bits_of(first, count), False), (bits_of(target, count), True))


def references(program: Program, device: Device) -> list[Reference]:
    wanted, found = bits_of(device), []
    for index, instruction in enumerate(program.instructions):
        hits = [
            writes
            for span, writes in spans(instruction)
            if span.start < wanted.stop and wanted.start < span.stop
        ]
        if hits:
            found.append(Reference(index, any(hits)))
    return found


def terminals(program: Program) -> list[Device]:
    """The inputs and outputs that it names or uses, as bits or as words."""
    operands = [each for instruction in program.instructions for each in instruction.operands]
    operands += [name.operand for name in program.names.values()]
    order = (areas.X, areas.WX, areas.Y, areas.WY)
    used = {
        each.value
        for each in operands
        if isinstance(each.value, Device) and each.value.area in order
    }
    return sorted(used, key=lambda device: (order.index(device.area), device.offset))
