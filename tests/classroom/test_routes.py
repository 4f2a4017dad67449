"""What a student can reach, on every route; and what a class does with work."""

import json
import time
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from rig.classroom import Client, add_lesson, served
from rig.host import eventually
from rungbox.classroom import bench_commands, teacher
from rungbox.classroom.server import Site
from rungbox.web.workbench import COMMANDS

ANNAS = "; Anna's PRIVATE work\nX0 -> OT Y0 -> OT Y7\n"
RIGHT = "X0 -> OT Y0\n"
# Arguments with which each of a bench's commands does its work.
ARGUMENTS = {
    **{name: {} for name in ("greeting", "tools", "restart")},
    **{
        name: {"plc": "main"}
        for name in ("panel", "source", "power_cut", "dismiss", "step", "export")
    },
    **{
        name: {"plc": "main", "text": "X1 -> OT Y1"}
        for name in ("problems", "sketch", "verdict", "hand_in")
    },
    "look": {"plc": "main", "watch": [["Y7", "decimal"]]},
    "items": {"find": "level"},
    "inspect": {"plc": "main", "name": "Y7"},
    "write": {"plc": "main", "name": "DT0", "text": "5"},
    "force": {"plc": "main", "name": "X0", "on": False},
    "mode": {"plc": "main", "to": "PROG"},
    "pace": {"speed": 1, "paused": True},
    "chart": {"plc": "main", "names": ["Y7"]},
    "fault": {"on": "main", "fault": {"power_off": True}},
    "touch": {"device": "none", "item": "x", "value": 1},
    "repair": {"plant": "none"},
    "form": {"plc": "main", "text": "", "key": "OT"},
    "suggest": {"plc": "main", "text": "", "key": "OT", "field": 0, "typed": ""},
    "complete": {"plc": "main", "text": "", "before": "se", "is_text": False},
    "comment": {"plc": "main", "text": "X1 -> OT Y1", "rung": 0},
    "upload": {"plc": "main", "name": "a.lad", "data": "WDA="},
    "apply": {"plc": "main", "text": "X1 -> OT Y1", "version": None},
    "keep": {"plc": "main", "text": "X1 -> OT Y1", "version": "", "page": "test"},
    "replay": {"plc": "main", "text": "X1 -> OT Y1", "number": 1},
}


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    add_lesson(folder)
    with served(folder) as found:
        found.folder = folder
        found.tell("open_lesson", lesson="lamp", is_open=True)
        found.anna, found.ben = found.join("Anna"), found.join("Ben")
        found.anna.save("lamp", ANNAS)
        found.anna.at("lamp", "apply", text=ANNAS, version=None)
        found.ben.save("lamp", "; Ben's")
        found.id = found.row("Anna")["id"]
        yield found
        assert "Traceback" not in found.process.finish()


@pytest.fixture
def annas_is_untouched(room):
    file = room.folder / "students" / f"{room.id}.json"
    room.anna.at("lamp", "write", name="DT0", text="77")
    before = file.read_bytes()
    yield
    live = room.anna.at("lamp", "look", watch=[["DT0", "decimal"]])
    assert (live["running"], live["paused"], live["forces"]) == (True, False, {})
    assert live["watch"][0]["value"] == "77"
    assert room.anna.at("lamp", "source")["isRunning"]
    assert file.read_bytes() == before


def test_every_route_and_command_is_tried_below():
    site = Site(SimpleNamespace(register=SimpleNamespace(settings=SimpleNamespace(id=""))), "::1")
    assert {each.canonical for each in site.application().router.resources()} == {
        f"{root}/{end}{{name}}"
        for root in ("", "/lesson/{lesson}", "/teacher", "/watch/{student}/{lesson}")
        for end in ("", "api/")
    }
    assert set(ARGUMENTS) == bench_commands.FOR_STUDENTS


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_bench_command_reaches_only_ones_own(room, annas_is_untouched, name):
    own, arguments = f"/lesson/lamp/api/{name}", ARGUMENTS[name]
    annas_page = {"X-Project": room.anna.post("/lesson/lamp/api/greeting")["project"]}
    forged = {"Cookie": room.ben.headers["Cookie"].replace(room.row("Ben")["id"], room.id)}
    status, said = room.ben.request("POST", own, [arguments])
    assert status == 200
    assert "result" in json.loads(said) or name in ("touch", "repair", "replay", "hand_in")
    said += room.ben.request("POST", own, [arguments | {"student": room.id}])[1]
    for client, path, headers in [
        (room.ben, own, annas_page),
        (room.ben, own, forged),
        (room.ben, f"/watch/{room.id}/lamp/api/{name}", {}),
        (room.anna, own, {"Origin": "http://other.example"}),
        (Client(room.students), own, {}),
    ]:
        assert client.request("POST", path, [arguments], **headers)[0] == 403
    assert not any(each in said for each in ("PRIVATE", "SECRET", "Anna"))


