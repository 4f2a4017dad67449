"""What a program or a project uses that the FP0H lacks, and the other things to see to."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from ipaddress import IPv4Address
from pathlib import PurePath
from textwrap import fill
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.bench.project.loading import PlcEntry, Project
from rungbox.bench.project.partners import plc_calls
from rungbox.export.settings.page import Page
from rungbox.export.settings.sheet import ONLY_IN_RUNGBOX, covered, given_keys, pattern
from rungbox.program.catalog.communication import ETHERNET_IP
from rungbox.program.catalog.spec import Role
from rungbox.program.language.diagnostics import Diagnostic, Place, printable
from rungbox.program.language.passwords import passwords_in, redacted
from rungbox.program.language.program import Program
from rungbox.program.language.references import terminals
from rungbox.program.language.rules.table import RUNS_ONLY_HERE
from rungbox.program.language.rungs import HARDWARE_BRANCH_DEPTH
from rungbox.program.language.strings import quoted
from rungbox.program.language.unfinished import UNFINISHED

# The warnings of ``check`` that are about the hardware's lacks. All others are listed too, apart.
_LACK = re.compile(
    rf"{RUNS_ONLY_HERE}|the real equipment has no|an FP0H's FTP server needs"
    r"|the FP0H( has no P form| has it in the P form| takes two| does not| cannot|'s branch stack)"
    r"|the FP0H has two connections"
)
_OWN_TERMINALS = 16  # inputs of a control unit, and outputs
_MOST_STEPS_NAMED = 12
_EVERYONE = IPv4Address("255.255.255.255")


class Finding(NamedTuple):
    where: str
    what: str
    is_lack: bool = True

    def __str__(self) -> str:
        return printable(redacted(f"{self.where}: {self.what}"))


def findings(project: Project, plc: PlcEntry, pages: Sequence[Page]) -> list[Finding]:
    found = [
        *_warnings(plc),
        *_instructions(plc.program),
        *_deep_blocks(plc.program),
        *_expansion(plc),
        *_other_subnets(plc),
        *_keys(project, plc, pages),
    ]
    return list(dict.fromkeys(found))


def differences(found: Sequence[Finding], title: str) -> str:
    lines = [title]
    for heading, is_lack in (("What the FP0H lacks", True), ("Also to see to", False)):
        texts = [str(each) for each in found if each.is_lack == is_lack] or ["Nothing was found."]
        lines += ["", heading, "-" * len(heading)]
        lines += [_paragraph(text) for text in texts]
    closing = (
        "Only constants are judged: a value that the program works out as it runs is not. Nothing "
        "here has been tried on an FP0H. The compatibility page of Rungbox's manual says where the "
        "two may behave differently."
    )
    return "\n".join([*lines, "", fill(closing, 100), ""])


def _paragraph(text: str) -> str:
    return fill(text, 100, initial_indent="* ", subsequent_indent="  ", break_on_hyphens=False)


def _at(steps: Sequence[int]) -> str:
    named = ", ".join(map(str, steps[:_MOST_STEPS_NAMED]))
    more = len(steps) - _MOST_STEPS_NAMED
    return f"step{'s' * (len(steps) > 1)} {named}" + f" and {more} more" * (more > 0)


def _warnings(plc: PlcEntry) -> Iterator[Finding]:
    """One warning in a block stands for all its calls, so it may have several steps."""
    steps: dict[tuple[str, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for instruction, step in zip(
        plc.program.instructions, plc.program.step_addresses, strict=False
    ):
        for place in (instruction.place, *instruction.place.calls()):
            steps[place.source.name, place.line][place.column].append(step)
    for warning in plc.warnings:
        place = warning.place
        columns = steps.get((place.source.name, place.line), {})
        nearest = max((each for each in columns if each <= place.column), default=None)
        where = _line(place)
        if nearest is not None and warning.message != UNFINISHED:
            where = f"{_at(sorted(set(columns[nearest])))} ({where})"
        yield _finding(where, warning)


def _line(place: Place) -> str:
    return PurePath(place.source.name).name + f" line {place.line}" * bool(place.line)


def _finding(where: str, warning: Diagnostic) -> Finding:
    message = warning.message
    if message == UNFINISHED:
        message = "this rung is not finished, so the list has it as a comment only"
    return Finding(where, message, bool(_LACK.search(message)))


def _instructions(program: Program) -> Iterator[Finding]:
    steps: dict[tuple[str, bool], list[int]] = defaultdict(list)
    for instruction, step in zip(program.instructions, program.step_addresses, strict=False):
        texts = [each.value for each in instruction.operands if isinstance(each.value, str)]
        if any(quoted(each).startswith("'") for each in texts):
            what = (
                "a string has a control character or a double quote, written with Rungbox's $ "
                "escapes; if FPWIN does not take it, move those bytes in with F0 MV"
            )
            steps[what, True].append(step)
        if texts and passwords_in(instruction.spelled()):
            steps["the list has a password here, which the ladder hides", False].append(step)
        if instruction.spec in ETHERNET_IP:
            steps["EtherNet/IP's instructions need firmware 1.80 or later", False].append(step)
        if instruction.spec.refusal and instruction.steps == 1:
            what = "its length is not known, so FPWIN's later step numbers may be higher"
            steps[what, False].append(step)
    for (what, is_lack), where in steps.items():
        yield Finding(_at(where), what, is_lack)


def _deep_blocks(program: Program) -> Iterator[Finding]:
    for rung in program.rungs:
        depths, deepest = [0], 0  # for each open block, how many have lain above it
        for instruction in program.instructions[rung.start : rung.stop]:
            spec = instruction.spec
            if spec.role is Role.START:
                depths.append(0)
            for _ in range(min(len(spec.inputs) - 1 + (spec.role is Role.JOIN), len(depths) - 1)):
                upper = depths.pop()
                depths[-1] = max(depths[-1], upper + 1)
                deepest = max(deepest, depths[-1] + 1)
        if deepest > HARDWARE_BRANCH_DEPTH:
            yield Finding(
                _at([program.step_addresses[rung.start]]),
                f"this rung has {deepest} blocks open at once, and the FP0H's stack is about "
                f"{HARDWARE_BRANCH_DEPTH} deep; split the rung",
            )


def _expansion(plc: PlcEntry) -> Iterator[Finding]:
    cyclic = plc.ethernet.ethernet_ip
    beyond = [
        str(each)
        for each in terminals(plc.program)
        if each.offset * (1 if each.area.is_bit else areas.BITS_PER_WORD) >= _OWN_TERMINALS
        and not (cyclic and cyclic.wires(each))
    ]
    if beyond:
        what = "the control unit has X0-XF and Y0-YF; other terminals need expansion units"
        yield Finding(", ".join(beyond), what, is_lack=False)


def _other_subnets(plc: PlcEntry) -> Iterator[Finding]:
    """The bench reaches every address. A project that gives a gateway has thought of a router."""
    own = plc.ethernet.addressing
    if "gateway" in plc.table.model_fields_set and not own.gateway.is_unspecified:
        return
    for call in plc_calls(plc.name, plc.table, plc.ethernet, plc.program):
        try:
            host = IPv4Address(call.remote.host)
        except ValueError:  # a name
            continue
        is_direct = own.is_local(host) or host.is_loopback or host.is_unspecified
        if call.caller and not (is_direct or host == _EVERYONE):
            what = (
                f"{host} is outside the subnet of {own.address}, mask {own.mask}; the FP0H needs "
                "a router to reach it, so set gateway, or change an address or the mask"
            )
            yield Finding(call.key, what)


def _keys(project: Project, plc: PlcEntry, pages: Sequence[Page]) -> Iterator[Finding]:
    prefix = f"plc.{plc.name}."
    for warning in project.warnings:
        if warning.message.startswith(prefix) and warning not in project.outside:
            key, _, message = warning.message.partition(": ")
            yield _finding(key, warning._replace(message=message))
    for page in pages:
        for item in page.items:
            if item.lack:
                yield Finding(prefix + page.keys_of(item)[0], item.lack)
    known = covered(pages)
    for key in given_keys(plc.table):
        if remark := ONLY_IN_RUNGBOX.get(pattern(key)):
            yield Finding(prefix + key, remark, is_lack=False)
        elif pattern(key) not in known and not project.is_bare:
            yield Finding(prefix + key, "the settings sheet has no entry for it", is_lack=False)
    if project.is_bare:
        yield Finding(
            "no project file",
            "a program alone gets Modbus TCP and MC protocol servers on connections 5 to 9; the "
            "FP0H has none until they are set, and they are not on the settings sheet",
            is_lack=False,
        )
