"""One SD instruction at a time, through changes of mode, power cuts and a full disk."""

import errno
from pathlib import Path

import pytest

from rig.card import SD, card, do, flags, put, start
from rig.ftp import files
from rig.lan import bench_of

pytestmark = pytest.mark.usefixtures("folder")


def test_one_at_a_time(caplog):
    _, plc = card('F425 DT0 K500 K0 -> F433 "x" "second" -> F441 DT600 DT601 DT604')
    plc["DT0"] = 1
    start(plc)
    plc["DT0"] = 2
    assert (flags(plc), plc["DT600"]) == ((True, False, False, 0), 1)
    plc.scan(10)
    assert plc["R917A"]
    plc.scan()  # 10 ms, and 1000 bytes
    assert flags(plc) == (False, True, False, 0)
    assert files(SD) == {"data/dt000.bin": b"\1" + bytes(999)}
    assert "the SD card is busy" in caplog.text


def test_a_slow_scan_still_sees_it_busy():
    program = 'R917A -> +1 DT0\nR9013 -> F429 "d"\nR917A -> +1 DT1'
    plc = bench_of('sd_card = "sd"\nscan_ms = 100', program)["main"]
    plc.run(1)
    assert (plc["DT0"], plc["DT1"]) == (1, 2)


def test_power_cuts_and_prog():
    _, plc = card('F433 "x" "f"', 'F434 "f" DT0 DT5000')
    start(plc)
    plc.power_cycle()
    plc.run(1)
    assert (files(SD), flags(plc), plc["R9171"]) == ({}, (False, False, False, 0), True)
    for n in range(2):
        start(plc, n)
        plc.stop()
        plc.start()
        plc.run(1)
    assert (files(SD), plc["DT0"], plc["R917A"]) == ({"f": b"x\r\n"}, 0, False)


@pytest.mark.parametrize("mode", [0, 1, 2])
def test_a_disk_that_fills_midway_loses_nothing(mode, monkeypatch):
    class Filling:
        def __init__(self, file):
            self.file, self.is_first = file, True

        def __getattr__(self, name):
            return getattr(self.file, name)

        def __enter__(self):
            return self

        def __exit__(self, *_):
            self.file.close()

        def write(self, data):
            if not self.is_first:
                return self.file.write(data)
            self.is_first = False
            self.file.write(data[:7])
            raise OSError(errno.ENOSPC, "No space left on device")

    _, plc = card('F427 DT0 K9 "f" DT50', held={"f": b"mine"})
    put(plc, 50, 1, mode)
    with monkeypatch.context() as patch:
        real = Path.open
        patch.setattr(Path, "open", lambda *a, **k: Filling(real(*a, **k)))
        assert do(plc) == 9
    assert files(SD) == {"f": b"mine"}


def test_a_runaway_program_stops_at_the_size_of_the_card():
    program = "!R917A -> +1 DT0 -> F425 DT100 K1 DT0"
    plc = bench_of('sd_card = "sd"\nsd_card_mb = 1', program)["main"]
    plc.run(1)
    assert len(files(SD)) == 31  # of 32 clusters, the folder has one
