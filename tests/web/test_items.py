"""Any member's values in the workbench: the Items view, the watch table and the chart."""

import asyncio
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from rig.browser import enter, opened
from rig.host import ROOT, running
from rig.lan import bench_of
from rungbox.web import commands
from rungbox.web.workbench import Workbench

PORT = """publish = false
com.1 = { protocol = "general", line = "a", format = "8N1", receive_buffer = "DT200-DT219" }"""
EQUIPMENT = """
[device.drive]
model = "modbus-slave"
publish = false
values = { HR8452 = 40000, HR10 = 1, HR9 = 2, C3 = 1, IR0 = 0x3FC0 }
[device.reader]
model = "barcode-reader"
line = "a"
"""
MORE = """
[plc.press]
program = "b.lad"
[device.oven]
model = "shinko-pcb1"
line = "b"
[plant.tank]
model = "tank"
plc = "main"
"""


@pytest.fixture
def bench(folder):
    return bench_of(PORT, "NAME Count = DT0", EQUIPMENT + MORE, b="rise(R901C) -> OT Y0")


@pytest.fixture
def workbench(bench, folder):
    return Workbench(bench._wiring, SimpleNamespace(speed=1, is_paused=False), folder)


def look(workbench, plc="main", **arguments):
    async def once():
        found = commands.look(workbench, plc, **arguments)
        workbench.close()
        return found

    return asyncio.run(once())


def watched(workbench, *rows, **arguments):
    found = look(workbench, watch=rows, **arguments)["watch"]
    return [each.get("value") for each in found]


def listed(workbench, member, find="", page=0):
    rows = commands.items(workbench, member, find, page)["rows"]
    return [(each["item"], each.get("value")) for each in rows]


def test_a_register_is_found_by_its_use_or_its_address(workbench):
    names = ["C3", "HR9", "HR10", "HR8452", "IR0"]
    assert [name for name, _ in listed(workbench, "drive")] == names
    assert listed(workbench, "drive", "408453")[:2] == [("HR8452", "-25536"), ("HR8453", "0")]
    assert listed(workbench, "drive", "hr8453", -1)[-1] == ("HR8452", "-25536")
    assert listed(workbench, "drive", "HR3", -1) == [("HR0", "0"), ("HR1", "0"), ("HR2", "0")]
    assert listed(workbench, "drive", "IR0:f32:HL")[:2] == [
        ("IR0:f32:HL", "1.5"),
        ("IR2:f32:HL", "0.0"),
    ]
    last = commands.items(workbench, "drive", "HR65535")
    assert (len(last["rows"]), last["hasEarlier"], last["hasLater"]) == (1, True, False)
    assert listed(workbench, "drive", "HR65536") == []


def test_a_named_item_is_found_by_its_words(workbench):
    assert listed(workbench, "oven", "Temperature") == [("pv", "25")]
    assert listed(workbench, "tank", "flow") == [
        ("inflow", "10"),
        ("outflow", "5"),
        ("overflowed", "0"),
    ]


def test_a_maps_table_opens_at_its_first_register_and_a_failing_property_is_told(folder):
    Path("own.py").write_text(
        "class Own:\n    def step(self, seconds): ...\n    ratio = property(lambda self: 1 / 0)\n"
    )
    bench = bench_of(
        more="""
        [device.drive]
        model = "modbus-slave"
        registers.Speed = { address = "HR2001H", scale = 0.01, unit = "Hz", value = 5 }
        [device.own]
        model = "own.py:Own"
        line = "a"
        """
    )
    workbench = Workbench(bench._wiring, None, folder)
    found = commands.items(workbench, "drive")
    assert [(each["value"], each["unit"]) for each in found["rows"]] == [("5", "Hz")]
    assert ("Holding registers", "HR8193") in found["series"]
    assert listed(workbench, "drive", "HR8192")[:2] == [("HR8192", None), ("HR8193", "500")]
    assert commands.items(workbench, "own")["rows"][0]["note"] == "division by zero"


