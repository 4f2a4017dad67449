"""The FTP client's servers and transfers, from the project file or from F470 to F472."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from rungbox.memory import areas
from rungbox.memory.areas import Area
from rungbox.memory.devices import Device, parse_device
from rungbox.protocols.conversions import BINARY, CONVERSIONS, Conversion
from rungbox.storage.card import split_path
from rungbox.table import Port, Table

MAX_SERVERS, MAX_TRANSFERS = 3, 4
FACTORY_USER, FACTORY_PASSWORD = "root", "Pana3755"
_LONGEST_TARGET = 240

Action = Literal["putfile", "getfile", "putdata", "getdata"]
Login = Annotated[str, Field(pattern=r"^[ -~]*$", max_length=32)]
HostName = Annotated[str, Field(pattern=r"^[A-Za-z0-9.-]+$", max_length=253)]


class Server(Table):
    host: HostName
    port: Port = 21
    passive: bool = False
    tls: bool = False
    user: Login = FACTORY_USER
    password: Login = Field(default=FACTORY_PASSWORD, repr=False)
    timeout_s: int = Field(default=60, ge=30, le=300)
    retries: int = Field(default=3, ge=0, le=3)
    retry_s: int = Field(default=600, ge=10, le=86_400)


class TransferTable(Table):
    server: int = 0
    action: Action
    source: str
    target: str
    rename: bool = False
    delete: bool = False


class UploadTable(Table):
    server: int = 0
    folder: str = "/"
    rename: bool = False


class ClientTable(Table):
    verify: bool | str = True  # or the file of the authority that signed the servers' certificates
    server: list[Server] = Field(default=[], max_length=MAX_SERVERS)
    transfer: list[TransferTable] = Field(default=[], max_length=MAX_TRANSFERS)


@dataclass(frozen=True)
class Data:
    first: Device
    count: int
    conversion: Conversion
    per_line: int

    @property
    def byte_count(self) -> int:
        return self.conversion.byte_count(self.count)


@dataclass(frozen=True)
class Transfer:
    server: int
    action: Action
    rename: bool = False
    delete: bool = False
    local: tuple[str, ...] = ()  # on the card: files to put, or a folder to get into
    remote: tuple[str, ...] = ()  # a folder for PUTFILE, and otherwise a file
    data: Data | None = None
    stamp: str = ""  # TOP or END

    @classmethod
    def of(cls, table: TransferTable, dt: Area) -> "Transfer":
        """``source`` and ``target`` are F471's S3 and S4."""
        server, action, source, target = table.server, table.action, table.source, table.target
        if table.rename and action.startswith("get"):
            raise ValueError("only an upload has a rename mode")
        common = server, action, table.rename, table.delete
        if action == "putfile":
            return cls(*common, _file(source, wildcards=True), split_path(target))
        if action == "getfile":
            return cls(*common, split_path(target), _file(source, wildcards=True))
        if action == "getdata":
            return cls(*common, (), _file(target), _data(source, dt, is_written=True))
        name, comma, stamp = target.partition(",")
        if len(name) > _LONGEST_TARGET or (comma and stamp.strip().upper() not in ("TOP", "END")):
            raise ValueError(
                f"the target is a file name of up to {_LONGEST_TARGET} characters, then TOP or END"
            )
        return cls(
            *common, (), _file(name), _data(source, dt, is_written=False), stamp.strip().upper()
        )


def _file(text: str, wildcards: bool = False) -> tuple[str, ...]:
    if not (parts := split_path(text, wildcards)):
        raise ValueError("a file name is missing")
    return parts


def _data(text: str, dt: Area, is_written: bool) -> Data:
    items = [item.strip().upper() for item in text.split(",")]
    if not 2 <= len(items) <= 4 - is_written:
        raise ValueError('the data is given as in "DT0,10,US"')
    name, count, conversion, per_line = items + [BINARY.name, "0"][len(items) - 2 :]
    first = parse_device(name, dt)
    if first.area.is_bit or (is_written and first.area in (areas.SPECIAL_WR, areas.SPECIAL_DT)):
        raise ValueError(f"{first} cannot be transferred; it takes words, and gets no special ones")
    if conversion not in CONVERSIONS:
        raise ValueError(f"the conversion must be one of {', '.join(CONVERSIONS)}")
    if not (
        count.isdecimal()
        and 1 <= int(count) <= 65533
        and per_line.isdecimal()
        and int(per_line) <= 255
    ):
        raise ValueError("the count must be 1 to 65533, and the values on a line 0 to 255")
    data = Data(first, int(count), CONVERSIONS[conversion], int(per_line))
    first.require((data.byte_count + 1) // 2)
    return data
