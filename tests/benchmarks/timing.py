"""How the benchmarks measure."""

import statistics
import time


def median_seconds(action, repeats=7):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def interleaved(repeats=9, **actions):
    """Seconds for one unit of each ``(action, units)``. They take turns, so drift hits all."""
    times = {name: [] for name in actions}
    for _ in range(repeats):
        for name, (action, units) in actions.items():
            times[name].append(median_seconds(action, 1) / units)
    return {name: statistics.median(each) for name, each in times.items()}
