"""What a slave's table names outside the project file: its map, and its behaviour."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rungbox.base.host.errors import reason
from rungbox.base.settings.own_classes import check_unrun, is_own_class
from rungbox.base.settings.table import KeyProblem, resolve
from rungbox.bench.equipment.base import DeviceTable
from rungbox.bench.equipment.registers.keys import MappedTable
from rungbox.bench.project.register_file import RegisterFile
from rungbox.program.language.diagnostics import Diagnostic, ProgramError


class RegisterMaps:
    def __init__(self, folder: Path, encoding: str | None, runs_python: bool) -> None:
        self._folder, self._encoding, self._runs_python = folder, encoding, runs_python
        self._files: dict[str, RegisterFile] = {}  # several instruments may share one

    @property
    def warnings(self) -> list[Diagnostic]:
        return [each for file in self._files.values() for each in file.warnings]

    @contextmanager
    def filled(self, table: DeviceTable) -> Iterator[DeviceTable]:
        """With its file's registers. A problem with one of those is then told at its row."""
        if not isinstance(table, MappedTable):
            yield table
            return
        file = self._file(table.map) if table.map is not None else None
        places = file.places if file else {}
        for name in places.keys() & table.registers.keys():
            raise KeyProblem(f"registers.{name}", f"{table.map} has a register of that name too")
        if file:
            table = table.model_copy(update={"registers": file.registers | table.registers})
        try:
            yield self._with_behaviour(table)
        except KeyProblem as problem:
            group, name, key, *_ = *problem.key.split("."), "", ""
            if group != "registers" or name not in places:
                raise
            raise ProgramError([Diagnostic(places[name], f"{name}: {key}: {problem}")]) from None

    def _file(self, written: str) -> RegisterFile:
        try:
            if written not in self._files:
                self._files[written] = RegisterFile(resolve(self._folder, written), self._encoding)
        except OSError as error:
            problem = f"cannot read {written}: {reason(error)}; paths start at the project file"
            raise KeyProblem("map", problem) from None
        return self._files[written]

    def _with_behaviour(self, table: MappedTable) -> MappedTable:
        for key in ("behaviour", "word_order", "gaps"):
            if key in table.model_fields_set and not table.registers:
                raise KeyProblem(key, "it needs a register map: add registers or map")
        if table.behaviour is None:
            if table.options:
                raise KeyProblem("options", "they are for a class, so it needs behaviour")
            return table
        if not is_own_class(table.behaviour):
            raise KeyProblem("behaviour", 'it should name a class, such as "drive.py:Drive"')
        if self._runs_python:
            return table
        check_unrun(self._folder, table.behaviour, "behaviour")
        # Only the class knows its own items.
        values = {name: each for name, each in table.values.items() if name in table.registers}
        return table.model_copy(update={"behaviour": None, "values": values})
