"""A PLC on a link, as far as its keys and its program's text tell."""

from collections.abc import Iterable
from typing import NamedTuple

from rungbox.base.memory.link_areas import (
    CHOICE_REGISTER,
    FIRST_REGISTERS,
    REGISTERS_A_LINK,
    LinkArea,
    Share,
)
from rungbox.base.memory.system import LINK_REGISTERS
from rungbox.base.time.clock import MILLISECOND
from rungbox.bench.project.line_settings import sys1_commands
from rungbox.bench.project.schema import PlcTable
from rungbox.plc.comms.link.settings import LINK_UART
from rungbox.plc.comms.link.timing import Seat
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.program.language.constants import Unknown, as_written
from rungbox.program.language.program import Instruction, Program
from rungbox.program.language.rules.system import link_registers

# A link's system registers, counted from its first. The pairs are for its WL and its LD.
SIZE, SEND_START, SEND_COUNT, HIGHEST = (0, 1), (2, 4), (3, 5), 7


class Member(NamedTuple):
    name: str
    com: int
    line: str | None
    seat: Seat
    program: Program
    keeps_number: bool  # no SYS1 sets it
    changed: frozenset[int]  # those of its link's registers that a SYS2 may set

    @classmethod
    def of(cls, name: str, table: PlcTable, program: Program, com: int, port: ComTable) -> "Member":
        area, scan = LinkArea.of(program.system), round(table.scan_ms * MILLISECOND)
        seat = Seat(name, port.station, area, port.uart(LINK_UART), scan)
        set_by_sys1 = {each.key for _, each in sys1_commands(program) if each.port == com}
        keeps_number = set_by_sys1.isdisjoint({"station", "station_in"})
        set_by_sys2 = {n for each in sys2s(program) for n in registers_set(each, program)}
        changed = frozenset(
            n
            for n in range(REGISTERS_A_LINK)
            if {CHOICE_REGISTER, FIRST_REGISTERS[area.link] + n} & set_by_sys2
        )
        return cls(name, com, port.line, seat, program, keeps_number, changed)

    @property
    def port(self) -> str:
        """The key of its table."""
        return f"plc.{self.name}.com.{self.com}"

    def key(self, name: str) -> str:
        return f"plc.{self.name}.link.{self.seat.area.link}.{name}"

    def share(self, part: int) -> Share:
        return self.seat.area.shares[part]

    def keeps_size(self, part: int) -> bool:
        return SIZE[part] not in self.changed

    def keeps_sent(self, part: int) -> bool:
        return self.changed.isdisjoint((SEND_START[part], SEND_COUNT[part]))

    def keeps_share(self, part: int) -> bool:
        return self.keeps_size(part) and self.keeps_sent(part)

    @property
    def keeps_highest(self) -> bool:
        return HIGHEST not in self.changed

    @property
    def keeps_link(self) -> bool:
        """A change of link changes every register."""
        return len(self.changed) < REGISTERS_A_LINK


def sys2s(program: Program) -> list[Instruction]:
    return [each for each in program.instructions if each.spec.key == "SYS2" and each.operands]


def registers_set(sys2: Instruction, program: Program) -> Iterable[int]:
    """All of them, if only a running PLC can tell."""
    try:
        return link_registers(*as_written(sys2, program.system.dt))
    except Unknown:
        return LINK_REGISTERS
    except ValueError:  # an operation error, which has its own warning
        return ()
