"""Cyclic data between members, in virtual time."""

import random
from pathlib import Path

import pytest

from rig import ethernet_ip as rig
from rig.ethernet_ip import ADAPTER, IO, MAP, OWNER, plc, reading
from rig.lan import SELECT
from rungbox import Plc
from rungbox.bench.project.loading import load_project
from rungbox.bench.running.wiring import Wiring
from rungbox.web.wires import diagram
from rungbox.wires.virtual.faults import Fault

pytestmark = pytest.mark.usefixtures("folder")


def flags(plc):
    """R9350 to R9354."""
    return "".join(str(int(plc[f"R935{n}"])) for n in range(5))


def heard(bench):
    frames = []
    bench._wiring.lan.tap.watchers.append(frames.append)
    return lambda text: [each for each in frames if text in str(each)]


def test_the_manuals_three_plcs():
    """Chapter 3: A reads B by tag, and is read by a third."""
    one, two = 'tag = "Tag_Test1", data = "LD30-LD39"', 'tag = "Tag_Test2", data = "LD40-LD49"'
    others = plc("a", 6, f"{reading(7, two)}ethernet_ip.map.1 = {{ {one} }}")
    others += plc("b", 7, f"ethernet_ip.map.1 = {{ {two} }}")
    bench = rig.bench(reading(6, one), "", others)
    frames = heard(bench)
    bench["a.LD39"], bench["b.LD40"] = 39, 40
    bench.run(2)
    assert [bench[each] for each in ("main.LD39", "a.LD40", "main.LD40")] == [39, 40, 0]
    assert [flags(bench[each]) for each in ("main", "a", "b")] == ["11001", "11001", "10001"]
    assert (len(frames("input tag Tag_Test1")), len(frames("main > a ethernet-ip-io"))) == (40, 3)


def test_ready_follows_the_address():
    bench = rig.bench(f"ethernet_startup_ms = 3000\n{OWNER}")
    bench.run(2.9)
    assert flags(bench["main"]) == "00000"
    bench.run(0.2)
    assert flags(bench["main"]) == "11001"


def test_eight_ranges_follow_one_another():
    ranges = ["WX20", "WY20-WY21", "WR20", "WL20", "DT20-DT21", "LD20", "DT9", "DT8"]
    adapter = ADAPTER.replace("words = 2", "words = 10")
    bench = rig.bench(reading(30, f"instance = 100, data = {ranges}"), "", adapter)
    for n in range(10):
        bench[f"io.IN{n}"] = n + 1
    bench.run(0.1)
    names = ["WX20", "WY20", "WY21", "WR20", "WL20", "DT20", "DT21", "LD20", "DT9", "DT8"]
    assert [bench["main"][each] for each in names] == list(range(1, 11))
    bench.inject("io", power_off=True)
    bench["main"].power_cycle()
    assert bench["main"]["WX20"] == 0


@pytest.mark.parametrize(("scan", "rpi", "delay"), [(5, 10, 5), (1, 10, 4), (1, 160, 10)])
def test_the_age_of_sent_data_is_that_of_5_4_1(scan, rpi, delay):
    keys = f"scan_ms = {scan}\n" + OWNER.replace("rpi_ms = 10", f"rpi_ms = {rpi}")
    bench = rig.bench(keys, f"R9010 -> F20 K{scan} DT2")  # so DT2 is the time at the scan's end
    frames = heard(bench)
    bench.run(0.5)
    last = frames("output instance 150")[-1]
    assert delay - scan < last.time / 1000 - int(last.meaning.split()[-1]) <= delay


@pytest.mark.parametrize("member", ["main", "io"])
@pytest.mark.parametrize("fault", ["cable_out", "loss"])
def test_a_pulled_cable_and_the_recovery(member, fault, caplog):
    bench = rig.bench(OWNER, f'R9010 -> F0 K7 DT2 -> {SELECT} -> F465 "EIP" "ALL" DT20')
    main, bench["io.IN0"] = bench["main"], 5
    bench.run(0.102)  # a packet has just come
    assert (flags(main), main["DT22"], main["DT24"], bench["io.OUT0"]) == ("11001", 1, 0, 7)
    bench.inject(member, **{fault: True})
    bench["io.IN0"] = 6
    bench.run(0.038)
    assert flags(main) == "11001"
    bench.run(0.004)
    assert (flags(main), main["DT22"], main["DT24"]) == ("10011", 0, 1)
    assert (main["DT0"], bench["io.OUT0"], bench["io.connected"]) == (5, 0, False)
    cause = (
        f"the cable of {member} is out" if fault == "cable_out" else f"a fault on {member} loses"
    )
    assert f"its cyclic data have stopped; no reply within 40 ms: {cause}" in caplog.text
    bench.run(5)
    [row] = diagram(bench._wiring)["calls"]
    assert (row["master"], row["partner"], row["is_failing"]) == ("main node 1", "io", True)
    assert len(caplog.records) <= 4
    bench.heal(member)
    bench.run(1.1)
    assert (flags(main), main["DT24"], main["DT0"], bench["io.OUT0"]) == ("11001", 0, 6, 7)
    assert (True, f"node 1 {IO}") in diagram(bench._wiring)["members"][0]["states"]


