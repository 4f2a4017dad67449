"""Whether the ports on a serial line can understand each other."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from rungbox.base.settings.table import KeyProblem, Table
from rungbox.bench.equipment.got.keys import MASTERS, GotTable
from rungbox.bench.project.driver_wiring import mastered_ports, may_switch_mode
from rungbox.plc.comms.com_port import FACTORY_UART
from rungbox.plc.comms.declarations import GENERAL
from rungbox.plc.comms.link.settings import PLC_LINK
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.program.language.program import Instruction, Program
from rungbox.program.language.rules.port_commands import PortCommand, parse_port_command
from rungbox.program.language.spelling import nearest
from rungbox.wires.virtual.serial.lines import Lines
from rungbox.wires.virtual.serial.uart import Uart

_MOST_GUESSES = 20  # each looks through all the lines


class Drop(NamedTuple):
    """One port on a line."""

    key: str  # of its table
    line: str
    uarts: list[Uart]  # its own, and then each that its program may set
    protocol: str | None  # None if the program speaks for itself
    station: int | None  # None if it has none, or the program sets it
    leads_outside: bool
    is_master: bool


def plc_drops(name: str, com: Iterable[tuple[str, ComTable]], program: Program) -> Iterator[Drop]:
    commands = [each for _, each in sys1_commands(program)]
    may_switch, mastered = may_switch_mode(program), mastered_ports(program)
    for label, table in com:
        if not table.line:
            continue
        own, changes = table.uart(FACTORY_UART), defaultdict[str, list[str | int]](list)
        for each in commands:
            changes[each.key] += [each.value] * (each.port == int(label))
        settings = product([own.baud, *changes["baud"]], [own.format, *changes["format"]])
        protocol = None if may_switch or table.protocol == GENERAL else table.protocol
        keeps_station = protocol and not (changes["station"] or changes["station_in"])
        yield Drop(
            f"plc.{name}.com.{label}",
            table.line,
            list(dict.fromkeys(Uart(int(baud), str(format)) for baud, format in settings)),
            protocol,
            table.station if keeps_station else None,
            bool(table.url or table.pty),
            int(label) in mastered,
        )


def device_drops(tables: Mapping[str, Table], trial: Lines) -> Iterator[Drop]:
    """From the devices as built, since their defaults depend on model and protocol."""
    for line, wire in trial.shared.items():
        for port in wire.ports:
            if not port.is_outside and port.name in tables:
                yield Drop(
                    f"device.{port.name}{_part_on(line, tables[port.name])}",
                    line,
                    [port.uart],
                    None if port.protocol == GENERAL else port.protocol,
                    port.station,
                    any(each.is_outside for each in wire.ports),
                    _polls(line, tables[port.name]),
                )


def _polls(line: str, table: Table) -> bool:
    return isinstance(table, GotTable) and table.protocol in MASTERS and table.line == line


def mismatches(drops: Iterable[Drop]) -> Iterator[KeyProblem]:
    lines: dict[str, list[Drop]] = {}
    for drop in drops:
        lines.setdefault(drop.line, []).append(drop)
    for on_line in lines.values():
        yield from _unlike_uarts(on_line)
        yield from _unlike_protocols(on_line)
        yield from _shared_stations(on_line)
        yield from _rival_masters(on_line)
    yield from _lonely(lines)


def _unlike_uarts(drops: list[Drop]) -> Iterator[KeyProblem]:
    """Those that differ from most. A program may step its port through several settings."""
    if changing := [each for each in drops if len(each.uarts) > 1]:
        first = changing[0]
        odd = [each for each in drops if not set(each.uarts) & set(first.uarts)]
    else:
        [(usual, _)] = Counter(each.uarts[0] for each in drops).most_common(1)
        first = next(each for each in drops if each.uarts == [usual])
        odd = [each for each in drops if each.uarts != [usual]]
    for drop in odd:
        yield KeyProblem(
            f"{drop.key}.line",
            f"this port is at {_either(drop)}, and {first.key} on line {drop.line} is at "
            f"{_either(first)}; give them the same baud and format",
        )


def _either(drop: Drop) -> str:
    own, *by_program = map(str, drop.uarts)
    return own + f" (or by SYS1 {' or '.join(by_program[:4])})" * bool(by_program)


def _unlike_protocols(drops: list[Drop]) -> Iterator[KeyProblem]:
    known = [each for each in drops if each.protocol]
    for usual, _ in Counter(each.protocol for each in known).most_common(1):
        first = next(each for each in known if each.protocol == usual)
        for drop in known:
            if drop.protocol != usual:
                yield KeyProblem(
                    f"{drop.key}.line",
                    f"this port speaks {drop.protocol}, and {first.key} on line {drop.line} speaks "
                    f"{usual}; each may refuse or garble the other's frames",
                )


def _shared_stations(drops: list[Drop]) -> Iterator[KeyProblem]:
    owners: dict[tuple[str | None, int | None], Drop] = {}
    for drop in drops:
        first = owners.setdefault((drop.protocol, drop.station), drop)
        if first is not drop and drop.station is not None:
            why = "; a PLC has one even as a master" * (
                first.key.startswith("plc.") and first.protocol != PLC_LINK
            )
            yield KeyProblem(
                f"{drop.key}.station",
                f"{first.key} on line {drop.line} has station {drop.station} too{why}. Give each "
                "its own",
            )


def _rival_masters(drops: list[Drop]) -> Iterator[KeyProblem]:
    masters = [each for each in drops if each.is_master]
    for drop in masters[1:]:
        yield KeyProblem(
            f"{drop.key}.line",
            f"{masters[0].key} is a master on line {drop.line} too, so their frames may collide; "
            "keep one master on a line",
        )


def _lonely(lines: Mapping[str, list[Drop]]) -> Iterator[KeyProblem]:
    alone = [drop for drop, *others in lines.values() if not (others or drop.leads_outside)]
    for number, drop in enumerate(alone):
        meant = number < _MOST_GUESSES and _line_meant(drop, lines)
        hint = f"did you mean {meant}?" if meant else "give its partner the same line"
        yield KeyProblem(f"{drop.key}.line", f"nothing else is on line {drop.line}; {hint}")


def _line_meant(drop: Drop, lines: Mapping[str, list[Drop]]) -> str | None:
    """One with a like name, or else the only one on which it could find a partner."""
    member = drop.key.split(".")[:2]
    others = {
        name: drops
        for name, drops in lines.items()
        if all(each.key.split(".")[:2] != member for each in drops)
    }
    fitting = [
        name
        for name, drops in others.items()
        if any(each.protocol == drop.protocol for each in drops) or len(drops) == 1
    ]
    return nearest(drop.line, others) or (fitting[0] if len(fitting) == 1 else None)


def _part_on(line: str, table: Table) -> str:
    """The inner table that names the line, such as a GOT's ``.barcode``, if one does."""
    return next((f".{key}" for key, each in table if getattr(each, "line", None) == line), "")


def sys1_commands(program: Program) -> Iterator[tuple[Instruction, PortCommand]]:
    for instruction in program.instructions:
        if instruction.spec.key == "SYS1" and instruction.operands:
            with suppress(ValueError):
                yield instruction, parse_port_command(str(instruction.operands[0].value))
