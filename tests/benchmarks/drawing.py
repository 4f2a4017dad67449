"""From an edit to its picture in Chromium, in programs of 5,000 steps. The goal is 100 ms."""

import random
import statistics
import tempfile
from pathlib import Path

from benchmarks.scan import relay
from benchmarks.timing import noting_theft
from rig.browser import chromium, opened
from rig.host import running

EDITS = 20
# From the Enter that ends a typed line to the frame that has the new element.
WATCH = """(label) => { window.shown = new Promise((done) => {
  addEventListener("keydown", () => {
    const start = performance.now(), ladder = document.getElementById("ladder");
    const look = () => ladder.querySelector(`[aria-label*="${label}"]`)
      ? done(performance.now() - start) : requestAnimationFrame(look);
    requestAnimationFrame(look);
  }, { once: true, capture: true });
}); }"""
SCROLL = "part => ladder.scrollTop = part * ladder.scrollHeight"
NOTATIONS = {
    "one-line": "({0} | {3}) & !{1} & {2} -> OT {3}",
    "list": "ST {0}\nOR {3}\nAN/ {1}\nAN {2}\nOT {3}\n",
}


def program(notation, steps):
    """Relays from R1120 take two steps each, so the rungs share the lower ones."""
    count = steps // 5
    names = [f"NAME Motor{n} = {relay(n)}" for n in range(count // 5)]
    rungs = [
        NOTATIONS[notation].format(f"X{n % 10}", f"Motor{n // 5}", relay(n * 7 % count), relay(n))
        for n in range(count)
    ]
    return "\n".join([*names, *rungs])


def edit_times(browser, folder, text):
    (folder / "main.lad").write_text(text)
    (folder / "rungbox.toml").write_text('[plc.main]\nprogram = "main.lad"\npublish = false')
    dice, times = random.Random(0), []
    with running("run", folder, "--web-port", 0) as run, opened(browser, run.urls["http"]) as page:
        page.wait_for_selector("#ladder svg")
        for n in range(EDITS):
            page.evaluate(SCROLL, dice.random())
            page.wait_for_timeout(dice.randrange(100, 2000))  # some meet the last edit's check
            page.locator("#ladder").click(position={"x": 85, "y": 120})
            page.keyboard.type(f"{dice.choice(['AN', 'OR'])} L{n + 10}")
            page.wait_for_timeout(dice.randrange(100, 600))
            page.evaluate(WATCH, f"L{n + 10}")
            page.keyboard.press("Enter")
            times.append(page.evaluate("window.shown"))
    return times


def main():
    with noting_theft(), chromium() as browser:
        for notation, steps in [("one-line", 50), ("one-line", 5000), ("list", 5000)]:
            with tempfile.TemporaryDirectory() as name:
                times = edit_times(browser, Path(name), program(notation, steps))
            median, slow = statistics.median(times), statistics.quantiles(times, n=10)[-1]
            print(f"{steps:5} steps, {notation:8} median {median:.0f} ms, p90 {slow:.0f} ms")
