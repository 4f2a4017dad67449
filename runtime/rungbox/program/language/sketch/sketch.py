"""A text as a list of rungs. Only the rungs that differ from the last text's are read again."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from rungbox.program.catalog.spec import Role
from rungbox.program.language.program import Instruction
from rungbox.program.language.sketch.outline import Outline, Span
from rungbox.program.language.sketch.reading import Reading
from rungbox.program.language.sketch.vocabulary import Setting, Vocabulary
from rungbox.program.language.sketch.writing import Written
from rungbox.program.language.statements import MAX_LINES


class Rung(NamedTuple):
    """Its comment is on the lines from ``top``, and its code on those from ``start``."""

    top: int
    start: int
    stop: int
    reading: Reading
    is_definition: bool  # of a block, which is shown as text


class Sketch:
    def __init__(self, text: str, setting: Setting, earlier: "Sketch | None" = None) -> None:
        """Raises ValueError for a text that is too long, or has too many errors, to be read."""
        self.text, self.texts, self.setting = text, text.split("\n"), setting
        if len(self.texts) > MAX_LINES:
            raise ValueError(f"the text has more than the limit of {MAX_LINES} lines")
        # Without a star, every comment is a plain one.
        self._has_brackets = "*" in text or "＊" in text
        outline = Outline(self.texts, earlier.outline if earlier else None)
        self.outline: Outline = outline
        self._readings: dict[tuple[str, ...], Reading] = {}
        self._known = self._inherit(earlier, self._declarations())
        blocks = self.vocabulary.blocks.keys()
        alike = earlier.outline if earlier and earlier.vocabulary.blocks.keys() == blocks else None
        self.rungs = [self._rung(each) for each in outline.spans(blocks, alike)]
        self._known = {}

    def with_text(self, text: str) -> "Sketch":
        return self if text == self.text else Sketch(text, self.setting, self)

    def _declarations(self) -> list[str]:
        lines = (self.outline.lines[each] for each in self.outline.declarations)
        return [each.code + f";{each.comment}" * (each.comment is not None) for each in lines]

    def _inherit(
        self, earlier: "Sketch | None", declarations: list[str]
    ) -> dict[tuple[str, ...], Reading]:
        """Sets the vocabulary, and gives the earlier readings that still hold under it."""
        if earlier and earlier.vocabulary.declarations == declarations:
            self.vocabulary: Vocabulary = earlier.vocabulary
            return earlier._readings
        self.vocabulary = Vocabulary(declarations, self.setting)
        if not earlier:
            return {}
        words, devices = self.vocabulary.differences(earlier.vocabulary)
        return {
            codes: reading
            for codes, reading in earlier._readings.items()
            if not any(map("\n".join(codes).upper().__contains__, words))
            and not any(o.value in devices for each in reading.instructions for o in each.operands)
            and not any(each.faulty for each in reading.instructions)
        }

    def _rung(self, span: Span) -> Rung:
        start, stop, is_definition = span
        codes = self.outline.codes[start:stop]
        reading = self._readings.get(codes) or self._known.get(codes)
        if reading is None:
            reading = Reading(codes, [] if is_definition else self.vocabulary.read(codes))
        self._readings[codes] = reading
        top = start
        while top and self._is_comment(top - 1):
            top -= 1
        return Rung(top, start, stop, reading, is_definition)

    def _is_comment(self, number: int) -> bool:
        line = self.outline.lines[number]
        return line.comment is not None and not line.code.strip() and self.stands_alone(number)

    def stands_alone(self, number: int) -> bool:
        """Whether a line has no comment before or inside its code, and none that runs on."""
        text, line = self.texts[number], self.outline.lines[number]
        if line.comment is None or text.lstrip().startswith(";"):
            return line.comment is None or line.comment.strip() == text.lstrip()[1:].strip()
        alone, code = self.outline.alone[number], line.code.rstrip()
        is_whole = len(text[: len(code)].split()) == len(code.split())
        return alone is not None and alone.code == line.code and is_whole

    def written(self, rung: Rung) -> Written:
        lines = slice(rung.start, rung.stop)
        return Written(self.texts[lines], self.outline.lines[lines], rung.reading.instructions)

    def comments(self, rung: Rung) -> list[str]:
        """Those above it, and then those in it."""
        lines = self.outline.lines[rung.top : rung.start if rung.is_definition else rung.stop]
        return [each.comment for each in lines if each.comment]

    def obstacle(self, index: int) -> str:
        """Why a rung cannot be edited as a drawing; empty if it can."""
        rung = self.rungs[index]
        if rung.is_definition:
            return "it defines a block"
        if rung.reading.obstacle:
            return rung.reading.obstacle
        if self._has_brackets and not all(map(self.stands_alone, range(rung.start, rung.stop))):
            return "a (* comment *) runs through it"
        if rung.reading.opening not in (Role.START, Role.MARK) and self.follows(index, "LBL"):
            return "it goes on from the rung above its label"
        return ""

    def follows(self, index: int, key: str) -> bool:
        above = self.rungs[index - 1].reading.instructions if index else []
        return any(each.spec.key == key for each in above[-1:])

    @cached_property
    def instructions(self) -> Sequence[Instruction]:
        """Of each distinct rung."""
        return [each for reading in self._readings.values() for each in reading.instructions]
