"""The link at work. Times come from the manual's formula, with 96 us for a byte."""

from itertools import pairwise

import pytest

from rig.in_process import rungbox
from rig.links import link_of, linked, station, traced
from rig.pro_file import ProFile
from rungbox import Bench, Plc
from rungbox.plc.comms.mewtocol.status import write_system_registers
from rungbox.web.wires import diagram

pytestmark = pytest.mark.usefixtures("folder")

# Three stations of 1 + 2 words: 3 x (1 + 35 b) + 19 b + 1 ms.
CYCLE = 0.015904
QUICK = 'R9013 -> SYS1 "PCLK1T1,100"\n'


def cycles(bench, seconds):
    """The times between station 1's turns, in ms. Its program must keep changing LD0."""
    frames = traced(bench)
    bench.run(seconds)
    times = [time for time, text in frames if text.startswith("station 1 sends")]
    return [(later - time) / 1000 for time, later in pairwise(times)]


@pytest.mark.parametrize(
    ("count", "relays", "registers", "scan", "printed", "rounding"),
    [
        (16, 4, 8, 1, 130.44, 0.07),
        (16, 4, 8, 5, 198.44, 0.07),
        (8, 8, 16, 5, 139.23, 0.07),
        (2, 32, 64, 5, 94.776, 0),
        (2, 1, 1, 1, 10.584, 0),
    ],
)
def test_the_manuals_cycle_times(count, relays, registers, scan, printed, rounding):
    each = {"relays": relays, "registers": registers, "keys": f"scan_ms = {scan}"}
    others = (station(n, count, **each) for n in range(2, count + 1))
    bench = linked(station(1, count, program="R9010 -> F35 LD0", **each), *others)
    last = f"LD{count * registers - 1}"
    bench[f"p{count}"][last] = 7
    [cycle] = set(cycles(bench, 3.2 * printed / 1000))
    assert cycle == pytest.approx(printed, abs=rounding)
    assert {bench[f"p{n + 1}"][last] for n in range(count)} == {7}
    assert bench["p2"].read("WR906", "u16") == bench["p2"].read("WR907", "u16") == 2**count - 1


def test_three_plcs_share_words_within_the_cycle():
    bench = link_of(3)
    bench.run(0.1)
    for value in range(1, 41):
        bench.run(0.000_437)  # so that the writes fall all over the cycle
        for n in range(3):
            bench[f"p{n + 1}"][f"WL{n}"] = bench[f"p{n + 1}"][f"LD{2 * n + 1}"] = value + n
        bench.run(CYCLE)
        for name in ("p1", "p2", "p3"):
            assert list(bench[name].words("WL0", 3)) == [value, value + 1, value + 2]
            assert list(bench[name].words("LD0", 6)) == [0, value, 0, value + 1, 0, value + 2]


@pytest.mark.parametrize(("rung", "wait"), [("", 400), ('R9013 -> SYS1 "PCLK1T0,50"\n', 50)])
def test_a_missing_station_costs_the_join_wait(rung, wait):
    bench = linked(station(1, 3, 1, 1, rung + "R9010 -> F35 LD0"), station(2, 3, 1, 1))
    assert set(cycles(bench, 1.5)) == {round(10.584 + 17 * 0.096 + wait + 1, 3)}


@pytest.mark.parametrize("fault", ["cable_out", "power_off"])
@pytest.mark.parametrize(("gone", "left"), [("p1", 0b110), ("p3", 0b011)])
def test_a_station_drops_out_and_joins(fault, gone, left, caplog):
    bench = link_of(3)
    p2, own = bench["p2"], f"LD{2 * int(gone[1]) - 2}"
    bench[gone][own] = 5
    bench.run(1)
    bench.inject(gone, **{fault: True})
    bench.run(6.4 - CYCLE)
    assert (p2["WR906"], p2["R9050"]) == (7, False)
    bench.run(CYCLE)
    assert (p2["WR906"], p2["WR907"], p2["R9050"], p2[own]) == (left, left, True, 5)
    assert bench[gone]["WR906"] == 0
    [message] = caplog.messages
    assert ("is out" if fault == "cable_out" else "has no power") in message
    p2["LD2"] = 9
    bench.heal(gone)
    bench.run(0.415 + 2 * CYCLE)
    assert (p2["WR906"], p2["R9050"], bench[gone]["LD2"]) == (7, False, 9)
    assert p2[own] == (5 if fault == "cable_out" else 0)


