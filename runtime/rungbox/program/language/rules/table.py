"""Which rules ``check`` applies to which operands of each instruction.

A rule is given up at the first value that it needs and that only a running PLC has. So an operand
that can be wrong on its own has a row of its own, before the rows that join it with others.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.basic import TIMER_UNITS_US
from rungbox.program.language.rules import (
    card,
    ethernet,
    ethernet_ip,
    ftp,
    hardware,
    motion,
    numbers,
    requests,
    sntp,
    system,
    text,
    words,
)
from rungbox.program.language.rules.settings import string
from rungbox.program.language.rules.value import OperationError, Value

FAILS = "is an operation error"
IS_DECLINED = "is sure to fail"
MISSES_ITS_AIM = "may not do what is meant"
RUNS_ONLY_HERE = "runs here, but not on the FP0H"

# A rule, the labels of the operands that it takes, and the instructions.
_Row = tuple[Callable[..., object], str, Iterable[int | str]]


class Rule(NamedTuple):
    apply: Callable[..., object]
    positions: tuple[int, ...]
    outcome: str


def _product(s1: Value, s2: Value) -> None:
    """The compiled loop can call no rule, so it has a test of its own for this."""
    if not s1.holds(s1.value * s2.value):
        raise OperationError(f"the product does not fit in {s1.size} bits")


def _connections(s1: Value, s2: Value, d1: Value, d2: Value) -> None:
    ethernet.details(s1, s2, len(ethernet.connection_numbers(d1, d2)))


def _own_address(operand: Value) -> None:
    if problem := ethernet.address_problem(*ethernet.addresses(operand)):
        raise OperationError(f"{problem[1]}, so it sets CY, with DT90529 = {problem[0]:d}")


_BCD_PAIRS = (42, 43, 47, 48, 50, 51, 52, 53)
_OPERATION_ERRORS: list[_Row] = [
    (numbers.decimal, "S", (40, 41, 45, 46, 81, 83)),
    (numbers.decimal, "S1", _BCD_PAIRS),
    (numbers.decimal, "S2", _BCD_PAIRS),
    (numbers.fitting_bcd, "S", (80, 82)),
    (numbers.divisor, "S2", (32, 33, 52, 53, 313)),
    (_product, "S1 S2", (34, 39)),
    (numbers.radicand, "S", [160]),
    (numbers.band, "S2 S3", (62, 63, 346)),
    (numbers.band, "S1 S2", (285, 286, 287, 288, 347, 348)),
    *(
        (partial(numbers.evaluate, function), "S1 S2" if number == 323 else "S", [number])
        for number, function in numbers.FUNCTIONS.items()
    ),
    *((partial(numbers.whole, rounded), "S D", [n]) for n, rounded in numbers.ROUNDINGS.items()),
    (numbers.duration, "S", [138]),
    (numbers.duration, "S2", (157, 158)),
    (numbers.bcd_seconds, "S", [139]),
    (numbers.seconds_since_2001, "S", [231]),
    (numbers.FILTER_TIME, "S3", [182]),
    (numbers.RAMP_TIME, "S3", [284]),
    (words.copied, "S1 S2 D", [10]),
    (words.exchanged, "D1 D2 D3", [18]),
    (words.FIRST_FLASH_BLOCK, "S1", [12]),
    (words.FIRST_FLASH_BLOCK, "D", [13]),
    (words.flash_block_count, "S2 D", [12]),
    (words.flash_block_count, "S2 S1", [13]),
    (words.flash_blocks, "S1 S2 D", [12]),
    (words.flash_blocks, "D S2 S1", [13]),
    (words.compared_bytes, "S1 S2 S3", [64]),
    (partial(words.bit_field, narrowest=0), "n D", [90]),
    (partial(words.bit_field, narrowest=1), "n S", [92]),
    (words.digit_count, "n S", [93]),
    (words.digit_count, "n D", [94]),
    (words.BLOCK_SHIFT, "n", (108, 109)),
    (words.fifo_size, "n D", [115]),
    (words.COLUMN, "n", (240, 241)),
    (words.SORT_ORDER, "S3", (277, 278)),
    (text.check_method, "S1", [70]),
    (text.byte_count, "S3 S2", [70]),
    (text.hex_byte_count, "S2 S1 D", [71]),
    (text.character_count, "S2 S1", (72, 76, 78)),
    (text.bcd_bytes, "S2", [73]),
    (text.bcd_characters, "S2", [74]),
    (text.character_count, "S2 D", (75, 77)),
    (text.decimal_text, "S1 S2 D", (75, 77)),
    (text.number_format, "S1", (250, 251, 252)),
    (text.layout_with_room, "S1 S3 S2", [250]),
    (text.layout_with_room, "S1 S3 D", [251]),
    (text.layout, "S1 S3", [252]),
    (text.capacity, "S1 S2 D", [253]),
    (text.CHARACTER_COUNT, "S2", (261, 262, 264)),
    (text.CHARACTER_COUNT, "S3", [263]),
    (text.CHARACTER_COUNT, "n", [265]),
    (text.position, "S2", [263]),
    (text.position, "n", [264]),
    (text.position, "P", [265]),
    (motion.COUNTER, "n", (166, 167)),
    (motion.match_output, "D", (166, 167)),
    (motion.CHANNEL, "n", (171, 172, 173, 174)),
    (motion.first_of_pair, "n", [175]),
    (system.terminals, "D1", [143]),
    (system.printer, "D", [147]),
    (system.error_code, "n", [148]),
    (system.link_registers, "S D1 D2", ["SYS2"]),
    (system.processes, "n1 n2", ["SCLR"]),
    (system.interrupt_control, "S1 S2", ["ICTL"]),
    (system.LOG, "n", (420, 421, 422)),
    (card.FILE_NUMBER, "D", [425]),
    (card.FILE_NUMBER, "S", [426]),
    (card.word_count, "n S", [425]),
    (card.word_count, "n D", [426]),
    (card.least_room, "n S", [427]),
    (card.least_room, "n D", [428]),
    (partial(requests.any_request, sends=True), "S1 n", [145]),
    (partial(requests.any_request, sends=False), "S1 n", [146]),
    (ethernet.addresses, "S", [460]),
    (ethernet.operation, "S1", [461]),
    (ethernet.details, "S1 S2", [461]),
    (ethernet.connection_number, "D1", [461]),
    (ethernet.connection_number, "D2", [461]),
    (ethernet.connection_numbers, "D1 D2", [461]),
    (_connections, "S1 S2 D1 D2", [461]),
    (ethernet.connection_number, "S", (462, 463)),
    (ethernet.status_subject, "S1 S2", [465]),
    (ethernet.path, "S1 S2", [469]),
    (ethernet_ip.NODE, "S", [490]),
    (ethernet_ip.result, "D2", (490, 497)),
    (ethernet_ip.target, "S", [495]),
    (ethernet_ip.reply, "D1", [497]),
    (ethernet_ip.ADDED, "S2", [498]),
    (ethernet_ip.TAKEN, "S2", [499]),
    (sntp.server, "S1", [467]),
    (sntp.schedules, "S2", [467]),
    (sntp.details, "S3", [467]),
    (ftp.server, "S1", [470]),
    (ftp.login, "S2", [470]),
    (ftp.details, "S3", [470]),
    (ftp.transfer_number, "S1", [471]),
    (ftp.method, "S2", [471]),
    (lambda how, s: ftp.source(ftp.method(how).action, string(s), s.dt), "S2 S3", [471]),
    (lambda how, s: ftp.target(ftp.method(how).action, string(s)), "S2 S4", [471]),
    (ftp.log_number, "S1", [472]),
    (ftp.upload_method, "S2", [472]),
    (ftp.folder, "S3", [472]),
    (ftp.TRANSFER, "S", [473]),
    (ftp.controlled, "S1", [474]),
    (ftp.order, "S2", [474]),
]
# These answer with a code, and the PLC runs on.
_DECLINED: list[_Row] = [
    (_own_address, "S", [460]),
    (card.path, "S", (429, 430, 431, 432, 434, 440)),
    (card.path, "S1", (428, 435, 436, 437)),
    (card.path, "S2", (435, 436, 437)),
    (card.path, "D", [433]),
    (card.path, "D1", [427]),
    (sntp.TRIES, "S1", [466]),
    (sntp.INTERVAL, "S2", [466]),
    (sntp.PINGS, "S", [468]),
]
_DOUBTFUL: list[_Row] = [(motion.control_word, "S D", [0])]
_FORBIDDEN: list[_Row] = [
    (hardware.TIMER_PRESET, "S", TIMER_UNITS_US),
    (hardware.COUNTER_PRESET, "S", ["CT"]),
    (hardware.relay_word, "D", ["SR"]),
    (hardware.one_flash_block, "S2", [13]),
    (hardware.crc_as_bytes, "S1", [70]),
    (hardware.send_table, "S", [159]),
    (hardware.decimal_order, "S1", (250, 251, 252)),
    (hardware.count_and_width, "S3", (250, 251, 252)),
    (hardware.process_value, "S2", [356]),
    (hardware.upper_case, "M", ["SYS1"]),
    (hardware.constant, "D1", ["SYS2"]),
    (hardware.constant, "D2", ["SYS2"]),
]


def _by_instruction() -> dict[str, list[Rule]]:
    rules = defaultdict(list)
    for key, spec in CATALOG.items():
        for position, parameter in enumerate(spec.parameters):
            if parameter.type == "real" and not parameter.writes:
                # Reading it fails if it is an H constant whose bits are no float.
                rules[key].append(Rule(lambda each: each.value, (position,), FAILS))
            elif 0 < parameter.short_text < parameter.limit:
                short = partial(hardware.short_text, most=parameter.short_text)
                rules[key].append(Rule(short, (position,), RUNS_ONLY_HERE))
    outcomes = {
        FAILS: _OPERATION_ERRORS,
        IS_DECLINED: _DECLINED,
        MISSES_ITS_AIM: _DOUBTFUL,
        RUNS_ONLY_HERE: _FORBIDDEN,
    }
    for outcome, rows in outcomes.items():
        for rule, labels, instructions in rows:
            for each in instructions:
                spec = CATALOG[f"F{each}" if isinstance(each, int) else each]
                known = [parameter.label for parameter in spec.parameters]
                rules[spec.key].append(Rule(rule, tuple(map(known.index, labels.split())), outcome))
    return dict(rules)


RULES = _by_instruction()