@pytest.mark.parametrize("name", sorted(set(ARGUMENTS) - bench_commands.FOR_LOOKING))
def test_a_teacher_who_looks_on_changes_nothing(room, annas_is_untouched, name):
    with pytest.raises(ValueError, match="only looking on"):
        room.teacher.post(f"/watch/{room.id}/lamp/api/{name}", **ARGUMENTS[name])


def test_a_teacher_sees_the_live_ladder(room):
    assert room.teacher.post(f"/watch/{room.id}/lamp/api/source", plc="main")["text"] == ANNAS


@pytest.mark.parametrize("name", teacher.COMMANDS)
def test_a_teachers_command_needs_the_token(room, name):
    for token in ("", room.code, room.ben.headers["Cookie"].partition(".")[2]):
        assert (
            room.ben.request("POST", f"/teacher/api/{name}", [{}], **{"X-Token": token})[0] == 403
        )


def test_the_door_tells_nothing_of_another(room, annas_is_untouched):
    said = [room.ben.post("/api/home"), room.ben.post("/api/names", code=room.code)]
    assert "Anna" not in str(said)
    stranger = Client(room.students)
    assert stranger.post("/api/join", code=room.code, name=" anna ") == {"needsKey": True}
    with pytest.raises(ValueError, match="not the key"):
        stranger.post("/api/join", code=room.code, name="Anna", key=said[0]["key"])
    assert stranger.post("/api/home") is None
    stranger.post("/api/leave")


@pytest.mark.parametrize("root", ["", "/lesson/lamp", "/teacher", "/watch/0/lamp"])
def test_no_file_but_the_pages_is_served(room, root):
    assert "Anna" not in room.ben.request("GET", f"{root}/")[1]
    for name in ("class.json", f"students/{room.id}.json", "solution/main.lad", "lesson.scenario",
                 "..%2Fserver.py", "..%5Cserver.py", "../../class.json"):  # fmt: skip
        assert room.ben.request("GET", f"{root}/{name}")[0] == 404


def test_other_commands_and_closed_lessons_are_out_of_reach(room):
    for name in set(COMMANDS) - bench_commands.FOR_STUDENTS | {"test"}:
        assert room.ben.request("POST", f"/lesson/lamp/api/{name}", [{}])[0] == 404
    for lesson in ("02-latching", "%2E%2E"):
        with pytest.raises(ValueError, match=r"closed|404"):
            room.ben.at(lesson, "source")


@pytest.mark.parametrize("name", ["solution/main", "../lamp/solution/main", "lesson"])
def test_use_reaches_no_solution(room, name):
    student, text = room.join(f"Use {name}"), f"USE {name}\nX0 -> secret"
    said = [student.at("lamp", each, text=text) for each in ("problems", "verdict")]
    assert said[0][0]["isError"]
    assert said[1]["problems"]
    assert "SECRET" not in str([*said, student.at("lamp", "sketch", text=text)])


def test_hidden_scenarios_count_for_the_mark_alone(room):
    lucky, right = room.join("=Lucky()"), room.join("Right")
    for student, text in ((lucky, "R9010 -> OT Y0"), (right, RIGHT)):
        verdict = student.at("lamp", "verdict", text=text)
        assert (verdict["hasPassed"], verdict["out_of"]) == (True, 1)
        student.save("lamp", text)
        student.at("lamp", "hand_in", text=text)
    marks = room.marks()
    assert marks[0].endswith(",lamp (out of 4),total")
    assert {"'=Lucky(),,,1,1", "Right,,,4,4"} <= set(marks)
    assert "SECRET" not in str(lucky.post("/api/home"))


@pytest.mark.parametrize(
    ("text", "reason"),
    [("; nothing", "no rungs"), (f"{RIGHT}? -> ?", "line 2"), ("X0 -> OTT Y0", "line 1")],
)
def test_handing_in_what_gets_no_marks_needs_a_second_word(room, text, reason):
    student = room.join(name := f"Hasty {reason}")
    student.save("lamp", text)
    with pytest.raises(ValueError, match="not your saved program"):
        student.at("lamp", "hand_in", text=RIGHT)
    assert reason in student.at("lamp", "hand_in", text=text)
    assert not room.row(name)["work"]["lamp"]["handedIn"]
    student.at("lamp", "hand_in", text=text, anyway=True)
    assert f"{name},,,0,0" in room.marks()


def test_a_name_is_corrected_and_a_late_roster_adds_its_reference(room):
    student = room.join("Ann Lea")
    with pytest.raises(ValueError, match="another student"):
        room.tell("rename", student=room.row("Ann Lea")["id"], name="anna")
    room.tell("rename", student=room.row("Ann Lea")["id"], name="Ann Lee")
    assert room.tell("roster", data=b64encode(b'Name,ID\n"Lee, Ann",555').decode()) == 0
    room.tell("take_new_names", is_on=True)
    assert student.post("/api/home")["name"] == "Ann Lee"
    assert "Ann Lee,555,,,0" in room.marks()


