"""Whether a program suits the PLC link that it runs on."""

from collections.abc import Iterator, Mapping, Sequence

from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.devices import Device
from rungbox.base.memory.link_areas import (
    FIRST_REGISTERS,
    MOST_STATIONS,
    LinkPlace,
    Share,
    StationFlag,
    common,
    flag_of,
    place_of,
)
from rungbox.base.time.clock import MILLISECOND
from rungbox.bench.project.line_settings import sys1_commands
from rungbox.bench.project.link_members import SEND_COUNT, SIZE, Member, registers_set, sys2s
from rungbox.plc.comms.link.timing import Timetable, in_ms
from rungbox.program.catalog.spec import Form
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.program import Instruction, Program
from rungbox.program.language.references import bits_of, whole_spans


def program_warnings(
    member: Member, members: Sequence[Member], strays: Sequence[Member]
) -> Iterator[Diagnostic]:
    """``strays`` may have been meant for this link, so what they would bring is not missed."""
    yield from _stray_writes(member, members)
    if member.keeps_link:
        yield from _vain_reads(member, [*members, *strays])
    yield from _bad_numbers(member, members)
    yield from _empty_tables(member)
    yield from _short_times(member, members)


def _uses(member: Member, part: int) -> Iterator[tuple[Instruction, range, bool]]:
    """The places in its link area that each instruction certainly reaches, and if it writes."""
    share = member.seat.area.shares[part]
    for instruction in member.program.instructions:
        if all(each.modifier is None for each in instruction.operands):
            for bits, writes in whole_spans(instruction):
                first, last = (
                    n // BITS_PER_WORD - share.first.address for n in (bits.start, bits.stop - 1)
                )
                if places := common(range(first, last + 1), range(share.size)):
                    yield instruction, places, writes


def _stray_writes(member: Member, members: Sequence[Member]) -> Iterator[Diagnostic]:
    for part, share in enumerate(member.seat.area.shares):
        if not member.keeps_share(part):
            continue
        others = [each for each in members if each is not member and each.keeps_share(part)]
        sent = {each.name: each.seat.area.shares[part].sent for each in others}
        read: dict[int, str] = {}
        if len(others) == len(members) - 1:
            for each in others:
                uses = list(_uses(each, part))
                written = {at for _, places, writes in uses for at in places if writes}
                read |= {at: each.name for _, p, _ in uses for at in p if at not in written}
        for instruction, places, writes in _uses(member, part):
            if writes and (problem := _stray_write(share, places, sent, read)):
                own = share.named(share.sent) if share.sent else f"no {share.first.area.prefix}"
                message = f"{problem}; {member.name} sends {own}"
                yield Diagnostic(instruction.place, message, is_error=False)


def _stray_write(
    share: Share, places: range, sent: Mapping[str, range], read: Mapping[int, str]
) -> str | None:
    for name, theirs in sent.items():
        both = common(places, theirs)
        if both and not common(both, share.sent):  # an overlap has its own warning
            return f"this writes {share.named(both)}, which {name} sends, so the link overwrites it"
    for at in places:
        if at in read and at not in share.sent:
            return f"this writes {share.first.plus(at)}, which {read[at]} reads and nobody sends"
    return None


def _may_write(program: Program) -> set[range]:
    """In bits. A table of unknown length runs to its area's end, and an index reaches all of it."""
    found = set()
    for instruction in program.instructions:
        found |= {bits for bits, writes in whole_spans(instruction) if writes}
        parameters = instruction.spec.parameters
        is_bounded = instruction.spec.key == "F10" or any(p.form is Form.LAST for p in parameters)
        for operand, parameter in zip(instruction.operands, parameters, strict=False):
            if parameter.writes and isinstance(first := operand.value, Device):
                if operand.modifier is not None:
                    found.add(bits_of(Device(first.area, 0), first.area.size))
                elif parameter.form is Form.TABLE and not is_bounded:
                    found.add(bits_of(first, first.area.size - first.offset))
    return found


def _reads(program: Program) -> Iterator[tuple[Instruction, Device]]:
    """The first use of each device that it names to read, with no index."""
    seen = set()
    for instruction in program.instructions:
        pairs = zip(instruction.operands, instruction.spec.parameters, strict=False)
        for operand, parameter in pairs:
            device = operand.value
            is_read = not parameter.writes and parameter.form is not Form.LAST
            if is_read and isinstance(device, Device) and operand.modifier is None:
                if device not in seen:
                    yield instruction, device
                seen.add(device)


