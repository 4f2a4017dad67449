"""Statements read as instructions, with operands that may continue on the following lines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from rungbox.base.memory.system import SystemRegisters
from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Form, Parameter, Role, Spec
from rungbox.program.language import look_alikes, mnemonics
from rungbox.program.language.blocks.arguments import Argument, Blame
from rungbox.program.language.blocks.definition import Block
from rungbox.program.language.diagnostics import Place, Report
from rungbox.program.language.fitting import fit
from rungbox.program.language.hints import Hint
from rungbox.program.language.hints.instructions import (
    KEYWORDS,
    Guess,
    InstructionHints,
    Setting,
    has_operator,
    may_be_block,
)
from rungbox.program.language.hints.lines import Correction, reword_lines
from rungbox.program.language.hints.operands import OperandHints
from rungbox.program.language.operands import OperandError, Scope
from rungbox.program.language.program import (
    BLANK,
    BLANK_OUTPUT,
    Entry,
    Instruction,
    Name,
    Operand,
    Remark,
    Verbatim,
)
from rungbox.program.language.rungs import split_rungs
from rungbox.program.language.statements import Statement
from rungbox.program.language.syntax import Directive, Naming, Phrase, Rung

_UNKNOWN = CATALOG["NOP"]
_MOST_OPERANDS = 6
_EXAMPLES = {"timer": "0 K30", "counter": "1008 K5"}
_LOGIC = frozenset(Role) - {Role.OUTPUT, Role.BOX, Role.MARK, Role.NOTHING}


def _with_any_operands(spec: Spec) -> list[Spec]:
    """The catalog does not know what a refused instruction takes."""
    labels = [Parameter(f"S{n + 1}", Form.ANY, "word") for n in range(_MOST_OPERANDS)]
    return [replace(spec, parameters=tuple(labels[:n])) for n in range(_MOST_OPERANDS, -1, -1)]


@dataclass(slots=True)
class _Draft:
    """An instruction whose operands are still being gathered."""

    instruction: Instruction
    candidates: list[Spec]  # none if the mnemonic was reported as unknown
    words: list[tuple[str, Place]] = field(default_factory=list)
    as_name: tuple[Phrase, Setting] | None = None  # its mnemonic is a declared name too

    def add(self, phrase: Phrase, line: Place) -> None:
        self.words += [(w.text, Place(line.source, line.line, w.column, line.call)) for w in phrase]

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(text for text, _ in self.words)

    @property
    def wants(self) -> int:
        """A block's optional operands are never looked for on a further line."""
        counts = (sum(not each.optional for each in spec.parameters) for spec in self.candidates)
        return max(counts) - len(self.words)