def test_the_helps_short_times_keep_the_healthy_flags_on():
    count = 'R9013 -> SYS1 "PCLK1T0,100"\nfall(R9061) -> F35 DT0'
    bench = link_of(3, program=QUICK + count)
    bench.run(0.1)
    bench.inject("p3", power_off=True)
    bench.run(0.1)
    assert bench["p1"]["WR906"] == 3
    bench.run(2)
    assert bench["p1"]["DT0"] == 0


def test_a_cut_line_stops_all():
    bench = link_of(3, program=QUICK)
    bench.run(0.1)
    bench.inject("bus", cable_out=True)
    bench.run(0.2)
    assert [bench[f"p{n}.WR906"] for n in (1, 2, 3)] == [0, 0, 0]
    bench.heal("bus")
    bench.run(0.002 + CYCLE)
    assert [bench[f"p{n}.WR906"] for n in (1, 2, 3)] == [7, 7, 7]


def test_prog_and_an_error_stop():
    bench = link_of(3, program="X0 -> F148 K100")
    p1, p2 = bench["p1"], bench["p2"]
    p1["LD0"], p2["LD2"] = 4, 5
    bench.run(1)
    p2.stop()
    bench["p3"]["X0"] = 1
    bench.run(2 * CYCLE)
    assert (p1["WR906"], p1["WR907"], p1["LD2"], p2["LD0"]) == (0b011, 0b001, 0, 4)
    assert (p2["WR906"], p2["WR907"]) == (0b011, 0b001)


@pytest.mark.parametrize(("fault", "count"), [("loss", "DT90171"), ("corruption", "DT90175")])
def test_spoilt_frames_are_not_taken(fault, count, caplog):
    bench = link_of(3, program=QUICK)
    bench.run(0.1)
    bench.inject("p2", **{fault: 1})
    bench["p2"]["LD2"] = 5
    bench.run(10 * CYCLE)
    assert [bench["p1"][each] for each in ("LD2", count, "WR906", "R9050")] == [0, 10, 0b101, 1]
    assert "a fault on p2" in caplog.text
    bench.heal("p2")
    bench.run(CYCLE)
    assert [bench["p1"][each] for each in ("LD2", "WR906", "R9050")] == [5, 7, 0]


def test_a_delay_and_wait_lengthen_a_turn():
    program = 'R9013 -> SYS1 "COM1,WAIT2"\nR9010 -> F35 LD0'
    bench = linked(station(1, 2, 1, 1, program), station(2, 2, 1, 1))
    bench.inject("p2", delay_ms=30)
    assert set(cycles(bench, 0.3)) == {42.584}


def test_another_protocol_damages_frames():
    stranger = '[plc.q]\nprogram = "p3.lad"\ncom.1 = { protocol = "general", line = "bus" }'
    station(3, 3, program="R9010 -> F159 DT0 K100 K1")
    bench = linked(station(1, 2), station(2, 2), stranger)
    bench["p1"]["LD0"] = 1
    bench.run(0.1)
    assert (bench["p2.LD0"], bench["p2.R9050"]) == (0, True)


@pytest.mark.parametrize(
    ("third", "left", "rival", "cause"),
    [
        ({"send_registers": '"LD3-LD4"'}, 0, 2, "p2.com1 sends LD3 too"),
        ({"port": "station = 2"}, 0, 2, "p2.com1 has that number too"),
        ({"port": "station = 4"}, 3, 0, "its own highest station is 3"),
        ({"port": "station = 4", "highest_station": 4}, 3, 0, "highest station of p1.com1 is 3"),
        ({"port": "station = 3, baud = 230400"}, 3, 0, "the link at 115200 8O1"),
        ({"register_words": 5}, 3, 0, "sends LD4-LD5, but its link area is LD0-LD4"),
    ],
)
def test_settings_keep_a_station_out(third, left, rival, cause, caplog):
    bench = linked(station(1, 3), station(2, 3), station(3, 3, **third))
    bench["p3"]["WL2"] = 1
    bench.run(1)
    assert (bench["p1.WR906"], bench["p1.WL2"]) == (left, 0)
    assert (bench["p3.R9050"], bench["p3.DT90170"]) == (True, rival)
    assert cause in caplog.text
    view = diagram(bench._wiring)
    assert view["lines"][0]["ports"][2]["link"] == [("off the link", True)]
    assert cause in view["calls"][-1]["problem"]