def _vain_reads(member: Member, members: Sequence[Member]) -> Iterator[Diagnostic]:
    """A link word that the program writes is plain memory."""
    written = _may_write(member.program)
    others = [each for each in members if each is not member]
    for instruction, device in _reads(member.program):
        problem = None
        if flag := flag_of(device):
            problem = _vain_flag(member, others, flag)
        elif (place := place_of(device)) and not any(common(bits_of(device), w) for w in written):
            problem = _vain_word(member, others, place)
        if problem:
            yield Diagnostic(instruction.place, f"this reads {device}, {problem}", is_error=False)


def _vain_flag(member: Member, others: Sequence[Member], flag: StationFlag) -> str | None:
    if flag.link != (link := member.seat.area.link):
        return f"a flag of link {flag.link}, but {member.name} is on link {link}"
    if others and all(m.keeps_number and m.seat.number != flag.station for m in (member, *others)):
        return f"a flag of station {flag.station}, which no PLC on the link has"
    return None


def _vain_word(member: Member, others: Sequence[Member], place: LinkPlace) -> str | None:
    link, (_, part, at) = member.seat.area.link, place
    own = member.share(part)
    if place.link != link:
        return (
            f"which belongs to link {place.link}, but {member.name} is on link {link}, where that "
            f"word is {own.first.plus(at)}"
        )
    if at in own.sent or not others or not member.keeps_share(part):
        return None
    if sender := next((each for each in others if at in each.share(part).sent), None):
        is_heard = at < own.size or member.seat.area.is_empty  # which has its own warning
        return None if is_heard else f"which {sender.name} sends outside this PLC's link area"
    if all(each.keeps_sent(part) for each in others):
        return "which nobody sends on the link, and this program does not write"
    return None


def _bad_numbers(member: Member, members: Sequence[Member]) -> Iterator[Diagnostic]:
    highest = member.seat.area.highest_station if member.keeps_highest else MOST_STATIONS
    owners = {each.seat.number: each.name for each in members if each.keeps_number}
    for instruction, (port, key, value) in sys1_commands(member.program):
        if (port, key) != (member.com, "station"):
            continue
        if (number := int(value)) > MOST_STATIONS:
            problem = f"a link has stations 1 to {MOST_STATIONS}"
        elif number > highest:
            problem = f"its highest station is {highest}"
        elif number in owners:
            problem = f"{owners[number]} has that number too"
        else:
            continue
        message = f"as station {number}, {member.name} cannot join the link: {problem}"
        yield Diagnostic(instruction.place, message, is_error=False)


def _empty_tables(member: Member) -> Iterator[Diagnostic]:
    """A SYS2 that takes sizes from a table which the program never fills."""
    program, first = member.program, FIRST_REGISTERS[member.seat.area.link]
    for instruction in sys2s(program):
        table, numbers = instruction.operands[0], list(registers_set(instruction, program))
        sizes = [str(n) for n in numbers if n - first in (*SIZE, *SEND_COUNT)]
        is_plain = all(each.modifier is None for each in instruction.operands)
        if not (sizes and is_plain and isinstance(table.value, Device)):
            continue
        if not any(common(bits_of(table.value, len(numbers)), w) for w in _may_write(program)):
            message = (
                f"this program writes nothing to the table at {table.value}; if it holds zeros, "
                f"this empties link areas of {member.name} (system register"
                f"{'s' * (len(sizes) > 1)} {', '.join(sizes)})"
            )
            yield Diagnostic(instruction.place, message, is_error=False)


def _short_times(member: Member, members: Sequence[Member]) -> Iterator[Diagnostic]:
    """FPWIN Pro's help asks for twice the longest scan, and twice the cycle of a full link."""
    timetable = Timetable.of([each.seat for each in members])
    cycle, scan = timetable.length - timetable.invitation, max(each.seat.scan for each in members)
    needs = {
        "join_wait": (scan, "the longest scan on the link", "a PLC may fail to join"),
        "loss_time": (cycle, "the link's cycle", "a PLC may be given up while it still sends"),
    }
    for instruction, (_, key, value) in sys1_commands(member.program):
        if key in needs and int(value) * MILLISECOND < 2 * needs[key][0]:
            time, what, outcome = needs[key]
            message = f"{value} ms is less than twice {what}, which is {in_ms(time)}, so {outcome}"
            yield Diagnostic(instruction.place, message, is_error=False)
