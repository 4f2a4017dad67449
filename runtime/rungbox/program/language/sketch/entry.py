"""An instruction as somebody enters it: in a form with a field for each operand, or as a line."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.basic import TIMER_UNITS_US
from rungbox.program.catalog.spec import Form, Parameter, Role, Spec
from rungbox.program.language import mnemonics
from rungbox.program.language.diagnostics import NOWHERE, Mistake, Report
from rungbox.program.language.fitting import fit
from rungbox.program.language.lines import PLAIN_PUNCTUATION
from rungbox.program.language.operands import OperandError
from rungbox.program.language.program import BLANK, Instruction
from rungbox.program.language.sketch import arranging, edits, free, presets
from rungbox.program.language.sketch.moves import Refusal
from rungbox.program.language.sketch.sketch import Sketch
from rungbox.program.language.sketch.splicing import Edited
from rungbox.program.language.sketch.tree import drafted
from rungbox.program.language.sketch.vocabulary import library
from rungbox.program.language.strings import STRING
from rungbox.program.language.syntax import Phrase, Word, parse_line

_NAMING = re.compile(r"([^\s=\"']+)\s*=\s*(\S+)")
_SPACED_TIME = re.compile(r"( [0-9.,]+) +(?=(ms|s|min|h)( |$))", re.IGNORECASE)
_AS_LISTED: dict[Role, edits.How] = {
    Role.START: "rung",
    Role.SERIES: "and",
    Role.PARALLEL: "or",
    Role.JOIN: "stack",
}
_DECIMAL_COMMA = re.compile(r"( \d+),(?=\d+(ms|s|min|h)( |$))", re.IGNORECASE)
_COMPARISON = re.compile(r"([^\s<>=]+) *(<>|[<>]=?|=) *([^\s<>=]+)")
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")


class Entry(NamedTuple):
    key: str  # in the catalog, or a block's name. A P form is written with its P
    operands: Sequence[str] = ()


class WrongOperand(Refusal):
    def __init__(self, field: int, message: str) -> None:
        super().__init__(message)
        self.field = field


def spec_of(sketch: Sketch, key: str) -> Spec:
    if block := sketch.vocabulary.blocks.get(key.upper()) or library().get(key.upper()):
        return block.forms[0]
    if spec := CATALOG.get(key) or CATALOG.get(f"F{key.removeprefix('P')}"):
        return spec
    raise Refusal(f"there is no instruction {key}")


def entry_of(instruction: Instruction) -> Entry:
    key = instruction.spec.key
    return Entry(f"P{key[1:]}" if instruction.pulse else key, instruction.operand_texts)


def typed(sketch: Sketch, line: str) -> tuple[Entry, edits.How]:
    """A mnemonic and any of its operands; or a name or a comparison, which means a contact."""
    line = line.strip()
    if not STRING.search(line):
        line = _SPACED_TIME.sub(r"\1", line.translate(PLAIN_PUNCTUATION))
        line = _DECIMAL_COMMA.sub(r"\1.", line)
        if ";" in line:
            raise Refusal("place the instruction without its comment, and then press Comment")
    scope = sketch.vocabulary.scope
    if (found := _COMPARISON.fullmatch(line)) and scope.is_operand(found[1]):
        return Entry(f"AN{found[2]}", [found[1], found[3]]), "series"
    if scope.is_operand(name := line.lstrip("!") or BLANK) and " " not in name:
        is_named = name.upper() in scope.names
        if is_named or not mnemonics.identify([Word(name, 1)], scope.is_operand):
            return Entry("AN/" if line.startswith("!") else "AN", [name]), "series"
    phrase = _phrase(line)
    first = phrase[0].text.upper()
    if first in sketch.vocabulary.blocks or first in library():
        return Entry(spec_of(sketch, first).key, _texts(sketch, phrase[1:])), "series"
    if not (head := mnemonics.identify(phrase, scope.is_operand)):
        sketch.vocabulary.read([line], report := Report())
        raise Refusal(next((each.message for each in report.diagnostics()), "no such instruction"))
    # With no operands after it, a name such as ICRD reads as one.
    words = [] if line == head.candidates[0].title else _texts(sketch, head.rest)
    fitting = [each for each in head.candidates if len(each.parameters) == len(words)]
    spec = (fitting or head.candidates)[0]
    if spec.key in TIMER_UNITS_US and len(words) == 1 and presets.is_time(words[0]):
        words.insert(0, "")
    how = "stack" if len(spec.inputs) > 1 else _AS_LISTED.get(spec.role, "series")
    return entry_of(drafted(spec, *words, pulse=head.pulse)), how


def typed_rung(sketch: Sketch, index: int, line: str) -> Edited:
    """One that could not be drawn is refused, since it could only be mended in the text."""
    edited = arranging.add(sketch, index, line.strip())
    if edited.sketch.obstacle(edited.cursor.rung):
        edited.sketch.vocabulary.read([line], report := Report())
        if problem := next((each for each in report.diagnostics() if each.is_error), None):
            raise Refusal(problem.message)
    return edited


def prefilled(sketch: Sketch, entry: Entry) -> Entry:
    """With an operand for each field: a free number where one is wanted, or else nothing yet."""
    spec = spec_of(sketch, entry.key)
    given = [*entry.operands, *[""] * (len(spec.parameters) - len(entry.operands))]
    operands = ["" if each == BLANK else each for each in given]
    if spec.parameters and not operands[0]:
        operands[0] = free.number(sketch, spec)
    return entry._replace(operands=operands)


def built(sketch: Sketch, entry: Entry) -> tuple[Sketch, Instruction]:
    """The instruction, and the sketch with any NAME and USE lines that it needs.

    An empty field becomes a ``?``. Raises WrongOperand.
    """
    spec, texts = spec_of(sketch, entry.key), [each.strip() for each in entry.operands]
    if spec.refusal:
        raise Refusal(f"{spec.title} is not simulated: {spec.refusal}")
    if spec.role in (Role.PUSH, Role.READ, Role.POP):
        raise Refusal(
            f"{spec.key} is laid out for you; go to the + where the wire forks, and add an output"
        )
    if spec.role is Role.NOTHING:
        raise Refusal(f"a drawing has no place for {spec.key}; add it to the text")
    if spec.is_call and spec.key.upper() not in sketch.vocabulary.blocks:
        sketch = arranging.declare(sketch, f"USE {spec.key}")
    spec = next((each for each in spec.forms if len(each.parameters) == len(texts)), spec)
    if len(texts) > len(spec.parameters):
        raise Refusal(f"{texts[len(spec.parameters)]} is one operand too many for {spec.usage}")
    texts += [""] * (len(spec.parameters) - len(texts))
    while texts and not texts[-1] and spec.parameters[len(texts) - 1].optional:
        texts.pop()
    for field, text in enumerate(texts):
        try:
            if presets.unit(spec, field) and _NUMBER.fullmatch(text):
                if "." not in text:
                    raise OperandError(f"say which is meant: {text} s, or the count K{text}")
                text += "s"
            if presets.unit(spec, field) and text[:1] == "-" and presets.is_time(text[1:]):
                raise OperandError("a time cannot be negative")
            if presets.is_time(text) and presets.unit(spec, field):
                spec, text = presets.counted(spec, field, text)
            elif naming := _NAMING.fullmatch(text):
                sketch, text = named(sketch, text), naming[1]
            texts[field] = _operand(sketch, text, spec.parameters[field], spec)
        except ValueError as error:
            raise WrongOperand(field, str(error) or f"the NAME line of {text} is wrong") from None
    pulse = spec.high_level and (entry.key.startswith("P") or spec.prefixes == "P")
    return sketch, drafted(spec, *texts, pulse=pulse)


def named(sketch: Sketch, naming: str) -> Sketch:
    """With a NAME line for ``Start = X0``."""
    if not (found := _NAMING.fullmatch(naming.strip())):
        raise Refusal("a name is declared as Start = X0")
    name, target = found.groups()
    if known := sketch.vocabulary.names.get(name.upper()):
        raise Refusal(f"{known.name} is already the name of {known.operand.spelled(by_name=False)}")
    return arranging.declare(sketch, f"NAME {name} = {target}")


def _operand(sketch: Sketch, text: str, parameter: Parameter, spec: Spec) -> str:
    if text in ("", BLANK):
        if spec.role is Role.MARK:
            raise OperandError(f"{spec.key} needs its number")
        return BLANK
    if _NUMBER.fullmatch(text) and parameter.form in (Form.VALUE, Form.ANY):
        text = ("f" if "." in text or parameter.type == "real" else "K") + text
    elif parameter.form is Form.TEXT and not STRING.fullmatch(text):
        text = f'"{text}"'
    words = _texts(sketch, _phrase(text)) if not STRING.fullmatch(text) else [text]
    if len(words) != 1 or not text.isprintable() or ";" in STRING.sub("", text):
        raise OperandError("give one operand; a name has no spaces")
    if words[0].isidentifier() and not sketch.vocabulary.scope.is_operand(words[0]):
        sketch.vocabulary.read([f"ST {words[0]}"], report := Report())
        guesses = re.findall(
            r"did you mean (\S+)\?", " ".join(each.message for each in report.diagnostics())
        )
        hint = f"did you mean {guesses[0]}? If not, choose" if guesses else "choose"
        raise OperandError(f"{words[0]} is a new name; {hint} what it stands for from the list")
    operand = sketch.vocabulary.scope.read(words[0])
    return fit(operand, parameter, spec, sketch.setting.system).spelled()


def _phrase(text: str) -> Phrase:
    try:
        parsed = parse_line(text, NOWHERE)
    except Mistake as mistake:
        raise Refusal(mistake.message) from None
    if not isinstance(parsed, list) or not parsed:
        raise Refusal("type one instruction, such as AN X0 or OT Y0")
    return parsed


def _texts(sketch: Sketch, words: Phrase) -> list[str]:
    return [each.text for each in sketch.vocabulary.scope.regroup(words)]
