"""The syntax sheet: every example on it loads, and it fits on one screen and one page."""

import json
import re

import pytest
from playwright.sync_api import expect

from rig.browser import chromium, opened
from rig.host import ROOT, running
from rungbox.base.memory import areas
from rungbox.base.memory.special_meanings import SPECIAL_MEANINGS
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.language.loader import load_text
from rungbox.program.language.operands import Scope

CONTENT = (ROOT / "runtime/rungbox/web/static/sheet_content.js").read_text(encoding="utf-8")
SECTIONS = json.loads(CONTENT.partition("SECTIONS =")[2].strip().removesuffix(";"))


def sections(operands):
    chosen = [each for each in SECTIONS if each.get("operands", False) == operands]
    return pytest.mark.parametrize("section", chosen, ids=lambda each: each["title"])


@sections(operands=False)
def test_each_section_is_a_program(section):
    text = "\n".join(example for example, _ in section["rows"])
    program = load_text(text, SystemRegisters())
    assert program.instructions
    warned = [program.source.lines[each.place.line - 1] for each in program.warnings]
    assert warned == [line for line in program.source.lines if "?" in line]


@sections(operands=True)
def test_each_operand_is_one(section):
    for example, meaning in section["rows"]:
        values = [Scope(areas.LARGEST_DT, {}).read(word).value for word in example.split()]
        if section["title"] == "Special relays":
            assert [SPECIAL_MEANINGS[each] for each in values] == [meaning.lower()]


def test_it_fits_and_gives_the_focus_back(folder):
    (folder / "main.lad").write_text("X0 -> OT Y0")
    (folder / "rungbox.toml").write_text('[plc.main]\nprogram = "main.lad"\npublish = false')
    with (
        running("run", folder, "--web-port", 0) as process,
        chromium() as browser,
        opened(browser, process.urls["http"]) as page,
    ):
        page.get_by_role("button", name="Syntax").click()
        sheet = page.get_by_role("dialog", name="Ladder as text")
        expect(sheet.get_by_role("button", name="Close")).to_be_focused()
        for width, height in ((1366, 768), (768, 1024)):
            page.set_viewport_size({"width": width, "height": height})
            for part in (sheet.locator("dt").first, sheet.locator("dd").last):
                expect(part).to_be_in_viewport(ratio=0.99)
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1
        page.keyboard.press("Escape")
        expect(sheet).to_be_hidden()
        expect(page.locator("#syntax")).to_be_focused()
