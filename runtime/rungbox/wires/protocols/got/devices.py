"""The GOT's virtual devices, and what a command set needs of the panel."""

from collections.abc import Callable, Sequence
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple, Protocol


class Problem(Enum):
    """What can be wrong with a request. Each format has its own codes for these."""

    PARITY = auto()
    FRAMING = auto()
    NO_END = auto()
    SUM = auto()
    LAYOUT = auto()
    CHARACTER = auto()
    COMMAND = auto()
    LENGTH = auto()
    DEVICE = auto()
    START = auto()
    END = auto()
    NO_POINTS = auto()
    POINTS = auto()
    SCATTERED_POINTS = auto()
    CLOCK = auto()
    ROUTE = auto()
    TIME_OUT = auto()  # of a panel further down the chain


class Refused(Exception):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem


class Area(NamedTuple):
    name: str
    base: int  # in words, as formats 1 and 2 count them
    words: int
    is_bit: bool = False

    @property
    def size(self) -> int:
        return self.words * (16 if self.is_bit else 1)


D, R, SD = Area("D", 0, 4096), Area("R", 4096, 4096), Area("SD", 8448, 16)
L, M, SM = Area("L", 8192, 128, True), Area("M", 8320, 128, True), Area("SM", 8464, 4, True)
AREAS = {each.name: each for each in (D, R, L, M, SD, SM)}
WORDS = SM.base + SM.words


class Panel(Protocol):
    words: list[int]

    def clock_fields(self) -> Sequence[int]:
        """Year, month, day, hour, minute, second and weekday."""

    def set_clock(self, moment: datetime, weekday: int) -> None: ...
    def take_interrupt(self) -> bytes: ...


# A request that has been read and found sound. Run, it gives the reply's data, or None for an ACK.
Action = Callable[[Panel], bytes | None]


def word_span(address: int, count: int) -> range:
    """By the flat addresses of formats 1, 2 and 11-13. It may not cross areas."""
    area = next((each for each in AREAS.values() if 0 <= address - each.base < each.words), None)
    if area is None:
        raise Refused(Problem.START)
    if address + count > area.base + area.words:
        raise Refused(Problem.END)
    return range(address, address + count)


def device_span(area: Area, number: int, count: int, in_bits: bool) -> range:
    """Of word addresses, or of bit addresses at 16 to a word."""
    packs = area.is_bit and not in_bits
    if number >= area.size or (in_bits and not area.is_bit) or (packs and number % 16):
        raise Refused(Problem.START)
    if number + count * (16 if packs else 1) > area.size:
        raise Refused(Problem.END)
    first = 16 * area.base + number if in_bits else area.base + (number // 16 if packs else number)
    return range(first, first + count)


def get_bit(panel: Panel, address: int) -> int:
    return panel.words[address // 16] >> address % 16 & 1


def put_bit(panel: Panel, address: int, on: int) -> None:
    word, place = divmod(address, 16)
    panel.words[word] = panel.words[word] & ~(1 << place) | bool(on) << place


def writing(addresses: Sequence[int], values: Sequence[int], in_bits: bool = False) -> Action:
    def write(panel: Panel) -> None:
        for address, value in zip(addresses, values, strict=True):
            if in_bits:
                put_bit(panel, address, value)
            else:
                panel.words[address] = value

    return write
