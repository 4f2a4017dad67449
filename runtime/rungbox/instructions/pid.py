"""F355 and F356: their tables, around one PID algorithm."""

from collections.abc import Sequence

from rungbox.instructions.cpu import Cpu, within
from rungbox.instructions.pid_law import TUNED, Loop, Settings
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.links.clock import MILLISECOND
from rungbox.memory.image import Words

_TABLE_WORDS, _PROGRESS, _WORK = 30, 10, 11
_FULL_SCALE = 10_000
_COOLING, _GAIN_ON_PV, _AUTO_TUNE = 0x0001, 0x0002, 0x8000
# F356's control bits, and the words of its table after MV.
_ASK_TUNING, _TUNING_DONE, _HOLD_MV, _ANALOG = 1, 2, 4, 8
_LOW, _HIGH, _PERIOD, _MODE = 1, 2, 4, 5
_DEFAULT_PERIOD = 100


def _settings(
    mode: int, set_point: int, limits: Sequence[int], constants: Sequence[int], sample: int
) -> Settings:
    within("the mode", mode, 0, _COOLING | _GAIN_ON_PV)
    low, high = limits
    return Settings(
        set_point,
        low,
        within("MV max", high, low, _FULL_SCALE),
        within("Kp", constants[0], 1, 9999) / 10,
        within("Ti", constants[1], 1, 30_000) / 10,
        within("Td", constants[2], 0, 10_000) / 10,
        within("Ts", sample, 1, 6000) / 100,
        bool(mode & _COOLING),
        bool(mode & _GAIN_ON_PV),
    )


def _step(
    cpu: Cpu, table: Words, settings: Settings, pv: int, mv: int, tuning: bool
) -> tuple[int, tuple[int, int, int] | None]:
    """The new MV, and the constants if tuning has just finished."""
    loop, constants = Loop.load(table[_WORK:]), None
    if loop.take_sample(cpu.now // MILLISECOND, settings):
        if tuning:
            mv = loop.tune(pv, settings)
            table[_PROGRESS] = loop.switches
            if loop.switches == TUNED:
                mv, constants = (settings.low + settings.high) // 2, loop.tuned_constants(settings)
                loop = Loop()
        else:
            mv = loop.control(pv, mv, settings)
        loop.save(table[_WORK:])
    return mv, constants


@body(355)
def pid(cpu: Cpu, s: Register) -> None:
    table = s.words(_TABLE_WORDS)
    _, set_point, pv, mv, low, high, *constants, sample = s.typed(table)[:_PROGRESS].tolist()
    for name, value in (("SP", set_point), ("PV", pv), ("MV min", low)):
        within(name, value, 0, _FULL_SCALE)
    settings = _settings(s.bits & ~_AUTO_TUNE, set_point, (low, high), constants, sample)
    s.typed(table)[3], tuned = _step(cpu, table, settings, pv, mv, bool(s.bits & _AUTO_TUNE))
    if tuned:
        table[6:9] = tuned
        s.bits &= ~_AUTO_TUNE


@body(356)
def easy_pid(cpu: Cpu, s1: Register, s2: Register, s3: Register, s4: Register) -> None:
    on, table, parameters = cpu.result, s4.words(_TABLE_WORDS), s3.typed(s3.words(4))
    values, cpu.result = s4.typed(table), False
    if not on and not s1.bits & _HOLD_MV:
        values[0] = 0
    if cpu.memo.starts(on):
        values[0 if not s1.bits & _HOLD_MV else 1 :] = 0
        values[_HIGH], values[_PERIOD] = _FULL_SCALE, _DEFAULT_PERIOD
        s1.bits &= ~_TUNING_DONE
        if not parameters[1:].any():
            parameters[1:] = 1, 1, 0
    if not on:
        return
    mv, low, high, _, period, mode = values[: _MODE + 1].tolist()
    set_point, *constants = parameters.tolist()
    within("MV min", low, -_FULL_SCALE, _FULL_SCALE)
    settings = _settings(mode, set_point, (low, high), constants, period)
    values[0], tuned = _step(cpu, table, settings, s2.value, mv, bool(s1.bits & _ASK_TUNING))
    if tuned:
        parameters[1:] = tuned
        s1.bits = s1.bits & ~_ASK_TUNING | _TUNING_DONE
    into_period = Loop.load(table[_WORK:]).since_sample_ms(cpu.now // MILLISECOND)
    is_high = into_period * _FULL_SCALE < int(values[0]) * period * 10
    cpu.result = is_high and not s1.bits & _ANALOG
