"""A project's SD cards: a program that needs one, and the size of a student's."""

from collections.abc import Iterator

from rungbox.bench.project.schema import PlcTable, ProjectTable
from rungbox.program.catalog.card import FILES
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.program import Program

STUDENT_CARD_MB = 8


def lacking_card(program: Program, table: PlcTable) -> Iterator[Diagnostic]:
    uses = (each for each in program.instructions if each.spec in FILES)
    if not table.sd_card and (first := next(uses, None)):
        message = (
            f"{first.mnemonic} is sure to fail: there is no SD card; "
            'add sd_card = "sd" to the PLC\'s table in rungbox.toml'
        )
        yield Diagnostic(first.place.home, message, is_error=False)


def with_small_cards(project: ProjectTable) -> ProjectTable:
    """So that a student's program cannot fill the teacher's disk."""
    plcs = {
        name: each.model_copy(update={"sd_card_mb": min(each.sd_card_mb, STUDENT_CARD_MB)})
        for name, each in project.plc.items()
    }
    return project.model_copy(update={"plc": plcs})
