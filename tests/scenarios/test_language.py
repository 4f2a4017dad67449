from pathlib import Path

import pytest

from rig.host import ROOT
from rungbox import ProgramError
from rungbox.program.language.encoding import read_source
from rungbox.program.language.loader import text_source
from rungbox.scenarios import course
from rungbox.scenarios.suite import Suite, subject_of
from rungbox.scenarios.syntax import read_scenarios

pytestmark = pytest.mark.usefixtures("folder")
PROGRAM = """NAME Lamp = Y0
X0 & !X1 -> TMX 0 K10 -> OT Lamp
rise(R901C) -> OT R0
X2 -> F32 % K1 K0 DT5
"""


def run(text):
    Path("main.lad").write_text(PROGRAM)
    return Suite(Path("main.lad")).run(
        read_scenarios(text_source(text.replace(" / ", "\n"), "a.scenario"))[0]
    )


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("set X0 = on / expect Lamp within 1s", "passed"),
        ("set X0 = on / expect Lamp within 999ms", "failed"),
        ("set X0 = 1 / EXPECT not Lamp for 999ms", "passed"),
        ("set X0 = 1 / expect !Lamp for 1s", "failed"),
        ("pulse X0 for 1001ms / expect !Lamp & !X0", "passed"),
        ("never Lamp / pulse X0 for 1001ms", "failed"),
        ("never R0 / wait 1h", "failed"),
        ("always DT0 = 0 / always DT1 = 0 / set DT2 = 1 / set DT1 = 1", "failed"),
        ("always DT0:i32 = 0 / set DT1 = 1", "failed"),
        ('set DT0 = H4241, DT1 = H4443 / always DT0 = "ABCD" / set DT1 = 0', "failed"),
        ("expect !X5 for 1s / always !X6 / set X5 = 1 / expect X5", "passed"),
        ("expect R0 within 1s / expect R0 / wait 1ms / expect !R0", "passed"),
        (
            "set DT0 = HFFFF, DT2:f32 = 0.1 / expect DT0 = 65535 & DT0 < DT1 & DT2:f32 = 0.1",
            "passed",
        ),
        (
            "set DT0 = 5 / mode prog / expect DT0 = 0 & !R9020 / mode main RUN / expect R9013",
            "passed",
        ),
        ("set X0 = 1 / mode PROG / expect Lamp within 2s", "failed"),
        ("fault main power_off / mode RUN / expect !Lamp", "failed"),
        ("set X2 = 1 / expect error 45 / set X2 = 0 / mode RUN / expect R9020 & !R9000", "passed"),
        ("set DT0 = 5 / power cycle / expect DT0 = 0 & R9013", "passed"),
        ("fault main cable_out / expect R9340 / heal main / expect !R9340", "passed"),
        ('expect frame "read" within 1s', "failed"),
        ('expect no frame "read" for 1s', "passed"),
        ("set X2 = 1 / expect !Lamp", "stopped"),
        ("set X2 = 1 / expect error 45", "passed"),
        ("expect error 45 within 1s", "failed"),
    ],
)
def test_steps(text, outcome):
    assert run(text).outcome == outcome


def test_the_frozen_sample_of_version_3():
    path = ROOT / "tests/samples/scenario-v3/main.scenario"
    [scenario] = read_scenarios(read_source(path))
    assert Suite(subject_of(path)).run(scenario).outcome == "passed"


def test_prog_after_a_mere_warning_is_no_error_stop():
    Path("main.lad").write_text("R9010 -> F148 K200")
    [scenario] = read_scenarios(text_source("mode PROG\nexpect !R9020", "a.scenario"))
    assert Suite(Path("main.lad")).run(scenario).outcome == "passed"


def test_a_failure_explains_itself():
    assert run(
        'wait 1s / set X0 = 1, X1 = 1 / wait 1s / expect Lamp "a hint"'
    ).text.splitlines() == [
        "a hint",
        "at 2.001 s, a.scenario:4",
        "expected: Lamp",
        "actual:   Lamp = 0",
        "Lamp  " + "_" * 50,
        "X0    " + "_" * 24 + "#" * 26,
        "X1    " + "_" * 24 + "#" * 26,
        "      0.000 s" + " " * 36 + "2.001 s",
        "Lamp was last written by main.lad:2: X0 & !X1 -> TMX 0 K10 -> OT Lamp",
        "it had no power; open: AN/ X1, TMX 0 K10",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("expcet Y0", "1:1: unknown step expcet; did you mean expect"),
        ("wait 5 / expect Y0", "1:6: write it as in: wait 250ms"),
        ("wait 1s", "expects nothing"),
        ("expect Lmap", "did you mean Lamp"),
        ("expect Y0 = 2", "give 0 or 1"),
        ("set R9010 = 0 / expect Y0", "R9010"),
        ("fault main los = 1 / expect Y0", "the faults are"),
        ("mode STOP / expect Y0", "end with RUN or PROG"),
        ("mode oven RUN / expect Y0", "no PLC named oven; the bench has main"),
        ("heal nobody / expect Y0", "no member"),
        ('expect file "../a"', "SD card"),
        ("expect " + "!" * 99 + "Y0", "negations"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(ProgramError, match=message):
        run(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_files_as_people_save_them(encoding):
    Path("a.scenario").write_text(
        "SCENARIO “电机启动”\nset X0＝1，X1＝0 ；注释\nexpect X0\n", encoding, newline="\r\n"
    )
    [scenario] = read_scenarios(read_source(Path("a.scenario")))
    assert (scenario.title, len(scenario.steps)) == ("电机启动", 2)


def test_every_example_and_every_library_has_scenarios():
    files = [*ROOT.glob("tests/stdlib/*.scenario"), *ROOT.glob("programs/*/*.scenario")]
    covered = {each.parent.relative_to(ROOT) for each in files}
    assert {Path("programs", each.name) for each in course.examples().values()} <= covered
    programs = [
        each.program for file in files for each in Suite(subject_of(file)).coverage.values()
    ]
    assert {path.name for each in programs for path in each.libraries} == {
        each.name for each in ROOT.glob("stdlib/*.lad")
    }
