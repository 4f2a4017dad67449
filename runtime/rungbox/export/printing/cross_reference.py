"""Every device of a program, with the steps that read it and those that write it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device
from rungbox.export.labels import Label, Labels, in_order
from rungbox.export.printing.document import shown, table
from rungbox.program.language.program import Constant, Instruction, Program
from rungbox.program.language.references import bits_of, spans

_DRIVEN = {"timer": areas.T, "counter": areas.C}
_MARKS = {"label": "LBL", "control": "MC", "subroutine": "SUB", "process": "SSTP"}


def devices_of(instruction: Instruction) -> Iterator[Device]:
    for operand, parameter in zip(instruction.operands, instruction.spec.parameters, strict=False):
        if operand.modifier is not None:
            yield Device(areas.INDEX, operand.modifier)
        if isinstance(operand.value, Device):
            yield operand.value
        elif parameter.type in _DRIVEN:
            yield Device(_DRIVEN[parameter.type], operand.number)


def cross_reference(plain: Program, labels: Labels) -> Iterator[str]:
    rung_of = [plain.step_addresses[rung.start] for rung in plain.rungs for _ in rung]

    def link(position: int) -> str:
        return f'<a href="#step-{rung_of[position]}">{plain.step_addresses[position]}</a>'

    yield '<h2 class="new-page">Cross-reference</h2>'
    yield (
        "<p>The numbers are steps. A word counts for its bits, and a range for all that is in it. "
        "An indexed operand counts at its base, and a table of varying length at its start."
    )
    titles = ("Device", "Name and comment", "Written at", "Read at")
    yield table("devices", titles, _device_rows(plain, labels, link))
    if marks := list(_mark_rows(plain, link)):
        yield table("marks", ("Label, control, routine or process", "Stands at", "Used at"), marks)
    constants = [each for each in plain.names.values() if isinstance(each.operand.value, Constant)]
    if constants:
        rows = (map(shown, (e.name, e.operand.value, e.comment or "")) for e in constants)
        yield table("constants", ("Constant", "Value", "Comment"), rows)


def _device_rows(plain: Program, labels: Labels, link: Callable[[int], str]) -> Iterator[list[str]]:
    used = {device for each in plain.instructions for device in devices_of(each)}
    devices = sorted({*used, *labels}, key=lambda each: bits_of(each).start)
    starts = [bits_of(each).start for each in devices]
    uses: dict[tuple[Device, bool], dict[int, None]] = defaultdict(dict)
    for position, instruction in enumerate(plain.instructions):
        for span, writes in spans(instruction):
            # A word that holds the span's first bit begins up to 15 bits before it.
            first = bisect_left(starts, span.start - span.start % areas.BITS_PER_WORD)
            for device in devices[first : bisect_left(starts, span.stop)]:
                if span and bits_of(device).stop > span.start:
                    uses[device, writes][position] = None
    for device in sorted(devices, key=in_order):
        name, comment = labels.get(device) or Label("", plain.descriptions.get(device, ""))
        steps = (" ".join(map(link, uses[device, writes])) for writes in (True, False))
        yield [str(device), f"<b>{shown(name)}</b> " * bool(name) + shown(comment), *steps]


def _mark_rows(plain: Program, link: Callable[[int], str]) -> Iterator[list[str]]:
    marks: dict[tuple[str, int], tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for position, each in enumerate(plain.instructions):
        for operand, parameter in zip(each.operands, each.spec.parameters, strict=False):
            if (mark := _MARKS.get(parameter.type)) and isinstance(operand.value, int):
                marks[mark, operand.value][each.spec.key != mark].append(link(position))
    for (mark, number), (stands, used) in sorted(marks.items()):
        yield [f"{mark} {number}", " ".join(stands), " ".join(used)]
