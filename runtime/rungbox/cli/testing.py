"""``test``."""

import os
import sys
from contextlib import chdir
from pathlib import Path
from textwrap import indent
from typing import TYPE_CHECKING

import typer

from rungbox.base.host.errors import with_place
from rungbox.cli.exits import FAILED, WRONG_USAGE, CommandError
from rungbox.cli.outputs import output_file, write_output
from rungbox.program.language.diagnostics import ProgramError, printable

if TYPE_CHECKING:
    from rungbox.scenarios.suite import Coverage, Result
    from rungbox.scenarios.syntax import Scenario

_LINES_LISTED = 20


def test(path: Path, junit: Path | None, program: Path | None, keys: dict[str, str]) -> None:
    from rungbox.scenarios import reports
    from rungbox.scenarios.suite import Coverage

    junit = junit and output_file("--junit", junit)
    files = files_in(path)
    coverage: dict[Path, Coverage] = {}
    results = {}
    for file in files:
        with chdir(os.curdir):  # and back, since a user's class may go elsewhere
            results[str(file)] = _test_file(file, program, keys, coverage)
    for each in coverage.values():
        name, lines = _as_given(each.program.source.name, program), each.lines()
        missed = [str(line) for line, is_covered in lines.items() if not is_covered]
        where = f"; not line {', '.join(missed[:_LINES_LISTED])}" + " ..." * (
            len(missed) > _LINES_LISTED
        )
        print(
            f"coverage: {name}: {len(lines) - len(missed)} of {len(lines)} rungs had power"
            + where * bool(missed)
        )
    outcomes = [each.outcome for found in results.values() for each in found]
    print(f"{outcomes.count('passed')} of {len(outcomes)} scenarios passed")
    if junit:
        write_output(junit, reports.junit(results))
    if set(outcomes) != {"passed"}:
        raise typer.Exit(FAILED)


def files_in(path: Path) -> list[Path]:
    from rungbox.scenarios.suite import scenario_files

    if not (files := scenario_files(path)):
        raise CommandError(f"{path}: there is no .scenario file", WRONG_USAGE)
    return files


def show(result: "Result") -> None:
    print(
        f"{'PASS' if result.outcome == 'passed' else 'FAIL'} {printable(result.title)}",
        flush=True,
    )
    if result.outcome != "passed":
        print(indent("\n".join(map(printable, result.text.splitlines())), " " * 5))


def _as_given(text: str, program: Path | None) -> str:
    return text.replace(str(program.absolute()), str(program)) if program else text


def _test_file(
    file: Path, program: Path | None, keys: dict[str, str], coverage: "dict[Path, Coverage]"
) -> "list[Result]":
    from rungbox.base.settings.table import KeyProblem
    from rungbox.scenarios.lesson import starter_names
    from rungbox.scenarios.suite import Result, Suite, subject_of

    def run(scenario: "Scenario") -> Result:
        try:
            return suite.run(scenario)
        except ProgramError as error:  # it uses an unknown name, for example; the others still run
            return Result(scenario.title, "failed", str(error))

    def shown(result: Result) -> Result:
        result = result._replace(summary=_as_given(result.summary, program))
        show(result)
        return result

    print(printable(str(file)))
    results: list[Result] = []
    try:
        with chdir(os.curdir):
            subject = subject_of(file)
            names = starter_names(subject, program, keys) if program else None
            suite = Suite(subject, program, names, keys)
        scenarios, doubts = suite.read(file)
        for doubt in doubts:
            print(doubt, file=sys.stderr)
        results.extend(shown(run(each)) for each in scenarios)
    except (ProgramError, KeyProblem, OSError) as error:
        return [*results, shown(Result("It loads", "failed", with_place(error)))]
    for path, each in suite.coverage.items():
        coverage.setdefault(path, each).powered |= each.powered
    return results
