"""What a class hands in, as folders, zips and documents, and the rows that it gives."""

import csv
import io
import shutil
import struct
import zipfile
import zlib
from html import escape
from pathlib import Path

import pytest

from rig.ftp import make
from rig.host import ROOT
from rig.in_process import rungbox
from rig.pro_file import pump_station
from rungbox.cli import progress
from rungbox.scenarios.grading import unpacking
from rungbox.scenarios.grading.marking import grade
from rungbox.scenarios.grading.submissions import Sorter
from rungbox.scenarios.grading.unpacking import Unpacker
from rungbox.scenarios.lesson import read_lesson

pytestmark = pytest.mark.usefixtures("folder")
LESSON = ROOT / "tests/samples/lesson-v2"  # its weights are 1, 5 and 2
GOOD, WRONG = "X0 & !X7 -> OT Y0\n", "X0 -> OT Y0\n"
USES, LIBRARY = "USE mine\nX0 -> light\n", "BLOCK light\nAN/ X7\nOT Y0\nEND_BLOCK\n"
PNG = b"\x89PNG\r\n\x1a\n" + bytes(40)
COPY = {"rungbox.toml": "[plc.main]", "task.md": WRONG, "lesson.scenario": "expect Y0"}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def docx(*paragraphs, before=""):
    body = "".join(
        f"<w:p>{each}</w:p>" if each.startswith("<") else f"<w:p>{run(each)}</w:p>"
        for each in paragraphs
    )
    xml = f'{before}<w:document xmlns:w="urn:w"><w:body>{body}</w:body></w:document>'
    return zipped({"[Content_Types].xml": "", "word/document.xml": xml})


def run(text):
    return f"<w:r><w:t>{escape(text)}</w:t></w:r>"


def under(folder, files):
    return {f"{folder}/{name}": content for name, content in files.items()}


def graded(files, as_zip=True, encoding=None):
    """By student, without the pool of processes."""
    if as_zip:
        (path := Path("class.zip")).write_bytes(
            files if isinstance(files, bytes) else zipped(files)
        )
    else:
        path = Path("class")
        make(path, {k: v if isinstance(v, bytes) else v.encode() for k, v in files.items()})
    lesson = read_lesson(LESSON)
    found = Sorter(lesson).submissions(Unpacker(encoding).files(path), path.name)
    return sorted((grade(lesson, each) for each in found), key=lambda each: each.student)


def statuses(*arguments, **options):
    return [(each.student, each.status) for each in graded(*arguments, **options)]


@pytest.mark.parametrize("as_zip", [False, True])
def test_everything_handed_in_has_a_row(as_zip):
    files = {
        "Ben.lad.txt": GOOD,
        "Carl.txt": GOOD.encode("utf-16"),
        "Dana": WRONG,
        "Eve.zip": zipped(under("02", COPY | {"main.lad": GOOD, ".rungbox/main.running": WRONG})),
        "Fay.docx": docx(GOOD),
        "Gil.py": "print()",
        "Gus.pdf": b"%PDF-1.7",
        "Hal.txt": "Sorry, I was ill -> may I hand it in on Monday?",
        "Ida/photo.png": PNG,
        "Ida/photo 2.png": PNG,
        "Jo.zip": b"not a zip",
        "Kim.rar": b"Rar!\x1a\x07",
        "Lou.xlsx": zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}),
        "Max.zip": zipped({}),
        "Ned.fpx": bytes(range(256)),
        "group/Oz.lad": GOOD,
        "group/Pat.txt": WRONG,
        "._Ben.lad.txt": b"\0\5",
        "__MACOSX/._Dana": b"\0\5",
        ".git/config": "",
        "grades.csv": "",
    }
    assert dict(statuses(files, as_zip)) == {
        **dict.fromkeys(["Ben", "Carl", "Eve", "Fay", "group/Oz"], "passed"),
        **dict.fromkeys(["Dana", "group/Pat"], "failed"),
        **dict.fromkeys(
            ["Gil.py", "Gus", "Hal", "Ida", "Kim.rar", "Lou.xlsx", "Max"], "no program"
        ),
        "Jo": "unreadable",
        "Ned.fpx": "does not load",
    }


def blackboard(user, day, name):
    return f"Lab_2_{user}_attempt_2025-03-0{day}-10-22-31{name}"


def receipt(name, typed="There is no student submission text data for this assignment."):
    return f"Name: {name}\r\n\r\nSubmission Field:\r\n{typed}\r\n\r\nComments:\r\n"


