"""The slaves that a master polls, from its keys."""

from collections.abc import Callable
from dataclasses import dataclass

from rungbox.base.settings.table import KeyProblem, about_key
from rungbox.bench.equipment.base import Model
from rungbox.bench.equipment.got.dialects import EVERY_STATION, Dialect, Points
from rungbox.bench.equipment.got.keys import LAN_MASTERS, GotTable
from rungbox.bench.equipment.got.routes import Route, SerialRoute, TcpRoute, UdpRoute
from rungbox.wires.virtual.channel import Endpoint

MAX_ON_A_LINE = 31


@dataclass
class Station:
    name: str
    route: Route
    failures: int = 0  # time-outs since it last answered
    probes: int = 0  # rounds in which it was silent
    is_checked: bool = False


class Stations(dict[int, Station]):
    """By number. ``host`` is the one that a device is at unless its name says otherwise."""

    def __init__(
        self,
        device: Model,
        table: GotTable,
        dialect: Dialect,
        on_open: Callable[[], None],
        on_lost: Callable[[Route, str], None],
    ) -> None:
        self.host, self._dialect = 1 if table.station is None else table.station, dialect
        _check(table, dialect)
        self._line = None if table.remote else SerialRoute(device, dialect, table)
        if self._line:
            self[self.host] = Station(f"station {self.host}", self._line)
        routes: dict[Endpoint, Route] = {}  # the stations behind one gateway share its connection
        for key, remote, *_ in table.calls():
            number = self._number_at(key)
            if table.ip_filter and not table.ip_filter.admits(remote.host):
                raise KeyProblem(key, f"the panel's own ip_filter keeps {remote.host} out")
            if remote not in routes:
                routes[remote] = (
                    UdpRoute(device, dialect, remote)
                    if table.transport == "udp"
                    else TcpRoute(device, dialect, remote, on_open, on_lost)
                )
            name = remote.host if number == self.host else f"station {number}"
            self[number] = Station(name, routes[remote])

    def named(self, text: str) -> int:
        """The number of the station that follows an @. Raises ValueError."""
        if text.lower() == "all":
            if not self._line:
                raise ValueError("@all is a broadcast, which only a serial line has")
            self[EVERY_STATION] = Station("every station", self._line)
            return EVERY_STATION
        if (number := self._number(text)) not in self:
            if not self._line:
                raise ValueError(f'station {number} needs an address, as remotes.{number} = "..."')
            if len(self.keys() - {EVERY_STATION}) >= MAX_ON_A_LINE:
                raise ValueError(f"a panel polls {MAX_ON_A_LINE} stations on a line at most")
            self[number] = Station(f"station {number}", self._line)
        return number

    def _number_at(self, key: str) -> int:
        if key == "remote":
            return self.host
        with about_key(key):
            if (number := self._number(key.partition(".")[2])) == self.host:
                raise ValueError(f"station {number} is the one at remote")
        return number

    def _number(self, text: str) -> int:
        stations = self._dialect.stations
        if text in map(str, stations):
            return int(text)
        note = "; stations that GD10 to GD16 choose are not simulated" * (
            text in map(str, range(248, 255))
        )
        raise ValueError(f"a station is {stations[0]} to {stations[-1]}, not {text}{note}")


def _check(table: GotTable, dialect: Dialect) -> None:
    may_call = table.protocol in LAN_MASTERS and table.remote
    is_serial = bool(dialect.uart) and not may_call
    table.require_medium(is_serial)
    if bool(table.remote) == is_serial or table.port:
        raise KeyProblem(
            "remote",
            'a master on the LAN has only a remote, as in "192.168.1.5:502"; a serial one has none',
        )
    if table.transport == "udp" and not dialect.has_udp:
        raise KeyProblem("transport", "a GOT polls Modbus TCP over TCP only")
    if dialect.protocol == "mewtocol-com" and table.station not in (None, *dialect.stations):
        raise KeyProblem("station", "it is 1 to 99")
    for key, count, most in zip(Points._fields, dialect.points, dialect.most, strict=True):
        if count > most:
            raise KeyProblem(key, f"a request of {table.protocol} carries {most} at most")
