"""A value has one name, in scenarios, on the command line and in Python."""

import pytest

from rig.in_process import rungbox
from rig.lan import bench_of

CELL = """
[plc.press]
program = "b.lad"
[device.drive]
model = "modbus-slave"
[device.q]
model = "mc-slave"
[device.koyo]
model = "koyo-ccm2"
line = "a"
[device.oven]
model = "shinko-pcb1"
line = "b"
[device.reader]
model = "barcode-reader"
line = "c"
[device.dmm]
model = "responder"
line = "d"
pair = [{ request = "MEAS:VOLT?\\r", reply = "1.5" }]
[device.hmi]
model = "got2000"
line = "e"
[plant.tank]
model = "tank"
plc = "main"
"""
# A first word, and the one after it, in each member's own numbering.
WORDS = [
    ("main.DT9", "main.DT10"),
    ("press.Table+1", "press.DT102"),
    ("drive.HR8452", "drive.HR8453"),
    ("drive.300010", "drive.IR10"),
    ("q.W1F", "q.W20"),
    ("hmi.D99", "hmi.D100"),
    ("koyo.R2007", "koyo.R2010"),
]
# 1.5 is 3FC00000H, 70000 is 11170H, and "A" is 41H.
TYPED = [
    ("f32", 1.5, (0, 0x3FC0)),
    ("F32:hl", 1.5, (0x3FC0, 0)),
    ("i32", -2, (0xFFFE, 0xFFFF)),
    ("u32", 70000, (0x1170, 1)),
    ("u32:HL", 70000, (1, 0x1170)),
    ("u16", 40000, (40000, 7)),
    ("text", "AB", (0x4241, 0)),
    ("text2", "AB", (0x4241, 7)),
    ("text4", "A", (0x41, 0)),
    ("text3:HL", "ABC", (0x4142, 0x4300)),
    ("counted", "AB", (2, 0x4241)),
]


@pytest.fixture
def bench(folder):
    return bench_of("", "", CELL, b="NAME Table = DT100\nNAME Valve = Y0")


def play(folder, *steps):
    (folder / "a.scenario").write_text("\n".join(steps), "utf-8")
    return rungbox("test", ".")


def test_a_type_lays_out_the_words_of_any_member_alike(bench):
    for first, second in WORDS:
        member, item = first.split(".")
        for kind, value, words in TYPED:
            bench[second] = 7
            bench[f"{first}:{kind}"] = value
            assert (bench[f"{first}:u16"], bench[f"{second}:u16"]) == words, (first, kind)
            assert bench[member][f"{item}:{kind}"] == value


def test_scenarios_and_the_command_line_take_the_same_names(bench, folder):
    names = [first for first, _ in WORDS]
    steps = """
        set {0} = 40000
        expect {0} = 40000 & {0} = -25536 & {0} = H9C40 & {0}:u16 > 30000 & {0} < 0 & {0} < 50000
        set {0} = 5
        expect {0} < 40000 & {0} <> 40000 & oven.pv < 100000
        set {0}:f32 = 0.1
        expect {0}:f32 = 0.1 & {0}:f32 > 0
        set {0}:text = "BOX-7"
        expect {0}:text = "BOX-7" & {0}:text <> "BOX" & {0} = "BOX" & {0}:text3 = "BOX"
        set DT0:u16 = 40000, {0} = -25536
        expect {0} = DT0:u16 & DT0:u16 = {0} & {0} = DT0
    """
    done = play(folder, *map(steps.format, names))
    assert done.returncode == 0, done.stdout + done.stderr
    names = [f"{each}:text" for each in names if "3000" not in each] + ["reader.code"]
    sets = [f'--set={each}="a@b"@5ms' for each in names]
    done = rungbox("sim", ".", "--for", "20ms", *sets, "--print", ",".join(names))
    assert done.stdout.split() == [f"{each}=a@b" for each in names]


def test_a_failure_shows_the_text_that_is_there(bench, folder):
    bench_of("", "", '[device.m]\nmodel = "modbus-slave"\nvalues = { HR0 = 0x4102, HR1 = 0x42 }')
    done = play(folder, 'expect m.HR0:text = "AB" within 50ms')
    assert done.returncode == 1
    assert r"m.HR0:text = \x02AB" in done.stdout


def test_an_item_without_words_is_converted(bench):
    bench["tank.level:f32"] = 12.75
    assert (bench["tank.level"], bench["tank.level:i16"]) == (12.75, 13)
    assert bench["oven.pv:u32"] == 25
    bench["reader"]["code:text"] = "BOX-7"
    assert (bench["reader.code"], bench["reader.code:text3"]) == ("BOX-7", "BOX")
    assert bench["dmm"]["MEAS:VOLT?\r"] == bench["dmm.MEAS:VOLT?\r"] == "1.5"


def test_a_panel_has_its_own_word_order_unless_the_name_gives_one(folder):
    panel = '[device.hmi]\nmodel = "got2000"\nline = "a"\nword_order = "HL"\n'
    bench = bench_of("", "", panel + 'values = { "D0:u32" = 70000, "D2:u32:LH" = 70000 }')
    assert [bench[f"hmi.D{n}"] for n in range(4)] == [1, 0x1170, 0x1170, 1]
    assert bench["hmi.D0:u32"] == bench["hmi.D2:u32:LH"] == 70000


