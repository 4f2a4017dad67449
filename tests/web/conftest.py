import pytest

from rig.browser import chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as each:
        yield each
