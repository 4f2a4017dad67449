"""The wheel, unpacked away from the checkout."""

import os
import subprocess
import sys
import zipfile

import pytest

from rig.host import ROOT, free_offset, rungbox, running


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_the_demo_compiles_once_and_says_so(site, folder):
    # A file where the cache folder would be stands for a read-only install, for root too.
    (site / "rungbox/kernel/__pycache__").write_text("")
    environment = os.environ | {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(folder)}
    logs = []
    for _ in range(2):
        offset = free_offset(5020, 32769)
        with running("demo", "--no-web", "--port-offset", offset, env=environment) as demo:
            logs.append(demo.finish())
    assert ["compiling" in log for log in logs] == [True, False]
    assert "Motor starter" in logs[1]


def test_a_lesson_with_a_library_block_and_its_page(site, folder):
    environment = os.environ | {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(folder / "cache")}
    assert rungbox("new", "lost-link", "mine", env=environment).returncode == 0
    solution = site / "rungbox/programs/course/13-lost-link/solution/main.lad"
    assert "2 of 2" in rungbox("test", "mine", "--program", solution, env=environment).stdout
    assert (site / "rungbox/web/static/index.html").exists()
