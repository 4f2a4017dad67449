import runpy
from pathlib import Path


def test_the_reference_matches_the_catalog():
    reference = runpy.run_path(str(Path(__file__).with_name("reference.py")))
    page = reference["PAGE"].read_text("utf-8")
    assert page == reference["render"](), "run python tests/docs/reference.py"
