"""FIFOs and compressing buffers."""

from rungbox.instructions.cpu import Cpu, OperationError, within
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.memory.image import Words

_FIFO_HEAD = 3  # size, count, and the read pointer above the write pointer
_LARGEST_FIFO = 256


def _pack(words: Words) -> None:
    kept = words[words != 0]
    words.fill(0)
    words[len(words) - len(kept) :] = kept


@body(98)
def take_packed(cpu: Cpu, d1: Register, d2: Register, d3: Register) -> None:
    words = d1.through(d2)
    taken, words[-1] = int(words[-1]), 0
    _pack(words)
    d3.bits = taken


@body(99)
def put_packed(cpu: Cpu, s: Register, d1: Register, d2: Register) -> None:
    words = d1.through(d2)
    words[0] = s.bits
    _pack(words)


@body(115)
def define_fifo(cpu: Cpu, n: Register, d: Register) -> None:
    size = within("the size", n.value, 1, _LARGEST_FIFO)
    d.words(_FIFO_HEAD + size)[:_FIFO_HEAD] = size, 0, 0


def _fifo(table: Register) -> tuple[Words, int, int, int, int]:
    """Its words, size, count, read pointer and write pointer."""
    size, count, pointers = table.words(_FIFO_HEAD).tolist()
    within(f"the size of FIFO {table}", size, 1, _LARGEST_FIFO)
    within(f"the count of FIFO {table}", count, 0, size)
    read, write = (within("a FIFO pointer", each, 0, size - 1) for each in divmod(pointers, 256))
    return table.words(_FIFO_HEAD + size), size, count, read, write


@body(116)
def read_fifo(cpu: Cpu, s: Register, d: Register) -> None:
    words, size, count, read, write = _fifo(s)
    if count == 0:
        raise OperationError(f"FIFO {s} is empty")
    words[1:_FIFO_HEAD] = count - 1, (read + 1) % size << 8 | write
    d.bits = int(words[_FIFO_HEAD + read])


@body(117)
def write_fifo(cpu: Cpu, s: Register, d: Register) -> None:
    words, size, count, read, write = _fifo(d)
    if count == size:
        raise OperationError(f"FIFO {d} is full")
    words[_FIFO_HEAD + write] = s.bits
    words[1:_FIFO_HEAD] = count + 1, read << 8 | (write + 1) % size
