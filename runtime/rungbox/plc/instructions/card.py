"""F425 to F441: files on the SD card.

Each takes all that it needs from its operands at once. Its work is done later, off the scan.
"""

import logging
import struct
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby

from rungbox.base.memory.bcd import encode_moment
from rungbox.base.memory.devices import Device
from rungbox.plc.comms.card_slot import Job, Stores
from rungbox.plc.instructions.cpu import Cpu
from rungbox.plc.instructions.paths import not_in_interrupt
from rungbox.plc.instructions.register import Register
from rungbox.plc.instructions.registry import body
from rungbox.plc.storage.sd import contents, entries, fields
from rungbox.plc.storage.sd.codes import CardError, Code, Remark
from rungbox.plc.storage.sd.contents import Spot
from rungbox.plc.storage.sd.space import CLUSTER
from rungbox.plc.storage.sd.volume import Volume
from rungbox.program.language.rules import card as rules
from rungbox.program.language.rules.card import BadPath, CardPath, Mode
from rungbox.program.language.rules.data_files import BINARY
from rungbox.program.language.rules.settings import string

log = logging.getLogger(__name__)

Work = Callable[[Volume], Stores | None]

_TABLE, _LINE_TABLE = struct.Struct("<hhhI"), struct.Struct("<Ih")
_POSITION_AND_COUNT = struct.Struct("<II")
# F441's own result codes.
_WEAR_RUNNING, _WEAR_TWICE, _WEAR_NO_CARD = 0xFFFF, 1, 3
_IGNORED = (
    "was ignored: the SD card is busy; SET a relay as the request, and run the instruction once, "
    "when that is on and R917A is off"
)


def _packed(*words: int) -> bytes:
    return struct.pack(f"<{len(words)}H", *words)


def _launch(cpu: Cpu, plan: Callable[[], Work], writes: bool, if_failed: Stores = ()) -> bool:
    """Whether the card was free for it. The log explains each instruction's first of each code."""
    not_in_interrupt(cpu)
    slot, name, memo = cpu.host.services.card, cpu.host.name, cpu.memo

    def explain(code: Code | Remark, what: str) -> None:
        if code not in memo.counts:
            memo.counts[code] = 1
            log.warning("%s: %s %s", name, memo.place, what)

    def fail(error: CardError) -> Stores:
        explain(error.code, f"failed, with DT90530 = {error.code:d}: {error}")
        return if_failed

    if slot.is_busy:
        explain(Code.OK, _IGNORED)
        return False
    try:
        try:
            work = plan()
        except BadPath as error:
            slot.require_card(writes)
            raise CardError(Code.BAD_NAME, str(error)) from None
        slot.require_card(writes)
    except CardError as error:
        slot.store(fail(error))
        slot.show(error.code)
    else:
        cpu.yield_after_scan()
        slot.start(Job(work, writes, fail, explain))
    return True


def _planned(
    *instructions: int, writes: bool, **variant: object
) -> Callable[[Callable[..., Work]], Callable[..., Work]]:
    """Make a body of a function that takes the operands, and gives the work to be done."""

    def register(plan: Callable[..., Work]) -> Callable[..., Work]:
        @body(*instructions)
        def run(cpu: Cpu, *operands: Register) -> None:
            _launch(cpu, partial(plan, *operands, **variant), writes)

        return plan

    return register


def _remarking(work: Work, kind: Remark, doubt: str) -> Work:
    """The same work, with a doubt about its operands for the log, if there is one."""

    def remarking(volume: Volume) -> Stores | None:
        volume.remarks[kind] = f"ran, but {doubt}"
        return work(volume)

    return remarking if doubt else work


def _runs(
    first: Device, values: Sequence[bytes | None], words: int
) -> Iterator[tuple[Device, bytes]]:
    """An empty field leaves its words as they are."""
    for _, group in groupby(enumerate(values), key=lambda each: each[1] is None):
        places, run = zip(*group, strict=True)
        if run[0] is not None:
            yield first.plus(places[0] * words), b"".join(run)


@_planned(425, writes=True)
def write_words(s: Register, n: Register, d: Register) -> Work:
    def work(volume: Volume) -> None:
        entries.make_folder(volume, name.parent)
        contents.write(volume, Spot(name), data)

    name, data = rules.numbered_file(d), s.read_bytes(2 * rules.word_count(n, s))
    return work


@_planned(426, writes=False)
def read_words(s: Register, n: Register, d: Register) -> Work:
    def work(volume: Volume) -> Stores:
        values, _ = contents.read(volume, Spot(name), BINARY, count)
        return list(_runs(first, values, 1))

    name, count, first = rules.numbered_file(s), rules.word_count(n, d), d.device
    return work


