"""High-speed counters on inputs that a test toggles, and SYS1's words for them."""

import pytest

from rig.lan import bench_of
from rig.script import drive, play
from rig.serial import Talk
from rungbox import Plc, ProgramError

pytestmark = pytest.mark.usefixtures("folder")
READ = "R9010 -> F1 DT90300 DT0"
PULSE = "X0=1 X0=0 "
FORWARD, BACK = "X0=1 X1=1 X0=0 X1=0 ", "X1=1 X0=1 X1=0 X0=0 "


def routine(number):
    """Enables that interrupt, and counts its runs in DT100."""
    return f"\nR9013 -> ICTL H0 K{1 << number}\nED\nINT {number}\nR9010 -> F35 DT100\nIRET"


@pytest.mark.parametrize(("number", "terminal"), list(enumerate(["X0", "X1", "X3", "X4"])))
def test_each_counts_its_input_between_scans_and_interrupts_at_its_target(number, terminal):
    plc = play(f"R9013 -> F166 K{number} K3 Y7" + routine(int(terminal[1])), ".")
    drive(plc, f"{terminal}=1 . {terminal}=0 . {terminal}=1 {terminal}=0 . DT100?0 Y7?0")
    drive(plc, f"{terminal}=1 Y7?1 DT{90300 + 4 * number}:i32?3,3 R911{number}?0 .2 DT100?1")


@pytest.mark.parametrize(
    ("mode", "script", "count"),
    [
        ("up", PULSE * 3, 3),
        ("down", PULSE * 3, -3),
        ("two-phase", FORWARD * 5 + BACK * 2, 3),
        ("two-phase", PULSE * 3 + "X1=1 " + PULSE * 3, 0),  # a shaft that trembles
        ("up-down", PULSE * 3 + "X1=1 X1=0", 2),
        ("direction", PULSE + "X1=1 " + PULSE * 3, -2),
    ],
)
def test_the_modes(mode, script, count):
    drive(bench_of(f'counter.0.mode = "{mode}"', READ)["main"], f"{script} . DT0:i32?{count}")


def test_the_value_wraps_at_32_bits():
    play(READ, f"DT90300:i32=2147483647 {PULSE} . DT0:i32?-2147483648")


def test_the_reset_input_holds_zero_unless_it_is_ignored_or_not_set_up():
    plc = bench_of("counter.0.reset_input = true", READ)["main"]
    drive(plc, f"{PULSE} X2=1 DT90300?0 {PULSE} DT90300?0 X2=0 {PULSE} DT90300?1")
    drive(plc, f"DT90052=4 X2=1 {PULSE} DT90300?2 DT90052=0 DT90300?0")
    play(READ, f"X2=1 {PULSE} DT90300?1")


@pytest.mark.parametrize(
    "reset",
    [
        "F0 H1 DT90052 -> F0 H0 DT90052",
        "F0 K52 I0 -> F0 H1 I0DT90000 -> F0 H0 I0DT90000",
        "F7 K0 K1 DT10 -> F10 DT10 DT11 DT90051 -> F11 K0 DT90050 DT90052",
        "F130 DT90052 K0 -> F131 DT90052 K0",
        "F1 K0 DT90300",
    ],
)
def test_a_reset_within_one_scan(reset):
    program = f"R9013 -> F1 K5 DT90300 -> F1 DT90300 DT0 -> {reset} -> F1 DT90300 DT2"
    play(program, f". DT0:i32?5,0 {PULSE} DT90300?1")


def test_control_bits_stay_with_their_counter_until_rewritten():
    plc = play("R9013 -> F0 H2 DT90052 -> F0 H1000 DT90052", f". {PULSE} X1=1")
    drive(plc, f"DT90300?0 DT90304?1 DT90052=0 {PULSE} DT90300?1")


def test_mewtocol_presets_and_resets_it():
    bench = bench_of('com.1.line = "bus"', READ)
    talk, plc = Talk(bench, 9600, "8O1"), bench["main"]
    assert talk.ask("%01#WDD903009030107000000**<CR>").startswith(b"%01$WD")
    drive(plc, f"{PULSE} . DT0?8")
    talk.ask("%01#WDD90052900520100**<CR>")
    drive(plc, ". DT0?0")


def test_it_counts_a_forced_input_and_a_plants_sensor():
    plc = play(READ, ".")
    for level in (1, 0, 1):
        plc.force("X0", level)
        plc.scan()
    drive(plc, "DT0?2")
    tank = '[plant.tank]\nmodel = "tank"\nio.above_low = "X0"'
    drive(bench_of("", f"{READ} -> OT Y0", tank)["main"], "+1.9s DT0?0 +0.2s DT0?1")


def test_one_instruction_at_a_time_until_it_is_cancelled():
    program = "R9013 -> F166 K0 K2 Y6\nR9010 -> F166 K0 K3 Y7"
    plc = play(program, f". DT90302?2 DT90052=8 R9110?0 . R9110?0 {PULSE * 2} Y6?0")
    drive(plc, f"DT90052=0 . DT90302?3 {PULSE} WY0?H80")


