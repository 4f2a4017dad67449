"""A time-out names the station and the likely cause, once, whoever the master is."""

from unittest.mock import Mock

import pytest

from rig.drivers import SERIAL
from rig.in_process import rungbox
from rig.lan import bench_of
from rungbox.web.wires import FrameLog, diagram

pytestmark = pytest.mark.usefixtures("folder")
COM = (
    'com.1 = { protocol = "modbus-rtu", station = 99, line = "bus", baud = 19200, format = "8E1" }'
)
KEYS = f"scan_ms = 5\nsend_recv_timeout_ms = 200\n{COM}"
POLL = "R913C -> F146 H13{:02X} K0 K{} DT0"


def slave(name="pump", keys="", line="bus"):
    return f'[device.{name}]\nmodel = "modbus-slave"\nline = "{line}"\n{keys}\n'


def said(bench, caplog, seconds=1.5):
    caplog.clear()
    bench.run(seconds)
    return [each for each in caplog.messages if "no reply" in each]


@pytest.mark.parametrize(
    ("station", "more", "cause"),
    [
        (3, slave(), "nobody on line bus has that number; there is 1 (pump)"),
        (0x12, slave(keys="station = 12"), "H12 is 18, and pump's 12 is H0C"),
        (1, '[device.pump]\nmodel = "modbus-slave"', "pump has it, and is on no line"),
        (1, '[device.a]\nmodel = "modbus-slave"\nprotocol = "modbus-rtu"', 'give it line = "bus"'),
        (99, slave(), "it is this port's own"),
        (1, slave(line="buss"), "nothing else is on line bus; pump has it, on line buss"),
        (1, slave(keys="baud = 9600"), "the speed differs: pump is at 9600 8E1, and main.com1 at"),
        (1, slave(keys='format = "8N1"'), "the format differs: pump is at 19200 8N1"),
        (1, slave(keys='protocol = "modbus-ascii"'), "pump speaks modbus-ascii, not modbus-rtu"),
        (1, slave() + slave("fan"), "pump and fan both have that number"),
        (1, slave() + '[[fault]]\non = "pump"\ncable_out = true', "the cable of pump is out"),
        (1, slave() + '[[fault]]\non = "bus"\ncable_out = true', "the cable of bus is out"),
        (1, slave() + '[[fault]]\non = "pump"\npower_off = true', "pump has no power"),
        (1, slave() + '[[fault]]\non = "bus"\nloss = 1', "on bus loses 100% of the frames"),
        (1, slave() + '[[fault]]\non = "pump"\ndelay_ms = 900', "the reply was late: a fault"),
    ],
)
def test_on_a_line(caplog, station, more, cause):
    [message] = said(bench_of(KEYS, POLL.format(station, 1), more), caplog)
    assert message.startswith(
        f"main COM1: SEND/RECV ended with H73: no reply within 200 ms from station {station}: "
    )
    assert cause in message


def test_a_reply_too_long_for_its_time_out(caplog):
    """255 bytes of 11 bits take 292 ms at 9600 baud."""
    program = "rise(X0) -> F146 H1301 K0 K125 DT0"
    bench = bench_of(KEYS.replace("19200", "9600"), program, slave(keys="baud = 9600"))
    bench.run(0.01)
    bench["main"]["X0"] = True
    [message] = said(bench, caplog)
    assert "the reply was late: at 9600 baud" in message
    assert "the reply from station 1 was late" in caplog.messages[-1]


def test_a_setting_that_the_program_spoils(caplog):
    program = f'R9013 -> SYS1 "COM1,4800"\n{POLL.format(1, 1)}'
    [message] = said(bench_of(KEYS, program, slave()), caplog)
    assert "and main.com1 at 4800 8E1" in message


def test_a_scan_of_absent_stations_does_not_flood_the_log(caplog):
    program = "R9013 -> F0 MV H1302 DT9\nR913C -> F146 DT9 K0 K1 DT0 -> F35 +1 DT9"
    program += "\nDT9 = H1330 -> F0 MV H1302 DT9"
    bench = bench_of(KEYS.replace("= 200", "= 20"), program, slave())
    assert (len(said(bench, caplog, 4)), len(caplog.messages)) == (20, 21)


