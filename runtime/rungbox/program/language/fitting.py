"""Whether an operand is of the kind that its instruction takes."""

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device, DeviceError
from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.basic import INPUT_INTERRUPTS, PERIODIC_INTERRUPT
from rungbox.program.catalog.spec import Form, Parameter, Spec
from rungbox.program.language.operands import OperandError
from rungbox.program.language.program import Constant, Operand

_LARGEST_FLOAT = 3.4028235e38
_CAST_WORDS = {"%": 1, "#": 2}
_NUMBERED_DEVICES = {"timer": areas.T, "counter": areas.C}
# These would take the bit pattern of K40000 for a negative number.
_SIGNED_FAMILIES = (
    "Compare contacts", "Compare", "Timers and counters", "Binary arithmetic",
    "Scaling and control", "Floating point",
)  # fmt: skip
_WHY_READ_ONLY = {
    "X": "it is an input; write to a Y, R or L",
    "WX": "it holds inputs; write to a WY, WR or DT",
    "R": "it is a special relay; write to a Y, R or L",
    "WR": "it holds special relays; write to a WY, WR or DT",
    "T": "its timer drives it; turn the timer's input off to reset it",
    "C": "its counter drives it; use the counter's reset input",
}


class TooLarge(OperandError):
    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause + remedy)
        self.cause = cause


def fit(operand: Operand, parameter: Parameter, spec: Spec, system: SystemRegisters) -> Operand:
    """The operand as the parameter takes it, or an error that says what would do."""
    value, form = operand.value, parameter.form
    if form is Form.ANY:
        _check_bounds(operand, parameter, spec)
        return operand
    if operand.cast and not (parameter.type == "real" and form is Form.VALUE):
        raise OperandError(
            f"{operand.cast} marks an integer where a float is expected, and "
            f"{spec.title} expects none here; leave it out"
        )
    if form is Form.NUMBER:
        return _number(operand, parameter, spec, system)
    if isinstance(value, Device) and form is not Form.TEXT:
        if value.area.is_bit == (form is Form.BIT):
            _check_device(operand, parameter, system)
            return operand
    elif isinstance(value, Constant):
        if form is Form.VALUE and not parameter.writes and not operand.cast:
            _check_constant(operand, value, parameter, spec)
            return operand
    elif isinstance(value, str) and (form in (Form.TEXT, Form.STRING) or parameter.short_text):
        _check_text(value, parameter)
        return operand
    raise _wrong_kind(operand, parameter, spec)


def _check_bounds(operand: Operand, parameter: Parameter, spec: Spec) -> None:
    constant, bounds = operand.value, parameter.bounds
    if bounds is None or not isinstance(constant, Constant) or operand.modifier is not None:
        return
    value = constant.value
    readings = [value]
    if constant.prefix == "H" and 0x8000 <= value <= 0xFFFF:
        readings.append(value - 0x10000)  # the same word, with a sign
    elif -0x8000 <= value < 0 and bounds[0] >= 0x8000:
        readings.append(value + 0x10000)
    if not any(bounds[0] <= each <= bounds[-1] for each in readings):
        raise OperandError(
            f"{constant} is out of range; {parameter.label} of {spec.title} takes "
            f"{bounds[0]} to {bounds[-1]}"
        )


def _wrong_kind(operand: Operand, parameter: Parameter, spec: Spec) -> OperandError:
    value = operand.value
    if isinstance(value, Device):
        given = "a bit" if value.area.is_bit else "a word device"
    else:
        given = {int: "a bare number", str: "a string"}.get(type(value), "a constant")
    takes_constant = parameter.form is Form.VALUE and not parameter.writes
    if parameter.form is Form.BIT:
        wanted = "a bit such as Y0 or R0"
    elif parameter.form is Form.NUMBER:
        wanted = f"a {parameter.type} number such as 0"
    elif parameter.type == "text":
        wanted = "a string in double quotes"
    elif parameter.short_text:
        wanted = "a word device such as DT0, or a string in double quotes"
    elif takes_constant:
        example = f"K{value}" if isinstance(value, int) else "K10"
        wanted = f"a word device such as DT0 or a constant such as {example}"
    else:
        wanted = "a word device such as DT0"
    return OperandError(
        f"{operand.spelled()} is {given}; {parameter.label} of {spec.title} takes {wanted}"
    )


