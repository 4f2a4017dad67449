"""Data that is lost with no time-out to show it is still explained."""

import logging

import pytest

from rig.in_process import rungbox
from rig.lan import bench_of
from rungbox.scenarios.suite import _logging
from rungbox.web.wires import diagram

pytestmark = pytest.mark.usefixtures("folder")
PORT = """[plc.main.com.1]
protocol = "general"
line = "a"
format = "8N1"
receive_buffer = "DT200-DT202"
end_code = "{}"
"""
READER = '[device.reader]\nmodel = "barcode-reader"\nline = "a"\n'
RTU = 'com.1 = { protocol = "modbus-rtu", station = 9, line = "a", baud = 19200, format = "8E1" }'


@pytest.mark.parametrize(
    ("end_code", "keys", "code", "words"),
    [
        ("cr", "", "12345", "Reception has stopped until the program re-arms it"),
        ("crlf", "", "12", "ended with <CR>, and the port waits for <CR><LF>"),
        ("etx", 'terminator = ""', "12", "had no end code, and the port waits for <ETX>"),
    ],
)
def test_a_port_that_receives_nothing(caplog, end_code, keys, code, words):
    def problem():
        return diagram(bench._wiring)["lines"][0]["ports"][0]["problem"]

    bench = bench_of(PORT.format(end_code), "X0 -> F159 DT100 K0 K1", READER + keys)
    bench.run(0.1)
    assert not problem()
    bench["reader"]["code"] = code
    bench.run(0.3)
    assert words in caplog.messages[-1]
    assert words in problem()
    bench["main"]["X0"] = True
    bench.run(0.1)
    assert not problem()


def test_a_panel_that_waits_for_another_terminator(caplog):
    panel = '[device.gt]\nmodel = "got2000"\n'
    panel += 'barcode = { line = "a", format = "8N1", device = "D100", terminator = "\\n" }'
    bench_of("", "", READER + 'codes = ["A"]\n' + panel).run(1.5)
    assert "it ended with <CR>, and barcode.terminator is <LF>" in caplog.messages[-1]
    assert "device.gt.barcode.terminator waits for <LF>" in rungbox("check", ".").stdout


@pytest.mark.parametrize("name", ["", "NAME Reply = DT996"])
def test_a_row_that_lands_on_locals(caplog, name):
    """The locals end just below the hold area, unless a NAME is there."""
    program = f"""USE poll_modbus\n{name}
        R9013 -> F190 K1 K3 K0 DT100 -> F7 K4 K996 DT103
        R9010 -> poll_modbus K0 K1 R913C DT100 K1 DT110"""
    slave = '[device.pump]\nmodel = "modbus-slave"\nline = "a"'
    bench_of(f"hold_dt_from = 1000\n{RTU}", program, slave).run(0.2)
    said = [each for each in caplog.messages if "a local of poll_modbus on line 4" in each]
    assert len(said) == (not name)


def test_a_reply_may_go_to_a_local_that_is_meant_for_it(caplog):
    program = "BLOCK get()\nLOCAL it word[2]\nEN -> F146 H1301 K0 K2 it\nEND_BLOCK\nR913C -> get"
    bench_of(RTU, program, '[device.pump]\nmodel = "modbus-slave"\nline = "a"').run(0.1)
    assert not caplog.messages


def test_a_scenario_keeps_the_first_log_lines_as_well_as_the_last():
    with _logging() as lines:
        for number in [0, *range(30)]:
            logging.getLogger("rungbox").warning("%d", number)
    assert lines == [*map(str, range(15)), "... and 10 more ...", *map(str, range(25, 30))]
