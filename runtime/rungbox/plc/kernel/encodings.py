"""The bytecode of each instruction that the loop runs by itself. Every other one traps."""

from collections.abc import Callable
from functools import partial

from rungbox.base.memory import areas, special
from rungbox.plc.kernel.bytecode import Edge, Op, Operator, Order, Width
from rungbox.plc.kernel.emitter import Argument, Emitter, Memo, Target
from rungbox.plc.kernel.families import FAMILIES
from rungbox.program.catalog.basic import CONTACT_ROLES, DIRECT_FORMS, TIMER_UNITS_US
from rungbox.program.language.program import Constant

Encoding = Callable[..., object]  # takes the emitter, and an Argument for each operand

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


def edge(kind: Edge, out: Emitter) -> None:
    out.emit(Op.EDGE, kind, Memo(quiet=int(kind is not Edge.FALLING)))


def _edge_contact(stem: str, kind: Edge, out: Emitter, bit: Argument) -> None:
    out.emit(Op.ST, bit)
    edge(kind, out)
    if stem in _JOINS:
        out.emit(_JOINS[stem])


def _compare_contact(stem: str, accepted: int, out: Emitter, s1: Argument, s2: Argument) -> None:
    out.emit(Op.COMPARE, s1.width, accepted, s1, s2)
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
    out.emit(op, arguments[0].width, *arguments)


def _integer(operator: Operator, out: Emitter, *arguments: Argument) -> None:
    """Serves ``D``, ``S D`` and ``S1 S2 D``."""
    *sources, to = arguments
    width = to.width
    first = sources[0] if len(sources) == 2 else to
    second = sources[-1] if sources else out.constant(1, width)
    out.emit(Op.INTEGER, operator, width, first, second, to)


def _invert(out: Emitter, s: Argument, d: Argument) -> None:
    out.emit(Op.INTEGER, Operator.INVERT, d.width, s, out.constant(0, d.width), d)


def _floating(operator: Operator, out: Emitter, *arguments: Argument) -> None:
    first, *others, to = arguments
    out.emit(Op.FLOAT, operator, first, others[0] if others else out.constant(0, Width.FLOAT), to)


def _process_bit(number: int) -> int:
    return special.PROCESSES.address + number


def _process(out: Emitter, number: Argument) -> None:
    out.mark(("after process", out.process))
    out.process = number.operand.number
    after = Target(("after process", out.process))
    out.mark(("process", out.process))
    out.emit(Op.PROCESS, _process_bit(out.process), after, Memo(quiet=0))


def _end_processes(out: Emitter) -> None:
    out.mark(("after process", out.process))
    out.process = None
    out.emit(Op.PROCESSES_END)


def _next_process(out: Emitter, number: Argument) -> None:
    following = number.operand.number
    if out.process in (None, following):
        out.emit(Op.PUT, _process_bit(following), 1)
    else:
        out.emit(Op.PUT, _process_bit(out.process), 0)
        out.emit(Op.HAND_OVER, _process_bit(following), Target(("process", following)))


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
    **{key: _plain(Op[key]) for key in ("ANS", "ORS", "PSHS", "RDS", "POPS", "MC", "MCE")},
    "OT": _plain(Op.OT, 0, 0),
    "/": _plain(Op.NOT),
    "DF": partial(edge, Edge.RISING),
    "DF/": partial(edge, Edge.FALLING),
    "DFI": partial(edge, Edge.RISING_AT_ONCE),
    "SET": _plain(Op.PUT, 1),
    "RST": _plain(Op.PUT, 0),
    "KP": _plain(Op.KEEP),
    "ALT": _plain(Op.TOGGLE),
    **dict.fromkeys(("NOP", "EJECT", "EDPB"), lambda out: None),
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
    "INT": partial(_mark, "INT"),
    "IRET": _plain(Op.IRET),
    "SSTP": _process,
    "STPE": _end_processes,
    "NSTL": _next_process,
    "NSTP": _next_process,
    "CSTP": lambda out, number: out.emit(Op.PUT, _process_bit(number.operand.number), 0),
    **FAMILIES,
    "F2": _invert,
    "F3": _invert,
    "F309": partial(_floating, Operator.COPY),
    "F310": partial(_floating, Operator.ADD),
    "F311": partial(_floating, Operator.SUBTRACT),
    "F312": partial(_floating, Operator.MULTIPLY),
    "F313": partial(_floating, Operator.DIVIDE),
    **{f"F{number}": partial(_sized, Op.MOVE) for number in (0, 1)},
    **{f"F{number}": partial(_sized, Op.COMPARE_TO_FLAGS) for number in (60, 61, 345)},
    **{
        f"F{number}": partial(_integer, operator)
        for operator, numbers in {
            Operator.ADD: (20, 21, 22, 23, 35, 36),
            Operator.SUBTRACT: (25, 26, 27, 28, 37, 38),
            Operator.MULTIPLY_WIDE: (30, 31),
            Operator.DIVIDE: (32, 33),
            Operator.MULTIPLY: (34, 39),
            Operator.AND: (65, 215),
            Operator.OR: (66, 216),
            Operator.XOR: (67, 217),
            Operator.XNOR: (68, 218),
        }.items()
        for number in numbers
    },
}
# The I/O image is the terminals themselves, so there is no refresh for these to bypass.
ENCODINGS |= {f"D{key}": ENCODINGS[key] for key in DIRECT_FORMS}
# They act on a rising result, as the P form of a high-level instruction does.
# The EtherNet/IP manual's programs hold F490 and F497 on until their results have come.
ON_RISING_EDGE = {
    **dict.fromkeys(("ALT", "NSTP"), Edge.RISING),
    **dict.fromkeys(("F490", "F497"), Edge.RISING_AT_ONCE),
}
