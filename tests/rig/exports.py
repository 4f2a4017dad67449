"""Exports a project as a user does, and reads what was written."""

import html
import re
from pathlib import Path

from rig.in_process import rungbox


def exported(program, keys=None, *options):
    """From the working folder into ``out``. ``keys`` go in the table of the PLC, ``main``."""
    Path("main.lad").write_text(program, "utf-8")
    if keys is not None:
        Path("rungbox.toml").write_text(f'[plc.main]\nprogram = "main.lad"\n{keys}', "utf-8")
    result = rungbox("export", "main.lad" if keys is None else ".", "--out", "out", *options)
    assert result.returncode == 0, result.stderr
    return Path("out")


def text_of(name):
    return Path("out", f"main-{name}").read_text("utf-16" if "comments" in name else "utf-8-sig")


def tables(name):
    """The rows of each table, by the first line of its caption or else its first title."""
    found = {}
    for table in re.findall(r"(?s)<table.*?</table>", text_of(name)):
        title = re.search(r"<(?:caption|th [^>]*)>([^<]*)", table)[1]
        rows = (line.split("<td>")[1:] for line in table.splitlines() if line.startswith("<tr>"))
        found[html.unescape(title)] = [list(map(_plain, row)) for row in rows]
    return found


def _plain(cell):
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"<small.*?</small>", "", cell)))
