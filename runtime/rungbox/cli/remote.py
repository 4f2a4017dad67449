"""``read`` and ``write``: a client for one request at a time."""

import socket
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from urllib.parse import urlsplit

from rungbox.base.host.errors import reason
from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device, DeviceError, parse_device
from rungbox.base.memory.literals import View
from rungbox.base.time.clock import SECOND
from rungbox.base.time.durations import parse_duration
from rungbox.cli.exits import CommandError, argument
from rungbox.plc.comms.declaration import Values
from rungbox.plc.comms.declarations import URLS
from rungbox.wires.protocols.errors import FramingError, Refusal
from rungbox.wires.protocols.session import Outcome

_SCHEMES = URLS | {each.short_scheme: each for each in URLS.values() if each.short_scheme}


def read(url: str, device: str, count: int, station: int | None, timeout: str) -> None:
    view = _view(device, count)
    cells = _Client(url, station, timeout).transfer(view.device, count * view.size, None)
    for at in range(0, len(cells), view.size):
        print(f"{view.device.plus(at)}={view.show(cells[at : at + view.size])}")


def write(url: str, device: str, values: list[str], station: int | None, timeout: str) -> None:
    view = _view(device, len(values))
    with argument("VALUE"):
        cells = [cell for value in values for cell in view.parse(value)]
    _Client(url, station, timeout).transfer(view.device, len(cells), cells)


def _view(text: str, count: int) -> View:
    with argument("DEVICE"):
        view = View.named(text, parse_device)
        view.device.require(count * view.size)
    return view


class _Client:
    def __init__(self, url: str, station: int | None, timeout: str) -> None:
        self._url = url
        with argument("--timeout"):
            self._timeout = max(parse_duration(timeout), 1) / SECOND
        with argument("URL"):
            parts = urlsplit(url)
            protocol = parts.scheme.removesuffix("+udp")
            master = _SCHEMES.get(protocol)
            if master is None or not parts.hostname:
                raise ValueError(f"write PROTOCOL://HOST:PORT, with one of {', '.join(URLS)}")
            self._address = parts.hostname, parts.port or master.default_port
        with argument("--station"):
            if station is not None and station not in master.stations:
                raise ValueError(f"the range is {master.stations[0]}-{master.stations[-1]}")
        self._master, self._is_udp = master, protocol != parts.scheme
        self._station = master.default_station if station is None else station

    def transfer(self, first: Device, total: int, values: Values) -> list[int]:
        master, requests = self._master, list[bytes]()
        session = master.session(requests.append)
        most = master.most_bits if first.area.is_bit else master.most_words
        found: list[int] = []
        advice = "" if values is None else self._advice_on_writing(first)
        with argument("DEVICE"):
            try:  # before connecting, so that a wrong device is reported first
                query = master.query(1, first, min(most, total), values)
                master.session(lambda _: None).ask(query, lambda _: None)
            except DeviceError as error:
                raise DeviceError(f"{error}{advice}") from None
        with self._connected(advice) as connection:
            for at in range(0, total, most):
                size, outcomes = min(most, total - at), list[Outcome]()
                piece = None if values is None else values[at : at + size]
                session.ask(
                    master.query(self._station, first.plus(at), size, piece), outcomes.append
                )
                connection.sendall(requests.pop())
                deadline = time.monotonic() + self._timeout
                while not outcomes:
                    session.feed(_receive(connection, deadline))
                found += _values(outcomes[0])
        return found

    def _advice_on_writing(self, device: Device) -> str:
        """What to add if the write is refused."""
        if device.area not in (areas.X, areas.WX) or self._master.writes_inputs:
            return ""
        return f". {device} is an input: set it by MC (mc://HOST:PORT), or in the workbench"

    @contextmanager
    def _connected(self, advice: str) -> Iterator[socket.socket]:
        try:
            if self._is_udp:
                with socket.socket(type=socket.SOCK_DGRAM) as connection:
                    connection.connect(self._address)
                    yield connection
            else:
                with socket.create_connection(self._address, self._timeout) as connection:
                    yield connection
        except TimeoutError:
            raise CommandError(f"{self._url}: no reply within {self._timeout:g} s") from None
        except ConnectionResetError:
            message = "the PLC closed the connection; another client may be using it"
            raise CommandError(f"{self._url}: {message}") from None
        except (OSError, UnicodeError) as error:
            raise CommandError(f"{self._url}: cannot connect: {reason(error)}") from None
        except Refusal as error:
            raise CommandError(f"{self._url}: the PLC answered {error.meaning}{advice}") from None
        except FramingError as error:
            raise CommandError(f"{self._url}: {error}") from None


def _receive(connection: socket.socket, deadline: float) -> bytes:
    if (left := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    connection.settimeout(left)
    if not (data := connection.recv(8192)):
        raise ConnectionResetError
    return data


def _values(outcome: Outcome) -> Sequence[int]:
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome
