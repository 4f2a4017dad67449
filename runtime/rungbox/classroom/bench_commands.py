"""What may be asked of a student's bench: by that student, and by a teacher who looks on."""

import asyncio
import inspect
import time
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from pydantic import Field

from rungbox.classroom.records import Checked, HandIn, Work
from rungbox.classroom.room import Room
from rungbox.classroom.seat import MAX_TEXT, Seat
from rungbox.classroom.shares import payer
from rungbox.program.language.encoding import unify_line_ends
from rungbox.program.language.unfinished import UNFINISHED
from rungbox.scenarios.verdict import EMPTY
from rungbox.web import commands, drawing, editing, lesson  # noqa: F401  (they fill COMMANDS)
from rungbox.web.help import catalog_help
from rungbox.web.masks import Legend, LostPassword
from rungbox.web.workbench import COMMANDS, Json, entered_in

_OWN: dict[str, Callable[..., Any]] = {}
_own = entered_in(_OWN)

# Lists, so that a new command of the workbench reaches no student until it is put here.
_READING = {"panel", "source", "sketch", "problems"}
_ON_A_THREAD = _READING | {"form", "suggest", "complete", "comment", "upload", "apply"}
_ON_OWN_PLC = {"apply", "keep", "verdict", "replay", "hand_in"}
_OPERATING = {
    "write",
    "force",
    "mode",
    "restart",
    "power_cut",
    "dismiss",
    "touch",
    "repair",
    "fault",
}
_TIMING = {"pace", "step", "chart", "export"}
FOR_LOOKING = _READING | {"greeting", "look", "inspect", "items", "tools"}
FOR_STUDENTS = FOR_LOOKING | _ON_A_THREAD | _ON_OWN_PLC | _OPERATING | _TIMING


async def run(room: Room, seat: Seat, name: str, arguments: Json, is_owner: bool) -> Any:
    """Each command is charged to the student, who waits if that has been too much."""
    if max(len(str(arguments.get(each, ""))) for each in ("text", "edit")) > MAX_TEXT:
        raise ValueError(f"a program in a class may have {MAX_TEXT} characters")
    if name in _ON_OWN_PLC and arguments.get("plc") != seat.plc:
        raise ValueError(f"this PLC's program is given; yours is that of {seat.plc}")
    own = _OWN.get(name)
    command = (
        partial(own, room, seat, **arguments) if own else partial(COMMANDS[name], seat, **arguments)
    )
    share = seat.allowance.commands
    payer.set(share if is_owner else None)
    if is_owner and name in _ON_A_THREAD:
        async with seat.allowance.thread:
            await share.refilled()
            return await command()
    if is_owner:
        await share.refilled()
    # One routine look to each turn of the loop, so that on a busy machine actions overtake them.
    if name == "look" and not seat.has_acted:
        async with room.routine:
            await asyncio.sleep(0)
    seat.has_acted = name != "look"
    seat.pace.catch_up()
    began = time.thread_time()
    try:
        result = command()
    finally:
        share.spend((time.thread_time() - began) * is_owner)
    return await result if inspect.isawaitable(result) else result


@_own
def greeting(room: Room, seat: Seat) -> Json:
    offer, student = seat.offer, room.register.students[seat.student]
    later = list(room.shelf.offers)[list(room.shelf.offers).index(offer.name) + 1 :]
    handed_in = student.on(offer.name).handed_in
    can_check = any(not each.is_hidden for each in offer.lesson.scenarios)
    return {
        "title": offer.title,
        "project": seat.key,
        "plcs": list(seat.wiring.controllers),
        "help": catalog_help(),
        "task": {"nodes": offer.task.nodes, "isLesson": True, "canCheck": can_check},
        "course": {
            "student": student.name,
            "next": next((each for each in later if each in room.register.settings.open), None),
            "handedIn": handed_in and seat.desk(seat.plc).masks.hidden(handed_in.text),
        },
    }


@_own
async def keep(
    room: Room,
    seat: Seat,
    plc: str,
    text: str,
    version: str,
    page: Annotated[str, Field(max_length=40)],
    legend: Legend | None = None,
) -> Json:
    """Saves it, and leaves the running program as it is."""
    text = unify_line_ends(seat.desk(plc).masks.revealed(text, legend))
    return {"version": await room.on_disk(partial(seat.program.save, text, version, page=page))}


@_own
async def verdict(room: Room, seat: Seat, plc: str, text: str) -> Json:
    """Only a Check of the saved text counts as progress."""
    try:
        is_saved = _plain(seat, text) == seat.program.open()[0]
    except LostPassword:  # which the verdict reports, with its line
        is_saved = False
    found = await lesson.verdict(seat, plc, text)
    if not is_saved:
        return found
    failed = [each["title"] for each in found["results"] if each["outcome"] != "passed"]
    failing = (
        "an error, or an unfinished program" if found["problems"] else next(iter(failed), None)
    )

    def noted(work: Work) -> dict[str, object]:
        same = work.checked if work.checked and work.checked.failing == failing else None
        total = sum(not each.is_hidden for each in seat.offer.lesson.scenarios)
        checked = Checked(
            passed=len(found["results"]) - len(failed),
            total=total,
            failing=failing,
            tries=same.tries + 1 if same else 1,
            since=same.since if same else time.time(),
        )
        return {"checked": checked}

    await room.on_disk(partial(room.register.change_work, seat.student, seat.offer.name, noted))
    return found


@_own
async def hand_in(room: Room, seat: Seat, plc: str, text: str, anyway: bool = False) -> str | None:
    """Or, without ``anyway``, gives the reason why it would get no marks.

    Its mark is for the teacher alone, or handing in would tell of the hidden scenarios.
    """
    plain = _plain(seat, text)
    if plain != seat.program.open()[0]:
        raise ValueError("this is not your saved program; it has been changed in another window")
    if not anyway and (reason := await _why_worthless(seat, text)):
        return reason

    def handed(work: Work) -> dict[str, object]:
        is_same = work.handed_in and work.handed_in.text == plain
        return {} if is_same else {"handed_in": HandIn(text=plain, time=time.time())}

    await room.on_disk(partial(room.register.change_work, seat.student, seat.offer.name, handed))
    room.want_marks()
    return None


def _plain(seat: Seat, text: str) -> str:
    """As it would be stored."""
    revealed = seat.desk(seat.plc).masks.revealed(text)
    return unify_line_ends(revealed).encode(errors="replace").decode()


async def _why_worthless(seat: Seat, text: str) -> str | None:
    async with seat.allowance.thread:
        await seat.allowance.commands.refilled()
        problems = await editing.problems(seat, seat.plc, text)
        sketch = await asyncio.to_thread(seat.desk(seat.plc).board.open, text)
    for each in problems:
        if each["isError"] or each["message"] == UNFINISHED:
            return f"line {each['line']}: {each['message']}"
    return None if sketch.instructions else EMPTY
