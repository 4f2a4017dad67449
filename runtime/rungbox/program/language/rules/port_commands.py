"""The text of SYS1, such as ``COM1,19200`` or ``INT1,UP``."""

import re
from typing import NamedTuple

BAUD_RATES = (300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400)
_PORTS = {"TOOL": 0, "COM0": 0, "COM1": 1, "COM2": 2}
_WORDS: dict[str, tuple[str, str | bool]] = {
    "STX": ("start_code", True),
    "NOSTX": ("start_code", False),
    "ETX": ("end_code", "etx"),
    "CR": ("end_code", "cr"),
    "CRLF": ("end_code", "crlf"),
    "NOTERM": ("end_code", "none"),
}
# What else has a number: how many there are, the key of its command, and its words.
_NUMBERED = {"INT": (8, "edge", ("UP", "DOWN", "BOTH")), "HSC": (4, "counting", ("UP", "DOWN"))}
# The PLC link's times: the key of each one's command, and its range in ms.
_LINK_TIMES = {"PCLK1T0": ("join_wait", 10, 400), "PCLK1T1": ("loss_time", 100, 6400)}
LINK_TIMES = frozenset(key for key, _, _ in _LINK_TIMES.values())
_NOT_SIMULATED = {
    "PAS": "the password",
    "UNPAS": "the password",
    "RTS": "RS control",
}


class PortCommand(NamedTuple):
    port: int  # or the number of the interrupt input or of the counter
    # As in the project file; or wait; station_in, whose value is a DT's number; edge; counting;
    # or one of LINK_TIMES.
    key: str
    value: str | int


def _parts(text: str) -> tuple[str, str]:
    name, _, setting = text.upper().replace(" ", "").partition(",")
    return name, setting


def unsimulated_command(text: str) -> str | None:
    """Why a command that the hardware has is refused, if it is such a one."""
    name, setting = _parts(text)
    word = setting if name in _PORTS else name
    subject = next((v for k, v in _NOT_SIMULATED.items() if word.startswith(k)), None)
    return subject and f"SYS1 {word}, which sets {subject}, is not simulated"


def parse_port_command(text: str) -> PortCommand:
    """Raises ValueError."""
    name, setting = _parts(text)
    if name[:3] in _NUMBERED:
        return _numbered_command(name, setting)
    if name.startswith("PCLK"):
        return _link_command(name, setting)
    if name.removesuffix("NO") not in _PORTS:
        raise ValueError(
            f"SYS1 {name} is not simulated; the settings of COM0-COM2, TOOL, INT0-INT7 and "
            "HSC0-HSC3 are"
        )
    port = _PORTS[name.removesuffix("NO")]
    if name.endswith("NO") and not re.fullmatch(r"D[0-9]{4}", setting):
        raise ValueError(f'"{setting}" is no register for a station; write D0000 to D9999')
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


def _link_command(name: str, setting: str) -> PortCommand:
    if name not in _LINK_TIMES:
        raise ValueError(f"there is no {name}; the PLC link's times are PCLK1T0 and PCLK1T1")
    key, low, high = _LINK_TIMES[name]
    if not (re.fullmatch("[0-9]{1,4}", setting) and low <= int(setting) <= high):
        raise ValueError(f'"{setting}" is no time for {name}; write {low} to {high}, in ms')
    return PortCommand(0, key, int(setting))


def _numbered_command(name: str, setting: str) -> PortCommand:
    stem = name[:3]
    count, key, words = _NUMBERED[stem]
    if name[3:] not in map(str, range(count)):
        raise ValueError(f"there is no {name}; there are {stem}0 to {stem}{count - 1}")
    if setting not in words:
        raise ValueError(f'"{setting}" is no setting of {name}; write {" or ".join(words)}')
    return PortCommand(int(name[3:]), key, setting)
