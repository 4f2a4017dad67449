"""How the benchmarks measure."""

import statistics
import time
from contextlib import contextmanager
from pathlib import Path


def median_seconds(action, repeats=7, clock=time.perf_counter):
    times = []
    for _ in range(repeats):
        start = clock()
        action()
        times.append(clock() - start)
    return statistics.median(times)


def interleaved(repeats=9, clock=time.perf_counter, **actions):
    """Seconds for one unit of each ``(action, units)``. They take turns, so drift hits all."""
    times = {name: [] for name in actions}
    for _ in range(repeats):
        for name, (action, units) in actions.items():
            times[name].append(median_seconds(action, 1, clock) / units)
    return {name: statistics.median(each) for name, each in times.items()}


@contextmanager
def noting_theft():
    """A virtual machine's host may take its cores away, which no latency survives."""

    def ticks():
        user, nice, system, *_, stolen = map(int, Path("/proc/stat").read_text().split()[1:9])
        return user + nice + system + stolen, stolen

    before = ticks()
    yield
    wanted, stolen = (now - then for now, then in zip(ticks(), before, strict=True))
    print(f"  the host withheld {stolen / wanted:.0%} of the processor time that was asked for")
