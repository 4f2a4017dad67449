"""The keys of LOG0 to LOG3."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from rungbox.base.memory.devices import Device
from rungbox.base.memory.formats import Format, Number, Text, split_type
from rungbox.base.memory.literals import View
from rungbox.base.settings.table import Duration, KeyProblem, Table, about_key, spelled
from rungbox.base.time.clock import MILLISECOND
from rungbox.base.time.durations import parse_duration

MAX_RECORDS, MAX_FILES, MAX_COLUMNS = 60_000, 2000, 182
MAX_STRING = 20  # bytes
HeaderRow = Literal["titles", "names", "comments", "method", "types", "units"]
HEADER_ROWS: list[HeaderRow] = ["titles", "names", "comments", "method", "types", "units"]
TimeOfDay = Annotated[
    str, spelled(r"([01][0-9]|2[0-3]):[0-5][0-9]", 'be a time of day, such as "06:30"')
]
FileName = Annotated[
    str,
    Field(max_length=64),
    spelled(
        r'[^\x00-\x1f\x7f\\/:*?"<>|]+', "be fit for a file's name, with none of \\ / : * ? \" < > |"
    ),
]


class ColumnTable(Table):
    device: str
    name: str | None = None
    comment: str | None = None
    unit: str = ""


class LogTable(Table):
    name: FileName = "Sample"
    mode: Literal["log", "trace"] = "log"
    start: Literal["auto", "instruction"] = "auto"
    data: list[
        Annotated[
            ColumnTable, BeforeValidator(lambda v: {"device": v} if isinstance(v, str) else v)
        ]
    ] = Field(min_length=1, max_length=MAX_COLUMNS)
    header: list[HeaderRow] = HEADER_ROWS
    every: Duration | None = None
    on: str | None = None
    records: int = Field(default=MAX_RECORDS, ge=1, le=MAX_RECORDS)
    close_every: Duration | None = None
    close_at: TimeOfDay | None = None
    close_on: str | None = None
    records_after: int = Field(default=0, ge=0, le=MAX_RECORDS)
    files: int = Field(default=MAX_FILES, ge=1, le=MAX_FILES)


class Column(NamedTuple):
    view: View
    name: str
    comment: str
    unit: str


def _logged(format: Format | None) -> Format | None:
    """As the FP0H can log it."""
    if isinstance(format, Number | Text) and format.is_high_first:
        raise ValueError("the FP0H logs the low half first; have the program swap the halves")
    if not isinstance(format, Text):
        return format
    if format.is_counted:
        raise ValueError("the FP0H logs no counted text; give the word after the count, with :text")
    if format.is_fixed and format.length > MAX_STRING:
        raise ValueError(f"the FP0H logs up to {MAX_STRING} characters in a column; use several")
    return format if format.is_fixed else Text(MAX_STRING)


@dataclass(frozen=True)
class LogSettings:
    table: LogTable
    columns: list[Column]
    period: int  # 0 for none
    trigger: Device | None
    closer: Device | None  # in trace mode, the stop trigger

    @classmethod
    def of(
        cls,
        table: LogTable,
        key: str,
        find: Callable[[str], Device],
        describe: Callable[[Device], str],
    ) -> "LogSettings":
        def column(each: ColumnTable) -> Column:
            name, format = split_type(each.device)
            if "." in name and not name.partition(".")[2].isdecimal():
                raise ValueError(
                    f"a PLC logs only its own devices; have the program read {name} into one"
                )
            view = View.of(find(name), _logged(format))
            comment = describe(view.device) if each.comment is None else each.comment
            return Column(view, each.name or name, comment, each.unit)

        def bit(name: str) -> Device | None:
            with about_key(f"{key}.{name}"):
                if (written := getattr(table, name)) and not find(written).area.is_bit:
                    raise ValueError(f"{written} is not a bit")
                return find(written) if written else None

        with about_key(f"{key}.data"):
            columns = [column(each) for each in table.data]
        trigger, closer = bit("on"), bit("close_on")
        for name in ("every", "close_every"):
            if getattr(table, name) and parse_duration(getattr(table, name)) < MILLISECOND:
                raise KeyProblem(f"{key}.{name}", "the shortest period is 1ms")
        return cls(table, columns, parse_duration(table.every or "0"), trigger, closer)
