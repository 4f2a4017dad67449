"""The public face of a bench."""

import os
from pathlib import Path
from typing import Self

from rungbox.bench.project import load_project
from rungbox.bench.wiring import Wiring
from rungbox.links.clock import microseconds
from rungbox.plc.plc import Plc


class Bench:
    """The members of a project, on one virtual clock."""

    def __init__(self, wiring: Wiring) -> None:
        self._clock = wiring.clock
        self._members = {name: Plc(each) for name, each in wiring.controllers.items()}

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """From a program, a project file, or a folder. It opens no port and writes no file."""
        return cls(Wiring(load_project(Path(path))))

    def run(self, seconds: float) -> None:
        """Let virtual time pass."""
        self._clock.run_until(self._clock.now + microseconds(seconds))

    def __getitem__(self, name: str) -> Plc:
        if name not in self._members:
            raise KeyError(f"no member named {name}; the bench has {', '.join(self._members)}")
        return self._members[name]
