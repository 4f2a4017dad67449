"""The text of SYS1, such as ``COM1,19200``."""

import re
from typing import NamedTuple

BAUD_RATES = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400)
_PORTS = {"TOOL": 0, "COM0": 0, "COM1": 1, "COM2": 2}
_WORDS: dict[str, tuple[str, str | bool]] = {
    "STX": ("start_code", True),
    "NOSTX": ("start_code", False),
    "ETX": ("end_code", "etx"),
    "CR": ("end_code", "cr"),
    "CRLF": ("end_code", "crlf"),
    "NOTERM": ("end_code", "none"),
}


class PortCommand(NamedTuple):
    port: int
    key: str  # as in the project file; or wait, or station_in, whose value is a DT's number
    value: str | int


def parse_port_command(text: str) -> PortCommand:
    """Raises ValueError."""
    name, _, setting = text.upper().replace(" ", "").partition(",")
    if name not in _PORTS:
        raise ValueError(
            f"SYS1 {name} is not simulated; only the settings of COM0, COM1, COM2 and TOOL are"
        )
    port = _PORTS[name]
    if setting in _WORDS:
        return PortCommand(port, *_WORDS[setting])
    if setting in map(str, BAUD_RATES):
        return PortCommand(port, "baud", int(setting))
    if found := re.fullmatch(r"B([78])P([NOE])S([12])", setting):
        return PortCommand(port, "format", "".join(found.groups()))
    if found := re.fullmatch(r"NO(0?[1-9]|[1-9][0-9])|D([0-9]{4})|WAIT([0-9]{1,3})", setting):
        number = found.lastindex or 0
        return PortCommand(port, ("station", "station_in", "wait")[number - 1], int(found[number]))
    raise ValueError(
        f'"{setting}" is no port setting; write a speed, B8PNS1, No1, '
        "D0100, STX, NOSTX, ETX, CR, CRLF, NOTERM or WAIT2"
    )
