"""An export, loaded again, behaves the same and keeps its comments."""

import random
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from rig.drivers import ALL
from rig.exports import exported, text_of
from rig.host import ROOT
from rig.in_process import rungbox
from rig.pro_file import pump_station
from rungbox import Bench
from rungbox.bench.project.loading import load_project
from rungbox.bench.running.wiring import Wiring
from rungbox.export.pruning import pruned
from rungbox.program.language.program import Instruction, Remark
from rungbox.scenarios.suite import Suite, scenario_files, subject_of

pytestmark = pytest.mark.usefixtures("folder")

SCENARIOS = [*scenario_files(ROOT / "programs"), *scenario_files(ROOT / "tests/stdlib")]
SHIPPED = sorted({subject_of(each) for each in SCENARIOS})


def title(path):
    return f"{path.parent.name}/{path.name}"


def copied(subject):
    """With a lesson's solution in place of its starter."""
    shutil.copytree(subject.parent, "source", ignore=shutil.ignore_patterns("test_*", "__py*"))
    if Path("source/solution").is_dir():
        shutil.copy("source/solution/main.lad", "source")
    return Path("source", subject.name)


def there_and_back(path):
    result = rungbox("export", path, "--out", "out")
    assert result.returncode == 0, result.stderr
    return load_project(Path(path)), load_project(Path("out"))


def code(program):
    return [
        (step, each.spec.key, each.pulse, [str(o._replace(name="")[:3]) for o in each.operands])
        for step, each in zip(program.step_addresses, program.instructions, strict=False)
    ]


def assert_same(before, after):
    assert [each.name for each in after.plcs] == [each.name for each in before.plcs]
    for old, new in zip(before.plcs, after.plcs, strict=True):
        assert code(new.program) == code(pruned(old.program))
        assert new.program.system == old.program.system
        assert new.ethernet.addressing == old.ethernet.addressing
        assert new.com == old.com
        assert before.is_bare or new.ethernet == old.ethernet
        assert not new.program.names and not new.program.locals
        assert old.program.comments.items() <= new.program.comments.items()
        kept = "\n".join(each.comment or "" for each in new.program.entries)
        for entry in old.program.entries:
            assert not isinstance(entry, Instruction | Remark) or (entry.comment or "") in kept
        for allocation in old.program.locals.values():
            assert isinstance(allocation.first, int) or allocation.first in new.program.comments
        for number, log in old.services.logs.items():
            again = new.services.logs[number]
            assert replace(again, table=log.table) == log


