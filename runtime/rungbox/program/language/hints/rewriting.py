"""Whole lines in another notation, put into ours. Each result is a guess, for the reader to try."""

import re
from collections.abc import Iterator
from functools import partial

from rungbox.base.memory.special import ALWAYS_ON
from rungbox.program.catalog.basic import TIMER_UNITS_US
from rungbox.program.language.hints import dialects, spellings, times
from rungbox.program.language.hints.operands import OperandHints
from rungbox.program.language.lines import PLAIN_PUNCTUATION

_pattern = partial(re.compile, flags=re.IGNORECASE)

LONGEST_LINE = 300
_TERM = r"[%#]?\w[\w.#]*"
_COMMENT = _pattern(r"//+|/\*|^#+(?!\w.*->)|\s#\s|(?:^|\s)--\s|^'|^REM\b")
_STRUCTURE = _pattern(r"\b(?:THEN|DO|OF)$|^(?:ELS(?:E|IF|EIF)|END_?(?:IF|CASE|FOR|WHILE))\b")
_IF = _pattern(
    r"(?:IF|WHEN)\b(.+?)(?:\bTHEN\b|->|:(?!=))(.+?)(?:\bELSE\b(.+?))?(?:END_? ?IF)?[; ]*"
)
_ASSIGNMENT = _pattern(rf"({_TERM})\s*(:?=)(?![=>])\s*(.+)")
_SUM = _pattern(rf"({_TERM})\s*([-+*/])\s*({_TERM})")
_OPERATIONS = {"+": "F22 +", "-": "F27 -", "*": "F34 *W", "/": "F32 %"}
_TRUTH = {"TRUE": True, "ON": True, "1": True, "K1": True}
_TRUTH |= {"FALSE": False, "OFF": False, "0": False, "K0": False}
_TRUTH_TEST = _pattern(rf"({_TERM})\s*(==?|<>|!=|\sIS\s)\s*({'|'.join(_TRUTH)})\b")
_NAMINGS = (
    _pattern(
        r"(?:NAME|VAR|LET|CONST|ALIAS|#?DEFINE)\s+(\w[\w -]*?)(?:\s*:?=+\s*|\s*:\s*|\s+)(\S+)"
    ),
    _pattern(r"(\w+)\s+AT\s+(\S+)\s*:\s*\w+"),
    _pattern(r"([\w.%]+)\s*=\s*(\S+)"),
)

_COIL = "OT|OUT|SET|RST|RESET|KP|ALT"
_OUTPUT = rf"(?:{_COIL}|TM[LRXY]|TON|CT|MV|MOV|[FP][0-9]+)\s+[\w(+-]"
_ALLEN_BRADLEY = {
    r"\b(?:SOR|EOR)\b": "",
    rf"\bXIC\b[\s(]*({_TERM})\s*\)?": r"\1 & ",
    rf"\bXIO\b[\s(]*({_TERM})\s*\)?": r"!\1 & ",
    rf"\b(OT[ELU])\b[\s(]*({_TERM})\s*\)?": r"-> \1 \2 ",
    r"\[|\bBST\b": "(",
    r",|\bNXB\b": " | ",
    r"\]|\bBND\b": ") & ",
    r"&\s*(?=[|)&]|->)": "",
    r"->\s*->": "->",
}
_ARROWS = {
    r"\s*(?:-{2,}>|->{2,}|- >|[⇒⟶➔]|—>)\s*": " -> ",
    r"^(?!.*->)(.*)=+>": r"\1 -> ",
    rf"(?<=[\w)])(?:\s*(?:[,>=:]|\bTHEN\b|\bAND\b|&)\s*|\s+)(?={_OUTPUT})": " -> ",
}
_CONDITIONS = {
    r"^(?:LD|ST)\s+(?=\S+\s+\S)|^LD\s+": "",
    r"(?<=[\w)])\s*(?:&&|\*|\bAND?\b(?!/))\s*": " & ",
    r"(?<=[\w)])\s*(?:\|\||\+(?![0-9])|\bOR\b(?!/))\s*": " | ",
    r"\bNOT\b\s*|[~¬]|(?<![\w)])/": "!",
    r"\b(?:R_TRIG|P_TRIG|RISING|UP|DF)\s*\(": "rise(",
    r"\b(?:F_TRIG|N_TRIG|FALLING|DOWN)\s*\(": "fall(",
    r"=>|≥": ">=",
    r"=<|≤": "<=",
    r"≠": "<>",
    r"^K?1$": str(ALWAYS_ON),
}
_PHRASES = {
    r"^(?:ST|LD)\s*(?:\sNOT\s|[!~])\s*": "ST/ ",
    r"^AND?\s*(?:\sNOT\s|[!~])\s*": "AN/ ",
    r"^OR\s*(?:\sNOT\s|[!~])\s*": "OR/ ",
    r"^AND\s+LD$": "ANS",
    r"^OR\s+LD$": "ORS",
    r"^LD\s+([<>=]+)": r"ST\1",
    r"^INV$": "/",
    r"^SUB(?=[\s(]+\w+[\s,]+\w+[\s,]+\w)": "F27 -",
    r"^OU?T\s+T([0-9]+)[\s,]+(?=\S)": r"TMX \1 ",
}
_OUTPUTS = {
    rf"^\(\s*({_TERM})\s*\)$": r"OT \1",
    r"^(?:PLS|DIFU)\s": "DF -> OT ",
    r"^(?:PLF|DIFD)\s": "DF/ -> OT ",
    rf"^(?:OU?T\s*)?(?:NOT\s|[!/])\s*({_TERM})$": r"/ -> OT \1",
}
_COILS = _pattern(rf"(?:({_COIL})\s+)?({_TERM}(?:[\s,&]+{_TERM})+)")
_TIMER = _pattern(r"(TM[LRXY]|TON|TIM|TIMER|DELAY|TM)[\s(]*?(?:[\s(](\w+)|([0-9]+))[\s,]+(.+?)\)?")


