"""``NAME`` declarations."""

from collections.abc import Iterable

from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import Device
from rungbox.program.language import look_alikes
from rungbox.program.language.diagnostics import Mistake, Place, Report
from rungbox.program.language.hints import spellings, times
from rungbox.program.language.mnemonics import is_reserved
from rungbox.program.language.operands import OperandError, Scope
from rungbox.program.language.program import Name, Operand
from rungbox.program.language.statements import Statement
from rungbox.program.language.syntax import Naming, Word


def declare_names(
    statements: Iterable[Statement], dt: Area, report: Report
) -> tuple[dict[str, Name], Scope]:
    """Collect a file's names. They hold in the whole file, above their declaration too."""
    declared: dict[str, Name] = {}
    values: dict[str, Operand | None] = {}
    for place, body, comment, _ in statements:
        if not isinstance(body, Naming):
            continue
        key = body.name.text.upper()
        try:
            check_name(body.name, place, dt)
            if key in declared:
                raise Mistake(
                    place._replace(column=body.name.column),
                    f"{body.name.text} is already declared on line {declared[key].place.line}; "
                    "choose another name",
                )
            values[key] = None
            operand = _target(body, place, dt)._replace(name=body.name.text)
        except Mistake as mistake:
            report.add(mistake)
        else:
            values[key] = operand
            declared[key] = Name(body.name.text, operand, comment, place)
            _warn_of_disguise(body.name, operand, place, dt, report)
    return declared, Scope(dt, values)


def check_name(word: Word, place: Place, dt: Area) -> None:
    name, place = word.text, place._replace(column=word.column)
    if not name.isidentifier():
        raise Mistake(place, f"{name} cannot be a name; use letters, digits and _")
    if _reads_as_operand(name, dt) or is_reserved(name):
        raise Mistake(
            place, f"{name} already means a device, constant or contact; choose another name"
        )


def _reads_as_operand(name: str, dt: Area) -> bool:
    try:
        reading = Scope(dt, {}).match(name)
    except OperandError:
        return True
    # Words such as Head (H EAD) and Idle (ID LE) read as operands by accident only.
    return reading is not None and (
        not name.isalpha() or (isinstance(reading.value, Device) and reading.modifier is None)
    )


def _warn_of_disguise(name: Word, target: Operand, place: Place, dt: Area, report: Report) -> None:
    latin, meant = look_alikes.in_latin(name.text), target.spelled(by_name=False)
    if latin and latin.upper() != meant and _reads_as_operand(latin, dt):
        report.warn(
            place._replace(column=name.column),
            f"{look_alikes.disguise(name.text)}, so it looks like {latin} but stands for {meant}; "
            "choose another name",
        )


def _is_sound(text: str, scope: Scope) -> bool:
    try:
        return scope.match(text) is not None
    except OperandError:
        return False


def _target(naming: Naming, place: Place, dt: Area) -> Operand:
    scope = Scope(dt, {})
    first, *extra = scope.regroup(naming.target)
    if extra:
        raise Mistake(
            place._replace(column=extra[0].column),
            f"unexpected {extra[0].text}; a description follows a ;",
        )
    place = place._replace(column=first.column)
    try:
        operand = scope.read(first.text)
    except OperandError as error:
        message = str(error)
        if (meant := spellings.respelled(first.text)) and _is_sound(meant, scope):
            message = f"{first.text} is no device or constant; did you mean {meant}?"
        elif (duration := times.duration_us(first.text)) and (
            timer := times.timer_for(duration, "TMX")
        ):
            message = f"a time is a count, here for {timer[0]}; did you mean {timer[1]}?"
        elif not (scope.is_operand(first.text) or scope.is_disguised(first.text)):
            message = f"{first.text} is no device or constant; write one such as X0, DT5 or K30"
        raise Mistake(place, message) from None
    if operand.modifier is not None or operand.cast:
        raise Mistake(place, "a name stands for a plain device; put the prefix where it is used")
    return operand
