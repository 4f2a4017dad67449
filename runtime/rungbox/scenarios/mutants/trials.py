"""Each mutant against the scenarios, on every core."""

import asyncio
import logging
import os
import time
from collections.abc import Callable, Sequence
from contextlib import chdir
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rungbox.base.host.processes import ProcessPool, WorkerLost
from rungbox.plc.plc import Plc
from rungbox.program.language.diagnostics import ProgramError
from rungbox.scenarios.mutants.making import Mutant
from rungbox.scenarios.mutants.subjects import Subject, fingerprint

# A mutant has this many times as long as the original took, since a limit that a busy computer
# reached would hide a survivor.
PATIENCE, LEAST_LIMIT_S = 10, 10
_GRACE_S = 5  # before the process is ended, as it must be if a user's own class hangs


class Fate(Enum):
    NOTICED = auto()
    TOO_SLOW = auto()
    SURVIVED = auto()
    NOT_COUNTED = auto()  # it does not load, or it changes a block that is never called


class Passed(NamedTuple):
    """A scenario that the original passes."""

    duration_s: float
    subject: Subject
    original: bytes  # the subject's fingerprint
    file: Path
    number: int


class Trial(NamedTuple):
    path: Path
    mutant: Mutant
    scenarios: Sequence[Passed]  # in the order in which to try them

    @property
    def limit_s(self) -> float:
        return max(LEAST_LIMIT_S, PATIENCE * sum(each.duration_s for each in self.scenarios))


def fate_of(trial: Trial) -> Fate:
    """It stops at the first scenario that fails."""
    deadline, fate = time.monotonic() + trial.limit_s, Fate.NOT_COUNTED
    texts, loaded = {trial.path: trial.mutant.text}, {}
    try:
        for _, subject, original, file, number in trial.scenarios:
            if file not in loaded:
                suite = subject.suite(texts)
                loaded[file] = suite, suite.read(file)[0], fingerprint(suite) != original
            suite, scenarios, differs = loaded[file]
            if not differs:
                continue
            with chdir(os.curdir):
                outcome = suite.run(
                    scenarios[number], max(deadline - time.monotonic(), 1e-3)
                ).outcome
            if outcome != "passed":
                return Fate.TOO_SLOW if outcome == "too slow" else Fate.NOTICED
            fate = Fate.SURVIVED
    except ProgramError:
        return Fate.NOT_COUNTED
    return fate


async def run_all(trials: Sequence[Trial], done: Callable[[Trial, Fate], None]) -> None:
    """``done`` is told of them in their order."""
    pool = ProcessPool(_warm_up, os.cpu_count() or 1)

    async def run(trial: Trial) -> Fate:
        try:
            return await pool.run(partial(fate_of, trial), trial.limit_s + _GRACE_S)
        except WorkerLost:
            return Fate.TOO_SLOW

    tasks = [asyncio.create_task(run(each)) for each in trials]
    try:
        for trial, task in zip(trials, tasks, strict=True):
            done(trial, await task)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        await pool.close()


def _warm_up() -> None:
    """So that loading the kernel is not counted against the first mutant."""
    logging.disable(logging.INFO)
    Plc.from_source("X0 -> OT Y0").scan()
