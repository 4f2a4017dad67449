"""``read`` and ``write``: a client for one request at a time."""

import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

from rungbox.cli.exits import CommandError, argument
from rungbox.cli.masters import MASTERS, SHORT_NAMES, Master
from rungbox.links.clock import SECOND
from rungbox.links.durations import parse_duration
from rungbox.memory.devices import parse_device
from rungbox.memory.literals import View
from rungbox.protocols.errors import BadReply, FramingError, Refusal


def read(url: str, device: str, count: int, station: int | None, timeout: str) -> None:
    view = _view(device, count)
    with _connected(url, station, timeout) as master:
        cells = master.read(view.device, count * view.size)
    for at in range(0, len(cells), view.size):
        print(f"{view.device.plus(at)}={view.show(cells[at : at + view.size])}")


def write(url: str, device: str, values: list[str], station: int | None, timeout: str) -> None:
    view = _view(device, len(values))
    with argument("VALUE"):
        cells = [cell for value in values for cell in view.parse(value)]
    with _connected(url, station, timeout) as master:
        master.write(view.device, cells)


def _view(text: str, count: int) -> View:
    name, _, type_name = text.partition(":")
    with argument("DEVICE"):
        view = View.of(parse_device(name), type_name)
        view.device.require(count * view.size)
    return view


class _Line:
    """A socket that connects when first used, so that a wrong device is reported before that."""

    def __init__(self, host: str, port: int, timeout: float) -> None:
        self._address, self._timeout = (host, port), timeout
        self._socket: socket.socket | None = None

    def exchange(self, request: bytes) -> Iterator[bytes]:
        """Send, and yield what comes back until the time is up."""
        self._socket = self._socket or socket.create_connection(self._address, self._timeout)
        self._socket.sendall(request)
        deadline = time.monotonic() + self._timeout
        while (left := deadline - time.monotonic()) > 0:
            self._socket.settimeout(left)
            if not (data := self._socket.recv(4096)):
                raise ConnectionResetError
            yield data
        raise TimeoutError

    def close(self) -> None:
        if self._socket:
            self._socket.close()


@contextmanager
def _connected(url: str, station: int | None, timeout: str) -> Iterator[Master]:
    with argument("--timeout"):
        seconds = max(parse_duration(timeout), 1) / SECOND
    with argument("URL"):
        parts = urlsplit(url)
        kind = MASTERS.get(SHORT_NAMES.get(parts.scheme, parts.scheme))
        if kind is None or not parts.hostname:
            raise ValueError(f"write PROTOCOL://HOST:PORT, with one of {', '.join(MASTERS)}")
        line = _Line(parts.hostname, parts.port or kind.default_port, seconds)
    with argument("--station"):
        master = kind(line.exchange, station)
    try:
        with argument("DEVICE"):
            yield master
    except TimeoutError:
        raise CommandError(f"{url}: no reply within {timeout}") from None
    except ConnectionResetError:
        message = "the PLC closed the connection; another client may be using it"
        raise CommandError(f"{url}: {message}") from None
    except OSError as error:
        raise CommandError(f"{url}: cannot connect: {error.strerror or error}") from None
    except Refusal as error:
        raise CommandError(f"{url}: the PLC answered {error.meaning}") from None
    except (BadReply, FramingError) as error:
        raise CommandError(f"{url}: {error}") from None
    finally:
        line.close()