PLATFORMS = {
    "Moodle": {
        "Ann Lee_11_assignsubmission_file_/main.lad": USES,
        "Ann Lee_11_assignsubmission_file_/mine.lad": LIBRARY,
        "Ann Lee_11_assignsubmission_onlinetext_/onlinetext.html": "<p>See my file</p>",
        "Ann Lee_12_assignsubmission_file/work.zip": zipped({"a/main.lad": WRONG}),
        "Ben_13_assignsubmission_onlinetext/onlinetext.html": f"<p>Hi!<br>{escape(GOOD)}</p>",
        "Cy_14_assignsubmission_file_/photo.png": PNG,
    },
    "Moodle without folders": {
        "Ann Lee_11_assignsubmission_file_main.lad": USES,
        "Ann Lee_11_assignsubmission_file_mine.lad": LIBRARY,
        "Ann Lee_12_assignsubmission_file_work.zip": zipped({"a/main.lad": WRONG}),
        "Ben_13_assignsubmission_onlinetext_onlinetext.html": f"<pre>{escape(GOOD)}</pre>",
        "Cy_14_assignsubmission_file_photo.png": PNG,
    },
    "Canvas": {
        "leeann_11_901_main-2.lad": USES,
        "leeann_11_902_mine-1.lad": LIBRARY,
        "leeann_LATE_12_903_work.zip": zipped({"a/main.lad": WRONG}),
        "oben_13_text.html": f"<title>X0 -> OT Y1</title><h1>Lab: Ben</h1><div>{GOOD}</div>",
        "zcy_14_link.html": "<a href='x'>This submission was a url</a>",
    },
    "Blackboard": {
        blackboard("a_1", 1, ".txt"): receipt("Ann Lee (11)"),
        blackboard("a_1", 1, "_main.lad"): WRONG,
        blackboard("a_1", 2, "_second try.lad"): USES,
        blackboard("a_1", 2, "_mine.lad"): LIBRARY,
        blackboard("a_2", 1, ".txt"): receipt("Ann Lee (12)"),
        blackboard("a_2", 1, "_work.zip"): zipped({"a/main.lad": WRONG}),
        blackboard("ben", 1, ".txt"): receipt("Ben (13)", f"<p>{escape(GOOD)}</p>"),
        blackboard("cy", 1, ".txt"): receipt("Cy (14)"),
    },
}


@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_platform_s_zip_has_a_row_for_each_student(platform):
    assert [(each.id, each.status) for each in graded(PLATFORMS[platform])] == [
        ("11", "passed"),
        ("12", "failed"),
        ("13", "passed"),
        ("14", "no program"),
    ]


@pytest.mark.parametrize(
    "files",
    [
        under("Lab 2", {"main.lad": GOOD, "main(1).lad": WRONG, "Cy - Lab 2.docx": docx(GOOD)}),
        {"lab_2_1_ann.lad": GOOD, "lab_2_1_ben.lad": GOOD, "lab_3_1_cy.lad": WRONG},
        {"lab_2_1_ann.lad": GOOD, "lab_2_2_ben.lad": GOOD, "lab_2_3_cy.lad": WRONG},
        {"a/main.lad": GOOD, "a/main (1).lad": WRONG, "b/main.lad": GOOD},
        {"one/a/main.lad": GOOD, "one/b/main.txt": WRONG, "two/c/main.lad": GOOD},
        COPY | {"main.lad": WRONG, "class/ann.lad": GOOD, "class/ben.lad": GOOD},
    ],
)
def test_programs_that_may_be_different_students_have_a_row_each(files):
    assert sorted(status for _, status in statuses(files)) == ["failed", "passed", "passed"]


def test_an_answer_is_preferred_to_the_untouched_starter_beside_it():
    own = zipped({"main.lad": (LESSON / "main.lad").read_text(), "my answer.lad": GOOD})
    [row] = graded({"Ann Lee_1234_assignsubmission_file_/work.zip": own})
    assert row.status == "passed"


def test_a_library_is_its_student_s_own_and_no_student():
    files = {
        **under("ann", {"main.lad": USES, "Mine.LAD": LIBRARY}),
        **under("ben", {"main.lad": USES.replace("mine", "lib/mine"), "lib/mine.lad": LIBRARY}),
        **under("cy", {"main.lad": USES}),
        **under("dee", {"main.lad": USES, "mine.lad": LIBRARY.replace("X7", "X0")}),
        **under(
            "flat", {"eve.lad": USES, "fay.lad": GOOD, "mine.lad": LIBRARY, "gus.lad": LIBRARY}
        ),
    }
    assert dict(statuses(files)) == {
        **dict.fromkeys(["ann", "ben", "flat/eve", "flat/fay"], "passed"),
        "cy": "does not load",
        "dee": "failed",
        "flat/gus": "no program",
    }