def test_text_ends_with_the_words(bench):
    bench["drive.HR65535:text"] = "AB"
    assert bench["drive.HR65535:text"] == "AB"
    bench["main"].write("ID", "CD", "text")
    assert bench["main"].read("ID:text") == "CD"


@pytest.mark.parametrize(
    ("step", "said"),
    [
        ("expect drive.C0:u16 = 1", "drive.C0 is a bit"),
        ("expect tank.pump:u16 = 1", "tank.pump is a bit"),
        ("expect drive.HR65535:u32 = 1", "run past HR65535"),
        ("expect drive.HR0:float = 1", "unknown type 'float'"),
        ("expect drive.HR0:u16 = -1", "does not fit in u16"),
        ("expect DT0 = 70000", "does not fit"),
        ('expect drive.HR0:text2 = "ABC"', "room for 2 characters"),
        ("expect drive.HR0:text = 5", "cannot be compared"),
        ('expect tank.level:text = "5"', "is not text"),
        ("expect HR0 = 1", "did you mean drive.HR0?"),
        ("expect Valve", "did you mean press.Valve?"),
        ("expect drive = 1", "drive is a member"),
        ("expect drve.HR0 = 1", "no member named drve"),
        ("set DT0:text = Motor", 'as "Motor"'),
    ],
)
def test_a_wrong_name_or_value_is_explained(bench, folder, step, said):
    done = play(folder, step, "expect !Y9")
    assert done.returncode
    assert said in done.stdout + done.stderr


def test_a_plant_refuses_a_value_that_would_stop_the_bench(folder):
    bench = bench_of("", "", '[plant.oven]\nmodel = "oven"')
    with pytest.raises(ValueError, match="temperature cannot be inf"):
        bench["oven.temperature"] = float("inf")
    assert bench["oven.temperature"] == 20


LOG = 'sd_card = "sd"\n[plc.main.log.0]\nevery = "1s"\ndata = [{}]'


def test_a_log_has_text_in_quotes(folder):
    bench = bench_of(LOG.format('"DT0:text", "DT0:text3", "DT20:text", "DT40:text"'))
    plc = bench["main"]
    plc["DT0:text"], plc["DT20:text"], plc["DT40:text"] = 'A,"B\r\xe9', "=1+1", "x" * 30
    bench.run(1.5)
    [file] = folder.glob("sd/LOG0/*.csv")
    lines = file.read_text("ascii").splitlines()
    assert lines[4] == ",,STR,STR,STR,STR"
    cells = [r'A,""B\r\xe9', 'A,""', "'=1+1", "x" * 20]
    assert lines[6].split(",", 2)[2] == ",".join(f'"{each}"' for each in cells)


@pytest.mark.parametrize("name", ["DT0:text21", "DT0:counted", "DT0:f32:HL", "meter.HR0"])
def test_a_log_refuses_what_the_hardware_cannot_log(folder, name):
    with pytest.raises(ValueError, match=r"log\.0\.data: (the FP0H|a PLC) logs"):
        bench_of(LOG.format(f'"{name}"'))


METER = """
[device.meter]
model = "modbus-slave"
registers.Volts = { address = "IR0", type = "f32", word_order = "HL", value = 230.1, unit = "V" }
registers.Hertz = { address = "IR2", type = "u16", scale = 0.01, value = 49.75 }
registers.Energy = { address = "IR4", type = "u32", word_order = "LH", value = 105536 }
registers.Model = { address = "HR0", type = "text4", value = "PM-1" }
"""


def test_a_named_register_is_its_value_and_its_address_is_its_words(folder):
    bench = bench_of("", "", METER)
    assert (bench["meter.Hertz:i16"], bench["meter.IR2:i16"]) == (50, 4975)
    assert bench["meter.HR0:text"] == bench["meter.Model:text"] == "PM-1"
    done = play(
        folder,
        "expect meter.Volts = 230.1 & meter.Volts:f32 = 230.1 & meter.IR0:f32 = 230.1",
        "expect meter.IR0:f32:LH <> 230.1",
        "expect meter.energy = 105536 & meter.energy <> 40000 & meter.IR4 = 40000",
        "set meter.Hertz:f32 = 50.1",
        "expect meter.IR2 = 5010",
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_value_that_its_type_cannot_hold_is_not_wrapped(folder):
    torque = 'registers.Torque = { address = "IR9", type = "i16", scale = 0.1, value = -12.5 }'
    bench = bench_of("", "", METER + torque)
    assert (bench["meter.Torque:u16"], bench["meter.IR9:u16"]) == (-12.5, 65536 - 125)
    done = rungbox("sim", ".", "--for", "1ms", "--print", "meter.Torque:u32,meter.Energy:i16")
    assert done.stdout.split() == ["meter.Torque:u32=-12.5", "meter.Energy:i16=105536"]


def test_a_plain_word_without_an_address_is_signed_or_not(folder):
    bench = bench_of("", "", '[device.oven]\nmodel = "shinko-pcb1"\nline = "a"\noven.ambient = -5')
    assert (bench["oven.pv:u16"], bench["oven.pv:i32"]) == (65531, -5)
