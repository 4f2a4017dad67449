"""The word that a mistyped one was meant to be, for "did you mean"."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cached_property
from itertools import islice

# So that hints cannot make a large, faulty file slow to refuse.
_LONGEST_COMPARED, _MOST_COMPARED = 40, 1000
_COMPARISONS, _MOST_INDEXED, _MOST_NEIGHBOURS = 5000, 20_000, 8
_LEAST_LIKENESS, _SWAPPED = 0.5, 0.8
_MANY_SLIPS, _SHORTEST_STEM, _LONG_WORD = 3, 4, 7
_DIGITS = re.compile(r"[0-9]")


def nearest(text: str, known: Iterable[str]) -> str | None:
    """The known word that ``text`` is most likely a slip for."""
    wanted = _folded(text)
    matcher, letters = SequenceMatcher(b=wanted), sorted(wanted)
    best, to_beat = None, _LEAST_LIKENESS - 1e-9
    for word in islice(known, _MOST_COMPARED):
        matcher.set_seq1(folded := _folded(word))
        if matcher.real_quick_ratio() > to_beat and matcher.quick_ratio() > to_beat:
            # The ratio alone underrates two letters swapped in a short word.
            likeness = max(matcher.ratio(), _SWAPPED * (sorted(folded) == letters))
            if likeness > to_beat:
                best, to_beat = word, likeness
    return best


def slips(text: str, word: str) -> int:
    """How many letters are wrong, missing, extra or swapped. It stops counting at three."""
    return _slips(_folded(text), _folded(word), _MANY_SLIPS)


def _slips(a: str, b: str, most: int) -> int:
    if abs(len(a) - len(b)) >= most:
        return most
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    if not a or not b:
        return len(a + b)
    rests = [(a[1:], b[1:]), (a[1:], b), (a, b[1:])]
    if a[:2] == b[1::-1]:
        rests.append((a[2:], b[2:]))
    return 1 + min(_slips(*rest, most - 1) for rest in rests)


def nearest_slip(text: str, known: Iterable[str]) -> str | None:
    """As ``nearest``, but Lamp is no slip for Ram, nor Motor2 for Motor1: they are other things."""
    word = nearest(text, known)
    if word is None:
        return None
    a, b = sorted(map(_folded, (text, word)), key=len)
    if _DIGITS.sub("", a) == _DIGITS.sub("", b):
        return None
    is_cut_short = len(a) >= _SHORTEST_STEM and b.startswith(a)
    return word if is_cut_short or slips(a, b) <= 1 + (len(a) >= _LONG_WORD) else None


class Speller:
    """``nearest_slip`` for many mistakes among many words.

    The first mistakes are compared with every word. Later ones are only looked up, which still
    finds a letter that is wrong, missing, extra or swapped.
    """

    def __init__(self, known: Iterable[str]) -> None:
        self._known = list(known)
        self._comparisons_left = _COMPARISONS

    def nearest(self, text: str, also: Iterable[str] = ()) -> str | None:
        found = (self._index.get(each, ()) for each in _shortenings(text))
        neighbours = sorted({position for positions in found for position in positions})
        words = [*also, *(self._known[each] for each in neighbours)]
        if self._comparisons_left > 0:
            self._comparisons_left -= min(len(self._known), _MOST_COMPARED)
            words += self._known[:_MOST_COMPARED]
        return nearest_slip(text, words)

    @cached_property
    def _index(self) -> dict[str, list[int]]:
        index = defaultdict[str, list[int]](list)
        for position, word in enumerate(self._known[:_MOST_INDEXED]):
            for each in _shortenings(word):
                if len(index[each]) < _MOST_NEIGHBOURS:
                    index[each].append(position)
        return index


def _shortenings(word: str) -> set[str]:
    """Itself, and itself without each letter. Two words that are one slip apart share one."""
    word = _folded(word)
    return {word[:at] + word[at + 1 :] for at in range(len(word) + 1)}


def _folded(word: str) -> str:
    return word.upper()[:_LONGEST_COMPARED]
