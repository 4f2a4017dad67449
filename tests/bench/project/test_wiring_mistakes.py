"""`check` names the cause of each wiring mistake, and says nothing of what a program sets."""

import pytest

from rig.in_process import rungbox
from rungbox.bench.project.loading import load_project

CELL = """
[plc.main]
program = "main.lad"
com.1 = { protocol = "modbus-rtu", station = 99, line = "bus", baud = 19200, format = "8E1" }
com.2 = { protocol = "general", line = "scanner", format = "8N1" }
connection.1 = { protocol = "modbus-tcp", remote = "192.168.1.20:502" }
connection.2 = { protocol = "mc", port = 5000 }
connection.3 = { protocol = "mewtocol-com", remote = "192.168.1.6:32769" }
sntp.server = "clock"

[plc.other]
program = "other.lad"
address = "192.168.1.6"

[device.pump]
model = "modbus-slave"
line = "bus"

[device.oven]
model = "shinko-pcb1"
protocol = "modbus-rtu"
station = 2
baud = 19200
format = "8E1"
line = "bus"

[device.reader]
model = "barcode-reader"
line = "scanner"

[device.meter]
model = "modbus-slave"
address = "192.168.1.20"

[device.panel]
model = "got2000"
protocol = "slmp-master"
remote = "192.168.1.5:5000"

[device.time]
model = "ntp-server"
host_name = "clock"
"""
SERVE = 'R9013 -> F461 "MODBUS,OPTNAV,SV,AUTO,TCP" "PORT=502,DISCONT=0" K{0} K{0}'
POLL = "USE poll_modbus\nX0 -> poll_modbus {} DT500 K1 DT400\n"
READ = "USE read_partner\nX0 -> read_partner {} K0 K1 DT0 K3 R0\n"


def cell(folder, old="", new="", main="", other=""):
    assert old in CELL
    (folder / "rungbox.toml").write_text(CELL.replace(old, new, 1))
    (folder / "main.lad").write_text(main)
    (folder / "other.lad").write_text(other)
    project = load_project(folder)
    return [each.message for each in (*project.warnings, *project.plcs[0].warnings)]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("baud = 19200,", "baud = 9600,", "plc.main.com.1.line: this port is at 9600 8E1, and"),
        ('"8E1"\n', '"8N1"\n', "device.oven.line: this port is at 19200 8N1, and"),
        (
            "station = 2",
            "station = 1",
            "device.oven.station: device.pump on line bus has station 1",
        ),
        ("station = 99", "station = 2", "has station 2 too; a PLC has one even as a master"),
        ('"bus"\n', '"Bus"\n', "nothing else is on line Bus; did you mean bus?"),
        ('"bus"\n', '"rs485"\n', "nothing else is on line rs485; did you mean bus?"),
        ('line = "scanner"\n', "", "nothing else is on line scanner; give its partner the same"),
        ("1.20:502", "1.21:502", "address 192.168.1.21; did you mean 192.168.1.20 (meter)?"),
        (
            "1.20:502",
            "1.20:503",
            "meter has nothing on TCP port 503; it serves TCP 502 (modbus-tcp)",
        ),
        ('"modbus-tcp",', '"modbus-tcp", transport = "udp",', "nothing on UDP port 502"),
        ('"modbus-tcp",', '"mc",', "meter speaks modbus-tcp on TCP port 502, not mc"),
        ("1.5:5000", "1.5:32769", "device.panel.remote: main speaks mewtocol-com on TCP port"),
        ("port = 5000", "port = 5000, used = false", "main has nothing on TCP port 5000"),
        ("port = 5000", 'port = 5000, partner = "192.168.1.6"', "main takes only 192.168.1.6"),
        ('"mewtocol-com",', '"mewtocol-com", header = true,', "only one end"),
        (
            '"8N1" }',
            '"8N1", end_code = "crlf" }',
            "end with <CR>, and plc.main.com.2.end_code waits",
        ),
        ('"scanner"\n', '"scanner"\nterminator = "\\r\\n"\n', "its codes end with <CR><LF>, and"),
        ('"modbus-slave"\nline = "bus"', '"modbus-slave"\nstation = 1', "it has no line, so it is"),
        ('server = "clock"', 'server = "clok"', "sntp.server: no member has the address clok"),
        ("sntp.server =", 'ftp.server = [{ host = "clock" }]\nsntp.server =', "time has no FTP"),
    ],
)
def test_one_mistake_gives_one_warning(folder, old, new, words):
    [warning] = cell(folder, old, new)
    assert words in warning


def test_check_prints_it_at_its_key_and_passes(folder):
    cell(folder, "station = 2", "station = 1")
    result = rungbox("check", ".")
    assert (result.returncode, "rungbox.toml:22:1: warning: " in result.stdout) == (0, True)


