"""The keys of a GOT."""

from collections.abc import Container, Iterator, Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from rungbox.base.settings.table import KeyProblem, Table, about_key, spelled
from rungbox.bench.equipment.got.ip_filter import IpFilterTable
from rungbox.bench.equipment.instruments import Text
from rungbox.bench.equipment.ports import EitherTable
from rungbox.wires.protocols.got import ethernet, serial
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.serial.keys import SerialTable

SLAVES = ("modbus-rtu", "modbus-tcp")
MASTERS = ("modbus-rtu-master", "modbus-tcp-master", "slmp-master", "mewtocol-master")
# What a master on the LAN speaks, and the port that it calls unless it is given one.
LAN_MASTERS = {
    "modbus-tcp-master": ("modbus-tcp", 502),
    "slmp-master": ("mc", 5000),
    "mewtocol-master": ("mewtocol-com", 32769),
}
_BAUD_RATES = (4800, 9600, 19200, 38400, 57600, 115200)
_SERIAL_FORMATS = [f"format-{n}" for n in serial.FORMATS]
_LAN_FORMATS = [f"ethernet-format-{n}" for n in ethernet.FORMATS]
_POINTS = ("read_words", "read_bits", "write_words", "write_bits")
# Keys that only some protocols have: those protocols, and how to name them.
_ONLY_FOR: dict[tuple[str, ...], tuple[Container[str], str]] = {
    ("retries", "send_delay_ms", *_POINTS): (MASTERS, "a master"),
    ("remotes",): (LAN_MASTERS, "a master on the LAN"),
    ("frame",): (["slmp-master"], "slmp-master"),
    ("xon_xoff",): (_SERIAL_FORMATS, "format-1 to format-15"),
    ("chain",): (
        ["format-13", "format-14", "format-15"],
        "format-13 to format-15, whose requests name a station",
    ),
    ("keep_alive_s",): (_LAN_FORMATS, "ethernet-format-1 to ethernet-format-9"),
}
_MAKERS_FORMATS = {"format-10": "LSRF", "format-11": "ICU-60S", "format-12": "ICU-215"}


def _protocol(text: str) -> str:
    if text not in (*_SERIAL_FORMATS, *_LAN_FORMATS, *SLAVES, *MASTERS):
        others = ", ".join(SLAVES + MASTERS)
        raise ValueError(
            f"it must be format-1 to format-15, ethernet-format-1 to ethernet-format-9, {others}"
        )
    return text


def _frame(text: str) -> str:
    if text not in ("3E", "4E"):
        raise ValueError('it must be "3E" or "4E"; both are binary, and ASCII is not simulated')
    return text


def _rfid_protocol(text: str) -> str:
    if text != "format-15":
        maker = _MAKERS_FORMATS.get(text)
        reason = f"{text} is the {maker}'s own protocol, which is not simulated; " if maker else ""
        raise ValueError(f"{reason}it must be format-15")
    return text


def _no_sum(is_on: bool) -> bool:
    if is_on:
        raise ValueError("the sum check is not simulated: the GOT manual does not define it")
    return is_on


def _table_like(example: str) -> BeforeValidator:
    def check(value: object) -> object:
        if not isinstance(value, dict):
            raise ValueError(f"it must be a table such as {example}")
        return value

    return BeforeValidator(check)


_Button = Annotated[
    dict[str, Any], Field(min_length=1, max_length=20), _table_like("{ screen = 2, D13 = 1 }")
]


class PortTable(SerialTable):
    @property
    def baud_rates(self) -> Sequence[int]:
        return _BAUD_RATES


class BarcodeTable(PortTable):
    device: str
    points: int = Field(default=6, ge=1, le=100)
    header: Text = ""
    terminator: Text = Field(default="\r", min_length=1)
    fill: Text = Field(default=" ", max_length=1)
    high_byte_first: bool = False


