"""What ``check`` says of the SD instructions."""

import pytest

from rig.lan import bench_of
from rungbox import Plc, ProgramError

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("rung", "setup", "cause"),
    [
        ("F425 DT0 K1 K1000", "", "the range is 0 to 999"),
        ("F426 K0 K100 LD200", "", "past the end"),
        ('F427 DT0 K1 "f" DT50', "F0 K6 DT50", "the format is 6"),
        ('F427 DT0 K1 "f" DT50', "F190 K1 K0 H400 DT50", "bits 10 to 15"),
        ('F428 "f" DT50 K1 DT0', "F7 K1 K4 DT50", "the mode is 4"),
        ('F434 "f" DT60 DT50', "F0 K4097 DT52", "the range is 0 to 4096"),
    ],
)
def test_check_warns_of_each_operation_error(rung, setup, cause):
    plc = bench_of('sd_card = "sd"', f"R9010 -> {setup or 'SET R0'} -> {rung}")["main"]
    plc.scan()
    [warning] = plc._controller.program.warnings
    assert cause in plc.error
    assert cause in warning.message


A, B = 'F433 "a" "f"', 'F433 "b" "f"'


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (f"rise(X0) -> {A} -> {B}", "never gets the SD card"),
        (f"R0 & !R917A -> {A} -> RST R0 -> AN R1 -> {B}", "never gets"),
        (f"rise(X0) & !R917A -> {A}\nrise(X0) & !R917A -> {B}", "on line 1 has just taken it"),
        (f"R0 -> P{A[1:]} -> P{B[1:]}", "never gets"),
        (f"R0 -> P{A[1:]} -> AN/ R917A -> P{B[1:]}", ""),
        (f"ST R0\nPSHS\nAN R1\n{A}\nPOPS\nAN/ R1\n{B}", ""),
        (f"R0 & !R917A -> {A} -> RST R0\nR1 & !R917A -> {B} -> RST R1", ""),
        (f"rise(X0) -> {A}\nfall(X0) -> {B}", ""),
        (f"R900B -> {A}\nR0 -> F60 DT0 K1\nR900B -> {B}", ""),
        (f"R9013 -> {A}\nR9013 -> {B}", "never gets"),
        (f"X0 & !R917A -> {A}", "while X0 is on"),
        (f"R901E -> {A}", "while R901E is on"),
        (f"X0 -> P{A[1:]}", ""),
        (f"X0 & R0 -> {A} -> RST R0", ""),
        (f"rise(X1) -> MC 0\nX0 -> {A}\nMCE 0", ""),
        ('X0 & !R917A -> F440 "f" DT0', ""),
        ('R0 -> F7 K2 K0 DT10 -> F428 "f" DT10 K8 DT15', "8 words of data from DT15 overlap"),
        ('R0 -> F7 K4 K0 DT10 -> F427 DT0 K6 "f" DT10', "12 words of data from DT0 overlap"),
        ('R0 -> F7 K4 K0 DT10 -> F427 DT0 K5 "f" DT10', ""),
        ('R0 -> F428 "f" DT10 DT30 DT16', "overlap"),
        ('R0 -> F434 "f" DT0 DT10', "lower the most characters in word 2 from 4096"),
        ('R0 -> F0 K19 DT12 -> F434 "f" DT0 DT10', "11 words"),
        ('R0 -> F0 K18 DT12 -> F434 "f" DT0 DT10', ""),
        ('R0 -> F10 DT50 DT53 DT10 -> F434 "f" DT0 DT10', ""),
    ],
)
def test_check_warns_of_conditions_and_overlaps(program, words):
    warnings = Plc.from_source(program)._controller.program.warnings
    messages = [each.message for each in warnings if "form" not in each.message]  # of P433
    assert [words in each for each in messages] == [True] * bool(words)


def test_other_refusals():
    [warning] = Plc.from_source('rise(X0) -> F432 "C:\\a"')._controller.program.warnings
    assert "no drive letter" in warning.message
    with pytest.raises(ProgramError, match="F439 CFREEK gives"):
        Plc.from_source("X0 -> F438 DT0")
    plc = Plc.from_source('R9013 -> ICTL H2 K1\nED\nINT 24\nR9010 -> F429 "d"\nIRET')
    plc.run(0.1)
    assert "interrupt routine" in plc.error
