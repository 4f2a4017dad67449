"""The card's faults, and the instructions, logs and FTP that share it."""

import ftplib
import io
import shutil
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from rig.ftp import OFFICE, client, files, make
from rig.host import PATIENCE, eventually, free_ports, project_running
from rig.in_process import rungbox
from rig.lan import bench_of
from rig.letter_case import require_case_renames
from rungbox import Plc, ProgramError
from rungbox.bench.project import students
from rungbox.bench.project.loading import load_project
from rungbox.bench.running.ftp_servers import publish_ftp
from rungbox.bench.running.wiring import Wiring
from rungbox.classroom.shelf import Offer
from rungbox.scenarios.verdict import Attempt, judge

pytestmark = pytest.mark.usefixtures("folder")
SD = Path("sd")
LOG = 'sd_card = "sd"\nscan_ms = 10\nlog.0 = { data = ["DT0"], every = "1s", header = [] }'
OPEN = "LOG0/Sample(-------------).csv"


@pytest.mark.parametrize(
    ("fault", "codes", "relays"),
    [
        ("card_missing", [1, 1, 1, 1], (False, False)),
        ("card_protected", [2, 2, 0, 2], (True, True)),
        ("card_full", [9, 9, 0, 0], (True, False)),
    ],
)
def test_instructions_meet_each_fault(fault, codes, relays):
    make(SD, {"f": b"1"})
    rungs = 'F433 "x" "f"', 'F429 "d"', 'F434 "f" DT0 DT5000', 'F432 "f"'
    program = "\n".join(f"X{n} -> P{each[1:]}" for n, each in enumerate(rungs))
    bench = bench_of('sd_card = "sd"', program, f'[[fault]]\non = "main"\n{fault} = true')
    plc = bench["main"]
    plc.scan()
    for n, code in enumerate(codes):
        plc[f"X{n}"] = True
        plc.scan()
        assert plc["R917A"] == (code not in (1, 2))
        plc.run(0.1)
        assert plc["DT90530"] == code
    assert (plc["R9171"], plc["R9174"]) == relays
    bench.heal("main")
    assert (plc["R9171"], plc["R9174"]) == (True, False)


def test_a_card_that_is_pulled_while_busy():
    bench = bench_of('sd_card = "sd"', 'R9013 -> F433 "x" "f"')
    bench.run(0.005)
    bench.inject("main", card_missing=True)
    bench.run(0.1)
    assert (bench["main"]["DT90530"], SD.exists()) == (1, False)


def test_without_a_card():
    plc = bench_of("", "R9013 -> F441 DT0 DT1 DT4")["main"]
    plc.scan()
    assert (plc["DT90530"], plc["DT0"], plc["R9171"]) == (1, 3, False)
    said = rungbox("check", ".")
    assert 'add sd_card = "sd"' in said.stdout + said.stderr


def test_only_a_plc_has_a_card():
    with pytest.raises(ValueError, match="office is no PLC"):
        bench_of("", "", OFFICE).inject("office", card_full=True)
    with pytest.raises(ProgramError, match="office is no PLC"):
        bench_of("", "", f'{OFFICE}\n[[fault]]\non = "office"\ncard_full = true')


@pytest.mark.parametrize("fault", ["card_missing", "card_protected", "card_full"])
def test_a_log_loses_just_the_records_of_the_fault(fault, caplog):
    planned = f'[[fault]]\non = "main"\nat = "2500ms"\nuntil = "4500ms"\n{fault} = true'
    bench_of(LOG, "", planned).run(5.5)
    assert [line[11:19] for line in files(SD)[OPEN].decode().split()] == [
        f"00:00:0{n}" for n in (1, 2, 5)
    ]
    assert "2 records have been dropped: the card is" in caplog.text


@pytest.mark.parametrize("rung", [f'F432 "{OPEN}"', 'F431 "log0"', 'F435 "LOG0" "old"'])
def test_the_open_file_of_a_log_is_in_use(rung):
    bench = bench_of(LOG, f"R9010 -> TMX 0 K25\nrise(T0) -> {rung}")
    bench.run(3.5)
    assert (bench["main"]["DT90530"], files(SD)[OPEN].count(b"\n")) == (11, 3)


