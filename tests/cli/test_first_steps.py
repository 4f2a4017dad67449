"""A newcomer's first commands, typed into the system's own shell as the docs print them."""

import csv
import json
import os
import re
import shutil
import subprocess
import sysconfig
from http.client import HTTPConnection

import pytest

from rig.host import PATIENCE, ROOT, eventually, free_offset, running

SCRIPTS = sysconfig.get_path("scripts")

pytestmark = pytest.mark.skipif(
    not shutil.which("rungbox", path=SCRIPTS), reason="the rungbox command is not installed"
)


def printed(page, beginning):
    lines = (ROOT / page).read_text("utf-8").splitlines()
    return next(line for line in lines if line.startswith(beginning))


def type_in(line):
    environment = os.environ | {"PATH": SCRIPTS + os.pathsep + os.environ["PATH"]}
    done = subprocess.run(
        line, shell=True, env=environment, capture_output=True, encoding="utf-8", timeout=PATIENCE
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_readmes_demo_and_its_two_clients(folder):
    def moved(line):
        return re.sub(r"(?<=:)\d+", lambda port: str(int(port[0]) + offset), line, count=1)

    offset = free_offset(5020, 8420, 32769)
    with running("demo", "--port-offset", offset, fresh=True):
        type_in(moved(printed("README.md", "rungbox write")))
        eventually(lambda: type_in(moved(printed("README.md", "rungbox read"))) == "Y0=1\n")


def test_a_lessons_check_button(folder):
    def check(program):
        asked = json.dumps({"plc": "main", "text": program.read_text("utf-8")})
        page = HTTPConnection("127.0.0.1", port := bench.port("http"), timeout=PATIENCE)
        page.request("POST", "/api/verdict", asked, {"Origin": f"http://127.0.0.1:{port}"})
        return json.load(page.getresponse())["result"]["hasPassed"]

    type_in(printed("docs/guides/tutorial.md", "rungbox new 01"))
    offset = free_offset(5010, 5020, 8420, 32769)
    with running("run", "01-contacts", "--port-offset", offset, fresh=True) as bench:
        assert check(folder / "01-contacts/main.lad") is False
        assert check(ROOT / "programs/course/01-contacts/solution/main.lad") is True


def test_grading_a_class(folder):
    (folder / "class").mkdir()
    shutil.copy(ROOT / "programs/course/02-latching/solution/main.lad", "class/ana.lad")
    (folder / "class/ben.lad").write_text("X0 -> OT Y0")
    type_in(printed("docs/reference/grading.md", "rungbox grade"))
    with (folder / "class/grades.csv").open(encoding="utf-8-sig") as file:
        [_, ana, ben] = csv.reader(file)
    assert ("passed" in ana, "failed" in ben) == (True, True)
