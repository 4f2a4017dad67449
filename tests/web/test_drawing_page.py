"""The drawing editor in Chromium, on one bench."""

import random
import re

import pytest
from playwright.sync_api import expect

from rig.browser import opened, show_text
from rig.host import eventually, running
from rig.student import Student

PROGRAM = """NAME Left = X0   ; push button\r
NAME Motor = Y0\r
\r
; First\r
R9010 & !Left & !X1   ->   OT Motor  ; odd  spacing\r
\r
ST  R9010\r
OT  Y1\r
\r
ST X2\r
OT Y2\r
OR X3\r
OT Y3\r
"""
TEXT, LIT = PROGRAM.replace("\r", ""), re.compile("lit")


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drawing")
    (folder / "main.lad").write_bytes(PROGRAM.encode())
    (folder / "rungbox.toml").write_text('[plc.main]\nprogram = "main.lad"\npublish = false')
    with running("run", folder, "--web-port", 0) as process:
        yield process.urls["http"], folder / "main.lad"


@pytest.fixture
def page(browser, bench):
    with opened(browser, bench[0]) as each:
        expect(each.get_by_label("coil Motor")).to_have_class(LIT)
        yield each


def expect_text(page, old, new):
    assert old in TEXT
    expect(page.locator("#text")).to_have_value(TEXT.replace(old, new))


def test_only_the_changed_rung_goes_dark_and_is_marked(page):
    student = Student(page)
    student.select("contact Left")
    student.draw("Closed", typed="X5")
    expect(page.get_by_label("coil Motor")).not_to_have_class(LIT)
    expect(page.get_by_label("coil Y1")).to_have_class(LIT)
    expect(page.locator("#ladder svg", has_text="notapplied")).to_have_count(1)
    student.press("Undo")
    expect(page.get_by_label("coil Motor")).to_have_class(LIT)


@pytest.mark.parametrize("way", ["drag", "button", "keys"])
def test_a_branch_round_several(page, way):
    student, last = Student(page), page.get_by_label("closed contact X1")
    student.select("contact Left")
    if way == "drag":
        page.get_by_label("contact Left").drag_to(last)
    elif way == "button":
        student.press("Select to…")
        last.click()
    else:
        page.keyboard.press("Shift+ArrowRight")
    student.draw("Branch", "Motor")
    expect_text(page, "!Left & !X1   ->   OT", "(!Left & !X1 | Motor) -> OT")


def test_a_wrong_operand_stays_in_its_form_and_an_error_sits_on_its_element(page):
    student = Student(page)
    student.select("coil Y1")
    page.keyboard.type("OT X0\n")
    expect(page.locator("#entry")).to_contain_text("it is an input")
    page.keyboard.type("Motor\n")
    expect(page.locator("#ladder g.wrong")).to_have_attribute("aria-label", "coil Motor Y0")
    expect(page.locator("#ladder svg", has_text="Y1")).to_contain_text("duplicate coil")


@pytest.mark.parametrize("is_mended", [True, False])
def test_lines_that_are_typed_ahead_wait_behind_a_slip(page, is_mended):
    held = []
    Student(page).select("coil Y1")
    page.route("**/api/sketch", lambda route: held.append(route), times=1)
    page.keyboard.type("ST X7\nAN Lfet\nOT R7\n")
    eventually(lambda: page.evaluate("true") and held)
    held[0].continue_()
    expect(page.locator("#entry")).to_contain_text("Lfet is a new name")
    if is_mended:
        page.keyboard.type("Left\n")
        expect(page.locator("#text")).to_have_value(re.compile(r"X7\s+\S+\s+Left\s.*OT\s+R7", re.S))
    else:
        page.keyboard.press("Escape")
        expect(page.locator("#toast")).to_contain_text("not placed: OT R7")
        expect(page.locator("#text")).not_to_have_value(re.compile("R7"))


def test_a_rung_that_cannot_be_edited_says_so_and_opens_as_text(page):
    expect(page.locator("#ladder")).to_contain_text("Edited as text, because it uses one result")
    page.get_by_label("coil Y3").dblclick()
    expect(page.locator("#text")).to_be_focused()
    assert page.evaluate("document.activeElement.selectionStart") == TEXT.index("OT Y3")


def test_the_text_follows_and_completes_and_shares_its_undo(page):
    show_text(page)
    Student(page).select("closed contact X1")
    page.keyboard.press("Delete")
    expect_text(page, " & !X1   ->   ", " -> ")
    page.locator("#text").press("Control+End")
    page.keyboard.type("Le")
    expect(page.locator("#completions").get_by_role("option").first).to_contain_text("push button")
    page.keyboard.press("Tab")
    page.keyboard.type(" -> OT Y7")
    expect(page.get_by_label("coil Y7")).to_have_class(re.compile("selected"))
    expect(page.locator("#coloured .instruction", has_text="Left")).to_have_count(0)
    for _ in range(12):
        page.keyboard.press("Control+z")
    expect(page.locator("#text")).to_have_value(TEXT)
    page.keyboard.press("Control+y")
    expect_text(page, " & !X1   ->   ", " -> ")


def test_a_block_is_found_by_what_it_does(page):
    Student(page).select("coil Y1")
    page.get_by_label("Type or find").fill("steady for")
    page.get_by_role("option", name="debounce").click()
    page.get_by_role("combobox", name="settle").fill("K5")
    page.keyboard.press("Enter")
    expect(page.locator("#text")).to_have_value(re.compile("USE debounce\n.*\ndebounce K5", re.S))


def test_download_and_upload(page):
    page.get_by_role("button", name="File").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert download.value.path().read_bytes() == PROGRAM.encode()
    data = "; Förderband läuft\r\nX0 -> OT Y9\r\n".encode("utf-16")
    for buffer in (b"PK\3\4\x14\0\0\0\x08\0" + bytes(range(256)), data):
        page.locator("#chosen-file").set_input_files(
            {"name": "a.lad", "mimeType": "", "buffer": buffer}
        )
        expect(page.locator("#toast")).to_contain_text(
            "in the editor" if buffer is data else "not a text"
        )
    expect(page.locator("#ladder")).to_contain_text("Förderband läuft")


def test_tab_leaves_the_search_box_and_arrows_move_between_tabs(page):
    page.get_by_label("Search the ladder").press("Tab")
    expect(page.locator("#show-text")).to_be_focused()
    page.get_by_role("tab", name="Ladder").press("ArrowRight")
    expect(page.locator("#chart-view")).to_be_visible()


@pytest.mark.thorough
def test_undo_after_random_edits_restores_the_file(page, bench):
    dice, keys = random.Random(1), ["ArrowRight", "ArrowLeft", "ArrowDown", "ArrowUp"]
    keys += ["Delete", "Insert", "Alt+ArrowUp", "Control+d"]
    page.get_by_label("contact Left").click()
    for count in range(25):
        page.keyboard.press(dice.choice(keys))
        page.keyboard.type(dice.choice(["AN X4", "OR/ Left", f"OT R{count}", "ST X6"]) + "\n")
        page.locator("#ladder").focus()
    with page.expect_response("**/apply"):
        page.keyboard.press("Control+s")
    assert len(bench[1].read_bytes()) > len(PROGRAM) + 50
    while page.locator("#undo").get_attribute("aria-disabled") != "true":
        page.keyboard.press("Control+z")
    with page.expect_response("**/apply"):
        page.keyboard.press("Control+s")
    assert bench[1].read_bytes() == PROGRAM.encode()
