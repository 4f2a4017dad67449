"""The keys of ``[plc.NAME.ethernet_ip]``."""

from ipaddress import IPv4Address
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from rungbox.base.settings.table import Port, Table
from rungbox.wires.protocols.ethernet_ip.connections import MAX_DATA
from rungbox.wires.protocols.ethernet_ip.encapsulation import IO_PORT, PORT
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.ethernet_ip.keys import Instance, NamedTable

MAX_RANGES = 8


def _half_steps(time: float) -> float:
    if time % 0.5:
        raise ValueError("an RPI is set in steps of 0.5 ms")
    return time


def _address(text: str) -> str:
    IPv4Address(Endpoint.parse(text).host)
    return text


def _ranges(written: object) -> object:
    ranges = [written] if isinstance(written, str) else written
    if not isinstance(ranges, list) or not 1 <= len(ranges) <= MAX_RANGES:
        raise ValueError(f'give a range such as "DT0-DT9", or a list of up to {MAX_RANGES}')
    return ranges


Rpi = Annotated[float, Field(ge=1, le=10_000), AfterValidator(_half_steps)]
Number = Literal["1", "2", "3", "4", "5", "6", "7", "8", "9"]


class MapTable(NamedTable):
    data: Annotated[list[str], BeforeValidator(_ranges)]


class _SizedTable(MapTable):
    bytes: int | None = Field(default=None, ge=1, le=MAX_DATA)


class InputTable(_SizedTable):
    header: bool | None = None


class OutputTable(_SizedTable):
    rpi_ms: Rpi | None = None


class NodeTable(Table):
    address: Annotated[str, AfterValidator(_address)]
    used: bool = True
    stopped: bool = False
    fp0h: bool | None = None
    input: InputTable | None = None
    output: OutputTable | None = None
    rpi_ms: Rpi = 50
    timeout_rpis: Literal[4, 8, 16, 32, 64, 128, 256, 512] = 4
    multicast: bool = False
    configuration: Instance = 1
    heartbeat: Instance = 198

    @property
    def remote(self) -> Endpoint:
        host, port = Endpoint.parse(self.address)
        return Endpoint(host, port or PORT)


class EthernetIpTable(Table):
    port: Port = PORT
    io_port: Port = IO_PORT
    run_idle: Literal["normal", "limited"] = "normal"
    startup_wait_s: float = Field(default=60, ge=1, le=300)
    connect_timeout_s: float = Field(default=1, ge=1, le=10)
    node: dict[Number, NodeTable] = {}
    map: dict[Number, MapTable] = {}


def on_or_off(written: object) -> object:
    """``ethernet_ip = true`` stands for an empty table."""
    return ({} if written else None) if isinstance(written, bool) else written
