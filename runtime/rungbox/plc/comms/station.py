"""What the communication side needs of its PLC."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Protocol

from rungbox.base.memory.devices import Device
from rungbox.base.memory.image import Memory
from rungbox.base.memory.system import SystemRegisters
from rungbox.base.time.clock import Clock
from rungbox.plc.comms.requests import Requests


class Station(Protocol):
    name: str
    clock: Clock
    memory: Memory
    system: SystemRegisters
    running: bool
    period: int
    requests: Requests

    def watch(self, devices: Iterable[Device], listener: Callable[[], None]) -> None: ...

    @property
    def moment(self) -> datetime: ...
    @property
    def scans(self) -> int: ...
    def set_system(self, system: SystemRegisters, is_kept: bool) -> None: ...
    def start(self) -> bool: ...
    def stop(self) -> None: ...
