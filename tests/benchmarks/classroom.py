"""An hour of the traffic light under a scenario, a class of 100 graded, and Check."""

import asyncio
import os
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.timing import median_seconds
from rig.host import ROOT, rungbox
from rungbox.base.host.processes import ProcessPool
from rungbox.bench.project.loading import load_project
from rungbox.program.language.loader import text_source
from rungbox.scenarios import course
from rungbox.scenarios.suite import Suite
from rungbox.scenarios.syntax import read_scenarios
from rungbox.scenarios.verdict import Attempt, judge
from rungbox.web.replay import warm_up

HOUR = "never MainGreen & SideGreen\nwait 1h\nexpect MainGreen within 30s"


async def checks():
    """Each lesson's solution, in the worker's processor time."""
    pool, times = ProcessPool(warm_up), {}
    run = partial(pool.run, limit_s=600)
    print(f"starting Check's worker   {await run(time.process_time):.2f} s")
    for name, folder in course.lessons().items():
        solution = (folder / "solution/main.lad").read_text()
        attempt, began = (
            Attempt.of(load_project(folder), "main", solution, 600),
            await run(time.process_time),
        )
        assert (await run(partial(judge, attempt))).has_passed
        times[name] = await run(time.process_time) - began
    slowest = ", ".join(f"{name} {times[name]:.2f} s" for name in sorted(times, key=times.get)[-3:])
    print(f"a Check, median lesson    {statistics.median(times.values()):.2f} s; slowest {slowest}")
    status = Path(f"/proc/{await run(os.getpid)}/status").read_text()
    print(f"its worker's peak memory  {int(status.split('VmHWM:')[1].split()[0]) >> 10} MiB")
    await pool.close()


def main():
    asyncio.run(checks())
    suite, [scenario] = Suite(ROOT / "programs/traffic-light"), read_scenarios(text_source(HOUR))

    def hour():
        assert suite.run(scenario).outcome == "passed"

    print(f"one hour at a 1 ms scan   {median_seconds(hour, 3):.2f} s (goal 2)")
    solution = (ROOT / "programs/course/08-step-ladder/solution/main.lad").read_text()
    with tempfile.TemporaryDirectory() as folder:
        for n in range(100):
            Path(folder, f"{n}.lad").write_text(
                solution.replace("K50", "K30") if n % 4 == 0 else solution
            )

        def grade():
            assert rungbox("grade", "step-ladder", folder).stdout.startswith("75 of 100")

        print(f"100 submissions, lesson 8 {median_seconds(grade, 3):.2f} s (goal 20)")
