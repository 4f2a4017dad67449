"""How an SD instruction ends."""

import errno
from enum import IntEnum

from rungbox.base.host.errors import code_of, reason


class Code(IntEnum):
    """What DT90530 holds."""

    OK = 0
    NO_CARD = 1
    PROTECTED = 2
    BAD_NAME = 3
    MISSING = 4
    EXISTS = 5
    READ_FAILED = 6
    WRITE_FAILED = 7
    BAD_POSITION = 8
    FULL = 9
    BAD_FORMAT = 10
    IN_USE = 11
    OTHER = -1


class Remark(IntEnum):
    """What the log explains although the instruction succeeds. No number here is also a code."""

    OVERLAP = 100
    STRING_TABLE = 101
    LINE_ENDED = 102
    REPLACED = 103
    SKIPPED = 104


_BY_ERRNO: dict[int | None, Code] = {
    errno.ENODEV: Code.NO_CARD,
    errno.EROFS: Code.PROTECTED,
    errno.ENAMETOOLONG: Code.BAD_NAME,
    errno.ENOENT: Code.MISSING,
    errno.ENOSPC: Code.FULL,
    errno.EDQUOT: Code.FULL,
    errno.EFBIG: Code.FULL,
}


class CardError(Exception):
    def __init__(self, code: Code, cause: str) -> None:
        super().__init__(cause)
        self.code = code

    @classmethod
    def of(cls, error: OSError, writes: bool) -> "CardError":
        """Its text names no path of the host."""
        otherwise = Code.WRITE_FAILED if writes else Code.READ_FAILED
        return cls(_BY_ERRNO.get(code_of(error), otherwise), reason(error))