@pytest.mark.parametrize(
    ("connection", "station", "fault", "cause"),
    [
        (
            '"modbus-tcp", transport = "udp", remote = "192.168.1.6:9"',
            1,
            {},
            "nothing on UDP port 9",
        ),
        ('"mewtocol-com", remote = "192.168.1.6:32769"', 2, {}, "check its station number"),
        ('"mewtocol-com", remote = "192.168.1.6:32769"', 1, {"delay_ms": 300}, "was late"),
        ('"modbus-tcp", remote = "192.168.1.6:32769"', 1, {}, "other speaks mewtocol-com"),
    ],
)
def test_on_the_lan(caplog, connection, station, fault, cause):
    bench = bench_of(
        f"send_recv_timeout_ms = 200\nconnection.1 = {{ protocol = {connection} }}",
        f"R9013 -> F7 K1 K{station} DT10\nR9363 & R9365 -> F469 K100 K1 -> F146 DT10 DT0 K0 DT0",
        '[plc.other]\nprogram = "other.lad"\naddress = "192.168.1.6"',
        other="",
    )
    if fault:
        bench.inject("other", **fault)
    [message] = said(bench, caplog, 1)
    assert (f"from station {station}: " in message, cause in message) == (True, True)


@pytest.mark.parametrize(
    ("name", "whose"),
    [
        ("shinko", " from station 1"),
        ("ccm2", " from station 1"),
        ("got1", ""),
        ("got15", " from station 27"),
    ],
)
def test_a_driver_in_ladder(caplog, name, whose):
    bench = SERIAL[name].bench(SERIAL[name].rung(0, "R901C"))
    assert said(bench, caplog, 2.9) == []
    bench.inject("it", cable_out=True)
    assert said(bench, caplog, 6) == [f"main COM1: no reply in time{whose}: the cable of it is out"]


def test_a_panel_as_master(caplog):
    panel = '[device.panel]\nmodel = "got2000"\nprotocol = "modbus-rtu-master"\nline = "bus"\n'
    panel += 'station = 7\ntimeout_ms = 100\nnumbers = { Speed = "HR0" }'
    [message] = said(bench_of("", "", slave() + panel), caplog)
    assert "from station 7: nobody on line bus has that number" in message


def test_a_failing_scenario_gives_the_cause(folder):
    bench_of(KEYS, POLL.format(3, 1), slave())
    (folder / "main.scenario").write_text('scenario "Reads"\nexpect DT0 = 5 within 1s')
    assert "from station 3: nobody on line bus has that number" in rungbox("test", ".").stdout


def test_a_run_that_ends_before_the_default_time_out_gives_it_too(folder):
    bench = bench_of(COM, POLL.format(3, 1), slave())
    (folder / "main.scenario").write_text('scenario "Reads"\nexpect DT0 = 5 within 1s')
    cause = "nobody on line bus has that number"
    assert f"no reply yet from station 3: {cause}" in rungbox("test", ".").stdout
    assert cause in rungbox("sim", ".", "--for", "1s").stderr
    bench.run(1)
    [call] = diagram(bench._wiring)["calls"]
    assert (call["is_failing"], cause in call["problem"]) == (True, True)


def test_what_the_page_is_given():
    """A reply is whole after 8 + 7 characters and two gaps of 3.5: 12.6 ms at 19200 8E1."""
    program = "rise(X0) -> F146 DT9 K0 K1 DT0"
    bench = bench_of(KEYS, program, slave() + slave("a", "station = 2") + slave("b", "station = 2"))
    log = FrameLog(bench._wiring.lan.tap)
    bench.run(0.01)
    for station in (1, 1, 2, 3):
        bench["main"]["DT9"], bench["main"]["X0"] = 0x1300 + station, True
        bench.run(0.3)
        bench["main"]["X0"] = False
        bench.run(0.01)
    found = diagram(bench._wiring)
    counts = [
        [each[key] for key in ("station", "partner", "requests", "errors", "is_failing")]
        for each in found["calls"]
    ]
    assert counts == [[1, "pump", 2, 0, False], [2, None, 1, 1, True], [3, None, 1, 1, True]]
    assert found["calls"][0]["mean_ms"] == pytest.approx(12.6, abs=0.05)
    assert [each.kind for each in log.since(0)["incidents"]] == [
        "collision",
        "time-out",
        "time-out",
    ]
    assert [(each["collisions"], each["is_failing"]) for each in found["lines"]] == [(1, True)]


def test_a_program_on_a_pty(caplog):
    """It reads one register from station 1, and then from station 3."""
    bench = bench_of("", "", slave(keys="pty = true"))
    [outlet] = bench._wiring.lines.outlets
    outlet.port.listener = Mock()
    outlet.port.send(bytes.fromhex("01 03 00 00 00 01 84 0A"))
    assert said(bench, caplog, 3) == []
    outlet.port.send(bytes.fromhex("03 03 00 00 00 01 85 E8"))
    [message] = said(bench, caplog, 3)
    assert message.startswith("the pty of pump: no reply in time from station 3: nobody on line")
