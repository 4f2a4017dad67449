"""Frames are worked out by hand, from the Modbus standard and IEEE 754."""

import math
import subprocess
from pathlib import Path

import pymcprotocol
import pytest
from pymodbus.client import ModbusTcpClient

from rig.host import PATIENCE, ROOT, free_ports, running, system_program
from rig.in_process import rungbox
from rig.lan import bench_of
from rig.serial import LanTalk, Talk, device, frame
from rungbox import ProgramError

pytestmark = pytest.mark.usefixtures("folder")


def mapped(registers, keys="", model="modbus-slave", line=""):
    return device(model, f"{keys}\n[device.it.registers]\n{registers}", line)


def check(bench, script):
    """Each line is a request's PDU and its reply's, in hex."""
    talk = LanTalk(bench, 502)
    for line in script.strip().splitlines():
        request, reply = map(bytes.fromhex, line.split("=>"))
        talk.say(bytes([0, 1, 0, 0, 0, len(request) + 1, 1]) + request)
        assert talk.take()[7:].hex(" ") == reply.hex(" "), line


@pytest.mark.parametrize(
    ("address", "request_"),
    [("12", "03 000C"), ('"12"', "03 000C"), ("40013", "03 000C"), ('"400013"', "03 000C"),
     ("30013", "04 000C"), ('"IR0CH"', "04 000C"), ('"ir0x0c"', "04 000C"), ('"IR12"', "04 000C"),
     ('"H2100"', "03 2100"), ('"2100h"', "03 2100"), ("0x9C41", "03 9C41"), ("0x3000", "03 3000"),
     ("40000", "03 9C40"), ('"C350H", type = "u16"', "03 C350"), ('12, table = "input"', "04 000C"),
     ('"HR40001"', "03 9C41"), ("465536", "03 FFFF"), ('12288, table = "holding"', "03 3000")],
)  # fmt: skip
def test_the_forms_of_an_address(address, request_):
    bench, _ = mapped(f"A = {{ address = {address}, value = 7 }}")
    check(bench, f"{request_} 0001 => {request_[:2]} 02 0007")


@pytest.mark.parametrize(
    ("keys", "value", "words"),
    [('type = "u16"', 40000, "9C40"), ('type = "i16", scale = 0.1', -12.5, "FF83"),
     ("scale = 0.1", 230.1, "08FD"), ("scale = 10", 1230, "007B"),
     ('type = "u32", word_order = "HL"', 70000, "0001 1170"), ('type = "i32"', -2, "FFFE FFFF"),
     ('type = "float", word_order = "ABCD"', 230.1, "4366 199A"),
     ('type = "f32", word_order = "LH", swap_bytes = true', 230.1, "9A19 6643"),
     ('type = "text5"', "ABC", "4142 4300 0000"), ('type = "text", length = 1', "AB", "4142"),
     ("bit = 9", True, "0200")],
)  # fmt: skip
def test_each_type_in_both_directions(keys, value, words):
    bench, it = mapped(f"A = {{ address = 0, {keys} }}")
    count = len(words.split())
    check(bench, f"10 0000 {count:04X} {2 * count:02X} {words} => 10 0000 {count:04X}")
    assert (it["A"], type(it["a"])) == (value, type(value))
    it["A"] = type(value)()
    check(bench, f"03 0000 {count:04X} => 03 {2 * count:02X} {'0000' * count}")
    it["A"] = value
    check(bench, f"03 0000 {count:04X} => 03 {2 * count:02X} {words}")


INSTRUMENT = """
Speed = { address = 40001, scale = 0.1, unit = "Hz", min = 5, max = 60 }
Gain = { address = 40002, type = "f32", word_order = "HL", min = 0, max = 0.1 }
Version = { address = 40004, read_only = true, value = 3 }
Start = { address = 40006, bit = 0 }
Ready = { address = 40006, bit = 8, read_only = true, value = true }
Relay = { address = "00003" }
Door = { address = 10001, table = "discrete", value = 1 }
"""


