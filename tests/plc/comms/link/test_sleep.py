"""A link that sleeps changes nothing but the speed. ``LINKS=500`` makes it a long run."""

import os
import random

import pytest

from rig.links import link_of, station, write
from rungbox import Plc
from rungbox.base.memory import areas
from rungbox.bench.project.loading import load_project
from rungbox.bench.running.wiring import Wiring
from rungbox.wires.virtual.faults import Fault

RUNGS = [
    "X0 -> F0 K3 LD{own}", "rise(R901C) & X1 -> F35 LD{own}", "X1 -> TMX 0 K7 -> OT L{bit}",
    "L0 & R9060 -> F35 DT0", "X0 -> F0 K1 LD0", "fall(R9061) -> F35 DT1", "X2 -> F0 K1 DT90219",
    'rise(X1) -> SYS1 "PCLK1T1,100"', 'rise(X0) -> SYS1 "PCLK1T0,30"', "X2 & X1 -> F148 K100",
    "rise(X2) -> F0 K1 DT9 -> SYS2 DT9 K45 K45", 'rise(X2) & X0 -> SYS1 "COM1,No2"',
]  # fmt: skip
COUNTING = "DT90140 <> DT2 -> F0 DT90140 DT2 -> F0 DT90019 DT3"
FAULTS = [{"cable_out": True}, {"power_off": True}, {"loss": 0.3}, {"delay_ms": 7}, *[None] * 6]


def write_link(dice):
    count, tables = dice.randint(2, 3), []
    highest = count + (dice.random() < 0.2)
    for n in range(count):
        rungs = dice.sample(RUNGS, 3) + [COUNTING] * (dice.random() < 0.05)
        program = "\n".join(rungs).format(own=2 * n, bit=f"{n or ''}0")
        keys = f"scan_ms = {dice.choice([0.8, 1, 1, 4])}"
        tables.append(station(n + 1, highest, program=program, keys=keys))
    write(*tables)


def observed(project, seed, takes_short_cuts):
    dice, seen = random.Random(seed), []
    wiring = Wiring(project, takes_short_cuts=takes_short_cuts)
    clock, controllers = wiring.clock, list(wiring.controllers.values())
    wiring.lan.tap.watchers.append(lambda traffic: seen.append(str(traffic)))
    wiring.lan.tap.incident_watchers.append(seen.append)

    def look(controller):
        scans, array = controller.scans, controller.memory.array
        seen.append((clock.now, scans, array[: areas.SCRATCH.base].tobytes()))
        seen.append(array[areas.DT_BASE :][:10].tolist())

    for _ in range(20):
        clock.advance_to(clock.now + dice.randrange(dice.choice([10**4, 10**5, 10**6])))
        controller = dice.choice(controllers)
        plc = Plc(controller)
        match dice.randrange(10):
            case 0 | 1 | 2:
                plc[f"X{dice.randrange(3)}"] = dice.random() < 0.5
            case 3 | 4:
                plc[dice.choice(["LD0", "LD2", "WL1", "DT90140"])] = dice.randrange(3)
            case 5:
                dice.choice([plc.stop, plc.start, plc.start, plc.power_cycle])()
            case 6 | 7:
                fault = dice.choice(FAULTS)
                conditions = wiring.conditions(dice.choice([controller.name] * 3 + ["bus"]))
                conditions.replace([Fault(**fault)] if fault else [])
            case _:
                look(controller)
    for controller in controllers:
        look(controller)
    return seen


@pytest.mark.parametrize("seed", range(int(os.environ.get("LINKS", "4"))))
def test_memory_frames_and_their_times_are_the_same(folder, seed):
    write_link(random.Random(seed))
    project = load_project(folder)
    for quick, plain in zip(*(observed(project, seed, on) for on in (True, False)), strict=True):
        assert quick == plain


@pytest.mark.parametrize("is_cut", [False, True])
def test_an_idle_hour_takes_few_events(folder, is_cut):
    """Awake, it would take a million."""
    bench = link_of(3, program="L0 -> OT Y0")
    if is_cut:
        bench.inject("p3", cable_out=True)
    bench.run(3600)
    assert next(bench._clock._order) < 20_000
    bench["p1"]["L0"] = 1
    bench.run(0.42)
    assert bench["p2.Y0"]
