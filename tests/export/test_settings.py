"""The settings sheet. Defaults and units are those of the Ethernet manual's chapters 3 and 9."""

import typing
from pathlib import Path

import pytest
from pydantic import BaseModel

from rig.exports import exported, tables, text_of
from rungbox.bench.project.loading import load_project
from rungbox.bench.project.schema import PlcTable
from rungbox.export.settings import sheet
from rungbox.export.settings.manual_words import in_manual

pytestmark = pytest.mark.usefixtures("folder")
RUNG = "X0 -> OT Y0\n"
# Enough for every page to appear. A new table of a PLC needs a line here.
EVERY_TABLE = """
sd_card = "sd"
connection.1 = { remote = "192.168.1.6:502" }
connection.2 = {}
com.0 = {}
counter.0 = {}
pulse.0 = {}
ethernet_ip.map.1 = { instance = 100, data = "DT0" }
ethernet_ip.node.1.address = "192.168.1.30"
ethernet_ip.node.1.input = { instance = 100, data = "DT1" }
ethernet_ip.node.1.output = { instance = 150, data = "DT2" }
ftp_server = {}
ftp.server = [{ host = "192.168.1.50" }]
ftp.transfer = [
    { action = "putdata", source = "DT0,2,US", target = "a.csv" },
    { action = "getfile", source = "a.csv", target = "in" },
]
log.0 = { data = ["DT0"], upload = {} }
"""


