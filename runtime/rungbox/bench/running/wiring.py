"""A project's members, built and put on one clock and one LAN."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import NamedTuple

from rungbox.base.time.clock import MILLISECOND, VIRTUAL_START, Clock, Event
from rungbox.base.time.durations import parse_duration
from rungbox.bench.equipment import models
from rungbox.bench.equipment.base import Model
from rungbox.bench.plants.driven import DrivenAxis
from rungbox.bench.plants.plant import Plant, PlantEntry
from rungbox.bench.project.loading import Project
from rungbox.bench.running.legends import Legends
from rungbox.plc.comms.declarations import PROTOCOLS
from rungbox.plc.control.controller import Controller, Setup
from rungbox.wires.ftp.serving import Serving
from rungbox.wires.protocols.ethernet_ip import encapsulation, words
from rungbox.wires.virtual.faults import Conditions, Fault
from rungbox.wires.virtual.lan import Interface, Lan
from rungbox.wires.virtual.serial.lines import Lines

TRACE_WORDS = models.TRACE_WORDS | {name: each.words for name, each in PROTOCOLS.items()}
TRACE_WORDS[encapsulation.PROTOCOL] = words.WORDS


class BenchError(Exception):
    """The bench cannot start or cannot finish. Its text is one line that says what to change."""


class Member(NamedTuple):
    """What PLCs and devices have in common."""

    key: str  # of its table in the project file
    conditions: Conditions
    interface: Interface | None
    ftp_server: Serving | None
    publish: str | None
    port_offset: int


class Wiring:
    def __init__(
        self,
        project: Project,
        start_time: datetime = VIRTUAL_START,
        for_coverage: bool = False,
        takes_short_cuts: bool = True,
    ) -> None:
        table = project.table
        self.project = project
        self.clock = Clock(table.start_time or start_time)
        self.lan = Lan(self.clock, table.network.guard)
        self.lan.tap.styles = TRACE_WORDS
        self.lines = Lines(self.clock, self.lan.tap, table.seed)
        self.controllers: dict[str, Controller] = {}
        self.devices: dict[str, Model] = {}
        self.members: dict[str, Member] = {}
        for plc in project.plcs:
            setup = Setup(
                round(plc.table.scan_ms * MILLISECOND),
                table.seed,
                plc.ethernet,
                plc.services,
                plc.com,
                for_coverage,
                takes_short_cuts,
                plc.table.motion,
            )
            controller = self.controllers[plc.name] = Controller(
                plc.name, plc.program, self.lan, self.lines, setup
            )
            self.members[plc.name] = Member(
                f"plc.{plc.name}",
                controller.conditions,
                controller.ethernet.interface,
                plc.services.ftp_server,
                plc.publish,
                plc.table.port_offset,
            )
        for entry in project.devices:
            device = self.devices[entry.name] = entry.build(self.lan, self.lines, table.seed)
            self.members[entry.name] = Member(
                f"device.{entry.name}",
                device.site.conditions,
                device.interface,
                device.ftp_server,
                entry.publish,
                entry.table.port_offset,
            )
        tables = {each.name: each.table for each in project.devices}
        self.lan.tap.legends = Legends(self.controllers, self.devices, tables)
        self.plants = {each.name: self._plant(each) for each in project.plants}
        self._planned = list(self._plan_faults())

    def restart(self, keeps_held: bool) -> None:
        """Put everything as a scenario finds it. The clock goes on, and files stay."""
        for event in self._planned:
            event.cancel()
        for line in self.lines.shared.values():
            line.conditions.remove()
        for member in self.members.values():
            member.conditions.remove()  # first, so that its peers hear its connections close
        for name in self.controllers:
            self.conditions(name).add(Fault(power_off=True))
        for controller in self.controllers.values():
            controller.wipe(keeps_held)
        for calls in self.lan.tap.masters.values():
            calls.clear()
        for plant in self.plants.values():
            plant.reset()
        for entry in self.project.devices:
            self.devices[entry.name].restart(entry.table)
        for name in self.controllers:
            self.conditions(name).remove()
        self._planned = list(self._plan_faults())

    def _plan_faults(self) -> Iterator[Event]:
        for each in self.project.table.fault:
            conditions, fault = self.conditions(each.on), each.fault
            yield self.clock.after(parse_duration(each.at), partial(conditions.add, fault))
            if each.until:
                end = partial(conditions.remove, fault)
                yield self.clock.after(parse_duration(each.until), end)

    def _plant(self, entry: PlantEntry) -> Plant:
        controller = self.controllers[entry.plc]
        if entry.table.model == "axis":
            plant: Plant = DrivenAxis(entry, controller.memory, self.clock, controller.motion)
        else:
            plant = Plant(entry, controller.memory, self.clock)
        plant.start(controller)
        return plant

    def conditions(self, name: str) -> Conditions:
        """Where the faults of a member or a line go."""
        if name in self.lines.shared:
            return self.lines.shared[name].conditions
        if name not in self.members:
            known = ", ".join([*self.members, *self.lines.shared])
            raise ValueError(f"no member named {name}; the bench has {known}")
        return self.members[name].conditions

    def shut_down(self) -> None:
        """Close the log files that are open."""
        for controller in self.controllers.values():
            controller.services.set_running(False)
        self.clock.rest()

    def name_unsent_logs(self) -> None:
        for controller in self.controllers.values():
            controller.services.ftp.name_unsent()

    def stalled_requests(self) -> list[str]:
        """For the end of a run, which may come before a time-out has named the cause."""
        return [
            f"{calls.label}: no reply yet{calls.whose}: {cause}"
            for calls in self.lan.tap.masters.values()
            if (cause := calls.stall()) and cause != calls.tallies[calls.station].problem
        ]

    @property
    def failed(self) -> bool:
        """Whether an error has stopped a PLC."""
        return any(each.fault and not each.running for each in self.controllers.values())
