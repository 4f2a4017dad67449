"""What the rules for the Ethernet, SNTP and FTP strings share."""

from collections.abc import Callable, Collection, Mapping

from rungbox.program.language.rules.operand_strings import Fields
from rungbox.program.language.rules.value import OperationError, Shape, Value, within

_LONGEST_STRING = 256

# By the name of each setting in the project file. None asks for the factory's value.
Changes = dict[str, object]


def string(operand: Value, longest: int = _LONGEST_STRING) -> str:
    """A constant, or a length word and then the characters."""
    if operand.area is None:
        return operand.text.decode()
    length = within(f"the length of the string at {operand}", operand.value, 0, longest)
    return operand.read_bytes(length, 2).decode("latin-1")


def fields(operand: Value, keys: Collection[str] = ()) -> Fields:
    return Fields(string(operand), keys)


def keyword(operand: Value, label: str, choices: Collection[str]) -> str:
    if (word := string(operand).strip().upper()) not in choices:
        *others, last = choices
        raise OperationError(f"{label} must be {', '.join(others)} or {last}")
    return word


def shaped(given: Fields, key: str, shape: Shape) -> str:
    try:
        return shape.check(given.text(key))
    except OperationError as error:
        raise OperationError(f"{given.quoted(key)} is wrong; {error}") from None


def host(given: Fields, shape: Shape) -> str:
    if ("IPV4" in given) == ("HOST" in given):
        raise OperationError("give either IPv4= or HOST=")
    return shaped(given, "HOST", shape) if "HOST" in given else str(given.address("IPV4"))


def keeps_or_resets(
    operand: Value, names: Mapping[str, str], read: Callable[[Fields, str], object]
) -> Changes:
    """The changes that an operand asks for: its keywords', or KEEP, or INITIAL."""
    given = fields(operand, names)
    if given.word({"INITIAL": True, "KEEP": False}, "KEEP"):
        return dict.fromkeys(names.values())
    given.finish()
    return {name: read(given, key) for key, name in names.items() if key in given}
