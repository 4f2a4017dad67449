"""``import``: an FPWIN Pro project, written as a program and a project file."""

import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from rungbox.base.host.files import replace_file
from rungbox.bench.project.loading import BARE_CONNECTIONS, PROJECT_FILE, load_project
from rungbox.bench.project.schema import FORMAT_VERSION
from rungbox.cli.exits import WRONG_USAGE, CommandError, as_typed
from rungbox.cli.outputs import filling
from rungbox.program.fpwin.opening import Opened, is_pro_file, open_program
from rungbox.program.language.diagnostics import ProgramError

PROGRAM_FILE = "main.lad"


def import_project(file: Path, folder: Path) -> None:
    if file.is_dir() or (folder.is_file() and not file.exists()):
        raise CommandError("name the .pro file first, and then the new folder", WRONG_USAGE)
    opened = open_program(file)
    if not is_pro_file(file):
        _refuse_text(file)
    with filling(folder):
        replace_file(folder / PROGRAM_FILE, "\n".join(opened.source.lines).encode())
        replace_file(folder / PROJECT_FILE, "\n".join(_project_lines(opened)).encode() + b"\n")
    for warning in opened.warnings:
        print(warning, file=sys.stderr)
    wrote = f"Wrote {folder / PROGRAM_FILE} and {folder / PROJECT_FILE}"
    try:
        steps = load_project(folder).plcs[0].program.steps
    except ProgramError as error:
        raise CommandError(f"{wrote}, but the program does not load yet:\n{error}") from None
    print(f"{wrote}: {steps} steps. Next: rungbox run {as_typed(folder)}")


def _refuse_text(file: Path) -> None:
    load_project(file, runs_python=False)  # which names any other format, and the way in
    message = f"{file} is text already, and needs no import; run it with rungbox run"
    raise CommandError(message, WRONG_USAGE)


def _project_lines(opened: Opened) -> Iterator[str]:
    yield f"version = {FORMAT_VERSION}"
    yield "\n# The system registers and the COM ports are those of the FPWIN Pro project."
    system = dict(opened.system)
    inner = {"com": opened.com, "link": system.pop("link", {})}
    yield from _table("plc.main", {"program": PROGRAM_FILE, **system})
    for name, tables in inner.items():
        for number, keys in tables.items():
            yield ""
            yield from _table(f"plc.main.{name}.{number}", keys)
    yield "\n# The project's Ethernet settings are not read. These are the ports of a bare program."
    yield "[plc.main.connection]"
    for number, each in BARE_CONNECTIONS.items():
        yield f'{number} = {{ protocol = "{each.protocol}", port = {each.port} }}'


def _table(name: str, keys: Mapping[str, object]) -> Iterator[str]:
    """JSON writes numbers, booleans and plain words as TOML does."""
    yield f"[{name}]"
    yield from (f"{key} = {json.dumps(value)}" for key, value in keys.items())
