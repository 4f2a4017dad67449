"""From starting the command to its first useful output."""

import os
import tempfile

from benchmarks.timing import median_seconds
from rig.host import free_offset, rungbox, running


def main():
    with tempfile.TemporaryDirectory() as cache:

        def until_ready():
            offset = free_offset(5020, 32769)
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            with running("demo", "--no-web", "--port-offset", offset, env=environment):
                pass

        print(f"first start, to ready  {median_seconds(until_ready, 1):5.2f} s (goal 15)")
        print(f"later starts           {median_seconds(until_ready):5.2f} s (goal 2)")
    print(f"--help                 {median_seconds(lambda: rungbox('--help')):5.2f} s (goal 0.4)")
