"""Project keys that load, but would not work on the hardware."""

import re

import pytest

from rig.host import ROOT
from rig.in_process import rungbox
from rig.lan import bench_of
from rungbox import ProgramError
from rungbox.bench.project.loading import load_project

A, B = "127.0.0.6", "127.0.0.7"  # which need be no member's
MASTER = 'com.1 = { protocol = "modbus-rtu", station = 9, line = "bus" }'
SLAVE = '[device.meter]\nmodel = "modbus-slave"\nline = "bus"'


def pair(transport, *ends, key="remote"):
    """Two connections, each given as its own port and its partner."""
    return "\n".join(
        f'connection.{n} = {{ transport = "{transport}", port = {port}, {key} = "{partner}" }}'
        for n, (port, partner) in enumerate(ends, 1)
    )


def device(model, *keys):
    return "\n".join(["[device.d]", f'model = "{model}"', *keys])


@pytest.mark.parametrize(
    ("keys", "line", "words"),
    [
        ('connection.1.remote = "0.0.0.0:9"', 3, "connection.1.remote: 0.0.0.0 is nobody's"),
        ("connection.1.port = 0", 3, "it takes its default"),
        ('system_connection.open = "manual"', 3, "system_connection.open: it stays closed"),
        (pair("tcp", (8001, f"{A}:1"), (8001, f"{A}:2")), 4, "connection.1 has port 8001 too"),
        (pair("tcp", (8001, f"{A}:1"), (8001, f"{B}:1")), 4, "for two partners"),
        (pair("tcp", (8001, A), (8001, B), key="partner"), 4, "for two partners"),
        (f'connection.1 = {{ port = 32769, remote = "{A}:1" }}', 3, "system_connection has port"),
        (pair("udp", (8001, f"{A}:1"), (8002, f"{A}:1")), 4, "over TCP only"),
        (pair("udp", (0, f"{A}:1"), (0, f"{A}:1")), 4, "over TCP only"),
        ("com.1.baud = 14400", 3, "com.1.baud: the real equipment has no 14400"),
        ('com.1 = { protocol = "modbus-rtu", format = "7E1" }', 3, "needs 8 data bits"),
        (device("shinko-pcb1", "baud = 4800"), 5, "it has 9600, 19200, 38400"),
        (device("shinko-pcb1", 'format = "7E1"', 'protocol = "modbus-rtu"'), 5, "8 data bits"),
        (device("koyo-ccm2", 'format = "7O1"', 'protocol = "hex"'), 5, "8 data bits"),
        (device("got2000", "baud = 2400"), 5, "it has 4800, 9600"),
        (device("got2000", "baud = 4800", 'protocol = "modbus-rtu"'), 5, "it has 9600, 19200"),
        (device("got2000", 'barcode = { device = "D0", baud = 300 }'), 5, "d.barcode.baud"),
        (f"{MASTER}\n{SLAVE}", 6, "19200 8E1, and plc.main.com.1 on line bus is at 9600 8O1"),
        (f"{MASTER}\n{SLAVE}\nbaud = 9600", 6, "device.meter.line: this port is at 9600 8E1"),
        (
            f'{MASTER}\ncom.2 = {{ protocol = "general", line = "bus", baud = 19200 }}',
            4,
            "plc.main.com.2.line",
        ),
        (
            f"{MASTER}\n" + device("got2000", 'barcode = { device = "D0", line = "bus" }'),
            6,
            "device.d.barcode.line: this port is at 9600 8E1",
        ),
    ],
)
def test_one_doubt_gives_one_warning(folder, caplog, keys, line, words):
    bench_of(keys)
    [warning] = caplog.messages
    assert warning.startswith(f"rungbox.toml:{line}:1: warning: ")
    assert words in warning


@pytest.mark.parametrize(
    ("keys", "program"),
    [
        (pair("tcp", (8001, f"{A}:1"), (8002, f"{A}:1")), ""),
        (pair("tcp", (8001, f"{A}:1"), (8001, f"{A}:1")), ""),
        (pair("tcp", (0, f"{A}:1"), (0, f"{B}:1")), ""),
        (pair("udp", (8001, f"{A}:1"), (8002, f"{A}:2")), ""),
        (pair("udp", (8001, f"{A}:1"), (8002, f"{B}:1")), ""),
        (f'connection.1 = {{ transport = "udp", port = 32769, remote = "{A}:1" }}', ""),
        (f'{MASTER}\n{SLAVE}\nbaud = 9600\nformat = "8O1"\npty = true', ""),
        (f"{MASTER}\n{SLAVE}", 'R9013 -> SYS1 "COM1,19200" -> SYS1 "COM1,B8PES1"'),
    ],
)
def test_what_the_hardware_allows(folder, caplog, keys, program):
    bench_of(keys, program)
    assert not caplog.messages


def test_check_shows_them_and_passes(folder):
    bench_of(f"{MASTER}\n{SLAVE}")
    result = rungbox("check", ".")
    assert result.returncode == 0
    assert "rungbox.toml:6:1: warning: device.meter.line" in result.stdout


def test_the_examples_have_none():
    files = sorted((ROOT / "programs").rglob("rungbox.toml"))
    assert files
    assert [str(each) for file in files for each in load_project(file).warnings] == []


GENERAL = 'com.1 = { protocol = "general", end_code = "none", receive_buffer = "DT200-DT279" }'
READ = "X0 -> shinko_read K1 {} {} K1 H9000 DT0 K3 Y{}\n"
PARTNER = "X0 -> read_partner {} H1301 K0 K1 DT0 K3 Y0"


@pytest.mark.parametrize(
    ("keys", "rungs", "words"),
    [
        (GENERAL, READ.format("DT200", "R0", 0) + READ.format("DT200", "R0", 1), ""),
        (GENERAL, READ.format("DT300", "R0", 0), "COM1 begins at DT200, not DT300"),
        (MASTER, READ.format("DT200", "R0", 0), "set com.1.receive_buffer"),
        (GENERAL, READ.format("DT200", "R0", 0) + READ.format("DT200", "R1", 1), "R0 as busy"),
        ('com.1.protocol = "modbus-rtu"', PARTNER.format("K0 K1 R9044"), ""),
        ("", PARTNER.format("K100 K1 R9363"), "top digit is E"),
        ("", PARTNER.format("K0 K2 R913C"), "COM2 is R9144, not R913C"),
        ("", PARTNER.format("K100 K1 R936B"), "connection 1 is R9363, not R936B"),
        (f"{GENERAL}\n{GENERAL.replace('com.1', 'com.2')}", "", "overlaps that of com.1"),
        (f'{MASTER}\n{SLAVE[:-1]}s"', "", "on line buss; did you mean bus?"),
        (f'com.1.line = "bus"\n{SLAVE}\nformat = "8O1"', "", "speaks mewtocol-com; each may"),
    ],
)
def test_wiring_that_would_look_like_a_dead_instrument(folder, keys, rungs, words):
    bench_of(keys, f"USE shinko_read\nUSE read_partner\n{rungs}")
    project = load_project(folder)
    found = [each.message for each in (*project.warnings, *project.plcs[0].warnings)]
    assert any(words in each for each in found) if words else not found


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ('subnet_mask = "255.0.0.0"', "did you mean mask?"),
        ('com.1.parity = "odd"', "did you mean format?"),
        ('connection.1.mode = "mc"', "did you mean protocol?"),
        ("com.1.receive_buffer = 200", "DT200-DT263"),
    ],
)
def test_a_key_in_the_words_of_a_dialog(folder, key, words):
    with pytest.raises(ProgramError, match=re.escape(words)):
        bench_of(key)
