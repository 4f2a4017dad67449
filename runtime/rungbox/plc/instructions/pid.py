"""F355 and F356: their tables, around one PID algorithm."""

import logging
import operator
from collections.abc import Sequence
from functools import lru_cache
from struct import Struct

from rungbox.base.memory.image import Words
from rungbox.base.time.clock import MILLISECOND
from rungbox.plc.instructions.cpu import Cpu
from rungbox.plc.instructions.pid_law import TUNED, Loop, Settings
from rungbox.plc.instructions.register import Register
from rungbox.plc.instructions.registry import body
from rungbox.program.language.rules import pid as rules
from rungbox.program.language.rules.pid import AUTO_TUNE, FULL_SCALE, Word

log = logging.getLogger(__name__)

_TABLE_WORDS, _PROGRESS, _WORK = 30, 10, 11
_HEAD = Struct(f"<{_PROGRESS}h2xHI")  # F355's settings, and the first two fields of its Loop
_CONSTANTS = slice(6, 9)  # in F355's table
_COOLING, _GAIN_ON_PV = 0x0001, 0x0002
# F356's control bits.
_ASK_TUNING, _TUNING_DONE, _HOLD_MV, _ANALOG, _NO_HEADROOM = 1, 2, 4, 8, 16
_HEADROOM = 0.2  # of the span between the limits
_FALLBACK_CONSTANTS = (1, 1, 0)
_EASY_WORDS = (*rules.EASY_TABLE, rules.EASY_PV, rules.EASY_SP, *rules.EASY_CONSTANTS)
_REMEMBERED_SETTINGS = 1024  # they seldom change, and every scan needs them


class _Review:
    """Raises for what cannot run, and logs what only the hardware refuses, once for each word."""

    def __init__(self, words: Sequence[Word], limits_at: int) -> None:
        self._words, self._limits_at = words, limits_at
        self._ranges = [range(each.low, each.high + 1) for each in words]

    def __call__(self, cpu: Cpu, values: Sequence[int]) -> None:
        low, high = values[self._limits_at], values[self._limits_at + 1]
        if low < high and all(map(operator.contains, self._ranges, values)):
            return
        remarks = [*map(Word.judge, self._words, values), rules.judge_limits(low, high)]
        for place, remark in enumerate(remarks):
            if remark and place not in cpu.memo.counts:
                cpu.memo.counts[place] = 1
                message = "%s: %s runs here, but not on the FP0H: %s"
                log.warning(message, cpu.host.name, cpu.memo.place, remark)


_review = _Review(rules.PID_TABLE, rules.PID_LIMITS)
_easy_review = _Review(_EASY_WORDS, rules.EASY_LIMITS)


@lru_cache(_REMEMBERED_SETTINGS)
def _settings(
    mode: int, set_point: int, low: int, high: int, constants: tuple[int, ...], sample: int
) -> Settings:
    gain, integral_s, derivative_s = (each / 10 for each in constants)
    cooling, gain_on_pv = bool(mode & _COOLING), bool(mode & _GAIN_ON_PV)
    return Settings(
        set_point, low, high, gain, integral_s, derivative_s, sample / 100, cooling, gain_on_pv
    )


def _step(
    cpu: Cpu, table: Words, settings: Settings, pv: int, mv: int, tuning: bool
) -> tuple[int, Sequence[float]]:
    """The new MV, and the constants if tuning has just finished."""
    loop = Loop.load(table[_WORK:])
    constants: Sequence[float] = ()
    now_ms = cpu.time // MILLISECOND
    if loop.take_sample(now_ms, settings):
        if tuning:
            mv = loop.tune(pv, settings)
            table[_PROGRESS] = loop.switches
            if loop.switches == TUNED:
                mv, constants = (settings.low + settings.high) // 2, loop.tuned_constants(settings)
                loop = Loop()
        else:
            mv = loop.control(pv, mv, settings)
        loop.save(table[_WORK:])
    period_ms = round(settings.sample_s * 1000)
    cpu.changes_at((now_ms + period_ms - loop.since_sample_ms(now_ms)) * MILLISECOND)
    return mv, constants


