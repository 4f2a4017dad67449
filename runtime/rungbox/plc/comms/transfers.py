"""The operands of F145 and F146, and the parts of them that several protocols read alike."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.areas import BITS_PER_WORD, Area
from rungbox.base.memory.devices import Device
from rungbox.base.memory.image import Memory
from rungbox.plc.comms.master import Job
from rungbox.program.language.rules.value import OperationError, Value, within
from rungbox.wires.protocols.packing import unpack_words

_BIT_TRANSFER = 0x8
RELAY_WORDS = {areas.WX: areas.X, areas.WY: areas.Y, areas.WR: areas.R, areas.WL: areas.L}


class Operands(NamedTuple):
    """By what they mean, which is the same for both instructions."""

    memory: Memory
    sends: bool
    control: Value
    local: Value
    partner: Value
    number: Value  # an address with two control words, and a count with one
    is_serial: bool = False

    @property
    def has_two_control_words(self) -> bool:
        return self.control.digit(3) in (0, _BIT_TRANSFER)


def words_at(operand: Value, count: int) -> Sequence[int]:
    return unpack_words(operand.read_bytes(2 * count))


def local_job(
    operands: Operands,
    size: int,
    bit: int | None,
    query: Callable[[Sequence[int] | None], object],
) -> Job:
    """For ``size`` local words, or that many bits from ``bit`` on."""
    local, memory = operands.local, operands.memory
    words = size if bit is None else (bit + size + BITS_PER_WORD - 1) // BITS_PER_WORD
    local.require(words)
    first = local.device
    if bit is not None:
        first = Device(first.area.bits(first.area.prefix), first.offset * BITS_PER_WORD + bit)
    return Job(
        lambda: query(memory.read(first, size) if operands.sends else None),
        lambda values: memory.write(first, values),
        into=None if operands.sends else (local.device, words),
    )


class Control(NamedTuple):
    """Two control words."""

    size: int
    local_bit: int | None
    partner_bit: int | None
    station: int


def control_words(operands: Operands, most: int) -> Control:
    control = operands.control
    if control.area is None or not operands.has_two_control_words:
        raise OperationError("S1 must be two control words in memory, the first H0… or H8…")
    second = words_at(control, 2)[1]
    # On the LAN the second word's high byte means nothing.
    if (operands.is_serial and second & 0x0F00) or (control.digit(3) and control.digit(1)):
        raise OperationError("the control words have bits set that must be 0")
    if not control.digit(3):
        return Control(within("the word count", control.bits, 1, most), None, None, second & 0xFF)
    source, destination = control.digit(0), control.digit(2)
    local, partner = (source, destination) if operands.sends else (destination, source)
    return Control(1, local, partner, second & 0xFF)


def partner_area(operands: Operands, allowed: Sequence[str]) -> Area:
    area = operands.partner.area
    if area is None or area.first or operands.partner.device.offset:
        raise OperationError("the partner's area must be given with number 0, such as DT0")
    if area.prefix not in allowed:
        raise OperationError(
            f"the partner's area must be {', '.join(allowed)} here, not {area.prefix}"
        )
    return area


def partner_device(area: Area, word: int, bit: int | None) -> Device:
    return (
        Device(area, word) if bit is None else Device(RELAY_WORDS[area], word * BITS_PER_WORD + bit)
    )
