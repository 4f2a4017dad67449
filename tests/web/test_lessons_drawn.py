"""Lessons, solved in Chromium without touching the text."""

import re

import pytest
from playwright.sync_api import expect

from rig.browser import TABLET
from rig.host import ROOT
from rig.student import lesson

LIT = re.compile("lit")


def rungs_in(folder):
    return [each for each in (folder / "work/main.lad").read_text().splitlines() if "->" in each]


def test_lesson_1_by_pointer_as_the_tutorial_says(browser, folder):
    text = (ROOT / "docs/guides/tutorial.md").read_text("utf-8")
    assert "rungbox new 01-contacts\nrungbox run 01-contacts" in text
    verdicts = ["Not yet", "Every scenario passes"]
    with lesson(browser, folder, "01-contacts") as student:
        steps = r"^(?:\d\. )?Press \*\*(.+?)\*\*(?:, and choose \*\*(\w+)\*\*)?"
        for button, choice in re.findall(steps, text, re.MULTILINE):
            if choice:
                student.draw(button, choice)
            elif button == "Check":
                student.check(verdicts.pop(0))
            else:
                student.press(button)
    assert not verdicts
    assert rungs_in(folder) == re.findall(r"^Left .*", text, re.MULTILINE)


@pytest.mark.thorough
def test_lesson_1_by_touch_on_a_tablet(browser, folder):
    with lesson(browser, folder, "1", **TABLET) as student:
        student.rung("Contact Left", "Contact Right", "Closed GuardOpen", "Coil Ram")
        student.rung("Contact Left", "Branch Right", "Coil Lamp")
        student.check()
        student.hit(student.page.get_by_label("Switch Left"))
        expect(student.page.get_by_label("coil Lamp")).to_have_class(LIT)
        for each in ("Switch Left", "coil Lamp"):
            expect(student.page.get_by_label(each)).to_be_in_viewport(ratio=0.9)


@pytest.mark.thorough
def test_lesson_2_by_pointer_in_another_order(browser, folder):
    with lesson(browser, folder, "2") as student:
        student.draw("Coil", "Motor")
        student.draw("Closed", "Stop")
        student.select("empty contact")
        student.hit(student.page.get_by_role("option").get_by_text("Start", exact=True))
        expect(student.page.locator("#entry")).to_be_hidden()
        student.draw("Branch", "Motor")
        student.check()
    assert rungs_in(folder) == ["(Start | Motor) & !Stop -> OT Motor"]


def test_lesson_2_by_keyboard_alone(browser, folder):
    with lesson(browser, folder, "2") as student:
        page = student.page

        def tab_to(name, key="Tab"):
            for _ in range(60):
                page.keyboard.press(key)
                if page.evaluate("document.activeElement.id") == name:
                    return
            raise AssertionError(f"{key} does not reach {name}")

        tab_to("ladder")
        page.keyboard.type("ST Start\nOR Motor\nAN/ Stop\nOT\n")
        expect(page.get_by_role("combobox", name="Device")).to_be_focused()
        page.keyboard.type("mo")
        expect(page.locator("#operands").get_by_role("option").first).to_contain_text("Motor")
        page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
        expect(page.locator("#ladder")).to_be_focused()
        tab_to("check", "Shift+Tab")
        page.keyboard.press("Enter")
        expect(page.locator("#verdict-view")).to_contain_text("Every scenario", timeout=90_000)
        expect(page.locator("#check")).to_be_focused()


@pytest.mark.thorough
def test_lesson_5_by_pointer(browser, folder):
    with lesson(browser, folder, "5") as student:
        student.rung("Contact Start", "Branch Main", "Closed Stop", "Coil Main")
        student.rung("Contact Main", ("Timer", "3 s"), ("Timer", "0.1 s"))
        expect(student.page.get_by_label("TMX 0 K30")).to_contain_text("3 s")
        student.rung("Contact Main", "Closed T0", "Coil Star")
        student.rung("Contact T1", "Coil Delta")
        student.check()


@pytest.mark.thorough
def test_lesson_6_by_pointer(browser, folder):
    with lesson(browser, folder, "6") as student:
        student.rung(("Edge", "Box", "Falling edge"), ("Counter", None, None, "3"))
        student.draw("Contact", "Start")
        student.draw("Contact", "Full")
        student.rung("Contact C1008", "Coil Full")
        student.rung("Contact Start", "Branch Belt", "Closed Full", "Coil Belt")
        student.check()
    assert rungs_in(folder)[0] == "fall(Box), Start & Full -> CT 1008 K3"


@pytest.mark.thorough
def test_lesson_8_by_pointer_and_what_passes_also_runs(browser, folder):
    with lesson(browser, folder, "8") as student:
        student.rung("Contact R9013", "Go to 0")
        student.draw("Step")
        student.rung("Contact R9010", "Coil Green")
        student.rung("Contact Button", "Go to 1")
        for coil, time, following in [
            (("Coil", "Amber"), "2 s", "2"),
            (("Coil", "AllRed = R0", None, "AllRed"), "1 s", "3"),
            (("Coil", "Walk"), "5 s", "0"),
        ]:
            student.draw("Step")
            student.draw("Contact", "R9010")
            student.draw(*coil)
            student.draw("Timer", time)
            student.draw("Go to", following)
        student.draw("Step", kind="End of the steps")
        student.rung("Contact AllRed", "Branch Walk", "Coil Red")
        student.check()
        page = student.page
        expect(page.get_by_label("Green is on")).to_be_visible()
        page.locator("#ladder").press("Home")
        expect(page.locator("#ladder").get_by_label("SSTP 0")).to_have_class(LIT)
        expect(page.locator("#ladder").get_by_label("SSTP 1")).not_to_have_class(LIT)
