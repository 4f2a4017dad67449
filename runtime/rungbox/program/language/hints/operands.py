"""What an operand that does not fit was meant to be."""

from collections.abc import Sequence

from rungbox.base.memory.devices import Device, parse_device
from rungbox.base.memory.special_meanings import SPECIAL_MEANINGS
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog.spec import Form, Parameter, Spec
from rungbox.program.language.diagnostics import Source
from rungbox.program.language.fitting import TooLarge, fit
from rungbox.program.language.hints import Hint, modbus, spellings, times
from rungbox.program.language.hints.declarations import Declarations
from rungbox.program.language.mnemonics import is_reserved
from rungbox.program.language.operands import OperandError, Scope, UnknownName
from rungbox.program.language.program import BLANK, Constant, Operand


class OperandHints:
    def __init__(self, scope: Scope, system: SystemRegisters) -> None:
        self.scope, self._system = scope, system
        self._declarations: Declarations | None = None

    def hint(
        self, error: OperandError, spec: Spec, texts: Sequence[str], position: int, source: Source
    ) -> Hint:
        text, parameter = texts[position], spec.parameters[position]
        readings = [self.reading(each) for each in texts]
        hint = modbus.refused_address(spec.key, position, readings)
        if hint := hint or self.guess(error, text, parameter, spec):
            return hint
        if not isinstance(error, UnknownName):
            return Hint(str(error))
        if parameter.writes and spellings.special_relay(text):
            return Hint(f"{text} cannot be written; {spec.title} takes the device to change")
        if not text.isidentifier() or is_reserved(text):
            return Hint(f"{text} is no device, constant or name, such as X0, K30 or Start")
        self._declarations = self._declarations or Declarations(source, self._system)
        return Hint(f"unknown name {text}; {self._declarations.advice(text, parameter)}")

    def argument_hint(
        self, given: Operand, spec: Spec, texts: Sequence[str], position: int
    ) -> Hint:
        """For a block's parameter, in the words of the call that gave it."""
        parameter, plain = spec.parameters[position], given.spelled(by_name=False)
        readings = [self.reading(each) for each in texts]
        try:
            fit(given, parameter, spec, self._system)
        except OperandError as error:
            hint = modbus.refused_address(spec.key, position, readings)
            hint = hint or self.guess(error, plain, parameter, spec)
            # How the block's other instructions would take a bit pattern is not known.
            return hint or Hint(error.cause if isinstance(error, TooLarge) else str(error))
        return Hint(f"{plain} does not fit {parameter.label} of {spec.title}")

    def reading(self, text: str) -> Operand | None:
        try:
            return self.scope.match(text)
        except OperandError:
            return None

    def is_bit(self, text: str) -> bool:
        operand = self.reading(text) or self.reading(spellings.respelled(text) or text)
        return bool(operand and isinstance(operand.value, Device) and operand.value.area.is_bit)

    def could_fit(self, spec: Spec, texts: Sequence[str], leniently: bool = False) -> bool:
        """As they are, or once their hints are followed. Leniently, an unknown name fits too."""
        if len(texts) != len(spec.parameters):
            return False
        for text, parameter in zip(texts, spec.parameters, strict=True):
            if error := self._error(text, parameter, spec):
                is_excused = leniently and isinstance(error, UnknownName) and text.isidentifier()
                if not (is_excused or self.guess(error, text, parameter, spec)):
                    return False
        return True

    def guess(
        self, error: OperandError, text: str, parameter: Parameter, spec: Spec
    ) -> Hint | None:
        def fitting(meant: str | None) -> str | None:
            return meant if meant and not self._error(meant, parameter, spec) else None

        if hint := self._time(text, parameter, spec):
            return hint
        if text.upper() in self.scope.names or self.reading(text):
            return self._misplaced(error, text, parameter, spec)
        if not parameter.writes and (meant := fitting(spellings.special_relay(text))):
            meaning = SPECIAL_MEANINGS[parse_device(meant)]
            return Hint.asking(f'unknown name {text}, but {meant} means "{meaning}"', meant)
        if isinstance(error, UnknownName) and (meant := fitting(error.nearest)):
            return Hint.asking(f"unknown name {text}", meant)
        if meant := fitting(spellings.address(text)):
            return Hint.asking(f"{text} is no declared name, and no address on an FP0H", meant)
        if meant := fitting(spellings.constant(text)):
            return Hint.asking(f"{text} is not a constant, which begins with K, H or f", meant)
        if meant := fitting(spellings.with_digits(text)):
            return Hint.asking(f"{text} has a letter in place of a digit", meant)
        return None

    def _misplaced(
        self, error: OperandError, text: str, parameter: Parameter, spec: Spec
    ) -> Hint | None:
        """It is an operand, but of another kind."""
        if text.isdecimal() and not self._error(f"K{text}", parameter, spec):
            return Hint(str(error), f"K{text}")
        meant = spellings.address(text) if text.upper() not in self.scope.names else None
        if meant and parameter.form is Form.BIT and not self._error(meant, parameter, spec):
            return Hint.asking(f"{text} is an index register, and inputs begin with X", meant)
        return None

    def _time(self, text: str, parameter: Parameter, spec: Spec) -> Hint | None:
        if not (unit := times.unit_us(spec, parameter)):
            if times.duration_us(text) is None or spellings.constant(text):
                return None
            return Hint(f"{text} is a time; only a timer takes one, as in TMX 0 K30 for 3 s")
        counts = f"{spec.title} counts in units of {times.in_seconds(unit)}"
        if (duration := times.preset_duration_us(text)) is not None:
            if meant := times.preset(duration, unit):
                return Hint.asking(counts, meant)
            return Hint(f"{counts}, from K1 to K32767, so it cannot time {text}")
        operand = self.reading(text)
        if operand and isinstance(number := operand.value, int):
            return _bare_preset(number, unit, counts)
        if operand and isinstance(operand.value, Constant) and parameter.type == "word":
            longest = times.in_seconds(unit * 32767)
            return Hint(f"{operand.value} is out of range; {counts}, up to K32767 for {longest}")
        return None

    def _error(self, text: str, parameter: Parameter, spec: Spec) -> OperandError | None:
        try:
            if text != BLANK:
                fit(self.scope.read(text), parameter, spec, self._system)
        except OperandError as error:
            return error if error.args else None
        return None


def _bare_preset(number: int, unit: int, counts: str) -> Hint:
    """Whether it means counts or seconds cannot be told, so both are worked out."""
    lengths = dict.fromkeys([number * unit, number * times.SECOND_US])
    options = " or ".join(
        f"{preset} for {times.in_seconds(length)}"
        for length in lengths
        if (preset := times.preset(length, unit))
    )
    message = f"{number} is a bare number; {counts}, so write {options or 'K1 to K32767'}"
    return Hint(message, is_specific=True)
