"""What the page's commands work on, and the table of them."""

import asyncio
import hashlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

from pydantic import ConfigDict, validate_call

from rungbox.base.host.names import RUNNING_SUFFIX
from rungbox.base.host.processes import ProcessPool
from rungbox.bench.project.loading import PlcEntry
from rungbox.bench.running.state import state_file
from rungbox.bench.running.wiring import Wiring
from rungbox.scenarios.verdict import Attempt
from rungbox.web import wires
from rungbox.web.chart import Chart
from rungbox.web.desk import Desk
from rungbox.web.program_file import ProgramFile
from rungbox.web.replay import warm_up
from rungbox.web.task import Picture
from rungbox.web.watch import WatchTable

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")
Json = dict[str, Any]

COMMANDS: dict[str, Callable[..., Any]] = {}
GRACE_S = 5  # for a scenario to notice its limit, before its process is ended
_LISTENS_FOR_S = 5  # frames are decoded for this long after a look


def entered_in(table: dict[str, Callable[..., Any]]) -> Callable[[Function], Function]:
    """A decorator. In the table, a function checks its arguments against its annotations."""

    def enter(function: Function) -> Function:
        config = ConfigDict(arbitrary_types_allowed=True, defer_build=True)
        table[function.__name__] = validate_call(config=config)(function)
        return function

    return enter


def command(function: Function) -> Function:
    return entered_in(COMMANDS)(function)


class Pace(Protocol):
    """What keeps the bench's time."""

    speed: float
    is_paused: bool

    def enter(self, action: Callable[[], object], /) -> None: ...
    def set_pace(self, speed: float, is_paused: bool) -> None: ...


class Workbench:
    def __init__(
        self, wiring: Wiring, pacer: Pace, state: Path, checkers: ProcessPool | None = None
    ) -> None:
        """Several workbenches can share ``checkers``."""
        self._state, self.checkers = state, checkers or ProcessPool(warm_up)
        self.pictures: dict[str, Picture] = {}  # the task's, by their names in the page
        self.wiring, self.pacer, self.frames = wiring, pacer, wires.FrameLog(wiring.lan.tap)
        # A page may outlive its bench, and find another project at the same address.
        paths = [wiring.project.path, *(each.path for each in wiring.project.plcs)]
        self.key = hashlib.sha256(ascii([each.resolve() for each in paths]).encode()).hexdigest()
        self.watch, self.chart = WatchTable(), Chart(wiring.clock)  # for a bench with no PLC
        self._desks: dict[str, Desk] = {}
        self._deaf_at: asyncio.TimerHandle | None = None

    def desk(self, name: str) -> Desk:
        if name not in self._desks:
            if not (plc := {each.name: each for each in self.wiring.project.plcs}.get(name)):
                raise ValueError(f"there is no PLC named {name}")
            self._desks[name] = self._new_desk(plc)
        return self._desks[name]

    def _new_desk(self, plc: PlcEntry) -> Desk:
        copy = state_file(self.wiring.project, plc.name, self._state, RUNNING_SUFFIX)
        file = ProgramFile(plc.path, copy, plc.program.surroundings.encoding)
        return Desk(self.wiring.controllers[plc.name], file)

    async def try_out(self, job: Callable[[Attempt], Result], attempt: Attempt) -> Result:
        """In a worker process."""
        return await self.checkers.run(partial(job, attempt), attempt.limit_s + GRACE_S)

    def listen(self) -> None:
        self.close()
        self.wiring.lan.tap.watchers.append(self.frames)
        self._deaf_at = asyncio.get_running_loop().call_later(_LISTENS_FOR_S, self.close)

    def close(self) -> None:
        if self._deaf_at:
            self._deaf_at.cancel()
            self.wiring.lan.tap.watchers.remove(self.frames)
        self._deaf_at = None

    def act(self, action: Callable[[], Result]) -> Result:
        """Between two scans. A ValueError is the user's mistake, and must not end the bench.

        The server runs every command in this. One that awaits needs it again afterwards.
        """
        self.pacer.enter(lambda: None)
        try:
            return action()
        finally:
            self.pacer.enter(lambda: None)