@pytest.mark.parametrize("is_fault", [False, True])
def test_the_old_connection_outlasts_a_power_cut(is_fault, caplog):
    bench = rig.bench()
    bench.run(0.1)
    frames = heard(bench)
    if is_fault:
        bench.inject("main", power_off=True)
        bench.heal("main")
    else:
        bench["main"].power_cycle()
    assert not frames("unregister")
    bench.run(0.02)
    assert flags(bench["main"]) == "10001"
    assert "0106, ownership conflict: an earlier connection from main still owns" in caplog.text
    bench.run(1.1)
    assert (flags(bench["main"]), bench["io.running"]) == ("11001", True)


@pytest.mark.parametrize("by_error", [False, True])
def test_input_outlasts_a_change_of_mode(by_error):
    keys = reading(30, 'instance = 100, data = ["DT0", "WY10"]', ", rpi_ms = 2000")
    bench = rig.bench(keys, "R9351 & (DT0 = K0 | WY10 = K0) -> SET R0\nX0 -> F148 K100")
    main, bench["io.IN0"], bench["io.IN1"] = bench["main"], 5, 6
    bench.run(0.1)
    main["X0"] = by_error
    bench.run(0.1)
    main.stop()
    main["X0"] = False
    main.start()
    bench.run(0.1)
    assert [main[each] for each in ("R9351", "DT0", "WY10", "R0")] == [True, 5, 6, False]


def test_an_absent_node_is_a_fault_after_the_start_up_wait():
    bench = rig.bench(f"{OWNER}ethernet_ip.connect_timeout_s = 10")
    bench.inject("io", power_off=True)
    bench.run(59.9)
    assert flags(bench["main"]) == "10001"
    bench.run(0.2)
    assert flags(bench["main"]) == "10011"
    bench.heal("io")
    bench.run(9.8)
    assert flags(bench["main"]) == "10011"
    bench.run(0.2)
    assert flags(bench["main"]) == "11001"


@pytest.mark.parametrize(
    ("keys", "is_running"),
    [
        ("", False),
        ("ethernet_ip.node.2.fp0h = true", True),
        ('ethernet_ip.run_idle = "limited"', True),
    ],
)
def test_run_or_idle_while_another_node_is_absent(keys, is_running, caplog):
    absent = 'ethernet_ip.node.2.address = "192.168.1.99"\n'
    absent += 'ethernet_ip.node.2.input = { instance = 100, data = "DT5" }\n'
    bench = rig.bench(OWNER + absent + keys, "R9010 -> F0 K7 DT2")
    bench.run(0.1)
    assert (bench["io.running"], bench["io.OUT0"]) == (is_running, 7 * is_running)
    bench.run(3)
    lines = [each for each in caplog.messages if "sends IDLE" in each and "run_idle" in each]
    assert [each[:11] for each in lines] == ["main node 2"] * (not is_running)
    view = diagram(bench._wiring)
    state = (True, "outputs RUN") if is_running else (False, "outputs IDLE")
    assert state in view["members"][1]["states"]
    [row] = [each for each in view["calls"] if each["partner"] == "io"]
    assert (row["rpi_ms"], row["is_timed"]) == (10, False)


@pytest.mark.parametrize("holds", [False, True])
def test_prog_sends_idle_and_keeps_the_connection(holds):
    reader = plc("b", 6, reading(5, 'instance = 101, data = "DT0-DT1"'))
    program = f'R9010 -> F0 K7 DT2 -> {SELECT} -> F465 "EIP" "PLC" DT20'
    bench = rig.bench(OWNER + MAP, program, f"{reader}{ADAPTER}hold_outputs = {str(holds).lower()}")
    frames = heard(bench)
    for act, runs in ((Plc.start, True), (Plc.stop, False), (Plc.start, True)):
        act(bench["main"])
        bench.run(0.2)
        assert (bench["io.running"], bench["b.DT21"], bench["b.R9351"]) == (runs, runs, True)
        assert bench["io.OUT0"] == 7 * (runs or holds)
    assert len(frames("register session -> ok")) == 2