def test_a_master_is_refused_what_the_map_forbids(caplog):
    bench, it = mapped(INSTRUMENT)
    check(
        bench,
        """
        03 0000 0004 => 03 08 0032 0000 0000 0003
        03 0000 0005 => 83 02
        04 0000 0001 => 84 02
        01 0001 0002 => 81 02
        03 0000 007E => 83 03
        06 0004 0001 => 86 02
        06 0003 0003 => 86 02
        06 0000 0259 => 86 03
        06 0000 0031 => 86 03
        06 0001 0000 => 86 02
        10 0000 0002 04 0064 0000 => 90 02
        10 0001 0002 04 7FC0 0000 => 90 03
        10 0000 0003 06 0064 3F80 0000 => 90 03
        03 0000 0001 => 03 02 0032
        10 0000 0003 06 0258 3DCC CCCD => 10 0000 0003
        06 0005 0001 => 06 0005 0001
        03 0005 0001 => 03 02 0101
        05 0002 FF00 => 05 0002 FF00
        02 0000 0001 => 02 01 01
        """,
    )
    assert [it[each] for each in ("Speed", "Gain", "Start", "Relay")] == [60, 0.1, True, True]
    for why in ("HR4 is not in its map", "Version is read-only", "5 to 60 Hz, not 60.1 Hz"):
        assert why in caplog.text


def test_gaps_may_read_as_zero_and_stay_unwritable():
    bench, _ = mapped(INSTRUMENT, 'gaps = "zero"')
    check(bench, "03 0003 0003 => 03 06 0003 0000 0100\n06 0004 0001 => 86 02")


def test_the_bench_sets_read_only_registers_but_keeps_to_the_range():
    bench, it = mapped(INSTRUMENT, "values.Speed = 20")
    it["Version"], it["HR0"] = 4, 700
    assert (it["Version"], it["Speed"]) == (4, 70)
    for item, value, message in [
        ("Speed", 61, "5 to 60 Hz"), ("Version", -1, "0 to 65535"), ("Speed", "x", "a number"),
        ("Gain", math.nan, "a number"), ("Sped", 1, "did you mean Speed"), ("HR4", 1, "not in the map"),
    ]:  # fmt: skip
        with pytest.raises(ValueError, match=message):
            it[item] = value
    bench._wiring.restart(keeps_held=False)
    assert (it["Version"], it["Speed"]) == (3, 20)


def test_on_a_serial_line():
    bench, _ = mapped(INSTRUMENT, line='line = "bus"')
    Talk(bench, 19200, "8E1").check("[01 03 0004 0001 C5CB] => [01 83 02 C0F1]")


def test_an_mc_slave():
    registers = """
    Count = { address = "D100", type = "i32", max = 70000, value = 65538 }
    Name = { address = "W1F", type = "text2", value = "AB", read_only = true }"""
    bench, it = mapped(registers, model="mc-slave")
    talk, told = LanTalk(bench, 5000), []
    bench.trace(told.append)
    for request, reply in [
        ("0104 0000 640000 A8 0200", "0000 0200 0100"), ("0104 0000 1F0000 B4 0100", "0000 4142"),
        ("0104 0000 640000 A8 0300", "56C0"), ("0114 0000 1F0000 B4 0100 0000", "56C0"),
        ("0114 0000 640000 A8 0200 0000 0200", "8040"), ("0114 0000 640000 A8 0200 FFFF FFFF", "0000"),
    ]:  # fmt: skip
        size = len(bytes.fromhex(request)) + 2
        answer = talk.ask(f"[5000 00FFFF0300 {size:02X}00 0000 {request}]")
        assert answer[9:].startswith(frame(f"[{reply}]")), request
    assert it["Count"] == -1
    assert "read D100-101 -> 2 1 (Count = 65538)" in told[1]


DRIVE = """
Run = { address = "C0" }
Wanted = { address = 0, type = "i16" }
Ramped = { address = 1, type = "f32", follows = "Wanted", when = "Run", ramp = 10, max = 40 }
Lagged = { address = 3, type = "f32", follows = "Wanted", lag = "2s" }
Twice = { address = 5, type = "i16", follows = "Ramped", gain = 2 }
Both = { address = 6, type = "f32", follows = "Twice", lag = "1s" }
Status = { address = 8, read_only = true }
Moving = { address = 8, bit = 3, follows = "Ramped" }
"""


