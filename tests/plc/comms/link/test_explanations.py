"""What a failed scenario, Why?, the log and the Bench view say of a link."""

from pathlib import Path

import pytest

from rig.links import linked, station, write
from rungbox.base.memory.devices import parse_device
from rungbox.program.language.loader import text_source
from rungbox.scenarios.suite import Suite
from rungbox.scenarios.syntax import read_scenarios
from rungbox.web.plc_link import link_origin
from rungbox.web.wires import diagram

pytestmark = pytest.mark.usefixtures("folder")
FAILS = "X0 -> F32 % K1 DT0 DT2"
SENDS = "station 2 (p2) sends LD2 on the PLC link"


@pytest.mark.parametrize(
    ("steps", "last"),
    [
        ("fault p2 power_off / expect LD2 = 1", f"{SENDS}, but p2 has no power"),
        ("fault bus cable_out / expect LD2 = 1", f"{SENDS}, but the cable of bus is out"),
        ("wait 50ms / mode p2 PROG / expect LD2 = 1", f"{SENDS}, but p2 is in PROG"),
        ("expect LD2 = 1 within 50ms", SENDS),
        ("expect L90", "nobody sends L90 on the PLC link"),
        ("expect L0", "no rung has written L0"),
        ("expect L640", "L640 belongs to link 1, and p1 is on link 0"),
        ("expect R9062", "R9062 is a flag of station 3, which no PLC on the link has"),
        (
            "wait 50ms / mode p2 PROG / wait 50ms / expect R9071",
            "R9071 is a flag of station 2 (p2), but p2 is in PROG",
        ),
    ],
)
def test_a_failed_scenario_names_the_sender(steps, last):
    write(station(1, 2), station(2, 2))
    [scenario] = read_scenarios(text_source(steps.replace(" / ", "\n"), "a.scenario"))
    result = Suite(Path("rungbox.toml")).run(scenario)
    assert result.details[-1] == last
    assert "p2" not in last or not result.evidence.suspects


def test_why_and_the_cards_show_a_plc_that_has_stopped():
    bench = linked(station(1, 3), station(2, 3, program=FAILS), station(3, 3))
    controllers = bench._wiring.controllers
    controllers["p2"].memory.set_bit(parse_device("X0"), True)
    controllers["p3"].stop()
    bench._wiring.clock.advance_to(100_000)
    halts = [each["halt"] for each in diagram(bench._wiring)["members"]]
    assert halts == ["", "stopped by E45", "in PROG"]
    asked = controllers["p1"].link, parse_device("L10")
    source = "Station 2 (p2) sends L10 on the PLC link"
    assert link_origin(*asked, is_live=True)["text"] == f"{source}, but p2 is stopped by an error."
    assert link_origin(*asked, is_live=False)["text"] == f"{source}."


@pytest.mark.parametrize(
    ("registers", "words"),
    [("K40 K47", "now shares no WL or LD"), ("K45 K45", "now sends no LD"), ("K47 K47", None)],
)
def test_the_log_tells_of_areas_that_sys2_empties(caplog, registers, words):
    bench = linked(station(1, 2), station(2, 2, program=f"R901C -> SYS2 DT0 {registers}"))
    bench._wiring.clock.advance_to(2_000_000)
    told = [each for each in caplog.messages if "station 2 now" in each]
    assert [words in each for each in told] == [True] * bool(words)
