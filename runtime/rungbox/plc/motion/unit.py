"""A PLC's counters and pulse channels on the bench's clock.

Nothing here runs for each pulse. The unit works out when the next thing happens (a move ends, a
switch trips, a count matches), sets one event for then, and in between only reads positions off
the trains.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from rungbox.base.memory import areas, special
from rungbox.base.memory.devices import Device
from rungbox.base.time.clock import Clock, Event
from rungbox.plc.motion.channel import Channel
from rungbox.plc.motion.counter import Counter
from rungbox.plc.motion.observed import ObservedMemory
from rungbox.plc.motion.profile import ENDLESS
from rungbox.plc.motion.pulses import PulseChannel, Signal
from rungbox.plc.motion.settings import MotionSettings
from rungbox.plc.motion.terminals import CHANNELS
from rungbox.plc.motion.usage import Usage

_INPUTS, _CONTROL = areas.WX.base, special.MOTION_CONTROL.address
_FIRST_REGISTER = special.COUNTER_VALUES.address
_REGISTERS_END = special.PULSE_VALUES.address + special.CHANNEL_WORDS * len(CHANNELS)
_FOR_PULSES, _CHANNEL_SHIFT = 0x100, 12  # in DT90052


class Motor(Protocol):
    """What a pulse channel drives."""

    def follow(self, signal: Signal, pulses: int) -> int:
        """Take pulses, and set the switches. Returns the cycles that the encoder gave."""

    def pulses_to_switch(self, signal: Signal) -> int | None: ...

    def encoder_heading(self, signal: Signal) -> int:
        """What each further pulse does to the encoder: 1, -1 or 0."""


class Coupling(NamedTuple):
    motor: Motor
    channel: int
    counter: int | None  # the one that its encoder is wired to


class Motion:
    def __init__(
        self,
        memory: ObservedMemory,
        clock: Clock,
        settings: MotionSettings,
        interrupt: Callable[[int], None],
    ) -> None:
        self._memory, self._clock, self._settings = memory, clock, settings
        self._interrupt = interrupt
        # Only those that are set up.
        self.counters: dict[int, Counter] = {}
        self.pulses: dict[int, PulseChannel] = {}
        self._channels: list[Counter | PulseChannel] = []
        self._couplings: list[Coupling] = []
        # The only channels whose registers change between two events.
        self._travelling: list[Counter | PulseChannel] = []
        self._registers, self._shown = memory.cells[_FIRST_REGISTER:_REGISTERS_END], b""
        self._usage = Usage()
        self.is_active = False  # a channel is set up, and the power is on
        self.is_moving = False  # registers change from scan to scan
        self.now = clock.now
        self._inputs = self._control = 0  # WX0 and DT90052, as last seen
        self._due: float = ENDLESS
        self._event: Event | None = None
        self._is_powered, self._is_changing, self._needs_plan = True, False, False

    @property
    def taken_inputs(self) -> set[int]:
        """Those whose interrupt comes from a counter's match, and not from their own edges."""
        numbers = (self._usage.matched | self._settings.counters.keys()) & self.counters.keys()
        return {self.counters[each].terminals.first.offset for each in numbers}

    def load(self, usage: Usage) -> None:
        """Set up what a program uses. A change of program ends a jog and a PWM."""
        with self.changing(self._clock.now):
            for channel in self.pulses.values():
                if channel.owner:
                    channel.cancel()
            self._usage = usage
            if self._is_powered:
                self._set_up()

    def couple(self, coupling: Coupling) -> None:
        """Wire a motor to it, before the first scan."""
        self._couplings.append(coupling)
        self.counters.clear()  # an encoder changes their default modes
        self.load(self._usage)

    def leave_run(self) -> None:
        with self.changing(self._clock.now):
            for channel in self._channels:
                channel.cancel()

    def power_off(self) -> None:
        self.leave_run()
        self._is_powered = self.is_active = False
        self.counters, self.pulses, self._channels, self._control = {}, {}, [], 0

    def power_on(self) -> None:
        self._is_powered = True
        self.load(self._usage)

    def sync(self, time: int) -> None:
        """Move on to ``time``, obey what has been written, and show the result."""
        if not self.is_active or self._is_changing:
            return
        self._is_changing = True
        touched = () if self._registers.tobytes() == self._shown else self._channels
        written = [(each, value) for each in touched if (value := each.written()) is not None]
        self._needs_plan = self._due <= time or bool(touched)
        while self._due < time:
            self._advance(int(self._due))
            self._plan()
        self._advance(max(time, self.now))
        for channel, value in written:
            channel.set_value(value)
        if (control := self._memory.cells[_CONTROL]) != self._control:
            self._control, self._needs_plan = control, True
            self._obey(control)
        self._finish()

    @contextmanager
    def changing(self, time: int) -> Iterator[None]:
        """A channel or a motor is changed inside, at ``time``."""
        self.sync(time)
        self.now, self._is_changing = max(time, self.now), True
        try:
            yield
        finally:
            self._needs_plan = True
            self._finish()

    def _set_up(self) -> None:
        """Add the channels that the program or the project has named since the power came on."""
        memory, settings = self._memory, self._settings
        self._inputs = memory.cells[_INPUTS]
        encoders = {each.counter for each in self._couplings if each.counter is not None}
        wanted = {*self._usage.counters, *settings.counters, *encoders}
        for number in sorted(wanted - self.counters.keys()):
            below = self.counters.get(number - 1)
            if not below or below.has_one_input:
                self.counters[number] = self._new_counter(number)
        for number in sorted({*self._usage.pulses, *settings.pulses} - self.pulses.keys()):
            self.pulses[number] = PulseChannel(memory, number, settings.pulse(number), self.now)
        self._channels = [*self.counters.values(), *self.pulses.values()]
        self.is_active = bool(self._channels)
        if self.is_active and not memory.observer:
            memory.observer = self._on_write
            self._clock.on_rest.append(self._catch_up)

    def _new_counter(self, number: int) -> Counter:
        counter = Counter(self._memory, number, self._settings.counter(number), self._interrupt)
        has_encoder = any(each.counter == number for each in self._couplings)
        is_second_free = number + 1 not in {*self._settings.counters, *self.counters}
        if has_encoder and is_second_free and not self._settings.counter(number).mode:
            counter.mode = "two-phase"
        counter.sense(self._inputs, self._inputs)  # its reset input may be on
        return counter

    def _catch_up(self) -> None:
        self.sync(self._clock.now)

    def _on_write(self, first: Device, count: int) -> None:
        if first.area is areas.SPECIAL_DT:
            for channel in self._channels:
                if first.address - 2 < channel.register.address < first.address + count:
                    channel.note_write()
                    self._shown = b""
        elif self._memory.cells[_INPUTS] == self._inputs:
            return
        self._catch_up()

    def _advance(self, time: int) -> None:
        self.now = time
        sent = {}
        for number, channel in self.pulses.items():
            sent[number] = channel.advance(time)
        for motor, driven_by, encoder in self._couplings:
            if pulses := sent.get(driven_by):
                cycles = motor.follow(self.pulses[driven_by].course.signal, pulses)
                if cycles and encoder in self.counters:
                    counter = self.counters[encoder]
                    # The step that leaves a reset switch counts, and the one onto it does not.
                    if self._memory.cells[_INPUTS] != self._inputs:
                        last = 1 if cycles > 0 else -1
                        counter.turn(cycles - last)
                        self._sense()
                        cycles = last
                    counter.turn(cycles)

    def _obey(self, control: int) -> None:
        channels = self.pulses if control & _FOR_PULSES else self.counters
        channel: Channel | None = channels.get(control >> _CHANNEL_SHIFT)
        if channel:
            channel.set_control(control & 0xFF)

    def _sense(self) -> None:
        old, self._inputs = self._inputs, self._memory.cells[_INPUTS]
        if old != self._inputs:
            self._needs_plan = True
            for channel in self._channels:
                channel.sense(old, self._inputs)

    def _finish(self) -> None:
        self._sense()
        for channel in self._channels if self._needs_plan else self._travelling:
            channel.show()
        self._shown = self._registers.tobytes()
        if self._needs_plan:
            self._plan()
        self._is_changing = self._needs_plan = False

    def _plan(self) -> None:
        channels = self.pulses.values()
        moving = {each.number for each in channels if each.train}
        turned = {each.counter for each in self._couplings if each.channel in moving}
        self._travelling = [
            *(each for each in self.counters.values() if each.number in turned),
            *(self.pulses[each] for each in moving),
        ]
        self.is_moving = bool(moving)
        due = min((each.next_time(self._clearance(each)) for each in channels), default=ENDLESS)
        if due != self._due:
            if self._event:
                self._event.cancel()
            self._due = due
            self._event = None if due == ENDLESS else self._clock.at(int(due), self._catch_up)

    def _clearance(self, channel: PulseChannel) -> float:
        """How many pulses it may send before a switch trips or a counter has something to do."""
        signal, limits = channel.course.signal, []
        for motor, driven_by, encoder in self._couplings:
            if driven_by == channel.number and channel.train:
                limits.append(motor.pulses_to_switch(signal))
                if encoder in self.counters and (heading := motor.encoder_heading(signal)):
                    limits.append(self.counters[encoder].cycles_to_event(heading))
        return min(filter(None, limits), default=ENDLESS)
