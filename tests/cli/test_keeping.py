"""What commands write over, and whose Python they run."""

import errno
import logging
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
import typer
from typer.testing import CliRunner

from rig.host import ROOT
from rungbox import ProgramError
from rungbox.base.host.files import owning
from rungbox.cli import classroom, running
from rungbox.cli.app import app
from rungbox.cli.demo_copy import demo_copy
from rungbox.cli.exits import CommandError
from rungbox.cli.sources import Subject
from rungbox.scenarios import course
from rungbox.scenarios.grading.marking import Grade
from rungbox.scenarios.grading.report import Report

OWN = """import os, pathlib
pathlib.Path(__file__).with_name("ran").touch()
os.chdir("..")
class Own:
    level = 0
    def step(self, seconds): pass
"""
PROJECT = """[plc.main]
program = "main.lad"
publish = false
[device.d]
model = "own.py:Own"
line = "bus"
values.level = 1
[plant.p]
model = "own.py:Own"
io.level = "WX1"
[[fault]]
on = "bus"
loss = 0.5
"""
GRADES = [Grade("ann.lad", "passed", 1, 1, [])]


def command(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


@pytest.fixture
def project(folder, caplog):
    caplog.set_level(logging.INFO, "rungbox")
    files = {"own.py": OWN, "rungbox.toml": PROJECT, "main.lad": "R9010 -> OT Y0"}
    for name, text in {
        **files,
        "a.scenario": "expect Y0 within 5ms",
        "b.scenario": "expect Y0 within 5ms",
    }.items():
        (folder / name).write_text(text)
    return folder


@contextmanager
def locked(path):
    """As a spreadsheet on Windows has it; elsewhere, only read-only comes near."""
    with path.open("rb"):
        if sys.platform != "win32":
            path.chmod(0o444)
        yield


@pytest.mark.parametrize("line", ["check .", "fmt .", "ladder ."])
def test_a_command_that_only_reads_runs_no_python(project, line):
    assert command(line).exit_code == 0
    assert not (project / "ran").exists()


def test_import_runs_no_python(project):
    with pytest.raises(CommandError, match="text already"):
        command("import rungbox.toml new")
    assert not (project / "ran").exists()


@pytest.mark.parametrize(
    ("file", "text", "words"),
    [
        ("own.py", "class Own(:", "SyntaxError"),
        ("own.py", "class Other: pass", "no class Own"),
        ("rungbox.toml", PROJECT.replace("WX1", "DT1"), "DT1 is no terminal"),
    ],
)
def test_check_still_finds_what_reading_shows(project, file, text, words):
    (project / file).write_text(text)
    result = command("check .")
    assert (result.exit_code, words in result.stdout) == (1, True)


@pytest.mark.parametrize(
    ("line", "output"),
    [
        ("sim . --for 1ms --capture out", "out"),
        ("test . --junit new/out", "new/out"),
        ("run . --for 1ms --no-web --state state", "state/lock"),
    ],
)
def test_the_others_name_the_python_and_write_where_they_were_told(project, caplog, line, output):
    assert command(line).exit_code == 0
    assert "running the Python in own.py" in caplog.text
    assert (project / output).exists()


@pytest.mark.parametrize(
    "line",
    ["test --junit a.scenario", "sim . --for 1s --capture main.lad", "run . --capture own.py"],
)
def test_an_output_never_replaces_a_source(project, line):
    before = (project / line.split()[-1]).read_bytes()
    with pytest.raises(CommandError, match="would be overwritten"):
        command(line)
    assert (project / line.split()[-1]).read_bytes() == before


def test_a_bench_that_cannot_start_leaves_the_capture(project):
    (project / "wire.pcapng").write_bytes(b"earlier")
    with owning(project / ".rungbox"), pytest.raises(CommandError, match="another Rungbox"):
        command("run . --no-web --capture wire.pcapng")
    assert (project / "wire.pcapng").read_bytes() == b"earlier"


def test_a_faulty_program_s_start_names_the_text_that_ran_last(project, capsys):
    (project / "main.lad").write_text("OTT Y0")
    (project / ".rungbox").mkdir()
    (copy := project / ".rungbox" / "main.running").touch()
    with pytest.raises(ProgramError):
        running.run(Subject(project), running.Flags(None, 0, None, False, None, None))
    assert str(copy) in capsys.readouterr().err


def test_a_locked_report_is_written_under_another_name(project):
    (report := project / "out.xml").write_bytes(b"earlier")
    with locked(report):
        assert "using out-2.xml instead" in command("test . --junit out.xml").output
    assert (report.read_bytes(), (project / "out-2.xml").exists()) == (b"earlier", True)


def test_grades_that_are_open_in_a_spreadsheet(folder, capsys):
    classroom._report(Report("lesson", [], []), folder)
    with locked(folder / "grades.csv"):
        classroom._report(Report("lesson", [], GRADES), folder)
    assert "using grades-2.csv instead" in capsys.readouterr().err
    assert {each.name: b"ann.lad" in each.read_bytes() for each in folder.iterdir()} == {
        "grades.csv": False,
        "grades-2.csv": True,
        "grades.html": True,
    }


def test_grades_with_the_teacher_s_own_column_are_kept(folder):
    (folder / "grades.csv").write_bytes(own := b"file,result,passed,total,first failure,mark\r\n")
    for _ in range(2):
        classroom._report(Report("lesson", [], GRADES), folder)
    assert [each.read_bytes() for each in folder.glob("grades-*")] == [own]


@pytest.mark.parametrize("name", ["grades.csv", "grades.html"])
@pytest.mark.parametrize(
    "change", [lambda old: old.replace(b"ann", b"Ann"), lambda old: old + b"bob,passed,1,1,\r\n"]
)
def test_a_report_that_was_changed_is_kept(folder, capsys, name, change):
    classroom._report(Report("lesson", [], GRADES), folder)
    (folder / name).write_bytes(own := change((folder / name).read_bytes()))
    for grades in (GRADES, [], GRADES):
        classroom._report(Report("lesson", [], grades), folder)
    (kept,) = folder.glob("grades-*")
    assert (kept.read_bytes(), f"kept as {kept}" in capsys.readouterr().err) == (own, True)


def test_a_page_with_a_version_1_seal_is_known(folder):
    shutil.copy(ROOT / "tests/samples/seal-v1.html", folder / "grades.html")
    (folder / "grades.csv").write_bytes(b"file")
    classroom._report(Report("lesson", [], GRADES), folder)
    assert not list(folder.glob("grades-*"))


def test_junit_that_was_changed_is_kept(project):
    command("test . --junit out.xml")
    report = project / "out.xml"
    report.write_bytes(own := report.read_bytes().replace(b"a.scenario", b"mine"))
    for _ in range(2):
        command("test . --junit out.xml")
    assert [each.read_bytes() for each in project.glob("out-*")] == [own]


def test_the_workers_of_a_killed_grade_end(folder):
    script = (
        "import os, concurrent.futures as f; from rungbox.scenarios.grading.marking "
        "import _start_worker\n"
        "pool = f.ProcessPoolExecutor(2, initializer=_start_worker)\n"
        "print(pool.submit(abs, -7).result(), flush=True); os._exit(0)"
    )
    # The pipe stays open for as long as a worker lives.
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=60, check=True
    )
    assert done.stdout.strip() == b"7"


