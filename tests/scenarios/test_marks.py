"""Hidden and weighted scenarios, and what a student's program may reach in a lesson."""

import shutil
from pathlib import Path

import pytest

from rig.in_process import rungbox
from rungbox.bench.project.loading import load_project
from rungbox.program.language.diagnostics import ProgramError, Source
from rungbox.scenarios import course
from rungbox.scenarios.lesson import read_lesson
from rungbox.scenarios.syntax import read_scenarios
from rungbox.scenarios.verdict import Attempt, judge, rerun

BLOCK = "BLOCK light\nX0 -> OT Y0\nEND_BLOCK\n"


@pytest.fixture
def lesson(folder):
    made = shutil.copytree(Path(__file__).parents[1] / "samples/lesson-v2", folder / "lesson")
    (made / "task.md").write_text("# Light it")
    (made / "solution").mkdir()
    return made


def attempt(lesson, text, **options):
    made = Attempt.of(load_project(lesson), "main", text, 100)
    return made._replace(**{"uses_starter_names": True} | options)


@pytest.mark.parametrize(
    ("words", "read"),
    [
        ("", (False, 1)),
        ("; hidden weight 3", (False, 1)),
        ("HIDDEN", (True, 1)),
        ("weight = 0", (False, 0)),
        ("weight 7 hidden ; why", (True, 7)),
    ],
)
def test_the_words_after_a_title(words, read):
    [found] = read_scenarios(Source.of("a", f'scenario "hidden weight 2" {words}\nexpect Y0'))
    assert (found.title, found.is_hidden, found.weight) == ("hidden weight 2", *read)


@pytest.mark.parametrize(
    "words", ["hiden", "weight", "weight -1", "weight 1.5", "weight 1001", "weight 1 weight 2"]
)
def test_wrong_words_after_a_title(words):
    with pytest.raises(ProgramError, match=r"a:1:\d+: .*weight"):
        read_scenarios(Source.of("a", f'scenario "a" {words}\nexpect Y0'))


@pytest.mark.parametrize(
    ("text", "marks", "shown"),
    [
        ("X0 & !X7 -> OT Y0", (8, 8), (3, 3)),
        ("NAME Lamp = Y5\nX0 -> OT Y0", (3, 8), (3, 3)),
        ("NAME Lamp = Y5\nX0 -> OT Lamp", (6, 8), (1, 3)),
        ("X0 -> OTT Y0", (0, 8), (0, 3)),
        ("X0 -> OT ?", (0, 8), (0, 3)),
    ],
)
def test_a_score_is_the_weights_passed(lesson, text, marks, shown):
    whole, students = (judge(attempt(lesson, text, shows_hidden=each)) for each in (True, False))
    assert [(each.score, each.out_of) for each in (whole, students)] == [marks, shown]
    assert "secret" not in repr(students)
    assert [each.is_hidden for each in whole.results] in ([False, True, False], [])


def test_a_hidden_scenario_is_never_replayed_or_quoted(lesson):
    made = attempt(lesson, "", shows_hidden=False)
    assert rerun(made, 1, lambda *_: None).title == "It lights"
    for number in (2, -1):
        with pytest.raises(ValueError, match="cannot be replayed"):
            rerun(made, number, print)
    (lesson / "more.scenario").write_text('scenario "a" hidden\nsecret Y0')
    assert "tell your teacher" in judge(made).problems[0].message
    with pytest.raises(ValueError, match="tell your teacher"):
        rerun(made, 0, print)


@pytest.mark.parametrize("is_graded", [True, False])
def test_use_reaches_only_what_is_handed_out(lesson, is_graded):
    for name in ("Mine.lad", "solution/answer.lad", "../outside.lad"):
        (lesson / name).write_text(BLOCK)

    def problems(name):
        text = f"USE {name}\nR9010 -> light"
        return judge(attempt(lesson, text, uses_starter_names=is_graded)).problems

    assert problems("mine") == []
    for name in ("solution/answer", "SOLUTION/answer", "solution/answe", "../outside"):
        assert problems(name)[0].line == 1
    assert "answer" not in problems("solution/answe")[0].message


