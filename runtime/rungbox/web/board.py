"""The text that is being edited, as rungs: which have been drawn before, and which are running."""

import hashlib
import json
import secrets
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

from rungbox.plc.control.controller import Controller
from rungbox.program.language.encoding import unify_line_ends
from rungbox.program.language.program import Program
from rungbox.program.language.sketch.outline import shared_ends
from rungbox.program.language.sketch.reading import Reading
from rungbox.program.language.sketch.sketch import Sketch
from rungbox.program.language.sketch.vocabulary import Setting
from rungbox.web.masks import Masks
from rungbox.web.pictures import Json, picture

Meaning = tuple[str, ...]

_LISTINGS = 4  # kept, since several pages can show one program


class _Running(NamedTuple):
    meaning: Meaning
    position: int  # of its first instruction, as written
    step: int


class _Row(NamedTuple):
    """A rung in the page's list. An edit of another rung leaves it as it is."""

    id: str  # of its picture
    lengths: tuple[int, int, int]  # in lines: of the gap above it, its comment, and its code
    heading: list[str]
    obstacle: str
    isDefinition: bool  # as the page spells it
    at: int | None
    step: int | None


class Board:
    """Its methods run on other threads than the bench's."""

    def __init__(self, controller: Controller, masks: Masks, path: Path) -> None:
        self._controller, self._masks, self._path = controller, masks, path
        self._lock = Lock()
        self._sketch: Sketch | None = None
        self._pictures = WeakKeyDictionary[Reading, tuple[str, Json]]()
        self._listings: dict[str, list[_Row]] = {}
        self._running: tuple[Program, list[_Running]] | None = None

    def forget(self) -> None:
        self._sketch = None

    def open(self, text: str) -> Sketch:
        text, surroundings = unify_line_ends(text), self._controller.program.surroundings
        with self._lock:
            if earlier := self._sketch:
                self._sketch = earlier.with_text(text)
            else:
                setting = Setting(self._controller.system, surroundings, str(self._path))
                self._sketch = Sketch(text, setting)
            return self._sketch

    def shown(self, sketch: Sketch, listing: str | None) -> Json:
        """What differs from the page's ``listing``, of which it keeps a head and a tail."""
        with self._lock:
            self._sketch, old = sketch, self._listings.get(listing or "", [])
            rows = list(self._rows(sketch))
            head, tail = shared_ends(old, rows)
            changed, known = slice(head, len(rows) - tail), {each.id for each in old}
            drawn = (self._pictures[each.reading] for each in sketch.rungs[changed])
            self._listings[listing := secrets.token_hex(8)] = rows
            self._listings = dict(list(self._listings.items())[-_LISTINGS:])
            return {
                "listing": listing,
                "keeps": (head, tail),
                "rungs": [each._asdict() for each in rows[changed]],
                "pictures": {key: each for key, each in drawn if key not in known},
                "names": [*sketch.vocabulary.names],
            }

    def _rows(self, sketch: Sketch) -> Iterator[_Row]:
        twins = dict(_pairs([each.reading.meaning for each in sketch.rungs], self._running_rungs()))
        above = 0
        for index, rung in enumerate(sketch.rungs):
            if not (found := self._pictures.get(rung.reading)):
                drawn = picture(rung.reading, sketch.vocabulary)
                key = hashlib.sha256(json.dumps(drawn).encode()).hexdigest()[:12]
                found = self._pictures[rung.reading] = key, drawn
            twin = twins.get(index)
            yield _Row(
                found[0],
                (rung.top - above, rung.start - rung.top, rung.stop - rung.start),
                sketch.comments(rung),
                sketch.obstacle(index),
                rung.is_definition,
                twin and twin.position,
                twin and twin.step,
            )
            above = rung.stop

    def _running_rungs(self) -> list[_Running]:
        program = self._controller.program
        if not self._running or self._running[0] is not program:
            self._running = program, list(self._rungs_of(program))
        return self._running[1]

    def _rungs_of(self, program: Program) -> Iterator[_Running]:
        """Rungs that share a line count as one, as in a sketch."""
        written = program.written
        starts = [
            each.start
            for each in program.written_rungs
            if not each.start
            or written[each.start - 1].place.line != written[each.start].place.line
        ]
        for start, stop in zip(starts, [*starts[1:], len(written)], strict=False):
            texts = (each.spelled(by_name=False) for each in written[start:stop])
            meaning = tuple(self._masks.hidden(each) if "=" in each else each for each in texts)
            yield _Running(meaning, start, program.step_addresses[program.expansion_starts[start]])


def _pairs(
    edited: Sequence[Meaning], running: Sequence[_Running]
) -> Iterator[tuple[int, _Running]]:
    """Each rung that runs as it stands, by its index. An edit leaves most at the head and tail."""
    meanings = [each.meaning for each in running]
    head, tail = shared_ends(edited, meanings)
    ends = len(edited) - tail, len(running) - tail
    middle = SequenceMatcher(None, edited[head : ends[0]], meanings[head : ends[1]])
    runs = [
        (head + ours, head + theirs, size) for ours, theirs, size in middle.get_matching_blocks()
    ]
    for ours, theirs, size in [(0, 0, head), *runs, (*ends, tail)]:
        yield from enumerate(running[theirs : theirs + size], ours)
