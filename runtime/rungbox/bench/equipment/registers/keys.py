"""The keys of a register map."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from rungbox.base.settings.table import Duration, Table, spelled
from rungbox.bench.equipment.base import DeviceTable

MAX_REGISTERS, LONGEST_TEXT = 5000, 123  # a text, in words, fits one Modbus write

TEXT = re.compile(r"(?:text|string|ascii)[(\[]?([0-9]{1,9})?[)\]]?")
_TYPES = {
    spelling: name
    for name, spellings in {
        "u16": "u16 uint16 uint word unsigned16",
        "i16": "i16 int16 int s16 signed16",
        "u32": "u32 uint32 udint dword unsigned32",
        "i32": "i32 int32 dint s32 signed32",
        "f32": "f32 float32 float real",
        "bit": "bit bool boolean",
    }.items()
    for spelling in spellings.split()
}
_TABLES = {
    "holding": ("holdingregister", "hr", "4x"),
    "input": ("inputregister", "ir", "3x"),
    "coil": ("c", "0x"),
    "discrete": ("discreteinput", "di", "1x"),
}
_ORDERS = {"HL": "HL", "LH": "LH", "ABCD": "HL", "CDAB": "LH"}


def _type(written: object) -> str:
    spelling = str(written).lower().replace(" ", "")
    if found := TEXT.fullmatch(spelling):
        if found[1] and not 1 <= int(found[1]) <= 2 * LONGEST_TEXT:
            raise ValueError(f"a text has 1 to {2 * LONGEST_TEXT} characters")
        return f"text{found[1] or ''}"
    if spelling not in _TYPES:
        raise ValueError(f"{written} is not u16, i16, u32, i32, f32, bit, or a text such as text8")
    return _TYPES[spelling]


def _table(written: object) -> str:
    spelling = str(written).lower().replace(" ", "").removesuffix("s")
    for name, spellings in _TABLES.items():
        if spelling in (name, *spellings):
            return name
    raise ValueError(f"{written} is not holding, input, coil or discrete")


def _order(written: object) -> str:
    if order := _ORDERS.get(str(written).upper()):
        return order
    raise ValueError(
        f"{written} is not HL, for the high word first, or LH; for BADC or DCBA add swap_bytes"
    )


def _address(written: object) -> object:
    return str(written) if type(written) is int else written


def _ramp(written: object) -> object:
    if isinstance(written, str):
        raise ValueError("it is a number of the register's units a second, such as 10")
    return written


def _lag(written: object) -> object:
    if not isinstance(written, str):
        raise ValueError('it is a time, such as "2s"')
    return written


def _registers(written: object) -> object:
    if isinstance(written, str):
        raise ValueError(f'a file is named with another key: map = "{written}"')
    if isinstance(written, list):
        raise ValueError('give each its name, as in registers.Speed = { address = "HR0" }')
    return written


WordOrder = Annotated[str, BeforeValidator(_order)]
Number = Annotated[float, Field(allow_inf_nan=False, ge=-1e39, le=1e39)]
RegisterName = Annotated[
    str,
    Field(max_length=64),
    spelled(r"[\w--\d]\w*", "be named with letters, digits and _, and not begin with a digit"),
]


class RegisterTable(Table):
    address: Annotated[str, BeforeValidator(_address), Field(max_length=32)]
    table: Annotated[str, BeforeValidator(_table)] | None = None
    type: Annotated[str, BeforeValidator(_type)] | None = None
    bit: int | None = Field(default=None, ge=0, le=15)
    length: int | None = Field(default=None, ge=1, le=LONGEST_TEXT)
    word_order: WordOrder | None = None
    swap_bytes: bool = False
    scale: Number = 1
    unit: str = Field(default="", max_length=32)
    min: Number | None = None
    max: Number | None = None
    read_only: bool = False
    value: Any = None
    follows: str | None = None
    gain: Number | None = None
    when: str | None = None
    ramp: Annotated[Number, Field(gt=0), BeforeValidator(_ramp)] | None = None
    lag: Annotated[Duration, BeforeValidator(_lag)] | None = None


class MappedTable(DeviceTable):
    registers: Annotated[
        dict[RegisterName, RegisterTable],
        Field(max_length=MAX_REGISTERS),
        BeforeValidator(_registers),
    ] = {}
    map: str | None = None  # a CSV file, whose rows the project's loader adds to ``registers``
    word_order: WordOrder | None = None
    gaps: Literal["refuse", "zero"] = "refuse"
    behaviour: str | None = None
    options: dict[str, Any] = {}