@pytest.mark.parametrize(
    ("old", "new", "main", "other"),
    [
        ("", "", "", ""),
        ("baud = 19200,", "baud = 9600,", 'R9013 -> SYS1 "COM1,19200"', ""),
        ("station = 99", "station = 1", 'R9013 -> SYS1 "COM1,No9"', ""),
        ("station = 99", "station = 1", 'R9013 -> SYS1 "COM1No,D0100"', ""),
        ("baud = 19200\n", "baud = 9600\n", 'X0 -> SYS1 "COM1,9600"\nX1 -> SYS1 "COM1,19200"', ""),
        ("1.20:502", "1.21:502", SERVE.format(1), ""),
        ('"8N1" }', '"8N1", end_code = "crlf" }', 'R9013 -> SYS1 "COM2,CR"', ""),
        ('"8N1" }', '"8N1", end_code = "none" }', "", ""),
        ("", "", POLL.format("K0 K1 R913C"), ""),
        ("", "", READ.format("K100 K3 R9373 DT50"), ""),
        ("", "", READ.format("K100 K5 R9383 HE301") + SERVE.format(5), ""),
        ("", "", READ.format("K0 K2 R9144 DT50") + "X1 -> F159 DT0 H8000 K2", ""),
        ("1.20:502", "1.6:502", "", SERVE.format(4)),
        ("1.6:32769", "1.7:32769", "", 'R9013 -> F460 "IP=192.168.1.7"'),
        ("1.6:32769", "1.7:32769", "", "R9013 -> F460 DT0"),
        ("192.168.1.20:502", "127.0.0.1:502", "", ""),
        ('"modbus-tcp",', '"general",', "", ""),
        ('"192.168.1.20"', '"192.168.1.21"\n[network]\nallow = ["192.168.1.20"]', "", ""),
        (
            '"192.168.1.20"',
            '"192.168.1.21"\n[network.routes]\n"192.168.1.20" = "localhost"',
            "",
            "",
        ),
    ],
)
def test_no_false_alarm(folder, old, new, main, other):
    assert cell(folder, old, new, main, other) == []


@pytest.mark.parametrize(
    ("old", "new", "main", "other"),
    [
        ("baud = 19200,", "baud = 9600,", 'R9013 -> SYS1 "COM2,19200"', ""),
        ('"8E1" }', '"8O1" }', 'R9013 -> SYS1 "COM1,38400"', ""),
        ("1.20:502", "1.21:502", SERVE.format(2), ""),
        ("1.6:32769", "1.8:32769", "", 'R9013 -> F460 "IP=192.168.1.7"'),
    ],
)
def test_an_instruction_excuses_only_what_it_sets(folder, old, new, main, other):
    assert cell(folder, old, new, main, other)


@pytest.mark.parametrize(
    ("main", "words"),
    [
        (POLL.format("K0 K2 R9144"), 'COM2 is set to general; set com.2.protocol to "modbus-rtu"'),
        (POLL.format("K0 K0 R9134"), "COM0 is set to mewtocol-com; set com.0.protocol to"),
        (POLL.format("K100 K3 R9373"), 'set connection.3.protocol to "modbus-tcp"'),
        (READ.format("K100 K5 R9383 HE301"), "connection 5 is not set up"),
        (READ.format("K100 K1 R9363 HEF00"), 'set connection.1.protocol to "mc"'),
        (READ.format("K0 K2 R9144 DT50"), "COM2 is set to general"),
        ("USE shinko_read\nX0 -> shinko_read K1 DT200 R0 K1 H80 DT0 K3 R1", 'to "general"'),
    ],
)
def test_a_driver_on_the_wrong_port(folder, main, words):
    assert words in cell(folder, main=main)[0]


@pytest.mark.parametrize("main", ["", POLL.format("K0 K1 R913C"), "X0 -> F146 H1301 K0 K1 DT0"])
def test_a_second_master(folder, main):
    panel = '"slmp-master"\nremote = "192.168.1.5:5000"'
    polling = '"modbus-rtu-master"\nline = "bus"\nbaud = 19200\nformat = "8E1"'
    warnings = cell(folder, panel, polling, main)
    assert ["com.1 is a master on line bus too" in each for each in warnings] == [True] * bool(main)


@pytest.mark.parametrize(("first", "second"), [("1.5", "1.22"), ("1.5", "1.55"), ("1.9", "2.20")])
def test_the_address_meant_is_a_like_one_that_is_not_called_already(folder, first, second):
    more = '[plc.main.connection.4]\nprotocol = "modbus-tcp"\nport = 502\n'
    more += '[device.b]\nmodel = "modbus-slave"\naddress = "192.168.1.9"\n' * (first == "1.9")
    more += '[device.gt]\nmodel = "got2000"\nprotocol = "modbus-tcp-master"\n'
    more += f'remote = "192.168.{first}"\nremotes.2 = "192.168.{second}"\n'
    [warning] = cell(folder, "[device.pump]", more + "[device.pump]")
    assert "did you mean 192.168.1.20 (meter)?" in warning
