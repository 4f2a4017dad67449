"""The drawing's commands. The page sends its text with each, so it holds no parser of its own."""

import asyncio
import re
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from rungbox.program.language.lines import MAX_LINE_LENGTH
from rungbox.program.language.sketch import arranging, completion, edits, entry, palette
from rungbox.program.language.sketch.edits import How
from rungbox.program.language.sketch.entry import Entry, WrongOperand
from rungbox.program.language.sketch.sketch import Sketch
from rungbox.program.language.sketch.splicing import Cursor, Edited, rung_at
from rungbox.program.language.sketch.tree import CONTACTS, with_stem
from rungbox.program.language.sketch.vocabulary import library
from rungbox.program.language.strings import STRING
from rungbox.web.workbench import Json, Workbench, command

Line = Annotated[str, Field(max_length=MAX_LINE_LENGTH)]


class Edit(BaseModel):
    do: Literal["place", "type", "delete", "add", "copy", "remove", "move", "comment"]
    cursor: Cursor = Cursor()
    entry: tuple[Line, Annotated[list[Line], Field(max_length=64)]] = ("", [])
    how: How = "series"
    to: int = 0
    words: str | None = None  # a typed line, a comment, or pasted rungs


class _NeedsForm(Exception):
    def __init__(self, form: Json, **wrong: object) -> None:
        self.wrong = {"form": form, **wrong}


@command
async def sketch(
    bench: Workbench, plc: str, text: str, listing: str | None = None, edit: Edit | None = None
) -> Json:
    """The text's rungs, after the edit if there is one."""
    board = bench.desk(plc).board

    def work() -> Json:
        if edit is None:
            return board.shown(board.open(text), listing)
        try:
            edited, cursor = _done(board.open(text), edit)
        except WrongOperand as wrong:
            return {"wrong": {"field": wrong.field, "message": str(wrong)}}
        except _NeedsForm as needs:
            return {"wrong": needs.wrong}
        return board.shown(edited, listing) | {"text": edited.text, "cursor": cursor}

    return await asyncio.to_thread(work)


def _done(sketch: Sketch, edit: Edit) -> Edited:
    cursor, index = edit.cursor, edit.cursor.rung
    match edit.do:
        case "place":
            sketch, instruction = entry.built(sketch, Entry(*edit.entry))
            return edits.place(sketch, cursor, instruction, edit.how)
        case "type":
            return _typed(sketch, cursor, edit.words or "")
        case "delete":
            return edits.delete(sketch, cursor)
        case "add":
            return arranging.add(sketch, index, edit.words)
        case "copy":
            return arranging.copy(sketch, index)
        case "remove":
            return arranging.remove(sketch, index)
        case "move":
            return arranging.move(sketch, index, edit.to)
        case "comment":
            return arranging.comment(sketch, index, edit.words or "")


def _typed(sketch: Sketch, cursor: Cursor, line: str) -> Edited:
    """A whole rung, a NAME line, or an instruction. One that is not complete goes to a form."""
    if len(line) > MAX_LINE_LENGTH:
        raise ValueError(f"a line may have {MAX_LINE_LENGTH} characters")
    if re.search("->|→", STRING.sub("", line)):
        return entry.typed_rung(sketch, cursor.rung, line)
    if naming := re.fullmatch(r"\s*NAME\s+(.*)", line, re.IGNORECASE):
        return Edited(entry.named(sketch, naming[1]), cursor)
    begun, how = entry.typed(sketch, line)
    fields = _form(sketch, begun, how)
    key, operands = fields["key"], fields["operands"]
    is_text = how != "rung" and rung_at(sketch, cursor.rung) and sketch.obstacle(cursor.rung)
    if is_text or not all(
        each["optional"] or operands[n] for n, each in enumerate(fields["fields"])
    ):
        raise _NeedsForm(fields)
    try:
        sketch, instruction = entry.built(sketch, Entry(key, operands))
    except WrongOperand as wrong:
        raise _NeedsForm(fields, field=wrong.field, message=str(wrong)) from None
    return edits.place(sketch, cursor, instruction, how)


@command
async def form(
    bench: Workbench, plc: str, text: str, key: Line, operands: Sequence[Line] = ()
) -> Json:
    """The fields of an instruction."""
    sketch = await asyncio.to_thread(bench.desk(plc).board.open, text)
    return _form(sketch, Entry(key, operands), "series")


def _form(sketch: Sketch, begun: Entry, how: How) -> Json:
    spec, filled = entry.spec_of(sketch, begun.key), entry.prefilled(sketch, begun)
    return {
        "key": with_stem(spec, "AN").key if spec.role in CONTACTS else filled.key,
        "operands": filled.operands,
        "how": how,
        "title": palette.title(spec),
        "meaning": palette.meaning(sketch.vocabulary, spec),
        "variants": palette.variants(spec),
        "fields": [
            {
                "label": palette.label(spec, n),
                "takes": palette.takes(spec, n),
                "optional": each.optional,
            }
            for n, each in enumerate(spec.parameters)
        ],
    }


@command
async def suggest(
    bench: Workbench,
    plc: str,
    text: str,
    key: Line,
    field: Annotated[int, Field(ge=0)],
    typed: Line,
) -> list[completion.Choice]:
    """For one field of a form."""
    sketch = await asyncio.to_thread(bench.desk(plc).board.open, text)
    if field >= len((spec := entry.spec_of(sketch, key)).parameters):
        raise ValueError(f"{spec.title} has no such operand")
    return await asyncio.to_thread(completion.operands, sketch, spec, field, typed, declares=True)


@command
async def complete(bench: Workbench, plc: str, text: str, before: Line, is_text: bool) -> Json:
    sketch = await asyncio.to_thread(bench.desk(plc).board.open, text)
    replaces, choices = await asyncio.to_thread(completion.line, sketch, before, is_text)
    return {"replaces": replaces, "choices": choices}


@command
async def comment(bench: Workbench, plc: str, text: str, rung: int) -> str:
    return arranging.comment_of(await asyncio.to_thread(bench.desk(plc).board.open, text), rung)


@command
async def tools(bench: Workbench) -> Sequence[palette.Tool]:
    asyncio.get_running_loop().run_in_executor(None, library)  # before the first key asks for it
    return palette.TOOLS
