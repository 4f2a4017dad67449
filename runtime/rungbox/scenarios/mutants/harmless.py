"""The mutants that may survive, with reasons: ``main.harmless.toml`` beside ``main.lad``."""

from pathlib import Path

from rungbox.bench.project.toml_file import TomlFile
from rungbox.program.language.diagnostics import ProgramError

VERSION = 1


def list_of(program: Path) -> Path:
    return program.with_suffix(".harmless.toml")


def read_harmless(program: Path) -> set[tuple[str, str]]:
    """Each one's rung and change. Raises ProgramError and OSError."""
    if not list_of(program).exists():
        return set()
    file = TomlFile(list_of(program))
    rungs, problems = dict(file.data), []
    if rungs.pop("version", None) != VERSION:
        problems.append(file.problem(["version"], f"begin this file with version = {VERSION}"))
    for rung, changes in rungs.items():
        reasons = changes.values() if isinstance(changes, dict) else [None]
        if not all(isinstance(each, str) and each.strip() for each in reasons):
            message = 'write ["the rung"], and under it "the change" = "why it is harmless"'
            problems.append(file.problem([rung], message))
    if problems:
        raise ProgramError(problems)
    return {(rung, change) for rung, changes in rungs.items() for change in changes}
