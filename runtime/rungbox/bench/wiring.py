"""A project's members, built and put on one clock."""

from datetime import datetime

from rungbox.bench.project import Project
from rungbox.links.clock import MILLISECOND, VIRTUAL_START, Clock
from rungbox.plc.controller import Controller


class BenchError(Exception):
    """The bench cannot start or cannot finish. Its text is one line that says what to change."""


class Wiring:
    def __init__(self, project: Project, start_time: datetime = VIRTUAL_START) -> None:
        self.project = project
        self.clock = Clock(project.start_time or start_time)
        self.controllers = {
            plc.name: Controller(
                plc.name, plc.program, self.clock, round(plc.table.scan_ms * MILLISECOND)
            )
            for plc in project.plcs
        }

    @property
    def failed(self) -> bool:
        """Whether an error has stopped a PLC."""
        return any(each.fault and not each.running for each in self.controllers.values())
