"""``test --mutants``. Its mutants run in this process, except where the workers are the point."""

import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from rig.host import ROOT
from rig.in_process import rungbox
from rungbox.base.memory.system import SystemRegisters
from rungbox.bench.project.loading import load_project
from rungbox.cli import mutating
from rungbox.program.language.loader import load_text
from rungbox.scenarios import course
from rungbox.scenarios.mutants import trials
from rungbox.scenarios.mutants.making import mutants
from rungbox.scenarios.suite import Suite


@pytest.fixture
def here(folder, monkeypatch):
    async def run_all(every, done):
        for each in every:
            done(each, trials.fate_of(each))

    monkeypatch.setattr(mutating, "run_all", run_all)


def write(**files):
    for name, text in files.items():
        Path(name.replace("_", ".")).write_text(text, "utf-8")


def survivors(*arguments):
    done = rungbox("test", "--mutants", *arguments)
    found = re.findall(r"^    (\S+:\d+: .*)", done.stdout, re.MULTILINE)
    assert done.returncode == bool(found), done.stdout + done.stderr
    return found


def listing(text):
    return [each.spelled() for each in load_text(text, SystemRegisters()).instructions]


def made(text):
    program = load_text(text, SystemRegisters())
    return {each.what: each for each in mutants(program.source, program)}


@pytest.mark.parametrize(
    ("rung", "what", "mutant"),
    [
        ("X0 & X1 -> OT Y0", "X0 dropped", "R9010 & X1 -> OT Y0"),
        ("X0 | X1 -> OT Y0", "X0 dropped", "R9011 | X1 -> OT Y0"),
        ("X0 & X1 | X2 -> OT Y0", "X0 dropped", "R9010 & X1 | X2 -> OT Y0"),
        ("X2 & (X0 | X1) -> OT Y0", "X0 dropped", "X2 & (R9011 | X1) -> OT Y0"),
        ("X0 & !X1 -> OT Y0", "!X1 changed to X1", "X0 & X1 -> OT Y0"),
        ("X0 & X1 -> OT Y0", "X1 changed to X0", "X0 & X0 -> OT Y0"),
        ("X0 & X1 -> OT Y0", "X1 put in parallel", "X0 | X1 -> OT Y0"),
        ("X0 & X1 | X0 -> OT Y0", "X0 (no. 2) changed to !X0", "X0 & X1 | !X0 -> OT Y0"),
        ("rise(X0) -> OT Y0", "rise(X0) changed to X0", "X0 -> OT Y0"),
        ("rise(X0 & X1) -> OT Y0", "DF changed to DF/", "fall(X0 & X1) -> OT Y0"),
        ("DT0 < K5 -> OT Y0", "DT0 < K5 changed to DT0 <= K5", "DT0 <= K5 -> OT Y0"),
        ("STD> DT0 K5 -> OT Y0", "STD> DT0 K5 with K6 for K5", "STD> DT0 K6 -> OT Y0"),
        ("DST X0\nDOT Y0", "DST X0 changed to DST/ X0", "DST/ X0\nDOT Y0"),
        ("X0 -> TMX 0 K30", "TMX 0 K30 with K27 for K30", "X0 -> TMX 0 K27"),
        ("NAME T = K30\nX0 -> TMX 0 T", "TMX 0 T with K33 for T", "X0 -> TMX 0 K33"),
        ("X0, X1 -> CT 1008 K50", "CT 1008 K50 with K51 for K50", "X0, X1 -> CT 1008 K51"),
        ("X0 -> F309 f2.0 DT0", "F309 FMV f2.0 DT0 with f2.2 for f2.0", "X0 -> F309 f2.2 DT0"),
        ("X0 -> F0 HFF DT0", "F0 MV HFF DT0 with HFE for HFF", "X0 -> F0 HFE DT0"),
        ("X0 -> F35 DT0", "F35 +1 DT0 changed to F37 -1", "X0 -> F37 DT0"),
        ("X0 -> F22 DT0 DT1 DT2", "F22 + DT0 DT1 DT2 changed to F27 -", "X0 -> F27 DT0 DT1 DT2"),
        ("X0 -> OT Y0 -> SET Y1", "OT Y0 removed", "X0 -> SET Y1"),
        ("X1 -> OT Y1\nX0 -> OT Y0", "rung removed", "X1 -> OT Y1"),
        # A print, with a comment that runs over lines, and a name declared in mid-rung.
        ("0 ST X 0 (* a\nb *)\nNAME A = Y0\n1 TMX 0\n K 30\n4 OT A", "TMX 0 K30 removed",
         "NAME A = Y0\nX0 -> OT A"),
    ],
)  # fmt: skip
def test_a_change_is_what_it_says(rung, what, mutant):
    assert listing(made(rung)[what].text) == listing(mutant)


