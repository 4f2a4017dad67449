"""One scenario on one bench, in virtual time."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from lark import Tree

from rungbox.bench.probes import ItemProbe, MemoryProbe, Probe, literal, probe
from rungbox.bench.wiring import Wiring
from rungbox.language.diagnostics import Report, redacted
from rungbox.language.program import Program
from rungbox.language.references import references
from rungbox.links.clock import MILLISECOND, SECOND
from rungbox.links.durations import parse_duration
from rungbox.links.faults import Fault
from rungbox.links.tap import Traffic
from rungbox.memory import special
from rungbox.plc.flow import home_line
from rungbox.scenarios.conditions import Condition, bind
from rungbox.scenarios.syntax import Scenario, Step
from rungbox.scenarios.timeline import Timeline, seconds

PULSE = 100 * MILLISECOND
POLL = 10 * MILLISECOND  # for what is not a PLC's memory
LONGEST = 100 * 3600 * SECOND
_FAULT_KEYS = [each.name for each in fields(Fault)]
_FLAG_KEYS = ("cable_out", "power_off")


class Failure(Exception):
    def __init__(self, summary: str, details: list[str], has_stopped: bool = False) -> None:
        self.summary, self.details, self.has_stopped = summary, details, has_stopped


class _Claim(NamedTuple):
    step: Step
    holds: Callable[[], bool]
    names: list[str]
    actual: Callable[[], str] | None = None  # by default, the values of its names


Action = Callable[[], None]


class Play:
    """Each kind of step has a method, which checks it and gives what will carry it out."""

    def __init__(
        self,
        scenario: Scenario,
        wiring: Wiring,
        names: Program | None,
        files: Callable[[str], list[Path]],
    ) -> None:
        """Raises ProgramError."""
        self._wiring, self._clock, self._names, self._files = wiring, wiring.clock, names, files
        self._timeline, self._invariants = Timeline(), list[_Claim]()
        self._goal: Callable[[], bool] | None = None
        self._frames: dict[str, bool] = {}  # whether each awaited text has been seen
        self._is_polled = self._expects_error = self.is_abandoned = False
        self._marks = [0]  # when the scenario acted
        self._actions: list[tuple[Step, Action]] = []
        report = Report()
        for step in scenario.steps:
            try:
                self._actions.append(
                    (step, getattr(self, f"_{step.tree.data}")(step, *step.tree.children))
                )
            except ValueError as error:
                report.error(step.place, str(error))
        report.raise_errors()

    def run(self) -> None:
        """Raises Failure."""
        probes = self._timeline.probes.values()
        for controller in self._wiring.controllers.values():
            views = [
                each.view
                for each in probes
                if isinstance(each, MemoryProbe) and each.controller is controller
            ]
            devices = [view.device.plus(n) for view in views for n in range(view.size)]
            controller.watch([special.SELF_DIAGNOSTIC_ERROR, *devices], self._observe)
        if self._is_polled or any(isinstance(each, ItemProbe) for each in probes):
            self._poll()
        self._step = self._actions[0][0]
        self._scan()
        for step, action in self._actions:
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

    def _set(self, step: Step, *assignments: Tree[Any]) -> Action:
        writes = [
            self._find(name).setter(str(value))
            for name, value in (each.children for each in assignments)
        ]
        return partial(self._act, *writes)

    def _pulse(self, step: Step, name: str, length: str | None) -> Action:
        found, time = self._find(name), _duration(length) if length else PULSE
        on, off = found.setter("1"), found.setter("0")

        def pulse() -> None:
            end = self._clock.now + time
            self._act(on)
            self._advance(end - self._clock.now)
            self._act(off)

        return pulse

    def _wait(self, step: Step, length: str) -> Action:
        return partial(self._advance, _duration(length))

    def _fault(self, step: Step, on: str, *options: Tree[Any]) -> Action:
        values: dict[str, Any] = {}
        for key, text in ((str(part or "") for part in each.children) for each in options):
            value = literal(text or "on")
            if (
                key not in _FAULT_KEYS
                or not isinstance(value, int | float)
                or not (text or key in _FLAG_KEYS)
            ):
                raise ValueError(
                    "the faults are cable_out, power_off, delay_ms = 50, loss = 0.1, corruption "
                    "= 0.1 and split = 1"
                )
            values[key] = (
                bool(value) if key in _FLAG_KEYS else int(value) if key == "split" else value
            )
        return partial(self._act, partial(self._wiring.conditions(on).add, Fault(**values)))

    def _heal(self, step: Step, on: str) -> Action:
        return partial(self._act, self._wiring.conditions(on).remove)

    def _power(self, step: Step, name: str | None) -> Action:
        conditions, cut = (
            self._wiring.conditions(name or next(iter(self._wiring.members))),
            Fault(power_off=True),
        )
        return partial(self._act, partial(conditions.add, cut), partial(conditions.remove, cut))

    def _always(self, step: Step, tree: Tree[Any], hint: str | None) -> Action:
        return partial(self._hold, _Claim(step, *bind(tree, self._find)))

    def _never(self, step: Step, tree: Tree[Any], hint: str | None) -> Action:
        return self._always(step, Tree("negation", [tree]), hint)

    def _expect(
        self, step: Step, tree: Tree[Any], span: Tree[Any] | None, hint: str | None
    ) -> Action:
        condition: Condition = bind(tree, self._find)
        return self._over(span, _Claim(step, *condition))

    def _error(self, step: Step, code: str, span: Tree[Any] | None, hint: str | None) -> Action:
        if not (number := code.upper().removeprefix("E")).isdecimal():
            raise ValueError("give the error's number, as in expect error 45")
        self._expects_error, controllers = True, self._wiring.controllers.values()

        def codes() -> list[int]:
            return [each.fault.code for each in controllers if each.fault]

        claim = _Claim(
            step,
            lambda: int(number) in codes(),
            [],
            lambda: " ".join(f"E{n}" for n in codes()) or "no error",
        )
        return self._over(span, claim)

    def _frame(
        self, step: Step, no: str | None, quoted: str, span: Tree[Any] | None, hint: str | None
    ) -> Action:
        text, last = quoted[1:-1].lower(), ["no frame at all"]
        if span is None or (span.children[0].type == "FOR") != bool(no):  # type: ignore[union-attr]
            raise ValueError(
                'write expect frame "text" within 1s, or expect no frame "text" for 1s'
            )

        def hear(traffic: Traffic) -> None:
            last[0] = f"the last frame was {traffic.link}: {traffic.text}"
            self._frames[text] |= text in " ".join(str(traffic).lower().split())
            self._observe()

        check = self._over(
            span, _Claim(step, lambda: self._frames[text] != bool(no), [], lambda: last[0])
        )

        def listen() -> None:
            self._frames[text] = False
            self._wiring.lan.tap.watchers.append(hear)
            check()
            self._wiring.lan.tap.watchers.remove(hear)

        # From the start, so that a reply is known by its request.
        self._wiring.lan.tap.watchers.append(lambda traffic: None)
        return listen

    def _file(
        self, step: Step, pattern: str, quoted: str | None, span: Tree[Any] | None, hint: str | None
    ) -> Action:
        self._is_polled, wanted = True, (quoted or "")[1:-1].encode()
        found = partial(self._files, pattern[1:-1])
        found()
        claim = _Claim(
            step,
            lambda: any(wanted in each.read_bytes() for each in found()),
            [],
            lambda: (
                f"{found()[0].name} holds {found()[0].read_bytes()[-120:]!r}"
                if found()
                else "there is no such file"
            ),
        )
        return self._over(span, claim)

    def _over(self, span: Tree[Any] | None, claim: _Claim) -> Action:
        kind, length = (
            (str(span.children[0]).lower(), _duration(str(span.children[1])))
            if span
            else ("within", 0)
        )

        def within() -> None:
            self._goal, self._is_reached = claim.holds, claim.holds()
            self._advance(0 if self._is_reached else length)
            self._goal = None
            if not (self._is_reached or claim.holds()):
                raise self._broken(claim)

        def throughout() -> None:
            self._hold(claim)
            self._advance(length)
            self._invariants.remove(claim)

        return within if kind == "within" else throughout

    def _find(self, name: object) -> Probe:
        found = self._timeline.probes[str(name)] = probe(str(name), self._wiring, self._names)
        return found

    def _hold(self, claim: _Claim) -> None:
        self._invariants.append(claim)
        self._observe()

    def _act(self, *actions: Action) -> None:
        self._marks.append(self._clock.now)
        for action in actions:
            action()
        self._timeline.sample(self._clock.now)
        self._scan()

    def _scan(self) -> None:
        """So that the program has seen what was done."""
        scans = [each.next_scan for each in self._wiring.controllers.values()]
        self._advance(max(scans, default=self._clock.now) + 1 - self._clock.now)

    def _advance(self, length: int) -> None:
        if length > 0 and not self.is_abandoned:
            self._clock.advance_to(self._clock.now + length)
        if self.is_abandoned:
            raise self._failure(
                "it takes too long to run; look for a loop that repeats too much", []
            )
        self._observe()

    def _poll(self) -> None:
        self._clock.after(POLL, self._poll)
        if self._clock.now:
            self._observe()

    def _observe(self) -> None:
        self._timeline.sample(self._clock.now)
        for controller in self._wiring.controllers.values():
            if (fault := controller.fault) and not controller.running and not self._expects_error:
                where = f" on line {home_line(fault.instruction)}" if fault.instruction else ""
                raise self._failure(
                    f"{controller.name} stopped with E{fault.code}{where}: {fault.cause}", [], True
                )
        for claim in self._invariants:
            if not claim.holds():
                raise self._broken(claim)
        if self._goal and self._goal():
            self._is_reached = True
            self._clock.interrupt()

    def _broken(self, claim: _Claim) -> Failure:
        names, probes = list(dict.fromkeys(claim.names)), self._timeline.probes
        actual = (
            claim.actual()
            if claim.actual
            else ", ".join(f"{name} = {probes[name].shown()}" for name in names)
        )
        start = self._marks[-3:][0]
        start = max(0, start - (self._clock.now - start) // 10 - 1)
        details = [f"expected: {claim.step.text.removeprefix('expect ')}", f"actual:   {actual}"]
        details += self._timeline.diagram(names, start, self._clock.now)
        details += [
            line
            for name in names
            if isinstance(each := probes[name], MemoryProbe)
            for line in _writer(name, each)
        ]
        self._step = claim.step
        return self._failure(claim.step.hint or f"{claim.step.text}, but {actual}", details)

    def _failure(self, summary: str, details: list[str], has_stopped: bool = False) -> Failure:
        place = self._step.place
        when = f"at {seconds(self._clock.now)}, {Path(place.source.name).name}:{place.line}"
        return Failure(summary, [when, *details], has_stopped)


def _duration(text: str) -> int:
    if (length := parse_duration(text)) > LONGEST:
        raise ValueError("a step may take 100 hours at most")
    return length


def _writer(name: str, found: MemoryProbe) -> list[str]:
    program, device = found.controller.program, found.view.device
    reason = found.controller.engine.flow.reason(references(program, device))
    if reason is None:
        return [] if device.area.read_only else [f"no rung has written {name}"]
    line = home_line(program.instructions[reason.position])
    blocked = [program.instructions[each].spelled() for each, on in reason.contacts if not on]
    text = redacted(program.source.lines[line - 1].strip())
    why = [f"it had no power; open: {', '.join(blocked)}"] * bool(blocked and not reason.had_power)
    return [f"{name} was last written by {Path(program.source.name).name}:{line}: {text}", *why]
