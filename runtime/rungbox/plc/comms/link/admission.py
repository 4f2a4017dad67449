"""Which stations their settings keep off a link, and why."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rungbox.base.memory.link_areas import MOST_STATIONS
from rungbox.plc.comms.link.timing import Seat


class Bar(NamedTuple):
    cause: str
    rival: int = 0  # the station that has its number, or sends its words


def barred(seats: Sequence[Seat]) -> dict[Seat, Bar]:
    """Among those that have power and a cable, in order of their numbers."""
    bars: dict[Seat, Bar] = {}
    for judge in (_by_itself, _by_speed, _by_rivals, _by_master):
        left = [each for each in seats if each not in bars]
        bars |= {each: bar for each in left if (bar := judge(each, left))}
    return bars


def _by_itself(seat: Seat, seats: Sequence[Seat]) -> Bar | None:
    if seat.number > MOST_STATIONS:
        return Bar(f"a link has stations 1 to {MOST_STATIONS}")
    if seat.number > seat.area.highest_station:
        return Bar(f"its own highest station is {seat.area.highest_station}")
    return next((Bar(flaw) for each in seat.area.shares if (flaw := each.flaw)), None)


def _by_speed(seat: Seat, seats: Sequence[Seat]) -> Bar | None:
    [(usual, _)] = Counter(each.uart for each in seats).most_common(1)
    return None if seat.uart == usual else Bar(f"it is at {seat.uart}, and the link at {usual}")


def _by_rivals(seat: Seat, seats: Sequence[Seat]) -> Bar | None:
    for other in seats:
        if other is seat:
            continue
        if other.number == seat.number:
            return Bar(f"{other.name} has that number too", other.number)
        if words := seat.area.overlap(other.area):
            return Bar(f"{other.name} sends {words} too", other.number)
    return None


def _by_master(seat: Seat, seats: Sequence[Seat]) -> Bar | None:
    master = seats[0]
    if seat.number <= master.area.highest_station:
        return None
    return Bar(f"the highest station of {master.name} is {master.area.highest_station}")
