"""What each special relay and register that Rungbox simulates means, in a few words."""

from collections.abc import Iterator, Mapping
from itertools import product

from rungbox.base.memory import special
from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.devices import Device

_CONNECTIONS, _CHANNELS = 9, 4
_CLOCKS = ("10 ms", "20 ms", "100 ms", "200 ms", "1 s", "2 s", "1 min")

# In the order of a connection's relays.
_PORT_FLAGS = {
    "error": "error",
    "received": "reception done",
    "sent": "transmission done",
    "ready": "may start",
    "failed": "request failed",
}

_SINGLE = {
    special.SELF_DIAGNOSTIC_ERROR: "self-diagnostic error",
    special.OPERATION_ERROR_LATCHED: "operation error, latched",
    special.OPERATION_ERROR: "operation error in this scan",
    special.CARRY: "carry flag",
    special.GREATER: "greater flag",
    special.EQUAL: "equal or zero flag",
    special.LESS: "less flag",
    special.AUXILIARY_TIMER: "auxiliary timer done",
    special.SCAN_OVERRUN: "scan overrun",
    special.ALWAYS_ON: "always on",
    special.ALWAYS_OFF: "always off",
    special.SCAN_TOGGLE: "every second scan",
    special.FIRST_SCAN: "first scan",
    special.AFTER_FIRST_SCAN: "after the first scan",
    special.FIRST_SCAN_OF_PROCESS: "first scan of a process",
    special.RUN_MODE: "RUN mode",
    special.MESSAGE_PRESENT: "message present",
    special.REMOTE_MODE: "remote mode",
    special.FORCING: "a bit is forced",
    special.INTERRUPTS_ENABLED: "interrupts enabled",
    special.PRINTING: "printing",
    special.FIRST_SCAN_AFTER_EDIT: "first scan after a change",
    special.CARD_PRESENT: "SD card present",
    special.CARD_RECOGNISED: "SD card recognised",
    special.CARD_PROTECTED: "SD card write-protected",
    special.CARD_BUSY: "SD instruction busy",
    special.CARD_DONE: "SD instruction done",
    special.CARD_FAILED: "SD instruction failed",
    special.CABLE_OUT: "Ethernet cable out",
    special.ETHERNET_INITIALISING: "Ethernet initialising",
    special.ADDRESS_READY: "IP address ready",
    special.FTP_CLIENT_READY: "FTP client ready",
    special.EIP_READY: "EtherNet/IP ready",
    special.EIP_ALL_NORMAL: "all nodes communicating",
    special.EIP_ALL_STOPPED: "all nodes stopped",
    special.EIP_NODE_FAILED: "a node has failed",
    special.EIP_CONTROLLABLE: "EtherNet/IP controllable",
    special.ERROR_CODE: "self-diagnostic error code",
    special.SHIFTED_DIGIT: "digit shifted out",
    special.REMAINDER: "remainder",
    special.REMAINDER.plus(1): "remainder, high word",
    special.FIRST_ERROR_STEP: "step of the first error",
    special.LATEST_ERROR_STEP: "step of the latest error",
    special.RING_COUNTER_2500_US: "2.5 ms ring counter",
    special.RING_COUNTER_10_US: "10 us ring counter",
    special.SCAN_TIME: "scan time, in 0.1 ms",
    special.SHORTEST_SCAN_TIME: "shortest scan, in 0.1 ms",
    special.LONGEST_SCAN_TIME: "longest scan, in 0.1 ms",
    special.INTERRUPT_MASK: "interrupt mask",
    special.INTERRUPT_INTERVAL: "interrupt interval",
    special.MATCH_COUNT: "matches found by a search",
    special.FIRST_MATCH: "first match of a search",
    special.MOTION_CONTROL: "counter and pulse control",
    special.HOUR_AND_MINUTE: "hour and minute, BCD",
    special.CALENDAR: "minute and second, BCD",
    special.CALENDAR.plus(1): "day and hour, BCD",
    special.CALENDAR.plus(2): "year and month, BCD",
    special.WEEKDAY: "weekday, Sunday is 0",
    special.CALENDAR_COMMAND: "sets the calendar",
    special.ETHERNET_ERROR: "Ethernet error code",
    special.CARD_END_CODE: "SD instruction end code",
    special.CERTIFICATE_STATE: "certificate state",
    special.SELECTED_SLOT: "slot chosen by F469",
    special.SELECTED_PORT: "port chosen by F469",
}


