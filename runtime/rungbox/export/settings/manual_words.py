"""What the manual calls a dialog, an item or a choice."""

import tomllib
from functools import cache
from pathlib import Path


@cache
def _words() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def in_manual(english: str) -> str | None:
    """None if the manual does not have it. A number at its end is kept, as in ``Connection 3``."""
    stem, _, number = english.rpartition(" ")
    if number.isdecimal() and stem in _words():
        return f"{_words()[stem]} {number}"
    return _words().get(english)
