"""A block's fault that lies in an argument, reported where the call gives that argument."""

from typing import NamedTuple

from rungbox.base.memory.devices import Device
from rungbox.program.language.diagnostics import Place, Report
from rungbox.program.language.hints import Hint
from rungbox.program.language.program import Operand


class Argument(NamedTuple):
    """An operand of a call, which may be passed on through further calls."""

    operand: Operand  # as the call has it
    place: Place
    role: str  # such as "from of read_partner"
    is_for_shipped: bool

    @property
    def takes_blame(self) -> bool:
        """With a device, it may be the user's own block that is wrong."""
        return self.is_for_shipped or not isinstance(self.operand.value, Device)


class Blame:
    """A block may use an argument many times. The most helpful complaint speaks for them all."""

    def __init__(self) -> None:
        self._hints: dict[Argument, Hint] = {}

    def lay(self, argument: Argument, hint: Hint) -> None:
        first = self._hints.setdefault(argument, hint)
        if _rank(hint) > _rank(first):
            self._hints[argument] = hint

    def report(self, report: Report) -> None:
        for argument, hint in self._hints.items():
            report.error(argument.place, f"operand {argument.role}: {hint.message}")


def _rank(hint: Hint) -> tuple[bool, bool]:
    return hint.is_specific, bool(hint.meant)
