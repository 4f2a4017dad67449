"""Runs what test_examples.py cannot: the guides' servers, clients, added lines and mistakes.

Files, commands and messages are all taken from the guides. A ```shellsession block is a transcript,
as a ```console block is, but it needs something that its test here sets up.
"""

import re
import runpy
import shlex
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pymodbus.client import ModbusTcpClient

from rig.classroom import served
from rig.host import PATIENCE, ROOT, eventually, free_offset, free_ports, rungbox, running
from rig.pro_file import pump_station
from rungbox import Bench
from rungbox.cli.app import main

BLOCK = re.compile(r"^```(\w+) *(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
TOML, LAD, SCENARIO = "rungbox.toml", "main.lad", "main.scenario"
HMI_PORTS = (5010, 5020, 32769)


class Guide:
    """A guide, with its files written to the working folder."""

    def __init__(self, name, offset=0):
        text = (ROOT / "docs/guides" / f"{name}.md").read_text("utf-8")
        for port in HMI_PORTS:
            text = text.replace(str(port), str(port + offset))
        self.text = text
        for kind, file, body in BLOCK.findall(text):
            if file or kind == "toml":
                path = Path(file or TOML)
                path.parent.mkdir(exist_ok=True)
                path.write_text(body, "utf-8")

    def blocks(self, kind):
        return "".join(body for each, _, body in BLOCK.findall(self.text) if each == kind)

    def transcript(self):
        return re.findall(r"\$ (.*)\n((?:[^$].*\n)*)", self.blocks("shellsession"))

    def messages(self):
        table = self.text.partition("## Usual mistakes")[2]
        return re.findall(r"^\|[^|]+\| `([^|]+)` \|", table, re.MULTILINE)


@pytest.fixture
def typed(folder, monkeypatch, capsys, caplog):
    """Runs a command in this process. Gives its exit status, its output and its log."""
    caplog.set_level("INFO", "rungbox")  # as the command sets it; this puts it back afterwards

    def run(command):
        program, *arguments = shlex.split(command)
        capsys.readouterr()
        caplog.clear()
        status = 0
        monkeypatch.setattr(sys, "argv", [program, *arguments])
        try:
            main() if program == "rungbox" else runpy.run_path(*arguments)
        except SystemExit as ended:
            status = ended.code or 0
        out, err = capsys.readouterr()
        return status, out, err + caplog.text

    return run


def briefly(run):
    return f"{run} --for=1ms --web-port=0 --port-offset={free_offset(*HMI_PORTS)}"


def edit(file, old, new):
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new, 1), "utf-8")


def grow_the_cell():
    program, keys, equipment = (
        Path(each).read_text("utf-8") for each in ("more.lad", "plc-keys.toml", "equipment.toml")
    )
    Path(LAD).write_text(Path(LAD).read_text("utf-8") + program, "utf-8")
    edit(TOML, "\n\n[device.", f"\n{keys}\n[device.")
    Path(TOML).write_text(Path(TOML).read_text("utf-8") + equipment, "utf-8")


def test_your_program_and_a_pro_file(typed):
    guide = Guide("your-program")
    pump_station().write("machine.pro")
    for command in guide.blocks("sh").splitlines():
        if command.startswith("rungbox run"):
            assert "workbench http://" in typed(briefly(command))[1]
        else:
            assert typed(command)[0] == 0


def test_hmi(typed):
    guide = Guide("hmi", free_offset(*HMI_PORTS))
    (start, banner), *clients = guide.transcript()
    system_port = re.search(r"mewtocol-com://[\d.]+:(\d+)", banner)[1]
    edit(TOML, "connection.1", f"system_port = {system_port}\nconnection.1")
    with running(*start.split()[1:], "--web-port=0") as process:
        assert "".join(process.lines) == re.sub("http://.*", process.urls["http"], banner)
        for command, printed in clients:
            # A person types more slowly than the PLC scans.
            eventually(lambda: typed(command)[:2] == (0, printed))  # noqa: B023

        url, port = process.urls["modbus-tcp"], process.port("modbus-tcp")
        refused, busy, taken, an_input, a_name, from_one = guide.messages()
        assert busy in typed("rungbox run . --no-web --state=other --for=1ms")[2]
        assert an_input in typed(f"rungbox write {url} X0 1")[2]
        assert a_name in typed(f"rungbox read {url} Speed")[2]
        with ModbusTcpClient("127.0.0.1", port=port) as one, process.connect("modbus-tcp"):
            assert from_one in str(one.read_holding_registers(40101))
            assert taken in typed(f"rungbox read {url} DT0")[2]
    assert refused in typed(f"rungbox read {url} DT0")[2]

    publish = re.search("`(publish = .*?)`", guide.text)[1]
    edit(TOML, "connection.1", f"{publish}\nconnection.1")
    assert typed("rungbox check .")[0] == 0


