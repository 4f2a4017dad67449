"""One PLC as the workbench has it: with its drawing, history, chart and file."""

import asyncio
import time
from collections.abc import Iterable
from typing import Any

from rungbox.plc.control.controller import Controller
from rungbox.plc.control.flow import written_position
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import Program
from rungbox.program.language.references import terminals
from rungbox.web import ladder
from rungbox.web.board import Board
from rungbox.web.chart import MAX_CHANGES, Chart
from rungbox.web.history import BUDGET, History, Moment
from rungbox.web.masks import Masks
from rungbox.web.program_file import ProgramFile
from rungbox.web.replay import Replay
from rungbox.web.watch import WatchTable

# Between two looks of the page, so many changes of the I/O get a frame of their own.
_FRAMES_A_LOOK = 4


class Desk:
    def __init__(self, controller: Controller, file: ProgramFile, budget: int = BUDGET) -> None:
        """``budget`` is the history's, in bytes. The chart gets its share of another."""
        self.controller, self.file, self.masks = controller, file, Masks(file.path.name)
        self.masks.hidden(self.running_text)  # a page from before this run may send its masks
        self.board = Board(controller, self.masks, file.path)
        self.changing = asyncio.Lock()  # for two pages that save at once
        self.history, self.chart = (
            History(controller, budget),
            Chart(controller.clock, MAX_CHANGES * budget // BUDGET),
        )
        self.watch = WatchTable()
        self.replay: Replay | None = None  # the latest
        self._program: Program | None = None
        self._frames_left = 0
        self._version = time.time_ns() // 1000  # so that a page notices a bench that is new

    @property
    def running_text(self) -> str:
        return "\n".join(self.controller.program.source.lines)

    @property
    def version(self) -> int:
        """It goes up when the program changes, by whatever way."""
        if self._program is not self.controller.program:
            self._program = self.controller.program
            self._version += 1
            self._terminals = terminals(self._program)[: ladder.MAX_TERMINALS]
        return self._version

    def replay_with(self, frame: int | None) -> Replay | None:
        """The replay that has this frame, if its program still runs."""
        replay = self.replay
        if replay and replay.program is self.controller.program and (frame or 0) in replay.numbers:
            return replay
        return None

    def moment(self, frame: int | None) -> Moment:
        """History's frames are numbered from 0, and a replay's below. A lost replay gives now."""
        if frame is None or frame >= 0:
            return self.history.at(frame)
        replay = self.replay_with(frame)
        return replay.moment(frame) if replay else self.history.at(None)

    def look(self, frame: int | None, positions: Iterable[int]) -> dict[str, Any]:
        version, controller = self.version, self.controller
        self.history.record()
        if not self._frames_left:
            controller.watch(self._terminals, self._io_changed)
        self._frames_left = _FRAMES_A_LOOK
        moment, replay = self.moment(frame), self.replay_with(frame)
        return {
            "version": version,
            "time": moment.time,
            "scan": moment.flow.scan,
            "running": moment.running,
            "history": self.history.span,
            "flow": ladder.live(moment, positions),
            "panel": [int(moment.memory.read(each, 1)[0]) for each in self._terminals],
            "forces": {str(device): on for device, on in moment.memory.forces.bits.items()},
            "fault": self._fault(),
            "message": controller.message,
            "isReplay": False,
        } | (replay.look(frame) if replay and frame else {})

    def _io_changed(self) -> None:
        self.history.record()
        self._frames_left -= 1
        if not self._frames_left:
            self.controller.watch((), self._io_changed)

    def _fault(self) -> dict[str, Any] | None:
        fault, program = self.controller.fault, self.controller.program
        if fault is None:
            return None
        is_current = fault.instruction in program.instructions
        at = (
            written_position(program, program.instructions.index(fault.instruction))
            if is_current
            else None
        )
        place = f"Line {fault.instruction.place.line}, " if fault.instruction else ""
        return {"at": at, "place": place, "cause": redacted(f"E{fault.code}: {fault.cause}")}
