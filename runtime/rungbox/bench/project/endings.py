"""Whether a barcode reader ends its codes as the port that listens to it expects."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rungbox.base.settings.table import KeyProblem, Table
from rungbox.bench.equipment.got.keys import GotTable
from rungbox.bench.equipment.instruments import BarcodeReaderTable, as_bytes
from rungbox.bench.project.line_settings import sys1_commands
from rungbox.plc.comms.com_port import END_CODES
from rungbox.plc.comms.declarations import GENERAL
from rungbox.plc.comms.serial_settings import ComTable
from rungbox.program.language.program import Program
from rungbox.wires.protocols.control import spelled


class Receiver(NamedTuple):
    key: str  # that sets its ending
    line: str | None
    endings: Sequence[bytes]  # its own, and then each that its program may set


def plc_receivers(
    name: str, com: Iterable[tuple[str, ComTable]], program: Program
) -> Iterator[Receiver]:
    commands = [each for _, each in sys1_commands(program) if each.key == "end_code"]
    for label, table in com:
        if table.protocol == GENERAL:
            codes = [table.end_code, *(str(c.value) for c in commands if c.port == int(label))]
            endings = [END_CODES[each] for each in codes]
            yield Receiver(f"plc.{name}.com.{label}.end_code", table.line, endings)


def panel_receivers(tables: Mapping[str, Table]) -> Iterator[Receiver]:
    for name, table in tables.items():
        if isinstance(table, GotTable):
            for key, port in (("barcode", table.barcode), ("rfid", table.rfid)):
                if port:
                    endings = [as_bytes(port.terminator)]
                    yield Receiver(f"device.{name}.{key}.terminator", port.line, endings)


def unlike_endings(
    receivers: Sequence[Receiver], tables: Mapping[str, Table]
) -> Iterator[KeyProblem]:
    for name, table in tables.items():
        if not (isinstance(table, BarcodeReaderTable) and table.line):
            continue
        sent = [as_bytes(each + table.terminator) for each in table.codes or [""]]
        for key, line, endings in receivers:
            if line == table.line and not any(each.endswith(tuple(endings)) for each in sent):
                own = spelled(as_bytes(table.terminator)) or "nothing"
                yield KeyProblem(
                    f"device.{name}.terminator",
                    f"its codes end with {own}, and {key} waits for {spelled(endings[0])}; change "
                    f"that, or set terminator = {json.dumps(endings[0].decode('latin-1'))}",
                )
