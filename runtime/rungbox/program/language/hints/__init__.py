"""What a faulty word or line was meant to be. Nothing here runs for a program that loads.

A guess is offered only if it reads without an error where it would stand.
"""

from typing import NamedTuple


class Hint(NamedTuple):
    message: str
    meant: str | None = None  # what to put in place of the word
    is_specific: bool = False  # it knows what the operand is for, and not only its kind

    @classmethod
    def asking(cls, problem: str, meant: str) -> "Hint":
        return cls(f"{problem}; did you mean {meant}?", meant, is_specific=True)
