"""The addresses that a panel lets in, or keeps out (GOT manual, 1.1.2)."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from ipaddress import IPv4Address, IPv4Network
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from rungbox.base.settings.table import Table
from rungbox.wires.virtual.channel import Endpoint

log = logging.getLogger(__name__)

_MOST_LOGGED = 32  # hosts


def _addresses(entry: str) -> range:
    first, is_range, last = entry.partition("-")
    with suppress(ValueError):
        ends = (IPv4Address(first), IPv4Address(last)) if is_range else IPv4Network(entry, False)
        if found := range(int(ends[0]), int(ends[-1]) + 1):
            return found
    raise ValueError(
        f"{entry} is not of the form 192.168.1.5, 192.168.1.0/24 or 192.168.1.5-192.168.1.9"
    )


def _checked(entry: str) -> str:
    _addresses(entry)
    return entry


_Entries = Annotated[list[Annotated[str, AfterValidator(_checked)]], Field(max_length=64)]


class IpFilterTable(Table):
    allow: _Entries | None = None
    block: _Entries | None = None

    @model_validator(mode="after")
    def _check_one_list(self) -> Self:
        if (self.allow is None) == (self.block is None):
            raise ValueError("give it either an allow list or a block list")
        return self

    @cached_property
    def _ranges(self) -> list[range]:
        return [_addresses(each) for each in self.allow or self.block or []]

    def admits(self, host: str) -> bool:
        """What is no IPv4 address is on neither list."""
        is_listed = False
        with suppress(ValueError):
            is_listed = any(int(IPv4Address(host)) in each for each in self._ranges)
        return is_listed == (self.block is None)


def doorkeeper(name: str, table: IpFilterTable) -> Callable[[Endpoint], bool]:
    """The filter, which logs each host that it keeps out."""
    logged: set[str] = set()

    def admits(peer: Endpoint) -> bool:
        if table.admits(peer.host):
            return True
        if peer.host not in logged and len(logged) < _MOST_LOGGED:
            logged.add(peer.host)
            log.warning("%s: its ip_filter kept %s out", name, peer.host)
        return False

    return admits