def test_a_file_that_ftp_sends_is_in_use():
    make(SD, {"a1.csv": b"1"})
    bench, plc = client("PUTFILE,NON", "/a*.csv", "/", rung='F432 "a1.csv"')
    plc["X0"] = plc["X1"] = True
    bench.run(1)
    assert (plc["DT90530"], files(Path("office"))) == (11, files(SD))


@pytest.mark.parametrize(
    ("how", "fault"),
    [
        ("PUTFILE,NON", "card_missing"),
        ("GETFILE,NON", "card_protected"),
        ("GETFILE,NON", "card_full"),
    ],
)
def test_the_ftp_client_meets_the_faults(how, fault, caplog):
    make(Path(), {"sd/a": b"card", "office/a": b"office"})
    bench, plc = client(how, "/a", "/")
    bench.inject("main", **{fault: True})
    plc["X0"] = True
    bench.run(1)
    assert (files(SD), files(Path("office"))) == ({"a": b"card"}, {"a": b"office"})
    assert "on the SD card: the card is" in caplog.text


@contextmanager
def served(keys='sd_card = "sd"', program=""):
    [port] = free_ports(1)
    bench = bench_of(f"{keys}\nftp_server.port = {port}", program)
    bench.run(0.1)
    with ExitStack() as stack:
        publish_ftp(bench._wiring, 0, None, stack)
        ftp = stack.enter_context(ftplib.FTP())
        ftp.connect("127.0.0.1", port, timeout=PATIENCE)
        ftp.login("root", "Pana3755")
        yield bench, ftp


def test_the_ftp_server_has_one_file_for_every_case():
    make(SD, {"d/r1.csv": b"old"})
    with served() as (_, ftp):
        ftp.storbinary("STOR D/R1.CSV", io.BytesIO(b"new"))
        assert files(SD) == {"d/r1.csv": b"new"}
        ftp.cwd("D")
        got = []
        ftp.retrbinary("RETR R1.csv", got.append)
        ftp.rename("r1.CSV", "R1.csv")
    assert got == [b"new"]
    require_case_renames()
    assert files(SD) == {"d/R1.csv": b"new"}


def test_half_an_upload_is_not_read():
    with served(program='rise(X0) -> F434 "R" DT10 DT0') as (bench, ftp):
        plc = bench["main"]

        def read():
            for level in (True, False):
                plc["X0"] = level
                plc.run(0.1)
            return plc["DT90530"], plc["DT10:counted"]

        ftp.voidcmd("TYPE I")
        with ftp.transfercmd("STOR r") as data:
            data.sendall(b"12")
            assert read() == (11, "")
            data.sendall(b"34")
        ftp.voidresp()
        assert read() == (0, "1234")


def test_the_ftp_server_leaves_a_log_its_open_file():
    make(SD, {"f": b"1"})
    with served(LOG) as (bench, ftp):
        bench.run(2)
        for action in (
            lambda: ftp.delete(OPEN.upper()),
            lambda: ftp.rename(OPEN, "taken.csv"),
            lambda: ftp.rename("f", OPEN),
            lambda: ftp.rename("LOG0", "old"),
            lambda: ftp.storbinary(f"STOR {OPEN}", io.BytesIO(b"x")),
        ):
            with pytest.raises(ftplib.error_perm, match="in use by LOG0"):
                action()
    assert files(SD)[OPEN].count(b"\n") == 2


def test_the_ftp_client_leaves_a_log_its_open_file(caplog):
    bench, plc = client("PUTFILE,DEL", "/LOG0/*.csv", "/", keys=LOG.splitlines()[-1])
    bench.run(2)
    plc["X0"] = True
    bench.run(0.5)
    assert files(SD)[OPEN].count(b"\n") == 2
    assert "not deleted: on the SD card: it is in use by LOG0" in caplog.text


def test_the_ftp_client_makes_no_twin():
    make(Path(), {"sd/d/r1.csv": b"old", "office/R1.CSV": b"new"})
    bench, plc = client("GETFILE,NON", "/R1.CSV", "/D")
    plc["X0"] = True
    bench.run(1)
    assert files(SD) == {"d/r1.csv": b"new"}


