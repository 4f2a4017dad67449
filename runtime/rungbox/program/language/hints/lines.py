"""A faulty line's errors replaced by one, which gives the line as it should be written."""

from collections.abc import Callable, Sequence

from rungbox.program.language.diagnostics import Place, Report, Source
from rungbox.program.language.hints.operands import OperandHints
from rungbox.program.language.hints.rewriting import LONGEST_LINE, Rewriter, is_structure
from rungbox.program.language.names import declare_names
from rungbox.program.language.statements import Statement, read_statements
from rungbox.program.language.syntax import Naming

# A word's column, the word, and what a hint puts in its place.
Correction = tuple[int, str, str]
# Reads statements into a report, and returns the corrections that its hints offered.
Trial = Callable[[list[Statement], Report], Sequence[Correction]]

_ROUNDS = 3  # a mnemonic may need correcting, then its operand, and then all must be well


def reword_lines(
    statements: Sequence[Statement], operands: OperandHints, trial: Trial, report: Report
) -> None:
    faulty = [each.place for each in statements if report.may_reword(each.place)]
    lines = [place.source.lines[place.line - 1][: LONGEST_LINE + 1] for place in faulty]
    rewriter = Rewriter(operands, any(map(is_structure, lines)))
    for place, line in zip(faulty, lines, strict=True):
        if len(line) <= LONGEST_LINE and report.attempt_rewording(place):
            _reword(place, rewriter, line, operands, trial, report)


def _reword(
    place: Place,
    rewriter: Rewriter,
    line: str,
    operands: OperandHints,
    trial: Trial,
    report: Report,
) -> None:
    for reason, candidate in rewriter.candidates(line):
        if sound := _corrected(candidate, operands, trial):
            report.reword(place, f"{reason}; write the line as {sound}")
            return


def _corrected(line: str, operands: OperandHints, trial: Trial) -> str | None:
    """The line with its own hints followed, if it then reads without an error."""
    for _ in range(_ROUNDS):
        report = Report()
        statements = read_statements(Source.of("", line), report)
        if statements and isinstance(statements[0].body, Naming):
            declare_names(statements, operands.scope.dt, report)
        corrections = trial(statements, report)
        if not report.failed:
            return line if statements else None
        for column, word, meant in sorted(corrections, reverse=True):
            if line.startswith(word, column - 1):
                line = line[: column - 1] + meant + line[column - 1 + len(word) :]
    return None
