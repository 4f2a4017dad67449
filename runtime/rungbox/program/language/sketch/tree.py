"""One rung as a tree that can be changed, and the way back to its instruction list."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Role, Spec
from rungbox.program.language.diagnostics import NOWHERE
from rungbox.program.language.drawing.circuit import Branch, Element
from rungbox.program.language.program import BLANK, BLANK_OUTPUT, Instruction

CONTACTS = (Role.START, Role.SERIES, Role.PARALLEL)
ACTIONS = (Role.OUTPUT, Role.BOX)
JOINTS = (Role.JOIN, Role.PUSH, Role.READ, Role.POP)  # which a drawing shows as wires
_STEM = re.compile("ST|AN|OR")


@dataclass(eq=False)
class Group:
    """Paths in parallel, or one in brackets, or the inputs of an instruction such as ``CT``."""

    paths: list["Series"]
    instruction: Instruction | None = None


@dataclass(eq=False)
class Fork:
    """Paths that each end in an output. Nothing follows it."""

    paths: list["Series"]


Node = Instruction | Group | Fork
Series = list[Node]


class Spot(NamedTuple):
    series: Series
    at: int

    @property
    def node(self) -> Node:
        return self.series[self.at]


class Stop(NamedTuple):
    """Where the cursor can be: on an element, or in the gap before a node or after the last."""

    trail: tuple[Spot, ...]  # from the rail inwards
    is_gap: bool

    @property
    def instruction(self) -> Instruction | None:
        return None if self.is_gap else instruction_of(self.trail[-1].node)


def drafted(spec: Spec, *words: str, pulse: bool = False) -> Instruction:
    """An instruction that has been drawn, and not yet read as text."""
    return Instruction(spec, (), NOWHERE, pulse, faulty=True, words=words)


def blank_contact() -> Instruction:
    return drafted(CATALOG["ST"], BLANK)


def instruction_of(node: Node) -> Instruction | None:
    return node.instruction if isinstance(node, Group) else None if isinstance(node, Fork) else node


def role_of(node: Node) -> Role | None:
    return instruction.spec.role if (instruction := instruction_of(node)) else None


def is_condition(node: Node) -> bool:
    return not isinstance(node, Fork) and role_of(node) not in (*ACTIONS, Role.MARK)


def grown(branch: Branch) -> Series:
    series = [_node(each) for each in branch.elements]
    return [*series, Fork([grown(each) for each in branch.branches])] if branch.branches else series


def _node(element: Element) -> Node:
    if element.instruction and not element.paths:
        return element.instruction
    return Group([[_node(each) for each in path] for path in element.paths], element.instruction)


def stops(series: Series, outer: tuple[Spot, ...] = ()) -> Iterator[Stop]:
    """In reading order."""
    for at, node in enumerate(series):
        trail = (*outer, Spot(series, at))
        has_inputs = isinstance(node, Group) and node.instruction
        if not has_inputs and role_of(node) is not Role.MARK:
            yield Stop(trail, is_gap=True)
        if not isinstance(node, Instruction):
            for path in node.paths:
                yield from stops(path, trail)
        if instruction_of(node):
            yield Stop(trail, is_gap=False)
    if series and is_condition(series[-1]):
        yield Stop((*outer, Spot(series, len(series))), is_gap=True)


def tidied(root: Series, needs_contact: bool = True) -> Series:
    """In the shape in which its text will read back, with a blank wherever something must be."""
    series = _ended(_tidied(root, opens=True) or [drafted(BLANK_OUTPUT)])
    return _opened(series) if needs_contact or role_of(series[0]) is Role.FILTER else series


def _tidied(series: Series, opens: bool) -> Series:
    """``opens`` says that nothing is to its left in its block."""
    result: Series = []
    for at, node in enumerate(series):
        if isinstance(node, Fork):
            result += _tidied_fork(node.paths)
        elif isinstance(node, Group):
            result += _tidied_group(node, opens and not result)
        elif node.spec.role is Role.OUTPUT and series[at + 1 :]:
            return result + _tidied_fork([[node], series[at + 1 :]])
        else:
            result.append(node)
    return result


def _tidied_fork(paths: list[Series]) -> Series:
    flat: list[Series] = []
    for path in filter(None, (_tidied(each, opens=False) for each in paths)):
        flat += path[0].paths if isinstance(path[0], Fork) else [_ended(path)]
    return [Fork(flat)] if len(flat) > 1 else flat[0] if flat else []


def _tidied_group(group: Group, opens: bool) -> Series:
    paths = [_tidied(each, opens=True) for each in group.paths]
    if group.instruction:
        return [Group([_opened(each) for each in paths], group.instruction)]
    flat: list[Series] = []
    for path in filter(None, paths):
        match path:
            case [Group([_, _, *_] as inner)]:
                flat += inner
            case _:
                flat.append(_opened(path))
    series: Series = [Group(flat)] if len(flat) > 1 else flat[0] if flat else []
    return [Group([series])] if not opens and _looks_left(series) else series


def _looks_left(series: Series) -> bool:
    """An inversion or an edge acts on all that is left of it, unless it is in brackets."""
    return any(
        len(each.paths) > 1 and any(map(_looks_left, each.paths))
        if isinstance(each, Group)
        else role_of(each) is Role.FILTER
        for each in series
    )


def _opened(series: Series) -> Series:
    if series and (isinstance(series[0], Group) or role_of(series[0]) in (*CONTACTS, Role.MARK)):
        return series
    return [blank_contact(), *series]


def _ended(series: Series) -> Series:
    return [*series, drafted(BLANK_OUTPUT)] if is_condition(series[-1]) else series


def listed(series: Series, opens: bool = True) -> Iterator[Instruction]:
    """The instructions, in the order in which FPWIN lists such a ladder."""
    for node in series:
        if isinstance(node, Fork):
            yield from _listed_fork(node.paths)
        elif isinstance(node, Instruction):
            yield _stemmed(node, "ST" if opens else "AN")
        elif node.instruction:
            for path in node.paths:
                yield from listed(path)
            yield node.instruction
        else:
            yield from _listed_parallel(node.paths)
            yield from _joint("ANS") * (not opens)
        opens = False


def _listed_parallel(paths: list[Series]) -> Iterator[Instruction]:
    yield from listed(paths[0])
    for path in paths[1:]:
        match path:
            case [Instruction() as contact]:
                yield _stemmed(contact, "OR")
            case _:
                yield from (*listed(path), *_joint("ORS"))


def _listed_fork(paths: list[Series]) -> Iterator[Instruction]:
    """An output leaves the result alone, so the branch stack is used only for other paths."""
    returns = [
        at
        for at in range(1, len(paths))
        if role_of(paths[at - 1][0]) is not Role.OUTPUT or isinstance(paths[at][0], Group)
    ]
    for at, path in enumerate(paths):
        if at in returns:
            yield from _joint("POPS" if at == returns[-1] else "RDS")
        yield from _joint("PSHS") * (returns[:1] == [at + 1])
        yield from listed(path, opens=False)


def _joint(key: str) -> list[Instruction]:
    return [drafted(CATALOG[key])]


def _stemmed(instruction: Instruction, stem: str) -> Instruction:
    if instruction.spec.role not in CONTACTS:
        return instruction
    return replace(instruction, spec=with_stem(instruction.spec, stem))


def with_stem(contact: Spec, stem: str) -> Spec:
    """The same contact, as ST, AN or OR."""
    return CATALOG[_STEM.sub(stem, contact.key, count=1)]
