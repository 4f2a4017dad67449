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
    # A file where the cache folder would be stands for a read-only install, for root too.
    (folder / "site/rungbox/plc/kernel/__pycache__").write_text("")
    return folder / "site"


@pytest.fixture(scope="module")
def environment(site):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return inherited | {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(site.parent / "cache")}


def demo_log(environment):
    offset = free_offset(5020, 32769)
    with running("demo", "--no-web", "--port-offset", offset, env=environment) as demo:
        return demo.finish()


@pytest.fixture(scope="module")
def first_log(environment):
    """This start compiles the kernel, with no time limit: a busy machine may take minutes."""
    return demo_log(environment)


def test_the_demo_compiles_once_and_says_so(environment, first_log, folder):
    second_log = demo_log(environment)
    assert ("compiling" in first_log, "compiling" in second_log) == (True, False)
    assert "Motor starter" in second_log


def test_a_lesson_with_a_library_block_and_its_page(site, environment, first_log, folder):
    assert rungbox("new", "lost-link", "mine", env=environment).returncode == 0
    solution = site / "rungbox/programs/course/13-lost-link/solution/main.lad"
    assert rungbox("test", "mine", "--program", solution, env=environment).returncode == 0
    assert (site / "rungbox/web/static/index.html").exists()
