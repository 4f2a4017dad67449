"""What every format does with a request, whatever its framing."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from rungbox.wires.protocols.got.devices import Action, Panel, Problem, Refused
from rungbox.wires.protocols.got.fields import Fields, Incomplete
from rungbox.wires.protocols.session import Send

MAX_MESSAGE = 2048

Commands = Callable[[Fields], Action]
Result = bytes | None | Problem  # data, an acknowledgement, or a refusal


class Frame(NamedTuple):
    data: bytes  # of an endless frame, only the beginning, which names its station
    is_endless: bool


class Host(Panel, Protocol):
    def before_request(self) -> None: ...
    def after_request(self, problem: Problem | None) -> None: ...


@dataclass(frozen=True)
class Identity:
    station: int
    network: int = 1
    digital_compatible: bool = False  # the panel's GS580


def whole(commands: Commands, fields: Fields) -> Action:
    """For a message whose framing has said where it ends."""
    try:
        action = commands(fields)
    except Incomplete:
        raise Refused(Problem.LENGTH) from None
    if fields.left:
        raise Refused(Problem.LENGTH)
    return action


class Slave(ABC):
    def __init__(self, send: Send, panel: Host, identity: Identity) -> None:
        self._send, self._panel, self._identity = send, panel, identity
        self.damage: Problem | None = None  # what the UART found in the bytes in hand
        self.pass_on: Callable[[Frame], None] | None = None  # to the next panel of a chain

    @abstractmethod
    def feed(self, data: bytes) -> None: ...

    @abstractmethod
    def drop_partial_frame(self) -> None: ...

    def interrupt(self, code: bytes) -> bytes | None:
        """What carries an interrupt to the host; None if the host has to ask for it."""
        return code

    def _run(self, read: Callable[[], Action]) -> Result:
        damage, self.damage = self.damage, None
        try:
            if damage:
                raise Refused(damage)
            action = read()
        except Refused as refused:
            return self._refuse(refused.problem)
        self._panel.before_request()
        result = action(self._panel)
        self._panel.after_request(None)
        return result

    def _refuse(self, problem: Problem) -> Problem:
        self._panel.after_request(problem)
        return problem
