"""A project's system registers, as the keys of a project file."""

from collections.abc import Iterator, Sequence
from typing import Any

from rungbox.base.memory import areas
from rungbox.base.memory.link_areas import (
    CHOICE_REGISTER,
    FIRST_REGISTERS,
    MOST_STATIONS,
    REGISTERS_A_LINK,
    LinkArea,
)
from rungbox.base.memory.system import BOUNDARIES, TIMEOUT_UNIT_MS, SettingError, SystemRegisters

Keys = dict[str, Any]

REGISTER_COUNT = 496

_PROGRAM_SIZE, _DUPLICATE_COILS, _TIMEOUT = 0, 20, 32

# For COM0, COM1 and COM2. Each port has a byte of the first two, and a hex digit of the next two.
_STATIONS, _FORMATS, _MODES, _SPEEDS = 410, 413, 412, 415
_BUFFERS = (420, 416, 418)  # the first DT, and then the size
_PROTOCOLS = {0: "mewtocol-com", 2: "general", 4: "modbus-rtu"}
_BAUD_RATES = dict(enumerate((2400, 4800, 9600, 19200, 38400, 57600, 115200)))
_PARITIES = {0: "N", 1: "O", 3: "E"}
_END_CODES = ("cr", "crlf", "none", "etx")
_SEEN_SPEEDS, _SEEN_FORMATS = (2, 6), (0x01, 0x03)
_MOST_STATIONS = {"mewtocol-com": 99, "general": 247, "modbus-rtu": 247}
_LARGEST_BUFFER = 2048


def system_keys(registers: Sequence[int], dt_words: int, warnings: list[str]) -> Keys:
    """``dt_words`` is how many DT the program needs; with the size, it settles the FP0H's."""
    stated = f"{registers[_PROGRAM_SIZE]}k" if registers else ""
    sizes = (stated, SystemRegisters().program_size, *areas.DT_AREAS)
    fits = (each for each in sizes if each in areas.DT_AREAS)
    keys: Keys = {"program_size": next(s for s in fits if areas.DT_AREAS[s].size >= dt_words)}
    # Compiled code reuses its scratch relays.
    keys["duplicate_coils"] = "refuse" if registers and not registers[_DUPLICATE_COILS] else "allow"
    if not registers:
        return keys
    wanted: Keys = {key: registers[number] for number, key in BOUNDARIES.items()}
    if registers[_TIMEOUT]:
        wanted["send_recv_timeout_ms"] = registers[_TIMEOUT] * TIMEOUT_UNIT_MS
    for key, value in wanted.items():
        try:
            SystemRegisters(**keys, **{key: value})
        except SettingError as error:
            warnings.append(f"a system register does not suit an FP0H, and is left out: {error}")
        else:
            keys[key] = value
    tables = {str(link): _link_keys(registers, link, warnings) for link in range(2)}
    if (tables := {link: each for link, each in tables.items() if each}) or _link_of(registers):
        keys |= {"use_link": _link_of(registers), "link": tables}
    return keys


def _link_of(registers: Sequence[int]) -> int:
    return int(registers[CHOICE_REGISTER] == 1)


def _link_keys(registers: Sequence[int], link: int, warnings: list[str]) -> Keys:
    """None for a link that is as it left the factory."""
    system, first = SystemRegisters(), FIRST_REGISTERS[link]
    try:
        for number in range(first, first + REGISTERS_A_LINK):
            system = system.written(number, registers[number])
    except SettingError as error:
        warnings.append(f"PLC link {link} does not suit an FP0H, and is left out: {error}")
        return {}
    _, (relays, words), highest = LinkArea.of(system, link)
    if not (relays.size or words.size or highest < MOST_STATIONS):
        return {}
    keys: Keys = {"relay_words": relays.size, "register_words": words.size}
    for key, share in (("send_relays", relays), ("send_registers", words)):
        if share.flaw:
            warnings.append(f"PLC link {link}: {share.flaw}; set link.{link}.{key}")
        elif share.sent:
            keys[key] = share.named(share.sent)
    return keys | {"highest_station": highest}


def _link_port(registers: Sequence[int]) -> int | None:
    """No sample has the link's mode. So it is the one unknown mode, if a link area is set."""
    first = FIRST_REGISTERS[_link_of(registers)]
    ports = [
        port
        for port in range(len(_BUFFERS))
        if registers[_MODES] >> 4 * port & 0xF not in _PROTOCOLS
        and 1 <= _byte(registers, _STATIONS, port) <= MOST_STATIONS
    ]
    return ports[0] if len(ports) == 1 and any(registers[first : first + 2]) else None


def com_keys(registers: Sequence[int], dt: areas.Area, warnings: list[str]) -> dict[str, Keys]:
    """By the port's number. A port that the model lacks has station 0."""
    return {
        str(port): dict(_port_keys(registers, port, dt, warnings))
        for port in range(len(_BUFFERS))
        if registers and _byte(registers, _STATIONS, port)
    }


def _byte(registers: Sequence[int], first: int, port: int) -> int:
    return registers[first + port // 2] >> 8 * (port % 2) & 0xFF


def _port_keys(
    registers: Sequence[int], port: int, dt: areas.Area, warnings: list[str]
) -> Iterator[tuple[str, Any]]:
    def unknown(what: str, key: str) -> None:
        warnings.append(f"COM{port}: {what} is not known; set com.{port}.{key} in the project file")

    def unconfirmed(what: str, reading: str) -> None:
        warnings.append(f"COM{port}: {what} is read as {reading}, which no sample confirms")

    mode, speed = (registers[number] >> 4 * port & 0xF for number in (_MODES, _SPEEDS))
    station, code = (_byte(registers, number, port) for number in (_STATIONS, _FORMATS))
    if port == _link_port(registers):  # whose speed and format are fixed
        unconfirmed(f"mode {mode}", "PLC link")
        yield from (("protocol", "plc-link"), ("station", station))
        return
    if protocol := _PROTOCOLS.get(mode):
        yield "protocol", protocol
    else:
        unknown(f"mode {mode}", "protocol")
    if station <= _MOST_STATIONS[protocol or _PROTOCOLS[0]]:
        yield "station", station
    else:
        unknown(f"station {station}", "station")
    if baud := _BAUD_RATES.get(speed):
        yield "baud", baud
        if speed not in _SEEN_SPEEDS:
            unconfirmed(f"speed code {speed}", f"{baud} bit/s")
    else:
        unknown(f"speed code {speed}", "baud")
    if parity := _PARITIES.get(code >> 1 & 3):
        layout = f"{7 + (code & 1)}{parity}{1 + (code >> 3 & 1)}"
        yield "format", layout
        if protocol == "general":
            start, end = bool(code & 0x40), _END_CODES[code >> 4 & 3]
            yield from (("start_code", start), ("end_code", end))
            layout += f" with {'STX' if start else 'no start code'} and end code {end}"
        if code not in _SEEN_FORMATS:
            unconfirmed(f"format H{code:02X}", layout)
    else:
        unknown(f"format H{code:02X}", "format")
    first, size = registers[_BUFFERS[port] : _BUFFERS[port] + 2]
    if protocol == "general" and size:
        if size <= _LARGEST_BUFFER and first + size <= dt.size:
            yield "receive_buffer", f"DT{first}-DT{first + size - 1}"
        else:
            unknown(f"a receive buffer of {size} words at DT{first}", "receive_buffer")