def test_a_plant_is_wired_by_the_starter_s_names(lesson):
    with (lesson / "rungbox.toml").open("a") as file:
        file.write('[plant.tank]\nmodel = "tank"\nio = { pump = "Lamp" }\n')
    assert judge(attempt(lesson, "X0 -> OT Y0")).problems == []


def test_a_handout_has_no_solution_and_nothing_hidden(lesson, folder):
    whole = (lesson / "lesson.scenario").read_text()
    (lesson / "solution").rename(lesson / "Solution")
    for name in ("Solution/main.lad", "lesson.scenario~", "lesson.scenario.bak"):
        (lesson / name).write_text(whole)
    (lesson / "exam.scenario").write_text('never Y1\nscenario "a" hidden\nexpect Y0')
    assert rungbox("new", str(lesson), str(copy := lesson / "handout")).returncode == 0
    names = ["lesson.scenario", "main.lad", "rungbox.toml", "task.md"]
    assert sorted(each.name for each in copy.iterdir()) == names
    assert (copy / "lesson.scenario").read_text() == (
        'never Y1\n\nscenario "It starts dark"\n  expect !Lamp\n\n'
        'scenario "It lights" weight 2\n  ; A plain remark.\n  set Button = 1\n  expect Lamp\n'
    )


@pytest.mark.parametrize("step", ["expect Lmap", "wiat 1s", "heal oven", "set Button = banana"])
def test_a_lesson_with_a_mistake_is_refused(lesson, step):
    (lesson / "more.scenario").write_text(f"expect Y0\n{step}")
    with pytest.raises(ProgramError, match=r"more\.scenario:2:1: "):
        read_lesson(lesson)


def test_a_task_may_ask_for_a_name(lesson):
    (lesson / "more.scenario").write_text("expect !Alarm")
    (lesson / "solution/main.lad").write_text("NAME Alarm = R0")
    [doubt] = read_lesson(lesson).doubts
    assert "must declare it" in doubt.message


def test_a_scenario_in_the_solution_s_folder_is_hidden(lesson):
    (lesson / "solution/secret.scenario").write_text("expect Y0")
    assert [each.is_hidden for each in read_lesson(lesson).scenarios] == [False, True, False, True]
    assert "secret" not in repr(judge(attempt(lesson, "", shows_hidden=False)))


def test_the_course_is_sound():
    assert [
        each for folder in course.lessons().values() for each in read_lesson(folder).doubts
    ] == []


def test_a_missing_program_is_named(lesson):
    (lesson / "rungbox.toml").unlink()
    assert "cannot read ann.lad" in rungbox("test", "lesson", "--program", "ann.lad").stdout


def test_an_unknown_name_leaves_the_other_scenarios_to_run(lesson):
    (lesson / "a.scenario").write_text('scenario "a"\nexpect Lmap\nscenario "b"\nexpect !Lamp')
    printed = rungbox("test", "lesson/a.scenario").stdout
    assert ("a.scenario:2:1: unknown name Lmap" in printed, "1 of 2 scen" in printed) == (
        True,
        True,
    )


@pytest.mark.parametrize(
    ("is_lesson", "text", "wanted"),
    [
        (True, "X0 & !X7 -> OT Y0", ["3 of 3", "coverage: ann.lad: 1 of 1"]),
        (
            True,
            "NAME Lamp = Y5\nX0 & !X7 -> OT Lamp",
            ["2 of 3", "Lamp is Y0 in the", "makes it Y5"],
        ),
        (False, "NAME Lamp = Y5\nX0 & !X7 -> OT Lamp", ["3 of 3"]),
        (True, "X0 -> OTT Y0", [" ann.lad:1:7: "]),
    ],
)
def test_another_program_is_tested_by_the_starter_s_names(lesson, is_lesson, text, wanted):
    Path("ann.lad").write_text(text)
    if not is_lesson:
        (lesson / "task.md").unlink()
    printed = rungbox("test", "lesson", "--program", "ann.lad").stdout
    assert [each for each in wanted if each not in printed] == []
