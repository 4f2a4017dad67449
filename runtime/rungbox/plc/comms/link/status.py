"""The special relays and registers of a link, on one PLC."""

from collections.abc import Mapping
from typing import NamedTuple

from rungbox.base.memory import special
from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.image import Memory
from rungbox.base.memory.link_areas import LinkArea

_INTERVAL_UNIT = 2500


class State(NamedTuple):
    """What a station's frames say of it."""

    area: LinkArea
    is_running: bool
    has_failed: bool  # an error has stopped it

    def __str__(self) -> str:
        if self.has_failed:
            return "stopped by an error"
        return "in RUN" if self.is_running else "in PROG"


def show_stations(memory: Memory, link: int, states: Mapping[int, State]) -> None:
    """``states`` has those that are heard, by number."""
    for each, relays in enumerate(special.LINK_RELAYS):
        heard = [states.get(n + 1) if each == link else None for n in range(BITS_PER_WORD)]
        active = [bool(state and not state.has_failed) for state in heard]
        memory.write_bits(relays, [*active, *(bool(state and state.is_running) for state in heard)])
    first = 1 + special.LINK_STATIONS_SHOWN * bool(memory.word(special.LINK_PAGE))
    shown = [states.get(n) for n in range(first, first + special.LINK_STATIONS_SHOWN)]
    words = [word for state in shown for word in (_packed(state.area) if state else [0] * 4)]
    memory.write_words(special.LINK_SETTINGS, words)


def _packed(area: LinkArea) -> list[int]:
    """Its eight system registers, two to a word."""
    relays, registers = area.shares
    pairs = [
        (relays.size, registers.size),
        *((each.first.offset + each.sent.start, len(each.sent)) for each in area.shares),
        (area.link, area.highest_station),
    ]
    return [low | high << 8 for low, high in pairs]


def count_cycles(memory: Memory, link: int, cycles: int, length: int, has_heard: bool) -> None:
    """It does not wake the PLC, which the caller must do if anything there could tell."""
    cells, interval = memory.cells, min(round(length / _INTERVAL_UNIT), 0xFFFF)
    receiving = special.LINK_COUNTERS.address + link * special.LINK_COUNTER_WORDS
    sending = receiving + special.LINK_COUNTER_WORDS // 2
    for at in (receiving, sending) if has_heard else (sending,):
        cells[at] = (cells[at] + cycles) & 0xFFFF
        cells[at + 1] = interval
        cells[at + 2] = min(cells[at + 2] or interval, interval)
        cells[at + 3] = max(cells[at + 3], interval)
