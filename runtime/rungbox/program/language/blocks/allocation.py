"""Devices for the locals of blocks: those that the program does not name and nothing covers."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from rungbox.base.memory import areas
from rungbox.base.memory.areas import BITS_PER_WORD
from rungbox.base.memory.devices import Device
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog.spec import Form
from rungbox.program.language.fitting import words_taken
from rungbox.program.language.program import Allocation, Instruction, LocalKey, Name

_NUMBERS = 256  # of labels, and of master controls
_TIMER_AREAS = (areas.T, areas.C, areas.SV, areas.EV)


class Allocator:
    """Hands out the top of each kind's largest free run, as far from the program's as can be."""

    def __init__(self, system: SystemRegisters, earlier: Mapping[LocalKey, Allocation]) -> None:
        self._areas = {"relay": areas.R, "word": system.dt, "timer": areas.T}
        self._counts = {
            "relay": system.hold_wr_from * BITS_PER_WORD,
            "word": system.first_held_dt,
            "timer": min(system.first_counter, system.hold_counters_from),
            "label": _NUMBERS,
            "control": _NUMBERS,
        }
        self._used: dict[str, set[int]] = {kind: set() for kind in self._counts}
        self._earlier = earlier
        self._kept: dict[LocalKey, Allocation] = {}
        self._runs: dict[str, list[range]] = {}
        self.given: dict[LocalKey, Allocation] = {}

    def avoid(
        self, instructions: Iterable[Instruction], names: Iterable[Name], words: Iterable[range]
    ) -> None:
        for span in words:
            self._used["word"].update(span)
        for name in names:
            self._avoid(name.operand.value, 1)
        for instruction in instructions:
            self._avoid_operands(instruction)

    def avoid_relay_words(self, words: Iterable[range]) -> None:
        for span in words:
            self._used["relay"].update(range(span.start * BITS_PER_WORD, span.stop * BITS_PER_WORD))

    def keep(self, keys: Iterable[LocalKey]) -> None:
        """Let the calls that an edit left alone keep their devices, where those are still free."""
        for key in keys:
            if (had := self._earlier.get(key)) and isinstance(had.first, Device):
                span = range(had.first.offset, had.first.offset + had.size)
                kind = next(k for k, area in self._areas.items() if area is had.first.area)
                if span.stop <= self._counts[kind] and self._used[kind].isdisjoint(span):
                    self._used[kind].update(span)
                    self._kept[key] = had

    def take(self, key: LocalKey, kind: str, size: int) -> Allocation | None:
        allocation = self._kept.get(key)
        if allocation is None:
            if kind not in self._runs:
                self._runs[kind] = _free_runs(self._counts[kind], self._used[kind])
            runs = self._runs[kind]
            at = next((n for n, run in enumerate(runs) if len(run) >= size), None)
            if at is None:
                return None
            first, runs[at] = runs[at][-size], runs[at][:-size]
            area = self._areas.get(kind)
            allocation = Allocation(Device(area, first) if area else first, size)
        self.given[key] = allocation
        return allocation

    def _avoid_operands(self, instruction: Instruction) -> None:
        previous = None
        for operand, parameter in zip(
            instruction.operands, instruction.spec.parameters, strict=False
        ):
            value = operand.value
            if operand.is_local:
                pass
            elif isinstance(value, int):
                self._used.get(parameter.type, set()).add(value)
            elif parameter.form is Form.LAST and isinstance(previous, Device):
                self._avoid(previous, operand.device.offset - previous.offset + parameter.width)
            else:
                self._avoid(value, words_taken(operand, parameter))
            previous = None if operand.is_local else value

    def _avoid(self, device: object, count: int) -> None:
        if not isinstance(device, Device):
            return
        area, first = device
        if area is areas.WR:
            area, first, count = areas.R, first * BITS_PER_WORD, count * BITS_PER_WORD
        for kind, own in self._areas.items():
            if area is own or (own is areas.T and area in _TIMER_AREAS):
                self._used[kind].update(range(first, first + count))


def _free_runs(count: int, used: set[int]) -> list[range]:
    """Longest first."""
    bounds = [-1, *sorted(each for each in used if 0 <= each < count), count]
    runs = (range(below + 1, above) for below, above in pairwise(bounds))
    return sorted(filter(None, runs), key=len, reverse=True)