def _runs() -> Iterator[tuple[Device, str]]:
    for n, period in enumerate(_CLOCKS):
        yield special.FIRST_CLOCK.plus(n), f"{period} clock"
    for n in range(special.MESSAGE_WORDS):
        yield special.MESSAGE.plus(n), f"message, characters {2 * n + 1}-{2 * n + 2}"
    for n in range(special.PROCESS_WORDS.size):
        first, last = n * BITS_PER_WORD, (n + 1) * BITS_PER_WORD - 1
        yield special.FIRST_PROCESS_WORD.plus(n), f"processes {first}-{min(last, 999)}"


def _channels(kind: str, values: Device, busy: Device) -> Iterator[tuple[Device, str]]:
    for n in range(_CHANNELS):
        yield busy.plus(n), f"{kind} {n} busy"
        for word, part in enumerate(("value", "value, high", "target", "target, high")):
            yield values.plus(n * special.CHANNEL_WORDS + word), f"{kind} {n} {part}"


def _ports() -> Iterator[tuple[Device, str]]:
    for n, relays in enumerate(special.COM_RELAYS):
        yield special.COM_END_CODES.plus(n), f"COM{n} end code"
        for flag, meaning in (_PORT_FLAGS | {"general": "general-purpose mode"}).items():
            yield from ((relay, f"COM{n} {meaning}") for relay in relays[flag])
    for n in range(_CONNECTIONS):
        yield special.CONNECTION_END_CODES.plus(n), f"connection {n + 1} end code"
        first = special.CONNECTION_RELAYS.plus(n * special.RELAYS_A_CONNECTION)
        for bit, meaning in enumerate([*_PORT_FLAGS.values(), "established"]):
            yield first.plus(bit), f"connection {n + 1} {meaning}"


def _plc_link() -> Iterator[tuple[Device, str]]:
    yield special.LINK_MODE, "PLC link mode"
    yield special.LINK_ERROR, "PLC link error"
    yield special.LINK_STATION, "own link station"
    yield special.LINK_RIVAL, "clashing link station"
    yield special.LINK_LOST_TOKENS, "lost link frames"
    yield special.LINK_DAMAGED_FRAMES, "damaged link frames"
    yield special.LINK_PAGE, "link stations shown"
    for link, relays in enumerate(special.LINK_RELAYS):
        for n in range(BITS_PER_WORD):
            yield relays.plus(n), f"link {link} station {n + 1} active"
            yield relays.plus(BITS_PER_WORD + n), f"link {link} station {n + 1} in RUN"
        counters = product(("receive", "send"), ("count", "interval", "shortest", "longest"))
        for n, (way, what) in enumerate(counters, link * special.LINK_COUNTER_WORDS):
            yield special.LINK_COUNTERS.plus(n), f"link {link} {way} {what}"
    shown = special.LINK_STATIONS_SHOWN
    for n, (station, first) in enumerate(product(range(1, shown + 1), range(40, 48, 2))):
        meaning = f"station {station} or {station + shown}, No.{first}-{first + 1}"
        yield special.LINK_SETTINGS.plus(n), meaning


SPECIAL_MEANINGS: Mapping[Device, str] = dict(
    sorted(
        [
            *_SINGLE.items(),
            *_runs(),
            *_channels("fast counter", special.COUNTER_VALUES, special.COUNTER_BUSY),
            *_channels("pulse channel", special.PULSE_VALUES, special.PULSE_BUSY),
            *_ports(),
            *_plc_link(),
        ],
        key=lambda row: (not row[0].area.is_bit, row[0].offset),
    )
)
