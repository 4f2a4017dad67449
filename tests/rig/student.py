"""Somebody who draws in the workbench, with a mouse or a finger."""

from contextlib import contextmanager

from playwright.sync_api import expect

from rig.browser import opened
from rig.host import free_offset, running
from rungbox.scenarios.course import hand_out, lessons, named


class Student:
    def __init__(self, page, touches=False):
        self.page, self._touches = page, touches

    def hit(self, locator):
        (locator.tap if self._touches else locator.click)()

    def press(self, name, within="body"):
        self.hit(self.page.locator(within).get_by_role("button", name=name, exact=True))

    def draw(self, tool, choice=None, kind=None, typed=None):
        """A tool of the palette, and then its form."""
        form = self.page.locator("#entry")
        self.press(tool, "#palette")
        expect(form).to_be_visible()
        if kind:
            self.press(kind, "#entry")
            expect(form.get_by_role("button", name=kind)).to_have_attribute("aria-pressed", "true")
        if typed:
            form.get_by_role("combobox").last.fill(typed)
        if choice:
            self.hit(form.get_by_role("option").get_by_text(choice, exact=True))
        else:
            self.press("Place", "#entry")
        expect(form).to_be_hidden()

    def rung(self, *elements):
        """Each is ``Tool choice``, or the arguments of ``draw``."""
        self.press("+ Rung")
        for each in elements:
            self.draw(*(each.rsplit(" ", 1) if isinstance(each, str) else each))

    def select(self, label):
        self.hit(self.page.locator("#ladder").get_by_label(label).last)

    def check(self, verdict="Every scenario passes"):
        self.press("Check")
        expect(self.page.locator("#verdict-view")).to_contain_text(verdict, timeout=90_000)


@contextmanager
def lesson(browser, folder, name, **options):
    hand_out(named(name, lessons()), folder / "work")
    with (
        running(
            "run", folder / "work", "--web-port", 0, "--port-offset", free_offset(32769)
        ) as run,
        opened(browser, run.urls["http"], **options) as page,
    ):
        expect(page.locator("#panel")).to_contain_text("Y0")
        yield Student(page, options.get("has_touch", False))