def test_both_notations_have_the_same_mutants():
    listed, drawn = made("ST X0\nOR Y0\n; why\nAN/ X1\nOT Y0"), made("(X0 | Y0) & !X1 -> OT Y0")
    assert [(each.rung, each.what) for each in listed.values()] == [
        (each.rung, each.what) for each in drawn.values()
    ]
    assert (listed["!X1 dropped"].line, drawn["!X1 dropped"].line) == (4, 1)


def test_a_password_is_not_printed():
    found = made('X0 -> F95 ASC "PASS=secret" DT0 -> OT Y0')
    assert "secret" not in repr([(each.rung, each.what) for each in found.values()])


def test_the_manual_s_example_in_worker_processes(folder):
    page = (ROOT / "docs/reference/mutants.md").read_text("utf-8")
    program, steps, session, harmless = re.findall(r"^```.*\n((?s:.*?))^```", page, re.MULTILINE)
    write(main_lad=program, main_scenario=steps)
    done = rungbox("test", "--mutants", "--junit", "out.xml")
    assert (done.returncode, done.stdout) == (1, session.partition("\n")[2])
    cases = list(ElementTree.parse("out.xml").iter("testcase"))
    failed = [each.get("name") for each in cases if len(each)]
    assert (len(cases), failed[0]) == (12, "line 4: !Stop dropped")
    assert Path("main.lad").read_text() == program
    assert '"!Stop dropped" =' in harmless


def test_a_harmless_survivor_is_listed_and_the_list_cannot_go_stale(here):
    shutil.copytree(ROOT / "tests/samples/harmless-v1", ".", dirs_exist_ok=True)
    steps = "expect !Y0 for 3s\nset X0 = 1\nexpect !Y0 for 1.9s\nexpect Y0 within {}s\nset X0 = 0\n"
    write(main_scenario=steps.format(1) + "expect !Y0")
    assert rungbox("test", "--mutants").stdout.endswith("noticed; 1 listed as harmless\n")
    write(main_scenario=steps.format(0.2) + "expect !Y0")
    done = rungbox("test", "--mutants")
    assert (done.returncode, 'K22 for K20" is no survivor' in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"main_scenario": "expect Y0"}, "need a program that passes"),
        ({"main_scenario": "expect Nobody"}, "main.scenario:1"),
        ({"main_lad": "X0 -> OTT Y0"}, "main.lad:1"),
        ({"main_lad": ""}, "no rung"),
        ({"main_harmless_toml": "version = 2"}, "version = 1"),
        ({"main_harmless_toml": 'version = 1\n[a]\nb = ""'}, "main.harmless.toml:2"),
    ],
)
def test_what_cannot_be_tried_is_refused(here, files, message):
    write(**{"main_lad": "X0 -> OT Y0", "main_scenario": "expect !Y0"} | files)
    done = rungbox("test", "--mutants")
    assert (done.returncode, message in done.stderr) == (1, True), done.stderr


