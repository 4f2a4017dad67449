"""A register's address, in the forms that data sheets print."""

import re
from typing import Literal, NamedTuple

from rungbox.base.settings.table import KeyProblem, about_key
from rungbox.bench.equipment.banks import SIZE, Area, mc_item, modbus_item
from rungbox.bench.equipment.registers.keys import RegisterTable
from rungbox.wires.protocols.mc.messages import Kind
from rungbox.wires.protocols.modbus.pdu import Table

_TABLES = dict(zip(("coil", "discrete", "holding", "input"), Table, strict=True))
_LETTERS = dict(zip(Table, ("C", "DI", "HR", "IR"), strict=True))
_HEX = re.compile(r"(?:0X|H|16#)([0-9A-F]+)|([0-9A-F]+)H")
_REFERENCE = re.compile(r"[0134](?!0+$)[0-9]{4,5}")


class Address(NamedTuple):
    area: Area
    number: int
    # "plain" counts from 0 and "reference", as 40001, from 1; both are digits alone.
    form: Literal["plain", "reference", "hex", "lettered"]


def holds_bits(area: Area) -> bool:
    return area.is_bit if isinstance(area, Kind) else area.holds_bits


def item_at(area: Area, number: int, is_hex: bool = False) -> str:
    if isinstance(area, Kind):
        return area.spelled(number)
    return _LETTERS[area] + (f"{number:04X}H" if is_hex else str(number))


def mc_address(keys: RegisterTable) -> Address:
    if keys.table:
        raise KeyProblem("table", "only Modbus has tables; the address names the device, as D100")
    with about_key("address"):
        return Address(*mc_item(keys.address), "lettered")


def modbus_address(keys: RegisterTable) -> Address:
    text, stated = keys.address.upper().replace(" ", ""), _TABLES.get(keys.table or "")
    is_bit = keys.type == "bit" and keys.bit is None
    usual = stated or (Table.COILS if is_bit else Table.HOLDING_REGISTERS)
    with about_key("address"):
        if (found := _HEX.fullmatch(text)) and not _is_coil(text, keys, usual):
            address = Address(usual, int(found[1] or found[2], 16), "hex")
        elif _REFERENCE.fullmatch(text):
            address = _reference(text, keys, usual)
        elif re.fullmatch("0|[1-9][0-9]*", text):
            address = Address(usual, int(text), "plain")
        elif re.fullmatch("(C|DI|HR|IR)([0-9]+|[0-9A-F]+H|0X[0-9A-F]+)", text):
            is_hex = text.endswith("H") or "0X" in text
            address = Address(*modbus_item(text), "hex" if is_hex else "lettered")
        else:
            raise ValueError(_about_spelling(keys.address))
        if address.number >= SIZE:
            raise ValueError(f"{keys.address} is beyond the last address, {SIZE - 1}")
        if stated not in (None, address.area):
            raise ValueError(f"{keys.address} is not in the {keys.table} table")
    return address


def _is_coil(text: str, keys: RegisterTable, usual: Table) -> bool:
    """C350H is a number in hex, and also coil 350H."""
    if not re.fullmatch("C[0-9A-F]+H", text):
        return False
    if not (keys.type or keys.table):
        raise ValueError(f"{text} may be a coil or a register; give its type, or write HR{text}")
    return usual is Table.COILS


def _reference(text: str, keys: RegisterTable, usual: Table) -> Address:
    number = int(text)
    table, offset = modbus_item(text)
    # 12288 is more often 3000H than a discrete input, so a bit must be asked for.
    is_doubted = table is Table.DISCRETE_INPUTS and not usual.holds_bits
    if is_doubted and keys.table:
        return Address(usual, number, "plain")
    if is_doubted or (keys.table and table is not usual):
        raise ValueError(
            f"counted from 1, {text} is {table.value} {offset}; write {item_at(table, offset)} "
            f"for that, or {item_at(usual, number)} for {usual.value} {number}"
        )
    return Address(table, offset, "reference")


def _about_spelling(text: str) -> str:
    if re.fullmatch("[0-9A-Fa-f]{1,4}", text):
        decimal = f", or {int(text)} if it is decimal" if text.isdecimal() else ""
        return f"write {text}H if {text} is hex{decimal}"
    bit = "; a word's bit goes in the key bit" if re.search(r"\.b?[0-9]{1,2}$", text) else ""
    return f"{text} is not a Modbus address such as 12, 0CH, 0x0C, IR12, IR0CH or 30013{bit}"
