"""A teacher and three students in Chromium, from the printed addresses to the marks."""

from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from rig.browser import opened, violations
from rig.classroom import served
from rig.host import free_ports
from rig.student import Student

NAMES = ["<b>Ann</b>", "Bo", "陈晨"]
DOWN = ["net::ERR_"]


def accessible(page):
    for theme in ("dark", "light"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert violations(page) == []


def join(page, name, key=None):
    page.get_by_label("Your name").fill(name)
    page.get_by_role("button", name="Join").click()
    if key:
        page.get_by_label("Your key").fill(key)
        page.get_by_role("button", name="Join").click()
    expect(page.locator("#name")).to_have_text(name)
    return page.locator("#key").text_content()


def begin(page):
    page.get_by_role("link", name="Contacts and coils").click()
    expect(page.locator("#panel")).to_contain_text("Ram")
    return Student(page)


@pytest.mark.thorough
def test_with_the_server_killed_midway(browser, folder):
    [port] = free_ports(1)
    with ExitStack() as pages:
        with served(folder / "class", port=port) as room:
            teacher = pages.enter_context(opened(browser, room.teachers, DOWN))
            expect(teacher.locator("#code")).to_have_text(room.code)
            assert "token" not in teacher.url
            homes = [pages.enter_context(opened(browser, room.students, DOWN)) for _ in NAMES]
            accessible(homes[0])
            keys = list(map(join, homes, NAMES))
            accessible(homes[0])
            ann, bo = map(begin, homes[:2])
            for student in (ann, bo):
                student.rung("Contact Left", "Contact Right", "Closed GuardOpen", "Coil Ram")
                expect(student.page.locator("#edited")).to_have_text("saved")
            room.process.process.kill()
        bo.page.close()
        expect(ann.page.locator("#offline")).to_be_visible()
        with served(folder / "class", port=port) as again:
            assert (again.teachers, again.students) == (room.teachers, room.students)
            expect(ann.page.locator("#offline")).to_be_hidden()
            ann.rung("Contact Left", "Branch Right", "Coil Lamp")
            ann.check()
            teacher.get_by_label("Latching").check()
            expect(homes[2].get_by_role("link", name="Latching")).to_be_visible()
            ann.press("Hand in")
            ann.page.get_by_role("link", name="Next lesson").click()
            expect(ann.page.locator("#task")).to_contain_text("Latching")
            ann.page.close()

            elsewhere = pages.enter_context(opened(browser, again.students, DOWN))
            join(elsewhere, "Bo", keys[1])
            bo = begin(elsewhere)
            expect(elsewhere.get_by_label("coil Ram")).to_be_visible()
            for _ in range(3):
                with elsewhere.expect_response("**/verdict"):
                    bo.check("Not yet")
            expect(teacher.locator("#stuck")).to_contain_text("Bo in 1. Contacts")
            accessible(teacher)
            teacher.locator("#stuck a").click()
            for name in ("Left", "Right"):
                elsewhere.get_by_label(f"Switch {name}").click()
            expect(teacher.get_by_label("coil Ram")).to_have_class("coil lit")
            teacher.get_by_role("link", name="Class").click()
            bo.press("Hand in")
            expect(teacher.locator("#grid td", has_text="Handed in: ")).to_have_count(2)
            bo.rung("Contact Left", "Coil Lamp")
            teacher.locator("#grid a", has_text="Bo, 1.").click()
            expect(teacher.get_by_label("coil Lamp")).to_be_visible()
            teacher.get_by_role("button", name="Show what was handed in").click()
            expect(teacher.get_by_label("coil Lamp")).to_be_hidden()
            teacher.get_by_role("link", name="Class").click()
            with teacher.expect_download() as download:
                teacher.get_by_role("button", name="Export marks").click()
            marks = download.value.path().read_text("utf-8-sig")
    titles, *rows = (each.split(",") for each in marks.splitlines())
    full = int(titles[2].removeprefix("01-contacts (out of ").rstrip(")"))
    assert [row[0] for row in rows] == NAMES
    assert (int(rows[0][2]), 0 < int(rows[1][2]) < full, rows[2][2]) == (full, True, "")