def test_each_spell_of_losses_has_its_own_count(caplog):
    bench = bench_of(LOG, "")
    bench.run(3.5)
    (SD / OPEN).unlink()
    for fault, seconds in (("card_missing", 4), ("card_full", 2), (None, 1), ("card_full", 6)):
        bench.heal("main")
        if fault:
            bench.inject("main", **{fault: True})
        for _ in range(seconds):
            bench.run(1)
    bench["main"].stop()
    bench.run(1)
    told = [each.getMessage() for each in caplog.records if each.levelname == "ERROR"]
    assert "3 records have been dropped: another program deleted" in told[0]
    assert [each.removeprefix("main LOG0: ") for each in told if "in all" in each][1:] == [
        f"{count} records have been dropped: the card is {cause} (in all)"
        for count, cause in ((4, "missing"), (2, "full"), (6, "full"))
    ]


def test_the_ftp_server_meets_the_faults():
    make(SD, {"f": b"old"})
    with served() as (bench, ftp):
        for fault, words in (("card_full", "full"), ("card_protected", "write-protected")):
            bench.inject("main", **{fault: True})
            with pytest.raises(ftplib.error_perm, match=words):
                ftp.storbinary("STOR f", io.BytesIO(b"new"))
        assert ftp.nlst() == ["f"]
        bench.inject("main", card_missing=True)
        with pytest.raises(ftplib.error_perm, match="missing"):
            ftp.nlst()
    assert files(SD) == {"f": b"old"}


def test_in_real_time(folder):
    make(SD, {"in": b"hi"})
    program = 'R9013 -> F434 "in" DT0 DT5000\nR917B -> SET R0\nrise(R0) -> F433 DT0 "out"'
    with project_running(folder, program, 'sd_card = "sd"'):
        eventually(lambda: (SD / "out").exists())
    assert files(SD)["out"] == b"hi\r\n"


@pytest.mark.parametrize(("how", "there"), [("PUT", "office"), ("GET", "sd")])
def test_a_student_cannot_copy_without_end(how, there, folder, monkeypatch):
    monkeypatch.setattr(students, "TRANSFERRED_BYTES", 25)
    here = "sd" if how == "PUT" else "office"
    make(folder / here, dict.fromkeys("abc", bytes(10)))
    client(f"{how}FILE,NON", "/*", "/")
    wiring = Wiring(students.for_a_student(load_project(folder)))
    wiring.clock.advance_to(100_000)
    Plc(wiring.controllers["main"])["X0"] = True
    wiring.clock.advance_to(1_000_000)
    assert set(files(folder / there)) == {"a", "b"}


def test_short_cuts_change_nothing(folder):
    """A second PLC and a log crowd the clock, so that the first lags while its card works."""
    program = """
!T0 -> TMR 0 K23
rise(T0) & !R917A -> F425 DT0 K3000 K1 -> SET R0
R0 & !R917A -> F426 K1 K4 DT10 -> RST R0
R917A -> +1 DT0
R917C -> +1 DT1
!R9171 -> +1 DT2
rise(R917B) -> +1 DT3
"""
    more = '[plc.b]\nprogram = "b.lad"\n[[fault]]\non = "main"\ncard_missing = true\n'
    bench_of(
        LOG.replace("= 10", "= 1"),
        program,
        more + 'at = "700ms"\nuntil = "1s"',
        b="R9010 -> +1 DT0",
    )

    def outcome(takes_short_cuts, step):
        shutil.rmtree(SD, ignore_errors=True)
        wiring = Wiring(load_project(folder), takes_short_cuts=takes_short_cuts)
        for time in range(step, 2_000_001, step):
            wiring.clock.advance_to(time)
        return list(Plc(wiring.controllers["main"]).words("DT0", 14)), files(SD)

    words, _ = plain = outcome(False, 2_000_000)
    assert all([*words[:4], words[10]])
    assert outcome(True, 2_000_000) == outcome(True, 125_000) == plain


def test_a_student_has_a_small_card(folder, tmp_path):
    text = "R9013 -> F439 DT0"
    bench_of('sd_card = "sd"', text)
    Path("task.md").write_text("# Space")
    Path("main.scenario").write_text('scenario "s"\n  expect DT0:u32 = 8192 within 1s')
    wiring = Wiring(Offer(folder, tmp_path).copy())
    wiring.clock.advance_to(100_000)
    plc = wiring.controllers["main"]
    assert plc.memory.read_words(plc.program.device("DT0"), 2) == [8192, 0]
    attempt = Attempt.of(load_project(folder), "main", text, 20)
    assert not judge(attempt).has_passed
    assert judge(attempt._replace(uses_starter_names=True)).has_passed
    assert not SD.exists()