def is_structure(line: str) -> bool:
    """Whether it belongs to an IF or a loop of several lines, so that no line stands alone."""
    return bool(_STRUCTURE.search(line.partition(";")[0].strip()))


def _substituted(table: dict[str, str], text: str) -> str:
    for pattern, replacement in table.items():
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    return text


def _tidied(text: str) -> str:
    return re.sub(r"(?<=\() | (?=\))", "", " ".join(text.split()))


class Rewriter:
    def __init__(self, operands: OperandHints, in_structure: bool) -> None:
        self._operands, self._in_structure = operands, in_structure

    def candidates(self, line: str) -> Iterator[tuple[str, str]]:
        """Each is a reason, and the line to write."""
        line, comment = line.translate(PLAIN_PUNCTUATION).strip(), ""
        if marker := _COMMENT.search(line.partition(";")[0]):
            line, comment = line[: marker.start()], line[marker.end() :].removesuffix("*/")
            comment = f"  ; {comment.strip()}"
        whole = re.sub(r'["#](\w+)"?', self._unquoted, line)
        if any(quote in whole.partition(";")[0] for quote in "\"'"):
            return  # a string's text must not be touched
        if marker:
            yield "only a ; starts a comment", (line.strip() + comment).strip()
        code = line.partition(";")[0]
        for reason, rewritten in self._rewritten(whole.strip()):
            if "".join(rewritten.split()) != "".join(code.split()) or "- >" in code:
                yield reason, _tidied(rewritten) + comment

    def _unquoted(self, found: re.Match[str]) -> str:
        return found[1] if found[1].upper() in self._operands.scope.names else found[0]

    def _rewritten(self, line: str) -> Iterator[tuple[str, str]]:
        line = re.sub(
            r"\b[A-Za-z][0-9]?:[\w./]+", lambda m: spellings.respelled(m[0]) or m[0], line
        )
        code, _, rest = (each.strip() for each in line.partition(";"))
        for naming in self._namings(code):
            yield "a name is declared as NAME Start = X0", naming
        if not self._in_structure:
            # In structured text a ; ends a statement, and here it begins a comment.
            is_comment = not re.search(r"=|\bELSE\b", rest, re.IGNORECASE)
            if rung := self._decision(code if is_comment else line):
                yield "a rung is its own IF", rung
            if is_comment and (rung := self._assignment(code)):
                yield "a rung has its conditions first, and its output after ->", rung
        if re.search(r"\bXI[CO]\b.*(?:\bOT[ELU]\b|->)", code, re.IGNORECASE):
            reason = "contacts are joined by & and |, and ! makes one normally closed"
            yield reason, self._rung(_substituted(_ALLEN_BRADLEY, code))
        yield from self._repaired(code.replace("→", "->"))

    def _repaired(self, code: str) -> Iterator[tuple[str, str]]:
        if "->" not in code:
            yield self._about(code), self._phrase(code)
        arrowed = _substituted(_ARROWS, code)
        head, arrow, outputs = arrowed.partition("->")
        if not arrow:
            return
        if "".join(arrowed.split()) != "".join(code.split()) or "- >" in code:
            reason = f"a rung needs -> before {'each' if '->' in code else 'its'} output"
        elif head.strip().upper() in _TRUTH:
            reason = f"{ALWAYS_ON} is the contact that is always on"
        elif _tidied(self._condition(head)) != _tidied(head):
            reason = "conditions are written with & for and, | for or, and ! for not"
        else:
            reason = self._about(outputs)
        yield reason, self._rung(arrowed)

    @staticmethod
    def _about(phrases: str) -> str:
        if re.search(r"\b(?:TM[LRXY]?|TON|TIM|TIMER|DELAY|OU?T\s+T)[0-9]*\b", phrases, re.I):
            return "TML counts in units of 1 ms, TMR of 10 ms, TMX of 0.1 s and TMY of 1 s"
        return "the FP0H has another way to say this"

    def _namings(self, code: str) -> Iterator[str]:
        is_well_formed = re.fullmatch(r"NAME\s+\w+\s*=\s*\S+", code, re.IGNORECASE)
        for found in filter(None, (each.fullmatch(code) for each in _NAMINGS)):
            as_given, swapped = found.group(1, 2), found.group(2, 1)
            for name, target in [swapped] if is_well_formed else [as_given, swapped]:
                if not self._operands.scope.names.get(name.upper()):
                    meant = None if self._operands.reading(target) else spellings.respelled(target)
                    yield f"NAME {re.sub('[ -]+', '_', name)} = {meant or target}"

    def _decision(self, line: str) -> str | None:
        if not (found := _IF.fullmatch(line)):
            return None
        condition = self._condition(found[1])
        then, otherwise = (self._outputs(each or "", ";") for each in found.group(2, 3))
        if not otherwise:
            return " -> ".join([condition, *then])
        if len(then) == len(otherwise) == 1 and then[0][3:] == otherwise[0][3:]:
            coil = {"SETRST": "OT", "RSTSET": "/ -> OT"}.get(then[0][:3] + otherwise[0][:3])
            if coil:
                return f"{condition} -> {coil}{then[0][3:]}"
        return " -> ".join([condition, *then, "/", *otherwise])

    def _assignment(self, code: str) -> str | None:
        if "->" in code or not (found := _ASSIGNMENT.fullmatch(code)):
            return None
        target, sign, value = found.groups()
        if self._operands.is_bit(target) and value.upper() not in _TRUTH:
            return f"{self._condition(value)} -> OT {target}"
        # DT0 = K5 may as well be a comparison, whose rung has no output yet.
        is_sure = sign == ":=" or _SUM.fullmatch(value) or self._operands.is_bit(target)
        return f"{ALWAYS_ON} -> {self._output(code)}" if is_sure else None

    def _rung(self, code: str) -> str:
        head, _, outputs = code.partition("->")
        return " -> ".join([self._condition(head), *self._outputs(outputs, "->")])

    def _condition(self, text: str) -> str:
        text = _TRUTH_TEST.sub(self._as_contact, _substituted(_CONDITIONS, text.strip()))
        return re.sub(r"^\(([^()]*)\)$", r"\1", text.replace("!!", ""))

    def _as_contact(self, found: re.Match[str]) -> str:
        if not self._operands.is_bit(found[1]):
            return found[0]
        is_closed = _TRUTH[found[3].upper()] == (found[2] in ("<>", "!="))
        return "!" * is_closed + found[1]

    def _outputs(self, text: str, separator: str) -> list[str]:
        outputs = [self._output(each.strip()) for each in text.split(separator) if each.strip()]
        # An inversion would carry on to the outputs after it.
        changes_power = any(each.startswith(("/ ", "DF ", "DF/ ")) for each in outputs[:-1])
        return [text] if changes_power else outputs

    def _output(self, text: str) -> str:
        is_bit = self._operands.is_bit
        if found := _ASSIGNMENT.fullmatch(text):
            target, _, value = found.groups()
            if is_bit(target) and value.upper() in _TRUTH:
                return f"{'SET' if _TRUTH[value.upper()] else 'RST'} {target}"
            if total := _SUM.fullmatch(value):
                return f"{_OPERATIONS[total[2]]} {total[1]} {total[3]} {target}"
            return f"F0 MV {value} {target}"
        if (found := _COILS.fullmatch(text)) and text.split()[
            0
        ].upper() not in dialects.EXPLANATIONS:
            coils = [each for each in re.findall(_TERM, found[2]) if each.upper() != "AND"]
            is_truth = any(each.upper() in _TRUTH for each in coils)
            if all(map(is_bit, coils)) and not is_truth:
                return " -> ".join(f"{found[1] or 'OT'} {each}" for each in coils)
        return self._phrase(_substituted(_OUTPUTS, text))

    def _phrase(self, text: str) -> str:
        text = _substituted(_PHRASES, text)
        if not (found := _TIMER.fullmatch(text)):
            return text
        key = found[1].upper() if found[1].upper() in TIMER_UNITS_US else "TMX"
        duration, unit = times.preset_duration_us(found[4]), TIMER_UNITS_US[key]
        if count := re.fullmatch(r"[Kk]([0-9]{5,9})", found[4]):
            duration = times.duration_us(f"{int(count[1]) * unit // 1000}ms")
        if duration is None or (times.preset(duration, unit) and " " not in found[4]):
            return text  # the hint for its one word will do
        timer = times.timer_for(duration, key)
        return f"{timer[0]} {found[2] or found[3]} {timer[1]}" if timer else text
