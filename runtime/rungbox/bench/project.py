"""A project: its file found, read and checked, with its programs loaded."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from rungbox.bench.network_settings import KeyProblem, ethernet_settings, free_addresses
from rungbox.bench.schema import LOOPBACK, ConnectionTable, PlcTable, ProjectTable
from rungbox.bench.toml_file import TomlFile
from rungbox.bench.validation import validate
from rungbox.comms.settings import EthernetSettings
from rungbox.language.comments import read_comments
from rungbox.language.diagnostics import Diagnostic, ProgramError, nearest
from rungbox.language.loader import load_file
from rungbox.language.program import Program, Surroundings

PROJECT_FILE = "rungbox.toml"
# A bare program leaves the low connection numbers free for F461, and serves several clients.
_BARE_CONNECTIONS = {
    **dict.fromkeys("567", ConnectionTable(protocol="modbus-tcp", port=5020)),
    **dict.fromkeys("89", ConnectionTable(protocol="mc", port=5010)),
}


@dataclass(frozen=True)
class PlcEntry:
    name: str
    table: PlcTable
    path: Path
    program: Program
    publish: str | None
    ethernet: EthernetSettings
    warnings: list[Diagnostic]


@dataclass(frozen=True)
class Project:
    path: Path
    table: ProjectTable
    plcs: list[PlcEntry]

    @property
    def is_bare(self) -> bool:
        return self.path.suffix.lower() != ".toml"


def load_project(path: Path) -> Project:
    """From a program, a project file, or a folder that holds one."""
    if path.is_dir():
        path = _file_in(path)
    if path.suffix.lower() != ".toml":
        path.open("rb").close()  # a missing file is the caller's mistake, not a key's
        table = PlcTable.model_validate({"program": path.name, "connection": _BARE_CONNECTIONS})
        address = next(free_addresses([]))
        return Project(path, ProjectTable(), [_plc("main", table, path.parent, address, True)])
    file = TomlFile(path)
    project = validate(file)
    problems = list(_conflicts(file, project))
    addresses = free_addresses(each.address for each in project.plc.values())
    plcs = []
    for position, (name, table) in enumerate(project.plc.items()):
        with _collecting(problems, file, f"plc.{name}"):
            plcs.append(
                _plc(name, table, path.parent, table.address or next(addresses), position == 0)
            )
    if problems:
        # Several PLCs may run one program; its errors are still listed once.
        raise ProgramError({str(each): each for each in problems}.values())
    return Project(path, project, plcs)


def resolve(folder: Path, written: str) -> Path:
    return folder / written.replace("\\", "/")


def _file_in(folder: Path) -> Path:
    files = {each.name.lower(): each for each in sorted(folder.iterdir())}
    programs = [each for name, each in files.items() if name.endswith(".lad")]
    if PROJECT_FILE in files:
        return files[PROJECT_FILE]
    if len(programs) == 1:
        return programs[0]
    message = f"this folder holds neither a {PROJECT_FILE} nor exactly one .lad file"
    raise FileNotFoundError(errno.ENOENT, message, str(folder))


def _plc(name: str, table: PlcTable, folder: Path, address: str, is_first: bool) -> PlcEntry:
    system, ethernet = table.system, ethernet_settings(table, address)
    surroundings = Surroundings(folder, [each.buffer for each in ethernet.connections.values()])
    warnings: list[Diagnostic] = []
    if table.comments:
        with _reading("comments", table.comments):
            descriptions, warnings = read_comments(resolve(folder, table.comments), system.dt)
        surroundings = replace(surroundings, descriptions=descriptions)
    path = resolve(folder, table.program)
    with _reading("program", table.program):
        program = load_file(path, system, surroundings)
    publish = LOOPBACK if table.publish is None and is_first else table.publish
    return PlcEntry(
        name, table, path, program, publish or None, ethernet, [*warnings, *program.warnings]
    )


@contextmanager
def _reading(key: str, written: str) -> Iterator[None]:
    try:
        yield
    except ProgramError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise KeyProblem(
            key, f"cannot read {written}: {reason}; paths start at the project file"
        ) from None


@contextmanager
def _collecting(problems: list[Diagnostic], file: TomlFile, member: str) -> Iterator[None]:
    try:
        yield
    except ProgramError as error:
        problems += error.diagnostics
    except KeyProblem as error:
        key = f"{member}.{error.key}"
        problems.append(file.problem(key.split("."), f"{key}: {error}"))


def _conflicts(file: TomlFile, project: ProjectTable) -> Iterator[Diagnostic]:
    if not project.plc:
        yield file.problem([], 'the project is empty; add [plc.main] and program = "main.lad"')
    owners: dict[str, str] = {}
    for name, table in project.plc.items():
        if table.address and (owner := owners.setdefault(table.address, name)) != name:
            yield file.problem(
                ["plc", name, "address"], f"{owner} has address {table.address} already"
            )
    for position, fault in enumerate(project.fault):
        if fault.on not in project.plc:
            hint = nearest(fault.on, project.plc) or ", ".join(project.plc)
            yield file.problem(
                ["fault", position, "on"], f"no member {fault.on}; did you mean {hint}?"
            )
