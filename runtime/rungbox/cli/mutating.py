"""``test --mutants``."""

import os
import sys
import time
from collections import Counter, defaultdict
from contextlib import chdir
from pathlib import Path

import typer

from rungbox.base.host import event_loop
from rungbox.cli import testing
from rungbox.cli.exits import FAILED, CommandError
from rungbox.cli.outputs import output_file, write_output
from rungbox.program.language.diagnostics import printable
from rungbox.scenarios import reports
from rungbox.scenarios.mutants.harmless import list_of, read_harmless
from rungbox.scenarios.mutants.making import Mutant, mutants
from rungbox.scenarios.mutants.subjects import fingerprint, subject_for
from rungbox.scenarios.mutants.trials import Fate, Passed, Trial, run_all
from rungbox.scenarios.suite import Result

_PROGRESS_EVERY_S = 5


def test(path: Path, junit: Path | None, program: Path | None, keys: dict[str, str]) -> None:
    junit = junit and output_file("--junit", junit)
    trials = _trials(testing.files_in(path), program, keys)
    tally = _Tally(trials)
    event_loop.run(run_all(trials, tally.add))
    is_sound = tally.close()
    if junit:
        write_output(junit, reports.junit(tally.results))
    if not is_sound:
        raise typer.Exit(FAILED)


def _trials(files: list[Path], program: Path | None, keys: dict[str, str]) -> list[Trial]:
    """A file that several projects use has one set of mutants, and all their scenarios."""
    made: dict[Path, list[Mutant]] = {}
    scenarios = defaultdict[Path, list[Passed]](list)
    for file in files:
        subject = subject_for(file, program, keys)
        suite = subject.suite()
        with chdir(os.curdir):  # and back, since a user's class may go elsewhere
            results = [suite.run(each) for each in suite.read(file)[0]]
        if failures := [each for each in results if each.outcome != "passed"]:
            for each in failures:
                testing.show(each)
            raise CommandError(f"{file}: mutants need a program that passes every scenario")
        original = fingerprint(suite)
        passed = [
            Passed(each.duration_s, subject, original, file.absolute(), n)
            for n, each in enumerate(results)
        ]
        for path, (source, its_program) in subject.sources(suite).items():
            scenarios[path] = sorted(scenarios[path] + passed, key=lambda each: each.duration_s)
            if path not in made:
                made[path] = mutants(source, its_program)
    return [Trial(path, each, scenarios[path]) for path, found in made.items() for each in found]


class _Tally:
    def __init__(self, trials: list[Trial]) -> None:
        paths = dict.fromkeys(each.path for each in trials)
        self._listed = {path: read_harmless(path) for path in paths}
        self._unused = {path: set(each) for path, each in self._listed.items()}
        self._fates, self._harmless, self._total = Counter[Fate](), 0, len(trials)
        self._rung: tuple[Path, str] | None = None  # the latest that was printed
        self._began = self._told = time.monotonic()
        self.results = defaultdict[str, list[Result]](list)

    def add(self, trial: Trial, fate: Fate) -> None:
        path, mutant, _ = trial
        self._fates[fate] += 1
        result = Result(f"line {mutant.line}: {mutant.what}", "passed")
        if fate in (Fate.SURVIVED, Fate.NOT_COUNTED):  # another project may call that block
            self._unused[path].discard((mutant.rung, mutant.what))
        if fate is Fate.SURVIVED and (mutant.rung, mutant.what) in self._listed[path]:
            self._harmless += 1
        elif fate is Fate.SURVIVED:
            self._print(path, mutant, mutant.what)
            result = result._replace(outcome="failed", summary="no scenario notices this")
        elif fate is Fate.TOO_SLOW:
            self._print(path, mutant, f"{mutant.what} (ran out of time, so it counts as noticed)")
        if fate is not Fate.NOT_COUNTED:
            self.results[_near(path)].append(result)
        self._show_progress()

    def close(self) -> bool:
        """Whether every survivor is listed as harmless, and nothing else is."""
        stale = [(path, *each) for path, unused in self._unused.items() for each in sorted(unused)]
        for path, rung, what in stale:
            summary = f'"{what}" is no survivor of {rung}; take it off the list'
            print(printable(f"{_near(list_of(path))}: {summary}"))
            self.results[_near(list_of(path))].append(Result(what, "failed", summary))
        skipped, survivors = self._fates[Fate.NOT_COUNTED], self._fates[Fate.SURVIVED]
        if not (counted := self._total - skipped):
            raise CommandError("the program has no rung that could be changed")
        parts = [f"{counted - survivors} of {counted} mutants were noticed"]
        parts += [f"{self._harmless} listed as harmless"] * bool(self._harmless)
        parts += [f"{survivors - self._harmless} survived"] * (survivors > self._harmless)
        print("; ".join(parts))
        return survivors == self._harmless and not stale

    def _print(self, path: Path, mutant: Mutant, what: str) -> None:
        if self._rung != (path, mutant.rung):
            self._rung = path, mutant.rung
            print(printable(mutant.rung))
        print(printable(f"    {_near(path)}:{mutant.line}: {what}"), flush=True)

    def _show_progress(self) -> None:
        """As plain lines, which suit a terminal and a CI log alike."""
        now, done = time.monotonic(), self._fates.total()
        if done == 1:  # until now the workers were starting, which says nothing of their pace
            self._began = self._told = now
        elif now - self._told >= _PROGRESS_EVERY_S and done < self._total:
            self._told, left = now, (now - self._began) * (self._total - done) / (done - 1)
            print(f"tried {done} of {self._total}; about {left:.0f} s to go", file=sys.stderr)


def _near(path: Path) -> str:
    here = Path.cwd().resolve()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)
