import pickle

import pytest

from rungbox.bench.project.loading import load_project
from rungbox.scenarios import course
from rungbox.scenarios.evidence import Suspect
from rungbox.scenarios.timeline import thinned
from rungbox.scenarios.verdict import Attempt, Problem, judge


def attempt(folder, text, scenarios, limit_s=100):
    (folder / "main.lad").write_text("")
    (folder / "main.scenario").write_text(scenarios)
    made = Attempt.of(load_project(folder), "main", text, limit_s)
    (folder / "main.lad").write_text("what is on disk does not count")
    return made


def evidence(*arguments):
    verdict = judge(attempt(*arguments))
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    return verdict.results[0].evidence


def test_a_timer_that_ends_early(folder):
    steps = "wait 1s\nset X0 = 1\nexpect !Y0 for 3s"
    found = evidence(folder, "X0 -> TMX 0 K20\nT0 -> OT Y0", steps)
    lamp, button = found.traces
    # A scan takes 1 ms, so the first to see X0 is at 1.001 s.
    assert (found.since, found.time, found.place) == (1_001_001, 3_001_000, "main.scenario:3")
    assert (lamp.name, lamp.changes, lamp.wish.text) == ("Y0", [(0, 0), (3_001_000, 1)], "off")
    assert (button.changes, button.wish) == ([(0, 0), (1_000_001, 1)], None)
    assert found.suspects == [Suspect("Y0", "main", "powered", 2)]


@pytest.mark.parametrize(
    ("step", "wishes"),
    [
        ("expect Y0 & Y1 & !Y2", {"Y1": "on"}),
        ("expect Y1 | Y2", {"Y1": "on", "Y2": "on"}),
        ("never Y0 & !Y1", {"Y0": "off", "Y1": "on"}),
        ("never Y1 | DT0 > 4", {"DT0": "<= 4"}),
        ("always DT0 >= 1 & DT0 < 5", {"DT0": "< 5"}),
    ],
)
def test_only_what_is_wrong_is_blamed(folder, step, wishes):
    found = evidence(folder, "R9010 -> OT Y0 -> F0 MV K5 DT0", step)
    assert {each.name: each.wish.text for each in found.traces if each.wish} == wishes


@pytest.mark.parametrize(
    ("text", "suspect"),
    [
        ("X0 -> OT Y1", ("Y0", "main", "missing", None)),
        ("\nX0 -> OT Y0", ("Y0", "main", "unpowered", 2)),
        ("\n\nX0 -> SET Y0", ("Y0", "main", "never ran", 3)),
        ("\nR9010 -> F32 % K1 DT0 DT1", ("F32 % K1 DT0 DT1", "main", "stopped", 2)),
    ],
)
def test_the_rung_to_look_at(folder, text, suspect):
    assert evidence(folder, text, "expect Y0").suspects == [suspect]


def test_a_harm_points_at_what_drives_the_plant(folder):
    course.hand_out(course.named("sorting", course.lessons()), folder)
    (folder / "lesson.scenario").write_text("never conveyor.missorted\nwait 20s")
    project = load_project(folder)
    text = "NAME Belt = Y0\nNAME Pusher = Y1\nR9010 -> OT Belt"
    [result] = judge(Attempt.of(project, "main", text, 100)).results
    assert [(each.name, each.line) for each in result.evidence.suspects] == [
        ("Belt", 3),
        ("Pusher", None),
    ]


@pytest.mark.parametrize("rung", ["X1 -> OT ?", "X1 -> OTT Y1"])
def test_a_text_that_is_unfinished_or_wrong_names_its_line(folder, rung):
    verdict = judge(attempt(folder, f"R9010 -> OT Y0\n{rung}", "expect Y0"))
    assert (verdict.has_passed, [each.line for each in verdict.problems]) == (False, [2])


def test_a_faulty_scenario_is_not_the_program_s_fault(folder):
    [problem] = judge(attempt(folder, "", "expect Y0\nwiat 1s")).problems
    assert problem == Problem("main.scenario:2: unknown step wiat; did you mean wait?", None)


def test_an_unknown_name_fails_one_scenario(folder):
    steps = 'scenario "a"\nexpect Lamp\nscenario "b"\nexpect !Y0'
    assert [each.outcome for each in judge(attempt(folder, "", steps)).results] == [
        "failed",
        "passed",
    ]


def test_the_scenarios_share_one_limit(folder):
    steps = 'scenario "a"\nexpect !Y0 for 99h\nscenario "b"\nexpect !Y0'
    results = judge(attempt(folder, "R9010 -> F35 +1 DT0", steps, 0.05)).results
    assert [each.outcome for each in results] == ["too slow"] * 2


def test_thinning_keeps_the_spikes_and_both_ends():
    changes = [(n, {4321: 99, 7777: -99}.get(n, n % 7)) for n in range(10_000)]
    kept = thinned(changes)
    assert len(kept) < 1000
    assert {(0, 0), (4321, 99), (7777, -99), (9999, 3)} <= set(kept) <= set(changes)