def test_blocks_libraries_and_every_plc_are_changed(here):
    write(
        rungbox_toml='[plc.a]\nprogram = "a.lad"\n[plc.b]\nprogram = "b.lad"',
        a_lad="USE mine\nUSE debounce\nX0 -> gate X1 -> OT Y0",
        b_lad="BLOCK copy_to(out)\nOT out\nEND_BLOCK\nX0 & !X1 -> copy_to Y0",
        mine_lad="BLOCK gate(stop)\nEN & !stop -> OT ENO\nEND_BLOCK\n"
        "BLOCK uncalled(a)\nEN -> OT a\nEND_BLOCK",
        main_scenario="expect !Y0 & !b.Y0\nset X0 = 1, b.X0 = 1\nexpect Y0 & b.Y0\n"
        "set X0 = 0, b.X0 = 0\nexpect !Y0 & !b.Y0",
    )
    assert survivors() == [
        "a.lad:3: gate X1 removed",
        "mine.lad:2: rung removed",
        "mine.lad:2: EN dropped",  # the block then runs under MC, which does the same
        "mine.lad:2: !stop dropped",
        "b.lad:4: !X1 dropped",
    ]


def test_a_lesson_s_solution_meets_the_scenarios_kept_beside_it_too(here):
    Path("solution").mkdir()
    write(task_md="", main_lad="NAME Lamp = Y0", lesson_scenario="expect !Lamp")
    Path("solution/main.lad").write_text("X0 -> OT Y0")
    assert survivors() == [
        f"{Path('solution/main.lad')}:1: {each}"
        for each in ("rung removed", "OT Y0 changed to SET")
    ]
    Path("solution/more.scenario").write_text("set X0 = 1\nexpect Lamp\nset X0 = 0\nexpect !Lamp")
    assert survivors() == []


def test_a_mutant_that_does_not_load_is_not_counted(here):
    write(
        main_lad="BLOCK put(n: K1..K1)\nF0 MV n DT0\nEND_BLOCK\nX0 -> put K1",
        main_scenario="expect DT0 = 0\nset X0 = 1\nexpect DT0 = 1",
    )
    assert survivors("--junit", "out.xml") == []
    assert "X0 dropped" in (report := Path("out.xml").read_text("utf-8"))
    assert "for K1" not in report


def test_a_mutant_stops_at_its_first_failure(here, monkeypatch):
    steps = "expect !Y0\nset X0 = 1\nexpect Y0\nset X0 = 0\nexpect !Y0\n"
    write(main_lad="X0 -> OT Y0", main_scenario=f'scenario "a"\n{steps}scenario "b"\n{steps}')
    runs, run = [], Suite.run
    monkeypatch.setattr(Suite, "run", lambda *arguments: runs.append(1) or run(*arguments))
    # The rung removed; X0 dropped and inverted; SET for OT.
    assert rungbox("test", "--mutants").stdout == "4 of 4 mutants were noticed\n"
    assert len(runs) == 2 + 4


def test_a_mutant_that_takes_too_long_is_named_and_progress_is_shown(here, monkeypatch):
    # The original rests. A mutant that counts must run a million scans.
    write(main_lad='X0 -> F35 +1 DT0 -> F95 ASC "A" DT1', main_scenario="wait 1000s\nexpect !Y0")
    monkeypatch.setattr(trials.Trial, "limit_s", 0.05)
    monkeypatch.setattr(mutating, "_PROGRESS_EVERY_S", 0)
    done = rungbox("test", "--mutants")
    assert "main.lad:1: X0 dropped (ran out of time" in done.stdout
    assert "tried 2 of 6;" in done.stderr


@pytest.mark.parametrize("lesson", ["01-contacts", "02-latching", "05-timers"])
def test_a_lesson_lets_only_harmless_slips_through(here, lesson):
    """``rungbox test --mutants programs/course`` tries every lesson."""
    assert survivors(course.lessons()[lesson]) == []


def test_every_list_in_the_course_names_real_mutants():
    for folder in course.lessons().values():
        solution = folder / "solution/main.lad"
        texts = {(folder / "main.lad").resolve(): solution.read_text("utf-8")}
        program = load_project(folder, texts=texts).plcs[0].program
        real = {(each.rung, each.what) for each in mutants(program.source, program)}
        assert mutating.read_harmless(solution) < real
