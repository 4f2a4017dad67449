"""What ``rungbox export`` writes, and what it leaves alone."""

import errno
from pathlib import Path

import pytest

from rig.exports import exported, text_of
from rig.in_process import rungbox
from rungbox import Bench
from rungbox.cli import exporting

pytestmark = pytest.mark.usefixtures("folder")
RUNG = "X0 -> OT Y0\n"


def contents():
    return {each: each.read_bytes() for each in Path().rglob("*") if each.is_file()}


@pytest.mark.parametrize("target", [".", "out", "main.lad", "missing/.."])
def test_nothing_is_overwritten(target):
    exported(RUNG, "")
    before = contents()
    result = rungbox("export", ".", "--out", target)
    assert (result.returncode, "exists already" in result.stderr) == (2, True)
    assert contents() == before


def test_a_full_disk_leaves_no_half_export(monkeypatch):
    def write(path, data):
        if path.suffix == ".html":
            raise OSError(errno.ENOSPC, "No space left on device", str(path))
        path.write_bytes(data)

    Path("main.lad").write_text(RUNG)
    monkeypatch.setattr(exporting, "replace_file", write)
    assert rungbox("export", ".", "--out", "out").returncode == 2
    assert list(contents()) == [Path("main.lad")]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("main.lad", "X0 -> OTT Y0", "did you mean OT"),
        ("rungbox.toml", '[device.a]\nmodel = "modbus-slave"', "has no PLC"),
    ],
)
def test_a_project_that_cannot_be_exported_makes_no_folder(name, text, message):
    Path(name).write_text(text)
    result = rungbox("export", name, "--out", "out")
    assert result.returncode and message in result.stderr
    assert not Path("out").exists()


def test_each_plc_has_files_of_its_own_on_any_system():
    names = ["Line", "line", "con", "炉"]
    for number, _ in enumerate(names):
        Path(f"{number}.lad").write_text(f"R9010 -> F0 MV K{number} DT0")
    tables = (f'[plc."{name}"]\nprogram = "{n}.lad"\n' for n, name in enumerate(names))
    Path("rungbox.toml").write_text("".join(tables), "utf-8")
    assert "Wrote 21 files" in rungbox("export", ".", "--out", "out").stdout
    assert len({each.name.lower() for each in Path("out").iterdir()}) == 21
    bench = Bench.load("out")
    bench.run(0.01)
    assert [bench[name]["DT0"] for name in names] == [0, 1, 2, 3]


def test_only_the_list_holds_a_password():
    out = exported(
        'X0 -> F470 FTPcSV "SV0,IPV4=192.168.1.50" "USER=bob,PASS=hunter22" "KEEP"',
        'sd_card = "sd"\nftp_server = { password = "tulip-4711" }\n'
        'ftp.server = [{ host = "192.168.1.50", password = "tulip-0815" }]',
    )
    for file in out.iterdir():
        assert b"tulip" not in file.read_bytes()
        assert (b"hunter" in file.read_bytes()) == (file.name == "main-list.txt")
    assert "step 1: the list has a password here" in text_of("differences.txt")


def test_no_python_runs_and_no_real_port_is_kept():
    Path("own.py").write_text("raise SystemExit(9)\nclass Pump: ...")
    keys = 'publish = "0.0.0.0"\ncom.0.url = "COM3"\n[plant.pump]\nmodel = "own.py:Pump"'
    text = (exported(RUNG, keys) / "rungbox.toml").read_text()
    assert not any(each in text for each in ("COM3", "0.0.0.0", "own.py"))


@pytest.mark.parametrize(
    ("program", "keys", "expected"),
    [
        ("X0 -> P0 MV K1 DT0", "", "step 1 (main.lad line 1): F0 MV: the FP0H has no P form"),
        ("X0 -> F13 ICWT DT0 K1 K0", "", "in the P form only"),
        ("X0 -> TMX 0 K-1", "", "step 1 (main.lad line 1): TMX with K-1 runs here, but not on"),
        ("X0 -> F257 SCMP DT0 DT20 DT40", "", "the FP0H takes two operands"),
        ("X0 -> F168 SPD1 DT0 K0", 'unsupported = "skip"', "but the FP0H does not"),
        ("X0 -> F253 SSET K9 'a$R' DT0", "", "step 1: a string has a control character"),
        ("ST X0\n" * 9 + "ANS\n" * 8 + "OT Y0", "", "step 0: this rung has 9 blocks open"),
        ("ST X0\n" + "PSHS\n" * 9 + "SET Y0\nPOPS\n" * 9 + "OT Y1", "", "branch stack"),
        (
            "BLOCK b()\nEN -> P0 MV K1 DT0\nEND_BLOCK\nX0 -> b\nX1 -> b",
            "",
            "steps 5, 15 (main.lad line 2)",
        ),
        (RUNG, "com.0.baud = 14400", "plc.main.com.0.baud: the real equipment has no 14400"),
        (RUNG, "sntp.port = 1123", "plc.main.sntp.port: the FP0H has no setting"),
        (RUNG, "sntp.timeout_ms = 3040", "steps of 100 ms, so the sheet has 3000 ms"),
        (RUNG, 'sntp.server = "time.local"', "needs a DNS server"),
        (RUNG, 'connection.1.remote = "127.0.0.1:502"', "is the computer that runs Rungbox"),
        (RUNG, 'ftp.server = [{ host = "10.0.0.1", tls = true }]', "checks no server's cert"),
        (RUNG, 'sd_card = "sd"\nftp_server.user = "me"', "needs at least 4 characters"),
        (
            RUNG,
            'connection.1 = { port = 9000, partner = "10.0.0.1" }\n'
            'connection.2 = { port = 9000, partner = "10.0.0.2" }',
            "cannot use one port of its own for two partners",
        ),
    ],
    ids=range(17),
)
def test_what_the_hardware_lacks(program, keys, expected):
    exported(program, keys)
    lacks, _ = " ".join(text_of("differences.txt").split()).split("Also to see to")
    assert expected in lacks


def test_what_is_no_lack_is_listed_apart():
    exported("ST X0\n" * 8 + "ANS\n" * 7 + "OT Y20\nT5 -> OT Y0\nX1 -> ?", "scan_ms = 5")
    lacks, others = " ".join(text_of("differences.txt").split()).split("Also to see to")
    assert "Nothing was found" in lacks
    for each in ("T5 never comes on", "line 18: this rung is not", "Y20: the control", "scan_ms"):
        assert each in others
