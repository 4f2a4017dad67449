import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rungbox import Plc, ProgramError
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.language.drawing.as_svg import draw_svg
from rungbox.program.language.drawing.as_text import draw_text
from rungbox.program.language.encoding import decode
from rungbox.program.language.formatter import format_program
from rungbox.program.language.loader import load_text


def errors(text, **system):
    with pytest.raises(ProgramError) as caught:
        load_text(text, SystemRegisters(**system), "t.lad")
    return [each for each in caught.value.diagnostics if each.is_error]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("ST X0\nOTT Y0", "2:1", "unknown instruction OTT; did you mean OT?"),
        ("SY X0\nAN X1\nOT Y0", "1:1", "unknown instruction SY"),
        ("TS X0\nOT Y0", "1:1", "did you mean ST?"),
        ("LD X0\nOT Y0", "1:1", "did you mean ST?"),
        ("ST X0\nPSHZ\nOT Y0\nRDS\nOT Y1\nPOPS\nOT Y2", "2:1", "did you mean PSHS?"),
        ("ST X0\nOR X1\nST X2\nOR X3\nANZ\nOT Y0", "5:1", "unknown instruction"),
        ("X0 -> MC 0\nMCEE 0", "2:1", "did you mean MCE?"),
        ("ST X0\nF999\nK 1\nDT 0", "2:1", "none with that number"),
        ("0 ST X 0\nOTT Y 0\n2 ED", "2:1", "unknown instruction OTT"),
        ("0 ST X 0\n1 OT Y 0\nPSHZ\n2 ED", "3:1", "unknown instruction"),
        ("ST X0\nOTT Y0 Page 1", "2:1", "unknown instruction"),
        ("ST X0\nOT Y0\nthis starts the pump", "3:1", "unknown instruction"),
        ("ST X0\nOT Y0\nY1", "3:1", "is an operand, not an instruction"),
        ("X0 & X1 OT Y0", "1:1", "needs ->"),
        ("ST DT0\nOT Y0", "1:4", "DT0 is a word device; b of ST takes a bit"),
        ("X0 -> MV K1 K2", "1:13", "K2 is a constant; D of F0 MV takes a word device"),
        ("X0 -> MV 10 DT0", "1:10", "such as K10"),
        ("X0 -> MV f1.5 DT0", "1:10", "a float where an integer is expected"),
        ("X0 -> MV %DT1 DT0", "1:10", "leave it out"),
        ("X0 -> MV K40000 DT0", "1:10", "write H9C40"),
        ("X0 -> MV H10000 DT0", "1:10", "does not fit in 16 bits"),
        ("X0 -> MV K1", "1:7", "missing operand D"),
        ("ST X0\nF0\nK 1\nOT Y0", "2:1", "missing operand D"),
        ("ST X0\nF0\nK 1\nDTT 5", "4:5", "too many"),
        ("ST X0 start\nOT Y0", "1:7", "one operand too many"),
        ("ST X1100\nOT Y0", "1:4", "X1100 is out of range; the FP0H has X0-X109F"),
        ("X0 -> MV K1 DT32765", "1:13", "DT0-DT32764 and DT90000-DT90999"),
        ("X0 -> DMV K1 DT32764", "1:14", "run past DT32764"),
        ("X0 -> MV FL0 DT0", "1:10", "no file register"),
        ("X0 -> MV I0I0 DT0", "1:10", "cannot modify itself"),
        ("ST X1G\nOT Y0", "1:4", "one hex digit"),
        ("ST X0\nOT X1", "2:4", "cannot write X1: it is an input"),
        ("X0 -> MV K1 WX0", "1:13", "cannot write WX0"),
        ("X0 -> SET R9010", "1:11", "special relay"),
        ("X0 -> TMX 1008 K1", "1:11", "first_counter"),
        ("X0, X1 -> CT 5 K1", "1:14", "first_counter"),
        ("X0 -> JP 256", "1:10", "0-255"),
        ("ST X0\nANS\nOT Y0", "2:1", "ANS takes 2 blocks and finds 1"),
        ("X0 -> KP Y0", "1:7", "(set, reset)"),
        ("OT Y0", "1:1", "has no condition"),
        ("ST X0\nPSHS\nOT Y0\nRDS\nOT Y1", "2:1", "has no POPS"),
        ("ST X0\nOT Y0\nPOPS\nOT Y1", "3:1", "has no PSHS"),
        ("ST X0\n" * 63 + "ANS\n" * 62 + "OT Y0", "124:1", "deeper than 60"),
        ("X0 -> OT Y0\nX1, X2 -> KP Y0", "2:11", "duplicate coil Y0, first used on line 1"),
        ("X0 -> TMX 0 K1\nX1 -> TMR 0 K1", "2:7", "duplicate timer 0"),
        ("X0 -> JP 1", "1:7", "has no LBL 1"),
        ("X0 -> CALL 1", "1:7", "has no SUB 1"),
        ("LBL 1\nLBL 1", "2:1", "already on line 1"),
        ("X0 -> MC 0", "1:7", "has no MCE 0"),
        ("MCE 0", "1:1", "has no MC 0"),
        ("X0 -> MC 0\nX0 -> MC 1\nMCE 0\nMCE 1", "3:1", "MC 1 is still open"),
        ("X0 -> CALL 0\nSUB 0\nRET", "2:1", "put ED above it"),
        ("ED\nSUB 0", "2:1", "has no RET"),
        ("X0 -> OT Y0\nRET", "2:1", "ends nothing"),
        ("ED\nX0 -> OT Y0\nX1 -> OT Y1", "2:1", "would never run"),
        ("X0 -> JP 1\nED\nSUB 0\nLBL 1\nRET", "1:7", "would leave its routine"),
        ("NAME Start = X0\nStrat -> OT Y0", "2:1", "did you mean Start?"),
        ("NAME Go = X1G\nGo -> OT Y0\nGo -> OT Y1", "1:11", "one hex digit"),
        ("NAME Go = X0\nNAME go = X1", "2:6", "already declared on line 1"),
        ("NAME Y1 = X0", "1:6", "already means a device"),
        ("NAME Go X0", "1:9", "NAME Start = X0"),
        ("(X0 | X1 -> OT Y0", "1:10", "brackets do not match"),
        ("X0 & -> OT Y0", "1:6", "unexpected ->"),
        ("X0 ->", "1:6", "ends too early"),
        ("X0 -> OT Y0 (* never closed", "1:13", "never closed"),
        ("X0 -> F380 K0 K1 K0", "1:7", "F380 POSST is not supported: table positioning"),
        ("X0 -> F388 K0", "1:7", "F388 PERRD is not supported: the FP0H has it for its"),
        ("X0 -> F168 DT0 K0", "1:7", "F168 SPD1 is not supported: other FP models have it"),
        ("ST X0\nF438\nDT 0", "2:1", "layout of its result"),
        ("X0 -> F254 K1 K2 K3 DT0", "1:7", "operands is not known"),
        ('X0 -> F95 "1234567890123" DT0', "1:11", "the limit is 12"),
        ('X0 -> F95 "é" DT0', "1:11", "ASCII"),
        ("SSTP 0\nOT Y0", "1:1", "has no STPE"),
        ("X0 -> NSTL 3", "1:7", "has no SSTP 3"),
        ("SSTP 0\nX0 -> CNDE\nSTPE", "2:7", "cannot be in a step ladder"),
        ("ED\nINT 9\nIRET", "2:5", "24 is periodic"),
        ("ED\nINT 0\nX0 -> OT Y0", "2:1", "has no IRET"),
        ("X" * 10_001, "1:1", "longer than the limit"),
    ],
    ids=lambda value: value[:30],
)
def test_one_mistake_gives_one_error(text, place, words):
    [error] = errors(text)
    assert str(error.place) == f"t.lad:{place}"
    assert words in error.message


