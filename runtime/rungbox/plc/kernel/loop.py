"""The compiled loop. Importing this module compiles it, or loads it from the cache."""

from rungbox.base.memory import areas, special
from rungbox.plc.kernel.access import (
    float_bits,
    get,
    get_bit,
    load,
    put,
    put_bit,
    put_bits,
    put_coil,
    store,
)
from rungbox.plc.kernel.arithmetic import compare_to_flags, floating, from_float, integer, order
from rungbox.plc.kernel.bits import rearrange, shift
from rungbox.plc.kernel.blocks import block
from rungbox.plc.kernel.bytecode import (
    AUXILIARY_MEMORY,
    AUXILIARY_MEMORY_AT,
    CALL_FRAME,
    CALL_STACK,
    CALL_WORK,
    FAMILY_CELLS,
    MAX_CALL_DEPTH,
    NOBODY,
    STAMPS,
    TRAP_WORK,
    WATCHDOG_WORK,
    Edge,
    Exit,
    Op,
    Order,
    Reg,
    Width,
)
from rungbox.plc.kernel.housekeeping import begin_scan, end_scan
from rungbox.plc.kernel.jit import Array, entry_point, routine
from rungbox.plc.kernel.logic import NARROW, SPREAD
from rungbox.plc.kernel.numbers import band, convert
from rungbox.plc.kernel.timing import auxiliary_timer, changes_at, counter, edge, timer

_FORCING, _FORCE_MASK = special.FORCING.address, areas.FORCE_MASK.base
_SLOT, _PORT = special.SELECTED_SLOT.address, special.SELECTED_PORT.address
_PLACE = (1 << SPREAD) - 1
_FIRST_SCAN_OF_PROCESS = special.FIRST_SCAN_OF_PROCESS.address
# A process that is started again before it has been cleared is cleared first.
_ENDED_AND_RESTARTED = 2


@routine
def _spend(state: Array, work: int) -> int:
    put(state, Reg.WORK, get(state, Reg.WORK) + work)
    allowed = WATCHDOG_WORK >> get(state, Reg.IMPATIENCE)
    return Exit.WATCHDOG.value if get(state, Reg.WORK) > allowed else Exit.NONE.value


@routine
def _trap(state: Array) -> int:
    return _spend(state, TRAP_WORK) or Exit.TRAP.value


@routine
def _stamp(state: Array) -> int:
    return 2 * ((get(state, Reg.SCANS_DONE) & STAMPS - 1) + 1)


@routine
def _input(memory: Array, spread: int) -> int:
    return get(memory, spread >> SPREAD) >> (spread & _PLACE) & 1


@routine
def _logic(code: Array, memory: Array, at: int, end: int, width: int, stamp: int) -> None:
    is_forcing = get_bit(memory, _FORCING)
    while at < end:
        row = _input(memory, get(code, at + 4))
        row = 2 * row + _input(memory, get(code, at + 5))
        row = 2 * row + _input(memory, get(code, at + 6))
        if width > NARROW:
            row = 2 * row + _input(memory, get(code, at + 7))
            row = 2 * row + _input(memory, get(code, at + 8))
        result, coil = get(code, at + 3) >> row & 1, get(code, at + 2)
        word, mask = coil >> SPREAD, 1 << (coil & _PLACE)
        if is_forcing:
            mask &= ~get(memory, _FORCE_MASK + word)
        put_bits(memory, word, mask, -(result & stamp))
        put(code, at, 2 * row + result)
        put(code, at + 1, stamp)
        at += 4 + width


@routine
def _select(code: Array, at: int, memory: Array, state: Array) -> bool:
    """F469. Returns whether there is such a port."""
    slot, port = get(memory, get(code, at + 2)), get(memory, get(code, at + 3))
    is_lan = slot == get(code, at + 1) and 1 <= port <= get(state, Reg.CONNECTIONS)
    if not (is_lan or (slot == get(code, at + 4) and port <= get(code, at + 5))):
        return False
    put(memory, _SLOT, slot)
    put(memory, _PORT, port)
    return True


