"""A machine wired to a PLC's terminals, with the faults that any wiring can have."""

import math
from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from pydantic import TypeAdapter, ValidationError

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device
from rungbox.base.memory.image import Memory
from rungbox.base.settings.own_classes import OwnObject, is_own_class, public_names
from rungbox.base.settings.table import KeyProblem, Name, Table, about_key
from rungbox.base.time.clock import MILLISECOND, SECOND, Clock, Phase
from rungbox.bench.plants.axis import CHANNELS_BY_TERMINAL, Axis, terminals_of
from rungbox.bench.plants.drives import GarageDoor, Lift, StarDelta
from rungbox.bench.plants.pictures import Shape, label
from rungbox.bench.plants.processes import Oven, Tank
from rungbox.bench.plants.traffic import Conveyor, Crossing
from rungbox.program.language.program import Program

STEP = 10 * MILLISECOND
_STEP_S, _SIGN = STEP / SECOND, 0x8000
MACHINES: dict[str, type[Any]] = {
    "star-delta": StarDelta,
    "crossing": Crossing,
    "tank": Tank,
    "conveyor": Conveyor,
    "garage-door": GarageDoor,
    "lift": Lift,
    "oven": Oven,
    "axis": Axis,
}
_SENSORS, _ACTUATORS = (areas.X, areas.WX), (areas.Y, areas.WY)


class PlantTable(Table):
    model: str
    plc: Name | None = None
    io: dict[str, str] = {}
    options: dict[str, Any] = {}


@dataclass(frozen=True)
class PlantEntry:
    name: str
    table: PlantTable
    folder: Path
    plc: str
    program: Program


def terminal(program: Program, name: str) -> Device:
    """Raises ValueError."""
    device = program.device(name)
    if device.area not in (*_SENSORS, *_ACTUATORS):
        raise ValueError(f"{device} is no terminal; a plant is wired to X, WX, Y and WY")
    return device


class Wired(Protocol):
    """The PLC that a plant is wired to."""

    def when_woken(self, listener: Callable[[int], None]) -> None: ...
    def watch(self, devices: Iterable[Device], listener: Callable[[], None]) -> None: ...