def test_ramps_and_lags_follow_their_formulas():
    bench, it = mapped(DRIVE)
    it["Wanted"], it["Run"] = 50, True
    bench.run(2)
    assert (it["Ramped"], it["Twice"], it["Status"]) == (20, 40, 8)
    assert it["Lagged"] == pytest.approx(50 * (1 - math.exp(-1)))
    assert it["Both"] == pytest.approx(20 * (2 - 1 + math.exp(-2)), abs=0.2)
    bench.run(10)
    assert it["Ramped"] == 40
    it["Wanted"] = -50
    bench.run(5)
    assert it["Ramped"] == -10
    it["Run"] = False
    bench.run(0.5)
    assert (it["Ramped"], it["Moving"]) == (-5, True)
    it["Ramped"] = 2
    bench.run(0.2)
    assert (it["Ramped"], it["Moving"]) == (0, False)
    with pytest.raises(ValueError, match="follows Ramped; set that"):
        it["Twice"] = 1
    check(bench, "06 0005 0001 => 86 02")


def test_looking_changes_nothing_and_rest_costs_nothing():
    results = []
    for looks in (1, 300):
        bench, it = mapped(DRIVE)
        it["Wanted"], it["Run"] = 50, True
        for _ in range(looks):
            bench.run(2.1 / looks)
            last = it["Both"], it["Lagged"]
        results.append(last)
    assert results[0] == results[1]
    bench.run(2)
    assert bench._wiring.clock.next_time is None
    bench.run(100)
    assert (it["Both"], it["Lagged"]) == (80, 50)


COUNTER = """
class Counter:
    def __init__(self, by):
        self.by = by

    def written(self, registers, name):
        registers["Count"] = 0
        if registers["Command"] == 2:
            raise ValueError("not now")
        if registers["Command"] == 3:
            registers["Cont"] = 1

    def step(self, registers, seconds):
        registers["Count"] += self.by
"""
BEHAVES = 'behaviour = "counter.py:Counter"\noptions.by = 1\nvalues.by = 2'
COUNTS = 'Command = { address = 0 }\nCount = { address = "IR0" }'


def test_a_users_class_supplies_only_behaviour(caplog):
    Path("counter.py").write_text(COUNTER)
    bench, it = mapped(COUNTS, BEHAVES)
    bench.run(0.31)
    check(
        bench,
        """
        06 0000 0002 => 86 03
        06 0000 0003 => 86 04
        03 0000 0001 => 03 02 0000
        04 0000 0001 => 04 02 0006
        06 0000 0001 => 06 0000 0001
        04 0000 0001 => 04 02 0000
        """,
    )
    assert "refused a write: not now" in caplog.text
    assert "counter.py:11: LookupError: no register Cont; did you mean Count?" in caplog.text
    with pytest.raises(ValueError, match="not now"):
        it["Command"] = 2
    assert (it["Command"], it["by"]) == (1, 2)


def test_check_does_not_run_the_class():
    Path("counter.py").write_text(COUNTER)
    mapped(COUNTS, BEHAVES)
    Path("counter.py").write_text(COUNTER + "open('ran', 'w').close()")
    assert rungbox("check", ".").returncode == 0
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("registers", "message"),
    [("A = { address = 12288 }", "write DI2287 for that, or HR12288"),
     ('A = { address = 30001, table = "holding" }', "write IR0 for that, or HR30001"),
     ("A = { address = 1, type = 'bit' }\nB = { address = 40001 }", "counts from 1"),
     ('A = { address = "0010" }', "0010H if 0010 is hex"), ('A = { address = "C350H" }', "a coil or"),
     ('A = { address = "HR1.3" }', "the key bit"), ('A = { address = 70000 }', "beyond the last"),
     ('A = { address = 65535, type = "u32" }', "runs past"), ('A = { address = "HR0", type = "bit" }', "which bit"),
     ('A = { address = "C0", type = "u16" }', "single bit"), ('A = { address = 0, type = "f64" }', "f64 is not"),
     ('A = { address = 0, type = "u32" }\nB = { address = 1 }', "B overlaps A, 2 words from HR0"),
     ("A = { address = 0 }\na = { address = 1 }", "already a register called A"),
     ('A = { address = 0, type = "text" }', "text8"), ("A = { address = 0, length = 2 }", "u16 has 1"),
     ("A = { address = 0, value = 1.5 }", "needs a scale"), ("A = { address = 0, value = -1 }", "0 to 65535"),
     ("A = { address = 0, max = 5, value = 6 }", "0 to 5, not 6"), ("A = { address = 0, scale = 0 }", "one count"),
     ("A = { address = 0, min = 2, max = 1 }", "above max"), ("A = { address = 0, ramp = 1 }", "needs follows"),
     ('A = { address = 0, follows = "B" }', "no register B"), ("A = 5", "such as { address"),
     ('A = { address = 0, follows = "B" }\nB = { address = 1, follows = "A" }', "in a circle"),
     ('A = { address = 0, ramp = "5s" }', "units a second"), ("A = { address = 0, lag = 2 }", 'such as "2s"'),
     ('"1st" = { address = 0 }', "not begin with a digit"), ("A = { adress = 0 }", "did you mean address")],
)  # fmt: skip
def test_mistakes_in_a_map(registers, message):
    with pytest.raises(ProgramError, match=message):
        mapped(registers)


