"""Numbers and devices that a sketch has not used yet."""

from rungbox.base.memory import areas
from rungbox.base.memory.areas import BITS_PER_WORD, Area
from rungbox.base.memory.devices import Device
from rungbox.program.catalog.spec import Spec
from rungbox.program.language.references import spans
from rungbox.program.language.sketch.sketch import Sketch

_OPENERS = ("SSTP", "MC", "LBL", "SUB")  # each takes a number of its own


def numbers(sketch: Sketch, kind: str, key: str | None = None) -> list[int]:
    """Of timers, counters, processes and so on, in order; with ``key``, in that instruction."""
    return sorted(
        {
            int(each.operand_texts[0]) if each.faulty else each.operands[0].number
            for each in sketch.instructions
            if each.spec.parameters
            and each.spec.parameters[0].type == kind
            and key in (None, each.spec.key)
            and (
                each.operands
                or (each.words and each.words[0].isascii() and each.words[0].isdigit())
            )
        }
    )


def number(sketch: Sketch, spec: Spec) -> str:
    """For a new timer, counter or step; empty for an instruction that opens nothing."""
    first = spec.parameters[0]
    if first.type in ("timer", "counter"):
        taken = set(numbers(sketch, first.type))
    elif spec.key in _OPENERS:
        taken = set(numbers(sketch, first.type, spec.key))
    else:
        return ""
    start = sketch.setting.system.first_counter if first.type == "counter" else 0
    return next((str(n) for n in range(start, first.limit + 1) if n not in taken), "")


def device(sketch: Sketch, area: Area) -> Device | None:
    """The lowest that no name and no instruction reaches. A word has a free word after it too."""
    width = 1 if area.is_bit else BITS_PER_WORD
    taken = [span for each in sketch.instructions for span, _ in spans(each)]
    for name in sketch.vocabulary.names.values():
        if isinstance(value := name.operand.value, Device):
            size = 1 if value.area.is_bit else BITS_PER_WORD
            taken.append(range(value.address * size, (value.address + 1) * size))
    if area is sketch.setting.system.dt:
        for words in sketch.setting.surroundings.reserved_dt:
            taken.append(range((area.base + words.start) * width, (area.base + words.stop) * width))
    at, room = area.base * width, width if area in (areas.X, areas.Y, areas.R) else 2 * width
    for span in sorted(taken, key=lambda each: each.start):
        if span.start < at + room and at < span.stop:
            at = -(-span.stop // width) * width
    offset = at // width - area.base
    return Device(area, offset) if offset < area.size else None
