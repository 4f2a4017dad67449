"""Words read as operands: devices, constants, strings and names."""

import math
import re
from collections import ChainMap
from collections.abc import MutableMapping
from functools import cached_property

from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import (
    INDEX_REGISTERS,
    PREFIXES,
    Device,
    DeviceError,
    match_device,
    spelling_hint,
)
from rungbox.program.language import look_alikes
from rungbox.program.language.program import NAME_WITH_OFFSET, Constant, Operand
from rungbox.program.language.spelling import Speller
from rungbox.program.language.strings import STRING, unquoted
from rungbox.program.language.syntax import Phrase, Word

_DECIMAL = re.compile(r"K([-+]?[0-9]{1,20})")
_HEX = re.compile(r"H([0-9A-F]{1,20})")
_FLOAT = re.compile(r"S?F([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[-+]?[0-9]{1,3})?)")
_NUMBER = re.compile(r"[0-9]{1,9}")
_LETTERS = re.compile(
    rf"[%#]?(?:I[0-9A-DXY])?(?:{'|'.join(sorted(PREFIXES))}|FL|K|H|S?F)|I", re.IGNORECASE
)
_DIGITS = re.compile(r"[-+]?[0-9]\S*")
_HEX_DIGITS = re.compile(r"[0-9A-F]+", re.IGNORECASE)

Names = MutableMapping[str, Operand | None]


class OperandError(ValueError):
    """A word that is no operand. Without a message, its cause has been reported already."""


class UnknownName(OperandError):
    def __init__(self, text: str, nearest: str | None) -> None:
        hint = f"did you mean {nearest}?" if nearest else "say what it stands for, in a NAME line"
        super().__init__(f"unknown name {text}; {hint}")
        self.nearest = nearest


class Scope:
    """The names in force, and the reading of operands under them."""

    def __init__(self, dt: Area, names: Names, outer: "Scope | None" = None) -> None:
        self.dt, self._own, self._outer = dt, names, outer
        # By upper-case name; None for one whose declaration was wrong.
        self.names: Names = ChainMap(names, outer.names) if outer else names
        self._devices: dict[str, Operand] = {}  # a large program names each many times

    def regroup(self, phrase: Phrase) -> Phrase:
        """Join what prints set apart: ``X 40``, ``R F``, ``K -5``, and the old ``M ABC``."""
        if len(phrase) < 2:
            return phrase
        words = [phrase[0]]
        for word in phrase[1:]:
            letters = words[-1].text
            named = letters.upper() in self.names
            if _LETTERS.fullmatch(letters) and (
                _DIGITS.fullmatch(word.text) or (not named and _HEX_DIGITS.fullmatch(word.text))
            ):
                words[-1] = Word(letters + word.text, words[-1].column)
            elif letters.upper() == "M" and not named:
                text = word.text if STRING.fullmatch(word.text) else f'"{word.text}"'
                words[-1] = Word("M" * text.startswith("'") + text, words[-1].column)
            else:
                words.append(word)
        return words

    def is_operand(self, text: str) -> bool:
        """Whether ``text`` has the shape of an operand or of its letters, right or wrong."""
        if text.upper() in self.names or text.upper() == "M" or _LETTERS.fullmatch(text):
            return True
        try:
            return self.match(text) is not None or spelling_hint(text) is not None
        except OperandError:
            return True

    def is_disguised(self, text: str) -> bool:
        """Whether it would be an operand, if its look-alike letters were Latin."""
        latin = look_alikes.in_latin(text)
        return latin is not None and self.is_operand(latin)

    def read(self, text: str) -> Operand:
        operand = self._devices.get(text) or self.match(text)
        if operand is not None:
            self._devices[text] = operand
            return operand
        if text.upper().startswith(("'", "M'")):
            raise OperandError("a string needs a closing '")
        if self.is_disguised(text):
            raise OperandError(look_alikes.advice(text))
        if hint := spelling_hint(text):
            raise OperandError(f"{text} is not a device; {hint}")
        if re.fullmatch(r"[KH][-+]?[0-9].*|[-+.0-9]+", text.upper()):
            raise OperandError(f"{text} is not a constant; write K-5, H1F or f1.5")
        raise UnknownName(text, self._nearest(text))

    def _nearest(self, text: str) -> str | None:
        if self._outer:
            return self._outer._speller.nearest(text, self._own_names())
        return self._speller.nearest(text)

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self._own_names())

    def _own_names(self) -> list[str]:
        return [each.name for each in self._own.values() if each]

    def match(self, text: str) -> Operand | None:
        if text[-1] in "\"'" and STRING.fullmatch(text):
            try:
                return Operand(unquoted(text))
            except ValueError as error:
                raise OperandError(str(error)) from None
        if text[0] in "%#":
            operand = self._indexed(text[1:].upper())
            return operand and operand._replace(cast=text[0])
        return self._indexed(text.upper())

    def _indexed(self, text: str) -> Operand | None:
        if (operand := self._plain(text)) is not None or text[:2] not in INDEX_REGISTERS:
            return operand
        operand = self._plain(text[2:])
        if operand is None or operand.modifier is not None or isinstance(operand.value, int | str):
            return None
        return operand._replace(modifier=INDEX_REGISTERS[text[:2]])

    def _plain(self, text: str) -> Operand | None:
        if text in self.names:
            if (operand := self.names[text]) is None:
                raise OperandError
            return operand
        try:
            if (found := NAME_WITH_OFFSET.fullmatch(text)) and found[1] in self.names:
                return self._offset(found[1], int(found[2]))
            if device := match_device(text, self.dt):
                return Operand(device)
        except DeviceError as error:
            raise OperandError(str(error)) from None
        if found := _DECIMAL.fullmatch(text):
            return Operand(Constant("K", int(found[1])))
        if found := _HEX.fullmatch(text):
            return Operand(Constant("H", int(found[1], 16)))
        if (found := _FLOAT.fullmatch(text)) and math.isfinite(float(found[1])):
            return Operand(Constant("f", float(found[1])))
        return Operand(int(text)) if _NUMBER.fullmatch(text) else None

    def _offset(self, name: str, offset: int) -> Operand | None:
        """``Table+2``."""
        operand = self._plain(name)
        if operand is None or not isinstance(operand.value, Device):
            return None
        operand.value.require(offset + 1)
        return operand._replace(
            value=operand.value.plus(offset),
            name=f"{operand.name}+{offset}",
            room=operand.room - offset,
        )
