"""A project: its file found, read and checked, with its programs loaded."""

import errno
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from pydantic import ValidationError

from rungbox.base.host.errors import reason
from rungbox.base.memory import areas
from rungbox.base.memory.image import Memory
from rungbox.base.settings.own_classes import check_unrun, is_own_class
from rungbox.base.settings.table import (
    LOOPBACK,
    KeyProblem,
    MemberTable,
    about_key,
    all_warnings,
    resolve,
)
from rungbox.base.time.clock import Clock
from rungbox.bench.equipment.base import DeviceTable, Model, Site
from rungbox.bench.equipment.models import MODELS
from rungbox.bench.equipment.own import OwnDevice, UnrunDevice
from rungbox.bench.equipment.remote_io import MAX_CONNECTIONS, RemoteIo
from rungbox.bench.plants.plant import Plant, PlantEntry, PlantTable, terminal
from rungbox.bench.project import partners, scan_lists
from rungbox.bench.project.card_use import lacking_card
from rungbox.bench.project.conflicts import conflicts, given_addresses, unknown_targets
from rungbox.bench.project.driver_wiring import miswired_drivers
from rungbox.bench.project.endings import panel_receivers, plc_receivers, unlike_endings
from rungbox.bench.project.line_settings import Drop, device_drops, mismatches, plc_drops
from rungbox.bench.project.link_wiring import LinkWiring, check_link_ports
from rungbox.bench.project.network_settings import (
    com_settings,
    ethernet_settings,
    forbidden_port_pairs,
    free_addresses,
    overlapping_buffers,
)
from rungbox.bench.project.path_keys import outside_paths, python_files
from rungbox.bench.project.register_maps import RegisterMaps
from rungbox.bench.project.scan_list_programs import scan_list_warnings
from rungbox.bench.project.schema import ConnectionTable, PlcTable, ProjectTable
from rungbox.bench.project.service_settings import service_settings
from rungbox.bench.project.toml_file import TomlFile
from rungbox.bench.project.validation import validate, validate_table
from rungbox.plc.comms.com_port import ComSettings
from rungbox.plc.comms.services import ServiceSettings
from rungbox.plc.comms.settings import EthernetSettings
from rungbox.program.fpwin.opening import Opened, is_pro_file, only_program, open_program
from rungbox.program.language.comments import read_comments
from rungbox.program.language.diagnostics import Diagnostic, ProgramError, printable
from rungbox.program.language.loader import load_source, text_source
from rungbox.program.language.program import Program, Surroundings
from rungbox.wires.virtual.faults import Conditions
from rungbox.wires.virtual.lan import Lan
from rungbox.wires.virtual.serial.lines import Lines

log = logging.getLogger(__name__)

