"""Scenario files: finding their project, and running each scenario on a fresh bench."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Timer
from typing import Literal, NamedTuple

from rungbox.base.host.card import entries
from rungbox.base.host.files import copy_folder
from rungbox.base.memory.devices import Device
from rungbox.base.settings.table import resolve
from rungbox.bench.plants.plant import PlantTable
from rungbox.bench.project.loading import PROJECT_FILE, Project, load_project, with_keys
from rungbox.bench.project.schema import ProjectTable
from rungbox.bench.project.students import for_a_student
from rungbox.bench.running.wiring import Wiring
from rungbox.program.catalog.spec import Role
from rungbox.program.fpwin.opening import PROGRAM_SUFFIXES, only_program
from rungbox.program.language.diagnostics import Diagnostic, ProgramError, about_encodings
from rungbox.program.language.encoding import read_source
from rungbox.program.language.program import Program
from rungbox.scenarios.evidence import Evidence
from rungbox.scenarios.stage import Failure, Stage
from rungbox.scenarios.steps import Steps
from rungbox.scenarios.syntax import SUFFIX, Scenario, read_scenarios

_SUBJECTS = (".toml", *PROGRAM_SUFFIXES)
_FIRST_LOG_LINES, _LAST_LOG_LINES = 15, 5


class Result(NamedTuple):
    title: str
    outcome: Literal["passed", "failed", "stopped", "too slow"]
    summary: str = ""
    details: tuple[str, ...] = ()
    duration_s: float = 0
    evidence: Evidence | None = None
    is_hidden: bool = False
    weight: int = 1

    def of(self, scenario: Scenario) -> "Result":
        return self._replace(is_hidden=scenario.is_hidden, weight=scenario.weight)

    @property
    def text(self) -> str:
        return "\n".join([self.summary, *self.details])


def scenario_files(path: Path) -> list[Path]:
    if path.is_dir():
        found = (each for each in path.rglob("*") if each.suffix.lower() == SUFFIX)
        return sorted(
            each
            for each in found
            if not any(part.startswith(".") for part in each.relative_to(path).parts)
        )
    path.stat()
    if path.suffix.lower() == SUFFIX:
        return [path]
    return [
        each
        for each in scenario_files(path.parent)
        if subject_of(each).resolve() in (path.resolve(), (path.parent / PROJECT_FILE).resolve())
    ]


def subject_of(file: Path) -> Path:
    """The project or program that a scenario file tests."""
    for folder in (file.parent, file.resolve().parent.parent):
        names = (each for each in entries(folder) if each.lower().endswith(_SUBJECTS))
        found = {each.lower(): folder / each for each in names}
        programs = (file.stem + suffix for suffix in PROGRAM_SUFFIXES)
        for name in (f"{file.stem}.toml", PROJECT_FILE, *programs):
            if name.lower() in found:
                return found[name.lower()]
        if program := only_program(found.values()):
            return program
    return file.parent


@dataclass
class Coverage:
    """Which outputs of one program have had power, in any scenario."""

    program: Program
    powered: set[int] = field(default_factory=set)

    def lines(self) -> dict[int, bool]:
        """By each rung's first line: whether all its outputs have."""
        program, found = self.program, {}
        for rung in program.written_rungs:
            outputs = [n for n in rung if program.written[n].spec.role in (Role.OUTPUT, Role.BOX)]
            if outputs:
                found[program.written[rung.start].place.line] = all(
                    program.expansion_starts[n] in self.powered for n in outputs
                )
        return found


