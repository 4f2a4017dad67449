"""Findings about when SD instructions run: two at once, and one over and over.

A condition is followed as a set of terms that must all be on. Only what the program cannot change
is known for the same term in two places, so a warning here is sure.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from rungbox.base.memory import areas, special
from rungbox.base.memory.devices import Device
from rungbox.program.catalog.card import FILES
from rungbox.program.catalog.spec import Role
from rungbox.program.language.diagnostics import Report
from rungbox.program.language.program import Instruction

_CLOCKS = frozenset(map(special.FIRST_CLOCK.plus, range(len(special.CLOCK_PERIODS_US))))
_STEADY = frozenset({special.ALWAYS_ON, special.CARD_PRESENT, special.CARD_RECOGNISED})
# The other special relays, such as the flags of a comparison, change from rung to rung.
_FOLLOWED = _CLOCKS | _STEADY | {special.CARD_BUSY, special.CARD_FAILED, special.FIRST_SCAN}
# Polling a file is harmless, and so is making a folder again.
_CHANGING = frozenset({"F425", "F427", "F430", "F431", "F432", "F433", "F435", "F436", "F437"})
# Below one of these, a rung may not run in every scan.
_FLOW = frozenset({"MC", "JP", "LOOP", "CNDE", "CALL"})


class _Contact(NamedTuple):
    device: Device
    kind: str  # "", "/", or an edge's arrow


class _Rise(NamedTuple):
    of: "Terms"


Terms = frozenset[Hashable]

_FREE = _Contact(special.CARD_BUSY, "/")
_HAS_FAILED = _Contact(special.CARD_FAILED, "")


def check_card_conditions(instructions: Sequence[Instruction], report: Report) -> None:
    if report.failed or not any(each.spec in FILES for each in instructions):
        return
    started: dict[Terms, Instruction] = {}
    runs_always = True
    for instruction, terms in _conditions(instructions):
        spec = instruction.spec
        if spec.role is Role.MARK or spec.key in _FLOW:
            started, runs_always = {}, runs_always and spec.key == "CALL"
        if spec not in FILES:
            continue
        first = next((each for needs, each in started.items() if needs <= terms), None)
        if first and _HAS_FAILED not in terms:
            report.warn(
                instruction.place,
                f"{instruction.mnemonic} never gets the SD card, because {first.mnemonic} on line "
                f"{first.place.home.line} has just taken it; SET a relay there, and run this one "
                "when that is on and R917A is off",
            )
        elif runs_always and spec.key in _CHANGING and (level := _level(terms)):
            report.warn(
                instruction.place,
                f"{instruction.mnemonic} starts again each time that it ends, while {level.device} "
                f"is {'off' if level.kind else 'on'}; to run it once, SET a relay at the edge, and "
                "RST that on this rung",
            )
        if not first:
            started[terms] = instruction


def _level(terms: Terms) -> _Contact | None:
    """An input or a clock that keeps the condition on, if nothing else can turn it off."""
    levels = []
    for term in terms - {_FREE}:
        if not isinstance(term, _Contact) or term.kind not in ("", "/"):
            return None
        if term.device.area is areas.X or term.device in _CLOCKS:
            levels.append(term)
        elif term.device not in _STEADY:
            return None
    return min(levels, key=str, default=None)


def _term(contact: Instruction) -> Hashable:
    device, modifier, *_ = contact.operands[0]
    is_plain = contact.spec.parameters[0].type == "bit" and modifier is None
    if is_plain and isinstance(device, Device) and (device.area is areas.X or device in _FOLLOWED):
        # A direct contact, such as DST, may see another value than the scan's.
        return contact if contact.spec.key[0] == "D" else _Contact(device, contact.spec.key[2:])
    return contact


def _conditions(instructions: Sequence[Instruction]) -> Iterator[tuple[Instruction, Terms]]:
    """An instruction stands for any term that is not followed."""
    blocks: list[Terms] = []
    branches: list[Terms] = []

    def take(stack: list[Terms]) -> Terms:
        return stack.pop() if stack else frozenset({object()})

    for each in instructions:
        role, key, unknown = each.spec.role, each.spec.key, frozenset({each})
        result = frozenset() if role is Role.START else take(blocks)
        if role in (Role.START, Role.SERIES) and each.operands:
            result |= {_term(each)}
        elif role is Role.JOIN:
            other = take(blocks)
            result = result | other if key == "ANS" else unknown
        elif role is Role.PUSH:
            branches.append(result)
        elif role in (Role.READ, Role.POP):
            result = take(branches)
            branches += [result] * (role is Role.READ)
        elif key == "DF":
            result = frozenset({_Rise(result)})
        elif len(each.spec.inputs) > 1 or role not in (Role.OUTPUT, Role.NOTHING):
            blocks, result = blocks[: len(blocks) + 1 - len(each.spec.inputs)], unknown
        blocks.append(result)
        yield each, frozenset({_Rise(result)}) if each.pulse else result
