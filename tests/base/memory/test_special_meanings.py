"""Special devices are described wherever they are shown, and nowhere that is stored."""

import pytest

from rungbox import Plc
from rungbox.base.memory import special
from rungbox.base.memory.devices import Device, parse_device
from rungbox.base.memory.special_meanings import SPECIAL_MEANINGS
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.language.loader import load_text


@pytest.mark.parametrize(
    ("device", "meaning"),
    [
        ("R9010", "always on"),
        ("R9013", "first scan"),
        ("R901C", "1 s clock"),
        ("R901E", "1 min clock"),
        ("R9044", "COM1 may start"),
        ("R9369", "connection 2 reception done"),
        ("R9405", "connection 9 established"),
        ("DT90122", "processes 992-999"),
        ("DT90354", "pulse channel 1 target"),
    ],
)
def test_meanings(device, meaning):
    assert SPECIAL_MEANINGS[parse_device(device)] == meaning


def test_every_named_device_has_a_short_meaning():
    named = {each for each in vars(special).values() if isinstance(each, Device)}
    assert named - {special.PROCESSES} <= set(SPECIAL_MEANINGS)
    assert max(map(len, SPECIAL_MEANINGS.values())) <= 30


def test_a_comment_wins_and_a_meaning_is_no_comment():
    text = "NAME Boot = R9013 ; power is back\nBoot & R9010 -> OT Y0\n"
    program = load_text(text, SystemRegisters())
    assert program.descriptions[special.FIRST_SCAN] == "power is back"
    assert program.descriptions[special.ALWAYS_ON] == "always on"
    assert program.comments == {special.FIRST_SCAN: "power is back"}
    assert Plc.from_source(text).describe("R9010") == ""
