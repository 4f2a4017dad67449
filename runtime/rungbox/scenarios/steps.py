"""What each kind of step does."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from lark import Tree

from rungbox.base.memory.formats import literal
from rungbox.base.time.clock import MILLISECOND, SECOND
from rungbox.base.time.durations import parse_duration
from rungbox.bench.running.wiring import Wiring
from rungbox.program.language.diagnostics import Report
from rungbox.scenarios.claims import Claim
from rungbox.scenarios.conditions import bind
from rungbox.scenarios.stage import Action, Stage
from rungbox.scenarios.syntax import Scenario, Step
from rungbox.wires.virtual.faults import Fault
from rungbox.wires.virtual.tap import Traffic

PULSE = 100 * MILLISECOND
LONGEST = 100 * 3600 * SECOND
_FAULT_KEYS = [each.name for each in fields(Fault)]
_FLAG_KEYS = [each.name for each in fields(Fault) if each.type is bool]


class Steps:
    """Each kind of step has a method, which checks it and gives what will carry it out."""

    def __init__(self, stage: Stage, wiring: Wiring, files: Callable[[str], list[Path]]) -> None:
        self._stage, self._wiring, self._clock, self._files = stage, wiring, wiring.clock, files
        self._frames: dict[str, bool] = {}  # whether each awaited text has been seen

    def actions(self, scenario: Scenario) -> list[tuple[Step, Action]]:
        """Raises ProgramError."""
        report, actions = Report(), []
        for step in scenario.steps:
            try:
                actions.append(
                    (step, getattr(self, f"_{step.tree.data}")(step, *step.tree.children))
                )
            except ValueError as error:
                report.error(step.place, str(error))
        report.raise_errors()
        return actions

    def _set(self, step: Step, *assignments: Tree[Any]) -> Action:
        writes = [self._setter(*map(str, each.children)) for each in assignments]
        return partial(self._stage.act, *writes)

    def _setter(self, name: str, text: str) -> Action:
        found = self._stage.find(name)
        if isinstance(found.value(), str) and literal(text) is None:
            raise ValueError(f'{text} is no value; put text in quotes, as "{text}"')
        return found.setter(text)

    def _pulse(self, step: Step, name: str, length: str | None) -> Action:
        found, time = self._stage.find(name), _duration(length) if length else PULSE
        on, off = found.setter("1"), found.setter("0")

        def pulse() -> None:
            end = self._clock.now + time
            self._stage.act(on)
            self._stage.advance(end - self._clock.now)
            self._stage.act(off)

        return pulse

    def _wait(self, step: Step, length: str) -> Action:
        return partial(self._stage.advance, _duration(length))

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
                    "= 0.1, split = 1, card_missing, card_protected and card_full"
                )
            values[key] = (
                bool(value) if key in _FLAG_KEYS else int(value) if key == "split" else value
            )
        conditions = self._wiring.conditions(on)
        return partial(self._stage.act, partial(conditions.add, conditions.admit(Fault(**values))))

    def _heal(self, step: Step, on: str) -> Action:
        return partial(self._stage.act, self._wiring.conditions(on).remove)

    def _power(self, step: Step, name: str | None) -> Action:
        conditions, cut = (
            self._wiring.conditions(name or next(iter(self._wiring.members))),
            Fault(power_off=True),
        )
        return partial(
            self._stage.act, partial(conditions.add, cut), partial(conditions.remove, cut)
        )

    def _mode(self, step: Step, first: str, second: str | None) -> Action:
        controllers, mode = self._wiring.controllers, (second or first).upper()
        if mode not in ("RUN", "PROG"):
            raise ValueError("end with RUN or PROG, as in mode PROG, or mode filler RUN")
        name = first if second else next(iter(controllers), "")
        if not (controller := controllers.get(name)):
            known = ", ".join(controllers) or "none"
            raise ValueError(f"no PLC{f' named {name}' * bool(name)}; the bench has {known}")

        def switch() -> None:
            if controller.conditions.fault.power_off:
                raise ValueError(f"{name} has no power")
            if mode == "PROG":
                controller.stop()
            elif not controller.start():
                raise ValueError(f"the program of {name} does not suit its new system registers")

        return partial(self._stage.act, switch)

    def _always(self, step: Step, tree: Tree[Any], hint: str | None) -> Action:
        return partial(self._stage.hold, Claim(step, *bind(tree, self._stage.find_to_check)))

    def _never(self, step: Step, tree: Tree[Any], hint: str | None) -> Action:
        return self._always(step, Tree("negation", [tree]), hint)

    def _expect(
        self, step: Step, tree: Tree[Any], span: Tree[Any] | None, hint: str | None
    ) -> Action:
        return self._over(span, Claim(step, *bind(tree, self._stage.find_to_check)))

    def _error(self, step: Step, code: str, span: Tree[Any] | None, hint: str | None) -> Action:
        if not (number := code.upper().removeprefix("E")).isdecimal():
            raise ValueError("give the error's number, as in expect error 45")
        self._stage.expects_error, controllers = True, self._wiring.controllers.values()

        def codes() -> list[int]:
            return [each.fault.code for each in controllers if each.fault]

        claim = Claim(
            step,
            lambda: int(number) in codes(),
            [],
            actual=lambda: " ".join(f"E{n}" for n in codes()) or "no error",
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
            for told in (traffic, traffic._replace(meaning=traffic.plain or traffic.meaning)):
                self._frames[text] |= text in " ".join(str(told).lower().split())
            self._stage.observe()

        check = self._over(
            span, Claim(step, lambda: self._frames[text] != bool(no), [], actual=lambda: last[0])
        )

        def listen() -> None:
            self._frames[text] = False
            self._wiring.lan.tap.watchers.append(hear)
            check()
            self._wiring.lan.tap.watchers.remove(hear)

        # From the start, so that a reply is known by its request.
        if not self._wiring.lan.tap.watchers:
            self._wiring.lan.tap.watchers.append(lambda traffic: None)
        return listen

    def _file(
        self, step: Step, pattern: str, quoted: str | None, span: Tree[Any] | None, hint: str | None
    ) -> Action:
        self._stage.is_polled, wanted = True, (quoted or "")[1:-1].encode()
        found = partial(self._files, pattern[1:-1])
        found()
        claim = Claim(
            step,
            lambda: any(wanted in each.read_bytes() for each in found()),
            [],
            actual=lambda: (
                f"{found()[0].name} holds {found()[0].read_bytes()[-120:]!r}"
                if found()
                else "there is no such file"
            ),
        )
        return self._over(span, claim)

    def _over(self, span: Tree[Any] | None, claim: Claim) -> Action:
        kind, length = (
            (str(span.children[0]).lower(), _duration(str(span.children[1])))
            if span
            else ("within", 0)
        )
        return partial(
            self._stage.within if kind == "within" else self._stage.throughout, length, claim
        )


def _duration(text: str) -> int:
    if (length := parse_duration(text)) > LONGEST:
        raise ValueError("a step may take 100 hours at most")
    return length
