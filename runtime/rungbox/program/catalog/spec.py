"""What the catalog says about an instruction, and the short form in which its tables say it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto


class Role(Enum):
    """What an instruction does with the running result and the two stacks."""

    START = auto()  # a contact that begins a block
    SERIES = auto()  # a contact in series with the result
    PARALLEL = auto()  # a contact in parallel with it
    FILTER = auto()  # changes the result: inversion and the edge detectors
    JOIN = auto()  # ANS, ORS
    PUSH = auto()
    READ = auto()
    POP = auto()
    OUTPUT = auto()  # acts on the result and leaves it alone
    BOX = auto()  # acts on the result and replaces it with a contact of its own
    MARK = auto()  # stands between rungs and has no condition
    NOTHING = auto()


class Form(Enum):
    """What may be written as an operand."""

    BIT = auto()
    NUMBER = auto()  # of a timer, label, subroutine or process
    VALUE = auto()  # a word device or, unless it is written to, a constant
    TABLE = auto()  # the first of several word devices
    LAST = auto()  # the last device of the table that the operand before it began
    TEXT = auto()  # a string constant
    STRING = auto()  # a string constant, or the first device of a stored string
    ANY = auto()  # an argument of a block, whose body decides


@dataclass(frozen=True, slots=True)
class Parameter:
    label: str
    form: Form
    type: str  # "bit", "word", "long", "real", "text", or what a NUMBER counts
    writes: bool = False
    words: int = 1  # how many it certainly occupies
    limit: int = 0  # the largest NUMBER, or the longest text
    adds_steps: bool = False  # a step for each character
    short_text: int = 0  # in place of the table, the FP0H takes a string constant up to this long
    bounds: range | None = None  # the constants that a block takes
    optional: bool = False  # a block has a default for it
    unit_us: int = 0  # of the timer whose preset it is, in a block

    @property
    def width(self) -> int:
        """Words in one value."""
        return _WIDTHS.get(self.type, 1)


@dataclass(frozen=True, slots=True, eq=False)
class Spec:
    key: str  # "ST/", or "F0" for a high-level instruction in either of its forms
    name: str
    parameters: tuple[Parameter, ...]
    steps: int
    meaning: str
    role: Role = Role.OUTPUT
    flags: str = ""  # those it writes, among Z CY > = < and ER
    inputs: tuple[str, ...] = ("",)  # the blocks it takes, oldest first
    long_steps: int = 0  # its steps with a high device number or an index, if they differ
    continuous: bool = False  # it has work to do while its condition is off, too
    prefixes: str = ""  # the forms that the FP0H has: F for level, P for rising edge
    is_call: bool = False  # of a block; such a spec is in no catalog
    family: str = ""
    refusal: str = ""  # why a program that uses it does not load
    caveat: str = ""  # what a program that uses it is warned of
    variant: "Spec | None" = None  # a form with other operands, which only Rungbox takes

    @property
    def forms(self) -> list["Spec"]:
        return [self, self.variant] if self.variant else [self]

    @property
    def high_level(self) -> bool:
        return bool(self.prefixes)

    @property
    def title(self) -> str:
        return f"{self.prefixes[0]}{self.key[1:]} {self.name}" if self.high_level else self.key

    @property
    def usage(self) -> str:
        labels = (f"[{each.label}]" if each.optional else each.label for each in self.parameters)
        return " ".join([self.title, *labels])


_WIDTHS = {"word": 1, "long": 2, "real": 2}
_NUMBER_LIMITS = {
    "timer": 1023,
    "counter": 1023,
    "label": 255,
    "control": 255,
    "subroutine": 499,
    "process": 999,
    "interrupt": 24,
}
_TEXT_LIMIT = 256
_PARAMETER = re.compile(r"(>?)(\w+):(\.\.)?([a-z]+)(?:\[(\d*)\])?")


def _parameter(text: str) -> Parameter:
    """Read ``label:type``.

    A leading ``>`` marks an operand that is written. ``word[]`` is a table, ``word[3]`` one of at
    least three values, ``..word`` the end of a table, and ``text[12]`` at most 12 characters.
    ``characters[4]`` is a string table, or a constant of up to 4 characters, and ``letters[4]`` is
    4 characters, as a constant or in words.
    """
    found = _PARAMETER.fullmatch(text)
    if not found:
        raise ValueError(f"bad parameter {text!r} in the catalog")
    arrow, label, dots, kind, count = found.groups()
    if kind == "bit":
        return Parameter(label, Form.BIT, kind, bool(arrow))
    if kind in _NUMBER_LIMITS:
        return Parameter(label, Form.NUMBER, kind, limit=_NUMBER_LIMITS[kind])
    if kind in ("text", "string"):
        limit = int(count or _TEXT_LIMIT)
        return Parameter(label, Form[kind.upper()], "text", limit=limit, adds_steps=not count)
    if kind in ("characters", "letters"):
        limit = _TEXT_LIMIT if kind == "characters" else int(count)
        return Parameter(label, Form.TABLE, "word", words=2, limit=limit, short_text=int(count))
    form = Form.LAST if dots else Form.VALUE if count is None else Form.TABLE
    # The end of a table may name either word of its last value.
    words = 1 if dots else _WIDTHS[kind] * int(count or 1)
    return Parameter(label, form, kind, bool(arrow), words)


def basic(
    key: str,
    signature: str,
    steps: int | tuple[int, int],
    role: Role,
    meaning: str,
    *,
    flags: str = "",
    inputs: tuple[str, ...] = ("",),
    continuous: bool = False,
) -> Spec:
    short, long = steps if isinstance(steps, tuple) else (steps, 0)
    parameters = tuple(map(_parameter, signature.split()))
    return Spec(key, key, parameters, short, meaning, role, flags, inputs, long, continuous)


def high(
    number: int,
    name: str,
    signature: str,
    steps: int,
    meaning: str,
    flags: str = "",
    *,
    role: Role = Role.OUTPUT,
    inputs: tuple[str, ...] = ("",),
    continuous: bool = False,
    prefixes: str = "F",
    caveat: str = "",
    variant: Spec | None = None,
) -> Spec:
    spec = basic(
        f"F{number}", signature, steps, role, meaning, inputs=inputs, continuous=continuous
    )
    return replace(spec, name=name, flags=flags, prefixes=prefixes, caveat=caveat, variant=variant)


def pair(
    numbers: tuple[int, int],
    names: str,
    signature: str,
    steps: tuple[int, int],
    meaning: str,
    flags: str = "",
) -> list[Spec]:
    """The 16-bit and 32-bit forms of one instruction; ``int`` in the signature is their width."""
    return [
        high(number, name, signature.replace(":int", f":{kind}").replace(".int", f".{kind}"),
             count, f"{meaning}{note}", flags)
        for number, name, count, kind, note in zip(
            numbers, names.split(), steps, ("word", "long"), ("", " (32 bits)"), strict=True
        )
    ]  # fmt: skip


def family(name: str, specs: Iterable[Spec], refusal: str = "") -> list[Spec]:
    return [replace(spec, family=name, refusal=refusal) for spec in specs]