class Reader:
    def __init__(
        self,
        scope: Scope,
        names: Mapping[str, Name],
        blocks: Mapping[str, Block],
        system: SystemRegisters,
        report: Report,
        blocks_missing: bool = False,
    ) -> None:
        """With ``blocks_missing``, an unknown word may be a block of a library reported as lost."""
        self._blocks, self._blocks_missing = blocks, blocks_missing
        self._scope, self._names, self._system, self._report = scope, names, system, report
        self._entries: list[Entry] = []
        self._draft: _Draft | None = None
        self._numbered = False  # the latest instruction had a step number
        self._latest: Instruction | None = None
        self._hints = OperandHints(scope, system)
        self._corrections: list[Correction] = []
        self._arguments: Mapping[str, Argument] = {}
        self._blame = Blame()

    def read(self, statements: Sequence[Statement]) -> list[Entry]:
        entries = self._read(statements)
        if self._report.failed:
            reword_lines(statements, self._hints, self._trial, self._report)
        return entries

    def read_body(
        self, statements: Sequence[Statement], arguments: Mapping[str, Argument], blame: Blame
    ) -> list[Entry]:
        """A block's rungs for one call, whose arguments go by upper-case parameter."""
        self._arguments, self._blame = arguments, blame
        return self.read(statements)

    def _trial(self, statements: list[Statement], report: Report) -> list[Correction]:
        reader = Reader(self._scope, {}, self._blocks, self._system, report)
        entries = reader._read(statements)
        if any(isinstance(each.body, Rung) for each in statements):
            split_rungs([each for each in entries if isinstance(each, Instruction)], report)
        return reader._corrections

    def _read(self, statements: Sequence[Statement]) -> list[Entry]:
        for statement in statements:
            place, body, comment, garbled = statement
            if garbled:
                self._begin(Instruction(_UNKNOWN, (), place, faulty=True, guessed=True), [])
            elif isinstance(body, Naming):
                self._finish()
                if name := self._names.get(body.name.text.upper()):
                    self._entries.append(name)
            elif isinstance(body, Verbatim):
                self._finish()
                self._entries.append(body)
            elif isinstance(body, Rung):
                for phrase in body.phrases:
                    self._instruction(phrase, place, after_arrow=True)
                self._comment(comment)
                self._finish()
            elif body and not isinstance(body, Directive):
                self._listing_line(body, place)
                self._comment(comment)
            elif comment is not None or not self._awaits_operands():
                self._entries.append(Remark(comment))
        self._finish()
        return self._entries

    def _awaits_operands(self) -> bool:
        return bool(self._draft and self._draft.candidates and self._draft.wants > 0)

    def _comment(self, comment: str | None) -> None:
        if comment is None:
            return
        if self._draft is None:
            self._entries.append(Remark(comment))
        else:
            earlier = self._draft.instruction.comment
            self._draft.instruction.comment = f"{earlier}; {comment}" if earlier else comment

    def _listing_line(self, phrase: Phrase, place: Place) -> None:
        first = phrase[0].text
        numbered = first.removesuffix(":").isdecimal()
        if self._draft and self._continues(self._draft, phrase, numbered):
            self._draft.add(self._scope.regroup(phrase), place)
        elif numbered and len(phrase) == 1:
            # In a numbered print, a number on its own is a page's.
            if not self._numbered:
                self._report.error(place, f"stray number {first}; an instruction is missing")
        else:
            self._numbered = numbered
            self._instruction(phrase[1:] if numbered else phrase, place)

    def _continues(self, draft: _Draft, phrase: Phrase, numbered: bool) -> bool:
        """Whether a line holds operands of the instruction above it."""
        is_operand = self._scope.is_operand
        if numbered:
            alone = len(phrase) == 1
            if not draft.candidates or draft.wants <= 0:
                return alone and not draft.candidates
            wanted = draft.candidates[0].parameters[len(draft.words) :]
            return alone and (
                not self._numbered or (bool(wanted) and wanted[0].form is Form.NUMBER)
            )
        first = phrase[0].text
        if draft.candidates and draft.wants <= 0:
            return False
        if self._identify(phrase):
            # f1 and a name such as Max read as instructions too; only where they fit are they not.
            if len(self._scope.regroup(phrase)) > 1 or not draft.candidates:
                return False
            wanted = draft.candidates[0].parameters[len(draft.words) :]
            is_float = first[0] in "fF" and bool(wanted) and wanted[0].type == "real"
            return first.upper() in self._scope.names or (is_float and is_operand(first))
        if is_operand(first):
            return all(is_operand(word.text) for word in self._scope.regroup(phrase)[1:]) and (
                first.upper() != "LD" or len(self._scope.regroup(phrase[:2])) == 1
            )
        # A mistyped operand, such as DTT 5, is better reported as one.
        return bool(draft.candidates) and all(word.text.isdecimal() for word in phrase[1:])

    def _identify(self, phrase: Phrase) -> mnemonics.Head | None:
        if phrase[0].text == BLANK and not self._awaits_operands():
            return mnemonics.Head([BLANK_OUTPUT], False, phrase[1:])
        if block := self._blocks.get(phrase[0].text.upper()):
            return mnemonics.Head(block.forms, False, phrase[1:])
        return mnemonics.identify(phrase, self._scope.is_operand)

    def _unknown(self, phrase: Phrase, place: Place, setting: Setting) -> None:
        first = phrase[0].text
        latin = look_alikes.in_latin(first)
        head = self._identify([phrase[0]._replace(text=latin), *phrase[1:]]) if latin else None
        if head or (latin and latin.upper() in KEYWORDS):
            guess = Guess(
                Hint(look_alikes.advice(first), latin), head.candidates[0] if head else None
            )
        else:
            hints = InstructionHints(self._hints, self._blocks)
            guess = hints.guess(phrase, setting, self._report.is_brief)
        if not (may_be_block(first) and self._blocks_missing):
            self._complain(first, place, guess.hint)
        instruction = Instruction(guess.spec or _UNKNOWN, (), place, faulty=True, guessed=True)
        draft = self._begin(instruction, [instruction.spec] if guess.checks_operands else [])
        draft.add(self._scope.regroup(phrase[1:]), place)

    def _complain(self, word: str, place: Place, hint: Hint) -> None:
        self._report.error(place, hint.message)
        if hint.meant:
            self._corrections.append((place.column, word, hint.meant))

    def _instruction(self, phrase: Phrase, line: Place, after_arrow: bool = False) -> None:
        self._finish()
        place = Place(line.source, line.line, phrase[0].column, line.call)
        head = self._identify(phrase)
        if head is None or self._is_mistaken(phrase, head):
            is_begun = self._latest is not None and self._latest.spec.role in _LOGIC
            self._unknown(phrase, place, Setting(after_arrow, is_begun))
            return
        spec = head.candidates[0]
        candidates = _with_any_operands(spec) if spec.refusal else head.candidates
        draft = self._begin(Instruction(spec, (), place, head.pulse), candidates)
        draft.add(self._scope.regroup(head.rest), line)
        if phrase[0].text.upper() in self._scope.names and not spec.is_call:
            draft.as_name = phrase, Setting(after_arrow, is_begun=False)
        if head.stated_name and (warning := mnemonics.name_conflict(spec, head.stated_name.text)):
            self._report.warn(place._replace(column=head.stated_name.column), warning)

    def _is_mistaken(self, phrase: Phrase, head: mnemonics.Head) -> bool:
        """Whether a word that names an instruction is a declared name here, or another make's."""
        first, spec = phrase[0].text.upper(), head.candidates[0]
        if not (spec.refusal or first in self._scope.names):
            return False
        texts = [each.text for each in head.rest]
        has_bit = any(self._hints.is_bit(each) for each in texts)
        if first not in self._scope.names:
            return first == "PLS" and has_bit
        if has_operator(each for each in texts if not self._scope.is_operand(each)):
            return True
        takes_bit = any(each.form in (Form.BIT, Form.ANY) for each in spec.parameters)
        return not texts if spec.refusal else spec.high_level and has_bit and not takes_bit

    def _begin(self, instruction: Instruction, candidates: list[Spec]) -> _Draft:
        self._finish()
        self._entries.append(instruction)
        self._draft, self._latest = _Draft(instruction, candidates), instruction
        return self._draft

    def _misfit(self, error: OperandError, draft: _Draft, position: int) -> None:
        text, place = draft.words[position]
        spec, texts = draft.instruction.spec, draft.texts
        argument = self._arguments.get(text.upper())
        if argument and argument.takes_blame:
            self._blame.lay(
                argument, self._hints.argument_hint(argument.operand, spec, texts, position)
            )
        else:
            self._complain(
                text, place, self._hints.hint(error, spec, texts, position, place.source)
            )

    def _finish(self) -> None:
        draft, self._draft = self._draft, None
        if draft is None or not draft.candidates:
            return
        instruction = draft.instruction
        problem = self._choose(draft)
        if problem and draft.as_name:
            self._entries.remove(instruction)
            self._unknown(draft.as_name[0], instruction.place, draft.as_name[1])
            self._finish()
            return
        if problem:
            self._report.error(*problem)
            instruction.faulty, instruction.words = True, draft.texts
            return
        operands: list[Operand] = []
        spec = instruction.spec
        for position, ((text, _), parameter) in enumerate(
            zip(draft.words, spec.parameters, strict=True)
        ):
            try:
                if text == BLANK:
                    raise OperandError
                operands.append(fit(self._scope.read(text), parameter, spec, self._system))
            except OperandError as error:
                instruction.faulty = True
                if error.args:
                    self._misfit(error, draft, position)
        if instruction.faulty or spec is BLANK_OUTPUT:
            instruction.faulty, instruction.words = True, draft.texts
            if instruction.is_blank and (instruction.place.call or spec.role is Role.MARK):
                where = "a block" if instruction.place.call else spec.key
                self._report.error(instruction.place, f"{where} cannot wait with a ?; fill it in")
        else:
            instruction.operands = tuple(operands)
            if spec.is_call:
                instruction.operand_places = tuple(place for _, place in draft.words)
        warning = spec.caveat or mnemonics.form_warning(spec, instruction.pulse)
        if warning and not spec.refusal:
            self._report.warn(instruction.place, f"{spec.title}: {warning}")
        if instruction.comment and instruction.comment.upper() == spec.name.upper():
            instruction.comment = None  # FPWIN Pro writes the name as a comment

    def _choose(self, draft: _Draft) -> tuple[Place, str] | None:
        """Settle on the candidate that takes this many operands, or say why none will do."""
        instruction, count = draft.instruction, len(draft.words)
        fitting = [spec for spec in draft.candidates if len(spec.parameters) == count]
        spec = instruction.spec = (fitting or draft.candidates)[0]
        if len(fitting) > 1:
            keys = " or ".join(each.key for each in fitting)
            return instruction.place, f"{spec.name} fits several instructions; write {keys}"
        if fitting:
            return None
        usage = spec.usage if spec.is_call else " or ".join(e.usage for e in draft.candidates)
        if count < len(spec.parameters) and (example := _EXAMPLES.get(spec.parameters[0].type)):
            problem = f"{spec.title} is missing an operand; it takes a number and then a preset"
            return instruction.place, f"{problem}, as in {spec.title} {example}"
        if count < len(spec.parameters):
            missing = spec.parameters[count].label
            return instruction.place, f"{spec.title} is missing operand {missing}; write {usage}"
        text, place = draft.words[len(spec.parameters)]
        return place, f"{text} is one operand too many; write {usage}, and any comment after a ;"
