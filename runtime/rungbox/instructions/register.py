"""An operand as the body of an instruction sees it."""

from rungbox.catalog.spec import Parameter
from rungbox.instructions.cpu import OperationError
from rungbox.language.program import Operand
from rungbox.memory.devices import Device
from rungbox.memory.image import Memory, Words


class Register:
    """A place in memory, of the type that the catalog gives the operand.

    The operand's own words are known to exist. Anything beyond them is checked against its area.
    """

    __slots__ = ("_area", "_memory", "address")

    def __init__(self, memory: Memory, operand: Operand, parameter: Parameter, address: int):
        self.address = address
        self._memory = memory
        self._area = operand.value.area if isinstance(operand.value, Device) else None

    def __str__(self) -> str:
        return str(Device(self._area, self.address - self._area.base)) if self._area else "constant"

    @property
    def bits(self) -> int:
        return self._memory.cells[self.address]

    def words(self, count: int) -> Words:
        """A live view of ``count`` words from here."""
        if self._area is None or self.address + count > self._area.end:
            raise OperationError(f"{count} words from {self} run past the end of the area")
        return self._memory.array[self.address : self.address + count]

    def through(self, last: "Register") -> Words:
        """A live view of the words from here to ``last``."""
        if last._area is not self._area:
            raise OperationError(f"{self} and {last} are in different areas")
        if last.address < self.address:
            raise OperationError(f"the range {self} to {last} is reversed")
        return self.words(last.address - self.address + 1)
