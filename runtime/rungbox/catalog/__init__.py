"""Every instruction, declared once as data. Checks, assembly, drawings and docs derive from it."""

from rungbox.catalog import basic, numeric
from rungbox.catalog.spec import Spec

CATALOG: dict[str, Spec] = {
    spec.key: spec
    for specs in (
        basic.CONTACTS,
        basic.COMPARES,
        basic.TIMERS,
        basic.FLOW,
        numeric.MOVE,
        numeric.ARITHMETIC,
        numeric.COMPARE,
    )
    for spec in specs
}
