"""What a program, or a watcher, can see of the passing of time; and where a program writes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rungbox.base.memory import areas, special
from rungbox.base.memory.areas import BITS_PER_WORD, Area
from rungbox.base.memory.devices import Device
from rungbox.plc.kernel.bytecode import Sees
from rungbox.plc.kernel.encodings import ENCODINGS
from rungbox.program.catalog import communication
from rungbox.program.catalog.spec import Form, Parameter
from rungbox.program.language.fitting import words_taken
from rungbox.program.language.program import Instruction, Operand, Program

# A scan in which one of these runs is never a rest, and their results come between scans.
_REQUESTS = frozenset(communication.TRANSFERS)


class Footprint(NamedTuple):
    sees: int  # Sees
    written: range  # the words of DT that a scan could change; all the other areas are small


def _bits(first: Device, count: int = 1) -> range:
    scale = 1 if first.area.is_bit else BITS_PER_WORD
    return range(first.address * scale, (first.address + count) * scale)


def _whole(area: Area) -> range:
    return _bits(Device(area, 0), area.size)


# The bits that change by themselves.
_RUNNING = [
    *((_bits(special.FIRST_CLOCK.plus(n)), 1 << n) for n in range(len(special.CLOCK_PERIODS_US))),
    (_whole(areas.EV), Sees.ELAPSED_VALUES),
    (_bits(special.SCAN_TOGGLE), Sees.EVERY_SCAN),
    (_bits(special.RING_COUNTER_2500_US, 2), Sees.EVERY_SCAN),
    (_bits(special.HOUR_AND_MINUTE, 6), Sees.CALENDAR),
    (_bits(special.LINK_COUNTERS, 2 * special.LINK_COUNTER_WORDS), Sees.LINK_COUNTERS),
]
_AREAS_THAT_RUN = (areas.SPECIAL_R, areas.SPECIAL_WR, areas.SPECIAL_DT, areas.EV)


def seen_in(devices: Iterable[Device]) -> int:
    return _seen(_bits(each) for each in devices if each.area in _AREAS_THAT_RUN)


def footprint(program: Program) -> Footprint:
    running, written = [], []
    for instruction in program.instructions:
        for device, bits, may_write in _reach(instruction, program.system.dt):
            if device.area in _AREAS_THAT_RUN:
                running.append(bits)
            elif may_write:
                written += [bits.start // BITS_PER_WORD, bits.stop // BITS_PER_WORD]
    return Footprint(_seen(running), range(min(written, default=0), max(written, default=0)))


def _seen(spans: Iterable[range]) -> int:
    found = 0
    for span in set(spans):
        for bits, sees in _RUNNING:
            found |= sees * (span.start < bits.stop and bits.start < span.stop)
    return found


def _reach(instruction: Instruction, dt: Area) -> Iterator[tuple[Device, range, bool]]:
    spec = instruction.spec
    for operand, parameter in zip(instruction.operands, spec.parameters, strict=True):
        device = operand.value
        if isinstance(device, Device) and (device.area is dt or device.area in _AREAS_THAT_RUN):
            # Only the kernel's own operations are trusted to stay within what the catalog says.
            is_exact = spec.key in ENCODINGS
            may_write = parameter.writes if is_exact else spec not in _REQUESTS
            words = _words(instruction, operand, parameter) if is_exact else None
            yield device, _span(operand, device, words), may_write


def _words(instruction: Instruction, operand: Operand, parameter: Parameter) -> int | None:
    """How many words the kernel reaches from an operand, if that is known.

    Each table that it takes is as long as the instruction's range, or else as the catalog says.
    """
    forms = [each.form for each in instruction.spec.parameters]
    if parameter.form is not Form.TABLE or Form.LAST not in forms:
        return words_taken(operand, parameter)
    first, last = (instruction.operands[forms.index(Form.LAST) + n] for n in (-1, 0))
    if first.modifier is None and last.modifier is None:
        return max(last.device.address - first.device.address + 1, 1)
    return None


def _span(operand: Operand, device: Device, words: int | None) -> range:
    whole = _whole(device.area)
    if operand.modifier is not None:
        return whole
    bits = _bits(device, words or device.area.size)
    return range(bits.start, min(bits.stop, whole.stop))
