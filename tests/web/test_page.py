import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from rig.browser import enter, opened, show_text
from rig.host import free_ports, running

MOTOR = """NAME Start = X0  ; <img src=x onerror=alert(1)>
NAME Motor = Y0
; <script>alert(1)</script>
(Start | Motor) & !X1 -> OT Motor
rise(Motor) -> OT R0 -> F35 +1 DT0
R9340 -> OT Y1
X2 -> F32 % K1 DT9 DT5
"""
LIT = re.compile("lit")


def bench(folder, program=MOTOR, keys="", port=0):
    (folder / "main.lad").write_text(program)
    (folder / "rungbox.toml").write_text(
        f'[plc.main]\nprogram = "main.lad"\npublish = false\n{keys}'
    )
    return running("run", folder, "--web-port", port)


@contextmanager
def workbench(browser, folder, *arguments):
    with bench(folder, *arguments) as process, opened(browser, process.urls["http"]) as page:
        expect(page.locator("#ladder svg").first).to_be_visible()
        yield page


def test_start_lights_the_rung_and_why_says_so(browser, folder):
    with workbench(browser, folder) as page:
        coil = page.get_by_label("coil Motor Y0")
        expect(coil).not_to_have_class(LIT)
        page.get_by_label("Press Start").press("Space")
        expect(coil).to_have_class(LIT)
        coil.click()
        page.get_by_role("button", name="Why?").click()
        expect(page.locator("#inspector")).to_contain_text(
            re.compile("blocked ST Start.*passed +OR Motor")
        )
        expect(page.locator("#ladder")).to_contain_text("<script>alert(1)</script>")
        assert page.locator("main img, aside img, main script").count() == 0
        page.get_by_label("Search the ladder").press_sequentially("motor")
        expect(page.locator("#matches")).to_contain_text("1 of ")
        page.get_by_label("Switch X2").click()
        expect(page.locator("#ladder text.wrong").first).to_contain_text("E45")
        expect(page.locator("#ladder g.wrong")).to_contain_text("F32 %")
        expect(page.locator("#fault")).to_contain_text("Line 7, E45")


def test_forcing_and_writing(browser, folder):
    with workbench(browser, folder) as page:
        enter(page, "Add to the watch table", "Start")
        page.get_by_label("Force Start").select_option("force on")
        expect(page.get_by_label("contact Start X0")).to_contain_text("FORCED 1")
        page.get_by_role("button", name="1 forced: release all").click()
        expect(page.get_by_label("contact Start X0")).not_to_contain_text("FORCED")
        enter(page, "Add to the watch table", "DT10")
        page.get_by_label("View of DT10").select_option("text")
        expect(page.get_by_label("Value of watched DT10")).to_have_class("wide")
        enter(page, "Value of watched DT10", "AB")
        page.get_by_label("View of DT10").select_option("hex")
        expect(page.get_by_label("Value of watched DT10")).to_have_value("H4241")
        enter(page, "Value of watched DT10", "nonsense")
        expect(page.locator("#toast")).to_be_visible()
        enter(page, "Value of watched DT10", "H1")
        expect(page.get_by_label("Value of watched DT10")).to_have_value("H0001")
        assert page.locator("#toast").is_hidden()


def test_nothing_is_offered_that_would_be_refused(browser, folder):
    controls = {  # force, write
        "YA": (1, 1), "T0": (0, 1), "R9010": (0, 0), "WR901": (0, 0), "EV0": (0, 1),
    }  # fmt: skip
    with workbench(browser, folder) as page:
        for name, (forces, writes) in controls.items():
            enter(page, "Add to the watch table", name)
            page.locator("#watch").get_by_role("button", name=name, exact=True).click()
            expect(page.locator("#inspector .name")).to_contain_text(name)
            expect(page.get_by_role("button", name="Force on")).to_have_count(forces)
            expect(page.get_by_label(f"Force {name}")).to_have_count(forces)
            writer = re.compile(f"(Switch|Value of) watched {name}")
            expect(page.get_by_label(writer)).to_have_count(writes)


