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


def cell(folder, old="", new="", main="", other=""):
    assert old in CELL
    (folder / "rungbox.toml").write_text(CELL.replace(old, new, 1))
    (folder / "main.lad").write_text(main)
    (folder / "other.lad").write_text(other)
    return [each.message for each in load_project(folder).warnings]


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
