"""A project's members, built and put on one clock."""

from rungbox.bench.project import Project
from rungbox.links.clock import MILLISECOND, Clock
from rungbox.plc.controller import Controller


class Wiring:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.clock = Clock()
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
