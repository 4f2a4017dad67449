"""The public face of a bench."""

import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from rungbox.base.time.clock import microseconds
from rungbox.bench.handle import Handle
from rungbox.bench.project.loading import load_project
from rungbox.bench.running.naming import probe
from rungbox.bench.running.wiring import Wiring
from rungbox.plc.plc import Plc
from rungbox.program.language.diagnostics import about_encodings
from rungbox.wires.virtual.faults import Fault

log = logging.getLogger(__name__)


class Bench:
    """The members of a project, on one virtual clock."""

    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._clock = wiring, wiring.clock
        self._members: dict[str, Any] = {
            name: Plc(each) for name, each in wiring.controllers.items()
        }
        self._members |= {name: Handle(each) for name, each in wiring.devices.items()}
        self._members |= {name: Handle(each) for name, each in wiring.plants.items()}

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """From a program, a project file, or a folder. It opens no port and keeps no state."""
        project = load_project(Path(path))
        doubts = about_encodings(each for plc in project.plcs for each in plc.warnings)
        for warning in (*project.warnings, *doubts):
            log.warning("%s", warning)
        return cls(Wiring(project))

    def run(self, seconds: float) -> None:
        """Let virtual time pass."""
        self._clock.advance_to(self._clock.now + microseconds(seconds))

    def inject(self, on: str, **fault: Any) -> None:
        """Start a fault on a member or a serial line. Keywords are as in ``[[fault]]``."""
        self._wiring.conditions(on).add(Fault(**fault))

    def heal(self, on: str) -> None:
        """End every fault there."""
        self._wiring.conditions(on).remove()

    def trace(self, watcher: Callable[[str], object] = print) -> None:
        """From now on, pass each frame on the bench to ``watcher``, as ``--trace`` prints it."""
        self._wiring.lan.tap.watchers.append(lambda traffic: watcher(str(traffic)))

    def __getitem__(self, name: str) -> Any:
        """A Plc, equipment or a plant; or with a dot, a value, as in ``meter.HR0:u16``."""
        if "." in name:
            return probe(name, self._wiring).value()
        if name not in self._members:
            raise KeyError(f"no member named {name}; the bench has {', '.join(self._members)}")
        return self._members[name]

    def __setitem__(self, name: str, value: Any) -> None:
        probe(name, self._wiring).write(value)
