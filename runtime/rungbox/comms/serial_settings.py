"""The keys of a serial port, for a PLC and for a device."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from rungbox.links.serial.lines import Attachment
from rungbox.links.serial.uart import Uart
from rungbox.table import Name, Table

Baud = Annotated[int, Field(ge=300, le=921_600)]
Format = Literal["8N1", "8N2", "8E1", "8E2", "8O1", "8O2", "7N1", "7N2", "7E1", "7E2", "7O1", "7O2"]


class SerialTable(Table):
    line: Name | None = None
    url: str | None = None
    pty: bool = False
    baud: Baud | None = None
    format: Format | None = None

    @property
    def attachment(self) -> Attachment:
        return Attachment(self.line, self.url, self.pty)

    @property
    def is_attached(self) -> bool:
        return any(self.attachment)

    def uart(self, default: Uart) -> Uart:
        return Uart(self.baud or default.baud, self.format or default.format)

    @model_validator(mode="after")
    def _check_attachment(self) -> "SerialTable":
        if self.url and self.pty:
            raise ValueError("give it a url or a pty, not both")
        return self


class ComTable(SerialTable):
    protocol: Literal["mewtocol-com", "modbus-rtu", "general"] = "mewtocol-com"
    station: int = Field(default=1, ge=1, le=247)
    start_code: bool = False
    end_code: Literal["cr", "crlf", "etx", "none"] = "cr"
    receive_buffer: str | None = None
