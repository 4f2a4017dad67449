"""Arithmetic on times and dates."""

from datetime import datetime, timedelta

from rungbox.instructions.bcd import decimal
from rungbox.instructions.cpu import Cpu, checked, within
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.memory.bcd import decode_moment, encode_moment, to_bcd

_EPOCH = datetime(2001, 1, 1)
_END = datetime(2101, 1, 1)
_MOST_SECONDS = 9999 * 3600 + 3599


def _seconds(hhhhmmss: Register) -> int:
    rest, seconds = divmod(decimal(hhhhmmss), 100)
    hours, minutes = divmod(rest, 100)
    return (
        3600 * hours
        + 60 * within("the minute", minutes, 0, 59)
        + within("the second", seconds, 0, 59)
    )


def _moment(words: Register) -> datetime:
    with checked():
        return decode_moment(words.words(3).tolist())


@body(138)
def to_seconds(cpu: Cpu, s: Register, d: Register) -> None:
    d.bits = to_bcd(_seconds(s))


@body(139)
def to_hours(cpu: Cpu, s: Register, d: Register) -> None:
    minutes, seconds = divmod(within("the number of seconds", decimal(s), 0, _MOST_SECONDS), 60)
    d.bits = to_bcd(minutes // 60 * 10_000 + minutes % 60 * 100 + seconds)


@body(157, sign=1)
@body(158, sign=-1)
def add_time(cpu: Cpu, s1: Register, s2: Register, d: Register, sign: int) -> None:
    d.words(3)[:] = encode_moment(_moment(s1) + timedelta(seconds=sign * _seconds(s2)))


@body(230)
def since_epoch(cpu: Cpu, s: Register, d: Register) -> None:
    moment = _moment(s)
    if moment < _EPOCH:  # year 00 is the century's last
        with checked():
            moment = moment.replace(year=_END.year - 1)
    d.bits = int((moment - _EPOCH).total_seconds())


@body(231)
def from_epoch(cpu: Cpu, s: Register, d: Register) -> None:
    seconds = within("the number of seconds", s.bits, 0, int((_END - _EPOCH).total_seconds()) - 1)
    d.words(3)[:] = encode_moment(_EPOCH + timedelta(seconds=seconds))
