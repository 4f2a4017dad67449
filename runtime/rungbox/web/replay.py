"""A scenario's run, recorded in a worker process and shown in place of the live bench."""

import json
import zlib
from functools import partial
from typing import Any, NamedTuple

from rungbox.bench.running.wiring import Wiring
from rungbox.plc.kernel.assembler import Assembly, assemble
from rungbox.plc.motion.usage import usage_of
from rungbox.plc.plc import Plc
from rungbox.program.language.loader import load_source, text_source
from rungbox.program.language.program import Program
from rungbox.scenarios.stage import Stage
from rungbox.scenarios.syntax import read_scenarios
from rungbox.scenarios.verdict import Attempt, rerun
from rungbox.web import wires
from rungbox.web.history import Frame, Moment, note_cells

MAX_SHOTS, BUDGET = 1000, 4 * 1024 * 1024


class Shot(NamedTuple):
    frame: Frame
    fronts: bytes  # as compressed JSON, since a picture is many small objects

    @property
    def size(self) -> int:
        return self.frame.size + len(self.fronts)


class Recording(NamedTuple):
    shots: list[Shot]  # the last is of the moment at which the scenario ended
    code_size: int


def warm_up() -> None:
    """For a new worker: load the kernel and both grammars."""
    Plc.from_source("X0 -> OT Y0").scan()
    read_scenarios(text_source("expect Y0"))


def record(attempt: Attempt, plc: str, number: int) -> Recording:
    recorders: list[_Recorder] = []
    rerun(attempt, number, lambda *bench: recorders.append(_Recorder(plc, *bench)))
    return recorders[0].finish()


class _Recorder:
    """In each interval it keeps one regular shot, and one of the last edge.

    The interval begins as one scan, and doubles whenever there is too much. It watches no device,
    since the scenario would then look more often, and might end at another time.
    """

    def __init__(self, plc: str, wiring: Wiring, stage: Stage) -> None:
        if plc not in wiring.controllers:
            raise ValueError(f"that scenario runs another project, which has no PLC named {plc}")
        self._wiring, self._controller = wiring, wiring.controllers[plc]
        self._cells = note_cells(self._controller.engine.assembly)
        self._interval, self._size = self._controller.period, 0
        self._shots: dict[tuple[int, bool], Shot] = {}
        stage.on_edge = partial(self._keep, is_edge=True)
        wiring.clock.at(1, self._tick)  # just after the first scan

    def finish(self) -> Recording:
        shots = {each.frame.time: each for each in [*self._shots.values(), self._shot()]}
        in_order = [shots[time] for time in sorted(shots)]
        return Recording(in_order, len(self._controller.engine.assembly.code))

    def _tick(self) -> None:
        self._keep(is_edge=False)
        self._wiring.clock.after(self._interval, self._tick)

    def _keep(self, is_edge: bool) -> None:
        self._file(self._shot(), is_edge)
        while len(self._shots) > MAX_SHOTS or (self._size > BUDGET and len(self._shots) > 2):
            earlier, self._shots, self._size = self._shots, {}, 0
            self._interval *= 2
            for (_, was_edge), shot in earlier.items():
                self._file(shot, was_edge)

    def _file(self, shot: Shot, is_edge: bool) -> None:
        key = shot.frame.time // self._interval, is_edge
        if not is_edge and key in self._shots:
            return
        replaced = self._shots.pop(key, None)
        self._shots[key] = shot
        self._size += shot.size - (replaced.size if replaced else 0)

    def _shot(self) -> Shot:
        frame = Frame.of(self._controller, self._cells)
        return Shot(frame, zlib.compress(json.dumps(wires.fronts(self._wiring)).encode(), 1))


def _as_checked(running: Program) -> Assembly:
    """Loaded afresh, since an online change leaves the locals of blocks where they were."""
    program = load_source(running.source, running.system, running.surroundings)
    return assemble(program, True, usage_of(program).writers)


class Replay:
    """Its frames have negative numbers, below those of the replay before it."""

    def __init__(self, recording: Recording, program: Program, earlier: "Replay | None") -> None:
        """``program`` is the running one, whose text was recorded. Raises ValueError."""
        self.program, self._shots, self._assembly = program, recording.shots, _as_checked(program)
        if len(self._assembly.code) != recording.code_size:
            raise ValueError("the project's files have changed; start Rungbox again to replay")
        self._cells = note_cells(self._assembly)
        end = earlier.numbers.start if earlier else 0
        self.numbers: range = range(end - len(self._shots), end)

    @property
    def times(self) -> list[int]:
        return [each.frame.time for each in self._shots]

    def moment(self, number: int) -> Moment:
        return self._shots[self.numbers.index(number)].frame.moment(self._assembly, self._cells)

    def look(self, number: int) -> dict[str, Any]:
        """What it shows in place of the live bench, besides the moment."""
        fronts: dict[str, Any] = json.loads(
            zlib.decompress(self._shots[self.numbers.index(number)].fronts)
        )
        span = self.numbers.start, self.numbers.stop  # the end of a span stands for "live"
        return fronts | {"history": span, "fault": None, "message": None, "isReplay": True}
