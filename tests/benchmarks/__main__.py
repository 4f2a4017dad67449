"""Rungbox beside its peers: python tests/benchmarks [NAME...]"""

import importlib
import os
import platform
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

NAMES = [
    "benches",
    "scan",
    "mixed",
    "motion",
    "loading",
    "growth",
    "code_pages",
    "slaves",
    "real_time",
    "cyclic",
    "bursts",
    "fleet",
    "workbench",
    "drawing",
    "classroom",
    "school",
    "startup",
]

names = sys.argv[1:] or NAMES
if unknown := [name for name in names if name not in NAMES]:
    sys.exit(f"no benchmark {unknown[0]}; there are {', '.join(NAMES)}")
if len(names) > 1:
    print(
        f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}",
        flush=True,
    )
    # A process for each, or memory that one has freed would hide what the next one takes.
    for name in names:
        subprocess.run([sys.executable, Path(__file__).parent, name], check=True)
else:
    module = importlib.import_module(f"benchmarks.{names[0]}")
    print(f"\n== {names[0]}: {module.__doc__.splitlines()[0]}", flush=True)
    module.main()
