"""What is refused or warned of before EtherNet/IP runs: by ``check``, and in an export."""

from pathlib import Path

import pytest

from rig import ethernet_ip as rig
from rig.ethernet_ip import ADAPTER, IO, MAP, NODE, OWNER, plc, reading
from rig.exports import exported, text_of
from rig.lan import SELECT
from rungbox import ProgramError
from rungbox.bench.project.loading import load_project

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (f"user_connections = 8\n{OWNER}{MAP}", r"\(8\) and EtherNet/IP's .* \(2\) may come to 9"),
        (f"connection.9 = {{}}\n{MAP}", "may come to 9"),
        (f"connection.1.port = 2222\n{MAP}", "EtherNet/IP has port 2222"),
        (MAP.replace("101", "99"), "100 to 199"),
        (MAP + MAP.replace("map.1", "map.2"), "has instance 101 too"),
        (MAP.replace("DT11", "DT732"), "723 words, and the most is 722"),
        (MAP.replace("DT10-DT11", "SV0"), "not in SV0"),
        (MAP.replace("DT10-DT11", "WR935"), "WR935 is a special word"),
        (OWNER.replace("instance = 100", 'tag = "A"'), "an FP0H takes no output"),
        (MAP.replace("DT10-DT11", "DT10-11"), "the first and the last word"),
        (MAP.replace("DT10-DT11", "DT10-DT9"), "not before DT10"),
        (MAP.replace('"DT10-DT11"', str(["DT0"] * 9)), "up to 8"),
        (MAP.replace("instance = 101,", ""), "either an instance"),
        (OWNER.replace("= 10\n", "= 1.2\n"), "steps of 0.5"),
        (OWNER.replace("= 10\n", "= 2\n"), "timeout_rpis = 8"),
        (OWNER.replace("rpi_ms", "rpi"), "did you mean rpi_ms"),
        (f'{NODE}.address = "{IO}"', "add input"),
        (f"{OWNER}{NODE}.listen_only = true", "are not simulated"),
    ],
)
def test_keys_that_are_refused(keys, message):
    with pytest.raises(ProgramError, match=message):
        rig.bench(keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (OWNER.replace("1.30", "1.31"), f"did you mean {IO} (io)?"),
        (OWNER.replace("1.30", "1.5"), "main will refuse the connection: an FP0H takes no output"),
        (reading(5, 'tag = "A", data = "DT0"'), "main will refuse the connection: it offers no"),
        (OWNER.replace("DT0-DT1", "WX0-WX1"), "overwrites X0-XF, the PLC's own input"),
        (OWNER.replace("DT0-DT1", "WY0-WY1"), "overwrites Y0-YF, the PLC's own output"),
        (OWNER.replace("DT0-DT1", "DT1-DT2"), f"overwrites DT2 of {NODE}.output"),
        (OWNER.replace('DT1"', 'DT1", header = true'), "set input.header = false"),
        (OWNER.replace("DT0-DT1", "DT0"), "instance 100 has 4 bytes, without a RUN/IDLE header"),
        (OWNER.replace("150", "151"), "its output is instance 150"),
        (
            reading(30, 'instance = 100, bytes = 2, header = true, data = "DT0"'),
            "the node has 2 bytes, with a",
        ),
        (OWNER.replace('"DT0-DT1"', '["DT0", "DT0"]'), "DT0 overlaps DT0"),
        (OWNER + OWNER.replace("node.1", "node.2").replace("DT", "LD"), "have an owner"),
        ("", "F495 EIPMSATT is an operation error: EtherNet/IP is off"),
    ],
)
def test_what_check_warns_of(keys, message):
    rig.bench(keys, "X0 -> F495 DT0")
    project = load_project(Path())
    [warning] = *project.warnings, *project.plcs[0].warnings
    assert message in str(warning)


def warnings(keys, program="", more=ADAPTER):
    rig.bench(keys, program, more)
    project = load_project(Path())
    return [each.message for each in (*project.warnings, *project.plcs[0].warnings)]