def test_the_hmi_guides_own_panel(folder):
    panel = Guide("hmi").blocks("text")
    Path(TOML).write_text(f"{Path(TOML).read_text('utf-8')}\n{panel}", "utf-8")
    bench = Bench.load(TOML)
    for item, value in (("Start", 1), ("Settings", 1), ("Setpoint", 900), ("Back", 1)):
        bench["panel"][item] = value
    bench.run(seconds=0.3)
    assert (bench["panel"]["Pump"], bench["main"]["Speed"]) == (True, 900)


def test_ethernet_ip(typed):
    [(command, printed)], (system, port, io) = Guide("ethernet-ip").transcript(), free_ports(3)
    assert typed("rungbox test .")[0] == 0
    Path("ask.py").write_text(Path("ask.py").read_text().replace("44818", str(port)))
    keys = f"system_port = {system}\nethernet_ip.port = {port}\nethernet_ip.io_port = {io}"
    edit(TOML, "program", f"{keys}\nprogram")
    with running("run", ".", "--no-web"):
        assert typed(command)[:2] == (0, printed)


def test_the_whole_cell(typed):
    guide = Guide("rs485")
    grow_the_cell()
    [(command, printed)] = guide.transcript()
    assert typed(command) == (0, printed, "")
    [log], drive = Path("sd/LOG0").iterdir(), Path("drive.csv").read_text("utf-8")
    assert log.read_text("utf-8").endswith(guide.blocks("csv").removeprefix(drive))
    example = ROOT / "programs/cell"
    for name in (TOML, LAD, "drive.csv"):
        assert Path(name).read_text("utf-8") == (example / name).read_text("utf-8")
    assert (example / SCENARIO).read_text("utf-8").startswith(Path(SCENARIO).read_text("utf-8"))
    assert not list(example.rglob("*.py"))


@pytest.mark.parametrize(
    ("old", "new", "low", "high"),
    [
        ("DT21 DT20", "DT20 DT21", -1e-9, 1e-9),
        ("Clock1s -> read_partner", "Always -> read_partner", 750.5, 750.5),
    ],
)
def test_the_mistakes_that_give_no_message(typed, old, new, low, high):
    Guide("rs485")
    grow_the_cell()
    edit(LAD, old, new)
    _, out, log = typed("rungbox sim . --for 3s --set meter.Power=1500.5@1s --print Power:f32")
    assert low <= float(out.partition("=")[2]) <= high
    assert log == ""


def test_the_ci_job(typed):
    guide = Guide("ci")
    [(failing, report)] = guide.transcript()
    assert typed(failing)[1].startswith(report)
    *_, check, with_pytest, without_pytest = guide.blocks("sh").splitlines()
    assert typed(check)[0] == 0
    job = subprocess.run(
        [sys.executable, "-m", *with_pytest.split(), "-pno:hypothesispytest"],  # slow to load
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE,
        check=True,
    )
    assert re.search(r"`(\d+ passed)`", guide.text)[1] in job.stdout
    assert len(ElementTree.parse("report.xml").findall(".//testcase")) == 5
    assert typed(without_pytest)[0] == 0
    assert len(ElementTree.parse("report.xml").findall(".//testcase")) == 2
    assert typed(f"{without_pytest} --program wrong.lad")[0] == 1
    assert len(ElementTree.parse("report.xml").findall(".//failure")) == 1
    Path(SCENARIO).unlink()
    assert typed(without_pytest)[0] == 2


def test_teaching(typed):
    guide = Guide("teaching")
    [(new, made)] = guide.transcript()
    assert typed(new)[:2] == (0, made)
    listed = re.findall(r"^\| `(\w+\.\w+)` \|", guide.text, re.MULTILINE)
    assert sorted(listed) == sorted(each.name for each in Path(new.split()[-1]).iterdir())
    [_, command, name] = guide.blocks("sh").split()
    assert command == "class"
    with served(name) as room:
        assert "test-1" in [each["name"] for each in room.tell("grid")["lessons"]]


def test_grading(typed):
    guide = Guide("grading")
    (new, made), (grade, graded) = guide.transcript()
    assert typed(new)[:2] == (0, made)
    assert "of 2 scenarios passed" in typed("rungbox test handout")[1]
    assert "2 of 3 scenarios passed" in typed(re.search("`(rungbox test .*)`", guide.text)[1])[1]
    assert rungbox(*grade.split()[1:]).stdout.replace("\\", "/") == graded
    assert Path("class/grades.csv").read_text("utf-8-sig") == guide.blocks("csv")


