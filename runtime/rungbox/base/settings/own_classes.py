"""A user's own device or plant: a class that the project file names, as in ``scale.py:Scale``."""

import logging
import re
import sys
import traceback
from collections.abc import Mapping
from functools import partial
from inspect import getmembers
from pathlib import Path
from types import ModuleType
from typing import Any

from rungbox.base.settings.table import KeyProblem, resolve

log = logging.getLogger(__name__)

_NAME = re.compile(r"(.+\.py):(\w+)", re.IGNORECASE)


def is_own_class(model: object) -> bool:
    return isinstance(model, str) and bool(_NAME.fullmatch(model))


def file_of(model: str) -> str:
    return model.rpartition(":")[0]


def check_unrun(folder: Path, model: str, key: str = "model") -> None:
    """What can be told without running the file. Raises KeyProblem."""
    path, class_name = resolve(folder, file_of(model)), model.rpartition(":")[2]
    try:
        code = compile(path.read_bytes(), path, "exec")
    except Exception as error:
        raise KeyProblem(key, _explain(path, error)) from None
    if class_name not in code.co_names and ("*",) not in code.co_consts:  # import * may bring it
        raise KeyProblem(key, f"{path.name} has no class {class_name}")


def _explain(path: Path, error: Exception) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f":{each.lineno}" for each in frames if each.filename == str(path)]
    return f"{path.name}{''.join(lines[-1:])}: {type(error).__name__}: {error}"


class OwnObject:
    """An instance, whose mistakes are reported with their place and stop nothing else."""

    def __init__(
        self, name: str, folder: Path, model: str, options: Mapping[str, Any], key: str = "model"
    ) -> None:
        file, _, class_name = model.rpartition(":")
        self._name, self._path = name, resolve(folder, file)
        self._reported: set[str] = set()
        module = ModuleType(f"rungbox_own_{name}")
        module.__file__ = str(self._path)
        sys.modules[module.__name__] = module  # dataclasses look for it there
        try:
            exec(compile(self._path.read_bytes(), self._path, "exec"), vars(module))
            self._make = partial(getattr(module, class_name), **options)
            self.instance = self._make()
        except Exception as error:
            raise KeyProblem(key, _explain(self._path, error)) from None

    def renew(self) -> None:
        """Make a new instance. If that fails, the old one stays."""
        try:
            self.instance = self._make()
        except Exception as error:
            self.blame(error)

    def call(self, method: str, *arguments: object) -> Any:
        """None if it lacks the method, or the method fails."""
        try:
            return getattr(self.instance, method)(*arguments) if self.has(method) else None
        except Exception as error:
            self.blame(error)
            return None

    def has(self, name: str) -> bool:
        return not name.startswith("_") and hasattr(self.instance, name)

    def blame(self, error: Exception) -> str:
        """Report an exception that came from it."""
        self.report(problem := _explain(self._path, error))
        return problem

    def report(self, problem: str) -> None:
        if problem not in self._reported and len(self._reported) < 100:
            self._reported.add(problem)
            log.error("%s: %s", self._name, problem)


def public_names(instance: object) -> list[str]:
    """Its attributes, and then its properties."""
    properties = [n for n, each in getmembers(type(instance)) if isinstance(each, property)]
    names = [*getattr(instance, "__dict__", ()), *properties]
    return [each for each in names if not each.startswith("_")]
