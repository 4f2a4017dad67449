"""What a host can do to a running bench. Kills and full disks are with the storage tests."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from faults.soak import soak
from rig import host
from rig.host import (
    COMMAND,
    PATIENCE,
    eventually,
    free_ports,
    project_running,
    running,
    system_program,
)
from rig.in_process import rungbox

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="it needs Linux's /proc and signals"
)
TIMER = "R9010 -> TML 0 K30000\nR900F -> SET Y0\nR9010 -> F0 DT90056 DT0"


def read(bench, device):
    return int(rungbox("read", bench.urls["mewtocol-com"], device).stdout.split("=")[1])


def test_a_short_soak(folder):
    """This finds a gross leak, in MiB. test_rough_clients.py counts bytes."""
    assert soak(folder, 3) < 16


def test_timers_count_the_time_of_a_suspended_process(folder):
    with project_running(folder, TIMER, "") as bench:
        before, began = read(bench, "EV0"), time.monotonic()
        bench.process.send_signal(signal.SIGSTOP)
        time.sleep(0.5)
        stopped_ms = 1000 * (time.monotonic() - began)
        bench.process.send_signal(signal.SIGCONT)
        assert before - read(bench, "EV0") >= stopped_ms
        assert read(bench, "Y0") == 1


def test_a_jump_of_the_hosts_clock_moves_neither_timers_nor_the_calendar(folder):
    system_program("faketime")
    library, offset = next(Path("/usr/lib").rglob("libfaketimeMT.so.1")), folder / "offset"
    offset.write_text("+0")
    faking = {
        "LD_PRELOAD": str(library),
        "FAKETIME_TIMESTAMP_FILE": str(offset),
        "FAKETIME_NO_CACHE": "1",
    }
    faking |= {"FAKETIME_DONT_FAKE_MONOTONIC": "1", "FAKETIME_FORCE_MONOTONIC_FIX": "0"}
    with project_running(folder, TIMER, "", env=os.environ | faking) as bench:
        month = read(bench, "DT0")
        for jump in ("+400d", "-400d"):
            offset.write_text(jump)
            left = read(bench, "EV0")
            eventually(lambda left=left: 0 < read(bench, "EV0") < left)
            assert read(bench, "DT0") == month
        bench.finish()  # killed, it would leave faketime's files in /dev/shm
    year = subprocess.check_output(["date", "+%Y"], env=os.environ | faking, text=True)
    assert int(year) < time.localtime().tm_year


def test_a_project_folder_that_cannot_be_written(folder):
    (folder / "main.lad").write_text("X0 -> OT Y0")
    (folder / "rungbox.toml").write_text(
        f'[plc.main]\nprogram = "main.lad"\nsystem_port = {free_ports(1)[0]}'
    )
    (folder / ".rungbox").write_text("")  # which stops root too, as permissions do not
    [line] = host.rungbox("run", ".", "--no-web").stderr.splitlines()
    assert "pass --state" in line
    with running("run", ".", "--no-web", "--state", folder.parent / "state") as bench:
        assert read(bench, "Y0") == 0


def nested_blocks(depth):
    blocks = [f"BLOCK b{n}()\n" + f"EN -> b{n + 1}\n" * 10 + "END_BLOCK\n" for n in range(depth)]
    return "".join(blocks) + f"BLOCK b{depth}()\nEN -> SET Y0\nEND_BLOCK\nX0 -> b0"


TOO_MUCH = {
    "size.lad": (lambda: "\n" * (17 << 20), "16 MiB"),
    "lines.lad": (lambda: "\n" * 500_000, "400000 lines"),
    "line.lad": (lambda: "X0 & " * 100_000, "limit of 10000"),
    "brackets.lad": (lambda: "X0 & (" * 1400 + "X1" + ")" * 1400 + " -> OT Y0", "60"),
    "errors.lad": (lambda: "OTT Y0\n" * 20_000, "1000 errors"),
    "steps.lad": (lambda: "X0 -> F0 K1 DT0\n" * 100_000, "steps"),
    "blocks.lad": (lambda: nested_blocks(12), "block"),
    "nested.toml": (lambda: "a = " + "[" * 50_000, "nested.toml"),
    "members.toml": (
        lambda: "".join(f'[plc.p{n}]\nprogram = "a.lad"\n' for n in range(9000)),
        "1000",
    ),
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_input_past_a_limit_is_refused_under_a_memory_cap(folder, name):
    import resource

    text, words = TOO_MUCH[name]
    Path(name).write_text(text())
    Path("a.lad").write_text("")
    done = subprocess.run(
        [*COMMAND, "check", name],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30)),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True, text=True, timeout=PATIENCE, check=False,
    )  # fmt: skip
    assert (done.returncode, "Traceback" in done.stderr, words in done.stdout) == (1, False, True)
