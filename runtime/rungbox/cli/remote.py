"""``read`` and ``write``: a client for one request at a time."""

import time
from collections.abc import Sequence
from typing import Any
from urllib.parse import urlsplit

from rungbox.base.time.clock import SECOND
from rungbox.base.time.durations import parse_duration
from rungbox.cli.cables import Cable, CableError, SerialAddress, SocketAddress
from rungbox.cli.exits import CommandError, argument
from rungbox.cli.targets import Target, target
from rungbox.plc.comms.declaration import Url, Values
from rungbox.plc.comms.declarations import ON_COM, ON_LAN, URLS
from rungbox.wires.protocols.errors import FramingError, Refusal
from rungbox.wires.protocols.session import Outcome, Session

_SHORT_SCHEMES = {each.short_scheme: name for name, each in URLS.items() if each.short_scheme}
_BYTES_SHOWN = 16


def read(url: str, device: str, count: int, station: int | None, timeout: str) -> None:
    client = _Client(url, station, timeout)
    first = client.target(device, count)
    size = first.format.words
    cells = client.transfer(first, count * size, None)
    for at in range(0, len(cells), size):
        print(f"{first.name(at)}={first.format.show(cells[at : at + size])}")


def write(url: str, device: str, values: list[str], station: int | None, timeout: str) -> None:
    client = _Client(url, station, timeout)
    first = client.target(device, len(values))
    with argument("VALUE"):
        cells = [cell for value in values for cell in first.format.parse(value, first.name(0))]
    client.transfer(first, len(cells), cells)


def _parse(url: str) -> tuple[Url, SerialAddress | SocketAddress]:
    scheme, _, place = url.partition("://")
    spoken = scheme.lower().removesuffix("+udp")
    protocol, is_udp = _SHORT_SCHEMES.get(spoken, spoken), spoken != scheme.lower()
    if protocol in URLS and place and (SerialAddress.is_meant(place) or protocol not in ON_LAN):
        if protocol not in ON_COM or is_udp:
            serial = " or ".join(f"{each}://" for each in URLS if each in ON_COM)
            raise ValueError(f"on a serial port, write {serial}")
        return URLS[protocol], SerialAddress.parse(place)
    parts = urlsplit(url)
    if protocol not in URLS or not parts.hostname:
        raise ValueError(
            f"write PROTOCOL://HOST:PORT or PROTOCOL://SERIAL-PORT, with one of {', '.join(URLS)}"
        )
    master = URLS[protocol]
    return master, SocketAddress(parts.hostname, parts.port or master.default_port, is_udp)


class _Client:
    def __init__(self, url: str, station: int | None, timeout: str) -> None:
        self._url = url
        with argument("--timeout"):
            self._timeout = max(parse_duration(timeout), 1) / SECOND
        with argument("URL"):
            self._master, self._address = _parse(url)
        with argument("--station"):
            stations = self._master.stations
            if station is not None and station not in stations:
                raise ValueError(f"the range is {stations[0]}-{stations[-1]}")
        self._station = self._master.default_station if station is None else station

    def target(self, text: str, count: int) -> Target:
        with argument("DEVICE"):
            return target(text, count, self._master)

    def transfer(self, first: Target, total: int, values: Values) -> list[int]:
        master, requests = self._master, list[bytes]()
        session = master.session(requests.append)
        most = master.most_bits if first.is_bit else master.most_words
        found: list[int] = []
        advice = "" if values is None else first.advice_on_writing
        with argument("DEVICE"):
            try:  # before connecting, so that a wrong device is reported first
                query = first.query(1, 0, min(most, total), values)
                master.session(lambda _: None).ask(query, lambda _: None)
            except ValueError as error:
                raise ValueError(f"{error}{advice}") from None
        try:
            with self._address.opened(self._timeout) as cable:
                for at in range(0, total, most):
                    size, outcomes = min(most, total - at), list[Outcome]()
                    piece = None if values is None else values[at : at + size]
                    session.ask(first.query(self._station, at, size, piece), outcomes.append)
                    cable.send(requests.pop())
                    self._await_reply(cable, session, outcomes)
                    found += _values(outcomes[0])
        except Refusal as error:
            advice = first.advice(is_write=values is not None)
            raise CommandError(f"{self._url}: it answered {error.meaning}{advice}") from None
        except (CableError, FramingError) as error:
            raise CommandError(f"{self._url}: {error}") from None
        return found

    def _await_reply(self, cable: Cable, session: Session[Any], outcomes: list[Outcome]) -> None:
        deadline, heard = time.monotonic() + self._timeout, b""
        while not outcomes:
            if (left := deadline - time.monotonic()) <= 0:
                raise CableError(f"no reply within {self._timeout:g} s{self._cause(heard)}")
            data = cable.receive(left)
            heard = (heard + data)[:_BYTES_SHOWN]
            session.feed(data)

    def _cause(self, heard: bytes) -> str:
        if not isinstance(self._address, SerialAddress):
            return ""
        whose = f" from station {self._station}" * (self._station in self._master.stations)
        advice = "check --station, the wiring, and the URL's ?baud= and &format="
        if heard:
            advice = (
                f"what came is no reply ({heard.hex(' ').upper()}), so the speed or the format "
                "may differ, or two stations may have answered"
            )
        return f"{whose} at {self._address.uart}; {advice}"


def _values(outcome: Outcome) -> Sequence[int]:
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome
