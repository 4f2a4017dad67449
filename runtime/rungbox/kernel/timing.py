"""The kernel's timers, counters and edges, and what happens as a scan begins."""

from rungbox.kernel.access import get, load, put, put_bit, put_bits
from rungbox.kernel.bytecode import FRACTION, LAST_RUN, STARTED, Edge, Reg, Width
from rungbox.kernel.jit import Array, routine
from rungbox.memory import areas, special

_SV, _EV, _CONTACTS = areas.SV.base, areas.EV.base, areas.T.base
_CLOCK_WORD, _FIRST_CLOCK = divmod(special.FIRST_CLOCK.address, 16)
_CLOCKS = special.CLOCK_PERIODS_US
_CLOCK_MASK = (1 << len(_CLOCKS)) - 1 << _FIRST_CLOCK
_TOGGLE = special.SCAN_TOGGLE.address
_FIRST_SCAN = special.FIRST_SCAN.address
_AFTER_FIRST_SCAN = special.AFTER_FIRST_SCAN.address
_OVERRUN = special.SCAN_OVERRUN.address
_OPERATION_ERROR = special.OPERATION_ERROR.address
_LATEST_ERROR_STEP = special.LATEST_ERROR_STEP.address
_RING_2500_US = special.RING_COUNTER_2500_US.address
_RING_10_US = special.RING_COUNTER_10_US.address
_SCAN_TIME = special.SCAN_TIME.address
_SHORTEST = special.SHORTEST_SCAN_TIME.address
_LONGEST = special.LONGEST_SCAN_TIME.address
_SCAN_TIME_UNIT = special.SCAN_TIME_UNIT_US


@routine
def begin_scan(memory: Array, state: Array) -> None:
    now, period, done = get(state, Reg.NEXT), get(state, Reg.PERIOD), get(state, Reg.SCANS_DONE)
    elapsed = now - get(state, Reg.NOW) if done else period
    put(state, Reg.NOW, now)
    put(state, Reg.NEXT, now + period)
    put(state, Reg.ELAPSED, elapsed)
    put(state, Reg.WORK, 0)

    put_bit(memory, _FIRST_SCAN, 1 * (done == 0))
    put_bit(memory, _AFTER_FIRST_SCAN, 1 * (done != 0))
    put_bit(memory, _TOGGLE, done & 1)
    put_bit(memory, _OVERRUN, 1 * (elapsed > period))
    put_bit(memory, _OPERATION_ERROR, 0)
    put(memory, _LATEST_ERROR_STEP, 0)

    clocks = 0
    for number in range(len(_CLOCKS)):
        clocks |= (now // (_CLOCKS[number] // 2) & 1) << number
    put_bits(memory, _CLOCK_WORD, _CLOCK_MASK, clocks << _FIRST_CLOCK)
    put(memory, _RING_2500_US, now // 2500)
    put(memory, _RING_10_US, now // 10)

    scan_time = min(elapsed // _SCAN_TIME_UNIT, 0x7FFF)
    put(memory, _SCAN_TIME, scan_time)
    put(memory, _SHORTEST, min(get(memory, _SHORTEST), scan_time) if done else scan_time)
    put(memory, _LONGEST, max(get(memory, _LONGEST), scan_time) if done else scan_time)


@routine
def edge(code: Array, cell: int, state: Array, kind: int, level: int) -> int:
    """Whether ``level`` has just changed the way that ``kind`` asks. ``cell`` remembers it."""
    changed = get(code, cell) ^ level
    put(code, cell, level)
    if get(state, Reg.SCANS_DONE) == 0 and kind != Edge.RISING_AT_ONCE:
        return 0
    return changed & (level ^ (kind == Edge.FALLING))


@routine
def _start(memory: Array, state: Array, number: int, preset: int) -> None:
    put(memory, _SV + number, get(memory, preset))
    put(memory, _EV + number, get(memory, preset))
    put(state, STARTED + number, 1)
    put(state, FRACTION + number, 0)
    put(state, LAST_RUN + number, get(state, Reg.NOW))


@routine
def _reset(memory: Array, state: Array, number: int) -> None:
    put(memory, _EV + number, 0)
    put(state, STARTED + number, 0)
    put_bit(memory, _CONTACTS + number, 0)


@routine
def _count_down(memory: Array, number: int, units: int) -> int:
    left = max(load(memory, _EV + number, Width.WORD.value) - units, 0)
    put(memory, _EV + number, left)
    put_bit(memory, _CONTACTS + number, 1 * (left == 0))
    return 1 * (left == 0)


@routine
def timer(memory: Array, state: Array, number: int, unit: int, preset: int, on: int) -> int:
    if not on:
        _reset(memory, state, number)
        return 0
    if not get(state, STARTED + number):
        _start(memory, state, number, preset)
    # At most one scan's time: none for a second pass in this scan, and none for scans in which
    # a jump skipped the timer.
    now = get(state, Reg.NOW)
    counted = min(now - get(state, LAST_RUN + number), get(state, Reg.ELAPSED))
    counted += get(state, FRACTION + number)
    units = counted // unit if counted >= unit else 0
    put(state, LAST_RUN + number, now)
    put(state, FRACTION + number, counted - units * unit)
    return _count_down(memory, number, units)


@routine
def counter(memory: Array, state: Array, number: int, preset: int, pulse: int, reset: int) -> int:
    if reset:
        _reset(memory, state, number)
        return 0
    if not get(state, STARTED + number):
        _start(memory, state, number, preset)
    return _count_down(memory, number, pulse)