def test_a_slow_scan_misses_a_short_join_wait(caplog):
    bench = linked(
        station(1, 2, program='R9013 -> SYS1 "PCLK1T0,10"'), station(2, 2, keys="scan_ms = 20")
    )
    bench.run(0.2)
    bench["p2"].power_cycle()
    bench.run(7)
    assert not bench["p1.R9061"]
    assert "longer than the master's wait of 10 ms" in caplog.text


def test_link_1_and_a_smaller_area():
    second = station(2, 2, send_relays='"WL65"', send_registers='"LD130"', register_words=3)
    bench = linked(station(1, 2, send_registers='"LD3-LD4"'), second.replace("link.0", "link.1"))
    p1, p2 = bench["p1"], bench["p2"]
    p1["WL0"], p1["LD3"], p2["LD130"] = 1, 2, 3
    bench.run(0.1)
    assert (p2["WL64"], p2["WL0"], p2["LD131"], p1["LD2"]) == (1, 0, 0, 3)
    assert (p2["WR906"], p2["WR908"], p2["WR909"], p2["DT90140"]) == (0, 3, 3, 0)
    assert p2["DT90148"] == p1["DT90140"] > 0
    assert list(p1.words("DT90224", 4)) == [0x0340, 0x0141, 0x0182, 0x0201]


def test_sys2_lasts_until_the_power_goes_off():
    bench = linked(station(1, 2, program="X0 -> F7 K10 K1 DT0 -> SYS2 DT0 K44 K45"), station(2, 2))
    p1, p2 = bench["p1"], bench["p2"]
    p1["X0"], p1["LD10"] = 1, 8
    bench.run(0.1)
    assert p2["LD10"] == 8
    p1["X0"] = 0
    p1.power_cycle()
    p1["LD0"], p1["LD10"] = 1, 9
    bench.run(1)
    assert (p2["LD0"], p2["LD10"]) == (1, 8)


def test_sys1_gives_the_stations():
    program = 'R9013 -> SYS1 "COM1,No2"'
    bench = linked(station(1, 2), station(2, 2, program=program, port="station = 1"))
    bench.run(0.02)
    assert (bench["p1.WR906"], bench["p2.DT90160"], bench["p2.R9050"]) == (3, 2, False)


def test_a_clients_setting_lasts_through_a_power_cut():
    bench = link_of(2)
    p1 = bench["p1"]
    p1.stop()
    assert write_system_registers(p1._controller, "00440440A00") == ""  # send from LD10
    p1.power_cycle()
    p1["LD11"] = 3
    bench.run(1)
    assert bench["p2.LD11"] == 3


def test_a_stall_of_the_host_loses_no_station():
    bench = link_of(3, program=QUICK + "fall(R9060) -> F35 DT0")
    bench.run(0.1)
    bench._clock.miss(3_600_000_000)
    bench.run(3600.1)
    assert (bench["p2.DT0"], bench["p2.WR906"]) == (0, 7)
    assert bench["p2.DT90140"] < 20


def test_the_registers():
    bench = link_of(3)
    bench.run(0.001 + 1000.5 * CYCLE)
    p3 = bench["p3"]
    assert list(p3.words("DT90140", 8)) == [1000, 6, 6, 6] * 2
    assert (p3["DT90160"], p3["R9041"], p3["R913C"], p3["DT90220:u16"]) == (3, True, False, 0x8040)
    p3["DT90219"] = 1
    bench.run(CYCLE)
    assert p3["DT90220"] == 0
    assert diagram(bench._wiring)["lines"][0]["settings"].endswith("PLC link, cycle 15.9 ms")


def test_a_link_port_takes_no_request():
    bench = link_of(2, program="R9010 -> F146 H1302 K0 K1 DT0")
    bench.run(0.01)
    assert "COM1 is on a PLC link" in bench["p1"].error


def test_a_pro_file_brings_its_link(folder):
    registers = {40: 2, 41: 4, 42: 1, 43: 1, 44: 2, 45: 2, 47: 2, 410: 0x0201, 412: 0x0030}
    ProFile("B800 D000 F8FA", registers=registers).write("two.pro")
    assert Plc.from_file("two.pro")["DT90160"] == 2
    assert "mode 3 is read as PLC link" in rungbox("import", "two.pro", "out").stderr
    assert Bench.load("out")["main"]._controller.system.read(44) == 2
    bench = linked(station(1, 2), '[plc.two]\nprogram = "two.pro"\ncom.1.line = "bus"')
    bench["two"]["LD3"] = 6
    bench.run(0.1)
    assert bench["p1.LD3"] == 6