def full_disk(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_on_a_full_disk_the_grades_are_printed(folder, capsys, monkeypatch):
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="space"):
        classroom._report(Report("lesson", [], GRADES), folder)
    assert "ann.lad,passed,1,1" in capsys.readouterr().out


def test_new_can_be_repeated_after_a_full_disk(folder, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(OSError, match="space"):
        patch.setattr(shutil, "copyfile", lambda _, to: full_disk(to.touch()))
        command("new motor-starter")
    assert command("new motor-starter").exit_code == 0


def test_new_fills_no_folder_that_has_files(project):
    with pytest.raises(CommandError, match="exists already"):
        command("new motor-starter missing/..")
    assert (project / "rungbox.toml").read_text() == PROJECT


@pytest.mark.parametrize("changed", ["main.lad", "notes.txt", ".rungbox/main.running"])
def test_a_changed_demo_is_kept_however_it_ends(folder, caplog, changed):
    caplog.set_level(logging.INFO, "rungbox")
    (folder / "batch-logger").mkdir()
    with pytest.raises(typer.Exit), demo_copy(course.examples()["batch-logger"]) as copy:
        (copy / changed).parent.mkdir(exist_ok=True)
        (copy / changed).write_text("; mine")
        raise typer.Exit(1)
    assert (folder / "batch-logger-2" / changed).read_text() == "; mine"
    assert f"kept in {folder / 'batch-logger-2'}" in caplog.text
    assert not copy.parent.exists()


def test_a_demo_that_cannot_be_moved_stays_where_it_is(folder, caplog, monkeypatch):
    caplog.set_level(logging.INFO, "rungbox")
    monkeypatch.setattr("tempfile.tempdir", str(folder.parent))
    with demo_copy(course.examples()["motor-starter"]) as copy:
        (copy / "main.lad").write_text("; mine")
        monkeypatch.setattr(shutil, "copytree", lambda *_, **__: full_disk())
    assert ((copy / "main.lad").read_text(), list(folder.iterdir())) == ("; mine", [])
    assert f"kept in {copy}" in caplog.text


def test_a_demo_s_own_logs_are_not_kept(folder):
    with demo_copy(course.examples()["batch-logger"]) as copy:
        (copy / "sd").mkdir(exist_ok=True)
        (copy / "sd" / "log.csv").touch()
    assert (copy.exists(), list(folder.iterdir())) == (False, [])
