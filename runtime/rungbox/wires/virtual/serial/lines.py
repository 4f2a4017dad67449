"""The serial lines of a bench, and which of them lead to the host."""

from typing import NamedTuple

from rungbox.base.time.clock import Clock
from rungbox.wires.virtual.faults import Conditions
from rungbox.wires.virtual.serial.line import Line, SerialPort
from rungbox.wires.virtual.serial.overhearing import Overhearer
from rungbox.wires.virtual.serial.uart import Uart
from rungbox.wires.virtual.tap import Tap


class Attachment(NamedTuple):
    """Where a port's cable goes."""

    line: str | None = None
    url: str | None = None
    pty: bool = False


class Outlet(NamedTuple):
    """A port that stands for the host on a member's line."""

    owner: SerialPort
    port: SerialPort
    url: str | None  # None for a pseudo-terminal


class Lines:
    def __init__(self, clock: Clock, tap: Tap, seed: int = 0) -> None:
        self._clock, self._tap, self._seed = clock, tap, seed
        self.shared: dict[str, Line] = {}
        self.outlets: list[Outlet] = []
        self.strays: dict[str, tuple[str, int]] = {}  # devices on no line: protocol and station

    def attach(
        self, name: str, where: Attachment, uart: Uart, protocol: str, conditions: Conditions
    ) -> SerialPort:
        line = self.shared.get(where.line or "") or Line(
            where.line or where.url or "its cable", self._clock, self._tap, self._seed
        )
        line.neighbours, line.strays = self.shared, self.strays
        if where.line:
            self.shared[where.line] = line
        port = SerialPort(line, name, uart, protocol, conditions)
        if where.url or where.pty:
            outside = SerialPort(line, where.url or "pty", uart, "general", None)
            if where.pty:  # a real line may have slaves of its own, which answer unheard
                outside.member, outside.calls.label = port.member, f"the pty of {name}"
                outside.overhearer = Overhearer(outside)
            self.outlets.append(Outlet(port, outside, where.url))
        return port

    def configure(self, port: SerialPort, uart: Uart) -> None:
        """Its outlet follows it."""
        port.uart = uart
        for outlet in self.outlets:
            if outlet.owner is port:
                outlet.port.uart = uart
