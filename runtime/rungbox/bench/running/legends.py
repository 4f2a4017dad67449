"""For the trace: the names of the registers in a request, and whether the user counts in hex."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from rungbox.bench.equipment.banks import modbus_item
from rungbox.bench.equipment.base import DeviceTable, Model
from rungbox.bench.equipment.slaves import Slave
from rungbox.plc.control.controller import Controller
from rungbox.program.language.program import Constant, Program
from rungbox.wires.protocols.narration import Legend, Span
from rungbox.wires.virtual.tap import Traffic

_NAMES_SHOWN = 6
_SAME_IN_HEX = range(10)


class Legends:
    def __init__(
        self,
        controllers: Mapping[str, Controller],
        devices: Mapping[str, Model],
        tables: Mapping[str, DeviceTable],
    ) -> None:
        self._controllers, self._devices, self._tables = controllers, devices, tables
        self._in_tables = {name: set(_hex_items(each)) for name, each in tables.items()}
        self._in_programs: dict[str, tuple[Program, set[int]]] = {}

    def __call__(self, request: Traffic, span: Span) -> Legend:
        master, partner = request.source.name.partition(".")[0], self._partner(request, span)
        is_hex = span.first not in _SAME_IN_HEX and any(
            span.first in self._written_in_hex(each) for each in (master, partner)
        )
        if not isinstance(slave := self._devices.get(partner), Slave):
            return Legend(is_hex, lambda values: "")
        addresses = range(span.first, span.first + span.size)
        registers = slave.map.within(span.area, addresses)
        # A word stands for its bits.
        registers = [r for r in registers if r.bit is None or not slave.map.has_word_at(r)]

        def names(values: Sequence[int] | None) -> str:
            told = [each.told(addresses, values) for each in registers[:_NAMES_SHOWN]]
            return ", ".join(told) + " ..." * (len(registers) > _NAMES_SHOWN)

        return Legend(is_hex or slave.map.is_hex(span.area, span.first), names)

    def _partner(self, request: Traffic, span: Span) -> str:
        if request.conversation.medium != "serial":
            return request.target.name
        return next(
            (
                name
                for name in request.conversation.members
                if name != request.source.name
                and getattr(self._tables.get(name), "station", None) == span.station
            ),
            "",
        )

    def _written_in_hex(self, member: str) -> set[int]:
        if member not in self._controllers:
            return self._in_tables.get(member, set())
        program, known = self._controllers[member].program, self._in_programs.get(member)
        if not known or known[0] is not program:  # it may be edited while it runs
            known = self._in_programs[member] = program, _hex_constants(program)
        return known[1]


def _hex_constants(program: Program) -> set[int]:
    """All of them, since an address may reach F146 through a block or a table."""
    operands = (operand.value for each in program.instructions for operand in each.operands)
    constants = {each for each in operands if isinstance(each, Constant)}
    in_hex, in_decimal = (
        {int(each.value) for each in constants if each.prefix == prefix} for prefix in "HK"
    )
    return in_hex - in_decimal


def _hex_items(table: DeviceTable) -> Iterator[int]:
    """As in ``values = { HR2100H = 1 }``, or on a panel's screen."""
    for _, group in table:
        for pair in group.items() if isinstance(group, dict) else ():
            for text in pair:
                if found := re.fullmatch(
                    "(C|DI|HR|IR)?([0-9A-F]+H|0X[0-9A-F]+)", str(text).upper()
                ):
                    with suppress(ValueError):
                        yield modbus_item(f"HR{found[2]}")[1]
