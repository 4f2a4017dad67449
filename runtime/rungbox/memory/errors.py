"""Clearing the flags and registers that report an error."""

from rungbox.memory import special
from rungbox.memory.image import Memory


def clear_errors(memory: Memory) -> None:
    for relay in (
        special.SELF_DIAGNOSTIC_ERROR,
        special.OPERATION_ERROR_LATCHED,
        special.OPERATION_ERROR,
    ):
        memory.set_bit(relay, False)
    for register in (special.ERROR_CODE, special.FIRST_ERROR_STEP, special.LATEST_ERROR_STEP):
        memory.set_word(register, 0)
