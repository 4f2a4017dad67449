"""Rungs that still have a ``?``. They stay in the file, and are left out of the program."""

from rungbox.program.language.diagnostics import Report
from rungbox.program.language.program import Entry, Instruction, Unfinished
from rungbox.program.language.rungs import split_rungs

UNFINISHED = "this rung is not finished, so it does not run; fill in each ?"


def without_unfinished(entries: list[Entry], report: Report) -> list[Entry]:
    written = [each for each in entries if isinstance(each, Instruction)]
    if not any(each.is_blank for each in written):
        return entries
    left_out: set[Instruction] = set()
    for rung in split_rungs(written, Report()).ranges:
        instructions = written[rung.start : rung.stop]
        if blank := next((each for each in instructions if each.is_blank), None):
            report.warn(blank.place, UNFINISHED)
            left_out.update(instructions)
    return [
        _as_text(each) if isinstance(each, Instruction) and each in left_out else each
        for each in entries
    ]


def _as_text(instruction: Instruction) -> Unfinished:
    comment = "" if instruction.comment is None else f"  ; {instruction.comment}"
    return Unfinished([instruction.spelled() + comment])
