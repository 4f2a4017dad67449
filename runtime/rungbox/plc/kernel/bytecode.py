"""The contract between the assembler, the compiled loop and the Python that drives it.

Code is one flat array of integers: an operation, then its cells. A *bit* cell holds a bit
address and a *word* cell a word address; constants live in memory too. The loop writes to three
kinds of cell: the memory of an edge or a timer, an operand that an index modifies, and a *note*.

Each operation in SENSING shifts what it found into the *trail*. A note is two cells: the trail as
it was, and a stamp, which is twice the scan's number and 1 more unless a master control was off.
So the code itself tells afterwards what power flow the scan had.
"""

from enum import IntEnum, auto

from rungbox.base.memory import areas


class Op(IntEnum):
    ST = 0  # bit
    ST_NOT = auto()  # bit
    AN = auto()  # bit
    AN_NOT = auto()  # bit
    OR = auto()  # bit
    OR_NOT = auto()  # bit
    OT = auto()  # bit, note
    LOGIC = auto()  # end, width; then to the end, for each rung: note, bit, table, input bits
    PUT = auto()  # bit, value: SET and RST
    KEEP = auto()  # bit
    TOGGLE = auto()  # bit
    NOT = auto()
    ANS = auto()
    ORS = auto()
    PSHS = auto()
    RDS = auto()
    POPS = auto()
    EDGE = auto()  # Edge, memory
    GUARD = auto()  # target, note, note of when it was last on: go there unless the rung is on
    TIMER = auto()  # number, unit in microseconds, preset word
    COUNTER = auto()  # number, preset word, memory
    COMPARE = auto()  # Width, Order bits to accept, word, word: starts a block
    COMPARE_TO_FLAGS = auto()  # Width, word, word
    MOVE = auto()  # Width, word, word
    INTEGER = auto()  # Operator, Width, word, word, word
    FLOAT = auto()  # Operator, word, word, word
    INDEX = auto()  # cell to write, base, index word, lowest, highest, stand-in for an overrun
    OFFSET = auto()  # Width, constant word, index word, word
    TO_FLOAT = auto()  # Width, word, word
    FROM_FLOAT = auto()  # Width, word, word
    # Each of these serves a family. It has its operands where TRAP does, so that it can trap when
    # they break a rule: the member, four words, and a Width unless it says otherwise.
    BITS = auto()  # Bits
    SHIFT = auto()  # Shift
    BLOCK = auto()  # Block; last, the end of the area that it writes
    BAND = auto()  # Band
    CONVERT = auto()  # Conversion
    SELECT = auto()  # the LAN's slot, slot word, port word, the COM ports' slot, the last of them
    AUXILIARY_TIMER = auto()  # Width, preset word, word, whether it counts up, its memory
    DROP = auto()  # how many blocks, from under the result
    PROCESS = auto()  # bit, target if it is not running, memory
    PROCESSES_END = auto()
    HAND_OVER = auto()  # the next process's bit, and the place of its PROCESS
    MC = auto()  # number
    MCE = auto()  # number
    JUMP = auto()  # target
    LOOP = auto()  # target, word
    CALL = auto()  # target, the routine's length
    RET = auto()
    IRET = auto()
    BEGIN = auto()
    END = auto()
    TRAP = auto()  # cells to skip, then one word for each operand


SENSING = frozenset({*range(Op.ST, Op.OT + 1), Op.NOT, Op.EDGE, Op.GUARD, Op.COMPARE})
FAMILY_OPERANDS, FAMILY_CELLS = 4, 7
# An auxiliary timer's memory: whether it is on, the time counted towards its next unit, and the
# two halves of the time when it last ran.
AUXILIARY_MEMORY_AT, AUXILIARY_MEMORY = 5, 4
TRAIL_BITS = 32
STAMPS = 1 << 29  # scan numbers in a stamp run from 1 to this, and round again


class Width(IntEnum):
    WORD = 1
    LONG = 2
    FLOAT = 3


class Edge(IntEnum):
    RISING = 0
    FALLING = 1
    RISING_AT_ONCE = 2  # an input that is on in the first scan counts


class Order(IntEnum):
    """In the order of R900A, R900B and R900C."""

    INVALID = 0
    GREATER = 1
    EQUAL = 2
    LESS = 4


class Operator(IntEnum):
    ADD = 0
    SUBTRACT = auto()
    MULTIPLY = auto()
    MULTIPLY_WIDE = auto()
    DIVIDE = auto()
    AND = auto()
    OR = auto()
    XOR = auto()
    XNOR = auto()
    COPY = auto()  # the first operand, and no flags
    INVERT = auto()  # likewise


