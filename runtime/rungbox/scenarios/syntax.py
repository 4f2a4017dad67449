"""From a ``.scenario`` file to its scenarios."""

from dataclasses import replace
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from lark import Lark, Token, Tree, UnexpectedInput

from rungbox.program.language.diagnostics import Place, Report, Source
from rungbox.program.language.encoding import composed
from rungbox.program.language.spelling import nearest

SUFFIX = ".scenario"
MAX_LINE, MAX_NESTING, MAX_LINES = 2000, 50, 20_000
MAX_WEIGHT = 1000
_USAGE = {
    "scenario": 'scenario "what it shows", or scenario "what it shows" hidden weight 3',
    "set": "set X0 = 1, DT0 = 50",
    "pulse": "pulse X0, or pulse X0 for 2s",
    "wait": "wait 250ms",
    "expect": 'expect Y0 & DT0 >= 5 within 2s "a hint"',
    "always": 'always Y0 | Y1 "a hint"',
    "never": 'never Y0 & Y1 "a hint"',
    "fault": "fault oven cable_out, or fault rs485 loss = 0.2",
    "heal": "heal oven",
    "power": "power cycle",
    "mode": "mode PROG, or mode filler RUN",
}
_TYPED = str.maketrans("“”；，＝（）\u3000\u00a0", '"";,=()  ')


class Step(NamedTuple):
    place: Place
    tree: Tree[Token]

    @property
    def text(self) -> str:
        """Without its hint or its comment."""
        meta = self.tree.meta
        end = self.tree.children[-1].start_pos if self.hint else meta.end_pos  # type: ignore[union-attr]
        return self.place.source.lines[self.place.line - 1][meta.start_pos : end].strip()

    @property
    def hint(self) -> str:
        last = self.tree.children[-1]
        has_hint = isinstance(last, Token) and last.type == "STRING"
        return str(last)[1:-1] if has_hint else ""


class Scenario(NamedTuple):
    title: str
    place: Place
    steps: list[Step]  # those before the file's first title come first
    is_hidden: bool = False  # from students
    weight: int = 1  # in a mark


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("scenario.lark").read_text("utf-8")
    return Lark(grammar, start="line", parser="lalr", propagate_positions=True)


def read_scenarios(source: Source) -> list[Scenario]:
    """Raises ProgramError with everything that is wrong."""
    report, shared, scenarios = Report(), list[Step](), list[Scenario]()
    source = replace(source, lines=[composed(each) for each in source.lines])
    for place, message, _ in source.warnings:
        report.warn(place, message)
    if len(source.lines) > MAX_LINES:
        report.error(Place(source, MAX_LINES, 1), f"a scenario file may have {MAX_LINES} lines")
        report.raise_errors()
    for number, written in enumerate(source.lines, 1):
        line = written.translate(_TYPED)
        if not line.strip() or line.lstrip()[0] in ";#":
            continue
        place = Place(source, number, len(line) - len(line.lstrip()) + 1)
        if not (tree := _parse(line, place, report)):
            continue
        if tree.data == "title":
            scenarios.append(_titled(tree, place, shared, report))
        else:
            (scenarios[-1].steps if scenarios else shared).append(Step(place, tree))
    report.raise_errors()
    scenarios = scenarios or [Scenario(Path(source.name).stem, Place(source, 1, 1), shared)]
    for each in scenarios:
        if not any(
            step.tree.data in ("expect", "frame", "file", "error", "always", "never")
            for step in each.steps
        ):
            report.error(each.place, "this scenario expects nothing, so it could not fail")
    report.raise_errors()
    return scenarios


def _titled(tree: Tree[Token], place: Place, shared: list[Step], report: Report) -> Scenario:
    title, *words = tree.children
    weights = [int(str(each.children[0])) for each in words if isinstance(each, Tree)]
    if len(weights) > 1 or max(weights, default=1) > MAX_WEIGHT:
        report.error(place, f"a scenario has one weight, from 0 to {MAX_WEIGHT}")
    is_hidden = len(words) > len(weights)
    return Scenario(str(title)[1:-1], place, list(shared), is_hidden, *weights[:1])


def without_hidden(source: Source) -> list[str]:
    """The lines that a student may see: none, if every scenario is hidden. Raises ProgramError.

    The comments on both sides of a hidden scenario go with it, since they may describe it.
    """
    scenarios = read_scenarios(source)
    if all(each.is_hidden for each in scenarios):
        return []
    shown = [each for each in scenarios if not each.is_hidden]
    steps = {step.place.line for each in shown for step in each.steps}
    kept = steps | {each.place.line for each in shown}
    hidden = {each.place.line for each in scenarios if each.is_hidden}
    lines: list[str] = []
    for is_kept, run in groupby(enumerate(source.lines, 1), lambda each: each[0] in kept):
        numbers, texts = zip(*run, strict=True)
        lines += texts if is_kept or hidden.isdisjoint(numbers) else [""]
    return lines


def _parse(line: str, place: Place, report: Report) -> Tree[Token] | None:
    if (
        len(line) > MAX_LINE
        or line.count("(") + line.count("!") + line.lower().count("not") > MAX_NESTING
    ):
        report.error(
            place,
            f"a line may have {MAX_LINE} characters, and {MAX_NESTING} brackets and negations",
        )
        return None
    try:
        return _parser().parse(line)
    except UnexpectedInput as error:
        word = line.split()[0].lower()
        if word in _USAGE:
            report.error(
                place._replace(column=max(error.column, 1)), f"write it as in: {_USAGE[word]}"
            )
        elif match := nearest(word, _USAGE):
            report.error(place, f"unknown step {word}; did you mean {match}?")
        else:
            report.error(place, f"unknown step {word}; the steps are {', '.join(_USAGE)}")
        return None
