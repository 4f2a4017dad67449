"""Values on a bench, named in text: ``Y0``, ``Motor``, ``DT0:f32``, ``press.DT100``."""

from collections.abc import Sequence
from typing import NamedTuple

from rungbox.bench.wiring import Wiring
from rungbox.memory.devices import DeviceError
from rungbox.memory.literals import View
from rungbox.plc.controller import Controller


class Probe(NamedTuple):
    controller: Controller
    view: View

    @classmethod
    def named(cls, text: str, wiring: Wiring) -> "Probe":
        member, _, rest = text.strip().rpartition(".")
        name, _, type_name = rest.partition(":")
        controller = wiring.controllers.get(member or next(iter(wiring.controllers), ""))
        if controller is None:
            raise DeviceError(f"no PLC {member}; the project has {', '.join(wiring.controllers)}")
        return cls(controller, View.of(controller.program.device(name), type_name))

    def read(self) -> Sequence[int]:
        return self.controller.memory.read(self.view.device, self.view.size)

    def write(self, cells: Sequence[int]) -> None:
        self.controller.memory.write(self.view.device, cells)
