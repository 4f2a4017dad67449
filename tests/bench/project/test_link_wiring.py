"""What ``check`` says of a PLC link."""

from pathlib import Path

import pytest

from rig.links import station, write
from rungbox.bench.project.loading import load_project
from rungbox.program.language.diagnostics import ProgramError

pytestmark = pytest.mark.usefixtures("folder")


def warnings(*tables):
    write(*tables)
    project = load_project(Path())
    found = [*project.warnings, *(each for plc in project.plcs for each in plc.warnings)]
    return [each.message for each in found]


@pytest.mark.parametrize(
    "third",
    [
        {},
        {"program": "L0 & LD1 > K0 -> OT L2F -> F1 K5 LD4 -> F0 K1 LD99 -> F0 K1 I0LD0"},
        {"program": "X0 -> F7 K2 K1 DT0 -> SYS2 DT0 K42 K43", "send_relays": '"WL0"'},
        {"program": "X0 -> F12 K0 K1 DT0 -> SYS2 DT8 K40 K47\nL700 -> OT Y0"},
        {"program": "L700 & L90 & L20 & R9060 & R9072 -> OT L700 -> F0 K1 WL9"},
        {"program": "LD60 > LD201 -> F10 DT0 DT20 LD50 -> F0 K1 I0LD128"},
        {"program": 'X0 -> SYS1 "COM1,No3" -> SYS1 "COM2,No17"'},
    ],
)
def test_a_right_link_has_none(third):
    assert warnings(station(1, 3), station(2, 3), station(3, 3, **third)) == []


@pytest.mark.parametrize(
    ("third", "words"),
    [
        ({"send_relays": '"WL1-WL2"'}, "send_relays: it overlaps the send area of p2 at WL1,"),
        ({"send_registers": '"LD1"'}, "send_registers: it overlaps the send area of p1 at LD1,"),
        ({"relay_words": 3}, "relay_words: this link area has 3 words, and that of p1 has 64"),
        ({"register_words": 5}, "it sends LD4-LD5, but its link area is LD0-LD4"),
        ({"highest_station": 4}, "p3.link.0.highest_station: it is 4 here, and 3 in p1"),
        ({"port": "station = 4"}, "station 4 is above the highest station, 3"),
        ({"port": "station = 2"}, "has station 2 too. Give"),
        ({"port": 'station = 3, format = "8N1"'}, "no PLC link but 8O1"),
        ({"keys": "use_link = 1"}, "it shares no words; set them in [plc.p3.link.1]"),
        ({"program": "X0 -> OT L1F"}, "writes WL1, which p2 sends, so the link overwrites it"),
        ({"program": "X0 -> F11 K0 LD1 LD3"}, "writes LD1, which p1 sends"),
        ({"program": "X0 -> F10 DT0 DT46 LD4"}, "writes LD50, which p1 reads"),
        ({"program": "X0 -> F1 K0 LD3"}, "writes LD3, which p2 sends"),
        ({"program": "X0 -> F0 K1 LD50"}, "writes LD50, which p1 reads and nobody sends"),
        ({"program": "L200 -> OT L201"}, "reads L200, which nobody sends"),
        ({"program": "X0 -> F0 LD9 DT0"}, "reads LD9, which nobody sends"),
        ({"program": "L640 -> OT Y0"}, "link 1, but p3 is on link 0, where that word is WL0"),
        ({"program": "R9081 -> OT Y0"}, "R9081, a flag of link 1, but p3 is on link 0"),
        ({"program": "R9060 -> OT Y0", "keys": "use_link = 1"}, "of link 0, but p3 is on link 1"),
        ({"program": "L0 -> OT Y0", "keys": "use_link = 1"}, "where that word is WL64"),
        ({"program": "R9073 -> OT Y0"}, "a flag of station 4, which no PLC"),
        ({"program": "X0 -> SYS2 DT0 K47 K47", "send_relays": '"WL1"'}, "overlaps"),
        ({"program": "X0 -> SYS2 DT0 K44 K45", "send_relays": '"WL1"'}, "overlaps"),
        ({"program": "X0 -> SYS2 DT0 K50 K57", "send_relays": '"WL1"'}, "overlaps"),
        ({"program": "X0 -> SYS2 DT0 K40 K47"}, "(system registers 40, 41, 43, 45)"),
        ({"program": 'X0 -> SYS1 "COM1,No17"'}, "join the link: a link has stations 1 to 16"),
        ({"program": 'X0 -> SYS1 "COM1,No4"'}, "its highest station is 3"),
        ({"program": 'X0 -> SYS1 "COM1,No2"'}, "p2 has that number too"),
        ({"program": 'X0 -> SYS1 "PCLK1T0,10"', "keys": "scan_ms = 6"}, "twice the longest scan"),
        ({"program": 'X0 -> SYS1 "PCLK1T1,100"', "keys": "scan_ms = 40"}, "which is 54.9 ms"),
    ],
)
def test_a_mistake_is_named(third, words):
    first = station(1, 3, program="LD50 > K0 -> OT Y0")
    assert words in "\n".join(warnings(first, station(2, 3), station(3, 3, **third)))


def test_a_mistyped_line_is_the_only_thing_named():
    tables = [station(n, 4, program="R9063 & L30 -> OT Y0") for n in (1, 2, 3, 4)]
    astray = [each.replace('"bus"', '"buss"') for each in tables]
    [warning] = warnings(*tables[:3], astray[3])
    assert warning.endswith("did you mean bus?")
    first, _ = warnings(*tables[:2], *astray[2:])
    assert "stations 3-4, which are on line buss" in first


def test_a_sys2_that_must_fail_empties_nothing():
    [warning] = warnings(station(1, 2), station(2, 2, program="X0 -> SYS2 DT0 K40 K57"))
    assert "is an operation error" in warning


def test_with_no_link_its_words_are_plain_memory():
    Path("a.lad").write_text("L0 & L640 & LD5 > K0 -> OT Y0")
    assert warnings('[plc.a]\nprogram = "a.lad"') == []


def test_missing_stations_and_ports():
    [warning] = warnings(station(1, 16), station(3, 16))
    assert "every cycle waits for stations 2, 4-16" in warning
    [warning] = warnings('[plc.a]\nprogram = "p1.lad"\nlink.1 = {}')
    assert "plc.a.link.1: no COM port uses it" in warning


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ({"port": "station = 2, pty = true"}, "com.1.pty: a PLC link cannot use a real port"),
        ({"port": 'station = 2, url = "COM3"'}, "frames are not public"),
        ({"keys": 'com.2 = { line = "bus", pty = true }'}, "line bus leads outside"),
        ({"keys": '[device.m]\nmodel = "modbus-slave"\nline = "bus"\npty = true'}, "leads outside"),
        ({"keys": "link.highest_station = 2"}, "write link.0 in place of link"),
        ({"port": "station = 17"}, "stations 1 to 16"),
        ({"keys": 'com.0.protocol = "plc-link"'}, "only one port"),
        ({"send_relays": '"L0-LF"'}, 'send_relays should be a first and a last word, such as "WL0'),
        ({"send_relays": '"WL3-WL1"'}, "a first and a last word"),
        ({"send_relays": '"WL60-WL64"'}, "must lie in WL0-WL63 for link 0"),
        ({"send_registers": '"LD0-LD127"'}, "127 words at most"),
    ],
)
def test_refusals(second, words):
    with pytest.raises(ProgramError, match=words):
        warnings(station(1, 2), station(2, 2, **second))
