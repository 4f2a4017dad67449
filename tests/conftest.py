import gc
import os
import re
from functools import cache

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("rig")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of hundreds of commands compiles anew
# A command that does nothing, so that `demo` opens no browser.
os.environ["BROWSER"] = "cmd /c rem %s" if os.name == "nt" else "true"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    from rig import census
    from rig.bugs import let_bugs_through

    config.pluginmanager.register(census)
    let_bugs_through()


def pytest_collection_modifyitems(items):
    """The files that may be long go first, so that no worker is left with one at the end."""
    for item in [] if os.environ.get("THOROUGH") else items:
        if item.get_closest_marker("thorough"):
            item.add_marker(pytest.mark.skip("it takes long; set THOROUGH=1, as .ci/run does"))
    items.sort(key=lambda item: not _starts_processes(item.path))


@cache
def _starts_processes(path):
    return re.search(rb"rig\.browser|running\(|subprocess", path.read_bytes()) is not None


def pytest_collection_finish():
    gc.freeze()  # or each full collection would search numba and thousands of tests


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, with a space and non-Latin letters in its name."""
    path = tmp_path / "my 项目"
    path.mkdir()
    monkeypatch.chdir(path)
    return path


@pytest.fixture(scope="module")
def browser():
    from rig.browser import chromium

    with chromium() as each:
        yield each