def test_an_unstated_word_order_is_warned_of():
    mapped('A = { address = 0, type = "f32" }')
    assert "the low word goes first" in rungbox("check", ".").stdout
    mapped('A = { address = 0, type = "f32" }', 'word_order = "LH"')
    assert "warning" not in rungbox("check", ".").stdout


@pytest.mark.parametrize(
    ("registers", "request_", "told"),
    [('registers.F = { address = "2104H", scale = 0.1, unit = "Hz", value = 5 }', "K8452 K1", "2104H -> 50 (F = 5 Hz)"),
     ('registers.F = { address = 8452, type = "u32" }', "K8452 K1", "8452 -> 0 (part of F)"),
     ("", "HA104 K2", "A104H-A105H -> 0 0\n"), ("", "K8452 K1", "8452 -> 0\n"),
     ("values.HR2104H = 3", "K8452 K1", "2104H -> 3\n")],
)  # fmt: skip
def test_the_trace_speaks_as_the_user_wrote(registers, request_, told):
    slaves = "".join(
        f'[device.s{n}]\nmodel = "modbus-slave"\nline = "bus"\nstation = {n}\n{keys}\n'
        for n, keys in ((1, "registers.Other = { address = 8452 }"), (2, registers))
    )
    port = 'com.1 = { protocol = "modbus-rtu", line = "bus", baud = 19200, format = "8E1" }'
    bench, lines = bench_of(port, f"R913C -> F146 H1302 {request_} DT0", slaves), []
    bench.trace(lines.append)
    bench.run(0.1)
    assert f"unit 2: read holding register {told}" in lines[1]


def test_a_scenario_matches_a_frame_in_either_wording():
    Path("main.lad").write_text("R9363 -> F469 K100 K1 -> F146 HE301 H2104 K1 DT0")
    Path("rungbox.toml").write_text(
        """[plc.main]
        program = "main.lad"
        connection.1 = { protocol = "modbus-tcp", remote = "192.168.1.20:502" }
        [device.it]
        model = "modbus-slave"
        address = "192.168.1.20"
        registers.Speed = { address = 0x2104, value = 7 }"""
    )
    Path("main.scenario").write_text(
        """scenario "Both"
        expect frame "register 2104H -> 7 (Speed = 7)" within 20ms
        expect frame "register 8452 -> 7" within 20ms"""
    )
    assert "1 of 1 scenarios passed" in rungbox("test", ".").stdout


