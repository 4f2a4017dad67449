"""axe-core on each view, in both themes."""

import pytest
from playwright.sync_api import expect

from rig.browser import enter, violations
from rig.student import lesson


@pytest.mark.thorough
def test_each_view(browser, folder):
    with lesson(browser, folder, "5") as student:
        page, found = student.page, {}

        def examine(view):
            for theme in ("dark", "light"):
                page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
                found[view, theme] = violations(page)

        student.draw("Contact", "Start")
        student.draw("Coil", "Main")
        student.check("Not yet")
        student.press("Why?")
        enter(page, "Add to the watch table", "Main")
        examine("the ladder, with a verdict")
        student.press("Text")
        page.locator("#text").press("Control+End")
        page.keyboard.type("St")
        expect(page.locator("#problems")).to_contain_text("Error")
        examine("the text, with completions and an error")
        student.press("Undo")
        student.press("Timer", "#palette")
        expect(page.locator("#operands")).to_contain_text("K30")
        examine("a form")
        student.press("More", "#palette")
        expect(page.locator("#instructions")).to_be_visible()
        examine("the list of instructions")
        student.press("Syntax")
        examine("the syntax sheet")
        page.keyboard.press("Escape")
        for view in ("Chart", "Items", "Bench"):
            page.get_by_role("tab", name=view).click()
            student.press("File ▾")
            examine(view)
    failures = [f"{view}: {each}" for view, each in found.items() if each]
    assert not failures, "\n".join(failures)
