"""A project's members, built and put on one clock and one LAN."""

from datetime import datetime
from functools import partial

from rungbox.bench.project import Project
from rungbox.links.clock import MILLISECOND, VIRTUAL_START, Clock
from rungbox.links.durations import parse_duration
from rungbox.links.faults import Conditions
from rungbox.links.lan import Lan
from rungbox.plc.controller import Controller, Setup


class BenchError(Exception):
    """The bench cannot start or cannot finish. Its text is one line that says what to change."""


class Wiring:
    def __init__(self, project: Project, start_time: datetime = VIRTUAL_START) -> None:
        table = project.table
        self.project = project
        self.clock = Clock(table.start_time or start_time)
        self.lan = Lan(self.clock, table.network.guard)
        self.controllers: dict[str, Controller] = {}
        for plc in project.plcs:
            setup = Setup(round(plc.table.scan_ms * MILLISECOND), table.seed, plc.ethernet)
            self.controllers[plc.name] = Controller(plc.name, plc.program, self.lan, setup)
        self._conditions = {name: each.conditions for name, each in self.controllers.items()}
        for entry in table.fault:
            conditions, fault = self.conditions(entry.on), entry.fault
            self.clock.at(parse_duration(entry.at), partial(conditions.add, fault))
            if entry.until:
                self.clock.at(parse_duration(entry.until), partial(conditions.remove, fault))

    def conditions(self, name: str) -> Conditions:
        """Where the faults of a member or a line go."""
        if name not in self._conditions:
            raise ValueError(f"no member named {name}; the bench has {', '.join(self._conditions)}")
        return self._conditions[name]

    @property
    def failed(self) -> bool:
        """Whether an error has stopped a PLC."""
        return any(each.fault and not each.running for each in self.controllers.values())
