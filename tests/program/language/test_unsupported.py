"""Instructions and special devices that Rungbox does not simulate."""

import re

import pytest

from rungbox import Plc, ProgramError
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog.refused import REFUSED
from rungbox.program.language.formatter import format_program
from rungbox.program.language.loader import load_text


@pytest.mark.parametrize("spec", REFUSED, ids=lambda spec: spec.key)
def test_each_is_refused_or_skipped_with_one_line_in_the_log(spec, caplog):
    text = f"X0 -> {spec.key} K0 DT0 -> F35 +1 DT1"
    with pytest.raises(ProgramError, match=r'is not supported.*unsupported = "skip"'):
        Plc.from_source(text)
    plc = Plc.from_source(text, unsupported="skip")
    plc.scan()
    assert not caplog.messages
    plc["X0"] = True
    plc.scan(3)
    assert (plc["DT0"], plc["DT1"], plc.error) == (0, 3, None)
    [line] = caplog.messages
    assert line.startswith("<source>:1:7: main skips") and spec.title in line


@pytest.mark.parametrize("text", ["PAS,abcd", "COM1,RTS1"])
def test_so_are_the_commands_of_sys1(text, caplog):
    with pytest.raises(ProgramError, match="is not simulated"):
        Plc.from_source(f'R9010 -> SYS1 "{text}"')
    Plc.from_source(f'R9010 -> SYS1 "{text}"', unsupported="skip").scan(2)
    assert len(caplog.messages) == 1


def test_a_skipped_instruction_keeps_its_operands_and_its_steps():
    listing = "0 ST X 0\n1 F 150 (READ)\nK 1\nK 0\nK 4\nDT 10\n10 P 380\nK 0\nK 1\nK 0\n18 OT Y 0"
    program = Plc.from_source(listing, unsupported="skip")._controller.program
    assert format_program(program, "rung") == (
        "X0 -> F150 READ K1 K0 K4 DT10 -> P380 POSST K0 K1 K0 -> OT Y0\n"
    )
    assert program.step_addresses == [0, 1, 10, 18, 19]
    assert ["does nothing here" in each.message for each in program.warnings] == [True, True]


def warned_of(text):
    warnings = load_text(text, SystemRegisters()).warnings
    return [re.search(r"[A-Z]+9\w+", each.message)[0] for each in warnings]


@pytest.mark.parametrize(
    ("text", "devices"),
    [
        ("R9005 -> OT Y0\nR9005 | R9120 -> OT Y1", ["R9005", "R9120"]),
        ("R9366 -> F0 MV DT90040 DT0 -> F1 DMV DT90400 DT2", ["R9366", "DT90040", "DT90400"]),
        ("DT90190 > K0 -> F0 MV WR910 DT0", ["DT90190", "WR910"]),
        ("R9010 -> F1 DMV DT90020 DT0", ["DT90021"]),
        ("R9010 -> F0 MV K1 DT90400 -> F0 MV H108 DT90052", ["DT90400"]),
        ("R9011 | R901E | R9113 | R911F | R9405 | R904B -> F0 MV WR901 DT0", []),
        ("R9010 -> F1 DMV DT90360 DT0 -> F1 DMV DT90015 DT0 -> F10 BKMV DT90054 DT90057 DT0", []),
        ("DT90122 = DT90848 & DT90125 = DT90035 -> OT Y0", []),
    ],
)
def test_check_names_the_special_devices_that_stay_0(text, devices):
    assert warned_of(text) == devices
