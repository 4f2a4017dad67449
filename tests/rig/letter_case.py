from pathlib import Path
from tempfile import TemporaryDirectory

import pytest


def require_case_renames():
    """Wine 8 reports success for a rename that changes only the case, and leaves the name."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "a")).touch()
        path.rename(path.with_name("A"))
        if [each.name for each in path.parent.iterdir()] != ["A"]:
            pytest.skip("a rename cannot change only the case here")