def test_the_watch_table_shows_and_sets_any_members_value(bench, workbench):
    rows = {
        ("drive.HR0", "hex"): "HBEEF",
        ("drive.HR1", "binary"): "0000 0000 0000 0101",
        ("drive.HR2", "32-bit"): "70000",
        ("drive.HR4:text", "decimal"): '"A"',
        ("press.DT0:f32", "decimal"): "0.1",
        ("Count:u16", "decimal"): "40000",
        ("tank.level", "decimal"): "12.5",
        ("reader.code", "decimal"): "0042",
    }
    for (name, style), text in rows.items():
        commands.write(workbench, "main", name, text, style)
    assert watched(workbench, *rows) == list(rows.values())
    assert [bench[f"drive.HR{n}:u16"] for n in range(5)] == [0xBEEF, 5, 0x1170, 1, 0x4122]
    assert watched(workbench, ("DT0:f32", "decimal"), plc="press") == ["0.1"]


def test_a_watched_name_follows_an_edit_and_only_its_plc_has_a_past(bench, workbench):
    rows = ("Count", "decimal"), ("drive.HR9", "decimal")
    bench["DT0"], bench["DT1"] = 5, 6
    assert watched(workbench, *rows) == ["5", "2"]
    bench["DT0"] = 7
    assert watched(workbench, *rows, frame=0) == ["5", None]
    bench["main"].load_source("NAME Count = DT1")
    assert watched(workbench, *rows) == ["6", "2"]


def test_the_chart_records_any_members_value(bench, workbench):
    commands.chart(workbench, "main", ["drive.HR8452:u16", "reader.code", "press.Y0"])
    bench.run(0.105)
    bench["drive.HR8452"], bench["reader.code"] = -1, "=A,B"
    bench.run(0.6)
    head, *rows = commands.export(workbench, "main").splitlines()
    assert head == "seconds,drive.HR8452:u16,reader.code,press.Y0"
    assert rows[:2] == ["0.000000,40000,,0", '0.110000,65535,"\'=A,B",0']
    assert [each[-1] for each in rows[2:]] == ["1", "0"]  # a pulse of one scan
    commands.chart(workbench, "main", [])
    bench.run(2)
    assert look(workbench, chart=0)["chart"]["changes"] == []


def test_a_bench_with_no_plc_has_a_watch_table_and_a_chart(bench, folder):
    Path("rungbox.toml").write_text(EQUIPMENT)
    workbench = Workbench(bench.load(".")._wiring, SimpleNamespace(speed=1, is_paused=0), folder)
    commands.write(workbench, None, "drive.HR9", "8")
    commands.chart(workbench, None, ["drive.HR9"])
    assert watched(workbench, ("drive.HR9", "hex"), plc=None) == ["H0008"]
    assert look(workbench, None, chart=0)["chart"]["changes"] == [(0, [8])]


def test_a_barcode_is_scanned_and_a_register_set_by_keyboard(browser, folder):
    bench_of(PORT, "X0 -> OT Y0", EQUIPMENT)
    with running("run", folder, "--web-port", 0) as run, opened(browser, run.urls["http"]) as page:
        expect(page.get_by_label("reader code")).to_be_visible()  # the page has met its bench
        enter(page, "Add to the watch table", "DT200:counted")
        enter(page, "reader code", "<b>7</b>")
        expect(page.get_by_label("Value of watched DT200:counted")).to_have_value("<b>7</b>")
        page.get_by_role("tab", name="Items").press("Enter")
        enter(page, "Name or address of an item", "HR60000")
        page.get_by_label("Watch drive.HR60001").press("Enter")
        enter(page, "Value of drive.HR60001", "H1F")
        expect(page.get_by_label("Value of watched drive.HR60001")).to_have_value("31")


def test_the_ends_of_the_charts_axis_keep_their_digits(browser):
    cases = [[70000123, 70000123], [70000.123, 70000.124], [0.1 + 0.2, 123456.789]]
    source = (ROOT / "runtime/rungbox/web/static/digits.js").read_text("utf-8")
    script = f"{source.replace('export ', '')} return cases.flatMap((each) => ends(...each));"
    with browser.new_page() as page:
        labels = page.evaluate(f"(cases) => {{ {script} }}", cases)
    assert labels == ["70000123", "70000123", "70000.123", "70000.124", "0.3", "123456.8"]
