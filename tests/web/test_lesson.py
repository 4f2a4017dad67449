"""Check, Replay, Restart and Power cut: as commands, and once in the page."""

import asyncio
import re

import pytest
from playwright.sync_api import expect

from rig.browser import opened
from rig.host import free_offset, running
from rungbox.base.host.pacer import Pacer
from rungbox.bench.bench import Bench
from rungbox.bench.project.loading import load_project
from rungbox.bench.running.wiring import Wiring
from rungbox.scenarios import course
from rungbox.web import commands, lesson, replay
from rungbox.web.workbench import Workbench


class Here:
    """In place of the worker processes."""

    async def run(self, job, limit_s):
        return job()


def copy(number, folder, old="", new=""):
    source = course.named(str(number), course.lessons())
    course.hand_out(source, folder)
    text = (source / "solution/main.lad").read_text()
    assert old in text
    (folder / "main.lad").write_text(text := text.replace(old, new))
    return text


def on_bench(folder, test):
    async def main():
        wiring = Wiring(load_project(folder))
        pacer = Pacer(wiring.clock)
        pacer.set_pace = lambda speed, is_paused: None  # the test moves the clock
        await test(Workbench(wiring, pacer, folder / "state", Here()), Bench(wiring))
        pacer.stop()

    asyncio.run(main())


@pytest.mark.parametrize("is_lesson", [True, False])
def test_check_and_restart_clear_only_a_lesson(folder, is_lesson):
    text = copy(6, folder)
    if not is_lesson:
        (folder / "task.md").unlink()

    async def test(workbench, bench):
        plc = bench["main"]
        plc["Start"] = True
        bench.run(0.1)
        plc["Start"] = False
        bench.run(4)  # one box has passed
        verdict = await lesson.verdict(workbench, "main", text)
        assert (verdict["hasPassed"], verdict["hasRestarted"]) == (True, is_lesson)
        assert (plc["EV1008"], plc["Belt"]) == ((3, False) if is_lesson else (2, True))
        assert commands.restart(workbench)["hasKept"] != is_lesson
        assert (plc["EV1008"], plc["Belt"]) == (3 if is_lesson else 2, False)
        commands.restart(workbench, clears_held=True)
        assert plc["EV1008"] == 3

    on_bench(folder, test)


def test_a_power_cut_keeps_the_count_and_the_boxes(folder):
    copy(6, folder)

    async def test(workbench, bench):
        plc = bench["main"]
        plc["Start"] = True
        bench.run(0.1)
        plc["Start"] = False
        bench.run(7.5)  # two boxes have passed, and the first has reached the end
        commands.power_cut(workbench, "main")
        bench.run(1)
        assert (plc["Belt"], plc["EV1008"], bench["conveyor"]["delivered"]) == (False, 1, 1)

    on_bench(folder, test)


def test_a_replay_shows_the_scenario_and_leaves_the_bench_alone(folder, monkeypatch):
    monkeypatch.setattr(replay, "MAX_SHOTS", 100)
    text = copy(7, folder, "K70", "K80")

    async def test(workbench, bench):
        failed = (await lesson.verdict(workbench, "main", text))["results"][1]["evidence"]
        made = await lesson.replay(workbench, "main", text, 1)
        times = made["times"]
        assert (times[-1], 40 < len(times) <= 101) == (failed["time"], True)

        def seen(frame):
            live = commands.look(workbench, "main", frame, watch=[("Percent", "decimal")])
            labels = [text for _, _, text in live["plants"][0]["picture"]]
            return live["isReplay"], int(live["watch"][0]["value"]), "pump ON" in labels

        # The tank fills by 10 % a second.
        n = next(n for n, time in enumerate(times) if time > 5_000_000)
        assert seen(made["first"] + n) == (True, pytest.approx(times[n] / 100_000, abs=1), True)
        assert seen(made["first"] + len(times) - 1) == (True, 80, False)
        assert seen(None) == (False, 0, False)
        await lesson.replay(workbench, "main", text, 0)
        assert seen(made["first"] + n) == (False, 0, False)
        with pytest.raises(ValueError, match="apply this one first"):
            await lesson.replay(workbench, "main", f"{text}\n", 1)

    on_bench(folder, test)


def test_from_a_failure_to_a_crossing_that_runs(browser, folder):
    right = copy(8, folder)
    copy(8, folder, "R9013 -> NSTL 0", "X7 -> NSTL 0")
    (folder / "dot.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
    )
    with (folder / "task.md").open("a") as task:
        task.write("\n![A dot](dot.svg)")
    with (
        running("run", folder, "--web-port", 0, "--port-offset", free_offset(32769)) as process,
        opened(browser, process.urls["http"]) as page,
    ):
        check, verdict = page.locator("#check"), page.locator("#verdict")
        expect(page.get_by_alt_text("A dot")).to_have_js_property("naturalWidth", 9)
        expect(page.locator("#task .example svg")).to_have_count(7)
        check.press("Enter")
        expect(verdict).to_contain_text("Not yet: 0 of 2", timeout=60_000)
        expect(check).to_be_focused()
        page.get_by_role("button", name="One crossing, and another").press("Enter")
        expect(page.get_by_label(re.compile("Timing.*Amber was off, expected on"))).to_be_visible()
        page.get_by_label("Time in the replay").press("ArrowLeft")
        expect(page.get_by_role("button", name="pedestrian")).to_have_attribute(
            "aria-pressed", "true"
        )
        page.get_by_role("button", name="Back to live").press("Enter")
        expect(page.get_by_role("button", name="pedestrian")).to_have_attribute(
            "aria-pressed", "false"
        )

        (folder / "main.lad").write_text(right)  # as in another editor
        check.press("Enter")
        expect(verdict).to_contain_text("Every scenario passes")
        expect(page.get_by_label("Green is on")).to_be_visible()
        page.locator("#power-cut").click()
        expect(page.locator("#happened")).to_contain_text("power went off")
        page.locator("#text").evaluate(
            "text => { text.value += ';'; text.dispatchEvent(new Event('input')) }"
        )
        expect(verdict).to_contain_text("Out of date")
