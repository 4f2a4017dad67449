"""What the page's commands work on, and the table of them."""

import asyncio
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ConfigDict, validate_call

from rungbox.base.host.names import RUNNING_SUFFIX
from rungbox.base.host.pacer import Pacer
from rungbox.base.host.processes import ProcessPool
from rungbox.bench.running.state import state_file
from rungbox.bench.running.wiring import Wiring
from rungbox.web import wires
from rungbox.web.desk import Desk
from rungbox.web.program_file import ProgramFile
from rungbox.web.replay import warm_up
from rungbox.web.task import Picture

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")
Json = dict[str, Any]

COMMANDS: dict[str, Callable[..., Any]] = {}
_LISTENS_FOR_S = 5  # frames are decoded for this long after a look


def command(function: Function) -> Function:
    config = ConfigDict(arbitrary_types_allowed=True, defer_build=True)
    COMMANDS[function.__name__] = validate_call(config=config)(function)
    return function


class Workbench:
    def __init__(
        self, wiring: Wiring, pacer: Pacer, state: Path, checkers: ProcessPool | None = None
    ) -> None:
        """Several workbenches can share ``checkers``."""
        self._state, self.checkers = state, checkers or ProcessPool(warm_up)
        self.pictures: dict[str, Picture] = {}  # the task's, by their names in the page
        self.wiring, self.pacer, self.frames = wiring, pacer, wires.FrameLog()
        # A page may outlive its bench, and find another project at the same address.
        paths = [wiring.project.path, *(each.path for each in wiring.project.plcs)]
        self.key = hashlib.sha256(ascii([each.resolve() for each in paths]).encode()).hexdigest()
        self._desks: dict[str, Desk] = {}
        self._deaf_at: asyncio.TimerHandle | None = None

    def desk(self, name: str) -> Desk:
        if name not in self._desks:
            paths = {each.name: each.path for each in self.wiring.project.plcs}
            if name not in paths:
                raise ValueError(f"there is no PLC named {name}")
            copy = state_file(self.wiring.project, name, self._state, RUNNING_SUFFIX)
            controller = self.wiring.controllers[name]
            file = ProgramFile(paths[name], copy, controller.program.surroundings.encoding)
            self._desks[name] = Desk(controller, file)
        return self._desks[name]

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
