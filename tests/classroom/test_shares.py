import asyncio
from types import SimpleNamespace

import pytest

from rungbox.base.time.clock import SECOND, Clock
from rungbox.classroom.marking import Workers
from rungbox.classroom.shares import Allowance, MeteredPace, Share


def test_a_share_refills_up_to_its_limit():
    now = [0]
    share = Share(2, 10, lambda: now[0])
    share.spend(14)
    assert share.wait_s == 2
    now[0] = 100
    assert share.left == 10


def test_a_bench_keeps_real_time_while_it_is_looked_at_and_has_a_share():
    now, clock = [0], Clock()
    share = Share(0.05, 1, lambda: now[0])
    pace = MeteredPace(clock, share, lambda: now[0])
    for host, bench, debt in [(0.25, 0.25, 0), (60, 1.25, 0), (60.5, 1.25, 2), (600, 2.25, 0)]:
        share.spend(debt)
        now[0] = host
        pace.catch_up()
        assert clock.now == bench * SECOND


def test_long_checks_must_rest_and_leave_a_worker_free():
    async def main():
        workers, running, release = Workers(), [], asyncio.Event()

        async def run(job, limit_s):
            running.append(job)
            await release.wait()
            return "verdict", 12

        workers.pool, attempt = SimpleNamespace(run=run), SimpleNamespace(limit_s=10)
        slow, slower, quick = students = [Allowance() for _ in range(3)]
        slow.last_check_s = slower.last_check_s = 9
        checks = [asyncio.create_task(workers.check(str, attempt, each)) for each in students]
        await asyncio.sleep(0)
        assert len(running) == 2
        with pytest.raises(ValueError, match="still running"):
            await workers.check(str, attempt, quick)
        release.set()
        assert await asyncio.gather(*checks) == ["verdict"] * 3
        with pytest.raises(ValueError, match="try again"):
            await workers.check(str, attempt, quick)

    asyncio.run(main())