def _rounded(constants: Sequence[float]) -> list[int]:
    words = rules.PID_TABLE[_CONSTANTS]
    return [word.clamp(round(each)) for word, each in zip(words, constants, strict=True)]


@body(355)
def pid(cpu: Cpu, s: Register) -> None:
    words = s.words(_TABLE_WORDS)
    *values, started, sampled_ms = _HEAD.unpack_from(words.data)
    _review(cpu, values)
    now_ms = cpu.time // MILLISECOND
    if started and (left_ms := 10 * values[-1] - (now_ms - sampled_ms) % (1 << 32)) > 0:
        cpu.changes_at((now_ms + left_ms) * MILLISECOND)  # most scans fall between two samples
        return
    table = s.typed(words)
    mode, set_point, pv, mv, low, high, *constants, sample = values
    settings = _settings(mode, set_point, low, high, tuple(constants), sample)
    table[3], tuned = _step(cpu, table, settings, pv, mv, bool(mode & AUTO_TUNE))
    if tuned:
        table[_CONSTANTS] = _rounded(tuned)
        s.bits &= ~AUTO_TUNE


@lru_cache(_REMEMBERED_SETTINGS)
def _easy_settings(
    control: int, values: tuple[int, ...], parameters: tuple[int, ...]
) -> tuple[Settings, Sequence[int]]:
    """From the words after MV; with the percentages for the tuned constants.

    A tuning word out of range has its default.
    """
    low, high, _, period, mode, *_ = values
    _, _, band, _, _, bias, *percentages = (
        value if word.admits(value) else word.default
        for word, value in zip(rules.EASY_TABLE[1:], values, strict=True)
    )
    set_point, constants = parameters[0], parameters[1:]
    settings = _settings(mode, set_point, low, high, constants, period)._replace(
        headroom=0 if control & _NO_HEADROOM else _HEADROOM * (high - low), tuning_bias=bias
    )
    if band and not settings.cooling:
        settings = settings._replace(full_below=set_point * band / 100)
    return settings, percentages


@body(356)
def easy_pid(cpu: Cpu, s1: Register, s2: Register, s3: Register, s4: Register) -> None:
    on, table, parameters = cpu.result, s4.words(_TABLE_WORDS), s3.typed(s3.words(4))
    values, starts, cpu.result = s4.typed(table), cpu.starts(on), False
    if (starts or not on) and not s1.bits & _HOLD_MV:
        values[0] = 0
    if not on:
        return
    if starts:
        values[1:_PROGRESS] = [word.default for word in rules.EASY_TABLE[1:]]
        values[_PROGRESS:] = 0
        s1.bits &= ~_TUNING_DONE
    tuning, constants = bool(s1.bits & _ASK_TUNING), parameters[1:].tolist()
    is_untunable = tuning and not all(map(Word.admits, rules.EASY_CONSTANTS, constants))
    if is_untunable or (starts and not any(constants)):
        parameters[1:] = _FALLBACK_CONSTANTS
    head, given = values[:_PROGRESS].tolist(), parameters.tolist()
    _easy_review(cpu, [*head, s2.value, *given])
    settings, percentages = _easy_settings(s1.bits, tuple(head[1:]), tuple(given))
    values[0], tuned = _step(cpu, table, settings, s2.value, head[0], tuning)
    if tuned:
        parameters[1:] = _rounded([a * b / 100 for a, b in zip(tuned, percentages, strict=True)])
        s1.bits = s1.bits & ~_ASK_TUNING | _TUNING_DONE
    now_ms = cpu.time // MILLISECOND
    high_ms = -(-int(values[0]) * round(settings.sample_s * 1000) // FULL_SCALE)
    left_ms = high_ms - Loop.load(table[_WORK:]).since_sample_ms(now_ms)
    if left_ms > 0 and not s1.bits & _ANALOG:
        cpu.result = True
        cpu.changes_at((now_ms + left_ms) * MILLISECOND)
