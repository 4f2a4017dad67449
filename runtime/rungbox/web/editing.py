"""The editor's commands."""

import asyncio

from pydantic import Base64Bytes

from rungbox.program.language.diagnostics import Diagnostic, ProgramError, printable
from rungbox.program.language.encoding import decode
from rungbox.program.language.loader import reload, text_source
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import Program
from rungbox.web.desk import Desk
from rungbox.web.masks import Legend, LostPassword
from rungbox.web.workbench import Json, Workbench, command


@command
async def source(bench: Workbench, plc: str) -> Json:
    """The file's text, and the running one if that is another."""
    desk = bench.desk(plc)
    text, version = await asyncio.to_thread(desk.file.open)
    running = desk.running_text
    desk.board.forget()  # a library may have changed on disk, too
    await _learn_passwords(desk)
    return {
        "name": desk.file.path.name,
        "lineEnd": await asyncio.to_thread(desk.file.line_end),
        "key": desk.file.key,
        "text": desk.masks.hidden(text),
        "version": version,
        "isRunning": text == running,
        "running": None if text == running else desk.masks.hidden(running),
        "legend": desk.masks.legend,
    }


@command
async def problems(
    bench: Workbench, plc: str, text: str, legend: Legend | None = None
) -> list[Json]:
    desk = bench.desk(plc)
    try:
        return (await _load(desk, await _revealed(desk, text, legend)))[1]
    except LostPassword as lost:
        return [{"line": lost.line, "column": lost.column, "message": str(lost), "isError": True}]


@command
async def apply(
    bench: Workbench,
    plc: str,
    text: str,
    version: str | None,
    legend: Legend | None = None,
    backup: bool = False,
) -> Json:
    """With the file's version, it is saved first, even if it has errors and cannot run."""
    desk = bench.desk(plc)
    async with desk.changing:
        try:
            text = await _revealed(desk, text, legend)
        except LostPassword as lost:
            refusal = f"line {lost.line}: {lost}; nothing was changed"
            if version is not None:
                refusal += f". {await asyncio.to_thread(desk.file.set_aside, text)}, with its stars"
            raise ValueError(refusal) from None
        loaded, found = await _load(desk, text)
        error = None if loaded else f"line {found[0]['line']}: {found[0]['message']}"
        if version is not None:
            version = await asyncio.to_thread(desk.file.save, text, version, backup)
        elif error:
            raise ValueError(f"{error}; nothing was changed")
        if loaded:
            bench.act(lambda: desk.controller.edit(loaded))
            if desk.controller.fault and not desk.controller.running:
                bench.act(desk.controller.start)
        await asyncio.to_thread(desk.file.keep_running, desk.running_text)
    return {"version": version, "problem": error}


@command
async def upload(bench: Workbench, plc: str, name: str, data: Base64Bytes) -> str:
    """A file's text, for the editor."""
    encoding = bench.desk(plc).controller.program.surroundings.encoding
    if "\0" in (text := await asyncio.to_thread(decode, data, encoding)):
        raise ValueError(f"{name} is not a text file; upload a program that ends in .lad")
    return text


async def _revealed(desk: Desk, text: str, legend: Legend | None) -> str:
    if legend and not set(legend.values()) <= set(desk.masks.legend.values()):
        await _learn_passwords(desk)
    return "\n".join(text_source(desk.masks.revealed(text, legend)).lines)


async def _learn_passwords(desk: Desk) -> None:
    """For a page or a draft that is older than this run."""
    for each in await asyncio.to_thread(desk.file.stored_texts):
        desk.masks.hidden(each)


async def _load(desk: Desk, text: str) -> tuple[Program | None, list[Json]]:
    controller = desk.controller
    written = text_source(text, str(desk.file.path))
    try:
        loaded = await asyncio.to_thread(reload, controller.program, written, controller.system)
    except ProgramError as error:
        return None, sorted(map(_problem, error.diagnostics), key=lambda each: not each["isError"])
    return loaded, [_problem(each) for each in loaded.warnings]


def _problem(diagnostic: Diagnostic) -> Json:
    place = diagnostic.place.home
    inside = f" (in {diagnostic.place})" * (place is not diagnostic.place)
    message = printable(redacted(diagnostic.message)) + inside
    return {
        "line": max(place.line, 1),
        "column": max(place.column, 1),
        "message": message,
        "isError": diagnostic.is_error,
    }
