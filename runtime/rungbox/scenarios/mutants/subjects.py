"""What a scenario file tests, and which of its files are to be altered."""

import os
from collections.abc import Mapping
from contextlib import chdir
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from rungbox.program.language.diagnostics import Source
from rungbox.program.language.encoding import read_source
from rungbox.program.language.program import Program
from rungbox.scenarios.course import TASK_FILE
from rungbox.scenarios.lesson import starter_names
from rungbox.scenarios.suite import Suite, subject_of

_SOLUTION = "solution"


class Subject(NamedTuple):
    path: Path  # of a project or a program
    program: Path | None  # in place of the first PLC's
    keys: Mapping[str, str]

    def suite(self, texts: Mapping[Path, str] | None = None) -> Suite:
        """Raises ProgramError and OSError."""
        with chdir(os.curdir):  # and back, since a user's class may go elsewhere
            names = starter_names(self.path, self.program, self.keys) if self.program else None
            return Suite(self.path, self.program, names, self.keys, texts)

    def sources(self, suite: Suite) -> dict[Path, tuple[Source, Program]]:
        """Its programs and their own libraries. A lesson's further PLCs are part of its bench."""
        is_lesson = any(self.path.with_name(each).exists() for each in (TASK_FILE, _SOLUTION))
        found = {}
        for path, coverage in list(suite.coverage.items())[: 1 if is_lesson else None]:
            program = coverage.program
            found[path.resolve()] = program.source, program
            for library in program.libraries:
                source = read_source(library, program.surroundings.encoding)
                if not source.is_shipped:
                    found[library.resolve()] = source, program
        return found


def subject_for(file: Path, program: Path | None, keys: Mapping[str, str]) -> Subject:
    """In a lesson, the solution takes the starter's place. Raises ProgramError and OSError."""
    file = file.absolute()
    if file.parent.name == _SOLUTION and (file.parent.parent / TASK_FILE).exists():
        file = file.parent.with_name(file.name)
    subject = Subject(subject_of(file), program and program.absolute(), keys)
    if program or not (folder := subject.path.with_name(_SOLUTION)).is_dir():
        return subject
    solutions = [folder / starter.name for starter in subject.suite().coverage][:1]
    return subject._replace(program=next(filter(Path.is_file, solutions), None))


def fingerprint(suite: Suite) -> bytes:
    """Equal for two suites whose PLCs run the same instructions."""
    programs = (each.program for each in suite.coverage.values())
    lines = (each.spelled(by_name=False) for program in programs for each in program.instructions)
    return sha256("\n".join(lines).encode(errors="replace")).digest()