@_planned(427, writes=True)
def write_values(s: Register, n: Register, d1: Register, d2: Register) -> Work:
    def work(volume: Volume) -> Stores:
        content = fields.written(data, conversion, options)
        position = contents.write(volume, spot, content, is_text=conversion is not BINARY)
        return [(results, _POSITION_AND_COUNT.pack(position, count))]

    form, mode, flags, start = _TABLE.unpack(d2.read_bytes(_TABLE.size))
    conversion, mode, options = rules.conversion(form), rules.mode(mode), rules.options(flags)
    count, results = rules.value_count(n, s, conversion), d2.device.plus(rules.POSITION_WORD)
    data, spot = s.read_bytes(conversion.byte_count(count)), Spot(rules.path(d1), mode, start)
    return _remarking(work, Remark.OVERLAP, rules.overlap(s, len(data), d2, rules.TABLE_WORDS))


@_planned(428, writes=False)
def read_values(s1: Register, s2: Register, n: Register, d: Register) -> Work:
    def work(volume: Volume) -> Stores:
        values, position = contents.read(volume, spot, conversion, count)
        # Or the end of a longer text that was there would seem to belong to this one.
        zeros = [bytes(count - len(values))] if values and conversion.name == "ASCII" else []
        return [
            *_runs(first, [*values, *zeros], conversion.byte_count(1) // 2),
            (results, _POSITION_AND_COUNT.pack(position & 0xFFFF_FFFF, len(values))),
        ]

    form, mode, _, start = _TABLE.unpack(s2.read_bytes(_TABLE.size))
    conversion, mode = rules.conversion(form), rules.mode(mode)
    count, results = rules.value_count(n, d, conversion), s2.device.plus(rules.POSITION_WORD)
    first, spot = d.device, Spot(rules.path(s1), mode, start)
    overlap = rules.overlap(d, conversion.byte_count(count), s2, rules.TABLE_WORDS)
    return _remarking(work, Remark.OVERLAP, overlap)


@_planned(429, writes=True, action=entries.make_folder)
@_planned(430, writes=True, action=partial(entries.remove_folder, with_files=False))
@_planned(431, writes=True, action=partial(entries.remove_folder, with_files=True))
@_planned(432, writes=True, action=entries.delete)
@_planned(435, writes=True, action=entries.rename)
def change_entry(*operands: Register, action: Callable[..., None]) -> Work:
    names = [rules.path(each) for each in operands]
    return lambda volume: action(volume, *names)


@_planned(433, writes=True)
def write_line(s: Register, d: Register) -> Work:
    def work(volume: Volume) -> None:
        contents.write(volume, spot, text + fields.LINE_END, is_text=True)

    text, spot = string(s, rules.LONGEST_LINE).encode("latin-1"), Spot(rules.path(d), Mode.APPEND)
    return _remarking(work, Remark.STRING_TABLE, rules.string_table_advice(s))


@_planned(434, writes=False)
def read_line(s: Register, d1: Register, d2: Register) -> Work:
    def work(volume: Volume) -> Stores:
        text, position = contents.read_line(volume, spot, most)
        high, low = divmod(position & 0xFFFF_FFFF, 0x10000)
        return [(first, _packed(len(text)) + text), (table, _packed(low, high))]

    start, length = _LINE_TABLE.unpack(d2.read_bytes(_LINE_TABLE.size))
    d1.require_bytes(2 + (most := rules.line_length(length)))
    first, table, spot = d1.device, d2.device, Spot(rules.path(s), Mode.FROM_START, start)
    return _remarking(work, Remark.OVERLAP, rules.line_overlap(d1, most, d2))


@_planned(436, writes=True, action=entries.copy)
@_planned(437, writes=True, action=entries.move)
def carry(
    s1: Register,
    s2: Register,
    s3: Register,
    action: Callable[[Volume, CardPath, CardPath, bool], None],
) -> Work:
    source, target, keeps_old = rules.path(s1), rules.path(s2), bool(s3.bits & 1)
    return lambda volume: action(volume, source, target, keeps_old)


@_planned(439, writes=False)
def free_space(d: Register) -> Work:
    first = d.device
    return lambda volume: [(first, struct.pack("<I", volume.space.free * CLUSTER >> 10))]


@_planned(440, writes=False)
def file_status(s: Register, d: Register) -> Work:
    name, first = rules.path(s), d.device
    return lambda volume: [(first, _packed(*entries.status(volume, name)))]


@body(441)
def wear(cpu: Cpu, d1: Register, d2: Register, d3: Register) -> None:
    def results(code: int, time: Sequence[int] = (0, 0, 0)) -> Stores:
        """A folder does not wear out."""
        return list(zip(places, (_packed(code), _packed(*time), _packed(0)), strict=True))

    def plan() -> Work:
        d1.bits = _WEAR_RUNNING
        return lambda volume: results(Code.OK, encode_moment(volume.moment)[::-1])

    places = d1.device, d2.device, d3.device
    if not _launch(cpu, plan, writes=False, if_failed=results(_WEAR_NO_CARD)):
        d1.bits = _WEAR_TWICE
