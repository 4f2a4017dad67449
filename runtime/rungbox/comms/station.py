"""What the communication side needs of its PLC."""

from collections.abc import Callable
from datetime import datetime
from typing import Protocol

from rungbox.links.clock import Clock
from rungbox.memory.image import Memory
from rungbox.memory.system import SystemRegisters


class Station(Protocol):
    name: str
    clock: Clock
    memory: Memory
    system: SystemRegisters
    running: bool
    next_scan: int
    after_scan: list[Callable[[], None]]

    @property
    def moment(self) -> datetime: ...
    @property
    def scans(self) -> int: ...
    def start(self) -> bool: ...
    def stop(self) -> None: ...
