from pathlib import Path

import pytest

from rig.lan import bench_of
from rig.serial import LanTalk, Talk, device
from rungbox import ProgramError

pytestmark = pytest.mark.usefixtures("folder")
SCALE = """
class Scale:
    terminator = b"\\r"

    def __init__(self, weight):
        self.weight = weight

    def answer(self, request):
        return b"%d\\r" % (self.weight // int(request))
"""


def test_a_responder():
    bench, it = device(
        "responder", 'pair = [{ request = "W?\\r", reply = "\\u000212\\r", delay_ms = 400 }]'
    )
    talk = Talk(bench)
    talk.check("noise W?<CR> =>\n => <STX>12<CR>")
    it["W?\r"] = "13"
    talk.check("W?<CR> =>\n => 13")


def test_a_users_class_and_its_mistakes(caplog):
    Path("scale.py").write_text(SCALE)
    bench, scale = device("scale.py:Scale", "options.weight = 50", "port = 4001")
    talk = LanTalk(bench, 4001)
    talk.check("1<CR>2 => 50<CR>\n<CR> => 25<CR>\n0<CR> =>")
    scale["weight"] = 8
    talk.check("1<CR> => 8<CR>")
    assert "scale.py:9: ZeroDivisionError" in caplog.text
    with pytest.raises(ProgramError, match="weight"):
        device("scale.py:Scale")


def test_a_barcode_reader_and_a_got():
    keys = 'barcode = { line = "scanner", device = "R0" }\nspecial_interrupts = true\n'
    reader = '[device.reader]\nmodel = "barcode-reader"\nline = "scanner"\nformat = "8E1"'
    bench, got = device("got2000", keys + reader)
    host = Talk(bench, 19200, "7E1")
    bench["reader"]["code"] = "123456789"
    assert host.take() == b"\x23"
    assert [got[f"R{n}"] for n in range(6)] == [9, 0x3231, 0x3433, 0x3635, 0x3837, 0x2039]


def test_a_code_for_an_input_register_is_lost_with_a_warning(caplog):
    keys = 'protocol = "modbus-rtu-master"\nbarcode = { line = "scanner", device = "IR0" }\n'
    reader = '[device.reader]\nmodel = "barcode-reader"\nline = "scanner"\nformat = "8E1"'
    bench, _ = device("got2000", keys + reader)
    bench["reader"]["code"] = "1"
    bench.run(0.1)
    assert "it: a code is lost: IR0 is an input" in caplog.text


@pytest.mark.parametrize(
    ("served", "protocol", "names"),
    [
        ("modbus-tcp", "modbus-tcp-master", ("002049", "000001", "400001")),
        ("mc", "slmp-master", ("M0", "Y0", "D0")),
    ],
)
def test_a_got_polls_a_plc_and_survives_a_pulled_cable(served, protocol, names):
    switch, lamp, number = names
    panel = f"""[device.panel]
    model = "got2000"
    protocol = "{protocol}"
    remote = "192.168.1.5:5000"
    switches.Run = "{switch}"
    lamps.Motor = "{lamp}"
    numbers.Speed = "{number}"
    """
    bench = bench_of(
        f'connection.1 = {{ protocol = "{served}", port = 5000 }}', "R0 -> OT Y0", panel
    )
    got = bench["panel"]
    got["Run"], got["Speed"] = True, -7
    bench.run(1)
    assert (got["Motor"], got["Speed"], bench["main"]["DT0"]) == (True, -7, -7)
    bench.inject("main", cable_out=True)
    bench["main"]["DT0"] = 9
    bench.run(5)
    assert (got["Speed"], bool(got["error"])) == (-7, True)
    bench.heal("main")
    bench.run(3)
    assert (got["Speed"], got["error"]) == (9, "")


def test_the_register_banks():
    bench, bank = device("modbus-slave", "values = { IR1 = 7 }\nsize = 10", "")
    LanTalk(bench, 502).check("""
    [0001 0000 0006 01 04 0001 0001] => [0001 0000 0005 01 04 02 0007]
    [0002 0000 0006 01 06 0009 FFFE] => [0002 0000 0006 01 06 0009 FFFE]
    [0003 0000 0006 01 03 000A 0001] => [0003 0000 0003 01 83 02]
    """)
    assert bank["400010"] == -2
    bench, bank = device("mc-slave", "values = { X1F = true }", "")
    LanTalk(bench, 5000).check(
        "[5000 00FFFF0300 0C00 0000 0104 0000 100000 9C 0100] => [D000 00FFFF0300 0400 0000 0080]"
    )


@pytest.mark.parametrize(
    ("model", "keys", "message"),
    [("got2000", 'protocol = "format-16"', "format-1 to format-15"), ("got2000", 'lamps.A = "D0"', "not a bit"),
     ("got2000", "port = 5021", "on a serial line"), ("got2000", 'protocol = '
                                                                 '"slmp-master"', "on the LAN"),
     ("shinko-pcb1", "values.2100H = 9999", "out of range"), ("shinko-pcb1", 'values.pv = "x"', "whole number"),
     ("koyo-ccm2", "values.R8 = 1", "octal"), ("koyo-ccm2", 'format = "9N1"', "8N1"),
     ("modbus-slave", 'url = "COM3"\npty = true', "not both"), ("nothing.py:X", "", "nothing.py")],
)  # fmt: skip
def test_wrong_keys(model, keys, message):
    with pytest.raises(ProgramError, match=message):
        device(model, keys)