def assert_run_alike(before, after, scans):
    """The exported PLCs take the originals' places among the equipment and plants."""
    benches = [Bench(Wiring(each)) for each in (before, replace(before, plcs=after.plcs))]
    names, dice = [each.name for each in before.plcs], random.Random(0)
    for scan in range(scans):
        inputs = dice.getrandbits(16) if scan % (scans // 5) == 0 else None
        for bench in benches:
            for name in names if inputs else ():
                bench[name]["WX0"] = inputs
            bench.run(before.plcs[0].table.scan_ms / 1000)
        for name in names:
            old, new = (memory_of(bench[name]) for bench in benches)
            assert old == new, (name, scan)


def memory_of(plc):
    """Without the program's constants, which lie after DT."""
    plc._memory.catch_up()
    return plc._memory.array[: plc._memory.dt.end].tobytes()


@pytest.mark.parametrize("name", ["three-plcs", "batch-logger"])
def test_an_example(name):
    before, after = there_and_back(copied(ROOT / "programs" / name / "rungbox.toml"))
    assert_same(before, after)
    assert_run_alike(before, after, scans=20)


@pytest.mark.thorough
@pytest.mark.parametrize("subject", SHIPPED, ids=title)
def test_all_that_is_shipped(subject):
    before, after = there_and_back(copied(subject))
    assert_same(before, after)
    assert_run_alike(before, after, scans=100)


@pytest.mark.thorough
@pytest.mark.parametrize("file", SCENARIOS, ids=title)
def test_the_lists_pass_the_scenarios(file):
    """The scenarios and the project file speak in names, so those are put back."""
    subject = copied(subject_of(file))
    before, after = there_and_back(subject)
    texts = {
        old.path.resolve(): new.path.read_text("utf-8-sig")
        + "".join(
            f"NAME {name} = {operand.spelled(by_name=False)} ; {comment or ''}\n"
            for name, operand, comment, _ in old.program.names.values()
        )
        for old, new in zip(before.plcs, after.plcs, strict=True)
    }
    suite = Suite(subject, texts=texts)
    assert not suite.program.locals
    scenarios, _ = suite.read(file)
    assert {suite.run(each).outcome for each in scenarios} == {"passed"}


@pytest.mark.thorough
@pytest.mark.parametrize("name", ALL)
def test_the_drivers(name):
    driver = ALL[name]
    program = f"{driver.uses}\n{driver.rung(0, 'X0')}{driver.rung(1, 'X1', writes=True)}"
    exported(program, f"{driver.port}\n[device.it]\n{driver.device}")
    before, after = load_project(Path()), load_project(Path("out"))
    assert_same(before, after)
    assert_run_alike(before, after, scans=100)


def test_a_pro_project():
    before, after = there_and_back(
        pump_station(registers={412: 0x0200, 418: 700, 419: 52}).write("a.pro")
    )
    assert_same(before, after)
    assert_run_alike(before, after, scans=20)
    assert "\tBomba_água\t" in text_of("comments.txt")


@pytest.mark.parametrize(
    ("encoding", "name", "comment"),
    [("gbk", "启动", "启动按钮"), ("cp932", "起動", "ポンプの表示")],
)
def test_comments_in_a_code_page(encoding, name, comment):
    Path("main.lad").write_text(f"NAME {name} = X0 ; {comment}\n{name} -> OT Y0 ; {name}", encoding)
    Path("io.txt").write_text(f"Y0\t{comment}2\n", encoding)
    keys = f'program = "main.lad"\ncomments = "io.txt"\nencoding = "{encoding}"'
    Path("rungbox.toml").write_text(f"[plc.main]\n{keys}")
    assert_same(*there_and_back("."))
    expected = f"\ufeffX0\t{comment}\t{name}\t\r\nY0\t{comment}2\t\t\r\n".encode("utf-16-le")
    assert Path("out/main-comments.txt").read_bytes() == expected


@pytest.mark.parametrize(
    ("comment", "written"),
    [
        ('5" pipe, cold; left', '5" pipe, cold; left'),
        ('"Auto" lamp', '"""Auto"" lamp"'),
        ("a\tb", '"a\tb"'),
        ("=1+1", " =1+1"),
        ("+24 V", " +24 V"),
        ("x" * 9980, "x" * 9980),
    ],
    ids=range(6),
)
def test_awkward_comments(comment, written):
    exported(f"NAME A = X0 ;{comment}\nST A ;{comment}\nOT Y0", "")
    assert text_of("comments.txt") == f"X0\t{written}\tA\t\n"
    again = load_project(Path("out")).plcs[0].program
    assert list(again.comments.values()) == [comment]
    assert comment in "".join(each.comment or "" for each in again.entries)


def test_the_list_and_the_locals():
    exported(
        "NAME Go = X0\nNAME Wait = K30 ; tenths\nNAME Table = DT10\n"
        "BLOCK delay(time)\nLOCAL clock timer\nEN -> TMX clock time -> OT ENO\nEND_BLOCK\n"
        "; Fill\nGo -> delay Wait -> OT Y0 ; valve\nX1 & ? -> OT Y1\n"
        "X2 -> F0 MV K1 Table+2\n"
    )
    # ST, OT and TMX take a step more with R1120 and up, or a timer from 256: 1 or 2, and 3 or 4.
    assert [" ".join(line.split()) for line in text_of("list.txt").splitlines() if line] == [
        "; PLC main, from main.lad: 20 steps",
        "; Wait = K30 ; tenths",
        "; Fill",
        "0 ST X0",
        "1 OT R503F ; delay#1 Wait",
        "3 ST R503F",
        "5 TMX 1007 K30",
        "9 OT R503E",
        "11 ST R503E",
        "13 OT Y0 ; valve",
        "; Not finished, and left out: ST X1",
        "; Not finished, and left out: AN ?",
        "; Not finished, and left out: OT Y1",
        "14 ST X2",
        "15 F0 MV K1 DT12",
    ]
    assert text_of("comments.txt").split() == [
        *("X0", "Go", "R503E", "delay#1.ENO", "R503F", "delay#1.EN", "T1007", "delay#1.clock"),
        *("DT10", "Table", "DT12", "Table+2"),
    ]


def test_a_counter_keeps_the_mode_that_its_encoder_gave_it():
    exported("X8 -> F1 DMV DT90300 DT0", '[plant.slide]\nmodel = "axis"')
    assert load_project(Path("out")).plcs[0].table.counter["0"].mode == "two-phase"


def test_a_library_keeps_its_names_and_comments():
    Path("horns.lad").write_text(
        "NAME Horn = Y9 ; on the roof\nNAME Unused = YA\n"
        "BLOCK beep()\nLOCAL seen relay ; was on\nEN -> SET Horn -> OT seen\nEND_BLOCK\n"
    )
    exported("USE horns\nX0 -> beep\nX1 -> beep")
    assert text_of("comments.txt").splitlines() == [
        "Y9\ton the roof\tHorn\t",
        "R503C\tbeep#2: was on\tbeep#2.seen\t",
        "R503D\tbeep#2.EN\t\t",
        "R503E\tbeep#1: was on\tbeep#1.seen\t",
        "R503F\tbeep#1.EN\t\t",
    ]


@pytest.mark.thorough
def test_the_example_of_every_instruction_family():
    page = (ROOT / "docs/reference/instructions.md").read_text("utf-8")
    examples = re.findall(r"(?ms)^```ladder\n(.*?)^```", page)
    assert examples
    for example in examples:
        shutil.rmtree("out", ignore_errors=True)
        Path("main.lad").write_text(example, "utf-8")
        assert_same(*there_and_back("main.lad"))
