"""Rules for F490 and F495 to F499, from chapter 6 of the EtherNet/IP manual."""

from rungbox.program.language.rules.value import Limit, Value

MAX_MESSAGE = 504  # bytes, with the service and the path
MAX_BODY = MAX_MESSAGE - 2
RESULT_WORDS, TARGET_WORDS = 3, 8

SUBJECTS = ("ALL", "ALL+0", "ALL+1", "NODE", "NORMAL", "STOP", "ERR", "PLC")  # of F465
NODE = Limit("the node", 1, 9)  # the operand goes up to 256, but a scan list does not
BODY_SIZE = Limit("the size of the body", 0, MAX_BODY)
ADDED = Limit("the number of bytes", 0, MAX_BODY)
TAKEN = Limit("the number of bytes", 0, MAX_MESSAGE)


def result(operand: Value) -> None:
    operand.require(RESULT_WORDS)


def target(operand: Value) -> None:
    operand.require(TARGET_WORDS)


def reply(operand: Value) -> None:
    """Room for a length and the longest message."""
    operand.require(1 + MAX_MESSAGE // 2)
