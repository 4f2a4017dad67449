"""What the body of an instruction can reach besides its operands."""

from rungbox.memory.image import Memory


class OperationError(Exception):
    """The instruction cannot run, and has written nothing. Its text is the cause."""


class Cpu:
    def __init__(self, memory: Memory) -> None:
        self.memory = memory
