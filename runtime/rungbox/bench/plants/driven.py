"""The axis, coupled to a pulse channel and a counter. It moves between a plant's steps too."""

import math
from typing import Any

from rungbox.base.memory.image import Memory
from rungbox.base.time.clock import Clock
from rungbox.bench.plants.axis import CHANNELS_BY_TERMINAL, Axis
from rungbox.bench.plants.pictures import Shape
from rungbox.bench.plants.plant import Plant, PlantEntry
from rungbox.plc.motion.pulses import Signal
from rungbox.plc.motion.unit import Coupling, Motion

_DISTANCES = ("position", "length", "near_home_at")


class DrivenAxis(Plant):
    _machine: Axis

    def __init__(self, entry: PlantEntry, memory: Memory, clock: Clock, motion: Motion) -> None:
        super().__init__(entry, memory, clock)
        self._motion = motion
        del self.faults["pulse_welded"]  # a drive counts edges, which a welded output has none of
        self.faults = {"stalled": False, **self.faults}
        self._channel = CHANNELS_BY_TERMINAL["pulse"][self.actuators["pulse"]]
        encoder = self.sensors.get("encoder")
        counter = CHANNELS_BY_TERMINAL["encoder"][encoder] if encoder else None
        motion.couple(Coupling(self, self._channel, counter))

    def read(self, item: str) -> Any:
        if item == "speed":
            self._measure_speed()
        return super().read(item)

    def picture(self) -> list[Shape]:
        self._measure_speed()
        return super().picture()

    def reset(self) -> None:
        with self._motion.changing(self._clock.now):
            super().reset()
            self._settle()

    def write(self, item: str, value: Any) -> None:
        if item in _DISTANCES:
            if not (isinstance(value, int | float) and math.isfinite(value)):
                raise ValueError(f"{item} cannot be {value!r}")
            value = round(value)
        with self._motion.changing(self._clock.now):
            super().write(item, value)
            self._settle()

    def follow(self, signal: Signal, pulses: int) -> int:
        before = self._machine.switches
        moved = self._machine.move(pulses * self._heading(signal))
        if self._machine.switches != before:
            self._write_sensors()
        return 0 if self.faults.get("encoder_stuck") else moved

    def pulses_to_switch(self, signal: Signal) -> int | None:
        heading = self._heading(signal)
        return self._machine.pulses_to_switch(heading) if heading else None

    def encoder_heading(self, signal: Signal) -> int:
        heading = self._heading(signal)
        return heading * (self._machine.can_move(heading) and not self.faults.get("encoder_stuck"))

    def _measure_speed(self) -> None:
        channel, self._machine.speed = self._motion.pulses.get(self._channel), 0
        if channel and channel.train:
            heading = self._heading(channel.course.signal)
            hertz = channel.train.hertz(self._clock.now) * self._machine.can_move(heading)
            self._machine.speed = heading * round(hertz)

    def _heading(self, signal: Signal) -> int:
        if self.faults["stalled"]:
            return 0
        forward = Signal.DIRECTION_ON if self._machine.forward_on else Signal.DIRECTION_OFF
        return 1 if signal in (Signal.CW, forward) else -1

    def _settle(self) -> None:
        self._machine.place(self._machine.position)
        self._write_sensors()