PROJECT_FILE = "rungbox.toml"
_NO_TEXTS: Mapping[Path, str] = {}
# A bare program leaves the low connection numbers free for F461, and serves several clients.
BARE_CONNECTIONS = {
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
    services: ServiceSettings
    com: dict[int, ComSettings]
    warnings: list[Diagnostic]


@dataclass(frozen=True)
class DeviceEntry:
    name: str
    model: type[Model]
    table: DeviceTable
    folder: Path
    address: str
    publish: str | None

    def build(self, lan: Lan, lines: Lines, seed: int) -> Model:
        site = Site(self.name, self.folder, lan, lines, self.address, Conditions(self.name, seed))
        return self.model.built(site, self.table)


@dataclass(frozen=True)
class Project:
    """Its paths are absolute. Only the names in its messages are as they were typed."""

    path: Path
    table: ProjectTable
    plcs: list[PlcEntry]
    devices: Sequence[DeviceEntry] = ()
    plants: Sequence[PlantEntry] = ()
    options: Mapping[str, str] = field(default_factory=dict)  # keys from the command line
    warnings: Sequence[Diagnostic] = ()  # about its keys; each PLC has its program's
    outside: Sequence[Diagnostic] = ()  # those of the warnings that name a path outside its folder

    @property
    def is_bare(self) -> bool:
        return self.path.suffix.lower() != ".toml"

    @property
    def data_folders(self) -> list[str]:
        """Its SD cards and its servers' folders, as they are written."""
        cards = {each.sd_card for each in self.table.plc.values()}
        return sorted(
            filter(None, cards | {each.get("folder") for each in self.table.device.values()})
        )

    @property
    def encoding(self) -> str | None:
        """Of the files that belong to no one PLC, such as scenarios."""
        return self.plcs[0].table.encoding if self.plcs else self.table.encoding


def load_project(
    path: Path,
    adapt: Callable[[ProjectTable], ProjectTable] = lambda table: table,
    encoding: str | None = None,
    runs_python: bool = True,
    texts: Mapping[Path, str] = _NO_TEXTS,
    libraries: Mapping[str, Path] | None = None,
) -> Project:
    """From a program, a project file, or a folder that holds one. ``adapt`` may change its keys.

    ``encoding`` is that of the project file itself. Without ``runs_python``, users' own classes
    are only read, and the project is not fit to run. ``texts`` stand in for program files, by
    their resolved paths. Such a text can ``USE`` only ``libraries``, if they are given, and
    Rungbox's own.
    """
    if path.is_dir():
        path = _file_in(path)
    absolute = path.absolute()  # now, since a user's class may change the working folder
    if path.suffix.lower() != ".toml":
        path.open("rb").close()  # a missing file is the caller's mistake, not a key's
        table = PlcTable.model_validate({"program": path.name, "connection": BARE_CONNECTIONS})
        project, address = adapt(ProjectTable(plc={"main": table})), next(free_addresses([]))
        plc = _plc(
            "main", project.plc["main"], path.parent, address, True, texts, libraries, is_bare=True
        )
        return Project(absolute, project, [replace(plc, ethernet=plc.ethernet.with_stand_ins())])
    file = TomlFile(path, encoding)
    project = adapt(_sharing_encoding(validate(file)))
    problems = list(conflicts(file, project))
    addresses = free_addresses(address for _, address in given_addresses(project))
    plcs, devices, adapters = [], [], {}
    lan = Lan(Clock())  # for a trial, since building a device shows more than its keys do
    lines = Lines(lan.clock, lan.tap)
    for position, (name, table) in enumerate(project.plc.items()):
        with _collecting(problems, file, f"plc.{name}"):
            address = table.address or next(addresses)
            plcs.append(_plc(name, table, path.parent, address, position == 0, texts, libraries))
    outside = list(outside_paths(file, absolute.parent))
    for each in python_files(file, path.parent) if runs_python else ():
        log.info("running the Python in %s", printable(str(each)))
    maps = RegisterMaps(path.parent, encoding or project.encoding, runs_python)
    for position, (name, keys) in enumerate(project.device.items(), len(project.plc)):
        with _collecting(problems, file, f"device.{name}"):
            model = _model(keys.get("model"), runs_python)
            checked = validate_table(file, model.table_type, keys, ["device", name])
            address, publish = checked.address or next(addresses), _publish(checked, position == 0)
            with maps.filled(checked) as checked:
                devices.append(DeviceEntry(name, model, checked, absolute.parent, address, publish))
                if isinstance(trial := devices[-1].build(lan, lines, 0), RemoteIo):
                    adapters[address] = scan_lists.Offered(name, trial.profile, MAX_CONNECTIONS)
    plants = []
    for name, plant in project.plant.items() if not problems else ():
        with _collecting(problems, file, f"plant.{name}"):
            plants.append(_plant(name, plant, absolute.parent, plcs, runs_python))
    links = LinkWiring((each.name, each.table, each.program) for each in plcs)
    problems += [file.about(each.key, str(each)) for each in links.refusals(lines)]
    if not problems:
        named = {*lines.shared, *(c.line for p in project.plc.values() for c in p.com.values())}
        problems += unknown_targets(file, project, sorted(filter(None, named)))
    if problems:
        # Several PLCs may run one program; its errors are still listed once.
        problems += file.source.warnings
        raise ProgramError({str(each): each for each in problems}.values())
    doubts = [*_doubts(project, plcs, devices, lines), *_unanswered(project, plcs, devices, lan)]
    doubts += links.doubts()
    for plc in plcs:
        plc.warnings.extend(links.warnings(plc.name))
    ports = {each.name: each.ethernet for each in plcs}
    doubts += scan_lists.doubts(ports, adapters, project.network.guard)
    warnings = [file.about(each.key, str(each), is_error=False) for each in doubts]
    warnings += [*file.source.warnings, *outside]
    warnings.sort(key=lambda each: each.place.line)
    warnings += maps.warnings
    return Project(absolute, project, plcs, devices, plants, warnings=warnings, outside=outside)


def _doubts(
    project: ProjectTable, plcs: list[PlcEntry], devices: list[DeviceEntry], trial: Lines
) -> Iterator[KeyProblem]:
    """Keys that load, but would not work on the hardware, or not as meant."""
    tables = {each.name: each.table for each in devices}
    yield from all_warnings(project.plc, "plc")
    yield from all_warnings(tables, "device")
    drops: list[Drop] = []
    receivers = list(panel_receivers(tables))
    for plc in plcs:
        pairs = forbidden_port_pairs(plc.ethernet, plc.table)
        for each in (*pairs, *overlapping_buffers(plc.ethernet, plc.com)):
            yield KeyProblem(f"plc.{plc.name}.{each.key}", str(each))
        receivers += plc_receivers(plc.name, plc.table.com.items(), plc.program)
        drops += plc_drops(plc.name, plc.table.com.items(), plc.program)
    yield from unlike_endings(receivers, tables)
    yield from mismatches([*drops, *device_drops(tables, trial)])


def _unanswered(
    project: ProjectTable, plcs: list[PlcEntry], devices: list[DeviceEntry], trial: Lan
) -> Iterator[KeyProblem]:
    hosts, calls = [], list[partners.Call]()
    for plc in plcs:
        hosts.append(partners.plc_host(plc.name, plc.table, plc.ethernet, plc.program))
        calls += partners.plc_calls(plc.name, plc.table, plc.ethernet, plc.program)
    hosts += map(partners.device_host, trial.interfaces)
    for each in devices:
        calls += partners.device_calls(each.name, each.table, each.address)
    return partners.unanswered(calls, hosts, project.network.guard)


def with_keys(project: ProjectTable, keys: Mapping[str, str]) -> ProjectTable:
    """With these keys set for every PLC, as options on the command line set them."""
    plcs = {name: each.model_copy(update=keys) for name, each in project.plc.items()}
    return project.model_copy(update={"plc": plcs})


def _sharing_encoding(project: ProjectTable) -> ProjectTable:
    plcs = {
        name: each.model_copy(update={"encoding": each.encoding or project.encoding})
        for name, each in project.plc.items()
    }
    return project.model_copy(update={"plc": plcs})


def _file_in(folder: Path) -> Path:
    files = {each.name.lower(): each for each in sorted(folder.iterdir())}
    if found := files.get(PROJECT_FILE) or only_program(files.values()):
        return found
    message = f"this folder holds neither a {PROJECT_FILE} nor exactly one .lad or .pro file"
    raise FileNotFoundError(errno.ENOENT, message, str(folder))


def _plc(
    name: str,
    table: PlcTable,
    folder: Path,
    address: str,
    is_first: bool,
    texts: Mapping[Path, str],
    libraries: Mapping[str, Path] | None,
    is_bare: bool = False,
) -> PlcEntry:
    path = resolve(folder, table.program)
    with _reading("program", table.program):
        text = texts.get(path.resolve()) if texts else None
        opened = _opened(path, table.encoding, text)
    table = _with_defaults(table, opened)
    system, ethernet = table.system, ethernet_settings(table, address)
    check_link_ports(table)
    com = com_settings(table)
    buffers = [each.buffer for each in ethernet.connections.values()]
    buffers += [each.buffer for each in com.values()]
    cyclic = ethernet.ethernet_ip
    buffers += cyclic.taken(system.dt) if cyclic else []
    surroundings = Surroundings(
        folder,
        buffers,
        skips_unsupported=table.unsupported == "skip",
        encoding=table.encoding,
        libraries=None if text is None else libraries,
        texts=texts,
        reserved_wr=cyclic.taken(areas.WR) if cyclic else (),
    )
    warnings: list[Diagnostic] = []
    if table.comments:
        with _reading("comments", table.comments):
            descriptions, warnings = read_comments(
                resolve(folder, table.comments), system.dt, table.encoding
            )
        surroundings = replace(surroundings, descriptions=descriptions)
    program = load_source(opened.source, system, surroundings)
    warnings += [
        *opened.warnings,
        *program.warnings,
        *miswired_drivers(program, com, None if is_bare else ethernet),
    ]
    warnings += lacking_card(program, table)
    warnings += scan_list_warnings(program, cyclic)
    services = service_settings(table, program, folder.absolute())
    path, publish = path.absolute(), _publish(table, is_first)
    return PlcEntry(name, table, path, program, publish, ethernet, services, com, warnings)


def _opened(path: Path, encoding: str | None, text: str | None) -> Opened:
    if text is None:
        return open_program(path, encoding)
    source = text_source(text, str(path))
    if path.is_file() and is_pro_file(path):
        return open_program(path)._replace(source=source)
    return Opened(source, {}, {}, [])


def _with_defaults(table: PlcTable, opened: Opened) -> PlcTable:
    """The settings in a .pro file apply wherever the project file gives none."""
    if not opened.system:
        return table
    given = table.model_dump(exclude_unset=True)
    for name, own in (("com", opened.com), ("link", opened.system.get("link", {}))):
        tables = given.setdefault(name, {})
        tables |= {number: keys | tables.get(number, {}) for number, keys in own.items()}
    try:
        return PlcTable.model_validate(opened.system | given)
    except ValidationError as error:
        cause = error.errors()[0].get("ctx", {}).get("error", error)
        raise KeyProblem("program", f"its own settings and these keys disagree: {cause}") from None


def _plant(
    name: str, table: PlantTable, folder: Path, plcs: list[PlcEntry], runs_python: bool
) -> PlantEntry:
    if not (plc := next((each for each in plcs if table.plc in (None, each.name)), None)):
        raise KeyProblem("plc", "there is no such PLC to wire it to")
    entry = PlantEntry(name, table, folder, plc.name, plc.program)
    if runs_python or not is_own_class(table.model):
        Plant(entry, Memory(plc.program.system.program_size), Clock())  # a trial
    else:
        check_unrun(folder, table.model)
        for item, device in table.io.items():
            with about_key(f"io.{item}"):
                terminal(plc.program, device)
    return entry


def _publish(table: MemberTable, is_first: bool) -> str | None:
    return (LOOPBACK if table.publish is None and is_first else table.publish) or None


def _model(name: object, runs_python: bool) -> type[Model]:
    if is_own_class(name):
        return OwnDevice if runs_python else UnrunDevice
    if not isinstance(name, str) or name not in MODELS:
        raise KeyProblem("model", f"it must be one of {', '.join(MODELS)}, or file.py:Class")
    return MODELS[name]


@contextmanager
def _reading(key: str, written: str) -> Iterator[None]:
    try:
        yield
    except ProgramError:
        raise
    except (OSError, ValueError) as error:
        raise KeyProblem(
            key, f"cannot read {written}: {reason(error)}; paths start at the project file"
        ) from None


@contextmanager
def _collecting(problems: list[Diagnostic], file: TomlFile, member: str) -> Iterator[None]:
    try:
        yield
    except ProgramError as error:
        problems += error.diagnostics
    except KeyProblem as error:
        problems.append(file.about(f"{member}.{error.key}", str(error)))
