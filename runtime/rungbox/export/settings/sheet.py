"""All the pages of one PLC, and the keys that belong on none.

A new key of a PLC needs an ``Item`` on some page, or a row in ``ONLY_IN_RUNGBOX``. A test fails
until it has one. A new subject is a function that yields pages, listed in ``pages_of``.
"""

import re
from collections.abc import Iterable, Iterator

from rungbox.base.settings.table import Table
from rungbox.bench.project.loading import PlcEntry, Project
from rungbox.export.settings.ethernet import ethernet_pages, sntp_pages
from rungbox.export.settings.ethernet_ip import ethernet_ip_pages
from rungbox.export.settings.files import ftp_client_pages, ftp_server_pages, log_pages
from rungbox.export.settings.link import link_pages
from rungbox.export.settings.motion import motion_pages
from rungbox.export.settings.page import Page
from rungbox.export.settings.registers import com_pages, system_pages

# With what an engineer must know if the project sets it. Most need no word.
ONLY_IN_RUNGBOX = {
    "program": "",
    "comments": "",
    "encoding": "",
    "unsupported": "",
    "publish": "",
    "port_offset": "",
    "sd_card": "",
    "sd_card_mb": "",
    "com.*.line": "",
    "com.*.url": "",
    "com.*.pty": "",
    "scan_ms": "the FP0H's scan takes as long as its program, unless a constant scan time is set",
    "ethernet_startup_ms": "the FP0H has no such setting, and takes about 3 s",
}


def pages_of(project: Project, plc: PlcEntry) -> list[Page]:
    return [
        *system_pages(plc),
        *link_pages(plc),
        *motion_pages(project, plc),
        *com_pages(plc),
        *ethernet_pages(plc),
        *ethernet_ip_pages(plc),
        *sntp_pages(plc),
        *ftp_server_pages(plc),
        *ftp_client_pages(plc),
        *log_pages(plc),
    ]


def pattern(key: str) -> str:
    """``com.*.baud`` for ``com.1.baud``."""
    return re.sub(r"\b\d+\b", "*", key)


def covered(pages: Iterable[Page]) -> set[str]:
    keys = (key for page in pages for item in page.items for key in page.keys_of(item))
    return {*map(pattern, keys), *ONLY_IN_RUNGBOX}


def given_keys(table: Table) -> Iterator[str]:
    """The dotted keys that were set."""
    return _leaves(table.model_dump(exclude_unset=True), "")


def _leaves(value: object, key: str) -> Iterator[str]:
    if isinstance(value, list) and all(isinstance(each, dict) for each in value):
        value = dict(enumerate(value))
    if not isinstance(value, dict):
        yield key
        return
    for name, inner in value.items():
        yield from _leaves(inner, f"{key}.{name}".lstrip("."))
