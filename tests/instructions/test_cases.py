"""Runs every table in cases/, and holds the catalog to them."""

import re
import runpy
from pathlib import Path

import pytest

from rig.script import play
from rungbox.catalog import CATALOG
from rungbox.language.loader import load_text
from rungbox.memory.system import SystemRegisters

CASES = [
    pytest.param(*case, id=f"{path.stem}-{number}")
    for path in sorted(Path(__file__).with_name("cases").glob("[a-z]*.py"))
    for number, case in enumerate(runpy.run_path(str(path))["CASES"])
]


@pytest.mark.parametrize(("program", "script"), CASES)
def test_behaviour(program, script):
    play(program, script)


def test_every_instruction_has_a_case_or_a_refusal():
    tested = {
        instruction.spec.key
        for case in CASES
        for instruction in load_text(case.values[0], SystemRegisters()).instructions
    }
    # Those that need a bench around the PLC are tested in comms/.
    for path in Path(__file__).parents[1].glob("comms/test_*.py"):
        found = re.findall(r'(?:-> |")([FP]\d+|SYS1) ', path.read_text("utf-8"))
        tested |= {each.replace("P", "F") for each in found}
    assert [key for key, spec in CATALOG.items() if key not in tested and not spec.refusal] == []