class Plant:
    def __init__(self, entry: PlantEntry, memory: Memory, clock: Clock) -> None:
        """Raises KeyProblem."""
        self.name, self.entry, self._memory, self._clock = entry.name, entry, memory, clock
        self._build()
        self.sensors: dict[str, Device] = {}
        self.actuators: dict[str, Device] = {}
        for item, name in {**self._usual_terminals(), **entry.table.io}.items():
            with about_key(f"io.{item}"):
                self._require(item)
                device = terminal(entry.program, name)
                choices = CHANNELS_BY_TERMINAL.get(item) if entry.table.model == "axis" else None
                if choices and device not in choices:
                    raise ValueError(f"it must be one of {', '.join(map(str, choices))}")
            (self.sensors if device.area in _SENSORS else self.actuators)[item] = device
        welds = [f"{item}_welded" for item, each in self.actuators.items() if each.area.is_bit]
        self.faults = dict.fromkeys([*(f"{item}_stuck" for item in self.sensors), *welds], False)
        self._outputs = [
            (item, *_place(each), f"{item}_welded") for item, each in self.actuators.items()
        ]
        self._inputs = [
            (item, *_place(each), f"{item}_stuck") for item, each in self.sensors.items()
        ]
        self._is_asleep = False
        self._step(0)

    def start(self, plc: Wired) -> None:
        """Step from now on. While it and its PLC are both still, it sleeps."""
        self._plc, self._rank = plc, self._clock.new_rank(Phase.PLANTS)
        self._may_sleep = self.entry.table.model in MACHINES  # whose state is all in attributes
        # A PLC does not lag past a change that is watched, so the outputs are never out of date.
        plc.watch(self.actuators.values(), lambda: None)
        self._next_step = self._clock.now + STEP
        self._clock.at(self._next_step, self._take_turn, self._rank)

    @property
    def items(self) -> list[str]:
        return [*public_names(self._machine), *getattr(self, "faults", ())]

    @property
    def harms(self) -> list[str]:
        return [each for each in getattr(self._machine, "harms", ()) if self.read(each)]

    @property
    def controls(self) -> dict[str, bool]:
        return {each: self.read(each) for each in getattr(self._machine, "controls", ())}

    def picture(self) -> list[Shape]:
        if self.entry.table.model in MACHINES:
            return list(self._machine.picture())
        items = [each for each in vars(self._machine) if not each.startswith("_")][:8]
        return [
            label(8, 16 + 18 * n, f"{item} = {self.read(item)!r:.24}")
            for n, item in enumerate(items)
        ]

    def reset(self) -> None:
        self._wake(self._clock.now)
        self._build()
        self.faults = dict.fromkeys(self.faults, False)
        self._step(0)  # so that the next scan reads the new machine's sensors

    def read(self, item: str) -> Any:
        if item in self.faults:
            return self.faults[item]
        if item not in self._items:
            self._items.add(self._require(item))
        return getattr(self._machine, item)

    def write(self, item: str, value: Any) -> None:
        self._wake(self._clock.now)
        if item in self.faults:
            self.faults[item] = bool(value)
            return
        old = self.read(item)
        new = bool(value) if isinstance(old, bool) else value
        if self.entry.table.model in MACHINES and (
            isinstance(old, str) != isinstance(value, str)
            or not _survives(self._machine, item, new)
        ):
            raise ValueError(f"{item} cannot be {value!r}")
        try:
            setattr(self._machine, item, new)
        except AttributeError:
            raise ValueError(f"{self.name}'s {item} can only be read") from None

    def _usual_terminals(self) -> dict[str, str]:
        table = self.entry.table
        if table.model == "axis" and "pulse" in table.io:
            with about_key("io.pulse"):
                pulse = self.entry.program.device(table.io["pulse"])
            return terminals_of(CHANNELS_BY_TERMINAL["pulse"].get(pulse, 0))
        return dict(getattr(self._machine, "io", {}))

    def _require(self, item: str) -> str:
        if item.startswith("_") or not hasattr(self._machine, item):
            raise ValueError(f"{self.name} has no {item}; it has {', '.join(self.items)}")
        return item

    def _build(self) -> None:
        table = self.entry.table
        self._items: set[str] = set()  # those that the machine is known to have
        self._advance: Callable[[float], object]
        if is_own_class(table.model):
            own = OwnObject(self.name, self.entry.folder, table.model, table.options)
            if not own.has("step"):
                raise KeyProblem("model", "a plant needs step(seconds)")
            self._machine, self._advance = own.instance, lambda seconds: own.call("step", seconds)
        elif table.model in MACHINES:
            self._machine = _made(MACHINES[table.model], table.options)
            self._advance = self._machine.step
        else:
            raise KeyProblem("model", f"it must be one of {', '.join(MACHINES)}, or file.py:Class")

    def _take_turn(self) -> None:
        """Every step that is due before anything else on the bench is."""
        clock, memory, state = (
            self._clock,
            self._memory,
            vars(self._machine) if self._may_sleep else {},
        )
        horizon = clock.horizon
        while True:
            before = state.copy()
            self._step(_STEP_S)
            self._next_step += STEP
            if memory.lag and self._may_sleep and state == before:
                self._is_asleep = True
                self._plc.when_woken(self._wake)
                return
            if not memory.lag or self._next_step >= horizon:
                break
            clock.now = self._next_step
        clock.at(self._next_step, self._take_turn, self._rank)

    def _wake(self, since: int) -> None:
        if self._is_asleep:
            self._is_asleep = False
            self._next_step += max(0, -((self._next_step - since) // STEP)) * STEP
            self._clock.at(self._next_step, self._take_turn, self._rank)

    def _step(self, seconds: float) -> None:
        machine, cells, faults = self._machine, self._memory.cells, self.faults
        for item, word, bit, weld in self._outputs:
            if bit:
                is_welded = faults.get(weld) and getattr(machine, item)
                setattr(machine, item, bool(cells[word] & bit or is_welded))
            else:
                setattr(machine, item, (cells[word] ^ _SIGN) - _SIGN)
        self._advance(seconds)
        self._write_sensors()

    def _write_sensors(self) -> None:
        machine, memory, faults = self._machine, self._memory, self.faults
        cells, are_forced = memory.cells, bool(memory.forces.bits)
        for item, word, bit, stuck in self._inputs:
            value = getattr(machine, item)
            if value is not bool(cells[word] & bit) or not bit or are_forced:
                signal = _signal(value)
                if (bit or are_forced or signal != cells[word]) and not faults[stuck]:
                    memory.write(self.sensors[item], [signal])


def _survives(machine: Any, item: str, value: object) -> bool:
    """Tried on a copy, since a length of 0, say, would stop the whole bench at the next step."""
    trial = deepcopy(machine)
    try:
        setattr(trial, item, value)
        trial.step(_STEP_S)
        list(trial.picture())
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return False
    return not isinstance(value, float) or math.isfinite(value)


def _place(terminal: Device) -> tuple[int, int]:
    """Its word, and its mask in that; 0 if it is the whole word."""
    word, bit = divmod(terminal.address, areas.BITS_PER_WORD)
    return (word, 1 << bit) if terminal.area.is_bit else (terminal.address, 0)


def _signal(value: object) -> int:
    """What is no number reads as a broken wire does."""
    if type(value) is int and 0 <= value < _SIGN:
        return value
    if not isinstance(value, int | float) or math.isnan(value):
        return 0
    return round(min(max(value, -0x8000), 0x7FFF)) & 0xFFFF


def _made(machine: type[Any], options: dict[str, Any]) -> Any:
    known = [each for each in vars(machine()) if not each.startswith("_")]
    if unknown := options.keys() - known:
        raise KeyProblem(f"options.{min(unknown)}", f"it is unknown; there are {', '.join(known)}")
    try:
        return TypeAdapter(machine).validate_python(options) if options else machine()
    except ValidationError as error:
        raise KeyProblem(
            f"options.{error.errors()[0]['loc'][0]}", error.errors()[0]["msg"]
        ) from None