CHECK, SIM, TEST = "check .", "sim . --for 3s", "test ."
# For each row of a guide's table that quotes a message: the command, and the edit before it.
ABSENT_NODE = """[plc.main.ethernet_ip.node.2]
address = "192.168.1.31"
input = { instance = 100, data = "DT5" }
"""
MISTAKES = {
    "your-program": [
        ("check main.lad", LAD, "(Start", "(Strat"),
        ("check main.lad", LAD, "K30", "30"),
        ("check main.lad", LAD, "-> OT Motor", "& OT Motor"),
        ("check main.lad", LAD, "OT Motor", "OT X1"),
        ("check main.lad", LAD, "OT AtSpeed", "OT Y0"),
        ("check main.lad", LAD, "OT AtSpeed", "F380 POSST K0 K1 K0"),
        ("sim main.lad --for 1s --set X0=1", LAD, "TMX 0 K30", "F32 % K10 DT0 DT2"),
        ("check machine.fpx",),
    ],
    "rs485": [
        (CHECK, LAD, "USE poll_modbus", ""),
        (CHECK, LAD, "R913C", "R9363"),
        (CHECK, TOML, "com.1 =", "#"),
        (CHECK, TOML, 'line = "bus"\nstation = 2\nbaud = 19200\nformat = "8E1"', "station = 2"),
        (CHECK, TOML, "every =", 'terminator = "\\r\\n"\nevery ='),
        (CHECK, TOML, "8E1", "8N1"),
        (CHECK, TOML, '"bus"\nstation = 2', '"buss"\nstation = 2'),
        (CHECK, "drive.csv", "2101H", "2001H"),
        (CHECK, TOML, 'word_order = "HL"', ""),
        (CHECK, TOML, "station = 2", "station = 1"),
        (CHECK, TOML, "1.20:502", "1.21:502"),
        (CHECK, TOML, "1.20:502", "1.20:503"),
        (SIM, LAD, "K2      K4", "K3 K4"),
        (SIM, LAD, "K10 ", "K30011 "),
        (SIM, LAD, "K2      K4", "K2 K3"),
        (SIM, LAD, "K5000", "K7000"),
        ("sim . --for 5s", LAD, "Scanned | BadCode ->", ";"),
        (
            SIM,
            LAD,
            "Scanned | BadCode -> F11 COPY K0 DT201 DT208 -> F469 UNITSEL K0 K2",
            "MeterRead",
        ),
    ],
    "plc-to-plc": [
        (SIM, TOML, "1.6:60001", "1.7:60001"),
        (SIM, TOML, "1.6:60001", "1.6:60002"),
        (CHECK, TOML, '1.6"', '1.5"'),
        (SIM, TOML, '"mewtocol-com", port', '"modbus-tcp", port'),
        (SIM, "packer.lad", "K1 H1", "K1 H2"),
        (SIM, "packer.lad", "DT0 K100", "DT100 K0"),
        (SIM, "packer.lad", "Ready OneWord", "Ready K1"),
        (f"{SIM} --print Valve",),
    ],
    "ethernet-ip": [
        (CHECK, TOML, "1.30", "1.31"),
        (CHECK, TOML, "instance = 100", "instance = 150"),
        (CHECK, TOML, '["WX10", "DT0"]', '"WX10"'),
        (CHECK, TOML, "WY10", "Y100-Y10F"),
        (CHECK, TOML, "rpi_ms = 10", "rpi_ms = 2"),
        (CHECK, TOML, '"main.lad"', '"main.lad"\nuser_connections = 9'),
        ("sim . --for 2s", TOML, "[device.io]", ABSENT_NODE + "[device.io]"),
    ],
    "ci": [
        ("test empty",),
        (TEST, SCENARIO, "expect Motor", "expect Motr"),
        (TEST, SCENARIO, "pulse Stop", "wait 3"),
        (TEST, SCENARIO, "never", 'scenario "Idle"\nwait 1s\nscenario "Safe"\nnever'),
        (TEST, SCENARIO, " within 2s", ""),
    ],
    "teaching": [
        ("class 02-latching",),
        ("class year-10 --web-host my-laptop",),
    ],
    "grading": [
        ("grade class motor",),
        ("grade motor empty",),
        ("grade motor class", "motor/lesson.scenario", "expect Motor", "expect Motr"),
    ],
}


@pytest.mark.parametrize("name", MISTAKES)
def test_each_mistake_gives_its_message(name, typed):
    for number, (command, *change) in enumerate(MISTAKES[name]):
        Path(f"{number}/empty").mkdir(parents=True)
        with chdir(str(number)):
            messages = Guide(name).messages()
            if name == "rs485":
                grow_the_cell()
            elif name == "teaching":
                typed("rungbox new 02-latching")
            elif name == "your-program":
                Path("machine.fpx").write_bytes(bytes(range(256)))
            if change:
                edit(*change)
            assert messages[number] in "".join(typed(f"rungbox {command}")[1:])
    assert len(messages) == len(MISTAKES[name])