def test_it_counts_in_prog_and_forgets_at_power_off():
    plc = play("R9013 -> F166 K0 K2 Y7", f". {PULSE}")
    plc.stop()
    for level in (1, 0):
        plc["X0"] = level
    assert (plc["DT90300"], plc["Y7"], plc["R9110"]) == (2, False, False)
    plc.power_cycle()
    drive(plc, f"DT90300?0 {PULSE} DT90300?1")


def test_the_manuals_cams():
    plc = play("R9013 -> F165 DT0" + routine(0), "DT0:i32=0,1,10,2,1000,5000,7000,9000 .")
    for before, outputs in [(998, 0), (999, 1), (4998, 1), (4999, 0), (6999, 2), (8999, 0)]:
        drive(plc, f"DT90300={before} {PULSE} . WR10?{outputs}")
    drive(plc, "DT100?2")


def test_cams_on_a_ring_with_on_above_off_and_on_equal_to_off():
    plc = play("R9013 -> F165 DT0", "DT0:i32=H10,2,1,2,3,1,2,2,3 . WY1?1")
    for value, outputs in [(1, 0), (2, 2), (3, 1), (0, 1), (1, 0)]:
        drive(plc, f"{PULSE} DT90300?{value} WY1?{outputs}")


def test_the_18th_cam_is_in_the_second_word():
    plc = play("R9013 -> F165 DT0", f"DT0:i32=0,1,0,32,{'5,6,' * 17}1,2{',5,6' * 14} .")
    drive(plc, f"{PULSE} WR0?0 R11?1 WR1?2")


@pytest.mark.parametrize(
    ("keys", "instruction", "table", "message"),
    [
        ("", "F166 K4 K1 Y0", "0", "the counter is 4; the range is 0 to 3"),
        ("", "F166 K0 K1 R0", "0", "the output is R0; it must be a Y"),
        ("", "F165 DT0", "0,1,0,33", "the number of cams in DT6 is 33; the range is 1 to 32"),
        ("", "F165 DT0", "0,2,109,17", "the output word in DT4 is 109; the range is 0 to 108"),
        ("", "F165 DT0", "H10,1,0,1,1,2,0", "the maximum in DT12 is 0; the range is 1 to"),
        ('counter.0.mode = "two-phase"', "F166 K1 K1 Y0", "0", "X1 is the second input of"),
        ('counter.2.mode = "direction"', 'SYS1 "HSC2,UP"', "0", "counter 2 is in direction mode"),
    ],
)
def test_operation_errors(keys, instruction, table, message):
    plc = bench_of(keys, f"R9013 -> {instruction}")["main"]
    drive(plc, f"DT0:i32={table} . E45")
    assert message in plc.error


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('counter.1.mode = "two-phase"', "counter.1.mode cannot be two-phase; only counters 0"),
        ('counter.2.mode = "up-down"\ncounter.3 = {}', "counter.3 has no input: counter 2 takes"),
        ('counter.0.mod = "up"', "did you mean mode"),
        ('pulse.0.home_input = "Y0"', "pulse.0.home_input should be 'X0'"),
    ],
)
def test_wrong_keys(keys, message):
    with pytest.raises(ProgramError, match=message):
        bench_of(keys, READ)


def test_reading_a_counter_leaves_the_inputs_own_interrupt():
    play(READ + routine(0), ". X0=1 . DT100?1 DT0?1")


def test_sys1_turns_a_counter_round():
    program = 'R0 -> SYS1 "HSC0,DOWN"\n!R0 -> SYS1 "HSC0,UP"'
    play(program, f". {PULSE * 3} R0=1 . {PULSE} DT90300?2 R0=0 . {PULSE} DT90300?3")


@pytest.mark.parametrize(("edge", "runs"), [("UP", "1,1"), ("DOWN", "0,1"), ("BOTH", "1,2")])
def test_sys1_chooses_an_interrupts_edge(edge, runs):
    after_rise, after_fall = runs.split(",")
    plc = play(f'R9013 -> SYS1 "INT7,{edge}"' + routine(7), ".")
    drive(plc, f"X7=1 . DT100?{after_rise} X7=0 . DT100?{after_fall}")


@pytest.mark.parametrize(("port", "name", "baud"), [(1, "COM1", 300), (0, "TOOL", 600)])
def test_sys1_takes_a_station_from_a_register_and_a_low_speed(port, name, baud):
    program = f'R9013 -> F0 K42 DT815 -> SYS1 "{name}No,D0815" -> SYS1 "{name},{baud}"'
    bench = bench_of(f'com.{port}.line = "bus"', program)
    bench["main"].scan()
    talk = Talk(bench, baud, "8O1")
    talk.say(b"%42#RDD0081500815**\r")
    bench.run(2)
    assert talk.take().startswith(b"%42$RD2A00")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("PCLK1T0,401", "write 10 to 400"),
        ("PASS,ABCD", "PASS, which sets the password, is not simulated"),
        ("COM1,RTS1", "RTS1, which sets RS control, is not simulated"),
        ("INT8,UP", "there are INT0 to INT7"),
        ("HSC0,BOTH", "write UP or DOWN"),
        ("COM1No,9600", "no register for a station"),
    ],
)
def test_sys1_refuses_by_name(text, message):
    with pytest.raises(ProgramError, match=message):
        Plc.from_source(f'X0 -> SYS1 "{text}"')
