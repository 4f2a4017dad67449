"""A task's examples load in their lesson, and it teaches what its solution uses."""

import re

import pytest

from rungbox.bench.project.loading import load_project
from rungbox.scenarios import course

LESSONS = course.lessons()
WORDS = ("Visits", "Days", "Weeks")  # any other name that a starter lacks is a bit


def text_of(lesson, file):
    return (LESSONS[lesson] / file).read_text("utf-8")


@pytest.mark.parametrize("lesson", LESSONS)
def test_each_example_loads_once_its_names_are_declared(lesson):
    starter = text_of(lesson, "main.lad")
    examples = re.findall(r"```ladder\n(.*?)```", text_of(lesson, "task.md"), re.DOTALL)
    assert examples
    for example in examples:
        names = set(re.findall(r"\b[A-Z][a-z]\w*", example)) - set(
            re.findall(r"NAME (\w+)", starter)
        )
        declarations = "".join(
            f"NAME {name} = {'DT' if name in WORDS else 'R'}{900 + n}\n"
            for n, name in enumerate(sorted(names))
        )
        texts = {(LESSONS[lesson] / "main.lad").resolve(): declarations + starter + example}
        program = load_project(LESSONS[lesson], texts=texts).plcs[0].program
        assert [each.message for each in program.warnings] == []


def test_a_solution_uses_only_what_a_task_has_taught():
    taught = ""
    for lesson in LESSONS:
        task = text_of(lesson, "task.md")
        taught += task + text_of(lesson, "main.lad")
        solution = text_of(lesson, "solution/main.lad")
        used = re.findall(r"(?<=-> )\w+|^[A-Z]{4}\b|\b(?:rise|fall)\(", solution, re.MULTILINE)
        assert [each for each in used if each not in taught] == [], lesson
        # Special relays are easily forgotten, so each task that needs one says it again.
        rungs = re.sub(r"NAME.*|.*read_partner.*", "", solution)
        assert [each for each in re.findall(r"R9\w{3}", rungs) if each not in task] == []
