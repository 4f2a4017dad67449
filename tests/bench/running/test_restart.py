"""After a restart, a bench that has been used is as a scenario finds it."""

import pytest

from rungbox.base.time.clock import SECOND
from rungbox.bench.bench import Bench
from rungbox.bench.project.loading import load_project
from rungbox.bench.running.wiring import Wiring
from rungbox.program.language.encoding import read_source
from rungbox.scenarios import course
from rungbox.scenarios.stage import Stage
from rungbox.scenarios.steps import Steps
from rungbox.scenarios.syntax import read_scenarios


def built(folder, program, keys=""):
    (folder / "main.lad").write_text(program)
    (folder / "rungbox.toml").write_text(f'[plc.main]\nprogram = "main.lad"\n{keys}')
    wiring = Wiring(load_project(folder))
    return wiring, Bench(wiring)


# Lesson 9 is slow, and 14 writes files.
@pytest.mark.parametrize("number", [3, 5, 6, 7, 8, 10, 11, 12, 13, 15, 16])
def test_a_lesson_passes_again_on_the_same_bench(number):
    folder = course.named(str(number), course.lessons())
    texts = {(folder / "main.lad").resolve(): (folder / "solution/main.lad").read_text()}
    wiring = Wiring(load_project(folder, texts=texts))
    for scenario in read_scenarios(read_source(folder / "lesson.scenario")) * 2:
        stage = Stage(wiring, None)
        stage.run(Steps(stage, wiring, None).actions(scenario))
        for each in wiring.controllers.values():
            each.watch((), stage.observe)
        stage.observe = lambda: None  # its poll goes on
        wiring.lan.tap.watchers.clear()
        wiring.restart(keeps_held=False)


@pytest.mark.parametrize(("keeps_held", "count", "word"), [(True, 2, 7), (False, 3, 0)])
def test_held_values_go_only_when_asked(folder, keeps_held, count, word):
    wiring, bench = built(folder, "X0, X1 -> CT 1008 K3\nR9013 -> F35 +1 DT0\nX2 -> OT Y0")
    plc = bench["main"]
    bench.run(0.01)
    plc["X0"], plc["DT32764"] = True, 7
    plc.force("X2", True)
    bench.run(0.01)
    assert wiring.controllers["main"].holds_values
    wiring.restart(keeps_held)
    bench.run(0.01)
    assert [plc[each] for each in ("EV1008", "DT32764", "DT0")] == [count, word, 1]
    assert not any(plc[each] for each in ("X0", "X2", "Y0", "R9029"))


def test_the_first_scan_sees_a_mended_plant(folder):
    keys = '[plant.belt]\nmodel = "conveyor"\noptions = { pattern = "T" }'
    wiring, bench = built(folder, "R9010 -> OT Y0\nR9013 & X2 -> SET R0", keys)
    bench.run(8.5)  # one tall box has reached the end, and the third is at the sensor
    assert (wiring.plants["belt"].harms, bench["main"]["X2"]) == (["missorted"], True)
    wiring.restart(keeps_held=True)
    bench.run(0.1)
    assert (wiring.plants["belt"].harms, bench["main"]["R0"]) == ([], False)


@pytest.mark.parametrize(
    ("keys", "item", "first", "other"),
    [
        ('model = "modbus-slave"\nvalues = { HR1 = 5 }', "HR1", 5, 6),
        ('model = "modbus-slave"', "HR1", 0, 6),
        ('model = "mc-slave"', "D1", 0, 6),
        ('model = "koyo-ccm2"\nline = "a"', "R2000", 0, 6),
        ('model = "shinko-pcb1"\nline = "a"', "2100H", 0, 60),
        ('model = "got2000"\nline = "a"\nprotocol = "format-1"', "D100", 0, 6),
        ('model = "responder"\nport = 9\npair = [{ request = "a", reply = "b" }]', "a", "b", "c"),
        ('model = "barcode-reader"\nport = 9', "code", "", "123"),
    ],
)
def test_equipment_forgets(folder, keys, item, first, other):
    wiring, bench = built(folder, "", f"[device.it]\n{keys}")
    bench["it"][item] = other
    wiring.restart(keeps_held=True)
    assert bench["it"][item] == first


def test_faults_end_and_planned_ones_come_again(folder):
    wiring, bench = built(folder, "", '[[fault]]\non = "main"\nat = "2s"\ncable_out = true')
    bench.run(1.5)
    bench.inject("main", power_off=True)
    wiring.restart(keeps_held=True)
    bench.run(1.9)
    assert (wiring.controllers["main"].running, wiring.conditions("main").is_cut) == (True, False)
    bench.run(0.2)
    assert wiring.conditions("main").is_cut


def test_a_slave_is_not_left_with_dead_clients():
    folder = course.named("10", course.lessons())
    texts = {(folder / "main.lad").resolve(): (folder / "solution/main.lad").read_text()}
    wiring = Wiring(load_project(folder, texts=texts))
    for _ in range(40):  # it takes 32
        wiring.restart(keeps_held=False)
        wiring.clock.advance_to(wiring.clock.now + SECOND // 2)
    assert Bench(wiring)["main"]["Speed"] == 1450
