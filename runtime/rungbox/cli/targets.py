"""What ``read`` and ``write`` are pointed at: an FP device, or a Modbus item."""

import re
from collections.abc import Callable
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.devices import parse_device
from rungbox.base.memory.formats import BIT, WORD, Format, split_type
from rungbox.base.memory.literals import View
from rungbox.bench.equipment.banks import SIZE, modbus_item
from rungbox.bench.equipment.registers.addresses import item_at
from rungbox.plc.comms.declaration import Url, Values
from rungbox.wires.protocols.modbus import pdu, tcp

_MODBUS_ITEM = re.compile(
    r"HR|IR|DI|C|[0-9]", re.IGNORECASE
)  # Modbus reaches no FP device so spelt


class Target(NamedTuple):
    """Offsets count from its first word or bit."""

    format: Format
    is_bit: bool
    name: Callable[[int], str]
    query: Callable[[int, int, int, Values], object]  # station, offset, count
    advice_on_writing: str = ""  # to add if a write is refused


def target(text: str, count: int, master: Url) -> Target:
    """For ``count`` values. Raises ValueError."""
    if master.takes_modbus_items and _MODBUS_ITEM.match(text):
        return _item(text, count)
    view = View.named(text, parse_device)
    first = view.device
    first.require(count * view.size)
    is_barred = first.area in (areas.X, areas.WX) and not master.writes_inputs
    return Target(
        view.format,
        first.area.is_bit,
        lambda at: str(first.plus(at)),
        lambda station, at, size, values: master.query(station, first.plus(at), size, values),
        f". {first} is an input: set it by MC (mc://HOST:PORT), or in the workbench" * is_barred,
    )


def _item(text: str, count: int) -> Target:
    name, given = split_type(text)
    table, first = modbus_item(name)
    if given and table.holds_bits:
        raise ValueError(f"{name} is a bit, and takes no type")
    format = (given or (BIT if table.holds_bits else WORD)).within(SIZE - first)
    if first + count * format.words > SIZE:
        raise ValueError(f"that goes past {item_at(table, SIZE - 1)}")

    def spelled(at: int) -> str:
        """In the form in which it was typed."""
        if name.isdecimal():
            return f"{name[0]}{first + at + 1:0{len(name) - 1}}"
        return item_at(table, first + at, is_hex=bool(re.search("H$|0X", name.upper())))

    def query(station: int, at: int, size: int, values: Values) -> tcp.Query:
        if values is None:
            return tcp.Query(station, pdu.Request(pdu.READS[table], first + at, size))
        if table not in pdu.BLOCK_WRITES:
            raise ValueError(f"{name} is an input, which a master cannot write")
        return tcp.Query(station, pdu.write_request(table, first + at, values))

    return Target(format, table.holds_bits, spelled, query)
