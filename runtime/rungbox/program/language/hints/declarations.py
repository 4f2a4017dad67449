"""A ``NAME`` line for an unknown name: a free device, of the kind that its uses need."""

import re
from functools import cached_property

from rungbox.base.memory import areas
from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import Device
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog.spec import Form, Parameter
from rungbox.program.language.diagnostics import Source

_DRIVEN = re.compile(r"\b(?:D?(?:OT|SET|RST|KP)|ALT|(TM[LRXY])|(CT))\s+(\w+)")
# As a print has them: TM X 0, and X 2.
_SET_APART = re.compile(r"\b(?:(TM) +([LRXY] )|(W?[XYRL]|DT|[TC]) +(?=[0-9A-F]+\b))")
_NUMBERED = {"timer": areas.T, "counter": areas.C}
_ROOM = 2  # for a 32-bit value


class Declarations:
    def __init__(self, source: Source, system: SystemRegisters) -> None:
        self._source, self._system = source, system
        self._given: dict[str, Device | None] = {}
        self._next = {areas.C: system.first_counter}

    def advice(self, name: str, parameter: Parameter) -> str:
        key = name.upper()
        if key not in self._given:
            area = self._area(key, parameter)
            self._given[key] = self._free(area) if area else None
        if device := self._given[key]:
            return f"say which device it is, with a line such as NAME {name} = {device}"
        if parameter.type == "text":
            return "a string goes in double quotes"
        if parameter.form is Form.NUMBER:
            return f"a {parameter.type} goes by a number, or by a NAME for one"
        return "say what it stands for, in a NAME line"

    def _area(self, key: str, parameter: Parameter) -> Area | None:
        if parameter.form is Form.BIT:
            return self._driven.get(key) or (areas.Y if parameter.writes else areas.X)
        if parameter.form is Form.NUMBER:
            return _NUMBERED.get(parameter.type)
        if parameter.form is Form.ANY or parameter.type == "text":
            return self._driven.get(key)
        return self._system.dt

    def _free(self, area: Area) -> Device | None:
        size = 1 if area.is_bit else _ROOM
        end = self._system.first_counter if area is areas.T else area.size
        for offset in range(self._next.get(area, 0), end - size + 1, size):
            self._next[area] = offset + size
            if not any(self._is_used(Device(area, offset + n)) for n in range(size)):
                return Device(area, offset)
        return None

    def _is_used(self, device: Device) -> bool:
        is_numbered = device.area in _NUMBERED.values()
        return str(device) in self._words or (is_numbered and str(device.offset) in self._driven)

    @cached_property
    def _code(self) -> str:
        code = "\n".join(line.partition(";")[0] for line in self._source.lines).upper()
        return _SET_APART.sub(r"\1\2\3", code)

    @cached_property
    def _words(self) -> set[str]:
        return set(re.findall(r"\w+", self._code))

    @cached_property
    def _driven(self) -> dict[str, Area]:
        return {
            word: areas.T if timer else areas.C if counter else areas.Y
            for timer, counter, word in _DRIVEN.findall(self._code)
        }
