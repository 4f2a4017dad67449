"""``export``: what is needed to enter a project into FPWIN GR7."""

import sys
from pathlib import Path

from rungbox.base.host.files import replace_file
from rungbox.cli.exits import WRONG_USAGE, CommandError
from rungbox.cli.outputs import filling
from rungbox.cli.sources import Subject
from rungbox.export.files import export_of
from rungbox.program.language.diagnostics import about_encodings


def export(subject: Subject, folder: Path) -> None:
    project = subject.load()
    if not project.plcs:
        raise CommandError("the project has no PLC, so there is nothing to export", WRONG_USAGE)
    warnings = [*project.warnings, *(each for plc in project.plcs for each in plc.warnings)]
    for warning in (*project.outside, *about_encodings(warnings)):
        print(warning, file=sys.stderr)
    files, findings, steps = export_of(project)
    with filling(folder):
        for name, data in files.items():
            replace_file(folder / name, data)
    print(f"Wrote {len(files)} files in {folder}")
    for plc, (name, found) in zip(project.plcs, findings.items(), strict=True):
        lacks = sum(each.is_lack for each in found)
        counts = f"lacking on the FP0H: {lacks}; also to see to: {len(found) - lacks}"
        print(f"{plc.name}: {steps[plc.name]} steps; {counts}" + f". Read {name}" * bool(found))
