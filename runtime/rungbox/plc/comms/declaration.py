"""What the rest of Rungbox needs to know of a protocol that the PLC speaks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from rungbox.base.memory.devices import Device
from rungbox.plc.comms.master import Job
from rungbox.plc.comms.station import Station
from rungbox.plc.comms.transfers import Operands
from rungbox.wires.protocols.narration import Style
from rungbox.wires.protocols.session import Send, Session

Values = Sequence[int] | None  # None for a read


class LanEnd(NamedTuple):
    """The PLC's end of a LAN connection."""

    plc: Station
    send: Send
    connection: int
    is_client: bool
    header: bool


class ComEnd(NamedTuple):
    """The PLC's end of a serial line."""

    plc: Station
    send: Send
    station: int


class Url(NamedTuple):
    """How ``rungbox read`` and ``rungbox write`` speak it."""

    session: Callable[[Send], Session[Any]]
    query: Callable[[int, Device, int, Values], object]  # station, first device, count
    default_port: int  # on the LAN
    most_bits: int  # in one request
    most_words: int
    stations: range = range(1, 2)
    default_station: int = 1
    short_scheme: str | None = None
    writes_inputs: bool = False
    takes_modbus_items: bool = False  # such as HR0, beside FP devices
    takes_mc_items: bool = False  # such as D100


@dataclass(frozen=True)
class Declaration:
    name: str  # in project files, URLs and the trace
    job: Callable[[Operands], Job]  # for F145 and F146; raises OperationError
    words: Style
    on_lan: Callable[[LanEnd], Session[Any]] | None = None
    on_com: Callable[[ComEnd], Session[Any]] | None = None
    url: Url | None = None
    takes_header: bool = False  # whether a connection's ``header`` key applies
    highest_station: int = 247  # on a COM port
    is_binary: bool = True  # whether it needs all 8 bits of a character
