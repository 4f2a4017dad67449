"""Special relays, special registers and self-diagnostic codes, by name."""

from enum import IntEnum

from rungbox.memory.devices import parse_device

SELF_DIAGNOSTIC_ERROR = parse_device("R9000")
OPERATION_ERROR_LATCHED = parse_device("R9007")
OPERATION_ERROR = parse_device("R9008")
CARRY = parse_device("R9009")
GREATER = parse_device("R900A")
EQUAL = parse_device("R900B")  # also the zero flag
LESS = parse_device("R900C")
SCAN_OVERRUN = parse_device("R900F")
ALWAYS_ON = parse_device("R9010")
SCAN_TOGGLE = parse_device("R9012")
FIRST_SCAN = parse_device("R9013")
AFTER_FIRST_SCAN = parse_device("R9014")
FIRST_CLOCK = parse_device("R9018")
RUN_MODE = parse_device("R9020")

# R9018 to R901E.
CLOCK_PERIODS_US = (10_000, 20_000, 100_000, 200_000, 1_000_000, 2_000_000, 60_000_000)

ERROR_CODE = parse_device("DT90000")
REMAINDER = parse_device("DT90015")
FIRST_ERROR_STEP = parse_device("DT90017")
LATEST_ERROR_STEP = parse_device("DT90018")
RING_COUNTER_2500_US = parse_device("DT90019")
RING_COUNTER_10_US = parse_device("DT90020")
SCAN_TIME = parse_device("DT90022")
SHORTEST_SCAN_TIME = parse_device("DT90023")
LONGEST_SCAN_TIME = parse_device("DT90024")

SCAN_TIME_UNIT_US = 100


class ErrorCode(IntEnum):
    """What DT90000 holds after an error."""

    WATCHDOG = 43
    OPERATION = 45
