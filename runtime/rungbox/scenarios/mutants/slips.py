"""The slips that somebody might make in one rung."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Form, Role, Spec
from rungbox.program.language.drawing.circuit import Branch, Path, TooLarge, circuit
from rungbox.program.language.formatter import conditions
from rungbox.program.language.program import Instruction
from rungbox.program.language.sketch.tree import ACTIONS, CONTACTS, drafted, with_stem

_ALWAYS_ON, _ALWAYS_OFF = "R9010", "R9011"
_CONTACT_KEY = re.compile(r"(D?(?:ST|AN|OR)[DF]?)(.*)")
_CONSTANT = re.compile(r"K(-?[0-9]+)|H([0-9A-F]+)|F(-?[0-9.]+(?:E[-+]?[0-9]+)?)", re.IGNORECASE)
# By what follows ST, AN or OR.
_OTHER_CONTACTS = {
    "": ("/",), "/": ("",), "↑": ("↓", ""), "↓": ("↑", ""), "=": ("<>",), "<>": ("=",),
    "<": ("<=", ">="), "<=": ("<", ">"), ">": (">=", "<="), ">=": (">", "<"),
}  # fmt: skip
_OTHER_KEYS = {
    "OT": ("SET",), "SET": ("RST", "OT"), "RST": ("SET",), "ALT": ("OT",),
    "DOT": ("DSET",), "DSET": ("DRST", "DOT"), "DRST": ("DSET",),
    "DF": ("DF/",), "DFI": ("DF/",), "DF/": ("DF",), "ANS": ("ORS",), "ORS": ("ANS",),
    "NSTL": ("CSTP",), "NSTP": ("CSTP",),
}  # fmt: skip
_OPPOSITE_SIGNS = str.maketrans("+-*%", "-+%*")
_BY_SHAPE = {(each.name, len(each.parameters)): each for each in CATALOG.values()}


class Slip(NamedTuple):
    at: Instruction
    what: str
    rung: list[Instruction]  # with the slip in it


_Change = tuple[str, list[Instruction]]  # what is said of an instruction, and what replaces it


def slips(rung: Sequence[Instruction], neighbours: Mapping[str, str]) -> Iterator[Slip]:
    """``neighbours`` has, for a contact's operand, the one that it might be mistaken for."""
    actions = [each for each in rung if each.spec.role in ACTIONS]
    if actions:
        yield Slip(rung[0], "rung removed", [each for each in rung if each.spec.role is Role.MARK])
    branches, labels = _branches(rung), list(map(_label, rung))
    for n, each in enumerate(rung):
        changes = [*_other_instructions(each), *_other_constants(each)]
        if each.spec.role in CONTACTS:
            changes[:0] = _contact_changes(each, each in branches, neighbours)
        elif each.spec.role is Role.FILTER or (each in actions and len(actions) > 1):
            changes += [("removed", [])] * (len(each.spec.inputs) == 1)
        repeat = f" (no. {labels[: n + 1].count(labels[n])})" * (labels.count(labels[n]) > 1)
        for what, new in changes:
            yield Slip(each, f"{labels[n]}{repeat} {what}", [*rung[:n], *new, *rung[n + 1 :]])


def as_one_line(rung: Sequence[Instruction]) -> str:
    head, taken = conditions(rung)
    return " -> ".join([*filter(None, [head]), *(each.spelled() for each in rung[taken:])])


def _label(instruction: Instruction) -> str:
    """A contact as a one-line rung has it, and anything else as it is spelled."""
    if instruction.spec.role not in CONTACTS:
        return instruction.spelled()
    first = replace(instruction, spec=with_stem(instruction.spec, "ST"))
    return conditions([first, first])[0] or instruction.spelled()


def _branches(rung: Sequence[Instruction]) -> set[Instruction]:
    """The contacts that are alone on one of several parallel paths."""

    def in_path(path: Path) -> Iterator[Instruction]:
        for element in path:
            is_parallel = not element.instruction and len(element.paths) > 1
            for inner in element.paths:
                if is_parallel and len(inner) == 1 and inner[0].instruction:
                    yield inner[0].instruction
                yield from in_path(inner)

    def in_branch(branch: Branch) -> Iterator[Instruction]:
        yield from in_path(tuple(branch.elements))
        for each in branch.branches:
            yield from in_branch(each)

    with suppress(TooLarge, IndexError):  # the second, for a rung that goes on from another
        return set(in_branch(circuit(rung)))
    return {each for each in rung if each.spec.role is Role.PARALLEL}


def _contact_changes(
    contact: Instruction, is_branch: bool, neighbours: Mapping[str, str]
) -> Iterator[_Change]:
    spec, words = contact.spec, contact.operand_texts
    found = _CONTACT_KEY.fullmatch(spec.key)
    assert found
    # A wire in place of a contact in series, and a gap in place of a branch.
    plain = CATALOG[found[1].removeprefix("D")[:2]]
    yield "dropped", [drafted(plain, _ALWAYS_OFF if is_branch else _ALWAYS_ON)]
    others = [drafted(CATALOG[found[1] + each], *words) for each in _OTHER_CONTACTS[found[2]]]
    if len(words) == 1 and words[0] in neighbours:
        others.append(drafted(spec, neighbours[words[0]]))
    for other in others:
        yield f"changed to {_label(other)}", [other]
    if spec.role is Role.SERIES:
        yield "put in parallel", [drafted(with_stem(spec, "OR"), *words)]
    elif spec.role is Role.PARALLEL:
        yield "put in series", [drafted(with_stem(spec, "AN"), *words)]


def _other_instructions(instruction: Instruction) -> Iterator[_Change]:
    spec, words = instruction.spec, instruction.operand_texts
    if spec.is_call:
        return
    others = [drafted(CATALOG[each], *words) for each in _OTHER_KEYS.get(spec.key, ())]
    opposite = _BY_SHAPE.get((spec.name.translate(_OPPOSITE_SIGNS), len(spec.parameters)), spec)
    if opposite.name != spec.name:
        others.append(drafted(opposite, *words, pulse=instruction.pulse))
    if instruction.pulse:
        others.append(drafted(spec, *words))
    for other in others:
        yield f"changed to {other.mnemonic}", [other]


def _other_constants(instruction: Instruction) -> Iterator[_Change]:
    spec, words = instruction.spec, instruction.operand_texts
    values = instruction.words or [each.spelled(by_name=False) for each in instruction.operands]
    for n, (word, value) in enumerate(zip(words, values, strict=True)):
        repeat = f" (no. {words[: n + 1].count(word)})" * (words.count(word) > 1)
        for other in _near(value, spec, n):
            new = drafted(spec, *words[:n], other, *words[n + 1 :], pulse=instruction.pulse)
            yield f"with {other} for {word}{repeat}", [new]


def _near(value: str, spec: Spec, position: int) -> list[str]:
    """A tenth more and less, since a change of 1 in a large value is seldom meant to matter."""
    is_number = any(each.form is Form.NUMBER for each in spec.parameters[position : position + 1])
    if is_number or not (found := _CONSTANT.fullmatch(value)):
        return []
    decimal, hexadecimal, real = found.groups()
    if hexadecimal:
        return [f"H{int(hexadecimal, 16) ^ 1:X}"]
    if real:
        step = abs(float(real)) / 10 or 1
        return [f"f{float(f'{float(real) + each:.6g}')!r}" for each in (-step, step)]
    step = 1 if spec.key == "CT" else max(1, abs(int(decimal)) // 10)
    return [f"K{each}" for each in (int(decimal) - step, int(decimal) + step) if each != -1]
