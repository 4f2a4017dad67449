"""The program as the hardware takes it: plain instructions, each at its step."""

from collections.abc import Iterator
from dataclasses import replace
from textwrap import wrap

from rungbox.base.memory.devices import Device
from rungbox.export.labels import call_names
from rungbox.program.language.formatter import expanded
from rungbox.program.language.lines import MAX_LINE_LENGTH
from rungbox.program.language.program import Entry, Instruction, Program, Remark, Unfinished

_CODE_WIDTH, _REMARK_WIDTH = 32, 100


def flattened(program: Program) -> Program:
    """Without blocks and names. Each call, and each unfinished rung, leaves a comment."""
    entries: list[Entry] = [
        Remark(f"Not finished, and left out: {each.lines[0]}")
        if isinstance(each, Unfinished)
        else each
        for each in program.entries
    ]
    plain = expanded(replace(program, entries=entries))
    calls = call_names(program)
    for call, start in zip(program.written, program.expansion_starts, strict=False):
        if call in calls:
            heading = " ".join([calls[call], *call.operand_texts])
            plain.written[start].comment = "; ".join(filter(None, [heading, call.comment]))
    return replace(plain, expansion_starts=range(len(plain.written) + 1))


def listing(plain: Program, title: str) -> str:
    """``plain`` is a flattened program."""
    steps = dict(zip(plain.written, plain.step_addresses, strict=False))
    lasts = {plain.written[rung[-1]] for rung in plain.rungs}
    lines = [*_remark(f"{title}: {plain.steps} steps"), *_other_names(plain), ""]
    for entry in plain.entries:
        if isinstance(entry, Instruction):
            lines += _instruction(entry, steps[entry])
        elif isinstance(entry, Remark) and entry.comment is not None:
            lines += _remark(entry.comment)
        is_end = entry == Remark(None) or (isinstance(entry, Instruction) and entry in lasts)
        if is_end and lines[-1]:
            lines.append("")
    return "\n".join(lines).rstrip("\n") + "\n"


def _instruction(instruction: Instruction, step: int) -> list[str]:
    code = f"{step:>6}  {instruction.mnemonic:<4} {' '.join(instruction.operand_texts)}".rstrip()
    if not instruction.comment:
        return [code]
    line = f"{code:<{_CODE_WIDTH}}  ; {instruction.comment}"
    return [line] if len(line) <= MAX_LINE_LENGTH else [*_remark(instruction.comment), code]


def _remark(text: str) -> list[str]:
    pieces = [text] if len(text) + 2 <= MAX_LINE_LENGTH else wrap(text, _REMARK_WIDTH)
    return [f"; {each}".rstrip() for each in pieces]


def _other_names(program: Program) -> Iterator[str]:
    """Those with no place among the I/O comments: constants, and a device's second comment."""
    for name, operand, comment, _ in program.names.values():
        value = operand.value
        if not isinstance(value, Device) or (comment and comment != program.comments[value]):
            about = f"  ; {comment}" if comment else ""
            yield from _remark(f"{name} = {operand.spelled(by_name=False)}{about}")
