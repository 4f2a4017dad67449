"""The system registers. No manual with their names was to hand, so they go by number."""

from collections.abc import Iterator

from rungbox.base.memory.system import BOUNDARIES, TIMEOUT_UNIT_MS, SystemRegisters
from rungbox.bench.project.loading import PlcEntry
from rungbox.export.settings.page import Item, Page, Term, counted
from rungbox.plc.comms.com_port import FACTORY_UART
from rungbox.plc.comms.declarations import GENERAL
from rungbox.plc.comms.link.settings import PLC_LINK

DIALOG = ("Options", "System register settings")

_BOUNDARY_NAMES = {
    5: "Counter starting number",
    6: "First held timer or counter",
    7: "First held internal relay word (WR)",
    8: "First held data register (DT)",
    10: "First held link relay word (WL) of PLC link 0",
    11: "First held link relay word (WL) of PLC link 1",
    12: "First held link register (LD) of PLC link 0",
    13: "First held link register (LD) of PLC link 1",
}
_CHOICES = {
    14: ("hold_step_ladder", "Step ladder processes", ("Not held", "Held")),
    20: ("duplicate_coils", "Duplicate output", ("Prohibited", "Allowed")),
    26: ("on_operation_error", "On an operation error", ("Stop", "Continue")),
}
_COM_MODES = {
    "mewtocol-com": "MEWTOCOL-COM (computer link)",
    "modbus-rtu": "MODBUS RTU",
    PLC_LINK: "PLC link",
    GENERAL: "General-purpose communication",
}
_PARITIES = {"N": "None", "O": "Odd", "E": "Even"}
_END_CODES = {"cr": "CR", "crlf": "CR+LF", "etx": "ETX", "none": "None"}


def system_pages(plc: PlcEntry) -> Iterator[Page]:
    system, factory = plc.program.system, SystemRegisters()
    # Always listed with another size, since what FPWIN then makes of the boundary is not known.
    is_resized = system.program_size != factory.program_size
    items = [
        Item(
            "program_size",
            "No.0 Sequence program area capacity",
            system.program_size,
            factory.program_size,
        )
    ]
    for number, key in BOUNDARIES.items():
        default = None if is_resized and key == "hold_dt_from" else factory.read(number)
        name = f"No.{number} {_BOUNDARY_NAMES[number]}"
        items.append(Item(key, name, system.read(number), default))
    for number, (key, name, choices) in _CHOICES.items():
        value, usual = (Term(choices[each.read(number)]) for each in (system, factory))
        items.append(Item(key, f"No.{number} {name}", value, usual))
    yield Page(DIALOG, "", items)
    name, time = "No.32 Time-out of SEND/RECV and RMRD/RMWT", system.send_recv_timeout_ms
    timeout = counted("send_recv_timeout_ms", name, time, TIMEOUT_UNIT_MS, "ms", 0)._replace(
        value=f"{system.read(32) * TIMEOUT_UNIT_MS:g}",
        default=f"{factory.send_recv_timeout_ms:g}",
        remark="ms",
    )
    yield Page((*DIALOG, "Time settings"), "", [timeout], "2.3.2")


def com_pages(plc: PlcEntry) -> Iterator[Page]:
    for number, (table, buffer) in sorted(plc.com.items()):
        uart, usual = table.uart(FACTORY_UART), FACTORY_UART
        # F159 can switch a port to general-purpose mode, which then needs these.
        is_general = table.protocol == GENERAL or bool(buffer)
        mode, usual_mode = (Term(_COM_MODES.get(p, p)) for p in (table.protocol, "mewtocol-com"))
        parity, usual_parity = (_PARITIES[each.format[1]] for each in (uart, usual))
        items = [
            Item("station", "Station number", table.station, 1),
            Item("protocol", "Communication mode", mode, usual_mode),
            Item("baud", "Baud rate", uart.baud, usual.baud, remark="bit/s"),
            Item("format", "Data length", uart.format[0], usual.format[0], remark="bits"),
            Item("format", "Parity", parity, usual_parity),
            Item("format", "Stop bits", uart.format[2], usual.format[2]),
            Item("end_code", "End code", _END_CODES[table.end_code], "CR", is_general),
            Item(
                "start_code", "Start code", "STX" * table.start_code or "None", "None", is_general
            ),
            *buffer_items(buffer, is_general, None),
        ]
        remark = "COM1 and COM2 need a communication cassette." if number else ""
        yield Page((*DIALOG, f"COM{number} port"), f"com.{number}", items, remark=remark)


def buffer_items(buffer: range, applies: bool, default: int | None) -> list[Item]:
    key = "receive_buffer"
    return [
        Item(key, "Receive buffer starting address", buffer.start, default, applies, "DT"),
        Item(key, "Receive buffer capacity", len(buffer), default, applies, "words"),
    ]
