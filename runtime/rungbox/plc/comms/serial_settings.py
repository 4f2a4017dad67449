"""The keys of a PLC's COM port."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from rungbox.base.settings.table import KeyProblem
from rungbox.plc.comms.declarations import GENERAL, ON_COM, PROTOCOLS
from rungbox.plc.comms.link.settings import LINK_BAUD_RATES, LINK_UART, PLC_LINK
from rungbox.program.language.rules.port_commands import BAUD_RATES
from rungbox.wires.virtual.serial.keys import SerialTable
from rungbox.wires.virtual.serial.uart import Uart

if TYPE_CHECKING:
    ComProtocol = str
else:
    ComProtocol = Literal[*ON_COM, GENERAL, PLC_LINK]


class ComTable(SerialTable):
    protocol: ComProtocol = "mewtocol-com"
    station: int = Field(default=1, ge=1, le=247)
    start_code: bool = False
    end_code: Literal["cr", "crlf", "etx", "none"] = "cr"
    receive_buffer: str | None = None

    @property
    def baud_rates(self) -> Sequence[int]:
        return LINK_BAUD_RATES if self.protocol == PLC_LINK else BAUD_RATES

    @property
    def is_binary(self) -> bool:
        return self.protocol in PROTOCOLS and PROTOCOLS[self.protocol].is_binary

    def uart(self, default: Uart) -> Uart:
        return super().uart(LINK_UART if self.protocol == PLC_LINK else default)

    def warnings(self) -> Iterator[KeyProblem]:
        yield from super().warnings()
        if self.protocol == PLC_LINK and self.format not in (None, LINK_UART.format):
            yield KeyProblem("format", f"the real equipment has no PLC link but {LINK_UART.format}")
