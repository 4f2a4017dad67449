"""Whether a program that needs an SD card has one."""

from collections.abc import Iterator

from rungbox.bench.project.schema import PlcTable
from rungbox.program.catalog.card import FILES
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.program import Program


def lacking_card(program: Program, table: PlcTable) -> Iterator[Diagnostic]:
    uses = (each for each in program.instructions if each.spec in FILES)
    if not table.sd_card and (first := next(uses, None)):
        message = (
            f"{first.mnemonic} is sure to fail: there is no SD card; "
            'add sd_card = "sd" to the PLC\'s table in rungbox.toml'
        )
        yield Diagnostic(first.place.home, message, is_error=False)
