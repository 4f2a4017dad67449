"""One cycle of a link, by the manual's formula for its longest."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from rungbox.base.memory.link_areas import LinkArea
from rungbox.base.time.clock import MILLISECOND, SECOND
from rungbox.wires.virtual.serial.uart import Uart

JOIN_WAIT, LOSS_TIME = 400 * MILLISECOND, 6400 * MILLISECOND  # until SYS1 sets them

_BITS_A_BYTE = 11
# In bytes.
_FRAME, _A_WORD = 23, 4
_TABLE, _A_STATION = 13, 2
_INVITATION = 17


class Seat(NamedTuple):
    """All that the link needs to know of a station's settings. Times are in microseconds."""

    name: str  # of its port
    number: int
    area: LinkArea
    uart: Uart
    scan: int
    pause: int = 0  # before it sends
    join_wait: int = JOIN_WAIT
    loss_time: int = LOSS_TIME


class Timetable(NamedTuple):
    turns: Sequence[int]  # when each station's frame has arrived, from the cycle's start
    missing: Sequence[int]  # station numbers
    invitation: int  # the time spent on those
    length: int

    @classmethod
    def of(cls, seats: Sequence[Seat]) -> "Timetable":
        """For the stations that have joined, in order. The first is the master."""
        master, numbers = seats[0], {each.number for each in seats}
        byte = -(-_BITS_A_BYTE * SECOND // master.uart.baud)  # rounded up, as in the manual
        turns = list(
            accumulate(
                each.scan + each.pause + byte * (_FRAME + _A_WORD * each.area.words_sent)
                for each in seats
            )
        )
        table = byte * (_TABLE + _A_STATION * len(seats)) + master.scan
        missing = [n for n in range(1, master.area.highest_station + 1) if n not in numbers]
        invitation = byte * _INVITATION + master.join_wait + master.scan if missing else 0
        return cls(turns, missing, invitation, turns[-1] + table + invitation)


def in_ms(time: int) -> str:
    return f"{round(time / MILLISECOND, 1):g} ms"


def stations_named(numbers: Iterable[int]) -> str:
    """``station 2``, or ``stations 1-3, 5``."""
    ordered = sorted(numbers)
    runs = [[n for _, n in run] for _, run in groupby(enumerate(ordered), lambda p: p[1] - p[0])]
    listed = ", ".join(f"{run[0]}" + f"-{run[-1]}" * (len(run) > 1) for run in runs)
    return f"station{'s' * (len(ordered) > 1)} {listed}"
