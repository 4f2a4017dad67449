"""The special relays and registers that Rungbox keeps up to date. It leaves the others at 0."""

from rungbox.base.memory import areas
from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.devices import Device
from rungbox.base.memory.special_meanings import SPECIAL_MEANINGS


def is_undriven(device: Device) -> bool:
    """A word of special relays counts as driven if any of its bits is."""
    if device.area is areas.SPECIAL_WR:
        first = Device(areas.SPECIAL_R, device.offset * BITS_PER_WORD)
        return all(is_undriven(first.plus(bit)) for bit in range(BITS_PER_WORD))
    return device.area in (areas.SPECIAL_R, areas.SPECIAL_DT) and device not in SPECIAL_MEANINGS
