"""The ``KEY=value,WORD`` strings that the Ethernet instructions take."""

import re
from collections.abc import Collection, Mapping
from ipaddress import IPv4Address
from typing import TypeVar

Value = TypeVar("Value")

_ADDRESS = re.compile(r"([0-9]{1,3})\.([0-9]{1,3})\.([0-9]{1,3})\.([0-9]{1,3})")
_NUMBER = re.compile(r"[0-9]{1,12}")


class Fields:
    """Keywords have no case, and spaces around keywords and values do not count.

    Every problem is a ValueError, whose text never quotes a value: one may be a password.
    """

    def __init__(self, text: str, keys: Collection[str] = ()) -> None:
        self._words: list[str] = []
        self._values: dict[str, str] = {}
        for position, item in enumerate(text.split(",") if text.strip() else (), 1):
            key, equals, value = (part.strip() for part in item.partition("="))
            key = key.upper()
            if not equals:
                self._words += [key] * bool(key)  # an empty item stands for one that is left out
            elif key not in keys:
                known = f"the keywords are {', '.join(keys)}" if keys else "it takes none"
                raise ValueError(f"item {position} has an unknown keyword; {known}")
            elif key in self._values:
                raise ValueError(f"{key} is given twice")
            else:
                self._values[key] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def text(self, key: str, default: str | None = None) -> str:
        if (value := self._values.get(key, default)) is None:
            raise ValueError(f"{key}= is missing")
        return value

    def number(self, key: str, low: int, high: int, default: int | None = None) -> int:
        if key not in self and default is not None:
            return default
        if not _NUMBER.fullmatch(text := self.text(key)) or not low <= int(text) <= high:
            raise ValueError(f"{key} must be a number from {low} to {high}")
        return int(text)

    def address(self, key: str, default: IPv4Address | None = None) -> IPv4Address:
        """Leading zeros are allowed, and a plain 0 stands for 0.0.0.0."""
        if key not in self and default is not None:
            return default
        found = _ADDRESS.fullmatch("0.0.0.0" if self.text(key) == "0" else self.text(key))
        if not found or max(octets := [int(each) for each in found.groups()]) > 255:
            raise ValueError(f"{key} must be four numbers from 0 to 255, such as 192.168.1.5")
        return IPv4Address(bytes(octets))

    def word(self, choices: Mapping[str, Value], default: str | None = None) -> Value:
        """The meaning of the next bare word. One with a default may be left out."""
        if self._words and self._words[0] in choices:
            return choices[self._words.pop(0)]
        if default is None:
            raise ValueError(f"expected one of {', '.join(choices)}")
        return choices[default]

    def finish(self) -> None:
        if self._words:
            raise ValueError("a word is unknown, repeated or out of order")