def test_a_solution_is_flagged_and_never_counted_or_used():
    solution = {"Solution/main.lad": GOOD, "Solution/mine.lad": LIBRARY}
    found = graded(
        under("ann", solution | {"main.lad": WRONG})
        | under("ben", solution)
        | under("cy", solution | {"main.lad": USES.replace("mine", "solution/mine")})
    )
    assert [each.status for each in found] == ["failed", "no program", "does not load"]
    assert all("solution folder" in each.notes[0] for each in found)
    assert statuses(under("ann", solution | {"main.lad": WRONG})) == [("ann", "failed")]


ODT = (
    '<t:text xmlns:t="urn:opendocument"><t:h>Lab 2</t:h><t:p>X0<t:s t:c="2"/>&amp; '
    "<t:span>!X7</t:span> → OT Y0</t:p></t:text>"
)
WORD_ARROW = run("X0 & ") + run("!X7 ") + '<w:r><w:sym w:char="F0E0"/></w:r>' + run(" OT Y0")


@pytest.mark.parametrize(
    ("name", "data", "status"),
    [
        ("a.docx", docx("Name: Ann Lee", "Set X0 to light it up.", GOOD, "Thanks"), "passed"),
        ("a.docx", docx(f"{WORD_ARROW}<w:del>{run('1')}</w:del>"), "passed"),
        ("a.docx", docx("Lab 2", "ST\xa0X0", "AN/ X7", "OT Y0", "Use it well"), "passed"),
        ("a.docx", docx("My essay on lamps"), "no program"),
        ("a.docx", docx(GOOD, before='<!DOCTYPE a [<!ENTITY b "c">]>'), "unreadable"),
        ("a.docx", docx("<w:r>"), "unreadable"),
        ("a.odt", zipped({"mimetype": "", "content.xml": ODT}), "passed"),
        ("a.md", f"# Lab 2\n\nHere it is:\n```\n{GOOD}```\n", "passed"),
        ("a.txt", f"Ann Lee, 2B\n{GOOD}X1 -> OTT Y2", "does not load"),
        ("a.txt", "Ann Lee\nST X0\nANN X7\nOT Y0", "does not load"),
        ("a.txt", "X0 -> OT Y0 lights the lamp", "does not load"),
        ("a.txt", "ST X0\nAN/ X7 the other one\nOT Y0", "does not load"),
        ("a.txt", f"{GOOD}X1 -> OT ?", "does not load"),
        ("a.lad", f"Ann Lee\n{GOOD}", "does not load"),
    ],
    ids=lambda each: each if each[:2] == "a." else "",
)
def test_a_pasted_program(name, data, status):
    assert statuses({name: data}) == [("a", status)]


def test_an_fpwin_project_is_run():
    pump_station().write("a.pro")
    [found] = graded({"a.pro": Path("a.pro").read_bytes()})
    assert len(found.results) == 3


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("utf-8", ["José", "王芳"]),
        ("cp850", ["Jürgen Müller", "Søren"]),
        ("cp866", ["Иванов", "Петрова"]),
        ("cp852", ["Łukasz", "Żaneta Wiśniewska"]),
        ("cp932", ["山田太郎", "表さくら"]),
        ("gbk", ["张伟作业", "王芳作业"]),
        ("cp949", ["김민수", "이서연"]),
    ],
)
def test_names_that_a_zip_does_not_mark(page, names):
    raws = [each.encode(page) for each in names]
    data = zipped({f"{letter * len(raw)}.png": PNG for letter, raw in zip("QZ", raws, strict=True)})
    for letter, raw in zip(b"QZ", raws, strict=True):
        data = data.replace(bytes([letter]) * len(raw) + b".png", raw + b".png")
    Path("a.zip").write_bytes(data)
    assert [each.path.stem for each in Unpacker(None).files(Path("a.zip"))] == names


def test_a_name_in_an_extra_field():
    member = zipfile.ZipInfo("_.lad")
    field = struct.pack("<BL", 1, zlib.crc32(b"_.lad")) + "王.lad".encode()
    member.extra = struct.pack("<HH", 0x7075, len(field)) + field
    assert statuses({member: GOOD}) == [("王", "passed")]


def test_no_name_in_a_zip_is_a_name_on_disk(folder):
    names = [
        "../up.lad",
        f"{folder}/root.lad",
        "..\\back.lad",
        "C:/con.lad",
        "twin.lad",
        "twin.LAD",
    ]
    assert [status for _, status in statuses(dict.fromkeys(names, GOOD))] == ["passed"] * 6
    assert [each.name for each in folder.iterdir()] == ["class.zip"]
    assert not list(folder.parent.glob("*.lad"))


