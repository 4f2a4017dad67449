"""A PLC with an SD card, and running one of its instructions."""

from pathlib import Path

from rig.ftp import make
from rig.lan import bench_of

SD = Path("sd")
TREE = {"a.txt": b"A", "b.txt": b"B", "d/a.txt": b"da", "d/c.txt": b"dc", "d/in/x": b"x"}


def card(*rungs, keys="", held=None):
    """Rung n runs at a rise of Xn."""
    make(SD, held or {})
    program = "\n".join(f"rise(X{n}) -> {each}" for n, each in enumerate(rungs))
    bench = bench_of(f'sd_card = "sd"\n{keys}', program)
    bench["main"].scan()
    return bench, bench["main"]


def put(plc, first, *words):
    for n, word in enumerate(words):
        plc[f"DT{first + n}"] = word


def start(plc, n=0):
    plc[f"X{n}"] = True
    plc.scan()
    plc[f"X{n}"] = False


def flags(plc):
    return plc["R917A"], plc["R917B"], plc["R917C"], plc["DT90530"]


def do(plc, n=0):
    start(plc, n)
    plc.run(1.5)
    code = plc["DT90530"]
    assert (plc.error, flags(plc)) == (None, (False, True, code != 0, code))
    return code
