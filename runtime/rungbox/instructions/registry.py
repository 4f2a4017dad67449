"""Which function is the body of which instruction."""

from collections.abc import Callable
from typing import TypeVar

from rungbox.catalog import CATALOG

# A body takes the Cpu, and then a Register for each operand.
Body = TypeVar("Body", bound=Callable[..., None])

BODIES: dict[str, Callable[..., None]] = {}


def body(*instructions: int | str) -> Callable[[Body], Body]:
    """Make a function the body of instructions, given by number or by mnemonic."""

    def register(function: Body) -> Body:
        for each in instructions:
            BODIES[CATALOG[f"F{each}" if isinstance(each, int) else each].key] = function
        return function

    return register