@pytest.mark.parametrize(
    ("rung", "message"),
    [
        ("OT R35F", "writes to WR35-WR36"),
        ("F10 DT10 DT12 WR33", "writes to WR35-WR36"),
        ("F10 DT10 DT11 WR33", None),
        ('F465 "EIP" "ALL" WR30', "writes to WR35-WR36"),
        ('F465 "EIP" "ALL" WR29', None),
        ("F490 K1 DT10 WR33", "writes to WR35-WR36"),
        ("F490 K5 DT10 DT20", "the scan list has no node 5"),
        ("F497 DT100 DT20", "no F495"),
        ("F495 DT10 -> F497 DT100 DT20", None),
    ],
)
def test_what_check_says_of_a_program(rung, message):
    found = warnings(OWNER.replace("DT0-DT1", "WR35-WR36"), f"rise(X0) -> {SELECT} -> {rung}")
    assert [message in each for each in found] == [True] * bool(message)


def test_check_sees_rivals_at_a_target():
    reader = reading(5, 'instance = 101, data = "DT0-DT1"')
    [full] = warnings(f"user_connections = 8\n{MAP}", "", plc("b", 6, reader) + plc("c", 7, reader))
    assert full.startswith(f"plc.c.{NODE}: other nodes take every connection that main has (1)")
    keys = reading(30, 'instance = 100, data = "DT0-DT1"', ", multicast = true, rpi_ms = 20")
    assert not warnings(keys, "", plc("b", 6, keys) + ADAPTER)
    [unlike] = warnings(keys, "", plc("b", 6, keys.replace("= 20", "= 30")) + ADAPTER)
    assert "this multicast every 20 ms" in unlike


@pytest.mark.parametrize(
    ("items", "overlaps"),
    [
        ("A.type = 'u32', B.word = 1", True),
        ("A.bit = 1, B.bit = 1", True),
        ("B = { word = 1, bit = 1 }, A.type = 'f32'", True),
        ("A.type = 'u16', B.bit = 1, C.bit = 2", False),
    ],
)
def test_check_sees_items_that_overlap(items, overlaps):
    found = warnings("", "", ADAPTER.replace("words = 2", f"items = {{ {items} }}"))
    assert ["input.items.B: it overlaps A" in each for each in found] == [True] * overlaps


@pytest.mark.parametrize(
    ("keys", "parts"),
    [
        ("", ["EtherNet/IP is off in b"]),
        (MAP, ["the node has 4 bytes, without a RUN/IDLE header", "4 bytes, with a RUN/IDLE"]),
    ],
)
def test_check_and_the_log_name_the_cause(keys, parts, caplog):
    node = reading(6, 'instance = 101, data = "DT0-DT1", header = false')
    [warning] = warnings(node, "", plc("b", 6, keys))
    bench = rig.bench(node, "", plc("b", 6, keys))
    caplog.clear()
    bench.run(0.1)
    assert all(each in warning and each in caplog.text for each in parts)


@pytest.mark.parametrize("keys", ["", 'gateway = "192.168.1.254"', 'mask = "255.255.0.0"'])
def test_the_export_misses_a_router(keys):
    exported("X0 -> OT Y0", OWNER.replace("1.30", "2.30") + keys)
    assert ("192.168.2.30 is outside the subnet" in text_of("differences.txt")) == (not keys)


def test_the_export_knows_a_nodes_terminals():
    keys = OWNER.replace("DT0-DT1", "WX10-WX11").replace("DT2", "WY10")
    exported("X11F & X120 -> OT Y100 -> OT Y110 -> F495 DT0", keys)
    assert "X120, Y110: the control unit has" in text_of("differences.txt")
    assert "firmware 1.80" in text_of("differences.txt")
    assert "WX10, size 2, offset 0" in text_of("settings.html")
    assert "words; 4 bytes in the parameter" in text_of("settings.html")
    assert "WUMC-FP0HEIP-06" in text_of("settings.html")


def test_the_load_by_7_1():
    """1,000 packets a second of 518 bytes each way are 80%, and 1,062.5 small ones 21%."""
    large = OWNER.replace("= 10\n", f"= 1\n{NODE}.timeout_rpis = 16\n")
    large = large.replace("DT0-DT1", "DT0-DT257").replace('"DT2"', '"LD0-LD255"')
    small = reading(31, 'tag = "A", data = "WR0"', ", rpi_ms = 1, timeout_rpis = 16")
    for keys, count in ((large, 0), (large + small.replace("node.1", "node.2"), 1)):
        rig.bench(keys, "", "")
        assert sum("101% of what" in str(each) for each in load_project(Path()).warnings) == count
