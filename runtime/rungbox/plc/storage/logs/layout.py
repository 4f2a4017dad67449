"""The text of a log file."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from rungbox.base.memory.formats import Number, Text
from rungbox.plc.storage.logs.settings import HEADER_ROWS, Column, LogSettings

STOP_MARK = "STOP TRG"
_TYPE_NAMES = {"i16": "SS", "u16": "US", "i32": "SL", "u32": "UL", "f32": "SF"}


class Record(NamedTuple):
    moment: datetime
    interval_ms: int  # since the sample before
    values: Sequence[Sequence[int]] | None  # None marks a trace's stop trigger


def header(settings: LogSettings) -> bytes:
    columns, lead = settings.columns, 3 if settings.table.mode == "trace" else 2
    rows = {
        "titles": ["Date", "Time", "Interval"][:lead]
        + [str(n) for n in range(1, len(columns) + 1)],
        "names": [""] * lead + [as_text(each.name) for each in columns],
        "comments": [""] * lead + [as_text(each.comment) for each in columns],
        "method": [""] * lead + ["MOMENT"] * len(columns),
        "types": [""] * lead + [type_name(each) for each in columns],
        "units": [""] * lead + [as_text(each.unit) for each in columns],
    }
    text = _csv(rows[name] for name in HEADER_ROWS if name in settings.table.header)
    # Without a byte-order mark, a spreadsheet reads it in the computer's own code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def lines(settings: LogSettings, records: Iterable[Record]) -> str:
    def row(record: Record) -> list[str]:
        interval = [str(record.interval_ms)] * (settings.table.mode == "trace")
        lead = [f"{record.moment:%Y/%m/%d}", f"{record.moment:%H:%M:%S}", *interval]
        if record.values is None:
            return [*lead, STOP_MARK]
        return [*lead, *map(_cell, settings.columns, record.values)]

    return "".join(",".join(row(each)) + "\r\n" for each in records)


def _cell(column: Column, cells: Sequence[int]) -> str:
    """The FP0H puts a string in quotes. Ours stays ASCII, whatever bytes have come."""
    shown = column.view.show(cells)
    if not isinstance(column.view.format, Text):
        return shown
    text = as_text(shown.encode("ascii", "backslashreplace").decode())
    return '"' + text.replace('"', '""') + '"'


def as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    is_formula = cell.lstrip().startswith(tuple("=+-@＝＋－＠")) or cell.startswith(("\t", "\r"))
    return "'" * is_formula + cell


def type_name(column: Column) -> str:
    if isinstance(format := column.view.format, Number):
        return _TYPE_NAMES[format.type.name if format.type else "i16"]
    return "STR" if isinstance(format, Text) else "BIT"


def _csv(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
