"""What drawing does to one rung's tree. Each move changes it in place, and may leave it untidy."""

from dataclasses import replace
from itertools import takewhile

from rungbox.program.catalog.spec import Role
from rungbox.program.language.diagnostics import NOWHERE
from rungbox.program.language.program import BLANK_OUTPUT, Instruction
from rungbox.program.language.sketch.tree import (
    ACTIONS,
    CONTACTS,
    Fork,
    Group,
    Node,
    Series,
    Spot,
    Stop,
    instruction_of,
    is_condition,
    role_of,
)


class Refusal(ValueError):
    """An edit that cannot be drawn. Its text says what to do."""


def put(stop: Stop, new: Instruction) -> None:
    """In series at the cursor. An output goes to the end of the wire that the cursor is on."""
    if new.spec.role in ACTIONS:
        spot = _spot_for_action(stop)
        if len(new.spec.inputs) > 1:
            _put_with_inputs(spot, stop.trail[0].series, new)
        else:
            _put_action(spot, stop, new)
    elif new.spec.role in CONTACTS and is_blank_contact(stop.instruction):
        change(stop, new)
    else:
        series, at = _gap(stop)
        series.insert(at, new)


def follow(stop: Stop, new: Instruction) -> None:
    """As ``put``; but after an output, the contact leads on to another output."""
    series, at = stop.trail[-1]
    output = stop.instruction
    if (
        output
        and output in series
        and output.spec.role is Role.OUTPUT
        and not _is_blank_output(output)
    ):
        series.insert(at + 1, new)
    else:
        put(stop, new)


def join(stop: Stop, lower: list[Series], new: Instruction) -> None:
    """The whole rung's conditions, and those of further blocks."""
    root = stop.trail[0].series
    blocks = [root[:-1], *lower]
    if new.spec.key == "ANS":
        root[:] = [*blocks[0], Group(blocks[1:])]
    else:
        root[:] = [Group(blocks, None if new.spec.key == "ORS" else new)]


def lacks_output(root: Series) -> bool:
    return len(root) > 1 and _is_blank_output(root[-1]) and all(map(is_condition, root[:-1]))


def unplaced(series: Series) -> Series:
    """A copy for another rung, in whose lines its instructions have no place."""
    return [
        replace(node, place=NOWHERE)
        if isinstance(node, Instruction)
        else replace(node, paths=[unplaced(each) for each in node.paths])
        for node in series
    ]


def branch(first: Stop, last: Stop, new: Instruction, reaches_back: bool) -> None:
    """In parallel with the selection, or else with what is left of the cursor.

    With ``reaches_back``, the contacts before a single element are bypassed too, as by OR.
    """
    if new.spec.role not in CONTACTS:
        raise Refusal("a branch begins with a contact; for a second output, just add it")
    series, start, end = _covered(first, last)
    if start == end or (first is last and not is_condition(series[start])):
        series, at = _gap(first)
        start, end = (at - 1, at) if at else (0, 1)
    while reaches_back and first is last and start and is_condition(series[start - 1]):
        start -= 1
    covered = series[start:end]
    if not all(map(is_condition, covered)):
        raise Refusal("a branch goes round contacts; select the contacts that it is to bypass")
    series[start:end] = [Group([covered, [new]])]


def change(stop: Stop, new: Instruction) -> None:
    """Another instruction, or other operands. It keeps the line of the old one."""
    series, at = stop.trail[-1]
    if (old := stop.instruction) is None:
        raise Refusal("select an element to change")
    if _sort(old) != _sort(new):
        raise Refusal(f"{new.spec.title} cannot take this place; delete the element, and add it")
    new.place = old.place
    series[at] = Group(node.paths, new) if isinstance(node := series[at], Group) else new


def remove(first: Stop, last: Stop) -> None:
    series, start, end = _covered(first, last)
    match series[start:end]:
        case []:
            raise Refusal("select an element to delete")
        case [Group([main, *_], Instruction())] if first is last:
            series[start:end] = main
        case [node] if _is_blank_output(node) and len(first.trail) > 1:
            # Its contacts would only ask for another output.
            while series and (series[-1] is node or is_condition(series[-1])):
                series.pop()
        case _:
            del series[start:end]


def _gap(stop: Stop) -> Spot:
    """After the selected element; but nothing follows an output."""
    series, at = spot = stop.trail[-1]
    if stop.is_gap:
        return spot
    if role_of(spot.node) is not Role.OUTPUT:
        return Spot(series, at + 1)
    return Spot(node.paths[0], len(node.paths[0])) if isinstance(node := spot.node, Group) else spot


def _covered(first: Stop, last: Stop) -> tuple[Series, int, int]:
    """The shortest run of one series that holds both."""
    pairs = zip(first.trail, last.trail, strict=False)
    *_, (one, other) = shared = list(takewhile(lambda two: two[0].series is two[1].series, pairs))
    ends = [
        spot.at + (not stop.is_gap or len(stop.trail) > len(shared))
        for stop, spot in ((first, one), (last, other))
    ]
    return one.series, min(one.at, other.at), max(ends)


def _spot_for_action(stop: Stop) -> Spot:
    """Outside any group; and from an element, past the contacts that follow it."""
    groups = [each for each in stop.trail[:-1] if isinstance(each.node, Group)]
    if stop.is_gap and not groups:
        return stop.trail[-1]
    series, at = groups[0] if groups else stop.trail[-1]
    if isinstance(series[at], Group) and role_of(series[at]) is Role.OUTPUT:
        raise Refusal("this rung's instruction has several inputs, and ends it; add a new rung")
    if role_of(series[at]) is not Role.OUTPUT:
        at += 1
    while at < len(series) and is_condition(series[at]):
        at += 1
    return Spot(series, at)


def _put_action(spot: Spot, stop: Stop, new: Instruction) -> None:
    series, at = spot
    rest = series[at:]
    is_on_output = stop.instruction is not None and stop.instruction.spec.role is Role.OUTPUT
    if rest and _is_blank_output(rest[-1]) and (len(rest) == 1 or new.spec.role is Role.OUTPUT):
        series[-1] = new
    elif not rest or (new.spec.role is Role.BOX and not is_on_output):
        series.insert(at, new)
    else:
        series[at:] = [Fork([rest, [new]])]


def _put_with_inputs(spot: Spot, root: Series, new: Instruction) -> None:
    """All that is left of it becomes its first input."""
    series, at = spot
    rest = [each for each in series[at:] if not _is_blank_output(each)]
    if series is not root or not all(map(is_condition, series[:at])):
        raise Refusal(f"only contacts can stand before {new.spec.title}; give it a rung of its own")
    if rest and new.spec.role is Role.OUTPUT:
        raise Refusal(f"{new.spec.title} ends its rung; delete the output, or add a new rung")
    others: list[Series] = [[] for _ in new.spec.inputs[1:]]
    series[:] = [Group([series[:at], *others], new), *rest]


def _sort(instruction: Instruction) -> tuple[object, int]:
    role, inputs = instruction.spec.role, len(instruction.spec.inputs)
    if role in ACTIONS and inputs == 1:
        return ACTIONS, 1
    return CONTACTS if role in CONTACTS else role, inputs


def is_blank_contact(instruction: Instruction | None) -> bool:
    return instruction is not None and instruction.spec.role in CONTACTS and instruction.is_blank


def _is_blank_output(node: Node) -> bool:
    return (instruction := instruction_of(node)) is not None and instruction.spec is BLANK_OUTPUT
