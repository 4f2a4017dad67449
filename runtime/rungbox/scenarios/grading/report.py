"""A class's grades as a sheet and as a page."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from rungbox.plc.storage.logs.layout import as_text
from rungbox.program.language.diagnostics import printable
from rungbox.scenarios.grading.marking import Grade
from rungbox.scenarios.suite import Result
from rungbox.scenarios.syntax import Scenario

# The first five are a promise: spreadsheets and scripts read them by position.
_COLUMNS = (
    "file", "result", "passed", "total", "first failure",
    "student", "id", "mark", "out of", "identical", "notes",
)  # fmt: skip
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class Report(NamedTuple):
    lesson: str
    scenarios: Sequence[Scenario]
    grades: Sequence[Grade]
    solution: str = ""  # its fingerprint

    @property
    def out_of(self) -> int:
        return sum(each.weight for each in self.scenarios)

    def identical(self) -> dict[str, str]:
        """The label of each fingerprint that is shared, or is the solution's."""
        counts = defaultdict[str, int](int)
        for each in self.grades:
            counts[each.fingerprint] += 1
        shared = (
            key for key, count in counts.items() if count > 1 and key not in ("", self.solution)
        )
        labels = {key: f"group {number}" for number, key in enumerate(shared, 1)}
        return labels | (
            {self.solution: "the solution"} if self.solution in set(counts) - {""} else {}
        )

    def as_csv(self) -> bytes:
        """With a byte-order mark, so that a spreadsheet reads the names right."""
        labels = self.identical()
        rows: list[Sequence[object]] = [(*_COLUMNS, *(each.title for each in self.scenarios))]
        for each in self.grades:
            first = each.failures[0].summary if each.failures else ""
            marks = [one.weight * (one.outcome == "passed") for one in each.results]
            rows.append((
                each.name, each.status, each.passed, each.total, first,
                each.student, each.id, each.score, self.out_of,
                labels.get(each.fingerprint, ""), "; ".join(each.notes),
                *marks, *[""] * (len(self.scenarios) - len(marks)),
            ))  # fmt: skip
        text = io.StringIO()
        csv.writer(text).writerows([as_text(printable(str(cell))) for cell in row] for row in rows)
        return text.getvalue().encode("utf-8-sig")

    def as_html(self) -> bytes:
        style = Path(__file__).with_name("report.css").read_text("utf-8")
        passed = sum(each.status == "passed" for each in self.grades)
        labels = self.identical()
        page = [
            '<!doctype html><html lang="en"><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width">',
            f"<title>{_text(self.lesson)}</title><style>{style}</style>",
            f'<main><h1 id="top">{_text(self.lesson)}</h1>',
            f"<p>{passed} of {len(self.grades)} submissions pass.</p>",
            *self._table(labels),
            *self._groups(labels),
            *(line for pair in enumerate(self.grades) for line in self._section(*pair, labels)),
            "</main>",
        ]
        return "\n".join(page).encode()

    def _table(self, labels: dict[str, str]) -> Iterator[str]:
        yield '<div class="wide" tabindex="0"><table><thead><tr>'
        yield f'<th>Student<th>Result<th class="number">Mark<small>of {self.out_of}</small>'
        for scenario in self.scenarios:
            about = f"weight {scenario.weight}" + ", hidden" * scenario.is_hidden
            yield f'<th class="scenario">{_text(scenario.title)}<small>{about}</small>'
        yield "<th>Identical to<th>Notes<tbody>"
        for number, each in enumerate(self.grades):
            yield f'<tr><th scope="row">{_link(number, each)}<small>{_text(each.id)}</small>'
            yield f'<td class="{_tone(each.status)}">{each.status}<td class="number">{each.score}'
            for _, result in zip_longest(self.scenarios, each.results):
                yield _cell(result)
            why = [each.failures[0].summary] if each.failures and not each.results else []
            label = labels.get(each.fingerprint)
            yield f'<td><a href="#identical">{label}</a>' if label else "<td>"
            yield f'<td class="notes">{"<br>".join(map(_text, [*why, *each.notes]))}'
        yield '<tfoot><tr><th scope="row" colspan="3">Passed by'
        for number in range(len(self.scenarios)):
            outcomes = [e.results[number].outcome for e in self.grades if number < len(e.results)]
            yield f'<td class="scenario">{outcomes.count("passed")}'
        yield '<td colspan="2"></table></div>'

    def _groups(self, labels: dict[str, str]) -> Iterator[str]:
        if not labels:
            return
        members = defaultdict[str, list[str]](list)
        for number, each in enumerate(self.grades):
            members[each.fingerprint].append(_link(number, each))
        yield '<h2 id="identical">Identical programs</h2>'
        yield "<p>These have the same instructions, whatever their comments, names and spacing."
        yield "A short task has few right answers, so this alone does not show copying.</p><ul>"
        for key, label in labels.items():
            yield f"<li>{label.capitalize()}: {', '.join(members[key])}"
        yield "</ul>"

    def _section(self, number: int, grade: Grade, labels: dict[str, str]) -> Iterator[str]:
        label = labels.get(grade.fingerprint)
        yield f'<section><h2 id="s{number}">{_text(grade.student or grade.name)}</h2>'
        yield f'<p><span class="{_tone(grade.status)}">{grade.status}</span>:'
        yield f"{grade.passed} of {grade.total} scenarios, mark {grade.score} of {self.out_of}."
        yield f"Identical to {label}." if label else ""
        yield f'<a href="#top">Back to the table</a><small>{_text(grade.name)}</small></p>'
        yield from (f"<p>Note: {_text(each)}</p>" for each in grade.notes)
        if grade.ladder:
            yield f'<div class="wide" tabindex="0">{grade.ladder}</div>'
        for each in grade.failures:
            yield f"<h3>{_text(each.title)}</h3><pre>{_text(each.text)}</pre>"
        if grade.text.strip():
            yield f"<details{' open' * (not grade.ladder)}><summary>The program as text</summary>"
            yield f"<pre>{_text(grade.text)}</pre></details>"
        yield "</section>"


def _text(text: str) -> str:
    return escape("\n".join(map(printable, text.split("\n"))))


def _link(number: int, grade: Grade) -> str:
    return f'<a href="#s{number}">{_text(grade.student or grade.name)}</a>'


def _tone(outcome: str) -> str:
    return "passed" if outcome == "passed" else "other"


def _cell(result: Result | None) -> str:
    if result is None:
        return '<td class="scenario" title="not run">–'
    if result.outcome == "passed":
        return f'<td class="scenario passed">✓ {result.weight}'
    return f'<td class="scenario other" title="{_text(result.summary)}">✗ 0'