def test_one_scan_a_step_back_and_the_chart(browser, folder):
    with workbench(browser, folder) as page:
        page.get_by_role("tab", name="Chart").click()
        enter(page, "Add to the chart", "R0")
        page.get_by_role("tab", name="Ladder").click()
        page.get_by_role("button", name="Pause").click()
        page.get_by_label("Switch Start").click()
        pulse = page.get_by_label("coil R0")
        page.get_by_role("button", name="One scan").click()
        expect(pulse).to_have_class(LIT)
        page.keyboard.press(".")
        expect(pulse).not_to_have_class(LIT)
        page.get_by_role("button", name="Back", exact=True).click()
        expect(pulse).to_have_class(LIT)
        expect(page.get_by_text("Looking back")).to_be_visible()
        page.get_by_role("tab", name="Chart").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Export CSV").click()
        rows = [line.split(",") for line in download.value.path().read_text().splitlines()]
        assert [row[1] for row in rows] == ["R0", "0", "1", "0"]
        assert float(rows[3][0]) - float(rows[2][0]) == pytest.approx(0.001)


def test_a_typo_is_fixed_and_applied_and_a_change_on_disk_is_kept(browser, folder):
    with workbench(browser, folder) as page:
        show_text(page)
        text, save = (
            page.get_by_label("Program text"),
            page.get_by_role("button", name="Apply and save"),
        )
        expect(text).to_have_value(MOTOR)
        text.fill(MOTOR + "R9010 -> OTT Y7")
        expect(page.locator("#problems")).to_contain_text(re.compile("line 8.*did you mean OT"))
        text.fill(MOTOR + "R9010 -> OT Y7")
        expect(page.locator("#problems")).to_be_empty()
        save.click()
        expect(page.get_by_label("Y7 is on")).to_be_visible()
        assert (folder / "main.lad").read_text().endswith("OT Y7")
        (folder / "main.lad").write_text("X0 -> OT Y0")
        text.fill(MOTOR)
        save.click()
        expect(page.locator("#notices")).to_contain_text("changed on disk")
        assert (folder / "main.lad").read_text() == "X0 -> OT Y0"
        page.get_by_role("button", name="Save over it").click()
        expect(page.locator("#notices")).to_be_empty()
        assert (folder / "main.lad").read_text() == MOTOR
        assert [each.read_text() for each in folder.glob("*.bak")] == ["X0 -> OT Y0"]


def test_a_reload_loses_no_text(browser, folder):
    login = 'X3 -> F470 "SV0,IPv4=192.168.1.9" "USER=a,PASS=s3cret" "INITIAL"\n'
    shown = login.replace("s3cret", "****1")
    with workbench(browser, folder, login) as page:
        page.on("dialog", lambda dialog: dialog.accept())
        text = page.get_by_label("Program text")

        def press(name):
            page.get_by_role("button", name=name, exact=True).click()

        def reload(expected):
            page.reload()
            expect(page.locator("#ladder svg").first).to_be_visible()
            show_text(page)
            expect(text).to_have_value(expected)

        reload(shown)
        text.fill(applied := shown + "R9010 -> OT Y7")
        press("Apply")
        expect(page.get_by_label("Y7 is on")).to_be_visible()
        reload(applied)
        page.evaluate("localStorage.clear()")  # as in another browser
        reload(shown)
        press("Show the running text")
        expect(text).to_have_value(applied)
        text.fill(faulty := applied + "\nX0 -> OTT Y6")
        reload(shown)
        press("Restore")
        expect(text).to_have_value(faulty)
        press("Apply and save")
        expect(page.locator("#notices")).to_contain_text("Saved, but the old program runs on")
        reload(faulty)
        expect(page.get_by_label("Y7 is on")).to_be_visible()
        assert (folder / "main.lad").read_text() == faulty.replace("****1", "s3cret")