class Suite:
    def __init__(
        self,
        subject: Path,
        program: Path | None = None,
        names: Program | None = None,
        keys: Mapping[str, str] | None = None,
        texts: Mapping[Path, str] | None = None,
        libraries: Mapping[str, Path] | None = None,
    ) -> None:
        """Raises ProgramError. ``program`` stands in for the first PLC's; ``keys`` go to all.

        ``texts`` stand in for program files, by their resolved paths, and may ``USE`` only
        ``libraries``. The names that scenarios and plants use are looked up in ``names`` first;
        a program that is judged by another's names is a student's, and gets a small SD card.
        """
        self._subject, self._names = subject.absolute(), names
        self._program = program and program.absolute()
        self._keys = keys or {}
        self._load = partial(
            load_project,
            encoding=self._keys.get("encoding"),
            texts=texts or {},
            libraries=libraries,
        )
        self._project = self._load(subject, self._adapted)
        self.encoding = self._project.encoding
        self.coverage = {each.path: Coverage(each.program) for each in self._project.plcs}

    @property
    def program(self) -> Program:
        """The first PLC's."""
        return self._project.plcs[0].program

    def read(self, file: Path) -> tuple[list[Scenario], list[Diagnostic]]:
        """A file's scenarios, and the warnings about encodings and about paths outside."""
        project, source = self._project, read_source(file, self.encoding)
        warnings = [*project.warnings, *(each for plc in project.plcs for each in plc.warnings)]
        return read_scenarios(source), [
            *project.outside,
            *about_encodings([*warnings, *source.warnings]),
        ]

    def moved_names(self) -> list[str]:
        """Where the program's NAME lines differ from those by which it is judged."""
        if not self._names:
            return []
        own = self.program.names
        return [
            f"{each.name} is {each.operand.value} in the lesson, but this program's NAME line "
            f"makes it {own[key].operand.value}"
            for key, each in self._names.names.items()
            if key in own
            and isinstance(each.operand.value, Device)
            and own[key].operand.value != each.operand.value
        ]

    def verify(self, scenarios: Iterable[Scenario]) -> list[Diagnostic]:
        """The steps that do not fit the project, found without running them."""
        found: list[Diagnostic] = []
        with _logging(), self._on_scratch() as (project, copies):
            wiring = Wiring(project)
            steps = Steps(Stage(wiring, self._names), wiring, partial(_matching, copies))
            for scenario in scenarios:
                try:
                    steps.actions(scenario)
                except ProgramError as error:
                    found += error.diagnostics
        return list(dict.fromkeys(found))

    def run(
        self,
        scenario: Scenario,
        limit_s: float | None = None,
        before: Callable[[Wiring, Stage], None] = lambda wiring, stage: None,
    ) -> Result:
        """Raises ProgramError for a scenario that does not fit the project.

        ``before`` is shown the bench before time begins, to record what happens on it.
        """
        began = time.monotonic()
        with ExitStack() as stack:
            logged = stack.enter_context(_logging())
            project, copies = stack.enter_context(self._on_scratch())
            wiring = Wiring(project, for_coverage=True)
            stage = Stage(wiring, self._names)
            actions = Steps(stage, wiring, partial(_matching, copies)).actions(scenario)
            if limit_s:
                timer = Timer(limit_s, stage.abandon)
                timer.start()
                stack.callback(timer.cancel)
            result = Result(scenario.title, "passed")
            before(wiring, stage)
            try:
                stage.run(actions)
            except Failure as failure:
                notes = self.moved_names()
                notes += [f"log: {each}" for each in logged if not failure.has_stopped]
                notes += wiring.stalled_requests()
                result = Result(
                    scenario.title,
                    "too slow"
                    if stage.is_abandoned
                    else "stopped"
                    if failure.has_stopped
                    else "failed",
                    failure.summary,
                    (*failure.details, *notes),
                    evidence=failure.evidence._replace(notes=notes),
                )
        for each in project.plcs:
            self.coverage[each.path].powered |= wiring.controllers[each.name].flow.powered()
        return result._replace(duration_s=time.monotonic() - began).of(scenario)

    def _adapted(self, table: ProjectTable, copies: dict[str, Path] | None = None) -> ProjectTable:
        moved = {written: str(path) for written, path in (copies or {}).items()}
        plcs = {
            name: each.model_copy(update={"sd_card": moved.get(each.sd_card or "", each.sd_card)})
            for name, each in table.plc.items()
        }
        if self._program and plcs:
            first = next(iter(plcs))
            plcs[first] = plcs[first].model_copy(update={"program": str(self._program)})
        devices = {
            name: keys | {"folder": moved[keys["folder"]]} if copies and "folder" in keys else keys
            for name, keys in table.device.items()
        }
        plants = {
            name: self._wired_by_names(each) if each.plc in (None, *list(plcs)[:1]) else each
            for name, each in table.plant.items()
        }
        changes = {"plc": plcs, "device": devices, "plant": plants}
        return with_keys(table.model_copy(update=changes), self._keys)

    def _wired_by_names(self, plant: PlantTable) -> PlantTable:
        names = self._names
        io = {
            item: str(names.device(name)) if names and name.upper() in names.names else name
            for item, name in plant.io.items()
        }
        return plant.model_copy(update={"io": io})

    @contextmanager
    def _on_scratch(self) -> Iterator[tuple[Project, dict[str, Path]]]:
        """SD cards and servers' folders are copied, so that a test leaves them as they were."""
        if not (written := self._project.data_folders):
            yield self._project, {}
            return
        with TemporaryDirectory(prefix="rungbox-") as scratch:
            copies = {each: Path(scratch, str(n)) for n, each in enumerate(written)}
            for each, copy in copies.items():
                if (original := resolve(self._project.path.parent, each)).is_dir():
                    copy_folder(original, copy, keeps_dates=True)
            project = self._load(self._subject, partial(self._adapted, copies=copies))
            yield for_a_student(project) if self._names else project, copies


def _matching(copies: dict[str, Path], pattern: str) -> list[Path]:
    parts = Path(pattern.replace("\\", "/")).parts
    for written, copy in copies.items():
        root = Path(written.replace("\\", "/")).parts
        if parts[: len(root)] == root and len(parts) > len(root) and ".." not in parts[len(root) :]:
            return sorted(filter(Path.is_file, copy.glob("/".join(parts[len(root) :]))))
    raise ValueError(
        f"name a file on an SD card or a server's folder; the project has "
        f"{', '.join(copies) or 'none'}"
    )


@contextmanager
def _logging() -> Iterator[list[str]]:
    """Warnings are often what a scenario provokes, so only a failure shows them.

    The first ones are kept as well as the last, since a cause comes before its effects.
    """

    class Keeper(logging.Handler):
        left_out = 0

        def emit(self, record: logging.LogRecord) -> None:
            if (line := record.getMessage().splitlines()[0]) in lines:
                return
            lines.append(line)
            if len(lines) > _FIRST_LOG_LINES + _LAST_LOG_LINES:
                self.left_out += 1
                lines[_FIRST_LOG_LINES:-_LAST_LOG_LINES] = [f"... and {self.left_out} more ..."]

    lines: list[str] = []
    logger, keeper = logging.getLogger("rungbox"), Keeper(logging.WARNING)
    logger.addHandler(keeper)
    propagated, logger.propagate = logger.propagate, False
    try:
        yield lines
    finally:
        logger.propagate = propagated
        logger.removeHandler(keeper)
