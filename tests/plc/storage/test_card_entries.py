"""The SD instructions on whole files and folders, and the paths that they take."""

import os
from datetime import UTC, datetime

import pytest

from rig.card import SD, TREE, card, do, flags, start
from rig.ftp import files, make
from rig.letter_case import require_case_renames
from rig.symlinks import symlink

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("rung", "code", "changes"),
    [
        ('F429 "d"', 0, {}),
        ('F429 "a.txt"', 5, {}),
        ('F429 "p/q"', 4, {}),
        ('F430 "d/in"', 7, {}),
        ('F430 "p"', 4, {}),
        ('F431 "d"', 7, {}),
        ('F431 "/"', 3, {}),
        ('F431 "D/IN/"', 0, {"d/in/x": None}),
        ('F432 "A.TXT"', 0, {"a.txt": None}),
        ('F432 "d"', 3, {}),
        ('F432 "p"', 4, {}),
        ('F433 "x" "p/q"', 4, {}),
        ('F433 "x" "a.txt/q"', 4, {}),
        ('F435 "a.txt" "d/new one"', 0, {"a.txt": None, "d/new one": b"A"}),
        ('F435 "a.txt" "B.txt"', 5, {}),
        ('F435 "a.txt" "a.txt"', 5, {}),
        ('F435 "a.txt" "A.txt"', 0, {"a.txt": None, "A.txt": b"A"}),
        ('F435 "d/in" "D/IN"', 0, {"d/in/x": None, "d/IN/x": b"x"}),
        ('F435 "d/in" "d/out"', 0, {"d/in/x": None, "d/out/x": b"x"}),
        ('F435 "d" "d/in/d"', 3, {}),
        ('F436 "a.txt" "b.txt" K0', 0, {"b.txt": b"A"}),
        ('F436 "a.txt" "b.txt" K1', 5, {}),
        ('F436 "b.txt" "d" K1', 0, {"d/b.txt": b"B"}),
        ('F436 "d" "/" K0', 0, {"a.txt": b"da", "c.txt": b"dc"}),
        ('F436 "/" "d" K1', 5, {}),
        ('F436 "d" "a.txt" K0', 3, {}),
        ('F436 "a.txt" "A.TXT" K0', 3, {}),
        ('F436 "p" "d" K0', 4, {}),
        ('F437 "a.txt" "d" K0', 0, {"a.txt": None, "d/a.txt": b"A"}),
        ('F437 "a.txt" "p/" K0', 3, {}),
        ('F437 "a.txt" "backup" K0', 3, {}),
        ('F436 "a.txt" "d/backup" K0', 3, {}),
        ('F437 "a.txt" "a.old" K0', 0, {"a.txt": None, "a.old": b"A"}),
        ('F437 "a.txt" "p/a.txt" K0', 3, {}),
        ('F437 "d/in" "d" K1', 0, {"d/in/x": None, "d/x": b"x"}),
    ],
)
def test_files_and_folders(rung, code, changes):
    if len({each.lower() for each in changes}) < len(changes):
        require_case_renames()
    _, plc = card(rung, held=TREE)
    assert (do(plc), files(SD)) == (code, {k: v for k, v in (TREE | changes).items() if v})


def test_a_folder_comes_and_goes():
    _, plc = card('F429 "p"', 'F430 "p"')
    assert (do(plc, 0), (SD / "p").is_dir(), do(plc, 1), (SD / "p").exists()) == (0, True, 0, False)


def test_a_read_only_file_stops_the_whole_instruction():
    held = {"d/a": b"1", "d/b": b"2", "e/a": b"3", "e/b": b"4"}
    rungs = 'F431 "d"', 'F436 "e" "d" K0', 'F437 "d" "e" K0', 'F433 "x" "d/b"', 'F432 "d/b"'
    _, plc = card(*rungs, held=held)
    (SD / "d/b").chmod(0o444)
    assert ([do(plc, n) for n in range(5)], files(SD)) == ([7] * 5, held)


def test_status_space_and_wear():
    rungs = 'F440 "old" DT0', 'F433 "abc" "new"', 'F440 "new" DT0', "F439 DT20"
    keys = "sd_card_mb = 1"
    _, plc = card(*rungs, "F441 DT30 DT31 DT34", keys=keys, held={"old": bytes(70_000)})
    os.utime(SD / "old", (0, datetime(2019, 3, 4, 5, 6, 7, tzinfo=UTC).timestamp()))
    assert (do(plc), list(plc.words("DT0", 10))) == (0, [0x20, 0, 4464, 1, 19, 3, 4, 5, 6, 7])
    assert (do(plc, 1), do(plc, 2), do(plc, 3)) == (0, 0, 0)
    assert list(plc.words("DT0", 10)) == [0x20, 0, 5, 0, 25, 1, 1, 0, 0, 1]
    assert plc["DT20:u32"] == 1024 - 96 - 32
    start(plc, 4)
    assert plc["DT30"] == -1
    plc.run(0.1)
    assert list(plc.words("DT30", 5)) == [0, 0x2501, 0x0100, 0x0006, 0]


def test_no_path_leaves_the_card(folder):
    _, plc = card('F433 "x" DT0', held={"a": b"a"})
    before = files(folder)
    for path in (
        "", "../x", "a/../../x", "C:\\x", "C:x", "\\\\host\\share\\x", "NUL", "d/com1.csv", "x.",
        "x ", "a:stream", "*.csv", "x\0y", "caf\xe9", "a/" * 9 + "x", "x" * 256,
    ):  # fmt: skip
        plc["DT0"], plc["DT1:text256"] = len(path), path
        start(plc)
        assert flags(plc) == (False, True, True, 3), path
        plc.scan()
    assert files(folder) == before


def test_links_are_not_followed(folder):
    make(folder, {"secret/key": b"k", "sd/d/a": b"a"})
    symlink(folder / "sd/out", folder / "secret")
    symlink(folder / "sd/d/key", folder / "secret/key")
    symlink(folder / "secret/back", folder / "sd/d/a")
    rungs = 'F434 "out/key" DT0 DT5000', 'F433 "x" "d/key"', 'F436 "d" "/" K0', 'F431 "out"'
    _, plc = card(*rungs, 'F432 "out/back"', 'F431 "d"')
    before = files(folder)
    assert ([do(plc, n) for n in range(6)], files(folder)) == ([3] * 6, before)
