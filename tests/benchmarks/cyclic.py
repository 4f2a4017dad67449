"""An outside EtherNet/IP scanner reads the PLC for a minute, at an RPI of 10 ms."""

import statistics
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from rig.host import free_ports, project_running
from rig.outside_scanner import scanning

SECONDS, RPI_MS, TIMEOUT_MS = 60, 10, 40


def main():
    ports = free_ports(2)
    keys = f"ethernet_ip = {{ port = {ports[0]}, io_port = {ports[1]}, "
    keys += 'map.1 = { instance = 100, data = "DT0-DT99" } }'
    with (
        tempfile.TemporaryDirectory() as folder,
        project_running(Path(folder), "rise(R901C) -> F35 DT0", keys) as plc,
    ):
        with scanning(ports, (100, 200), rpi_ms=RPI_MS) as scanner:
            time.sleep(SECONDS)
            arrivals, counted = [*scanner.arrivals, time.monotonic()], scanner.word(0)
        log = plc.finish()
    gaps = [1000 * (later - earlier) for earlier, later in pairwise(arrivals)]
    late, dropped = sum(gap > TIMEOUT_MS for gap in gaps), log.count("timed out")
    print(
        f"{len(gaps)} packets of 200 bytes in {SECONDS} s, in which the program counted {counted}; "
        f"apart by {statistics.median(gaps):.2f} ms at p50, "
        f"{statistics.quantiles(gaps, n=100)[98]:.2f} at p99 and {max(gaps):.2f} at most\n"
        f"time-outs of {TIMEOUT_MS} ms: {late} at the scanner, {dropped} at the PLC (goal 0)"
    )
    if late or dropped:
        sys.exit(1)
