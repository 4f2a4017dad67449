"""The page is sent only the rungs that have changed."""

import asyncio
from types import SimpleNamespace

import pytest

from rungbox.bench.project.loading import load_project
from rungbox.bench.running.wiring import Wiring
from rungbox.web import drawing
from rungbox.web.workbench import Workbench

TEXT = "ST X0\nOT Y0\n\n; second\nST X1\nOT Y1\n\nX2 -> OT Y2\n"


@pytest.fixture
def sketch(tmp_path):
    (path := tmp_path / "main.lad").write_text(TEXT)
    bench = Workbench(Wiring(load_project(path)), SimpleNamespace(), tmp_path)

    def ask(text, listing=None, **edit):
        edit = drawing.Edit(**edit) if edit else None
        return asyncio.run(drawing.sketch(bench, "main", text, listing, edit))

    return ask


def test_an_edit_sends_one_rung_though_the_lines_below_it_have_moved(sketch):
    first = sketch(TEXT)
    assert [each["lengths"] for each in first["rungs"]] == [(0, 0, 2), (1, 1, 2), (1, 0, 1)]
    done = sketch(TEXT, first["listing"], do="type", cursor=(1, 1), words="AN X5")
    assert done["text"] == TEXT.replace("OT Y1", "AN X5\nOT Y1")
    [rung] = done["rungs"]
    assert (done["keeps"], rung["lengths"], rung["at"]) == ((1, 1), (1, 1, 3), None)
    assert [*done["pictures"]] == [rung["id"]]


def test_a_page_whose_listing_is_forgotten_gets_everything(sketch):
    first, *_, last = (sketch(TEXT)["listing"] for _ in range(9))
    assert sketch(TEXT, last)["rungs"] == []
    whole = sketch(TEXT, first)
    assert (whole["keeps"], len(whole["rungs"]), len(whole["pictures"])) == ((0, 0), 3, 3)


@pytest.mark.parametrize(("line", "field"), [("F0 MV K1", None), ("F0 MV K1 X0", 1)])
def test_a_typed_line_that_is_short_or_wrong_goes_to_its_form(sketch, line, field):
    wrong = sketch(TEXT, do="type", words=line)["wrong"]
    assert (wrong["form"]["operands"][0], wrong.get("field")) == ("K1", field)


@pytest.mark.parametrize(
    ("line", "written"),
    [("DT0 > 5", "AN> DT0 K5"), ("DT0<>DT1", "AN<> DT0 DT1"), ("TMX 0 1,5s", "TMX 0 K15")],
)
def test_a_line_as_a_beginner_types_it(sketch, line, written):
    assert f"ST X0\n{written}\nOT Y0" in sketch(TEXT, do="type", cursor=(0, 1), words=line)["text"]


@pytest.mark.parametrize("line", ["X1 ->", "X1 -> OT", "X1 -> F0 MV K1", "AN X1 ; why"])
def test_a_typed_line_that_could_not_be_drawn_is_refused(sketch, line):
    with pytest.raises(ValueError, match=r"\w+ \w+"):
        sketch(TEXT, do="type", words=line)
