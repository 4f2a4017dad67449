"""What system registers 40-47 and 50-57 say: which link words a PLC shares, and which it sends."""

from collections.abc import Iterable
from typing import NamedTuple

from rungbox.base.memory import areas, special
from rungbox.base.memory.areas import BITS_PER_WORD, Area
from rungbox.base.memory.devices import Device
from rungbox.base.memory.system import SystemRegisters

MOST_STATIONS = 16
MOST_SENT_REGISTERS = 127
FIRST_REGISTERS = (40, 50)  # of link 0 and link 1
CHOICE_REGISTER = 46
REGISTERS_A_LINK = 8


def half_of(area: Area, link: int) -> range:
    """The WL or LD that belong to a link."""
    return range(link * area.size // 2, (link + 1) * area.size // 2)


def common(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


class LinkPlace(NamedTuple):
    link: int
    part: int  # 0 for the relays, and 1 for the registers
    at: int  # in words, from the link's first


class StationFlag(NamedTuple):
    link: int
    station: int


def place_of(device: Device) -> LinkPlace | None:
    """Of an L, a WL or an LD."""
    address = device.address // BITS_PER_WORD if device.area.is_bit else device.address
    for part, area in enumerate((areas.WL, areas.LD)):
        if area.base <= address < area.end:
            link, at = divmod(address - area.base, area.size // 2)
            return LinkPlace(link, part, at)
    return None


def flag_of(device: Device) -> StationFlag | None:
    """Each link has a relay for each station that is active, and then one for each in RUN."""
    for link, first in enumerate(special.LINK_RELAYS):
        if (
            device.area is first.area
            and 0 <= (n := device.offset - first.offset) < 2 * MOST_STATIONS
        ):
            return StationFlag(link, n % MOST_STATIONS + 1)
    return None


class Share(NamedTuple):
    """The WL or the LD of a link. Places count from the link's first word, as on the wire."""

    first: Device
    size: int
    sent: range

    def named(self, places: range) -> str:
        first, last = (self.first.plus(places[n]) for n in (0, -1))
        return str(first) if first == last else f"{first}-{last}"

    @property
    def flaw(self) -> str | None:
        if not self.sent or common(self.sent, range(self.size)) == self.sent:
            return None
        area = f"is {self.named(range(self.size))}" if self.size else "has none of those"
        return f"it sends {self.named(self.sent)}, but its link area {area}"


class LinkArea(NamedTuple):
    link: int
    shares: tuple[Share, Share]  # relays and registers
    highest_station: int

    @classmethod
    def of(cls, system: SystemRegisters, link: int | None = None) -> "LinkArea":
        """Of the link that is in use, unless one is named."""
        link = system.read(CHOICE_REGISTER) if link is None else link
        relays, registers, *sends, _, highest = (
            system.read(FIRST_REGISTERS[link] + n) for n in range(REGISTERS_A_LINK)
        )

        def share(area: Area, size: int, start: int, count: int) -> Share:
            base = half_of(area, link).start
            return Share(Device(area, base), size, range(start - base, start - base + count))

        shares = share(areas.WL, relays, *sends[:2]), share(areas.LD, registers, *sends[2:])
        return cls(link, shares, highest or MOST_STATIONS)

    @property
    def is_empty(self) -> bool:
        return not any(each.size or each.sent for each in self.shares)

    @property
    def words_sent(self) -> int:
        return sum(len(each.sent) for each in self.shares)

    @property
    def sends(self) -> str:
        """In words."""
        return _joined(each.named(each.sent) for each in self.shares if each.sent) or "nothing"

    def overlap(self, other: "LinkArea") -> str:
        """The words that both send, by this one's names for them."""
        return _joined(
            own.named(both)
            for own, theirs in zip(self.shares, other.shares, strict=True)
            if (both := common(own.sent, theirs.sent))
        )


def _joined(names: Iterable[str]) -> str:
    return " and ".join(names)
