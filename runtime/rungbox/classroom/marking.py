"""The worker processes that run a class's Checks and mark its hand-ins, shared fairly."""

import asyncio
import os
import time
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import TypeVar

from rungbox.base.host.processes import ProcessPool, WorkerLost
from rungbox.base.host.system import give_way
from rungbox.classroom.records import Mark
from rungbox.classroom.shares import Allowance
from rungbox.classroom.shelf import Offer
from rungbox.scenarios.verdict import Attempt, Verdict, judge
from rungbox.web.replay import warm_up
from rungbox.web.workbench import GRACE_S

Result = TypeVar("Result")

WORKERS, CHECK_LIMIT_S, MARK_LIMIT_S = 2, 10, 30
_SLOW_S = 2


class Workers:
    def __init__(self) -> None:
        self.pool = ProcessPool(_start_worker, WORKERS)
        self._slow_lane = asyncio.Lock()  # so that one worker is always left for quick Checks

    async def start(self) -> None:
        await asyncio.gather(*(self.pool.run(os.getpid, GRACE_S) for _ in range(WORKERS)))

    async def check(
        self, job: Callable[[Attempt], Result], attempt: Attempt, whose: Allowance
    ) -> Result:
        """One at a time for each student, who must rest after long ones."""
        if whose.worker.locked():
            raise ValueError("your last check is still running")
        if wait := whose.checks.wait_s:
            raise ValueError(f"your checks have taken a long time; try again in {wait + 1:.0f} s")
        async with whose.worker, self._slow_lane if whose.last_check_s > _SLOW_S else nullcontext():
            whose.last_check_s = attempt.limit_s + GRACE_S  # if its process has to be ended
            try:
                timed = partial(_timed, job, attempt)
                result, whose.last_check_s = await self.pool.run(timed, attempt.limit_s + GRACE_S)
            finally:
                whose.checks.spend(whose.last_check_s)
        return result

    async def mark(self, offer: Offer, text: str) -> Mark:
        """With the hidden scenarios too."""
        job = partial(judge, offer.attempt(text, MARK_LIMIT_S, shows_hidden=True))
        async with self._slow_lane:
            try:
                verdict = await self.pool.run(job, MARK_LIMIT_S + GRACE_S)
            except WorkerLost as error:
                return Mark(score=0, out_of=offer.lesson.out_of, failing=[str(error)], lesson="")
        # A busy machine may be the cause, so the next start marks it again.
        is_final = all(each.outcome != "too slow" for each in verdict.results)
        return Mark(
            score=verdict.score,
            out_of=offer.lesson.out_of,
            failing=_failures(verdict),
            lesson=offer.fingerprint * is_final,
        )


def _start_worker() -> None:
    warm_up()
    give_way()  # to the server, so that a long Check stalls no page


def _timed(job: Callable[[Attempt], Result], attempt: Attempt) -> tuple[Result, float]:
    began = time.process_time()
    return job(attempt), time.process_time() - began


def _failures(verdict: Verdict) -> list[str]:
    failed = [each for each in verdict.results if each.outcome != "passed"]
    return [each.message for each in verdict.problems] + [
        each.title + " (too slow)" * (each.outcome == "too slow") for each in failed
    ]
