"""PID loops around a first-order lag: a time constant of 20 s, and a gain of 0.8."""

from collections import deque

import pytest

from rig.script import drive
from rungbox import Plc


def control(plc, seconds, pv, output, ambient=0, gain=0.8, dead_time=0):
    value, history, pipe = plc[pv] or ambient, [], deque([0] * 10 * dead_time)
    for _ in range(seconds * 10):
        plc[pv] = round(value)
        plc.run(0.1)
        pipe.append(output())
        value += (ambient + gain * pipe.popleft() - value) * 0.1 / 20
        history.append(value)
    assert plc.running, plc.error
    return history


def loop(mode, set_point, constants="30,150,10"):
    plc = Plc.from_source("R9010 -> F355 PID DT0", scan_ms=20)
    drive(plc, f"DT0=H{mode:X},{set_point},0,0,0,10000,{constants},10")
    return plc


@pytest.mark.parametrize(
    ("mode", "ambient", "gain"), [(0, 0, 0.8), (2, 0, 0.8), (1, 9000, -0.8), (3, 9000, -0.8)]
)
def test_it_settles(mode, ambient, gain):
    plc = loop(mode, 5000)
    history = control(plc, 200, "DT2", lambda: plc["DT3"], ambient, gain)
    assert history[-200:] == pytest.approx([5000] * 200, abs=3)
    assert max(abs(value - ambient) for value in history) < 1.1 * abs(5000 - ambient)


def test_the_integral_does_not_wind_up():
    plc = loop(0, 9900)  # more than the plant can reach
    control(plc, 300, "DT2", lambda: plc["DT3"])
    plc["DT1"] = 4000
    assert control(plc, 20, "DT2", lambda: plc["DT3"])[-1] < 5000


def test_auto_tuning_finds_constants_that_settle():
    plc = loop(0x8000, 4000, "1,1,0")
    history = control(plc, 400, "DT2", lambda: plc["DT3"], dead_time=2)
    assert (plc["DT0"], plc["DT10"]) == (0, 5)
    # A dead time of 2 s gives this plant an ultimate period of 7.7 s; Ti is 2.2 times that.
    assert plc["DT7"] == pytest.approx(170, rel=0.2)
    assert history[-200:] == pytest.approx([4000] * 200, abs=10)


def test_f356_settles_through_its_pwm_output():
    plc = Plc.from_source("R9010 -> F356 EZPID WR0 DT0 DT1 DT10 -> OT Y0", scan_ms=100)
    drive(plc, "DT1=4000,20,200,0")
    history = control(plc, 300, "DT0", lambda: 10000 * plc["Y0"])
    assert history[-200:] == pytest.approx([4000] * 200, abs=150)
