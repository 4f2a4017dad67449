"""Every instruction, declared once as data. Checks, assembly, drawings and docs derive from it."""

from rungbox.program.catalog import (
    basic,
    card,
    communication,
    data,
    motion,
    numeric,
    refused,
    system,
)
from rungbox.program.catalog.spec import Spec

CATALOG: dict[str, Spec] = {
    spec.key: spec
    for specs in (
        basic.CONTACTS,
        basic.DIRECT,
        basic.COMPARES,
        basic.TIMERS,
        basic.FLOW,
        basic.STEP_LADDER,
        basic.INTERRUPTS,
        numeric.MOVE,
        numeric.ARITHMETIC,
        numeric.BCD,
        numeric.COMPARE,
        numeric.LOGIC,
        data.CONVERSIONS,
        data.SHIFTS,
        data.BITS,
        data.BUFFERS,
        data.TABLES,
        data.CONTROL,
        numeric.FLOATS,
        data.TEXT,
        data.CALENDAR,
        motion.MOTION,
        system.SYSTEM,
        communication.TRANSFERS,
        communication.ETHERNET,
        communication.ETHERNET_IP,
        communication.SERVICES,
        card.FILES,
        refused.REFUSED,
    )
    for spec in specs
}
