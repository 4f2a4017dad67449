"""The keys of a project file."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import datetime
from ipaddress import IPv4Address
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, NaiveDatetime, model_validator

from rungbox.base.memory.system import SCAN_MS_LIMITS, SystemRegisters
from rungbox.base.settings.table import (
    Address,
    Duration,
    KeyProblem,
    MemberTable,
    Name,
    Port,
    Table,
)
from rungbox.base.time.clock import MILLISECOND
from rungbox.base.time.durations import parse_duration
from rungbox.bench.plants.plant import PlantTable
from rungbox.plc.comms.declarations import GENERAL, ON_LAN
from rungbox.plc.comms.ethernet_ip.keys import EthernetIpTable, on_or_off
from rungbox.plc.comms.ftp.settings import ClientTable, UploadTable
from rungbox.plc.comms.link.settings import LinkTables, with_links
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.plc.comms.settings import END_OF_MESSAGE
from rungbox.plc.comms.sntp import SntpTable
from rungbox.plc.motion.settings import ChannelNumber, CounterTable, MotionSettings, PulseTable
from rungbox.plc.storage.logs.settings import LogTable
from rungbox.program.language.encoding import encoding_named
from rungbox.wires.ftp.serving import PlcServingTable
from rungbox.wires.virtual.channel import ANYONE, Endpoint
from rungbox.wires.virtual.faults import NO_FAULT, Fault
from rungbox.wires.virtual.guard import Guard

FORMAT_VERSION = 1
MAX_MEMBERS = 1000  # of each kind
_LARGEST_IN_TOML = 2**63
_DEFAULTS = SystemRegisters()


def _partner(text: str) -> str:
    text = text.strip().removesuffix(":0")  # the programming tool's way to say any port
    IPv4Address(Endpoint.parse(text).host)
    return text


def _remote(text: str) -> str:
    if not Endpoint.parse(_partner(text)).port:
        raise ValueError("give the partner's port too, as in 192.168.1.6:502")
    return text


Encoding = Annotated[str, AfterValidator(encoding_named)]
ConnectionNumber = Literal["1", "2", "3", "4", "5", "6", "7", "8", "9"]
if TYPE_CHECKING:
    LanProtocol = str
    LanMode = str
else:
    LanProtocol, LanMode = Literal[*ON_LAN], Literal[*ON_LAN, GENERAL]


class ConnectionTable(Table):
    used: bool = True
    protocol: LanMode = "mewtocol-com"
    transport: Literal["tcp", "udp"] = "tcp"
    port: int | None = Field(default=None, ge=0, le=65535)
    remote: Annotated[str, AfterValidator(_remote)] | None = None
    partner: Annotated[str, AfterValidator(_partner)] | None = None
    open: Literal["auto", "manual"] = "auto"
    idle_ms: float = Field(default=0, ge=0, le=_LARGEST_IN_TOML)
    header: bool = False
    receive_buffer: str | None = None

    def warnings(self) -> Iterator[KeyProblem]:
        if self.remote and Endpoint.parse(self.remote).host == ANYONE.host:
            yield KeyProblem("remote", "0.0.0.0 is nobody's address; give the partner's")
        if self.port == 0 and not self.remote:
            yield KeyProblem("port", "a server cannot be reached on port 0; it takes its default")


class SystemConnectionTable(ConnectionTable):
    """It has no flags and no number, so a program cannot use it."""

    protocol: LanProtocol = "mewtocol-com"

    def warnings(self) -> Iterator[KeyProblem]:
        yield from super().warnings()
        if self.open == "manual":
            yield KeyProblem("open", "it stays closed, since F462 opens user connections only")


class NetworkTable(Table):
    allow: list[str] = []
    routes: dict[str, str] = {}

    @property
    def guard(self) -> Guard:
        return Guard(self.allow, self.routes)

    @model_validator(mode="after")
    def _check(self) -> "NetworkTable":
        _ = self.guard
        return self


class FaultTable(Table):
    on: str
    at: Duration = "0s"
    until: Duration | None = None
    cable_out: bool = False
    power_off: bool = False
    delay_ms: float = 0
    loss: float = 0
    corruption: float = 0
    split: int = 0
    card_missing: bool = False
    card_protected: bool = False
    card_full: bool = False

    @property
    def fault(self) -> Fault:
        return Fault(**self.model_dump(exclude={"on", "at", "until"}))

    @model_validator(mode="after")
    def _check(self) -> "FaultTable":
        if self.fault == NO_FAULT:
            raise ValueError("it names no fault, such as cable_out = true or loss = 0.1")
        if self.until and parse_duration(self.until) <= parse_duration(self.at):
            raise ValueError("until must be later than at")
        return self


class PlcLogTable(LogTable):
    upload: UploadTable | None = None


class PlcTable(MemberTable):
    program: str
    comments: str | None = None
    encoding: Encoding | None = None
    unsupported: Literal["refuse", "skip"] = "refuse"
    mask: Address = "255.255.255.0"
    gateway: Address | None = None
    user_connections: int = Field(default=9, ge=1, le=9)
    scan_ms: float = Field(default=1, ge=SCAN_MS_LIMITS[0], le=SCAN_MS_LIMITS[1])
    ethernet_startup_ms: float = Field(default=0, ge=0, le=60_000)
    end_of_message_ms: float = Field(default=END_OF_MESSAGE / MILLISECOND, ge=1, le=65_535)
    system_port: Port = 32769
    system_connection: SystemConnectionTable = Field(
        default_factory=SystemConnectionTable.model_construct
    )
    connection: dict[ConnectionNumber, ConnectionTable] = {}
    ethernet_ip: Annotated[EthernetIpTable | None, BeforeValidator(on_or_off)] = None
    com: dict[Literal["0", "1", "2"], ComTable] = {}
    link: LinkTables = {}
    use_link: int | None = Field(default=None, ge=0, le=1)
    counter: dict[ChannelNumber, CounterTable] = {}
    pulse: dict[ChannelNumber, PulseTable] = {}
    sd_card: str | None = None
    sd_card_mb: int = Field(default=2048, ge=1, le=32_768)
    ftp: ClientTable = Field(default_factory=ClientTable.model_construct)
    ftp_server: PlcServingTable | None = None
    sntp: SntpTable = Field(default_factory=SntpTable.model_construct)
    log: dict[Literal["0", "1", "2", "3"], PlcLogTable] = {}

    program_size: str = _DEFAULTS.program_size
    first_counter: int = _DEFAULTS.first_counter
    hold_counters_from: int = _DEFAULTS.hold_counters_from
    hold_wr_from: int = _DEFAULTS.hold_wr_from
    hold_wl0_from: int = _DEFAULTS.hold_wl0_from
    hold_wl1_from: int = _DEFAULTS.hold_wl1_from
    hold_ld0_from: int = _DEFAULTS.hold_ld0_from
    hold_ld1_from: int = _DEFAULTS.hold_ld1_from
    hold_dt_from: int | None = _DEFAULTS.hold_dt_from
    hold_step_ladder: bool = _DEFAULTS.hold_step_ladder
    send_recv_timeout_ms: float = _DEFAULTS.send_recv_timeout_ms
    duplicate_coils: str = _DEFAULTS.duplicate_coils
    on_operation_error: str = _DEFAULTS.on_operation_error

    @property
    def system(self) -> SystemRegisters:
        keys = {field.name for field in fields(SystemRegisters)} & set(PlcTable.model_fields)
        system = SystemRegisters(**{key: getattr(self, key) for key in keys})
        return with_links(system, self.link, self.use_link)

    @property
    def motion(self) -> MotionSettings:
        return MotionSettings(
            {int(number): table for number, table in self.counter.items()},
            {int(number): table for number, table in self.pulse.items()},
        )

    @model_validator(mode="after")
    def _check_system_registers(self) -> "PlcTable":
        _ = self.system
        self.motion.check()
        return self


class ProjectTable(Table):
    version: int = Field(default=FORMAT_VERSION, ge=1)
    start_time: NaiveDatetime | None = Field(
        default=None, ge=datetime(2000, 1, 1), lt=datetime(2100, 1, 1)
    )
    seed: int = 0
    encoding: Encoding | None = None  # of this file, and of each PLC that names none
    network: NetworkTable = NetworkTable()
    fault: list[FaultTable] = []
    device: dict[Name, dict[str, Any]] = Field(
        default={}, max_length=MAX_MEMBERS
    )  # each is checked against its model's keys
    plc: dict[Name, PlcTable] = Field(default={}, max_length=MAX_MEMBERS)
    plant: dict[Name, PlantTable] = Field(default={}, max_length=MAX_MEMBERS)