def test_pymodbus_and_mbpoll_read_the_shipped_meters(folder):
    port, cell_port, mc_port = free_ports(3)
    keys = (ROOT / "programs/power-meter/rungbox.toml").read_text("utf-8")
    keys = keys[keys.index("[device") :].replace("= 5000", f"= {port - 502}")
    keys += f"""[device.robot]\nmodel = "mc-slave"\npublish = true\nport = {mc_port}
    registers.Count = {{ address = "D10", type = "i32", value = -70000 }}"""
    cell = (ROOT / "programs/cell/rungbox.toml").read_text("utf-8")
    cell = cell.partition("[device.meter]")[2].partition("[device.")[0].replace("1.20", "1.21")
    keys += "\n[device.cell]" + cell.replace("= 5000", f"= {cell_port - 502}")
    Path("rungbox.toml").write_text(keys, "utf-8")
    with running("run", folder, "--no-web"), ModbusTcpClient("127.0.0.1", port=port) as client:

        def read(address, kind, count=2, function=client.read_input_registers):
            words = function(address, count=count).registers
            return client.convert_from_registers(words, client.DATATYPE[kind])

        assert [read(at, "FLOAT32") for at in (0, 2, 12)] == [230, 12.5, 2731.25]
        assert (read(4, "UINT16", 1), read(5, "INT16", 1), read(6, "UINT32")) == (
            5000,
            -950,
            123456,
        )
        assert read(16, "STRING", 5, client.read_holding_registers) == "PM-004217"
        assert client.read_input_registers(8).exception_code == 2
        assert client.write_register(0, 2001).exception_code == 3

        with ModbusTcpClient("127.0.0.1", port=cell_port) as other:
            assert read(12, "FLOAT32", 2, other.read_input_registers) == 750.5

        robot = pymcprotocol.Type3E()
        robot.connect("127.0.0.1", mc_port)
        assert robot.batchread_wordunits("D10", 2) == [-4464, -2]  # FFFE EE90
        robot.close()

        def mbpoll(*arguments, port=port):
            command = [
                system_program("mbpoll"),
                "-1",
                "-B",
                "-o",
                "10",
                "-p",
                str(port),
                *arguments,
            ]
            done = subprocess.run(
                [*command, "127.0.0.1"], capture_output=True, text=True, timeout=PATIENCE
            )
            return done.stdout + done.stderr

        assert "\t2731.25" in mbpoll("-t", "3:float", "-r", "13")
        assert "\t750.5" in mbpoll("-t", "3:float", "-r", "13", port=cell_port)
        assert "\t123456" in mbpoll("-t", "3:int", "-r", "7")
        assert "Illegal data address" in mbpoll("-t", "3", "-r", "9")


METERING = """
class Counter:
    def __init__(self, by):
        self.by = by

    def written(self, registers, name):
        if name == "Command":
            registers["Count"] = 0
            raise ValueError("not now")

    def step(self, registers, seconds):
        registers["Count"] += self.by * seconds
"""


def metering(keys, rate):
    Path("counter.py").write_text(METERING)
    return mapped(
        f"Command = {{ address = 0 }}\nCount = {{ address = 1, {keys} }}",
        f'behaviour = "counter.py:Counter"\noptions.by = {rate}\nword_order = "HL"',
    )


@pytest.mark.parametrize(
    ("keys", "rate", "total", "words"),
    [('type = "u32"', 4, 40, "0000 0028"), ('type = "u32"', 6, 60, "0000 003C"),
     ('type = "i32", scale = 0.1', -0.13, -1.3, "FFFF FFF3"),
     ('type = "f32", value = 16777216', 1, 16777226, "4B80 0005")],
)  # fmt: skip
def test_a_class_adds_up_steps_of_less_than_a_count(keys, rate, total, words):
    bench, it = metering(keys, rate)
    bench.run(10.05)
    assert it["Count"] == total
    check(bench, f"03 0001 0002 => 03 04 {words}")


@pytest.mark.parametrize(
    ("exchange", "count"), [("06 0001 0000 => 06 0001 0000", 0), ("06 0000 0001 => 86 03", 1)]
)
def test_a_write_drops_the_remainder_unless_it_is_refused(exchange, count):
    bench, it = metering('type = "u16"', 0.4)
    bench.run(1.01)
    check(bench, exchange)
    bench.run(0.5)
    assert it["Count"] == count


@pytest.mark.parametrize("item", ["2001H", "2001", "0x2001", "H2001", "HR2001", "IR2001H", "8193"])
def test_a_slip_in_an_address_gets_a_suggestion(item):
    _, it = mapped('Run = { address = "2001H", bit = 0 }\nSpeed = { address = "2001H" }')
    with pytest.raises((ValueError, KeyError), match=r"did you mean HR2001H \(Speed\)"):
        it[item]


def test_so_does_a_master_that_takes_hex_for_decimal(caplog):
    bench, _ = mapped('Speed = { address = "2001H" }')
    check(bench, "03 07D1 0001 => 83 02")
    assert "Speed is at HR2001H" in caplog.text
