"""The commands behind the task, Check and Replay."""

import asyncio
from functools import partial

from rungbox.bench.project.loading import Project
from rungbox.program.language.loader import text_source
from rungbox.scenarios import course
from rungbox.scenarios.syntax import SUFFIX
from rungbox.scenarios.verdict import Attempt, Problem, Verdict, judge
from rungbox.web.masks import LostPassword
from rungbox.web.replay import Replay, record
from rungbox.web.task import read_task
from rungbox.web.workbench import Json, Workbench, command

LESSON_LIMIT_S, LIMIT_S = 20, 120


def _has_scenarios(project: Project) -> bool:
    return any(project.path.parent.glob(f"*{SUFFIX}"))


def is_lesson(project: Project) -> bool:
    return course.is_lesson(project.path.parent)


async def introduce(bench: Workbench) -> Json:
    project = bench.wiring.project
    task = await asyncio.to_thread(read_task, project.path.parent, project.encoding)
    bench.pictures = task.pictures
    if teaches := is_lesson(project):
        bench.checkers.warm()
    return {"nodes": task.nodes, "isLesson": teaches, "canCheck": _has_scenarios(project)}


@command
async def verdict(bench: Workbench, plc: str | None, text: str) -> Json:
    """A lesson's bench is then restarted, if it runs that text. No other is touched."""
    try:
        attempt = _attempt(bench, plc, text)
    except LostPassword as lost:
        return _told(Verdict([], [Problem(str(lost), lost.line)]))
    found = await bench.try_out(judge, attempt)
    runs_it = plc is not None and bench.desk(plc).running_text == attempt.text
    if restarts := runs_it and is_lesson(bench.wiring.project):
        bench.act(partial(bench.wiring.restart, keeps_held=False))
        bench.pacer.set_pace(bench.pacer.speed, is_paused=False)
    return _told(found) | {"hasRestarted": restarts}


@command
async def replay(bench: Workbench, plc: str, text: str, number: int) -> Json:
    """Record the scenario with that place in the verdict. ``look`` then shows its frames."""
    desk, attempt = bench.desk(plc), _attempt(bench, plc, text)
    program = desk.controller.program
    if desk.running_text != attempt.text:
        raise ValueError("the ladder runs another text; apply this one first")
    recording = await bench.try_out(partial(record, plc=plc, number=number), attempt)
    desk.replay = made = await asyncio.to_thread(Replay, recording, program, desk.replay)
    return {"first": made.numbers.start, "times": made.times}


def _attempt(bench: Workbench, plc: str | None, text: str) -> Attempt:
    project = bench.wiring.project
    if plc is not None:
        text = "\n".join(text_source(bench.desk(plc).masks.revealed(text)).lines)
    return Attempt.of(project, plc, text, LESSON_LIMIT_S if is_lesson(project) else LIMIT_S)


def _told(found: Verdict) -> Json:
    return {"hasPassed": found.has_passed, **{k: _json(v) for k, v in found._asdict().items()}}


def _json(value: object) -> object:
    """With objects in place of named tuples."""
    if not isinstance(value, list | tuple):
        return value
    items = list(map(_json, value))
    return (
        dict(zip(fields, items, strict=True))
        if (fields := getattr(value, "_fields", ()))
        else items
    )
