"""Python bodies of the instructions that trap, one module a family."""

from rungbox.instructions import move
from rungbox.instructions.registry import BODIES

__all__ = ["BODIES", "move"]