def keys_of(kind, key=""):
    """The dotted keys that a type has room for, with * for a number."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        fields = kind.model_fields.items()
        return {k for name, f in fields for k in keys_of(f.annotation, f"{key}.{name}".lstrip("."))}
    inner = f"{key}.*" if origin in (dict, list) else key
    return {k for each in arguments for k in keys_of(each, inner) if k != inner} or {key}


def every_page():
    exported(RUNG, EVERY_TABLE)
    project = load_project(Path())
    return sheet.pages_of(project, project.plcs[0])


def test_every_key_of_a_plc_has_an_entry():
    """If this fails for a new key, see the top of export/settings/sheet.py."""
    assert sheet.covered(every_page()) == keys_of(PlcTable)


def test_a_page_of_the_manual_has_its_words():
    for page in filter(lambda each: each.section, every_page()):
        names = [*page.path, *(each.name for each in page.items if each.name)]
        assert [each for each in names if in_manual(each) is None] == []


def test_a_key_without_an_entry_is_named(monkeypatch):
    monkeypatch.setattr(sheet, "sntp_pages", lambda plc: [])
    exported(RUNG, "sntp.retries = 1")
    assert "plc.main.sntp.retries: the settings sheet has no entry" in text_of("differences.txt")


@pytest.mark.parametrize(
    "keys", [None, "", 'first_counter = 1008\ncom.0.format = "8O1"\nconnection.1.used = false']
)
def test_defaults_are_left_out(keys):
    exported(RUNG, keys)
    assert "Every setting is at its default" in text_of("settings.html")


# The program, the keys, the end of the page's title, and its rows as item = value (default).
CASES = [
    (
        RUNG,
        "use_link = 0\n"
        'link.1 = { register_words = 0, send_relays = "WL66-WL67", highest_station = 3 }',
        "PLC link 1",
        "No.50 Range of link relays used = 64 (0); No.52 First link relay word sent = 66 (64); "
        "No.53 Link relay words sent = 2 (0); No.57 Highest station number = 3 (16)",
    ),
    (
        RUNG,
        'first_counter = 100\nduplicate_coils = "allow"\nhold_wr_from = 10',
        "System register settings",
        "No.5 Counter starting number = 100 (1008); "
        "No.7 First held internal relay word (WR) = 10 (504); "
        "No.20 Duplicate output = Allowed (Prohibited)",
    ),
    (
        RUNG,
        'program_size = "64k"',
        "System register settings",
        "No.0 Sequence program area capacity = 64k (32k); "
        "No.8 First held data register (DT) = 11970 ()",
    ),
    (
        RUNG,
        "send_recv_timeout_ms = 500",
        "Time settings",
        "No.32 Time-out of SEND/RECV and RMRD/RMWT = 500 (10000)",
    ),
    (
        RUNG,
        'com.1 = { protocol = "modbus-rtu", station = 9, baud = 19200, format = "8E1" }',
        "COM1 port",
        "Station number = 9 (1); Communication mode = MODBUS RTU (MEWTOCOL-COM (computer link)); "
        "Baud rate = 19200 (9600); Parity = Even (Odd)",
    ),
    (
        RUNG,
        'com.0 = { protocol = "general", end_code = "etx", receive_buffer = "DT0-DT9" }',
        "COM0 port",
        "Communication mode = General-purpose communication (MEWTOCOL-COM (computer link)); "
        "End code = ETX (CR); Receive buffer starting address = 0 (); "
        "Receive buffer capacity = 10 ()",
    ),
    (
        "X0 -> F462 OPEN K7",
        'address = "10.0.0.9"',
        "Basic communication information",
        "Own IP address (IPv4) = 10.0.0.9 (192.168.1.5); "
        "Default gateway (IPv4) = 10.0.0.1 (192.168.1.1); Number of user connections = 7 (5)",
    ),
    (
        RUNG,
        "system_port = 9094\nsystem_connection.idle_ms = 600_000",
        "System connection settings",
        "Own port number = 9094 (32769); Unused connection disconnect time = 60000 (6000)",
    ),
    (
        RUNG,
        'connection.2 = { protocol = "modbus-tcp", remote = "192.168.1.20:502", open = "manual" }',
        "Connection 2",
        "Use of the connection = Use (Do not use); "
        "Open method (server/client) = Client connection (Server connection (any partner)); "
        "Open method (automatic/manual) = Manual open (Automatic open); "
        "Operation mode setting = MODBUS TCP (MEWTOCOL-COM); Own port number = 0 (60002); "
        "Partner IP address = 192.168.1.20 (0.0.0.0); Partner port number = 502 (0)",
    ),
    (
        RUNG,
        'sntp = { server = "192.168.1.51", timeout_ms = 3000, retry_s = 60, monthly = "120345" }',
        "SNTP",
        "Use of SNTP server = Use (Do not use); SNTP IP address (name) = 192.168.1.51 (); "
        "Time-out = 30 (60); Retry interval = 6 (60); "
        "Get the time automatically from the SNTP server = Execute (Do not execute); "
        "Once a month, on a specified date and time = Set (Not set); "
        "Time of month: date = 12 (1); Time of month: hour, minute = 03:45 (00:00)",
    ),
    (
        RUNG,
        'ftp.server = [{ host = "10.0.0.1" }]\n'
        'ftp.transfer = [{ action = "getdata", source = "d/a.txt", target = "DT200,10,US" }]',
        "Transfer setting ID: 0",
        "FTP server = 0 (); Transfer target = Device (); Transfer operation = Get (GET) (); "
        "Device code = DT (); Device number = 200 (); Number of transfer points = 10 (); "
        "Conversion method = US (); Transfer source = d/a.txt ()",
    ),
    (
        "NAME Level = DT4\nNAME Go = R5\n" + RUNG,
        'sd_card = "sd"\nlog.1 = { data = ["Level:f32", "DT8:text"], on = "Go", header = [] }',
        "LOG1",
        "Application = Logging (); File name = Sample (); Start = On entering RUN (); "
        "Record trigger: bit = R5 (); Records in a file = 60000 (); Files to keep = 2000 (); "
        "Header rows = none (); Data 1 = DT4, single-precision real (); "
        "Data 2 = DT8, string of 20 bytes ()",
    ),
    ("X8 -> F1 DMV DT90308 DT0", "", "counter CH2", "Mode = Addition input (Do not use)"),
    (RUNG, '[plant.a]\nmodel = "axis"', "counter CH0", "Mode = Two-phase input (Do not use)"),
    (
        "X8 -> F173 PWMH DT0 K1 -> F0 MV H100 DT90052",
        "",
        "Pulse output CH1",
        "Mode = PWM output (Do not use)",
    ),
    (
        RUNG + "ED\nINT 2\nX0 -> OT Y1\nIRET",
        "",
        "Interrupt inputs",
        "X2 = Interrupt input, rising edge (Do not use)",
    ),
]


@pytest.mark.parametrize(("program", "keys", "page", "rows"), CASES, ids=range(len(CASES)))
def test_a_page(program, keys, page, rows):
    exported(program, keys)
    # The FTP client's pages come after its basic settings; every other case has one page.
    *earlier, (title, found) = tables("settings.html").items()
    assert title.endswith(page) and (not earlier or "ftp" in keys)
    assert "; ".join(f"{item} = {value} ({usual})" for _, item, value, usual in found) == rows
