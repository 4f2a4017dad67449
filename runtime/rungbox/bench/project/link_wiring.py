"""Whether the PLCs of a PLC link agree: in their areas and in their numbers."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from rungbox.base.memory.link_areas import MOST_STATIONS, common
from rungbox.base.settings.table import KeyProblem
from rungbox.bench.project.link_members import Member
from rungbox.bench.project.link_programs import program_warnings
from rungbox.bench.project.schema import PlcTable
from rungbox.plc.comms.link.settings import LINK_PORTS, PLC_LINK
from rungbox.plc.comms.link.timing import Timetable, stations_named
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.program import Program
from rungbox.wires.virtual.serial.lines import Lines

_SIZE_KEYS, _SEND_KEYS = ("relay_words", "register_words"), ("send_relays", "send_registers")
_ON_THE_BENCH_ONLY = (
    "a PLC link cannot use a real port or a pty, because its frames are not public; it works "
    "among the PLCs of one bench, on a line"
)


class LinkWiring:
    """What a program may change as it runs is not judged."""

    def __init__(self, plcs: Iterable[tuple[str, PlcTable, Program]]) -> None:
        self._lines: dict[str, list[Member]] = defaultdict(list)
        self._lineless: list[Member] = []
        self._alone: list[KeyProblem] = []
        self._outside: set[str | None] = set()
        for name, table, program in plcs:
            self._outside |= {each.line for each in table.com.values() if each.url or each.pty}
            for label, port in _link_ports(table):
                member = Member.of(name, table, program, int(label), port)
                self._alone += _own_doubts(member)
                (self._lines[port.line] if port.line else self._lineless).append(member)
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
            yield from _overlaps(members)
            yield from _unlike_sizes([each for each in members if not each.seat.area.is_empty])
            yield from _numbering(members)
            yield from _gaps(members, self._strays(members))

    def warnings(self, plc: str) -> Iterator[Diagnostic]:
        """About that PLC's program."""
        for members in self._lines.values():
            for member in members:
                if member.name == plc:
                    yield from program_warnings(member, members, self._strays(members))

    def _strays(self, members: Sequence[Member]) -> list[Member]:
        """Those on other lines, or on none, whose numbers would fill gaps in this link."""
        gaps = set(range(1, members[0].seat.area.highest_station + 1))
        gaps -= {each.seat.number for each in members}
        groups = [*self._lines.values(), *([each] for each in self._lineless)]
        return [m for group in groups if all(m.seat.number in gaps for m in group) for m in group]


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


def _own_doubts(member: Member) -> Iterator[KeyProblem]:
    if not member.line:
        yield KeyProblem(f"{member.port}.protocol", "give it a line, and the other PLCs the same")
    if member.com not in LINK_PORTS:
        problem = "the real equipment has no PLC link on COM2; use COM0 or COM1"
        yield KeyProblem(f"{member.port}.protocol", problem)
    area = member.seat.area
    if area.is_empty and member.keeps_size(0) and member.keeps_size(1):
        problem = f"it shares no words; set them in [plc.{member.name}.link.{area.link}]"
        yield KeyProblem(f"{member.port}.protocol", problem)
    for part, key in enumerate(_SEND_KEYS):
        if member.keeps_share(part) and (flaw := member.share(part).flaw):
            yield KeyProblem(member.key(key), f"{flaw}, so it cannot join the link")


def _overlaps(members: Sequence[Member]) -> Iterator[KeyProblem]:
    for part, key in enumerate(_SEND_KEYS):
        blamed: set[str] = set()
        for one, later in combinations([m for m in members if m.keeps_sent(part)], 2):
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


def _unlike_sizes(members: Sequence[Member]) -> Iterator[KeyProblem]:
    for part, key in enumerate(_SIZE_KEYS):
        sizes = {at: m.share(part).size for at, m in enumerate(members) if m.keeps_size(part)}
        for odd, usual in _unlike(sizes):
            yield KeyProblem(
                members[odd].key(key),
                f"this link area has {sizes[odd]} words, and that of {members[usual].name} has "
                f"{sizes[usual]}; a PLC receives only what lies in its own",
            )


def _numbering(members: Sequence[Member]) -> Iterator[KeyProblem]:
    fixed = [each for each in members if each.keeps_highest and not each.seat.area.is_empty]
    highest = {at: each.seat.area.highest_station for at, each in enumerate(fixed)}
    for odd, usual in _unlike(highest):
        yield KeyProblem(
            fixed[odd].key("highest_station"),
            f"it is {highest[odd]} here, and {highest[usual]} in {fixed[usual].name}; give every "
            "PLC on the link the same",
        )
    for member in members:
        judges = [each for each in (member, members[0]) if each.keeps_highest]
        lowest = min((each.seat.area.highest_station for each in judges), default=MOST_STATIONS)
        if member.keeps_number and member.seat.number > lowest:
            yield KeyProblem(
                f"{member.port}.station",
                f"station {member.seat.number} is above the highest station, {lowest}, so it "
                "cannot join the link; raise highest_station in every PLC",
            )


def _gaps(members: Sequence[Member], strays: Sequence[Member]) -> Iterator[KeyProblem]:
    master, numbers = members[0], {each.seat.number for each in members}
    is_known = master.keeps_highest and all(each.keeps_number for each in members)
    if not (is_known and len(numbers) == len(members) > 1) or master.seat.area.is_empty:
        return
    waits = Timetable.of([each.seat for each in members]).missing
    if waits and not strays:
        yield KeyProblem(
            master.key("highest_station"),
            f"every cycle waits for {stations_named(waits)}, which no PLC has; "
            f"number the PLCs from 1, and give each highest_station = {len(members)}",
        )
    # One that is alone on its line, or on none, has a warning of its own.
    for line, count in Counter(each.line for each in strays).items():
        if line and count > 1:
            theirs = stations_named(each.seat.number for each in strays if each.line == line)
            yield KeyProblem(
                f"{master.port}.line",
                f"every cycle waits for {theirs}, which are on line {line}; did you mean one line?",
            )
