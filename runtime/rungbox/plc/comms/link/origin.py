"""Where the value of a link word or a station's flag comes from, for somebody who asks why."""

from typing import NamedTuple

from rungbox.base.memory.devices import Device
from rungbox.base.memory.link_areas import flag_of, place_of
from rungbox.plc.comms.link.link import Link
from rungbox.plc.comms.link.station import LinkStation


class Origin(NamedTuple):
    source: str
    trouble: str = ""  # of the sender, or of the way from it, at present
    sender: str | None = None  # the PLC's name

    def __str__(self) -> str:
        return self.source + f", but {self.trouble}" * bool(self.trouble)


def origin(link: Link | None, device: Device) -> Origin | None:
    """None if the link has nothing to do with it, or this PLC sends it."""
    if not link:
        return None
    flag, word = flag_of(device), place_of(device)
    if not (known := flag or word):
        return None
    area, name = link.seat.area, link.port.member
    if known.link != area.link:
        return Origin(f"{device} belongs to link {known.link}, and {name} is on link {area.link}")
    if not word:
        return flag and _of_flag(link, device, flag.station)
    own = area.shares[word.part]
    if word.at in own.sent:
        return None
    senders = [s for s in link.ring.stations if word.at in s.seat.area.shares[word.part].sent]
    if not senders:
        return Origin(f"nobody sends {device} on the PLC link")
    sender = next((each for each in senders if each in link.ring.joined), senders[0])
    source = f"{_named(sender)} sends {device} on the PLC link"
    if word.at >= own.size:
        return Origin(f"{source}, but it lies outside the link area of {name}")
    return Origin(source, _trouble(link, sender), sender.port.member)


def _of_flag(link: Link, device: Device, number: int) -> Origin:
    owner = next((each for each in link.ring.stations if each.seat.number == number), None)
    if not owner:
        return Origin(f"{device} is a flag of station {number}, which no PLC on the link has")
    return Origin(
        f"{device} is a flag of {_named(owner)}", _trouble(link, owner), owner.port.member
    )


def _named(station: LinkStation) -> str:
    return f"station {station.seat.number} ({station.port.member})"


def _trouble(link: Link, sender: LinkStation) -> str:
    ring, number = link.ring, sender.seat.number
    if cause := ring.obstacle(link, sender):
        return cause
    if not sender.state.is_running:
        return f"{sender.port.member} is {sender.state}"
    if sender is link:
        return "" if link.heard else "it hears no other station"
    if number in link.lost or number in link.garbled:
        return ring.cause(link, number)
    return "" if number in link.heard else "its first turn has yet to come"
