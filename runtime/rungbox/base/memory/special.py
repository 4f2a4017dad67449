"""Special relays, special registers and self-diagnostic codes, by name."""

from enum import IntEnum

from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import Device, parse_device

SELF_DIAGNOSTIC_ERROR = parse_device("R9000")
OPERATION_ERROR_LATCHED = parse_device("R9007")
OPERATION_ERROR = parse_device("R9008")
CARRY = parse_device("R9009")
GREATER = parse_device("R900A")
EQUAL = parse_device("R900B")  # also the zero flag
LESS = parse_device("R900C")
AUXILIARY_TIMER = parse_device("R900D")
SCAN_OVERRUN = parse_device("R900F")
ALWAYS_ON = parse_device("R9010")
ALWAYS_OFF = parse_device("R9011")
SCAN_TOGGLE = parse_device("R9012")
FIRST_SCAN = parse_device("R9013")
AFTER_FIRST_SCAN = parse_device("R9014")
FIRST_SCAN_OF_PROCESS = parse_device("R9015")
FIRST_CLOCK = parse_device("R9018")
RUN_MODE = parse_device("R9020")
MESSAGE_PRESENT = parse_device("R9026")
REMOTE_MODE = parse_device("R9027")  # always on: a client may change between RUN and PROG
FORCING = parse_device("R9029")
INTERRUPTS_ENABLED = parse_device("R902A")
PRINTING = parse_device("R9033")
FIRST_SCAN_AFTER_EDIT = parse_device("R9034")
COUNTER_BUSY = parse_device("R9110")  # one for each high-speed counter
PULSE_BUSY = parse_device("R911C")  # one for each pulse channel
CARD_PRESENT = parse_device("R9171")
CARD_RECOGNISED = parse_device("R9172")
CARD_PROTECTED = parse_device("R9174")
CARD_BUSY = parse_device("R917A")
CARD_DONE = parse_device("R917B")
CARD_FAILED = parse_device("R917C")
CABLE_OUT = parse_device("R9340")
ETHERNET_INITIALISING = parse_device("R9341")
ADDRESS_READY = parse_device("R9342")
FTP_CLIENT_READY = parse_device("R9345")
EIP_READY = parse_device("R9350")
EIP_ALL_NORMAL = parse_device("R9351")
EIP_ALL_STOPPED = parse_device("R9352")
EIP_NODE_FAILED = parse_device("R9353")
EIP_CONTROLLABLE = parse_device("R9354")
CONNECTION_RELAYS = parse_device("R9360")
RELAYS_A_CONNECTION = 8

# R9018 to R901E.
CLOCK_PERIODS_US = (10_000, 20_000, 100_000, 200_000, 1_000_000, 2_000_000, 60_000_000)

ERROR_CODE = parse_device("DT90000")
SHIFTED_DIGIT = parse_device("DT90014")
REMAINDER = parse_device("DT90015")
FIRST_ERROR_STEP = parse_device("DT90017")
LATEST_ERROR_STEP = parse_device("DT90018")
RING_COUNTER_2500_US = parse_device("DT90019")
RING_COUNTER_10_US = parse_device("DT90020")
SCAN_TIME = parse_device("DT90022")
SHORTEST_SCAN_TIME = parse_device("DT90023")
LONGEST_SCAN_TIME = parse_device("DT90024")
INTERRUPT_MASK = parse_device("DT90025")
INTERRUPT_INTERVAL = parse_device("DT90027")
MESSAGE = parse_device("DT90030")
MESSAGE_WORDS = 6
MATCH_COUNT = parse_device("DT90037")
FIRST_MATCH = parse_device("DT90038")
MOTION_CONTROL = parse_device("DT90052")
HOUR_AND_MINUTE = parse_device("DT90053")
CALENDAR = parse_device("DT90054")
WEEKDAY = parse_device("DT90057")
CALENDAR_COMMAND = parse_device("DT90058")
ETHERNET_ERROR = parse_device("DT90529")
CARD_END_CODE = parse_device("DT90530")
CERTIFICATE_STATE = parse_device("DT90591")
CONNECTION_END_CODES = parse_device("DT90840")
COM_END_CODES = parse_device("DT90123")
SELECTED_SLOT = parse_device("DT90890")
SELECTED_PORT = parse_device("DT90891")

# Each counter and each pulse channel has an elapsed value and a target, of 32 bits each.
COUNTER_VALUES = parse_device("DT90300")
PULSE_VALUES = parse_device("DT90348")
CHANNEL_WORDS = 4

# For COM0, COM1 and COM2. The second of a pair is the older models' address; both are driven.
_COM_RELAYS = {
    "error": ("R9130 R900E", "R9138 R9037", "R9140 R9047"),
    "general": ("R9131 R9040", "R9139 R9032", "R9141 R9042"),
    "received": ("R9132 R903E", "R913A R9038", "R9142 R9048"),
    "sent": ("R9133 R903F", "R913B R9039", "R9143 R9049"),
    "ready": ("R9134", "R913C R9044", "R9144 R904A"),
    "failed": ("R9135", "R913D R9045", "R9145 R904B"),
}
COM_RELAYS = [
    {flag: tuple(map(parse_device, names[port].split())) for flag, names in _COM_RELAYS.items()}
    for port in range(3)
]

LINK_MODE = parse_device("R9041")
LINK_ERROR = parse_device("R9050")
# For PLC link 0 and 1: a relay for each station that is heard, and then one for each in RUN.
LINK_RELAYS = (parse_device("R9060"), parse_device("R9080"))
# For each link: receptions and their latest, shortest and longest interval; then so for sending.
LINK_COUNTERS, LINK_COUNTER_WORDS = parse_device("DT90140"), 8
LINK_STATION = parse_device("DT90160")
LINK_RIVAL = parse_device("DT90170")
LINK_LOST_TOKENS = parse_device("DT90171")
LINK_DAMAGED_FRAMES = parse_device("DT90175")
LINK_PAGE = parse_device("DT90219")
LINK_SETTINGS, LINK_STATIONS_SHOWN = parse_device("DT90220"), 8  # four words each

# One bit for each step-ladder process.
FIRST_PROCESS_WORD = parse_device("DT90060")
PROCESS_WORDS = Area("DT", FIRST_PROCESS_WORD.address, 63, first=90060)
PROCESSES = Device(PROCESS_WORDS.bits("process "), 0)

SCAN_TIME_UNIT_US = 100


class ErrorCode(IntEnum):
    """What DT90000 holds after an error."""

    MISSING_INTERRUPT = 32
    WATCHDOG = 43
    OPERATION = 45


# F148 raises these. The first hundred stop the PLC.
USER_ERRORS = range(100, 300)
USER_WARNINGS = range(200, 300)
