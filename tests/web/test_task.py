import pytest

from rig.symlinks import symlink
from rungbox.scenarios import course
from rungbox.web.task import MAX_PICTURE_BYTES, MAX_TASK_BYTES, read_task


def html(nodes):
    """Text is in quotes, so that it cannot be taken for an element."""
    parts = []
    for node in nodes:
        if isinstance(node, str):
            parts += [f"'{node}'"] * bool(node)
        else:
            tag, attributes, children = node
            given = "".join(f" {key}={value}" for key, value in attributes.items() if value)
            parts.append(f"<{tag}{given}>{html(children)}</>")
    return "".join(parts)


def shown(folder, text):
    (folder / "task.md").write_text(text, "utf-8")
    return html(read_task(folder).nodes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# A\n*b*\n`c`", "<h2>'A'</><p><em>'b'</>' '<code>'c'</></>"),
        ("3. a\n4. b", "<ol start=3><li>'a'</><li>'b'</></>"),
        ("|a|\n|-:|\n|1|",
         "<table><thead><tr><th class=right>'a'</></></>"
         "<tbody><tr><td class=right>'1'</></></></>"),
        ("[a](https://example.com)",
         "<p><a href=https://example.com target=_blank rel=noreferrer>'a'</></>"),
        ("[a](solution/main.lad)", "<p>'a'</>"),
        ("[a](ms-word:x)", "<p>'a'</>"),
        ("[a](javascript:x)", "<p>'[a](javascript:x)'</>"),
        ("<script>x</script>", "<p>'<script>x</script>'</>"),
        ("```ladder\nA -> OTT B\n```", "<pre>'A -> OTT B\n'</>"),
        ("```\n<b>\n```", "<pre>'<b>\n'</>"),
    ],
)  # fmt: skip
def test_markdown(folder, text, expected):
    assert shown(folder, text) == expected


def test_a_ladder_fence_is_drawn_and_keeps_its_text(folder):
    (folder / "task.md").write_text("```ladder\nA & !B -> OT C\nC -> OT Y0\n```")
    [(tag, attributes, children)] = read_task(folder).nodes
    assert (tag, html(children)) == ("ladder", "<pre>'A & !B -> OT C\nC -> OT Y0\n'</>")
    assert [len(each["ends"]) for each in attributes["rungs"]] == [1, 1]


def test_each_example_of_the_course_is_drawn():
    for folder in course.lessons().values():
        tags = [node[0] for node in read_task(folder).nodes]
        assert 2 * tags.count("ladder") == (folder / "task.md").read_text("utf-8").count("```")


def test_a_picture_of_the_lesson_is_served(folder):
    (folder / "my 图.PNG").write_bytes(b"dots")
    assert "alt=A door" in (page := shown(folder, "![A door](<my 图.PNG>)"))
    [(name, picture)] = read_task(folder).pictures.items()
    assert (f"src={name}" in page, picture) == (True, ("image/png", b"dots"))


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("solution/a.png", "not for students"),
        ("x/../Solution/a.png", "not for students"),
        ("../a.png", "in the lesson's folder"),
        ("%2e%2e/a.png", "in the lesson's folder"),
        ("/a.png", "in the lesson's folder"),
        ("https://example.com/a.png", "in the lesson's folder"),
        ("task.md", "ends in one of"),
        ("lost.png", "no such file"),
        ("large.png", "larger than 2 MiB"),
    ],
)
def test_any_other_picture_gives_a_note(folder, written, cause):
    (folder / "solution").mkdir()
    for each in ("solution/a.png", "../a.png"):
        (folder / each).write_bytes(b"dots")
    (folder / "large.png").write_bytes(bytes(MAX_PICTURE_BYTES + 1))
    assert cause in shown(folder, f"![]({written})")
    assert not read_task(folder).pictures


def test_a_link_does_not_lead_to_the_solution(folder):
    (folder / "solution").mkdir()
    (folder / "solution/a.png").write_bytes(b"dots")
    symlink(folder / "a.png", folder / "solution/a.png")
    assert "not for students" in shown(folder, "![](a.png)")


@pytest.mark.parametrize(
    ("text", "cause"),
    [("a" * (MAX_TASK_BYTES + 1), "larger than 64 KiB"), ("*a " * 999 + "a* " * 999, "too deeply")],
    ids=["long", "deep"],
)
def test_limits(folder, text, cause):
    assert cause in shown(folder, text)
