"""A block's rungs without what their constants decide, so that there is less to type.

Only the export is pruned. The PLC runs every rung, and the locals keep their devices.
"""

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from rungbox.base.memory.areas import Area
from rungbox.base.memory.special import ALWAYS_OFF, ALWAYS_ON
from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Role
from rungbox.program.language.constants import Unknown, as_written
from rungbox.program.language.diagnostics import Report
from rungbox.program.language.program import Instruction, Operand, Program
from rungbox.program.language.rungs import split_rungs

# The contacts that only look. An edge remembers, and a float can raise an operation error.
_CONTACT = re.compile(r"(?:ST|AN|OR)(?:(/)|D?([<=>]+))?")
_RELATIONS = {
    "=": operator.eq, "<>": operator.ne, ">": operator.gt,
    ">=": operator.ge, "<": operator.lt, "<=": operator.le,
}  # fmt: skip
_RAILS = {True: ALWAYS_ON, False: ALWAYS_OFF}

# A known result, or the instructions that are still to be written to work one out.
Logic = bool | list[Instruction]


def pruned(program: Program) -> Program:
    old, own = program.instructions, set(program.expansion_starts)
    kept: list[Instruction] = []
    moved: dict[int, int] = {}
    for rung in program.rungs:
        members = old[rung.start : rung.stop]
        moved |= {index: len(kept) + n for n, index in enumerate(rung)}
        # The result carries over a label.
        goes_on = any(each.spec.key == "LBL" for each in old[rung.stop : rung.stop + 1])
        may_change = own.isdisjoint(rung) and not goes_on and _is_simple(members)
        if may_change and any(_verdict(each, program.system.dt) is not None for each in members):
            kept += _folded(members, program.system.dt)
        else:
            kept += members
    moved[len(old)] = len(kept)
    return replace(
        program,
        instructions=kept,
        expansion_starts=[moved[each] for each in program.expansion_starts],
        rungs=split_rungs(kept, Report()).ranges,
        step_addresses=list(accumulate((each.steps for each in kept), initial=0)),
    )


def _is_simple(rung: Sequence[Instruction]) -> bool:
    """Whether it has only contacts that look, and outputs that take the one open block."""
    depth = 0
    for each in rung:
        spec = each.spec
        depth += (spec.role is Role.START) - (spec.role is Role.JOIN)
        if spec.role in (Role.OUTPUT, Role.BOX):
            is_simple = depth == len(spec.inputs) == 1
        else:
            is_indexed = any(operand.modifier is not None for operand in each.operands)
            is_logic = bool(_CONTACT.fullmatch(spec.key)) or spec.key in ("ANS", "ORS", "/")
            is_simple = is_logic and not is_indexed and depth > 0
        if not is_simple:
            return False
    return rung[-1].spec.role in (Role.OUTPUT, Role.BOX)


def _verdict(contact: Instruction, dt: Area) -> bool | None:
    """Whether it is always closed or always open, if it is either."""
    if not (found := _CONTACT.fullmatch(contact.spec.key)):
        return None
    if relation := found[2]:
        try:
            return bool(_RELATIONS[relation](*(each.value for each in as_written(contact, dt))))
        except Unknown:
            return None
    device = contact.operands[0].value
    return (device == ALWAYS_ON) != bool(found[1]) if device in _RAILS.values() else None


def _folded(rung: Sequence[Instruction], dt: Area) -> Iterator[Instruction]:
    blocks: list[Logic] = []
    rail: bool | None = None  # the known result that the last output had
    for each in rung:
        role = each.spec.role
        if role in (Role.START, Role.SERIES, Role.PARALLEL):
            verdict = _verdict(each, dt)
            blocks.append([_placed(each, "ST")] if verdict is None else verdict)
        if role in (Role.SERIES, Role.PARALLEL, Role.JOIN):
            upper = blocks.pop()
            blocks[-1] = _joined(blocks[-1], upper, each)
        elif role is Role.FILTER:
            top = blocks[-1]
            blocks[-1] = not top if isinstance(top, bool) else [*top, each]
        elif role is not Role.START:
            [top] = blocks
            if top is False and _needs_power(each):
                continue
            if not isinstance(top, bool):
                yield from top
            elif top is not rail:
                yield Instruction(CATALOG["ST"], (Operand(_RAILS[top]),), each.place)
            yield each
            rail = top if isinstance(top, bool) and role is Role.OUTPUT else None
            blocks = [[] if rail is None else rail]


def _joined(lower: Logic, upper: Logic, join: Instruction) -> Logic:
    stem = join.spec.key[:2]
    deciding = stem == "OR"  # as one closed contact does in parallel, and one open one in series
    if lower is deciding or upper is deciding:
        return deciding
    if isinstance(lower, bool):
        return upper
    if isinstance(upper, bool):
        return lower
    return [*lower, _placed(upper[0], stem)] if len(upper) == 1 else [*lower, *upper, join]


def _placed(contact: Instruction, stem: str) -> Instruction:
    return replace(contact, spec=CATALOG[stem + contact.spec.key[2:]])


def _needs_power(output: Instruction) -> bool:
    """Whether it does nothing while its rung is off. A jump stays, for the sake of its label."""
    spec = output.spec
    is_action = spec.high_level or spec.key in ("SET", "RST")
    return is_action and spec.role is Role.OUTPUT and not spec.continuous
