"""What ``read`` and ``write`` are pointed at: an FP device, a Modbus item or an MC device."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device, parse_device
from rungbox.base.memory.formats import BIT, WORD, Format, Text, split_type
from rungbox.base.memory.literals import View
from rungbox.bench.equipment.banks import SIZE, Area, mc_item, modbus_item
from rungbox.bench.equipment.registers.addresses import holds_bits, item_at
from rungbox.plc.comms.declaration import Url, Values
from rungbox.wires.protocols.mc import fp_map, messages
from rungbox.wires.protocols.modbus import pdu, tcp

_MODBUS_ITEM = re.compile(
    r"HR|IR|DI|C|[0-9]", re.IGNORECASE
)  # Modbus reaches no FP device so spelt
_IN_BOTH = ("X", "Y", "R", "L")  # the letters that the FP has as well as MC
_MC_SIZE = 1 << 24


class Target(NamedTuple):
    """Offsets count from its first word or bit."""

    format: Format
    is_bit: bool
    name: Callable[[int], str]
    query: Callable[[int, int, int, Values], object]  # station, offset, count
    advice_on_writing: str = ""  # to add if a write is refused
    note: str = ""  # to add if any request is

    def advice(self, is_write: bool) -> str:
        """What may be behind a refusal."""
        format, advice = self.format, self.note + self.advice_on_writing * is_write
        if isinstance(format, Text) and not format.is_fixed and not self.advice_on_writing:
            kind = "counted" if format.is_counted else "text"
            advice += (
                f". With no length, :{kind} is up to {format.words} words; give the number of "
                f"characters that the field has, as in {self.name(0)}:{kind}8"
            )
        return advice


def target(text: str, count: int, master: Url) -> Target:
    """For ``count`` values. Raises ValueError."""
    if master.takes_modbus_items and _MODBUS_ITEM.match(text):
        return _modbus_target(text, count)
    if master.takes_mc_items and _is_mc_only(text.partition(":")[0]):
        return _mc_target(text, count)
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
        _about_mc_name(first) if master.takes_mc_items else "",
    )


def _format(name: str, given: Format | None, area: Area, room: int, count: int) -> Format:
    if given and holds_bits(area):
        raise ValueError(f"{name} is a bit, and takes no type")
    format = (given or (BIT if holds_bits(area) else WORD)).within(room)
    if count * format.words > room:
        last = (_MC_SIZE if isinstance(area, messages.Kind) else SIZE) - 1
        raise ValueError(f"that goes past {item_at(area, last)}")
    return format


def _is_mc_only(name: str) -> bool:
    try:
        return mc_item(name)[0].name not in _IN_BOTH
    except ValueError:
        return False


def _about_mc_name(device: Device) -> str:
    if device.area.prefix not in _IN_BOTH:
        return ""
    kind, address = fp_map.mc_address(device)
    sent = kind.spelled(address)
    return f". {device} is taken as the FP's device, which MC calls {sent}" * (sent != str(device))


def _mc_target(text: str, count: int) -> Target:
    name, given = split_type(text)
    kind, first = mc_item(name)
    return Target(
        _format(name, given, kind, _MC_SIZE - first, count),
        kind.is_bit,
        lambda at: kind.spelled(first + at),
        lambda _, at, size, values: messages.Query(kind, first + at, size, kind.is_bit, values),
    )


def _modbus_target(text: str, count: int) -> Target:
    name, given = split_type(text)
    table, first = modbus_item(name)
    format = _format(name, given, table, SIZE - first, count)
    if isinstance(format, Text) and format.is_high_first is None and not format.is_counted:
        format = replace(format, is_high_first=True)  # as an instrument with a map has it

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
