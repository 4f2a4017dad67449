"""Whether the PLCs of a PLC link agree: in their areas, their numbers, their times and programs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.link_areas import MOST_STATIONS, LinkArea, Share, common
from rungbox.base.settings.table import KeyProblem
from rungbox.base.time.clock import MILLISECOND
from rungbox.bench.project.line_settings import sys1_commands
from rungbox.bench.project.schema import PlcTable
from rungbox.plc.comms.link.settings import LINK_PORTS, LINK_UART, PLC_LINK
from rungbox.plc.comms.link.timing import Seat, Timetable, in_ms, stations_named
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.program import Instruction, Program
from rungbox.program.language.references import bits_of, spans
from rungbox.wires.virtual.serial.lines import Lines

_SIZE_KEYS, _SEND_KEYS = ("relay_words", "register_words"), ("send_relays", "send_registers")
_ON_THE_BENCH_ONLY = (
    "a PLC link cannot use a real port or a pty, because its frames are not public; it works "
    "among the PLCs of one bench, on a line"
)


class _Member(NamedTuple):
    name: str
    port: str  # the key of its table
    seat: Seat
    program: Program
    keeps_number: bool  # no SYS1 sets it
    keeps_area: bool  # no SYS2 does

    def key(self, name: str) -> str:
        return f"plc.{self.name}.link.{self.seat.area.link}.{name}"


class LinkWiring:
    """What a program may change as it runs is not judged."""

    def __init__(self, plcs: Iterable[tuple[str, PlcTable, Program]]) -> None:
        self._lines: dict[str, list[_Member]] = defaultdict(list)
        self._alone: list[KeyProblem] = []
        self._outside: set[str | None] = set()
        for name, table, program in plcs:
            self._outside |= {each.line for each in table.com.values() if each.url or each.pty}
            for label, port in _link_ports(table):
                member = _member(name, table, program, label, port)
                self._alone += _own_doubts(member, int(label), port)
                if port.line:
                    self._lines[port.line].append(member)
            if table.link and not _link_ports(table):
                problem = f'no COM port uses it; give one protocol = "{PLC_LINK}" and a line'
                self._alone.append(KeyProblem(f"plc.{name}.link.{min(table.link)}", problem))
        for members in self._lines.values():
            members.sort(key=lambda each: each.seat.number)

    def refusals(self, trial: Lines) -> Iterator[KeyProblem]:
        """No other port may lead a link's line outside either. ``trial`` has the equipment's."""
        outside = self._outside | {each.port.line.name for each in trial.outlets}
        for line in sorted(self._lines.keys() & outside):
            problem = f"line {line} leads outside the bench, and {_ON_THE_BENCH_ONLY}"
            yield KeyProblem(f"{self._lines[line][0].port}.line", problem)

    def doubts(self) -> Iterator[KeyProblem]:
        yield from self._alone
        for members in self._lines.values():
            fixed = [each for each in members if each.keeps_area]
            yield from _overlaps(fixed)
            yield from _unlike_sizes([each for each in fixed if _has_area(each)])
            yield from _numbering(members)

    def warnings(self, plc: str) -> Iterator[Diagnostic]:
        """About that PLC's program."""
        for members in self._lines.values():
            for member in members:
                if member.name == plc:
                    yield from _stray_writes(member, members)
                    yield from _short_times(member, members)


def check_link_ports(table: PlcTable) -> None:
    """Raise for what cannot be run."""
    for position, (label, port) in enumerate(_link_ports(table)):
        if port.url or port.pty:
            raise KeyProblem(f"com.{label}.{'url' if port.url else 'pty'}", _ON_THE_BENCH_ONLY)
        if port.station > MOST_STATIONS:
            raise KeyProblem(f"com.{label}.station", f"a link has stations 1 to {MOST_STATIONS}")
        if position:
            problem = "only one port of a PLC can be on a PLC link; use_link chooses link 0 or 1"
            raise KeyProblem(f"com.{label}.protocol", problem)


def _link_ports(table: PlcTable) -> list[tuple[str, ComTable]]:
    return [(label, port) for label, port in table.com.items() if port.protocol == PLC_LINK]


def _member(name: str, table: PlcTable, program: Program, label: str, port: ComTable) -> _Member:
    area, scan = LinkArea.of(program.system), round(table.scan_ms * MILLISECOND)
    seat = Seat(name, port.station, area, port.uart(LINK_UART), scan)
    changed = {each.key for _, each in sys1_commands(program) if each.port == int(label)}
    keeps_number = changed.isdisjoint({"station", "station_in"})
    keeps_area = all(each.spec.key != "SYS2" for each in program.instructions)
    return _Member(name, f"plc.{name}.com.{label}", seat, program, keeps_number, keeps_area)


def _has_area(member: _Member) -> bool:
    return any(each.size or each.sent for each in member.seat.area.shares)