def test_every_error_is_found_in_one_pass():
    text = "ST X1G\nOT Y0\nSTT X1\nOT Y1\nST X2\nOT Y0\nST X3\nST X4\nOT X5\nX0 -> MV K1 DT70000"
    assert [each.place.line for each in errors(text)] == [1, 3, 6, 9, 10]


def test_the_caret_stands_under_the_column():
    [error] = errors("NAME 启动 = X0\n启动\t-> OT X1")
    assert str(error).splitlines()[1:] == ["    启动 -> OT X1", "               ^"]


def test_a_program_too_large():
    text = "ST X0\n" + "F0 K1 DT0\n" * 5000
    [error] = errors(text, program_size="24k")
    assert "25001 steps" in error.message
    assert error.place.line == 4917
    assert load_text(text, SystemRegisters()).steps == 25001


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("X0 -> OT Y0\nX1 -> KP Y1", "reuses the result of the output above"),
        ("X0 -> F0 (DMV) K1 DT0", "the number decides"),
        ("X0 -> P0 K1 DT0", "no P form"),
        ("X0 -> F13 DT0 K1 K0", "in the P form only"),
        ("X0 -> F155", "no sampling trace"),
        ("X0 -> F11 K0 DT5 DT1", "no rising range"),
        ("ST X0\n" + "PSHS\n" * 9 + "POPS\nSET Y0\n" * 9, "about 8 deep"),
    ],
)
def test_warnings(text, words):
    [warning] = load_text(text, SystemRegisters()).warnings
    assert words in warning.message


@given(st.binary(max_size=200))
def test_any_bytes_give_a_program_or_an_error(data):
    with contextlib.suppress(ProgramError):
        assert Plc.from_source(decode(data)).running


_WORDS = """ST AN/ OR OT ANS ORS PSHS RDS POPS DF / KP TMX CT MC MCE JP LBL LOOP CALL SUB RET ED
NAME F F0 F 10 (MV) ( ) [ ] , -> & | ! = >= rise( X X0 Y0 R 9010 DT0 I0DT1 K K1 f1 0 1 1008 "a"
" ; (* *) M a % STF> TM""".split()  # noqa: SIM905


@given(st.lists(st.lists(st.sampled_from(_WORDS), max_size=5), max_size=6))
def test_any_words_give_a_program_or_an_error(lines):
    text = "\n".join(map(" ".join, lines))
    try:
        program = load_text(text, SystemRegisters())
    except ProgramError as error:
        assert str(error).startswith("<source>:")
        return
    assert load_text(format_program(program, "rung"), SystemRegisters()).steps == program.steps
    draw_text(program)
    draw_svg(program)
    Plc.from_source(text).scan()


@pytest.mark.parametrize("before", ["PSHS\nAN X1\nOT Y0\nPOPS", "TMX 0 K1"])
def test_a_parallel_group_after_a_branch_point_or_a_timer_is_ordinary(before):
    text = f"ST X0\n{before}\nST X2\nOR X3\nANS\nOT Y1"
    assert not load_text(text, SystemRegisters()).warnings


def test_a_free_device_is_free_in_a_printed_listing_too():
    found = errors("0 ST X    0\n1 OT Y    0\nGuard -> OT Horn")
    assert [each.message.split("NAME ")[1] for each in found] == ["Guard = X1", "Horn = Y1"]


def test_a_name_that_looks_like_a_mnemonics_ending_is_a_name():
    program = load_text("NAME _rise = X0\nX1 & _rise -> OT Y0", SystemRegisters())
    assert program.instructions[1].spelled(by_name=False) == "AN X0"
