"""The workbench in Chromium, which must log no error."""

from contextlib import contextmanager
from importlib.resources import files

from playwright.sync_api import expect, sync_playwright

from rig.host import system_program

expect.set_options(timeout=10_000)

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True}


@contextmanager
def chromium():
    path = system_program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@contextmanager
def opened(browser, url, tolerated=(), **options):
    page, errors = browser.new_page(**LAPTOP | options), []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.set_default_timeout(15_000)
    page.goto(url)
    try:
        yield page
    finally:
        page.close()
    unexpected = [each for each in errors if not any(text in each for text in tolerated)]
    assert not unexpected, unexpected[:5]


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def violations(page):
    """What axe-core finds in the page as it is now, with all its usual rules."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(files("axe_playwright_python").joinpath("axe.min.js").read_text("utf-8"))
    found = page.evaluate("axe.run({ resultTypes: ['violations'] })")["violations"]
    return [(each["id"], node["html"][:120]) for each in found for node in each["nodes"]]


def show_text(page):
    expect(page.locator("#palette button").first).to_be_visible()
    if page.locator("#writing").is_hidden():
        page.locator("#show-text").click()
