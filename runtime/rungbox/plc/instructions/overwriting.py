"""The warning for a reply that would be stored over the locals of a block.

Locals get words that the program does not mention. It may still reach them through an index
register, as a row of ``poll_modbus`` does, or with a long count.
"""

import logging
from weakref import WeakKeyDictionary

from rungbox.base.memory.devices import Device
from rungbox.plc.instructions.cpu import Cpu
from rungbox.program.language.program import Program

log = logging.getLogger(__name__)

_OWNERS = WeakKeyDictionary[Program, dict[int, str]]()


def warn_of_overwriting(cpu: Cpu, first: Device, words: int) -> None:
    """Once for each instruction and each block that it spoils."""
    program = cpu.host.program
    if not program.locals or first.area is not program.system.dt:
        return
    if (owners := _OWNERS.get(program)) is None:
        owners = _OWNERS[program] = _owners(program)
    if not (hit := owners.keys() & range(first.offset, first.offset + words)):
        return
    owner, warned = owners[min(hit)], cpu.memo.inputs
    if not warned.get(owner):
        warned[owner] = True
        log.warning(
            "%s: a reply for %s is stored over DT%d, a local of %s; give its words a NAME, as in "
            "NAME Reply = %s, and the locals go elsewhere",
            *(cpu.host.name, first, min(hit), owner, first),
        )


def _owners(program: Program) -> dict[int, str]:
    """The call that has each DT, except for the locals that are there to take a reply."""
    targets = (each.operands[-1] for each in program.instructions if each.spec.key == "F146")
    meant = {each.value for each in targets if each.is_local}
    owners: dict[int, str] = {}
    for key, (first, size) in program.locals.items():
        if isinstance(first, Device) and first.area is program.system.dt:
            words = [first.plus(n) for n in range(size)]
            if meant.isdisjoint(words):
                call = program.calls[key.owner].instruction
                owner = f"{call.spec.title} on line {call.place.home.line}"
                owners |= {each.offset: owner for each in words}
    return owners
