"""Rules that span the members of a project."""

from collections.abc import Iterator

from rungbox.bench.project.schema import ProjectTable
from rungbox.bench.project.toml_file import TomlFile
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.spelling import nearest
from rungbox.wires.virtual.faults import no_card_slot


def given_addresses(project: ProjectTable) -> Iterator[tuple[list[str], str]]:
    """Those that are given, with their members' keys."""
    given = {("plc", name): each.address for name, each in project.plc.items()}
    given |= {("device", name): each.get("address") for name, each in project.device.items()}
    return ((list(key), each) for key, each in given.items() if isinstance(each, str))


def conflicts(file: TomlFile, project: ProjectTable) -> Iterator[Diagnostic]:
    members = [*project.plc, *project.device]
    if not members:
        yield file.problem([], 'the project is empty; add [plc.main] and program = "main.lad"')
    for name in project.plc.keys() & project.device.keys():
        yield file.problem(["device", name], f"a PLC is called {name} too; choose another name")
    for name in project.plant.keys() & set(members):
        yield file.problem(
            ["plant", name], f"a PLC or a device is called {name} too; choose another name"
        )
    owners: dict[str, str] = {}
    for key, address in given_addresses(project):
        if (owner := owners.setdefault(address, key[1])) != key[1]:
            yield file.problem([*key, "address"], f"{owner} has address {address} already")


def unknown_targets(
    file: TomlFile, project: ProjectTable, lines: list[str]
) -> Iterator[Diagnostic]:
    members = [*project.plc, *project.device]
    for line in sorted(set(lines) & set(members)):
        key = ["plc" if line in project.plc else "device", line]
        yield file.problem(key, f"a line is called {line} too; choose another name")
    for position, fault in enumerate(project.fault):
        if fault.on not in (targets := members + lines):
            hint = nearest(fault.on, targets) or ", ".join(targets)
            yield file.problem(
                ["fault", position, "on"], f"no member {fault.on}; did you mean {hint}?"
            )
        elif any(fault.fault.of_card) and fault.on not in project.plc:
            yield file.problem(["fault", position, "on"], no_card_slot(fault.on))