def _number(operand: Operand, parameter: Parameter, spec: Spec, system: SystemRegisters) -> Operand:
    value = operand.value
    if operand.modifier is not None:
        raise OperandError(f"a {parameter.type} number takes no index; leave it out")
    if isinstance(value, Device) and value.area is _NUMBERED_DEVICES.get(parameter.type):
        value = value.offset
    elif isinstance(value, Constant) and isinstance(value.value, int):
        value = value.value
    if not isinstance(value, int):
        raise _wrong_kind(operand, parameter, spec)
    if not 0 <= value <= parameter.limit:
        raise OperandError(f"{value} is out of range; {spec.title} takes 0-{parameter.limit}")
    if area := _NUMBERED_DEVICES.get(parameter.type):
        _check_pool(Device(area, value), system)
    if parameter.type == "interrupt" and value not in (*INPUT_INTERRUPTS, PERIODIC_INTERRUPT):
        raise OperandError(f"there is no interrupt {value}; 0-7 are X0-X7, and 24 is periodic")
    return operand._replace(value=value)


def _check_pool(device: Device, system: SystemRegisters) -> None:
    """Timers and counters share one range of numbers, split by a system register."""
    first = system.first_counter
    if device.area is areas.T and device.offset >= first:
        kind = "timer"
    elif device.area is areas.C and device.offset < first:
        kind = "counter"
    else:
        return
    raise OperandError(
        f"{device} is out of range for a {kind}; timers are numbered below {first} and counters "
        f"from {first} (first_counter in the project file moves the split)"
    )


def _check_device(operand: Operand, parameter: Parameter, system: SystemRegisters) -> None:
    device = operand.device
    if parameter.writes and device.area.read_only:
        reason = _WHY_READ_ONLY[device.area.prefix]
        raise OperandError(f"the program cannot write {operand.spelled(by_name=False)}: {reason}")
    if device.area is areas.INDEX and operand.modifier == device.offset:
        raise OperandError(f"{device} cannot modify itself; use another index register")
    if operand.modifier is None:
        _check_pool(device, system)
    try:
        device.require(words_taken(operand, parameter))
    except DeviceError as error:
        raise OperandError(f"{error}; start lower") from None


def words_taken(operand: Operand, parameter: Parameter) -> int:
    return _CAST_WORDS.get(operand.cast, parameter.words)


def _check_constant(operand: Operand, constant: Constant, parameter: Parameter, spec: Spec) -> None:
    value, bits = constant.value, parameter.width * areas.BITS_PER_WORD
    if parameter.type == "real" and operand.modifier is not None:
        raise OperandError("a constant used as a float takes no index; leave it out")
    if constant.prefix == "f":
        if parameter.type != "real":
            raise OperandError(
                f"{constant} is a float where an integer is expected; use a K constant, "
                "or the floating-point form of the instruction"
            )
        if abs(value) > _LARGEST_FLOAT:
            raise OperandError(f"{constant} is out of range; a float reaches about 3.4e38")
    elif constant.prefix == "H":
        if value >= 1 << bits:
            raise OperandError(f"{constant} does not fit in {bits} bits; use {bits // 4} digits")
    elif not -(1 << bits - 1) <= value < 1 << bits - 1:
        limits, remedy = f"K runs from {-(1 << bits - 1)} to {(1 << bits - 1) - 1}", ""
        if spec.family in _SIGNED_FAMILIES:
            if wider := _wider_form(spec):
                remedy = f", and {wider.title} works on 32 bits, in pairs of words"
        elif 0 < value < 1 << bits:
            remedy = f", so write H{value:X} for this bit pattern"
        raise TooLarge(f"{constant} does not fit in {bits} bits; {limits}", remedy)


def _wider_form(spec: Spec) -> Spec | None:
    name = f"D{spec.name}" if spec.high_level else f"{spec.key[:2]}D{spec.key[2:]}"
    wanted = name, len(spec.parameters)
    return next((e for e in CATALOG.values() if (e.name, len(e.parameters)) == wanted), None)


def _check_text(text: str, parameter: Parameter) -> None:
    if not text.isascii():
        raise OperandError("a string holds ASCII characters only; move other bytes in with F0 MV")
    if len(text) > parameter.limit:
        raise OperandError(
            f"this string has {len(text)} characters; the limit is {parameter.limit}"
        )
