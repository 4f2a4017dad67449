"""Rules for the forms of F145 and F146 that have one control word: Modbus by function, and MC."""

from rungbox.program.language.rules.value import OperationError, Value, within

LAN_DIGIT = 0xE
COM_DIGITS = {0xF: 0, 0x1: 1, 0x2: 2}
_BIT_UNIT, _WORD_UNIT = 0x0, 0xF
_READS = (1, 2, 3, 4)
# By the digit in the control word: the Modbus function for one value, and for several.
_WRITES = {0x5: (5, 15), 0x6: (6, 16), 0xD: (15, 15), 0xE: (16, 16)}
_BIT_FUNCTIONS = (1, 2, 5, 15)
# The most that one instruction moves (manual, 10.2).
MODBUS_WORDS, MODBUS_BITS = 127, 2040
MC_WORDS, MC_BITS = 960, 4054


def modbus_station(number: int, sends: bool) -> int:
    return within("the station", number, int(not sends), 255)


def modbus_request(
    control: Value, count: Value, sends: bool, is_serial: bool
) -> tuple[int, int, int]:
    """The station, the function and the count."""
    if control.digit(3) not in (COM_DIGITS if is_serial else [LAN_DIGIT]):
        raise OperationError("the top digit of S1 must be E for the LAN, or F, 1 or 2 for COM 0-2")
    code = control.digit(2)
    if code not in (_WRITES if sends else _READS):
        raise OperationError(
            f"function digit {code:X} is wrong; F146 takes 1-4, and F145 5, 6, D or E"
        )
    station = modbus_station(control.bits & 0xFF, sends)
    function = _WRITES[code][count.value > 1] if sends else code
    most = MODBUS_BITS if function in _BIT_FUNCTIONS else MODBUS_WORDS
    return station, function, within("the count", count.value, 1, most)


def mc_request(control: Value, count: Value) -> tuple[bool, int]:
    """Whether it is for bits, and the count."""
    unit = control.digit(2)
    if control.digit(3) != LAN_DIGIT or unit not in (_BIT_UNIT, _WORD_UNIT) or control.digit(1):
        raise OperationError("S1 must be HEF00 for words, or HE00n for bits from local bit n")
    in_bits = unit == _BIT_UNIT
    return in_bits, within("the count", count.value, 1, MC_BITS if in_bits else MC_WORDS)


def is_for_mc(control: int) -> bool:
    """On the LAN. No Modbus function has these digits."""
    return control >> 8 & 0xF in (_BIT_UNIT, _WORD_UNIT)


def any_request(control: Value, count: Value, sends: bool) -> None:
    """By the rule of the only protocol that the control word could suit."""
    on_lan = control.digit(3) == LAN_DIGIT
    if on_lan and is_for_mc(control.bits):
        mc_request(control, count)
    else:
        modbus_request(control, count, sends, is_serial=not on_lan)
