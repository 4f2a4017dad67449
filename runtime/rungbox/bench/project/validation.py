"""A project file checked against the schema, with pydantic's findings put in plain words."""

import re
from collections.abc import Iterator
from typing import TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rungbox.base.memory.system import SettingError
from rungbox.bench.project.path_keys import unusable_paths
from rungbox.bench.project.schema import FORMAT_VERSION, ProjectTable
from rungbox.bench.project.toml_file import KeyPath, TomlFile
from rungbox.program.language.diagnostics import Diagnostic, ProgramError
from rungbox.program.language.spelling import nearest

Model = TypeVar("Model", bound=BaseModel)

# Settings of the manual's 3.1.2 that a PLC's table has no key for, by the words of a guess at one.
_NOT_SIMULATED = {
    "dhcp|auto.*(ip|address)|(ip|address).*auto": (
        "DHCP is not simulated; give an address, or leave it out to get a free one"
    ),
    "dns|name_?server": (
        "DNS servers are not simulated; the bench knows its members' names, and the host looks "
        "up those in [network] allow"
    ),
    "^eds|listen|^cos$|change_of_state|ttl$|compatib": (
        "EtherNet/IP's EDS files, compatibility check, TTL, and listen-only and change-of-state "
        "connections are not simulated"
    ),
    "end_?detect|terminat": "the TCP end-detection timer is end_of_message_ms",
    "^tcp|ulp|retransmi|resend|assembl": (
        "the TCP and IP timers are not simulated, except end_of_message_ms"
    ),
}
# Keys by the words of the programming tool's dialogs.
_DIALOG_WORDS = {
    "subnet|netmask": "mask",
    "^ip(v4)?(_address)?$": "address",
    "parity|stop_?bit|data_?(bit|length)": "format",
    "^(\\w+_)?mode$": "protocol",
    "speed|rate": "baud",
    "unit|slave": "station",
    "terminator": "end_code",
    "^range$": "max",
    "^access$": "read_only",
    "^default$": "value",
    "endian|byte_?order": "word_order",
}


def validate(file: TomlFile) -> ProjectTable:
    version = file.data.get("version", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        message = f"this is a version {version} project; upgrade Rungbox to open it"
        raise ProgramError([file.problem(["version"], message)])
    if problems := list(unusable_paths(file)):
        raise ProgramError(problems)
    return validate_table(file, ProjectTable, file.data, [])


def validate_table(file: TomlFile, model: type[Model], data: object, prefix: KeyPath) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = _problems(file, model, prefix, error.errors())
        raise ProgramError(sorted(problems, key=lambda each: each.place.line)) from None


def _problems(
    file: TomlFile, model: type[BaseModel], prefix: KeyPath, errors: list[ErrorDetails]
) -> Iterator[Diagnostic]:
    unknown = {e["loc"]: _keys(model, e["loc"]) for e in errors if e["type"] == "extra_forbidden"}
    meant = {key: _meant(str(key[-1]), known) for key, known in unknown.items()}
    for error in errors:
        location, cause = error["loc"], error.get("ctx", {}).get("error")
        key = [*prefix, *(part for part in location if part != "[key]")]
        if isinstance(cause, SettingError):
            key += cause.key.split(".")
        dotted = ".".join(map(str, key))
        if location in unknown:
            known = f"the keys here are {', '.join(unknown[location])}"
            hint = f"did you mean {meant[location]}?" if meant[location] else known
            yield file.problem(key, f"unknown key {dotted}; {_not_simulated(key) or hint}")
        elif error["type"] != "missing":
            yield file.problem(key, f"{dotted} {complaint(error)}")
        elif location not in {(*each[:-1], match) for each, match in meant.items()}:
            yield file.problem(key, f"{dotted} is missing; add it")


def _meant(word: str, known: list[str]) -> str | None:
    by_dialog = (key for guess, key in _DIALOG_WORDS.items() if re.search(guess, word.lower()))
    return next((key for key in by_dialog if key in known), None) or nearest(word, known)


def _not_simulated(key: KeyPath) -> str | None:
    words = str(key[-1]).lower() if key[0] == "plc" else ""
    return next((why for guess, why in _NOT_SIMULATED.items() if re.search(guess, words)), None)


def complaint(error: ErrorDetails) -> str:
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, SettingError):
        return cause.problem
    if isinstance(cause, ValueError):
        return f"is wrong: {cause}"
    if error["type"] == "model_type" and error["loc"][:1] == ("registers",):
        return 'should be a table, such as { address = "HR0" }'
    if error["type"] in ("model_type", "dict_type"):
        return "should be a table with a name or number, such as [plc.main]"
    if error["loc"][-1:] == ("receive_buffer",):
        return 'should be its first and last word, such as "DT200-DT263"'
    is_shown = "password" not in error["loc"] and not isinstance(error["input"], list | dict)
    return (
        error["msg"][max(0, error["msg"].find("should")) :] + f", not {error['input']!r}" * is_shown
    )


def _keys(model: type[BaseModel], key: KeyPath) -> list[str]:
    """The keys of the table in which ``key`` stands."""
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
