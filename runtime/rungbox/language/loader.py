"""From text to a checked program."""

from pathlib import Path

from rungbox.language import checks
from rungbox.language.diagnostics import Report, Source
from rungbox.language.encoding import read_source, unify_line_ends
from rungbox.language.names import declare_names
from rungbox.language.program import Instruction, Program
from rungbox.language.reader import Reader
from rungbox.language.rungs import split_rungs
from rungbox.language.statements import read_statements
from rungbox.language.structure import check_structure
from rungbox.memory.system import SystemRegisters


def load_file(path: Path, system: SystemRegisters) -> Program:
    return load(read_source(path), system)


def load_text(text: str, system: SystemRegisters, name: str = "<source>") -> Program:
    return load(Source.of(name, unify_line_ends(text)), system)


def load(source: Source, system: SystemRegisters) -> Program:
    """Read and check a program. Raises ProgramError with everything that is wrong in it."""
    report = Report()
    statements = read_statements(source, report)
    names, scope = declare_names(statements, system.dt, report)
    entries = Reader(scope, names, system, report).read(statements)
    instructions = [each for each in entries if isinstance(each, Instruction)]
    rungs = split_rungs(instructions, report)
    check_structure(instructions, report)
    checks.check_duplicates(instructions, system, report)
    checks.check_ranges(instructions, report)
    addresses = checks.count_steps(instructions, system, report)
    report.raise_errors()
    return Program(
        source, system, entries, instructions, rungs, addresses, names, report.diagnostics()
    )