def _own_doubts(member: _Member, number: int, port: ComTable) -> Iterator[KeyProblem]:
    if not port.line:
        yield KeyProblem(f"{member.port}.protocol", "give it a line, and the other PLCs the same")
    if number not in LINK_PORTS:
        problem = "the real equipment has no PLC link on COM2; use COM0 or COM1"
        yield KeyProblem(f"{member.port}.protocol", problem)
    if not member.keeps_area:
        return
    area = member.seat.area
    if not _has_area(member):
        problem = f"it shares no words; set them in [plc.{member.name}.link.{area.link}]"
        yield KeyProblem(f"{member.port}.protocol", problem)
    for key, share in zip(_SEND_KEYS, area.shares, strict=True):
        if share.flaw:
            yield KeyProblem(member.key(key), f"{share.flaw}, so it cannot join the link")


def _overlaps(members: Sequence[_Member]) -> Iterator[KeyProblem]:
    for part, key in enumerate(_SEND_KEYS):
        blamed: set[str] = set()
        for one, later in combinations(members, 2):
            share = later.seat.area.shares[part]
            both = common(share.sent, one.seat.area.shares[part].sent)
            if both and later.name not in blamed:
                blamed.add(later.name)
                yield KeyProblem(
                    later.key(key),
                    f"it overlaps the send area of {one.name} at {share.named(both)}, so neither "
                    "can join the link; give each its own words",
                )


def _unlike(values: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    """The position of each that differs from most, with that of one of those."""
    for usual, _ in Counter(values.values()).most_common(1):
        first = next(at for at, value in values.items() if value == usual)
        yield from ((at, first) for at, value in values.items() if value != usual)


def _unlike_sizes(members: Sequence[_Member]) -> Iterator[KeyProblem]:
    for part, key in enumerate(_SIZE_KEYS):
        sizes = {at: each.seat.area.shares[part].size for at, each in enumerate(members)}
        for odd, usual in _unlike(sizes):
            yield KeyProblem(
                members[odd].key(key),
                f"this link area has {sizes[odd]} words, and that of {members[usual].name} has "
                f"{sizes[usual]}; a PLC receives only what lies in its own",
            )


def _numbering(members: Sequence[_Member]) -> Iterator[KeyProblem]:
    fixed = [each for each in members if each.keeps_area and _has_area(each)]
    highest = {at: each.seat.area.highest_station for at, each in enumerate(fixed)}
    for odd, usual in _unlike(highest):
        yield KeyProblem(
            fixed[odd].key("highest_station"),
            f"it is {highest[odd]} here, and {highest[usual]} in {fixed[usual].name}; give every "
            "PLC on the link the same",
        )
    for member in members:
        judges = [each for each in (member, members[0]) if each.keeps_area]
        lowest = min((each.seat.area.highest_station for each in judges), default=MOST_STATIONS)
        if member.keeps_number and member.seat.number > lowest:
            yield KeyProblem(
                f"{member.port}.station",
                f"station {member.seat.number} is above the highest station, {lowest}, so it "
                "cannot join the link; raise highest_station in every PLC",
            )
    master, numbers = members[0], {each.seat.number for each in members}
    is_known = master in fixed and all(each.keeps_number for each in members)
    if is_known and len(numbers) == len(members) > 1:
        timetable = Timetable.of([each.seat for each in members])
        if timetable.missing:
            yield KeyProblem(
                master.key("highest_station"),
                f"every cycle waits for {stations_named(timetable.missing)}, which no PLC has; "
                f"number the PLCs from 1, and give each highest_station = {len(members)}",
            )


def _spans(instruction: Instruction) -> Iterator[tuple[range, bool]]:
    """With the whole target of a block move, which is the usual way to overrun a send area."""
    if instruction.spec.key != "F10" or not instruction.operands:
        yield from spans(instruction)
        return
    first, last, target = (each.device for each in instruction.operands)
    count = last.address - first.address + 1
    yield from ((bits_of(first, count), False), (bits_of(target, count), True))


def _uses(member: _Member, part: int) -> Iterator[tuple[Instruction, range, bool]]:
    """The places in its link area that each instruction certainly reaches, and if it writes."""
    share = member.seat.area.shares[part]
    for instruction in member.program.instructions:
        if all(each.modifier is None for each in instruction.operands):
            for bits, writes in _spans(instruction):
                first, last = (
                    n // BITS_PER_WORD - share.first.address for n in (bits.start, bits.stop - 1)
                )
                if places := common(range(first, last + 1), range(share.size)):
                    yield instruction, places, writes


def _stray_writes(member: _Member, members: Sequence[_Member]) -> Iterator[Diagnostic]:
    if not member.keeps_area:
        return
    others = [each for each in members if each is not member and each.keeps_area]
    for part, share in enumerate(member.seat.area.shares):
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


def _short_times(member: _Member, members: Sequence[_Member]) -> Iterator[Diagnostic]:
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
