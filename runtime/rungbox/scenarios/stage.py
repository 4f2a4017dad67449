"""Time, and what must hold while it passes: the stage on which a scenario's steps are played."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rungbox.base.memory import special
from rungbox.base.memory.devices import Device
from rungbox.base.time.clock import MILLISECOND
from rungbox.bench.running.naming import probe
from rungbox.bench.running.probes import POLL, MemoryProbe, Probe
from rungbox.bench.running.wiring import Wiring
from rungbox.plc.comms.link.origin import origin
from rungbox.plc.control.controller import Controller
from rungbox.program.language.passwords import redacted
from rungbox.program.language.program import Program
from rungbox.program.language.references import references
from rungbox.scenarios.changes import Changes
from rungbox.scenarios.claims import Claim, Invariants
from rungbox.scenarios.evidence import Evidence, stopper, suspects, traces
from rungbox.scenarios.syntax import Step
from rungbox.scenarios.timeline import Timeline, seconds

_DIAGRAM_POLL = 100 * MILLISECOND  # for items that the scenario sets, and never checks
_MOST_ITEMS_DRAWN = 50  # whose history is kept for a diagram, since each must be asked every time

Action = Callable[[], None]


class Failure(Exception):
    def __init__(
        self, summary: str, details: list[str], evidence: Evidence, has_stopped: bool = False
    ) -> None:
        self.summary, self.details, self.has_stopped = summary, details, has_stopped
        self.evidence = evidence


class Stage:
    def __init__(self, wiring: Wiring, names: Program | None) -> None:
        self._wiring, self._clock, self._names = wiring, wiring.clock, names
        self._timeline, self._invariants = Timeline(), Invariants()
        self._devices = defaultdict[Controller, defaultdict[str, set[Device]]](
            lambda: defaultdict(set)
        )
        self._changes, self._items = list[Changes](), list[str]()
        self._goal: Callable[[], bool] | None = None
        self.is_polled = self.expects_error = self.is_abandoned = self._is_reached = False
        self._marks = [0]  # when the scenario acted
        self._span: tuple[Claim, int] | None = None  # the latest that takes time, and its start
        self.on_edge: Action = lambda: None  # when a name that it mentions goes on or off

    def run(self, actions: list[tuple[Step, Action]]) -> None:
        """Raises Failure."""
        probes = self._timeline.probes
        for controller in self._wiring.controllers.values():
            named = self._devices[controller]
            devices = (device for each in named.values() for device in each)
            controller.watch([special.SELF_DIAGNOSTIC_ERROR, *devices], self.observe)
            self._changes += [Changes(controller.memory, named)] if named else []
        items = [name for name, each in probes.items() if not isinstance(each, MemoryProbe)]
        self._items = items[:_MOST_ITEMS_DRAWN]
        if self.is_polled or items:
            self._poll()
        self._step = actions[0][0]
        self._scan()
        for step, action in actions:
            self._step = step
            try:
                action()
            except ValueError as error:  # a device has refused a value
                raise self._failure(f"{self._step.text}: {error}", []) from None

    def abandon(self) -> None:
        """From another thread, when it has taken too long."""
        self.is_abandoned = True
        self._clock.interrupt()
        for controller in self._wiring.controllers.values():
            controller.engine.end_batch()

    def within(self, length: int, claim: Claim) -> None:
        self._span = claim, self._clock.now
        self._goal, self._is_reached = claim.holds, claim.holds()
        self.advance(0 if self._is_reached else length)
        self._goal = None
        if not (self._is_reached or claim.holds()):
            raise self._broken(claim)

    def throughout(self, length: int, claim: Claim) -> None:
        self._span = claim, self._clock.now
        self.hold(claim)
        self.advance(length)
        self._invariants.remove_latest()

    def find(self, name: object) -> Probe:
        found = self._timeline.probes[str(name)] = probe(str(name), self._wiring, self._names)
        if isinstance(found, MemoryProbe):
            self._devices[found.controller][str(name)].update(found.view.devices)
        return found

    def find_to_check(self, name: str) -> Probe:
        found = self.find(name)
        self.is_polled |= not isinstance(found, MemoryProbe)
        return found

    def hold(self, claim: Claim) -> None:
        probes = self._timeline.probes
        in_memory = all(isinstance(probes[name], MemoryProbe) for name in claim.names)
        self._invariants.add(claim, is_polled=not (claim.names and in_memory))
        self.observe()

    def act(self, *actions: Action) -> None:
        self._marks.append(self._clock.now)
        for action in actions:
            action()
        self._sample()
        self._scan()

    def _scan(self) -> None:
        """So that the program has seen what was done."""
        scans = [each.next_scan for each in self._wiring.controllers.values()]
        self.advance(max(scans, default=self._clock.now) + 1 - self._clock.now)

    def advance(self, length: int) -> None:
        if length > 0 and not self.is_abandoned:
            self._clock.advance_to(self._clock.now + length)
        if self.is_abandoned:
            raise self._failure(
                "it takes too long to run; look for a loop that repeats too much", []
            )
        self.observe()

    def _poll(self) -> None:
        self._clock.after(POLL if self.is_polled else _DIAGRAM_POLL, self._poll)
        if self._clock.now:
            self.observe()

    def _sample(self) -> None:
        changed = []
        for each in self._changes:
            changed += each.take()
        if changed:
            self._invariants.changed(changed)
        if self._timeline.sample(self._clock.now, changed + self._items):
            self.on_edge()

    def observe(self) -> None:
        self._sample()
        for controller in self._wiring.controllers.values():
            if (fault := controller.stopped_by) and not self.expects_error:
                where = f" on line {fault.instruction.place.home.line}" if fault.instruction else ""
                summary = f"{controller.name} stopped with E{fault.code}{where}: {fault.cause}"
                raise self._failure(summary, [], True, suspects=stopper(controller))
        if claim := self._invariants.broken():
            raise self._broken(claim)
        if self._goal and self._goal():
            self._is_reached = True
            self._clock.interrupt()

    def _broken(self, claim: Claim) -> Failure:
        names, probes = list(dict.fromkeys(claim.names)), self._timeline.probes
        self._timeline.sample(self._clock.now, names)
        actual = (
            claim.actual()
            if claim.actual
            else ", ".join(f"{name} = {probes[name].shown()}" for name in names)
        )
        start = self._marks[-3:][0]
        start = max(0, start - (self._clock.now - start) // 10 - 1)
        expected = claim.step.text.removeprefix("expect ")
        details = [f"expected: {expected}", f"actual:   {actual}"]
        details += self._timeline.diagram(names, start, self._clock.now)
        details += [
            line
            for name in names
            if isinstance(each := probes[name], MemoryProbe)
            for line in _writer(name, each)
        ]
        self._step = claim.step
        wishes = claim.blame(True) if claim.blame else []
        blamed = list(dict.fromkeys(each.name for each in wishes))
        return self._failure(
            claim.step.hint or f"{claim.step.text}, but {actual}",
            details,
            expected=expected,
            actual=actual,
            since=self._span[1] if self._span and self._span[0] is claim else None,
            traces=traces(self._timeline, [*blamed, *names], wishes),
            suspects=suspects({name: probes[name] for name in blamed}, self._wiring),
        )

    def _failure(
        self, summary: str, details: list[str], has_stopped: bool = False, **known: Any
    ) -> Failure:
        """``known`` are fields of its Evidence."""
        now, place = self._clock.now, self._step.place
        where = f"{Path(place.source.name).name}:{place.line}"
        evidence = Evidence(now, where, **{"traces": traces(self._timeline), **known})
        return Failure(summary, [f"at {seconds(now)}, {where}", *details], evidence, has_stopped)


def _writer(name: str, found: MemoryProbe) -> list[str]:
    program, device = found.controller.program, found.view.device
    reason = found.controller.flow.reason(references(program, device))
    link = origin(found.controller.link, device)
    remarks = [str(link)] if link and (link.sender or reason is None) else []
    if reason is None:
        if link and link.sender:
            return remarks
        own = program.names.get(name.upper())
        where = f" ({device})" * bool(own and own.operand.value != device)
        return [f"no rung has written {name}{where}"] * (not device.area.read_only) + remarks
    line = program.instructions[reason.position].place.home.line
    blocked = [program.instructions[each].spelled() for each, on in reason.contacts if not on]
    text = redacted(program.source.lines[line - 1].strip(), is_program=True)
    why = [f"it had no power; open: {', '.join(blocked)}"] * bool(blocked and not reason.had_power)
    place = f"{Path(program.source.name).name}:{line}"
    return [f"{name} was last written by {place}: {text}", *why, *remarks]
