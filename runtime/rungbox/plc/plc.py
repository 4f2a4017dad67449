"""The public face of a PLC."""

import logging
import operator
import os
from pathlib import Path
from typing import Any, Self

from rungbox.base.memory.devices import Device, DeviceError
from rungbox.base.memory.formats import format_named, split_type
from rungbox.base.memory.image import Words
from rungbox.base.memory.literals import View
from rungbox.base.memory.system import SCAN_MS_LIMITS, SettingError, SystemRegisters
from rungbox.base.memory.values import encode_bit
from rungbox.base.time.clock import MILLISECOND, Clock, microseconds
from rungbox.plc.comms.com_port import ComSettings
from rungbox.plc.comms.link.settings import LinkTable, with_links
from rungbox.plc.comms.receive_buffer import dt_range
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.plc.control.controller import Controller, Setup
from rungbox.program.fpwin.opening import Opened, open_program
from rungbox.program.language.diagnostics import Source
from rungbox.program.language.encoding import encoding_named
from rungbox.program.language.loader import load_source, reload, text_source
from rungbox.program.language.program import Surroundings
from rungbox.wires.virtual.lan import Lan
from rungbox.wires.virtual.serial.lines import Lines

log = logging.getLogger(__name__)


def _opened(path: Path, encoding: str | None) -> Opened:
    opened = open_program(path, encoding)
    for warning in (*opened.source.warnings, *opened.warnings):
        log.warning("%s", warning)
    return opened


class Plc:
    """A virtual FP0H. Make one with ``from_source`` or ``from_file``, or take one from a Bench."""

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._memory = controller.memory

    @classmethod
    def from_source(cls, source: str, *, scan_ms: float = 1, **system: Any) -> Self:
        """A PLC in RUN, before its first scan. Keywords are the project file's system keys."""
        return cls._alone(Opened(text_source(source), {}, {}, []), None, scan_ms, None, **system)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        scan_ms: float = 1,
        encoding: str | None = None,
        **system: Any,
    ) -> Self:
        """As ``from_source``, for a ``.lad`` file, or a ``.pro`` with its own system registers."""
        file, encoding = Path(path), encoding_named(encoding) if encoding else None
        return cls._alone(_opened(file, encoding), file.parent, scan_ms, encoding, **system)

    @classmethod
    def _alone(
        cls,
        opened: Opened,
        folder: Path | None,
        scan_ms: float,
        encoding: str | None,
        /,
        unsupported: str = "refuse",
        **keys: Any,
    ) -> Self:
        if unsupported not in ("refuse", "skip"):
            raise SettingError("unsupported", "must be 'refuse' or 'skip'")
        own = dict(opened.system)
        links = {number: LinkTable(**each) for number, each in own.pop("link", {}).items()}
        chosen = own.pop("use_link", None)
        system = with_links(SystemRegisters(**own | keys), links, chosen)
        tables = {int(port): ComTable(**each) for port, each in opened.com.items()}
        com = {n: ComSettings(t, dt_range(t.receive_buffer, system.dt)) for n, t in tables.items()}
        surroundings = Surroundings(
            folder, skips_unsupported=unsupported == "skip", encoding=encoding
        )
        program = load_source(opened.source, system, surroundings)
        low, high = SCAN_MS_LIMITS
        if not low <= scan_ms <= high:
            raise SettingError("scan_ms", f"must be {low} to {high}, not {scan_ms}")
        lan, setup = Lan(Clock()), Setup(round(scan_ms * MILLISECOND), com=com)
        return cls(Controller("main", program, lan, Lines(lan.clock, lan.tap), setup))

    @property
    def running(self) -> bool:
        """False in PROG mode, and after an error has stopped the PLC."""
        return self._controller.running

    @property
    def error(self) -> str | None:
        """The latest run-time error, with its source line and cause."""
        fault = self._controller.fault
        return None if fault is None else str(fault)

    @property
    def message(self) -> str | None:
        """The text of the first F149 that has run since RUN began, or since ``clear_message``."""
        return self._controller.message

    def clear_message(self) -> None:
        self._controller.clear_message()

    def scan(self, n: int = 1) -> None:
        """Run exactly ``n`` scans. On a bench, time passes for the other members too."""
        if operator.index(n) < 0:
            raise ValueError(f"the number of scans cannot be negative, and this one is {n}")
        controller = self._controller
        if n:
            controller.clock.advance_to(controller.next_scan + n * controller.period)

    def run(self, seconds: float) -> None:
        """Let virtual time pass."""
        clock = self._controller.clock
        clock.advance_to(clock.now + microseconds(seconds))

    def __getitem__(self, device: str) -> Any:
        """A bit as a bool, a word as a signed integer, or as its type says: ``DT0:f32``."""
        return View.named(device, self._controller.program.device).read(self._memory)

    def __setitem__(self, device: str, value: Any) -> None:
        View.named(device, self._controller.program.device).write(self._memory, value)

    def read(self, device: str, type: str = "i16") -> Any:
        """The words at ``device`` as that type."""
        return self._typed(device, type).read(self._memory)

    def write(self, device: str, value: float | str, type: str = "i16") -> None:
        self._typed(device, type).write(self._memory, value)

    def words(self, device: str, count: int) -> Words:
        """A copy of ``count`` words."""
        first = self._word(device)
        first.require(count)
        self._memory.catch_up()
        return self._memory.array[first.address : first.address + count].copy()

    def describe(self, device: str) -> str:
        """Its comment, from its NAME line or the I/O comment file; empty if it has none."""
        program = self._controller.program
        return program.comments.get(program.device(device), "")

    def force(self, device: str, value: bool) -> None:
        """Hold an X, Y, R or L until it is released or the mode changes."""
        self._memory.forces.force(self._controller.program.device(device), encode_bit(value))

    def release(self, device: str | None = None) -> None:
        """End one force, or all."""
        if device is None:
            self._memory.forces.release_all()
        else:
            self._memory.forces.release(self._controller.program.device(device))

    def load_source(self, source: str) -> None:
        """Change the program between two scans. On a ProgramError the old one runs on."""
        self._load(text_source(source))

    def load_file(self, path: str | os.PathLike[str]) -> None:
        """As ``load_source``, for a file. The system registers stay as they are."""
        self._load(
            _opened(Path(path), self._controller.program.surroundings.encoding).source,
            Path(path).parent,
        )

    def _load(self, source: Source, folder: Path | None = None) -> None:
        controller = self._controller
        controller.edit(reload(controller.program, source, controller.system, folder))

    def stop(self) -> None:
        """Change to PROG mode, which clears all but the hold areas."""
        self._controller.stop()

    def start(self) -> None:
        """Change to RUN mode. After an error stop, this clears the error."""
        self._controller.start()

    def power_cycle(self) -> None:
        """Switch off and on: RUN, with only the hold areas, the flash memory and the calendar."""
        self._controller.power_cycle()

    def __repr__(self) -> str:
        return f"<Plc {self._controller.name} in {'RUN' if self.running else 'PROG'}>"

    def _typed(self, device: str, type: str) -> View:
        name, format = split_type(device)
        return View.of(self._word(name), format or format_named(type))

    def _word(self, name: str) -> Device:
        device = self._controller.program.device(name)
        if device.area.is_bit:
            raise DeviceError(f"{device} is a bit; this takes a word device such as DT0")
        return device
