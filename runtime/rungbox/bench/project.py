"""A project: its file found, read and checked, with its programs loaded."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from rungbox.bench.schema import LOOPBACK, ConnectionTable, PlcTable, ProjectTable
from rungbox.bench.toml_file import TomlFile
from rungbox.bench.validation import validate
from rungbox.language.comments import read_comments
from rungbox.language.diagnostics import Diagnostic, ProgramError
from rungbox.language.loader import load_file
from rungbox.language.program import Program, Surroundings

PROJECT_FILE = "rungbox.toml"
SYSTEM_CONNECTION = 0
_FIRST_USER_PORT = 60000
# A bare program leaves the low connection numbers free for F461, and serves several clients.
_BARE_CONNECTIONS = dict.fromkeys("567", ConnectionTable(protocol="modbus-tcp", port=5020))


@dataclass(frozen=True)
class ServerPort:
    protocol: str
    port: int
    numbers: list[int]  # of the connections that share it
    key: str  # the project key that sets it


@dataclass(frozen=True)
class PlcEntry:
    name: str
    table: PlcTable
    path: Path
    program: Program
    publish: str | None
    ports: list[ServerPort]
    warnings: list[Diagnostic]


@dataclass(frozen=True)
class Project:
    path: Path
    plcs: list[PlcEntry]
    start_time: datetime | None = None

    @property
    def is_bare(self) -> bool:
        return self.path.suffix.lower() != ".toml"


class _Unreadable(Exception):
    """A file that a key names."""

    def __init__(self, key: str, cause: Exception) -> None:
        self.key, self.cause = key, cause


def load_project(path: Path) -> Project:
    """From a program, a project file, or a folder that holds one."""
    if path.is_dir():
        path = _file_in(path)
    if path.suffix.lower() != ".toml":
        table = PlcTable.model_validate({"program": path.name, "connection": _BARE_CONNECTIONS})
        try:
            return Project(path, [_entry("main", table, path.parent, is_first=True)])
        except _Unreadable as error:
            raise error.cause from None
    file = TomlFile(path)
    project = validate(file)
    problems = list(_conflicts(file, project))
    plcs = []
    for position, (name, table) in enumerate(project.plc.items()):
        try:
            plcs.append(_entry(name, table, path.parent, is_first=position == 0))
        except ProgramError as error:
            problems += error.diagnostics
        except _Unreadable as error:
            reason = getattr(error.cause, "strerror", error.cause)
            written = getattr(table, error.key)
            message = f"cannot read {written}: {reason}; paths start at the project file"
            problems.append(file.problem(["plc", name, error.key], message))
    if problems:
        # Several PLCs may run one program; its errors are still listed once.
        raise ProgramError({str(each): each for each in problems}.values())
    return Project(path, plcs, project.start_time)


def _entry(name: str, table: PlcTable, folder: Path, is_first: bool) -> PlcEntry:
    system, surroundings = table.system, Surroundings(folder)
    warnings: list[Diagnostic] = []
    if table.comments:
        with _reading("comments"):
            descriptions, warnings = read_comments(resolve(folder, table.comments), system.dt)
        surroundings = replace(surroundings, descriptions=descriptions)
    path = resolve(folder, table.program)
    with _reading("program"):
        program = load_file(path, system, surroundings)
    publish = LOOPBACK if table.publish is None and is_first else table.publish
    ports = _ports(name, table)
    return PlcEntry(
        name, table, path, program, publish or None, ports, [*warnings, *program.warnings]
    )


def resolve(folder: Path, written: str) -> Path:
    return folder / written.replace("\\", "/")


@contextmanager
def _reading(key: str) -> Iterator[None]:
    try:
        yield
    except ProgramError:
        raise
    except (OSError, ValueError) as error:
        raise _Unreadable(key, error) from None


def _file_in(folder: Path) -> Path:
    files = {each.name.lower(): each for each in sorted(folder.iterdir())}
    programs = [each for name, each in files.items() if name.endswith(".lad")]
    if PROJECT_FILE in files:
        return files[PROJECT_FILE]
    if len(programs) == 1:
        return programs[0]
    message = f"this folder holds neither a {PROJECT_FILE} nor exactly one .lad file"
    raise FileNotFoundError(errno.ENOENT, message, str(folder))


def _ports(name: str, table: PlcTable) -> list[ServerPort]:
    """Consecutive connections with equal settings form a group on one port."""
    system = f"plc.{name}.system_port"
    ports = [ServerPort("mewtocol-com", table.system_port, [SYSTEM_CONNECTION], system)]
    previous = None
    for label, connection in sorted(table.connection.items()):
        number = int(label)
        if connection.port and connection == previous and ports[-1].numbers[-1] == number - 1:
            ports[-1].numbers.append(number)
        else:
            port, key = connection.port or _FIRST_USER_PORT + number, f"plc.{name}.connection"
            ports.append(ServerPort(connection.protocol, port, [number], f"{key}.{number}.port"))
        previous = connection
    return ports


def _conflicts(file: TomlFile, project: ProjectTable) -> Iterator[Diagnostic]:
    if not project.plc:
        yield file.problem([], 'the project is empty; add [plc.main] and program = "main.lad"')
    for name, table in project.plc.items():
        taken: dict[int, str] = {}
        for each in _ports(name, table):
            if taken.setdefault(each.port, each.key) != each.key:
                yield file.problem(
                    each.key.split("."),
                    f"port {each.port} is taken by {taken[each.port]}; connections share a port "
                    "only if they are consecutive and their settings are equal",
                )
            if not 1 <= each.port + table.port_offset <= 65535:
                message = f"port_offset takes port {each.port} outside 1-65535"
                yield file.problem(["plc", name, "port_offset"], message)
