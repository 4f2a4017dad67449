"""A rung with a ? is kept, is warned of, and does not run."""

import pytest

from rungbox import Plc
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.language.diagnostics import ProgramError
from rungbox.program.language.formatter import format_program
from rungbox.program.language.loader import load_text

HALF_MADE = [
    "? -> ?",
    "R9010 -> ?",
    "R9010 | !? -> OT Y0",
    "R9010 | ? < K5 -> OT Y0",
    "R9010 -> OT Y0 -> TMX 0 ?",
    "R9010, ? -> KP Y0",
    "STD> ? K5 -> OR R9010 -> OT Y0",
    "ST R9010\nOT Y0\n?",
    "ST R9010\nOT Y0\nF0 MV K1\n?",
]


def load(text):
    return load_text(text, SystemRegisters())


@pytest.mark.parametrize("rung", HALF_MADE)
def test_the_rungs_around_it_run_and_it_does_not(rung):
    text = f"R9010 -> OT Y1\n{rung}\nR9010 -> OT Y2"
    [warning] = load(text).warnings
    assert "not finished" in warning.message
    plc = Plc.from_source(text)
    plc.scan()
    assert (plc["Y0"], plc["Y1"], plc["Y2"]) == (0, 1, 1)


def test_formatting_keeps_it():
    assert format_program(load("X0 & !? -> OT Y0 ; soon"), "list").splitlines() == [
        "ST X0", "AN/ ?", "OT Y0  ; soon",
    ]  # fmt: skip


@pytest.mark.parametrize(
    "text",
    ["SSTP ?\nSTPE", "BLOCK b\nEN -> OT ?\nEND_BLOCK\nX0 -> b", "BLOCK b\n?\nEND_BLOCK\nX0 -> b"],
)
def test_where_leaving_it_out_would_change_other_rungs_it_is_an_error(text):
    with pytest.raises(ProgramError, match="fill it in"):
        load(text)
