"""The catalog in a beginner's words: the tools, an element's variants, and what its fields take."""

import re
from typing import NamedTuple

from rungbox.program.catalog.basic import RELATIONS, TIMER_UNITS_US
from rungbox.program.catalog.spec import Form, Spec
from rungbox.program.language.sketch import presets
from rungbox.program.language.sketch.edits import How
from rungbox.program.language.sketch.tree import CONTACTS, with_stem
from rungbox.program.language.sketch.vocabulary import Vocabulary, library, purpose


class Tool(NamedTuple):
    label: str
    key: str
    sign: str  # which picture the button has
    how: How = "series"


TOOLS = (
    Tool("Contact", "AN", "open"),
    Tool("Closed", "AN/", "closed"),
    Tool("Edge", "AN↑", "edge"),
    Tool("Compare", "AN>", "compare"),
    Tool("Branch", "AN", "branch", "parallel"),
    Tool("Coil", "OT", "coil"),
    Tool("Timer", "TMX", "timer"),
    Tool("Counter", "CT", "counter"),
    Tool("Step", "SSTP", "step"),
    Tool("Go to", "NSTL", "next"),
)

# Instructions that one form offers side by side: a title, and a label for each.
_KINDS = [
    ("Contact", {"AN": "Open", "AN/": "Closed", "AN↑": "Rising edge", "AN↓": "Falling edge"}),
    ("Coil", {"OT": "Plain", "SET": "Set", "RST": "Reset", "ALT": "Toggle"}),
    ("Timer", dict.fromkeys(TIMER_UNITS_US, "")),
    ("Counter", {"CT": ""}),
    ("Step", {"SSTP": "Begin a step", "STPE": "End of the steps"}),
    ("Go to a step", {"NSTL": "While powered", "NSTP": "On a rise", "CSTP": "End that step"}),
    *(
        (title, {f"AN{letter}{each}": each for each in RELATIONS})
        for letter, title in {"": "Compare", "D": "Compare 32 bits", "F": "Compare floats"}.items()
    ),
]
_WORD_B = re.compile(r"\bb\b")
_LABELS = {"timer": "Timer", "counter": "Counter", "process": "Step"}


def _kind(spec: Spec) -> tuple[str, dict[str, str]]:
    key = with_stem(spec, "AN").key if spec.role in CONTACTS else spec.key
    return next((each for each in _KINDS if key in each[1]), (spec.title, {}))


def title(spec: Spec) -> str:
    return _kind(spec)[0]


def variants(spec: Spec) -> list[tuple[str, str]]:
    """Keys and labels. A timer has none, since its time chooses among them."""
    return [(key, label) for key, label in _kind(spec)[1].items() if label]


def meaning(vocabulary: Vocabulary, spec: Spec) -> str:
    if spec.is_call:
        return purpose(vocabulary.blocks.get(key := spec.key.upper()) or library()[key])
    if spec.role in CONTACTS and spec.key[0] != "D":
        what = with_stem(spec, "AN").meaning.removeprefix("In series: ")
        return _WORD_B.sub("the device", what[0].upper() + what[1:])
    return _WORD_B.sub("the device", spec.meaning)


def label(spec: Spec, field: int) -> str:
    """The catalog's letter, after a word for it where there is one."""
    parameter = spec.parameters[field]
    is_preset = parameter.label == "S" and (presets.unit(spec, field) or spec.key == "CT")
    word = "Preset" if is_preset else _LABELS.get(parameter.type)
    return (
        "Device"
        if parameter.form is Form.BIT
        else f"{word} ({parameter.label})"
        if word
        else parameter.label
    )


def takes(spec: Spec, field: int) -> str:
    """What a field wants, for somebody who does not know the instruction."""
    parameter = spec.parameters[field]
    size = {"long": "32-bit ", "real": "float "}.get(parameter.type, "")
    if presets.unit(spec, field):
        return f"a time such as 3 s, or a count of {presets.spoken(spec, field)}"
    match parameter.form:
        case Form.BIT:
            return "an output or a relay: Y0, R0" if parameter.writes else "a bit: X0, Y0, R0, T0"
        case Form.NUMBER:
            return f"the number of a {'step' if parameter.type == 'process' else parameter.type}"
        case Form.VALUE if not parameter.writes:
            return f"a {size}number such as {'1.5' if size == 'float ' else 10}, or a register: DT0"
        case Form.VALUE:
            return f"the {size}register that is written: DT0"
        case Form.TABLE | Form.LAST:
            return f"the {'last' if parameter.form is Form.LAST else 'first'} register of a table"
        case Form.TEXT | Form.STRING:
            return '"text" in quotes' + ", or a register" * (parameter.form is Form.STRING)
    bounds = f"{each[0]} to {each[-1]}" if (each := parameter.bounds) else "a device or a constant"
    return bounds + "; may be left empty" * parameter.optional
