"""Hold areas on disk, under virtual time."""

import errno
import os
import shutil
from contextlib import contextmanager

import pytest

from rig.host import ROOT
from rig.script import drive
from rungbox import Bench
from rungbox.bench.project import load_project
from rungbox.bench.state import keeping_state
from rungbox.bench.wiring import BenchError, Wiring

PROGRAM = "X0, X1 -> CT 1008 K5\nX2 -> P13 DT0 K1 K3\nX3 -> F12 K3 K1 DT100"
SAMPLE = ROOT / "tests/samples/hold-v1.hold"


@contextmanager
def session(folder, keys=""):
    (folder / "main.lad").write_text(PROGRAM)
    (folder / "rungbox.toml").write_text(f'[plc.main]\nprogram = "main.lad"\n{keys}')
    wiring = Wiring(load_project(folder))
    with keeping_state(wiring, folder):
        yield Bench(wiring)["main"]


def test_values_and_flash_return(folder):
    with session(folder) as plc:
        drive(plc, "DT0=9 DT32764=-1 R511F=1 . WX0=5 .")
    with session(folder) as plc:
        drive(plc, "DT0?0 DT32764?-1 R511F?1 X3=1 . EV1008?4 DT100?9")


def test_the_frozen_version_1_file_opens(folder):
    shutil.copy(SAMPLE, folder / "main.hold")
    with session(folder) as plc:
        drive(plc, "WR504?H8001 C1009?1 SV1009?3 DT32450?H1234,-1 X3=1 . EV1008?2 DT100?42")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda data: b"", "damaged"),
        (lambda data: data[:200], "damaged"),
        (lambda data: data.replace(b"3412", b"3413"), "damaged"),
        (lambda data: bytes(len(data)), "damaged"),
        (lambda data: data.replace(b"hold 1", b"hold 2"), "a later Rungbox"),
    ],
)
def test_a_file_that_cannot_be_used_is_reported_and_left_alone(folder, damage, words):
    (folder / "main.hold").write_bytes(data := damage(SAMPLE.read_bytes()))
    with pytest.raises(BenchError, match=words), session(folder):
        pass
    assert (folder / "main.hold").read_bytes() == data


def test_values_that_are_no_longer_held_are_set_aside(folder, caplog):
    shutil.copy(SAMPLE, folder / "main.hold")
    with session(folder, 'program_size = "64k"') as plc:
        drive(plc, "WR504?H8001")
    assert "values of DT are outside" in caplog.text
    assert (folder / "main.previous").read_bytes() == SAMPLE.read_bytes()


def test_a_full_disk_is_reported_and_the_old_file_stays(folder, caplog, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    shutil.copy(SAMPLE, folder / "main.hold")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(BenchError, match="not saved"), session(folder) as plc:
        drive(plc, "DT32450=1 +2s")
    assert "No space left" in caplog.text
    assert (folder / "main.hold").read_bytes() == SAMPLE.read_bytes()


def test_two_benches_cannot_share_a_folder(folder):
    with session(folder), pytest.raises(BenchError, match="another Rungbox"), session(folder):
        pass
