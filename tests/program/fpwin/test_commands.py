"""Every command that takes a program takes a .pro, run as a user runs it."""

import pytest
from playwright.sync_api import expect

from rig import host
from rig.browser import chromium, opened
from rig.host import free_offset, running
from rig.in_process import rungbox
from rig.pro_file import ProFile, pump_station
from rungbox import Bench

GENERAL_COM2 = {412: 0x0200, 418: 700, 419: 52}


@pytest.fixture(autouse=True)
def project(folder):
    """It must be the same afterwards."""
    path = folder / pump_station(registers=GENERAL_COM2).write("Pump station.PRO")
    before = path.read_bytes()
    yield path
    assert path.read_bytes() == before


def test_check_fmt_and_ladder(project, folder):
    checked = rungbox("check", folder)
    assert checked.returncode == 0
    assert checked.stdout.splitlines()[-1] == f"{project}: ok, 54 of 32768 steps"
    assert "warning: this project is for an FP-XH" in checked.stdout
    assert "; Program Pumping\nST  Start\nOR  Bomba_água\n" in rungbox("fmt", project).stdout
    assert "Bomba_água Y0" in rungbox("ladder", project).stdout


def test_sim_and_test(project, folder):
    result = rungbox("sim", project, "--for", "1s", "--set", "Start=1@0.1s", "--print", "Valve")
    assert (result.returncode, result.stdout) == (0, "Valve=1\n")
    (folder / "a.scenario").write_text(
        'scenario "It starts"\nset Start = 1\nexpect Valve within 1s'
    )
    assert "1 of 1 scenarios passed" in rungbox("test", project).stdout


def test_an_import_runs_as_the_file_does(project, folder):
    result = host.rungbox("import", project, "new/pumps")
    assert (result.returncode, "54 steps" in result.stdout) == (0, True)
    assert rungbox("check", "new/pumps").stdout.count("\n") == 1  # no warning
    memories = []
    for path in (project, folder / "new/pumps"):
        plc = Bench.load(path)["main"]
        plc.scan()
        plc["Start"] = True
        plc.run(seconds=1)
        plc.power_cycle()
        plc.run(seconds=1)
        memories.append(plc._memory.array.tobytes())
        assert (plc["Starts"], plc["Valve"], plc["R9141"]) == (1, True, True)
    assert memories[0] == memories[1]


def test_an_import_overwrites_nothing(project, folder):
    (folder / "a.lad").write_text("X0 -> OT Y0")
    for arguments, words in [
        ((project, folder), "exists already"),
        (("a.lad", "out"), "is text already"),
        ((folder, project), "name the .pro file first"),
        (("missing.pro", "out"), "missing.pro"),
    ]:
        result = rungbox("import", *arguments)
        assert (result.returncode, words in result.stderr) == (2, True)
    assert sorted(each.name for each in folder.iterdir()) == [project.name, "a.lad"]


def test_a_project_with_an_unsupported_instruction(folder):
    # ST R9010, F380 K0 K1 K0, OT Y0
    path = ProFile("FFF7 A950 F8FF FBBE FA00 FC00 FA01 FC00 FA00 FC00 D000").write("axis.pro")
    result = rungbox("import", path, "out")
    assert (result.returncode, "F380 POSST is not supported" in result.stderr) == (1, True)
    assert "FA00 FC00 FA01" in (folder / "out/main.lad").read_text("utf-8")
    for subject in (path, "out"):
        result = rungbox("sim", subject, "--for", "1s", "--unsupported", "skip")
        assert (result.stdout, result.stderr.count("main skips")) == ("Y0=1\n", 1)


def test_the_workbench_shows_it_live_and_never_saves_over_it(project):
    offset = free_offset(32769, 5020, 5010)
    with (
        running("run", project, "--web-port", 0, "--port-offset", offset) as process,
        chromium() as browser,
        opened(browser, process.urls["http"], tolerated=["400"]) as page,
    ):
        expect(page.locator("#ladder")).to_contain_text("Program Pumping")
        page.get_by_label("Press Start").press("Space")
        expect(page.get_by_label("coil Bomba_água Y0")).to_have_class("coil lit")
        page.get_by_role("button", name="Apply and save").click()
        expect(page.locator("#toast")).to_contain_text("use rungbox import")


def test_the_usual_slips_with_an_import(project, folder):
    assert "name the .pro file first" in rungbox("import", "out", project).stderr
    assert 'rungbox run "my pumps"' in rungbox("import", project, "my pumps").stdout
    (folder / "my pumps/main.lad").write_text("X0 -> OT")
    assert 'name the folder, "my pumps"' in rungbox("check", "my pumps/main.lad").stderr


def test_a_name_takes_an_offset_everywhere(folder):
    (folder / "main.lad").write_text("NAME Recipe = DT10\nR9010 -> F0 MV Recipe+1 DT12")
    (folder / "a.scenario").write_text(
        'scenario "a"\nset Recipe+1 = 7\nexpect Recipe+2 = 7 within 5ms'
    )
    assert "1 of 1 scenarios passed" in rungbox("test", "main.lad").stdout
    result = rungbox("sim", "main.lad", "--for", "5ms", "--set", "DT11=3", "--print", "recipe+2")
    assert result.stdout == "recipe+2=3\n"
