"""What could be typed next: an instruction, or an operand of the kind that it takes."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device
from rungbox.base.memory.special_meanings import SPECIAL_MEANINGS
from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Form, Parameter, Role, Spec
from rungbox.program.language.fitting import fit
from rungbox.program.language.operands import OperandError
from rungbox.program.language.sketch import entry, free, presets
from rungbox.program.language.sketch.moves import Refusal
from rungbox.program.language.sketch.sketch import Sketch
from rungbox.program.language.sketch.tree import JOINTS
from rungbox.program.language.sketch.vocabulary import library, purpose

MOST_OPERANDS = 40
_USUAL_SPECIALS = ("R9010", "R9013", "R901C")  # offered before anything is typed
_SAME, _BEGINS, _DESCRIBED, _HALF_DESCRIBED, _UNLIKE = range(5)
_ARROW = re.compile("->|→")
_LAST_WORD = re.compile(r"[^\s,&|!()<>=\[\]]*$")


class Choice(NamedTuple):
    text: str  # what it puts in
    note: str = ""
    group: str = ""


def instructions(sketch: Sketch, typed: str) -> list[Choice]:
    """Those whose names begin so, and then those that have each word in their descriptions."""
    blocks, word = {**library(), **sketch.vocabulary.blocks}, typed.strip().upper()
    known = [
        Choice(spec.title, spec.meaning, spec.family)
        for spec in CATALOG.values()
        if not spec.refusal
        and spec.role not in (*JOINTS, Role.NOTHING)
        # Each contact is there once, unless its mnemonic is being typed.
        and (spec.role not in (Role.START, Role.PARALLEL) or (word and spec.key.startswith(word)))
    ]
    known += [
        Choice(each.name, about, "Blocks")
        for each in blocks.values()
        if not (about := purpose(each)).startswith("Part of")
    ]
    return _matching(known, typed)


def operands(sketch: Sketch, spec: Spec, field: int, typed: str, declares: bool) -> list[Choice]:
    """With ``declares``, a name that is new is offered with a free device for it."""
    parameter, typed = spec.parameters[field], typed.strip()
    if presets.unit(spec, field) and (times := list(_times(spec, field, typed))):
        return times

    def fits(choice: Choice) -> bool:
        with suppress(OperandError):
            operand = sketch.vocabulary.scope.read(choice.text)
            return bool(fit(operand, parameter, spec, sketch.setting.system))
        return False

    known: dict[str, Choice] = {}
    for each in _known(sketch, parameter, is_searching=bool(typed)):
        known.setdefault(each.text, each)
    choices = list(islice(filter(fits, _matching(known.values(), typed)), MOST_OPERANDS))
    named = [each for each in choices if _distance(each, typed) <= _BEGINS]
    return [*named, *list(_new_names(sketch, parameter, typed)) * declares, *choices[len(named) :]]


def line(sketch: Sketch, before: str, is_text: bool) -> tuple[str, list[Choice]]:
    """For the caret after ``before``: the characters that a choice replaces, and the choices.

    In the program's text a line may be a whole rung; elsewhere it is one instruction.
    """
    *earlier, phrase = _ARROW.split(before)
    word = found[0] if (found := _LAST_WORD.search(phrase)) else ""
    if ";" in before or before.count('"') % 2 or before.upper().split()[:1] == ["NAME"]:
        return "", []
    if (begun := phrase.removesuffix(word)).strip() and not re.search("[&|!(]", begun):
        with suppress(Refusal):
            so_far, _ = entry.typed(sketch, begun)
            spec, field = entry.spec_of(sketch, so_far.key), len(so_far.operands)
            if field < len(spec.parameters):
                return word, operands(sketch, spec, field, word, declares=False)
            if is_text or field:
                return "", []
    if not is_text:
        names = operands(sketch, CATALOG["AN"], 0, phrase, declares=False)[:5] if phrase else []
        return phrase, _matching([*names, *instructions(sketch, phrase)], phrase)
    choices = [] if earlier else operands(sketch, CATALOG["AN"], 0, word, declares=False)
    if word and not begun.strip():
        choices += instructions(sketch, word)
    return word, [each for each in choices if _distance(each, word) < _DESCRIBED][:MOST_OPERANDS]


def _matching(choices: Iterable[Choice], typed: str) -> list[Choice]:
    found = [each for each in choices if _distance(each, typed) < _UNLIKE]
    return sorted(found, key=lambda each: _distance(each, typed))


def _distance(choice: Choice, typed: str) -> int:
    names, word = choice.text.upper().split(), typed.strip().upper()
    if any(each.startswith(word) for each in names):
        return _SAME if word in names else _BEGINS
    about, wanted = re.findall(r"\w+", " ".join(choice).upper()), word.split()
    if len(word) < 2 or not all(any(each.startswith(one) for each in about) for one in wanted):
        return _UNLIKE
    return _DESCRIBED if set(wanted) <= set(about) else _HALF_DESCRIBED


def _times(spec: Spec, field: int, typed: str) -> Iterator[Choice]:
    if presets.is_time(typed):
        times = [typed]
    elif re.fullmatch(r"\d{1,5}([.,]\d{1,3})?", typed):
        times = [f"{typed} s", f"{typed} ms"]
    else:
        times = [] if typed else ["0.1 s", "0.5 s", "1 s", "2 s", "3 s", "5 s", "10 s"]
    if count := re.fullmatch(r"K?(\d{1,5})", typed, re.IGNORECASE):
        yield Choice(f"K{count[1]}", presets.spoken(spec, field, int(count[1])))
    for time in times:
        with suppress(ValueError):
            timer, preset = presets.counted(spec, field, time)
            yield Choice(time, preset + f", with {timer.key}" * (timer is not spec))


def _known(sketch: Sketch, parameter: Parameter, is_searching: bool) -> Iterator[Choice]:
    """The user's own first."""
    if parameter.form is Form.NUMBER:
        taken = free.numbers(sketch, parameter.type)
        if parameter.type not in ("timer", "counter"):
            yield from (Choice(str(each)) for each in taken)
            yield Choice(str(max(taken, default=-1) + 1), "new")
        return
    named, notes = set(), sketch.setting.surroundings.descriptions
    for name in sketch.vocabulary.names.values():
        named.add(name.operand.value)
        yield Choice(
            name.name, f"{name.operand.spelled(by_name=False)} {name.comment or ''}".strip()
        )
    for kind, area in (("timer", areas.T), ("counter", areas.C)):
        yield from (Choice(str(Device(area, n)), f"{kind} {n}") for n in free.numbers(sketch, kind))
    values = (operand.value for each in sketch.instructions for operand in each.operands)
    for device in dict.fromkeys([*values, *notes]):
        if isinstance(device, Device) and device not in named:
            yield Choice(str(device), notes.get(device) or SPECIAL_MEANINGS.get(device, ""))
    if parameter.writes:
        area = areas.R if parameter.form is Form.BIT else sketch.setting.system.dt
        if unused := free.device(sketch, area):
            yield Choice(str(unused), "not used yet")
    for device, meaning in SPECIAL_MEANINGS.items():
        if is_searching or str(device) in _USUAL_SPECIALS:
            yield Choice(str(device), meaning)


def _new_names(sketch: Sketch, parameter: Parameter, typed: str) -> Iterator[Choice]:
    if not typed.isidentifier() or sketch.vocabulary.scope.is_operand(typed):
        return
    kinds = {areas.R: "a relay inside the PLC", areas.Y: "an output"}
    if not parameter.writes:
        kinds[areas.X] = "an input"
    register = {sketch.setting.system.dt: "a register"}
    by_form = {Form.BIT: kinds, Form.ANY: kinds | register, Form.NUMBER: {}, Form.TEXT: {}}
    for area, what in by_form.get(parameter.form, register).items():
        if device := free.device(sketch, area):
            yield Choice(f"{typed} = {device}", f"new name for {what}")
