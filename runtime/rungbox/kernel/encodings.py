"""The bytecode of each instruction that the loop runs by itself. Every other one traps."""

from collections.abc import Callable
from functools import partial

from rungbox.catalog.basic import CONTACT_ROLES, TIMER_UNITS_US
from rungbox.kernel.bytecode import Edge, Op, Operator, Order, Width
from rungbox.kernel.emitter import WIDTHS, Argument, Emitter, Memo, Target
from rungbox.language.program import Constant
from rungbox.memory import areas

Encoding = Callable[..., None]  # takes the emitter, and an Argument for each operand

_JOINS = {"AN": Op.ANS, "OR": Op.ORS}
_ACCEPTED = {
    "=": Order.EQUAL,
    "<>": Order.GREATER | Order.LESS,
    ">": Order.GREATER,
    ">=": Order.GREATER | Order.EQUAL,
    "<": Order.LESS,
    "<=": Order.LESS | Order.EQUAL,
}


def _plain(op: Op, *after: int) -> Encoding:
    return lambda out, *arguments: out.emit(op, *arguments, *after)


def _width(argument: Argument) -> Width:
    return WIDTHS[argument.parameter.type]


def edge(kind: Edge, out: Emitter) -> None:
    out.emit(Op.EDGE, kind, Memo(quiet=int(kind is not Edge.FALLING)))


def _edge_contact(stem: str, kind: Edge, out: Emitter, bit: Argument) -> None:
    out.emit(Op.ST, bit)
    edge(kind, out)
    if stem in _JOINS:
        out.emit(_JOINS[stem])


def _compare_contact(stem: str, accepted: int, out: Emitter, s1: Argument, s2: Argument) -> None:
    out.emit(Op.COMPARE, _width(s1), accepted, s1, s2)
    if stem in _JOINS:
        out.emit(_JOINS[stem])


def _preset(number: Argument, preset: Argument) -> Argument | int:
    """A constant preset is put in SV when RUN begins; the program may then change it there."""
    if isinstance(preset.operand.value, Constant) and preset.operand.modifier is None:
        return areas.SV.base + number.operand.number
    return preset


def _timer(unit: int, out: Emitter, number: Argument, preset: Argument) -> None:
    out.emit(Op.TIMER, number, unit, _preset(number, preset))


def _counter(out: Emitter, number: Argument, preset: Argument) -> None:
    out.emit(Op.COUNTER, number, _preset(number, preset), Memo(quiet=1))


def _jump(op: Op, out: Emitter, label: Argument, *rest: Argument) -> None:
    out.emit(op, Target(("LBL", label.operand.number)), *rest)


def _call(out: Emitter, number: Argument) -> None:
    routine = number.operand.number
    out.emit(Op.CALL, Target(("SUB", routine)), Target(("length of SUB", routine)))


def _mark(key: str, out: Emitter, number: Argument) -> None:
    out.mark((key, number.operand.number))


def _sized(op: Op, out: Emitter, *arguments: Argument) -> None:
    out.emit(op, _width(arguments[0]), *arguments)


def _integer(operator: Operator, out: Emitter, *arguments: Argument) -> None:
    """Serves ``D``, ``S D`` and ``S1 S2 D``."""
    *sources, to = arguments
    width = _width(to)
    first = sources[0] if len(sources) == 2 else to
    second = sources[-1] if sources else out.constant(1, width)
    out.emit(Op.INTEGER, operator, width, first, second, to)


ENCODINGS: dict[str, Encoding] = {
    **{stem: _plain(Op[stem]) for stem in CONTACT_ROLES},
    **{f"{stem}/": _plain(Op[f"{stem}_NOT"]) for stem in CONTACT_ROLES},
    **{f"{stem}↑": partial(_edge_contact, stem, Edge.RISING) for stem in CONTACT_ROLES},
    **{f"{stem}↓": partial(_edge_contact, stem, Edge.FALLING) for stem in CONTACT_ROLES},
    **{
        stem + width + relation: partial(_compare_contact, stem, accepted)
        for stem in CONTACT_ROLES
        for width in ("", "D", "F")
        for relation, accepted in _ACCEPTED.items()
    },
    **{key: _plain(Op[key]) for key in ("OT", "ANS", "ORS", "PSHS", "RDS", "POPS", "MC", "MCE")},
    "/": _plain(Op.NOT),
    "DF": partial(edge, Edge.RISING),
    "DF/": partial(edge, Edge.FALLING),
    "DFI": partial(edge, Edge.RISING_AT_ONCE),
    "SET": _plain(Op.PUT, 1),
    "RST": _plain(Op.PUT, 0),
    "KP": _plain(Op.KEEP),
    "ALT": _plain(Op.TOGGLE),
    "NOP": lambda out: None,
    **{key: partial(_timer, unit) for key, unit in TIMER_UNITS_US.items()},
    "CT": _counter,
    "JP": partial(_jump, Op.JUMP),
    "LOOP": partial(_jump, Op.LOOP),
    "LBL": partial(_mark, "LBL"),
    "CNDE": _plain(Op.END),
    "ED": _plain(Op.END),
    "CALL": _call,
    "SUB": partial(_mark, "SUB"),
    "RET": _plain(Op.RET),
    **{f"F{number}": partial(_sized, Op.MOVE) for number in (0, 1)},
    **{f"F{number}": partial(_sized, Op.COMPARE_TO_FLAGS) for number in (60, 61)},
    **{
        f"F{number}": partial(_integer, operator)
        for operator, numbers in {
            Operator.ADD: (20, 21, 22, 23, 35, 36),
            Operator.SUBTRACT: (25, 26, 27, 28, 37, 38),
            Operator.MULTIPLY_WIDE: (30, 31),
            Operator.DIVIDE: (32, 33),
            Operator.MULTIPLY: (34, 39),
        }.items()
        for number in numbers
    },
}
# They act on a rising result, as the P form of a high-level instruction does.
ON_RISING_EDGE = frozenset({"ALT"})
