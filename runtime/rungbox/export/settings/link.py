"""The system registers of PLC link 0 and 1."""

from collections.abc import Iterator

from rungbox.base.memory.link_areas import CHOICE_REGISTER, FIRST_REGISTERS
from rungbox.base.memory.system import SystemRegisters
from rungbox.bench.project.loading import PlcEntry
from rungbox.export.settings.page import Item, Page, Term
from rungbox.export.settings.registers import DIALOG

# By their places among a link's registers.
_ITEMS = {
    0: ("relay_words", "Range of link relays used", "words"),
    1: ("register_words", "Range of link registers used", "words"),
    2: ("send_relays", "First link relay word sent", "WL"),
    3: ("send_relays", "Link relay words sent", "words"),
    4: ("send_registers", "First link register sent", "LD"),
    5: ("send_registers", "Link registers sent", "words"),
    7: ("highest_station", "Highest station number", ""),
}
_ALLOCATIONS = (Term("Normal"), Term("Reverse"))


def link_pages(plc: PlcEntry) -> Iterator[Page]:
    system, factory = plc.program.system, SystemRegisters()
    for link, first in enumerate(FIRST_REGISTERS):
        items = [
            Item(
                key, f"No.{first + n} {name}", system.read(first + n), factory.read(first + n)
            )._replace(remark=unit)
            for n, (key, name, unit) in _ITEMS.items()
        ]
        if not link:
            name = f"No.{CHOICE_REGISTER} Allocation of PLC link 0 and 1"
            chosen = _ALLOCATIONS[system.read(CHOICE_REGISTER)]
            items.insert(-1, Item(".use_link", name, chosen, _ALLOCATIONS[0]))
        yield Page((*DIALOG, f"PLC link {link}"), f"link.{link}", items)
