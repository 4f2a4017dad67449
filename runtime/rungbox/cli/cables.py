"""How ``read`` and ``write`` reach their partner: by a socket, or by a serial port."""

import re
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from time import sleep
from typing import NamedTuple, Protocol, get_args
from urllib.parse import parse_qsl

import serial

from rungbox.base.host.errors import reason
from rungbox.base.host.system import is_pseudo_terminal
from rungbox.base.time.clock import SECOND
from rungbox.plc.comms.com_port import FACTORY_UART, GAP
from rungbox.wires.virtual.serial.keys import Format
from rungbox.wires.virtual.serial.uart import Uart

_BAUD_RATES = range(300, 921_601)
_SHORTEST_GAP_S = 0.002  # Modbus RTU's, above 19200 baud
_POLL_S = 0.02
_LONGEST_REQUEST = 256  # bytes


class CableError(Exception):
    """Its text says what went wrong, for the user."""


class Cable(Protocol):
    def send(self, data: bytes) -> None: ...

    def receive(self, within_s: float) -> bytes:
        """What has come, which may be nothing."""


class SocketAddress(NamedTuple):
    host: str
    port: int
    is_udp: bool

    @contextmanager
    def opened(self, timeout_s: float) -> Iterator[Cable]:
        try:
            if self.is_udp:
                with socket.socket(type=socket.SOCK_DGRAM) as connection:
                    connection.connect((self.host, self.port))
                    yield _Socket(connection)
            else:
                with socket.create_connection((self.host, self.port), timeout_s) as connection:
                    yield _Socket(connection)
        except TimeoutError:
            raise CableError(f"no reply within {timeout_s:g} s") from None
        except ConnectionResetError:
            message = "it closed the connection; another client may be using it"
            raise CableError(message) from None
        except (OSError, UnicodeError) as error:
            raise CableError(f"cannot connect: {reason(error)}") from None


class _Socket:
    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection

    def send(self, data: bytes) -> None:
        self._connection.sendall(data)

    def receive(self, within_s: float) -> bytes:
        self._connection.settimeout(within_s)
        if not (data := self._connection.recv(8192)):
            raise ConnectionResetError
        return data


class SerialAddress(NamedTuple):
    name: str
    uart: Uart

    @staticmethod
    def is_meant(text: str) -> bool:
        """``text`` is what follows a URL's ``://``."""
        return bool(re.match(r"[/\\.]|COM[0-9]+(\?|$)", text, re.IGNORECASE))

    @classmethod
    def parse(cls, text: str) -> "SerialAddress":
        """Such as ``COM3?baud=19200&format=8E1``. Raises ValueError."""
        name, _, query = text.partition("?")
        if not cls.is_meant(name):
            raise ValueError(f"{name or 'it'} is not a serial port, such as COM3 or /dev/ttyUSB0")
        keys = dict(parse_qsl(query.replace(",", "&"), keep_blank_values=True))
        baud = keys.pop("baud", str(FACTORY_UART.baud))
        format = keys.pop("format", FACTORY_UART.format).upper()
        if keys:
            raise ValueError(f"a port has baud and format, and no {next(iter(keys))}")
        if not re.fullmatch("[0-9]{1,6}", baud) or int(baud) not in _BAUD_RATES:
            raise ValueError(f"baud is {_BAUD_RATES[0]} to {_BAUD_RATES[-1]}, not {baud}")
        if format not in get_args(Format):
            raise ValueError(f"format is one of {', '.join(get_args(Format))}, not {format}")
        return cls(re.sub(r"(?i)^/(?=COM[0-9]+$)", "", name), Uart(int(baud), format))

    @contextmanager
    def opened(self, timeout_s: float) -> Iterator[Cable]:
        uart = self.uart
        wire = uart._replace(format="8N1") if is_pseudo_terminal(self.name) else uart
        try:
            port = serial.Serial(
                self.name,
                wire.baud,
                wire.data_bits,
                wire.parity,
                wire.stop_bits,
                _POLL_S,
                write_timeout=timeout_s + uart.time_for(_LONGEST_REQUEST) / SECOND,
            )
        except Exception as error:  # pyserial passes on each system's own kind, termios.error too
            cause = error.__context__ if isinstance(error.__context__, OSError) else error
            raise CableError(f"cannot open {self.name} at {uart}: {reason(cause)}") from None
        with port:
            try:
                yield _SerialPort(port, uart)
            except OSError as error:
                raise CableError(f"{self.name} failed: {reason(error)}") from None


class _SerialPort:
    def __init__(self, port: serial.Serial, uart: Uart) -> None:
        self._port, self._uart = port, uart

    def send(self, data: bytes) -> None:
        """After the silence that marks a new frame. Bytes from before it are no reply."""
        sleep(max(self._uart.time_for(GAP) / SECOND, _SHORTEST_GAP_S))
        self._port.read(self._port.in_waiting)
        self._port.write(data)
        sleep(self._uart.time_for(len(data)) / SECOND)  # so that the time-out begins at its end

    def receive(self, within_s: float) -> bytes:
        return self._port.read(self._port.in_waiting or 1)