def test_a_zip_past_a_limit_costs_only_its_own_student(monkeypatch):
    monkeypatch.setattr(unpacking, "STUDENT_FILES", 5)
    monkeypatch.setattr(unpacking, "STUDENT_BYTES", 100_000)
    link = zipfile.ZipInfo("main.lad")
    link.external_attr = 0o120777 << 16
    locked, damaged = (bytearray(zipped({"main.lad": GOOD}, zipfile.ZIP_STORED)) for _ in "ab")
    locked[locked.index(b"PK\1\2") + 8] |= 1
    zips = {
        "times its size": zipped({"main.lad": bytes(2 << 20)}),
        "5 files": zipped({f"{n}.lad": GOOD for n in range(6)}),
        "past the limit": zipped({"main.lad": "\n" * 200_000}),
        "3 deep": zipped({"a.zip": zipped({"b.zip": zipped({"main.lad": GOOD})})}),
        "40 deep": zipped({"a/" * 2000 + "main.lad": GOOD}),
        "unusual way": zipped({"main.lad": GOOD}, zipfile.ZIP_BZIP2),
        "a link": zipped({link: "/etc/passwd"}),
        "password": bytes(locked),
        "damaged": bytes(damaged).replace(b"X7", b"X8"),
    }
    *refused, last = graded({f"{why}.zip": data for why, data in zips.items()} | {"z.lad": GOOD})
    assert (len(refused), last.status) == (len(zips), "passed")
    for each in refused:
        assert (each.status, each.student in each.failures[0].summary) == ("unreadable", True)


def test_the_reports():
    shutil.copytree(LESSON, "lesson")
    make(Path("lesson"), {"solution/main.lad": b"!X7 & X0 -> OT Y0"})
    files = {
        "ann.lad": GOOD,
        "ben.lad": "; <b>mine</b>\nNAME Go = X0\nst  Go\nAN/ X7\n\nOT Y0 ; really",
        "cy.lad": "!X7 & X0 -> OT Y0",
        "dee.lad": "NAME Lamp = Y5\nX0 -> OT Lamp",
        "=<eve>.png": PNG,
    }
    Path("class.zip").write_bytes(zipped(files))
    assert rungbox("grade", "lesson", "class.zip").stdout.startswith("3 of 5 passed; see grades.h")
    heading, eve, *rows = csv.reader(Path("grades.csv").read_text("utf-8-sig").splitlines())
    assert heading[:5] == ["file", "result", "passed", "total", "first failure"]
    assert heading[-3:] == ["It starts dark", "A secret title", "It lights"]
    assert (eve[5], eve[7], eve[-3:]) == ("'=<eve>.png", "0", ["", "", ""])
    assert [",".join(each[5:10] + each[11:]) for each in rows] == [
        "ann,,8,8,group 1,1,5,2",
        "ben,,8,8,group 1,1,5,2",
        "cy,,8,8,the solution,1,5,2",
        "dee,,6,8,,1,5,0",
    ]
    assert rows[-1][10] == "Lamp is Y0 in the lesson, but this program's NAME line makes it Y5"
    page = Path("grades.html").read_text("utf-8")
    assert [page.count(each) for each in ("<svg", "<b>", "<eve>", "rungbox-seal")] == [4, 0, 0, 1]
    assert "no rung has written Lamp (Y0)" in page


def test_one_file_and_what_cannot_be_graded():
    Path("ann.docx").write_bytes(docx(GOOD))
    assert rungbox("grade", LESSON, "ann.docx", "--out", "out").stdout.startswith("1 of 1 passed")
    Path("cut.zip").write_bytes(zipped({"a.lad": GOOD})[:-30])
    shutil.copytree(LESSON, "typo")
    Path("typo/more.scenario").write_text("expect Lmap")
    for lesson, path, message in [
        (LESSON, "cut.zip", "cut.zip: it is damaged"),
        (LESSON, "out", "anything else to grade"),
        ("typo", "ann.docx", "more.scenario:1:1: unknown name Lmap; did you mean Lamp?"),
    ]:
        done = rungbox("grade", lesson, path)
        assert (done.returncode, message in done.stderr) == (2, True)
    assert not Path("grades.csv").exists()


def test_a_long_run_shows_its_progress(monkeypatch, capsys):
    now = [0]
    monkeypatch.setattr(progress, "monotonic", lambda: now[0])
    for _ in progress.counted(range(9), 9, "Grading"):
        now[0] += 1
    assert capsys.readouterr().err == "Grading: 2 of 9\nGrading: 7 of 9\n"