def test_three_like_failures_are_stuck(room):
    student = room.join("Carl")
    student.at("lamp", "verdict", text="X1 -> OT Y0")
    assert not room.row("Carl")["work"]  # it was not the saved text
    student.save("lamp", "X1 -> OT Y0")
    for expected in (False, False, True):
        student.at("lamp", "verdict", text="X1 -> OT Y0")
        assert (cell := room.row("Carl")["work"]["lamp"])["isStuck"] is expected
    assert cell["checked"]["failing"] == "It comes on"


def test_a_check_names_the_line_of_a_lost_password(room):
    text = 'X0 -> F470 "SV0,IPv4=192.168.1.9" "USER=a,PASS=****7" "INITIAL"'
    [problem] = room.join("Student 7").at("lamp", "verdict", text=text)["problems"]
    assert problem["line"] == 1


def test_coming_back_and_a_reset(room):
    first = room.join("Zoë")
    first.save("lamp", RIGHT)
    key = first.post("/api/home")["key"]
    second = room.join("ZOE\u0308", key=key.lower().replace("-", " "))
    assert second.at("lamp", "source")["text"] == RIGHT
    new = room.tell("reset_access", student=room.row("Zoë")["id"])
    assert second.post("/api/home") is None
    with pytest.raises(ValueError, match="not the key"):
        room.join("Zoë", key=key)
    assert room.join("Zoë", key=new).at("lamp", "source")["text"] == RIGHT


def test_two_windows_do_not_overwrite_each_other(room):
    student = room.join("Dora")
    old = student.at("lamp", "source")["version"]
    for text in ("; one", "; two"):  # the reply to the first was lost
        student.at("lamp", "keep", text=text, version=old, page="a")
    with pytest.raises(ValueError, match="another window"):
        student.at("lamp", "keep", text="; three", version=old, page="b")
    assert student.at("lamp", "source")["text"] == "; two"


@pytest.mark.parametrize(
    "text",
    [
        "LBL 1\nR9010 -> JP 1",
        "R9010 -> F0 MV K9000 DT0\nLBL 1\nR9010 -> F277 SORT DT1 DT30000 K0 -> LOOP 1 DT0",
    ],
)
def test_a_long_loop_stops_that_plc_alone(room, annas_is_untouched, text):
    student = room.join(f"Loop {len(text)}")
    student.at("lamp", "apply", text=text, version=None)
    eventually(lambda: student.at("lamp", "look")["fault"])
    assert "E43" in student.at("lamp", "look")["fault"]["cause"]


def test_large_programs_are_refused(room):
    student = room.join("Large")
    with pytest.raises(ValueError, match="32000 characters"):
        student.save("lamp", ";" * 32_001)
    blocks = [f"BLOCK b{n}x\n" + f"EN -> b{n + 1}x\n" * 4 + "END_BLOCK" for n in range(8)]
    text = "\n".join([*blocks, "BLOCK b8x\nEN -> SET Y0\nEND_BLOCK\nX0 -> b0x"])
    assert "more than 5000" in str(student.at("lamp", "problems", text=text))


def test_a_flood_is_held_to_its_rate(room, annas_is_untouched):
    student, began = room.join("Flood"), time.monotonic()
    with ThreadPoolExecutor(8) as pool:
        answers = set(pool.map(lambda _: student.request("POST", "/api/home", [{}])[0], range(160)))
    assert answers == {200}
    assert time.monotonic() - began > 0.9  # 120 at once, and then 40 a second


def test_a_lesson_with_a_mistake_is_left_out_and_a_changed_one_is_marked_again(room):
    add_lesson(room.folder, "own", **{"lesson.scenario": "expect Lump"})
    room.tell("read_lessons")
    assert "lesson.scenario:1" in room.tell("grid")["problems"]["own"]
    for weight in (2, 5):
        add_lesson(
            room.folder,
            "own",
            **{"lesson.scenario": f'scenario "a" weight {weight}\nexpect not Lamp'},
        )
        room.tell("read_lessons")
        if weight == 2:
            room.tell("open_lesson", lesson="own", is_open=True)
            (eve := room.join("Eve")).save("own", RIGHT)
            eve.at("own", "hand_in", text=RIGHT)
        eventually(lambda: f"Eve,,,,{weight},{weight}" in room.marks())  # noqa: B023


def test_a_roster_and_then_too_many_guesses(room):
    data = b64encode("Name;E-mail\r\nJosé Núñez;j@school.example\r\n".encode("utf-8-sig")).decode()
    assert room.tell("roster", data=data) == 1
    assert room.ben.post("/api/names", code=room.code) == {"names": ["José Núñez"]}
    with pytest.raises(ValueError, match="not in this class"):
        room.join("Intruder")
    with pytest.raises(ValueError, match="did you mean José Núñez"):
        room.join("Jose Núñez")
    room.join("José Núñez")
    guesser, said = Client(room.students), set()
    for _ in range(25):
        said.add(guesser.request("POST", "/api/join", [{"code": "AAAA-AAAA", "name": "A"}])[1])
    assert any("too many wrong tries" in each for each in said)