class Bits(IntEnum):
    MOVE_BITS = 0
    MOVE_DIGITS = auto()
    MOVE_TWO = auto()
    MOVE_THREE = auto()
    EXCHANGE = auto()
    SWAP_BYTES = auto()
    EXTEND_SIGN = auto()
    NEGATE = auto()
    TEST = auto()  # one bit, as are the rest
    SET = auto()
    RESET = auto()
    INVERT = auto()


class Shift(IntEnum):
    """These combine."""

    RIGHT = 0
    LEFT = 1
    ROUND = 2
    THROUGH_CARRY = 4
    DIGIT = 8


class Block(IntEnum):
    COPY = 0
    FILL = auto()
    SHIFT_RIGHT = auto()
    SHIFT_LEFT = auto()


class Band(IntEnum):
    COMPARE = 0
    LIMIT = auto()


class Conversion(IntEnum):
    TO_BCD = 0
    FROM_BCD = auto()
    ABSOLUTE = auto()
    TO_FLOAT = auto()
    FLOOR = auto()  # from a float, as are the rest
    TRUNCATE = auto()
    NEAREST = auto()


class Sees(IntEnum):
    """What changes by itself, and so limits a rest. Bits 0 to 6 are the clock relays."""

    ELAPSED_VALUES = 1 << 7
    EVERY_SCAN = 1 << 8
    CALENDAR = 1 << 9
    LINK_COUNTERS = 1 << 10


class Exit(IntEnum):
    """Why the loop returned. From INDEX_OVERRUN on, each is an operation error."""

    NONE = 0
    FINISHED = auto()  # a scan, or an interrupt routine
    TRAP = auto()
    WATCHDOG = auto()
    INDEX_OVERRUN = auto()
    DIVISION_BY_ZERO = auto()
    PRODUCT_TOO_LARGE = auto()
    INVALID_FLOAT = auto()
    FLOAT_TOO_LARGE = auto()
    CALLS_TOO_DEEP = auto()


class Reg(IntEnum):
    """The head of the state array. Times are microseconds on the bench's clock."""

    PC = 0  # where the loop resumes
    AT = auto()  # the operation at which it returned
    RESULT = auto()
    BLOCKS = auto()  # the block stack, newest in bit 0
    BRANCHES = auto()  # the branch stack, likewise
    TRAIL = auto()
    ENABLED = auto()  # 0 under a master control that is off
    DISABLED_BY = auto()  # that master control's number, or else NOBODY
    CALL_DEPTH = auto()
    WORK = auto()  # cells run again in this scan, for the watchdog
    IMPATIENCE = auto()  # each one halves the work that the watchdog allows
    SCANS_LEFT = auto()
    SCANS_DONE = auto()  # since RUN began
    NOW = auto()  # when this scan began
    NEXT = auto()  # when the next one will
    PERIOD = auto()
    ELAPSED = auto()  # since the scan before
    WATCHED = auto()  # how many words
    CHANGED = auto()  # set when one of them has, which ends the call
    CONNECTIONS = auto()  # how many the LAN port has
    # For rests.
    SEES = auto()
    DT_START = auto()  # the part of DT that a scan could change
    DT_END = auto()
    SKIPPED = auto()  # the part of ELAPSED that belongs to scans that were passed over
    IS_PROBE = auto()
    PROBE_IN = auto()  # scans
    PROBE_WAIT = auto()
    CALM_UNTIL = auto()  # in a probe: when something will change, as far as the scan has got
    RESTS_UNTIL = auto()  # scans that begin before this change nothing


NOBODY, NEVER = -1, 1 << 62
MAX_CALL_DEPTH = 5
CALL_FRAME = 4  # return address, block stack, branch stack, trail
CALL_STACK = len(Reg)
# For each watched word: its address, the bits that matter, and their last value.
WATCHES, WATCH_SIZE, MAX_WATCHED = CALL_STACK + MAX_CALL_DEPTH * CALL_FRAME, 3, 256
# For each timer or counter: whether it has been loaded from its preset, when it last ran, and the
# time that it has counted towards its next unit.
STARTED, TIMER_SIZE = WATCHES + WATCH_SIZE * MAX_WATCHED, 3
LAST_RUN, FRACTION = STARTED + 1, STARTED + 2
STATE_SIZE = STARTED + TIMER_SIZE * areas.T.size

# The watchdog counts work, not time, so that it trips at the same scan on every machine. This is
# about 30 million steps, which would keep an FP0H busy for some hundreds of milliseconds.
WATCHDOG_WORK = 64_000_000
# A trap takes the host as long as several hundred cells do.
TRAP_WORK = 300
# The loop cannot be interrupted, so it hands back control after about this much.
CALL_WORK = 8_000_000
