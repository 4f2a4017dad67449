"""A register's number, such as 40011, where F145 or F146 takes its address, 10."""

from collections.abc import Sequence

from rungbox.program.language.hints import Hint
from rungbox.program.language.program import Constant, Operand

# Where the partner's address is: in the form by function, and in the form by area.
ADDRESS_OPERANDS = {"F145": (2, 3), "F146": (1, 2)}
# By a number's first digit: what it counts, and the control word's function digits for that.
_TABLES = {"1": ("input", (2,)), "3": ("input register", (4,)), "4": ("register", (3, 6, 0xE))}
_ADDRESSES, _LARGEST_K = 0x10000, 0x7FFF


def numbered(operand: Operand, function: int | None = None) -> Hint | None:
    """If it looks like a number in the table that ``function``, if it is known, works on."""
    value = operand.value
    if isinstance(value, Constant) and value.prefix == "K":
        value = int(value.value)
    if not isinstance(value, int) or operand.modifier is not None:
        return None
    digits = str(value)
    if len(digits) not in (5, 6) or digits[0] not in _TABLES:
        return None
    (kind, functions), address = _TABLES[digits[0]], int(digits[1:]) - 1
    if not 0 <= address < _ADDRESSES or function not in (None, *functions):
        return None
    meant = f"K{address}" if address <= _LARGEST_K else f"H{address:X}"
    return Hint.asking(f"Modbus counts from 0, so {kind} {value} is address {address}", meant)


def refused_address(key: str, position: int, operands: Sequence[Operand | None]) -> Hint | None:
    """For an operand that does not fit. Each of ``operands`` is None if it cannot be read."""
    if key not in ADDRESS_OPERANDS or not (given := operands[position]):
        return None
    by_function, by_area = ADDRESS_OPERANDS[key]
    area = operands[by_function]
    if position == by_function:
        return numbered(given)
    is_by_area = position == by_area and area and not isinstance(area.value, Constant | int)
    if not (is_by_area and (hint := numbered(given))):
        return None
    number = given.value.value if isinstance(given.value, Constant) else given.number
    if number >= _ADDRESSES:
        return hint
    return hint._replace(message=f"{hint.message} In MEWTOCOL, number {number} is H{number:X}")