def _run(code: Array, memory: Array, before: Array, state: Array) -> int:
    """Run from Reg.PC until the scans are done or Python is needed. Returns an Exit.

    The chain of tests compiles to one jump table. It is a single function so that the result and
    the two stacks stay in the processor's registers.
    """
    pc, result = get(state, Reg.PC), get(state, Reg.RESULT)
    blocks, branches = get(state, Reg.BLOCKS), get(state, Reg.BRANCHES)
    enabled, trail, stamp = get(state, Reg.ENABLED), get(state, Reg.TRAIL), _stamp(state)
    allowance = CALL_WORK
    while True:
        at, op, a = pc, get(code, pc), get(code, pc + 1)
        stop = Exit.NONE.value
        if op == Op.ST:
            blocks, result, pc = blocks << 1 | result, get_bit(memory, a), pc + 2
            trail = 2 * trail + result
        elif op == Op.ST_NOT:
            blocks, result, pc = blocks << 1 | result, get_bit(memory, a) ^ 1, pc + 2
            trail = 2 * trail + result
        elif op == Op.AN:
            trail, pc = 2 * trail + get_bit(memory, a), pc + 2
            result &= trail
        elif op == Op.AN_NOT:
            trail, pc = 2 * trail + (get_bit(memory, a) ^ 1), pc + 2
            result &= trail
        elif op == Op.OR:
            trail, pc = 2 * trail + get_bit(memory, a), pc + 2
            result |= trail & 1
        elif op == Op.OR_NOT:
            trail, pc = 2 * trail + (get_bit(memory, a) ^ 1), pc + 2
            result |= trail & 1
        elif op == Op.OT:
            put_coil(memory, a, result & enabled)
            trail = 2 * trail + result
            put(code, pc + 2, trail)
            put(code, pc + 3, stamp + enabled)
            pc += 4
        elif op == Op.LOGIC:
            _logic(code, memory, pc + 3, a, get(code, pc + 2), stamp + enabled)
            pc = a
        elif op == Op.PUT:
            if result & enabled:
                put_coil(memory, a, get(code, pc + 2))
            pc += 3
        elif op == Op.KEEP:
            if (blocks | result) & enabled:
                put_coil(memory, a, result ^ 1)
            blocks, pc = blocks >> 1, pc + 2
        elif op == Op.TOGGLE:
            put_coil(memory, a, get_bit(memory, a) ^ 1)
            pc += 2
        elif op == Op.NOT:
            result, pc = result ^ 1, pc + 1
            trail = 2 * trail + result
        elif op == Op.ANS:
            result, blocks, pc = result & blocks, blocks >> 1, pc + 1
        elif op == Op.ORS:
            result, blocks, pc = result | blocks & 1, blocks >> 1, pc + 1
        elif op == Op.PSHS:
            branches, pc = branches << 1 | result, pc + 1
        elif op == Op.RDS:
            result, pc = branches & 1, pc + 1
        elif op == Op.POPS:
            result, branches, pc = branches & 1, branches >> 1, pc + 1
        elif op == Op.EDGE:
            result = edge(code, pc + 2, state, a, result) if enabled else 0
            trail, pc = 2 * trail + result, pc + 3
        elif op == Op.GUARD:
            trail = 2 * trail + result
            put(code, pc + 2, trail)
            put(code, pc + 3, stamp + enabled)
            if result & enabled:
                put(code, pc + 4, trail)
                put(code, pc + 5, stamp + 1)
                pc += 6
            else:
                pc = a
        elif op == Op.TIMER:
            result = timer(memory, state, a, get(code, pc + 2), get(code, pc + 3), result & enabled)
            pc += 4
        elif op == Op.COUNTER:
            if enabled:
                pulse = edge(code, pc + 3, state, Edge.RISING.value, blocks & 1)
                result = counter(memory, state, a, get(code, pc + 2), pulse, result)
            blocks, pc = blocks >> 1, pc + 4
        elif op == Op.COMPARE:
            found = order(memory, a, get(code, pc + 3), get(code, pc + 4))
            blocks, result = blocks << 1 | result, 1 * (found & get(code, pc + 2) != 0)
            if found == Order.INVALID and enabled:
                stop = Exit.INVALID_FLOAT.value
            trail, pc = 2 * trail + result, pc + 5
        elif op == Op.COMPARE_TO_FLAGS:
            stop = compare_to_flags(memory, a, get(code, pc + 2), get(code, pc + 3))
            pc += 4
        elif op == Op.MOVE:
            store(memory, get(code, pc + 3), a, load(memory, get(code, pc + 2), a))
            pc += 4
        elif op == Op.INTEGER:
            first, second, to = get(code, pc + 3), get(code, pc + 4), get(code, pc + 5)
            stop = integer(memory, a, get(code, pc + 2), first, second, to)
            pc += 6
        elif op == Op.FLOAT:
            stop = floating(memory, a, get(code, pc + 2), get(code, pc + 3), get(code, pc + 4))
            pc += 5
        elif op == Op.INDEX:
            address = get(code, pc + 2) + load(memory, get(code, pc + 3), Width.WORD.value)
            if get(code, pc + 4) <= address <= get(code, pc + 5):
                put(code, a, address)
            else:
                put(code, a, get(code, pc + 6))
                stop = Exit.INDEX_OVERRUN * enabled
            pc += 7
        elif op == Op.OFFSET:
            offset = load(memory, get(code, pc + 3), Width.WORD.value)
            store(memory, get(code, pc + 4), a, load(memory, get(code, pc + 2), a) + offset)
            pc += 5
        elif op == Op.TO_FLOAT:
            bits = float_bits(float(load(memory, get(code, pc + 2), a)))
            store(memory, get(code, pc + 3), Width.FLOAT.value, bits)
            pc += 4
        elif op == Op.FROM_FLOAT:
            stop, pc = from_float(memory, a, get(code, pc + 2), get(code, pc + 3)), pc + 4
        elif op == Op.BITS:
            rearrange(code, pc, memory)
            pc += FAMILY_CELLS
        elif op == Op.SHIFT:
            shift(code, pc, memory)
            pc += FAMILY_CELLS
        elif op == Op.BLOCK:
            words, pc = block(code, pc, memory), pc + FAMILY_CELLS
            stop = _spend(state, min(words, TRAP_WORK)) if words else _trap(state)
        elif op == Op.BAND:
            stop, pc = 0 if band(code, pc, memory) else _trap(state), pc + FAMILY_CELLS
        elif op == Op.CONVERT:
            stop, pc = 0 if convert(code, pc, memory) else _trap(state), pc + FAMILY_CELLS
        elif op == Op.SELECT:
            stop, pc = 0 if _select(code, pc, memory, state) else _trap(state), pc + 6
        elif op == Op.AUXILIARY_TIMER:
            result = auxiliary_timer(code, pc, memory, state, result & enabled)
            pc += AUXILIARY_MEMORY_AT + AUXILIARY_MEMORY
        elif op == Op.DROP:
            blocks, pc = blocks >> a, pc + 2
        elif op == Op.PROCESS:
            # A process that has just ended runs once more, disabled, to drop its coils and timers.
            was_running = get(code, pc + 3)
            enabled = get_bit(memory, a) & (get(state, Reg.DISABLED_BY) == NOBODY)
            enabled &= was_running != _ENDED_AND_RESTARTED
            if enabled != was_running:
                put(code, pc + 3, enabled)
                changes_at(state, 0)
            put_bit(memory, _FIRST_SCAN_OF_PROCESS, enabled & ~was_running)
            result, pc = 1, pc + 4 if enabled | was_running else get(code, pc + 2)
        elif op == Op.HAND_OVER:
            memo = get(code, pc + 2) + 3
            if result & enabled:
                if get(code, memo) and not get_bit(memory, a):
                    put(code, memo, _ENDED_AND_RESTARTED)
                    changes_at(state, 0)
                put_coil(memory, a, 1)
            pc += 3
        elif op == Op.PROCESSES_END:
            put_bit(memory, _FIRST_SCAN_OF_PROCESS, 0)
            enabled, pc = 1 * (get(state, Reg.DISABLED_BY) == NOBODY), pc + 1
        elif op == Op.MC:
            if enabled and not result:
                put(state, Reg.DISABLED_BY, a)
            enabled, pc = enabled & result, pc + 2
        elif op == Op.MCE:
            if get(state, Reg.DISABLED_BY) == a:
                put(state, Reg.DISABLED_BY, NOBODY)
                enabled = 1
            pc += 2
        elif op == Op.JUMP:
            stop, pc = _spend(state, max(pc - a, 0)), a
        elif op == Op.LOOP:
            left = get(memory, get(code, pc + 2))
            put(memory, get(code, pc + 2), max(left - 1, 0))
            pc = a if left > 1 else pc + 3
            stop = _spend(state, max(at - pc, 0))
        elif op == Op.CALL:
            depth = get(state, Reg.CALL_DEPTH)
            if depth == MAX_CALL_DEPTH:
                stop = Exit.CALLS_TOO_DEEP.value
            else:
                frame = CALL_STACK + depth * CALL_FRAME
                put(state, frame, pc + 3)
                put(state, frame + 1, blocks)
                put(state, frame + 2, branches)
                put(state, frame + 3, trail)
                put(state, Reg.CALL_DEPTH, depth + 1)
                stop, pc = _spend(state, get(code, pc + 2)), a
        elif op == Op.RET:
            depth = get(state, Reg.CALL_DEPTH) - 1
            frame = CALL_STACK + depth * CALL_FRAME
            pc, blocks, branches = get(state, frame), get(state, frame + 1), get(state, frame + 2)
            put(state, Reg.CALL_DEPTH, depth)
            trail, result = get(state, frame + 3), 1  # or the call would not have been made
        elif op == Op.BEGIN:
            begin_scan(memory, before, state)
            stamp, enabled, pc = _stamp(state), 1, pc + 1
        elif op == Op.END:
            allowance, pc = allowance - len(code) - get(state, Reg.WORK), 0
            if not end_scan(memory, before, state) or allowance <= 0:
                stop = Exit.FINISHED.value
        elif op == Op.IRET:
            stop, pc = Exit.FINISHED.value, 0
        else:
            stop, pc = _trap(state), pc + 2 + a
        if stop:
            put(state, Reg.PC, pc)
            put(state, Reg.AT, at)
            put(state, Reg.RESULT, result)
            put(state, Reg.BLOCKS, blocks)
            put(state, Reg.BRANCHES, branches)
            put(state, Reg.TRAIL, trail)
            put(state, Reg.ENABLED, enabled)
            return stop


run = entry_point(_run, "int64(int32[::1], uint16[::1], uint16[::1], int64[::1])")
