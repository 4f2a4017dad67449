import csv
import subprocess
import sys
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

import pytest

from rig.host import PATIENCE, rungbox
from rungbox.scenarios import course
from rungbox.scenarios.grading.marking import grade
from rungbox.scenarios.grading.submissions import Submission
from rungbox.scenarios.grading.unpacking import File
from rungbox.scenarios.lesson import read_lesson

pytestmark = pytest.mark.usefixtures("folder")
GOOD = "(X0 | Y0) & !X1 -> OT Y0\n"


def test_new_then_test_with_junit_coverage_and_pytest():
    assert rungbox("new", "latching", "mine").returncode == 0
    assert rungbox("new", "2", "mine").returncode == 2
    assert sorted(each.name for each in Path("mine").iterdir()) == [
        "lesson.scenario",
        "main.lad",
        "rungbox.toml",
        "task.md",
    ]
    failed = rungbox("test", "mine", "--junit", "out.xml")
    assert (failed.returncode, "2 of 3 scenarios passed" in failed.stdout) == (1, True)
    [failure] = ElementTree.parse("out.xml").iter("failure")
    assert "Start should start the motor" in failure.get("message")
    plugin = [sys.executable, "-m", "pytest", "-q", "-n", "2", "-p", "no:cacheprovider", "mine"]
    assert (
        "1 failed, 2 passed"
        in subprocess.run(
            plugin, capture_output=True, text=True, timeout=PATIENCE, check=False
        ).stdout
    )
    with Path("mine/main.lad").open("a") as file:
        file.write(f"{GOOD}X7 -> OT Y7\n")
    passed = rungbox("test", "mine/main.lad")
    assert (passed.returncode, "1 of 2 rungs had power; not line 9" in passed.stdout) == (0, True)


def test_a_class_is_graded():
    files = {
        "=1+1.lad": (GOOD.encode(), "passed"),
        "a&b 王.LAD": (f"; 电机\n{GOOD}".encode("utf-16"), "passed"),
        "wrong.lad": (b"X0 -> OT Y0 ; <script>", "failed"),
        "empty.lad": (b"", "empty"),
        "binary.lad": (bytes(range(256)), "does not load"),
        "typo.lad": (b"X0 -> OTT Y0", "does not load"),
        "peek.lad": (b"USE solution/main\nX0 -> OT Y0", "does not load"),
        "loop.lad": (b"LBL 0\nR9010 -> JP 0", "stopped"),
        "huge.lad": (b"\n" * 300_000, "unreadable"),
    }
    Path("class").mkdir()
    for name, (data, _) in files.items():
        Path("class", name).write_bytes(data)
    assert "2 of 9 passed" in rungbox("grade", "latching", "class").stdout
    rows = list(csv.reader(Path("class/grades.csv").read_text("utf-8-sig").splitlines()))[1:]
    assert {row[0]: row[1] for row in rows} == {
        "'" * name.startswith("=") + name: status for name, (_, status) in files.items()
    }
    page = Path("class/grades.html").read_text("utf-8")
    assert ("a&amp;b 王.LAD" in page, "&lt;script&gt;" in page, "<script>" in page) == (
        True,
        True,
        False,
    )
    assert "no library solution/main" in page


def graded(lesson, text, *limit_s):
    submission = Submission("a", File(PurePosixPath("a.lad"), text.encode()))
    return grade(read_lesson(course.lessons()[lesson]), submission, *limit_s)


def test_a_slow_submission_is_cut_off():
    loop = "R9010 -> F0 K30000 DT0 -> F35 DT1\nLBL 0\nR9010 -> F135 DT1 DT2 -> LOOP 0 DT0"
    assert graded("02-latching", GOOD + loop, 0.2).status == "too slow"


def test_a_submission_reaches_no_file_outside_its_card_and_no_host(folder):
    text = """
    rise(R9345) -> F469 K100 K1 -> F470 "SV0,IPv4=127.0.0.1" "INITIAL" "INITIAL"
    X0 -> F471 "ID=0" "SV0,PUTFILE,NON" "../../rungbox.toml" "/" -> F473 K0"""
    found = graded("14-logging", text)
    assert (found.status, ".." in found.failures[0].summary) == ("stopped", True)
    assert not (course.lessons()["14-logging"] / "sd").exists()
