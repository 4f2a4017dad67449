"""A project file checked against the schema, with pydantic's findings put in plain words."""

from collections.abc import Iterator
from typing import get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rungbox.bench.schema import FORMAT_VERSION, ProjectTable
from rungbox.bench.toml_file import KeyPath, TomlFile
from rungbox.language.diagnostics import Diagnostic, ProgramError, nearest
from rungbox.memory.system import SettingError


def validate(file: TomlFile) -> ProjectTable:
    version = file.data.get("version", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        message = f"this is a version {version} project; upgrade Rungbox to open it"
        raise ProgramError([file.problem(["version"], message)])
    try:
        return ProjectTable.model_validate(file.data)
    except ValidationError as error:
        problems = sorted(_problems(file, error.errors()), key=lambda each: each.place.line)
        raise ProgramError(problems) from None


def _problems(file: TomlFile, errors: list[ErrorDetails]) -> Iterator[Diagnostic]:
    meant = {(*e["loc"][:-1], _meant(e["loc"])) for e in errors if e["type"] == "extra_forbidden"}
    for error in errors:
        key = [part for part in error["loc"] if part != "[key]"]
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, SettingError):
            key.append(cause.key)
        dotted = ".".join(map(str, key))
        if error["type"] == "extra_forbidden":
            match = _meant(key)
            hint = (
                f"did you mean {match}?" if match else f"the keys here are {', '.join(_keys(key))}"
            )
            yield file.problem(key, f"unknown key {dotted}; {hint}")
        elif error["type"] == "missing":
            if error["loc"] not in meant:
                yield file.problem(key, f"{dotted} is missing; add it")
        else:
            yield file.problem(key, f"{dotted} {_complaint(error, cause)}")


def _complaint(error: ErrorDetails, cause: object) -> str:
    if isinstance(cause, SettingError):
        return cause.problem
    if isinstance(cause, ValueError):
        return f"is wrong: {cause}"
    if error["type"] in ("model_type", "dict_type"):
        return "should be a table with a name or number, such as [plc.main]"
    if error["type"] == "string_pattern_mismatch":
        return "should be named with letters, digits, _ and - only"
    return f"{error['msg'][error['msg'].find('should') :]}, not {error['input']!r}"


def _meant(key: KeyPath) -> str | None:
    return nearest(str(key[-1]), _keys(key))


def _keys(key: KeyPath) -> list[str]:
    """The keys of the table in which ``key`` stands."""
    model: type[BaseModel] = ProjectTable
    parts = iter(key[:-1])
    for part in parts:
        annotation = model.model_fields[str(part)].annotation
        if getattr(annotation, "__origin__", None) in (dict, list):
            next(parts, None)  # the entry's name or position
        model = next(_models(annotation))
    return list(model.model_fields)


def _models(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models(argument)
