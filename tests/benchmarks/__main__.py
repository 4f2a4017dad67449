"""Rungbox beside its peers: python tests/benchmarks [NAME...]"""

import importlib
import os
import platform
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

NAMES = [
    "scan",
    "mixed",
    "loading",
    "slaves",
    "real_time",
    "fleet",
    "workbench",
    "classroom",
    "startup",
]

print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"no benchmark {name}; there are {', '.join(NAMES)}")
    module = importlib.import_module(f"benchmarks.{name}")
    print(f"\n== {name}: {module.__doc__.splitlines()[0]}", flush=True)
    module.main()