def test_originators_share_a_multicast():
    keys = reading(30, 'instance = 100, data = "DT0-DT1"', ", multicast = true")
    bench = rig.bench(keys, "", plc("b", 6, keys) + ADAPTER)
    frames, bench["io.IN1"] = heard(bench), 9
    bench.run(1)
    assert (bench["main.DT1"], bench["b.DT1"]) == (9, 9)
    assert [each.target.name for each in frames("input instance")] == ["239.192.4.160"] * 20
    bench.inject("main", cable_out=True)
    bench["io.IN1"] = 10
    bench.run(5)
    assert (bench["main.DT1"], bench["b.DT1"], bench["b.R9351"]) == (9, 10, True)


def test_a_second_owner_and_one_originator_too_many(caplog):
    reader = reading(5, 'instance = 101, data = "DT0-DT1"')
    others = plc("b", 6, OWNER) + plc("c", 7, reader) + plc("d", 8, reader)
    bench = rig.bench(f"user_connections = 7\n{OWNER}{MAP}", "", others + ADAPTER)
    bench.run(0.1)
    assert [bench[f"{each}.R9351"] for each in ("main", "b", "c", "d")] == [
        True,
        False,
        True,
        False,
    ]
    assert "refused the connection with status 01 0106, ownership conflict" in caplog.text
    assert "refused the connection with status 01 0113, out of connections" in caplog.text


@pytest.mark.parametrize("seed", range(2))
def test_the_short_cuts_change_nothing(seed):
    program = """
        R901A -> TMR 0 K3 -> P35 DT2
        DT0 > K5 & R9351 -> TMR 1 K7 -> F35 DT10
        rise(R9353) -> F35 DT11
        X0 -> F469 K100 K1 -> F490 K1 DT30 DT31
    """
    reader = plc("b", 6, "scan_ms = 0.3\n" + reading(5, 'instance = 101, data = "DT0-DT1"'))
    rig.bench(OWNER + MAP, program, reader + ADAPTER)

    def observed(takes_short_cuts):
        dice, seen = random.Random(seed), []
        wiring = Wiring(load_project(Path()), takes_short_cuts=takes_short_cuts)
        wiring.lan.tap.watchers.append(lambda traffic: seen.append(str(traffic)))
        plcs, io = [Plc(each) for each in wiring.controllers.values()], wiring.conditions("io")
        for _ in range(30):
            plcs[0].run(dice.random() / 5)
            wiring.devices["io"].write("IN0", dice.randrange(10))
            dice.choice(plcs)["X0"] = dice.randrange(2)
            io.replace([Fault(cable_out=True)] * (dice.random() < 0.1))
        return seen, [(each.words("DT0", 40).tolist(), each._controller.scans) for each in plcs]

    assert observed(True) == observed(False)


def test_blocks_keep_clear_of_cyclic_data():
    """Their locals go to the top of the largest free run, which these ranges cover."""
    program = (
        "BLOCK mark()\nLOCAL r relay\nLOCAL w word\nEN -> OT r -> F0 K1 w\nEND_BLOCK\nR9010 -> mark"
    )
    for keys, is_clear in (("", False), (MAP, True)):
        keys = keys.replace('"DT10-DT11"', '["WR500-WR503", "DT32440-DT32449"]')
        plc = rig.bench(keys, program, "")["main"]
        plc.scan()
        assert [not plc.words(*each).any() for each in (("WR500", 4), ("DT32440", 10))] == [
            is_clear
        ] * 2


def test_the_adapters_named_items():
    adapter = ADAPTER.partition("input")[0] + (
        "input = { instance = 100, items.On.bit = 15, items.Flow = { word = 1, type = 'f32' } }\n"
        "output = { instance = 150, items.Speed.type = 'u16' }\nvalues.Flow = 1.5"
    )
    bench = rig.bench(OWNER.replace("DT0-DT1", "DT4-DT6"), "R9010 -> F0 HFFFF DT2", adapter)
    bench["io.on"] = True
    bench.run(0.1)
    assert bench["main"].words("DT4", 3).tolist() == [0x8000, 0x0000, 0x3FC0]
    assert (bench["io.Speed"], bench["io.OUT0"], bench["io.IN1:f32"]) == (65535, -1, 1.5)
    bench["io.Flow"] = 230.1
    assert bench["io.Flow"] == 230.1
    for item, problem in (
        ("Speed", "only its owner"),
        ("IN3", "IN0 to IN2"),
        ("running", "cannot"),
    ):
        with pytest.raises(ValueError, match=problem):
            bench[f"io.{item}"] = 1
