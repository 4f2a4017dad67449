"""Recent moments of one PLC, within a fixed amount of memory."""

from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rungbox.base.memory.devices import Device
from rungbox.base.memory.image import Memory, Words
from rungbox.plc.control.controller import Controller
from rungbox.plc.control.flow import Flow
from rungbox.plc.kernel.assembler import Assembly

BUDGET = 32 * 1024 * 1024
_OVERHEAD = 600  # bytes of Python objects in one frame


class Moment(NamedTuple):
    time: int
    memory: Memory
    flow: Flow
    running: bool


def note_cells(assembly: Assembly) -> NDArray[np.intp]:
    """Where in its code a scan leaves the power flow."""
    notes = {each.note for each in assembly.probes.values()}
    notes |= {each.note for each in assembly.acts.values()}
    return np.array(sorted(notes | {each + 1 for each in notes}), np.intp)


class Frame(NamedTuple):
    """A moment, packed. ``cells`` are the note cells of its assembly."""

    time: int
    scan: int
    running: bool
    addresses: NDArray[np.int32]  # of the words that are not 0, which most are
    words: Words
    notes: NDArray[np.int32]
    forces: dict[Device, bool]

    @classmethod
    def of(cls, controller: Controller, cells: NDArray[np.intp]) -> "Frame":
        flow, memory = controller.flow, controller.memory
        addresses = np.flatnonzero(memory.array[: memory.dt.end] != 0).astype(np.int32)
        return cls(
            controller.clock.now, flow.scan, controller.running, addresses, memory.array[addresses],
            flow.code[cells], dict(memory.forces.bits),
        )  # fmt: skip

    @property
    def size(self) -> int:
        return self.addresses.nbytes + self.words.nbytes + self.notes.nbytes + _OVERHEAD

    def moment(self, assembly: Assembly, cells: NDArray[np.intp]) -> Moment:
        memory, code = Memory(assembly.program.system.program_size), np.zeros_like(assembly.code)
        memory.array[self.addresses], code[cells] = self.words, self.notes
        memory.forces.bits = self.forces
        return Moment(self.time, memory, Flow(assembly, code, self.scan, memory), self.running)


class History:
    """Frames are numbered from the first ever taken. An edit of the program forgets them."""

    def __init__(self, controller: Controller, budget: int = BUDGET) -> None:
        self._controller, self._budget = controller, budget
        self._frames: deque[Frame] = deque()
        self._size = self._end = 0
        self._adopt_program()

    @property
    def span(self) -> tuple[int, int]:
        return self._end - len(self._frames), self._end - 1

    def record(self) -> None:
        controller, frames = self._controller, self._frames
        if controller.engine.assembly is not self._assembly:
            self._adopt_program()
        scan = controller.flow.scan
        if frames and (frames[-1].scan, frames[-1].running) == (scan, controller.running):
            return
        frames.append(frame := Frame.of(controller, self._note_cells))
        self._size, self._end = self._size + frame.size, self._end + 1
        while self._size > self._budget and len(frames) > 1:
            self._size -= frames.popleft().size

    def at(self, number: int | None) -> Moment:
        """The nearest frame that is kept; or with None, now."""
        controller = self._controller
        if number is None or not self._frames or controller.engine.assembly is not self._assembly:
            return Moment(
                controller.clock.now, controller.memory, controller.flow, controller.running
            )
        frame = self._frames[min(max(number - self.span[0], 0), len(self._frames) - 1)]
        return frame.moment(self._assembly, self._note_cells)

    def _adopt_program(self) -> None:
        self._assembly = self._controller.engine.assembly
        self._note_cells = note_cells(self._assembly)
        self._frames.clear()
        self._size = 0
