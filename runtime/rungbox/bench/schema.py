"""The keys of a project file."""

from dataclasses import fields
from datetime import datetime
from ipaddress import IPv4Address, ip_address
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, NaiveDatetime, model_validator

from rungbox.memory.system import SCAN_MS_LIMITS, SystemRegisters

FORMAT_VERSION = 1
LOOPBACK = "127.0.0.1"
_DEFAULTS = SystemRegisters()


def _host_address(value: object) -> object:
    if isinstance(value, bool):
        return LOOPBACK if value else False
    return LOOPBACK if value == "localhost" else str(ip_address(str(value)))


Port = Annotated[int, Field(ge=1, le=65535)]
Address = Annotated[str, AfterValidator(lambda text: str(IPv4Address(text)))]
MemberName = Annotated[str, Field(pattern=r"^[\w-]+$", max_length=64)]
ConnectionNumber = Literal["1", "2", "3", "4", "5", "6", "7", "8", "9"]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, defer_build=True)


class ConnectionTable(Table):
    protocol: Literal["modbus-tcp", "mewtocol-com"] = "mewtocol-com"
    port: Port | None = None  # 60000 plus the connection's number


class PlcTable(Table):
    program: str
    comments: str | None = None
    address: Address = "192.168.1.5"
    scan_ms: float = Field(1, ge=SCAN_MS_LIMITS[0], le=SCAN_MS_LIMITS[1])
    system_port: Port = 32769
    publish: Annotated[Any, AfterValidator(_host_address)] = None
    port_offset: int = 0
    connection: dict[ConnectionNumber, ConnectionTable] = {}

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
        return SystemRegisters(**{key: getattr(self, key) for key in keys})

    @model_validator(mode="after")
    def _check_system_registers(self) -> "PlcTable":
        _ = self.system
        return self


class ProjectTable(Table):
    version: int = Field(FORMAT_VERSION, ge=1)
    start_time: NaiveDatetime | None = Field(None, ge=datetime(2000, 1, 1), lt=datetime(2100, 1, 1))
    plc: dict[MemberName, PlcTable] = {}
