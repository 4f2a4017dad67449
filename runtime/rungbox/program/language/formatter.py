"""Canonical text, as an instruction list or as one-line rungs."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from rungbox.program.catalog.basic import RELATIONS
from rungbox.program.catalog.spec import Role
from rungbox.program.language.diagnostics import display_width
from rungbox.program.language.program import Entry, Instruction, Name, Program, Remark, Verbatim

Notation = Literal["list", "rung"]

_WIDEST_RUNG = 160
_WIDEST_ALIGNED = 48
_EITHER, _BOTH, _ATOM = range(3)
_WRAPPERS = {"/": "!({})", "DF": "rise({})", "DF/": "fall({})"}
_CONTACTS = {"": "{}", "/": "!{}", "↑": "rise({})", "↓": "fall({})"} | {
    relation: f"{{}} {relation} {{}}" for relation in RELATIONS
}


class _Row(NamedTuple):
    code: str
    comment: str | None = None


class _Expression(NamedTuple):
    text: str
    binding: int
    is_contact: bool = False  # as the right side of & or |, it would read back without ANS or ORS
    is_plain: bool = False  # under !, rise or fall, it would read back as one contact

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def format_program(program: Program, notation: Notation) -> str:
    """The program's text. Reading it back gives the same instructions, comments and names."""
    lasts = {program.written[rung[-1]] for rung in program.written_rungs}
    return format_entries(program.entries, lasts, notation)


def format_entries(entries: Sequence[Entry], lasts: Set[Instruction], notation: Notation) -> str:
    """``lasts`` holds the last instruction of each rung."""
    rows: list[_Row] = []
    for group in _groups(entries, lasts):
        if isinstance(group[0], Instruction):
            one_line = _rung_rows(group) if notation == "rung" else None
            if one_line is None and rows and rows[-1].code:
                rows.append(_Row(""))
            rows += one_line or [*(row for each in group for row in _rows(each)), _Row("")]
        else:
            rows += _rows(group[0])
    return "".join(f"{line}\n" for line in _aligned(rows))


def expanded(program: Program) -> Program:
    """The program in plain FP instructions: no blocks and no names, but the same comments."""
    plain = [
        replace(each, operands=tuple(o._replace(name="") for o in each.operands))
        for each in program.instructions
    ]
    spans = pairwise(program.expansion_starts)
    entries: list[Entry] = []
    if head := plain[: program.expansion_starts[0]]:
        entries += [Remark("For the blocks below. Keep these rungs first."), *head, Remark(None)]
    for entry in program.entries:
        if isinstance(entry, Instruction):
            start, end = next(spans)
            if entry.spec.is_call:
                plain[start].comment = "; ".join(filter(None, [entry.spelled(), entry.comment]))
            entries += plain[start:end]
        elif isinstance(entry, Remark):
            entries.append(entry)
    return replace(program, entries=entries, written=plain, written_rungs=program.rungs)


def _groups(entries: Sequence[Entry], lasts: Set[Instruction]) -> Iterator[Sequence[Entry]]:
    """Each rung with whatever is written inside it, and everything else singly."""
    rung: list[Entry] = []
    for entry in entries:
        if not rung and not isinstance(entry, Instruction):
            yield [entry]
        elif entry != Remark(None):
            rung.append(entry)
            if isinstance(entry, Instruction) and entry in lasts:
                yield rung
                rung = []


def _rows(entry: Entry) -> list[_Row]:
    if isinstance(entry, Instruction):
        operands = " ".join(each.spelled() for each in entry.operands)
        return [_Row(f"{entry.mnemonic:<3} {operands}".rstrip(), entry.comment)]
    if isinstance(entry, Name):
        return [_Row(f"NAME {entry.name} = {entry.operand.spelled(by_name=False)}", entry.comment)]
    if isinstance(entry, Verbatim):
        return [_Row(line.rstrip()) for line in entry.lines]
    return [_Row("", entry.comment)]


def _aligned(rows: list[_Row]) -> list[str]:
    """Lines with the comments of a paragraph in one column, and single blank lines between."""
    lines: list[str] = []
    for is_blank, group in groupby(rows, key=lambda row: row == _Row("")):
        if is_blank:
            lines += [""] if lines else []
            continue
        paragraph = list(group)
        widths = (display_width(row.code) for row in paragraph if row.comment is not None)
        column = max((width for width in widths if width <= _WIDEST_ALIGNED), default=0)
        for code, comment in paragraph:
            if comment is not None:
                gap = " " * (2 + max(0, column - display_width(code))) if code else ""
                code = f"{code}{gap}; {comment}".rstrip()
            lines.append(code)
    return lines[:-1] if lines and not lines[-1] else lines


def _rung_rows(group: Sequence[Entry]) -> list[_Row] | None:
    instructions = [each for each in group if isinstance(each, Instruction)]
    line = _one_line(instructions)
    if line is None or len(line) > _WIDEST_RUNG:
        return None
    inside = [row for each in group if not isinstance(each, Instruction) for row in _rows(each)]
    comments = [each.comment for each in instructions if each.comment is not None]
    return [*inside, _Row(line, "; ".join(comments) if comments else None)]


def _one_line(instructions: list[Instruction]) -> str | None:
    """The rung as ``conditions -> instructions``, unless it branches and is clearer as a list."""
    head, taken = conditions(instructions)
    series = [each.spelled() for each in instructions[taken:]]
    roles = [each.spec.role for each in instructions[taken:]]
    if not head:
        opens = roles.pop(0) is Role.START and bool(roles)
        if not opens or not series[0].startswith("ST"):
            return None
    if any(role in (Role.START, Role.JOIN, Role.PUSH, Role.NOTHING) for role in roles):
        return None
    return " -> ".join([head, *series] if head else series)


def conditions(instructions: Sequence[Instruction]) -> tuple[str, int]:
    """What can stand before a one-line rung's first arrow, and how many instructions that is."""
    stack: list[_Expression] = []
    taken = 0
    while taken < len(instructions) - 1 and _absorb(stack, instructions[taken]):
        taken += 1
    return ", ".join(each.text for each in stack), taken


def _absorb(stack: list[_Expression], instruction: Instruction) -> bool:
    """Extend the conditions by one instruction, if reading them back would give exactly it."""
    key, role = instruction.spec.key, instruction.spec.role
    if role in (Role.START, Role.SERIES, Role.PARALLEL) and key[:2] in ("ST", "AN", "OR"):
        if key[2:] not in _CONTACTS or (role is not Role.START and not stack):
            return False
        text = _CONTACTS[key[2:]].format(*instruction.operand_texts)
        right = _Expression(text, _ATOM, is_contact=True, is_plain=not key[2:])
        stack.append(right if role is Role.START else _joined(stack.pop(), right, key[:2]))
    elif role is Role.JOIN and len(stack) > 1 and not stack[-1].is_contact:
        right = stack.pop()
        stack.append(_joined(stack.pop(), right, key[:2]))
    elif key in _WRAPPERS and stack and not stack[-1].is_plain:
        stack.append(_Expression(_WRAPPERS[key].format(stack.pop().text), _ATOM))
    else:
        return False
    return True


def _joined(left: _Expression, right: _Expression, stem: str) -> _Expression:
    binding, sign = (_BOTH, "&") if stem == "AN" else (_EITHER, "|")
    return _Expression(f"{left.within(binding)} {sign} {right.within(binding + 1)}", binding)