def test_a_pulled_cable_raises_the_flag_and_frames_are_logged(browser, folder):
    keys = """connection.1 = { protocol = "modbus-tcp", port = 502 }
    [device.hmi]
    model = "got2000"
    protocol = "modbus-tcp-master"
    remote = "192.168.1.5:502"
    numbers.Count = "HR0"
    """
    with workbench(browser, folder, MOTOR, keys) as page:
        page.get_by_role("tab", name="Bench").click()
        enter(page, "Value of hmi Count", "42")
        page.get_by_label("Filter frames").fill("write")
        expect(page.locator("#frames")).to_contain_text("write holding register 0 = 42 -> ok")
        page.get_by_label("Pull the cable of main").click()
        expect(page.get_by_label("Y1 is on")).to_be_visible()
        expect(page.locator("#troubles")).to_contain_text("the cable of main is out")
        expect(page.locator("#diagram .failing")).to_contain_text(re.compile("✕ main.*asked"))
        expect(page.get_by_label("Cable out")).to_be_checked()
        page.get_by_label("Cable out").uncheck()
        expect(page.get_by_label("Y1 is off")).to_be_visible()


def test_it_reconnects(browser, folder):
    [port] = free_ports(1)
    with bench(folder, port=port) as first, opened(browser, first.urls["http"], ["net::"]) as page:
        expect(page.get_by_label("coil Motor Y0")).to_be_visible()
        first.finish()
        expect(page.locator("#offline")).to_be_visible()
        with bench(folder, "X0 -> OT Y5", port=port):
            expect(page.get_by_label("coil Y5")).to_be_visible()


def test_a_message_shows_until_it_is_cleared(browser, folder):
    with workbench(browser, folder, 'R9013 -> F149 "<b>Low air"') as page:
        page.get_by_role("button", name="<b>Low air: clear").click()
        expect(page.locator("#message")).to_be_hidden()


def test_a_page_that_outlives_its_project(browser, folder):
    (port,), typed = free_ports(1), f"{MOTOR}; mine"
    for name in ("one", "two"):
        (folder / name).mkdir()
    with opened(browser, "about:blank", ["net::ERR_"]) as page:
        text, notices = page.locator("#text"), page.locator("#notices")
        with bench(folder / "one", port=port) as process:
            page.goto(process.urls["http"])
            show_text(page)
            expect(text).to_have_value(MOTOR)
            text.fill(typed)
        page.locator("#save").click()
        expect(notices).to_contain_text(re.compile("Rungbox has stopped.*text is kept"))
        with bench(folder / "two", "X5 -> OT Y5\n", port=port):
            expect(page.locator("#title")).to_have_text("two")
            show_text(page)
            expect(text).to_have_value("X5 -> OT Y5\n")
            with page.expect_download() as download:
                notices.get_by_role("button", name="Download it").click()
            assert download.value.path().read_text() == typed
        with bench(folder / "one", port=port):
            expect(page.locator("#title")).to_have_text("one")
            show_text(page)
            notices.get_by_role("button", name="Restore").click()
            expect(text).to_have_value(typed)


def test_saving_over_is_not_offered_where_it_cannot_help(browser, folder):
    login = 'X0 -> F470 "SV0,IPv4=192.168.1.9" "USER=a,PASS=s3cret" "INITIAL"\n'
    with workbench(browser, folder, login) as page:
        show_text(page)
        expect(page.locator("#text")).to_have_value(login.replace("s3cret", "****1"))
        (folder / "main.lad").write_text(f"{login}; changed")
        page.locator("#text").fill(login.replace("s3cret", "****9"))
        page.locator("#save").click()
        expect(page.locator("#notices")).to_contain_text(".unsaved")
        assert page.locator("#notices button").count() == 0