class RfidTable(BarcodeTable):
    protocol: Annotated[str, AfterValidator(_rfid_protocol)] = "format-15"
    sum_check: Annotated[bool, AfterValidator(_no_sum)] = False
    trigger: str | None = None
    request: Text = ""
    retries: int = Field(default=0, ge=0, le=5)
    timeout_ms: float = Field(default=3000, ge=10, le=30_000)
    send_delay_ms: float = Field(default=0, ge=0, le=3000)


class ObjectsTable(Table):
    lamps: dict[str, str] = Field(default={}, max_length=200)
    switches: dict[str, str] = Field(default={}, max_length=200)
    numbers: dict[str, str] = Field(default={}, max_length=200)
    buttons: dict[str, _Button] = Field(default={}, max_length=200)


class ScreenTable(ObjectsTable):
    title: str = Field(default="", max_length=64)


_ScreenNumber = Annotated[str, spelled(r"[1-9][0-9]{0,3}", "be a screen's number, 1 to 9999")]
_Count = Annotated[int, Field(ge=1)]


class GotTable(EitherTable, ObjectsTable):
    protocol: Annotated[str, AfterValidator(_protocol)] = "format-1"
    station: int | None = Field(default=None, ge=0, le=247)
    word_order: Literal["LH", "HL"] = "LH"
    ip_filter: Annotated[IpFilterTable, _table_like('{ allow = ["192.168.1.5"] }')] | None = None

    screens: dict[_ScreenNumber, ScreenTable] = Field(default={}, max_length=100)
    windows: dict[_ScreenNumber, ScreenTable] = Field(default={}, max_length=100)
    screen_device: str | None = None
    window_devices: list[str] = Field(default=[], max_length=2)

    network: int = Field(default=1, ge=1, le=239)
    interrupt_bytes: Literal[1, 2, 4] = 1
    special_interrupts: bool = False
    digital_compatible: bool = False
    xon_xoff: bool = False
    chain: PortTable | None = None
    keep_alive_s: float | None = Field(default=None, ge=10, le=100)

    remote: str | None = None
    remotes: dict[str, str] = Field(default={}, max_length=127)
    frame: Annotated[str, AfterValidator(_frame)] = "3E"
    poll_ms: float = Field(default=100, ge=1, le=60_000)
    timeout_ms: float = Field(default=3000, ge=10, le=90_000)
    retries: int = Field(default=3, ge=0, le=5)
    send_delay_ms: float = Field(default=0, ge=0, le=100_000)
    read_words: _Count | None = None
    read_bits: _Count | None = None
    write_words: _Count | None = None
    write_bits: _Count | None = None

    barcode: BarcodeTable | None = None
    rfid: RfidTable | None = None

    @property
    def baud_rates(self) -> Sequence[int]:
        return _BAUD_RATES[1:] if self.protocol.startswith("modbus") else _BAUD_RATES

    def calls(self) -> Iterator[tuple[str, Endpoint, str, str]]:
        """Each slave on the LAN: its key, its address, the transport and the protocol."""
        if self.remote and self.protocol in LAN_MASTERS:
            protocol, usual_port = LAN_MASTERS[self.protocol]
            others = {f"remotes.{number}": text for number, text in self.remotes.items()}
            for key, text in {"remote": self.remote, **others}.items():
                with about_key(key):
                    host, port = Endpoint.parse(text)
                yield key, Endpoint(host, port or usual_port), self.transport or "tcp", protocol

    def require_fitting_keys(self) -> None:
        if self.remote and self.protocol not in MASTERS:
            raise KeyProblem("remote", f"only a master has one: {', '.join(LAN_MASTERS)}")
        if self.remotes and not self.remote and self.protocol in LAN_MASTERS:
            raise KeyProblem("remotes", "these are further stations; give the first as remote")
        if self.chain and self.line and self.chain.line == self.line:
            raise KeyProblem("chain.line", "the next panel needs a line of its own")
        for keys, (protocols, name) in _ONLY_FOR.items():
            for key in keys:
                if key in self.model_fields_set and self.protocol not in protocols:
                    raise KeyProblem(key, f"it is for {name}, and this panel is {self.protocol}")
