import shutil

import pytest

from rig.host import ROOT
from rig.script import drive
from rungbox import Bench


def example(name):
    return Bench.load(ROOT / "programs" / name)["main"]


def test_motor_starter():
    drive(
        example("motor-starter"),
        ". Start=1 .5 Motor?1 Start?0 Stop=1 . Motor?0 StartButton=1 . Motor?1 Starts?2 "
        "Overload=1 . Motor?0 +500ms TripLamp?1",
    )


def test_traffic_light():
    plc, seen = example("traffic-light"), []
    plc.run(0.5)
    for _ in range(31):
        seen.append(plc["WY0"])
        plc.run(1)
    both_red, main_green, main_amber, side_green, side_amber = 9, 12, 10, 33, 17
    assert seen == (
        [both_red] + [main_green] * 14 + [main_amber] * 3
        + [both_red] + [side_green] * 8 + [side_amber] * 3 + [both_red]
    )  # fmt: skip
    drive(plc, "Night=1 +100ms WY0?18 +500ms WY0?0")


@pytest.mark.parametrize(
    ("name", "main", "partner"),
    [
        ("mewtocol-com", "DT100?15,0", "DT500?15"),
        ("mewtocol-dat", "DT100?15,0", "DT500?15"),
        ("modbus-tcp", "DT100?15,0", "DT1000?15"),
        ("mc-protocol", "DT300?15,0", "DT200?15"),
        ("general-purpose", "DT0?'ABCDEFGH' Replies?2", ""),
    ],
)
def test_one_for_each_protocol(name, main, partner):
    bench = Bench.load(ROOT / "programs" / name)
    drive(bench["main"], f"+2.2s {main}")
    drive(bench["partner"], partner)


def test_the_poller_recovers():
    drive(example("poller"), "+3s Y0?1 Polls?15 +5s Y0?0 Outages?1 Polls?15 +4s Y0?1 Outages?1")


def test_the_batch_logger_uploads_its_files(folder):
    bench = Bench.load(shutil.copytree(ROOT / "programs/batch-logger", folder / "a"))
    bench.run(25)
    first, second = sorted((folder / "a/office/batches").iterdir())
    assert (first.name, second.name) == ("Batch(250101_000001).csv", "Batch(250101_000011).csv")
    assert second.read_text().splitlines()[-1] == "2025/01/01,00:00:20,2,70"


def test_the_recipe_download():
    drive(example("recipe-download"), "+1s Y0?1 DT100?1800,45,250,3 Y1?0")


def test_the_clock_sets_itself():
    drive(example("self-setting-clock"), "+1.5s DT90054?H3001,H1521,H2606 Y0?1")


def test_kiln():
    bench = Bench.load(ROOT / "programs/kiln")
    bench.run(320)
    assert (bench["oven"]["2107H"], bench["oven"]["step"], bench["panel"]["SV"]) == (300, 2, 300)
    assert abs(bench["panel"]["PV"] - 300) <= 5
    assert not bench["main"]["LinkFault"]


def test_the_other_serial_examples():
    drive(example("koyo-ccm2"), "+2s ReadBack?2 DT11?H2385,7 LinkFault?0")
    drive(example("got-panel"), "+2s Count?10 LinkFault?0")
    drive(example("barcode"), "+2.1s Codes?2 DT10?'BOX-0042  '")
    bench = Bench.load(ROOT / "programs/modbus-rtu")
    bench["panel"]["Run"] = True
    bench.run(60)
    assert bench["panel"]["Running"]
    assert bench["panel"]["PV"] > 80
