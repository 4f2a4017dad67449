"""The name and the comment of each device, and the I/O comment file that holds them."""

import codecs
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from rungbox.base.memory.devices import Device, DeviceError
from rungbox.plc.storage.logs.layout import as_text
from rungbox.program.language.blocks.definition import Local
from rungbox.program.language.program import Instruction, Program

_AREA_ORDER = ("X", "Y", "R", "L", "T", "C", "WX", "WY", "WR", "WL", "DT", "LD", "SV", "EV", "I")


class Label(NamedTuple):
    name: str = ""
    comment: str = ""


Labels = Mapping[Device, Label]


def in_order(device: Device) -> tuple[int, int]:
    return _AREA_ORDER.index(device.area.prefix), device.area.first + device.offset


def labels_of(program: Program) -> Labels:
    operands = [o for each in (*program.written, *program.instructions) for o in each.operands]
    used = {each.value for each in operands if isinstance(each.value, Device)}
    in_libraries = (name for call in program.calls.values() for name in call.names.values())
    declared = [*program.names.values(), *(e for e in in_libraries if e.operand.value in used)]
    labelled = [
        (operand.value, Label(name, comment or ""))
        for name, operand, comment, _ in declared
        if isinstance(operand.value, Device)
    ]
    names: dict[Device, dict[str, None]] = defaultdict(dict)
    comments = dict(program.comments)
    for device, (name, comment) in (*labelled, *_locals(program, used)):
        names[device][name] = None
        comments[device] = comments.get(device) or comment
    for operand in operands:
        # Within a block, the same word may be a parameter.
        with suppress(DeviceError):
            if "+" in operand.name and program.device(operand.name) == operand.value:
                names.setdefault(operand.device, {operand.name: None})
    return {
        device: Label(", ".join(names[device]), comments.get(device, "").strip())
        for device in sorted({*names, *comments}, key=in_order)
    }


def call_names(program: Program) -> dict[Instruction, str]:
    """``debounce#2`` is the second call of that block."""
    counts: Counter[str] = Counter()
    names = {}
    for call in dict.fromkeys(each.instruction for each in program.calls.values()):
        counts[call.spec.key] += 1
        names[call] = f"{call.spec.key}#{counts[call.spec.key]}"
    return names


def _locals(program: Program, used: set[Device]) -> Iterator[tuple[Device, Label]]:
    titles = call_names(program)
    for (owner, local), (first, size) in program.locals.items():
        if isinstance(first, Device) and isinstance(local, Local):
            call = program.calls[owner]
            title, comment = titles[call.instruction], call.local_comments.get(local.name)
            # FPWIN may show the comment alone, and every call has the same one.
            yield first, Label(f"{title}.{local.name}", f"{title}: {comment}" if comment else "")
            for offset in range(1, size):
                if first.plus(offset) in used:
                    yield first.plus(offset), Label(f"{title}.{local.name}+{offset}")


def comment_file(labels: Labels) -> bytes:
    """As FPWIN GR7 exports it: UTF-16, and four columns between tabs.

    A name stands in for a missing comment, and otherwise takes the third column.
    """
    rows = (
        (str(device), comment or name, name if comment else "", "")
        for device, (name, comment) in labels.items()
        if name or comment
    )
    text = "".join("\t".join(map(_field, row)) + "\r\n" for row in rows)
    return codecs.BOM_UTF16_LE + text.encode("utf-16-le")


def _field(text: str) -> str:
    # A space keeps a spreadsheet from running it. An apostrophe would become part of the comment.
    text = text if as_text(text) == text else f" {text}"
    # FPWIN may show quotes as they stand, so there are none unless a reader needs them.
    needs_quotes = "\t" in text or text.startswith('"')
    return '"{}"'.format(text.replace('"', '""')) if needs_quotes else text
