"""Why a master on a serial line gets no reply. The likeliest cause is looked for first."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from rungbox.wires.virtual.faults import cut_off, hindrance

if TYPE_CHECKING:
    from rungbox.wires.virtual.serial.line import SerialPort

_MOST_LISTED, _MOST_NAMED = 12, 3


class SerialRoute:
    def __init__(self, port: "SerialPort") -> None:
        self._port, self._line = port, port.line
        self.protocol: str | None = None  # of its requests, where that is not the port's own

    @property
    def member(self) -> str:
        return self._port.member

    @property
    def medium(self) -> str:
        return self._line.name

    def partner(self, station: int | None) -> str | None:
        owners = self._owners(station)
        return owners[0].member if len(owners) == 1 else None

    def obstacle(self) -> str | None:
        return cut_off(self._port.conditions, self._line.conditions)

    def cause(self, station: int | None, since: int) -> str:
        if cut := self.obstacle():
            return cut
        owners = self._owners(station)
        if not owners:
            return self._absence(station, since)
        speakers = [each for each in owners if each.protocol == self._spoken] or owners
        able = [each for each in speakers if not self._handicap(each)]
        if not able:
            return self._handicap(speakers[0])
        if len(able) > 1:
            what = "answer" if station is None else "have that number"
            each = "both" if len(able) == 2 else "all"
            return f"{_listed(each.name for each in able)} {each} {what}, so their replies collide"
        return self._mishap(since, able[0]) or self._silence(able[0], since)

    @property
    def _spoken(self) -> str:
        return self.protocol or self._port.protocol

    @property
    def _others(self) -> list["SerialPort"]:
        return [each for each in self._line.ports if each is not self._port]

    def _owners(self, station: int | None) -> list["SerialPort"]:
        if station is None:
            return [each for each in self._others if each.protocol == self._spoken]
        return [each for each in self._others if each.station == station]

    def _handicap(self, other: "SerialPort") -> str:
        """What keeps that port from ever answering this one."""
        if cut := cut_off(other.conditions):
            return cut
        if other.protocol not in (self._spoken, "general"):
            return f"the protocol differs: {other.name} speaks {other.protocol}, not {self._spoken}"
        return difference(other, self._port)

    def _absence(self, station: int | None, since: int) -> str:
        line, others = self._line, self._others
        if not line.is_named and not others:
            return "the port is on no line; give it a line, a url or a pty"
        place = f"line {line.name}" if line.is_named else "this cable"
        if outside := next((each for each in others if each.is_outside), None):
            members = f"no member on {place} has that number, and " * (len(others) > 1)
            return self._mishap(since, outside) or (
                f"{members}nothing came from {outside.name} in time; check the station, speed and "
                "format of what is connected there"
            )
        problem = f"nobody on {place} has that number"
        if not others:
            problem = f"nothing else is on {place}"
        elif station is None:
            return f"nobody on {place} speaks {self._spoken}"
        if hint := self._whose_number(station):
            return f"{problem}; {hint}"
        if mutes := [each for each in others if each.protocol == "general"]:
            handicap = self._handicap(mutes[0]) or self._mishap(since, mutes[0])
            return (
                handicap or f"{problem}, unless {mutes[0].name} has, which did not answer in time"
            )
        names = {each.station: each.name for each in others if each.station is not None}
        is_short = len(names) <= _MOST_NAMED
        numbered = [f"{number}" + f" ({names[number]})" * is_short for number in sorted(names)]
        if not numbered:
            return problem
        return f"{problem}; there {'is' if len(numbered) == 1 else 'are'} {_listed(numbered)}"

    def _whose_number(self, station: int | None) -> str | None:
        if station is None:
            return None
        for line in self._line.neighbours.values():
            for each in line.ports if line is not self._line else ():
                if (each.station, each.protocol) == (station, self._spoken):
                    return f"{each.name} has it, on line {line.name}"
        for name, calling in self._line.strays.items():
            if calling == (self._spoken, station):
                return f'{name} has it, and is on no line; give it line = "{self._line.name}"'
        if station == self._port.station and self._others:
            return "it is this port's own"
        for each in self._others:
            if f"{station:X}" == str(each.station):
                meant = f"{each.name}'s {each.station} is H{each.station:02X}"
                return f"H{station:X} is {station}, and {meant}"
        return None

    def _mishap(self, since: int, other: "SerialPort") -> str | None:
        line = self._line
        if line.collided_at >= since:
            return f"frames of {_listed(line.colliders)} collided"
        return hindrance(self._port.conditions, line.conditions, other.conditions)

    def _silence(self, other: "SerialPort", since: int) -> str:
        now = self._line.clock.now
        if max(self._port.free_at, other.free_at) >= now:
            return (
                f"the reply was late: at {other.uart.baud} baud, {other.name} needs more time "
                "than that"
            )
        if other.free_at > since:
            return f"what {other.name} sent does not answer the request"
        return f"{other.name} heard the request, and did not answer it"


def difference(other: "SerialPort", own: "SerialPort") -> str:
    """What garbles the bytes between two ports, if anything does. Stop bits do not."""
    speed, format = other.uart.baud != own.uart.baud, other.uart.format[:2] != own.uart.format[:2]
    if not (speed or format):
        return ""
    what = (
        "speed and format differ"
        if speed and format
        else "speed differs"
        if speed
        else "format differs"
    )
    return f"the {what}: {other.name} is at {other.uart}, and {own.name} at {own.uart}"


def damage_cause(port: "SerialPort") -> str:
    """Of the damaged bytes that it has just heard."""
    line = port.line
    if line.speaker and (differs := difference(line.speaker, port)):
        return differs
    if line.colliders:
        return f"frames of {_listed(line.colliders)} collided"
    return "--trace shows the cause"


def _listed(names: Iterable[str]) -> str:
    *first, last = names
    if len(first) >= _MOST_LISTED:
        first, last = first[:_MOST_LISTED], f"{len(first) + 1 - _MOST_LISTED} more"
    return f"{', '.join(first)} and {last}" if first else last
