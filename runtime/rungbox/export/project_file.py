"""A project file that runs the exported lists, with the PLCs' own settings."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from rungbox.bench.project.loading import PlcEntry, Project
from rungbox.bench.project.schema import FORMAT_VERSION
from rungbox.export.settings.motion import counter_modes
from rungbox.export.settings.sheet import pattern

# Secrets, and what leads out of the export's folder or off the bench.
_LEFT_OUT = {
    "publish", "com.*.url", "com.*.pty", "ftp.verify", "ftp.server.*.password",
    "ftp_server.password", "ftp_server.certificate", "ftp_server.key",
}  # fmt: skip
_HEADING = """\
# Runs the exported lists in Rungbox. It has the PLCs of the project, without their passwords and
# their ways to real ports and hosts, and none of the equipment or plants."""


def project_file(project: Project, files: Mapping[str, Mapping[str, str]]) -> str:
    """``files`` has, by PLC, the keys that name its files."""
    top = project.table.model_dump(include={"start_time", "seed"}, exclude_defaults=True)
    lines = [_HEADING, *_assignments({"version": FORMAT_VERSION, **top})]
    for plc in project.plcs:
        keys = _portable(_keys(project, plc), "") | dict(files[plc.name])
        lines += _table(f"plc.{_key(plc.name)}", keys)
    return "\n".join(lines) + "\n"


def _keys(project: Project, plc: PlcEntry) -> dict[str, Any]:
    keys = plc.table.model_dump(exclude_unset=True, exclude_none=True)
    keys["address"] = str(plc.ethernet.addressing.address)
    # A bare program's connections give way to F461, and those of a project file do not.
    if project.is_bare and any(each.spec.key == "F461" for each in plc.program.instructions):
        del keys["connection"]
    for number, mode in counter_modes(project, plc).items():
        if mode != "up":  # an encoder may have chosen it
            keys.setdefault("counter", {}).setdefault(str(number), {})["mode"] = mode
    for number, log in plc.services.logs.items():
        own = keys["log"][str(number)]
        own |= {
            key: str(bit) for key, bit in (("on", log.trigger), ("close_on", log.closer)) if bit
        }
        for written, column in zip(own["data"], log.columns, strict=True):
            device = "".join([str(column.view.device), *written["device"].partition(":")[1:]])
            written |= {"device": device, "name": column.name, "comment": column.comment}
    return keys


def _portable(value: Any, key: str) -> Any:
    if isinstance(value, list):
        return [_portable(each, f"{key}*.") for each in value]
    if not isinstance(value, dict):
        return value
    return {
        name: _portable(inner, f"{key}{name}.")
        for name, inner in value.items()
        if pattern(key + name) not in _LEFT_OUT
    }


def _table(name: str, keys: Mapping[str, Any]) -> Iterator[str]:
    inner = {key: value for key, value in keys.items() if isinstance(value, dict)}
    if own := list(_assignments({key: keys[key] for key in keys if key not in inner})):
        yield from ("", f"[{name}]", *own)
    elif not inner:
        yield from ("", f"[{name}]")
    for key, table in inner.items():
        yield from _table(f"{name}.{_key(key)}", table)


def _assignments(keys: Mapping[str, Any]) -> Iterator[str]:
    return (f"{_key(key)} = {_value(value)}" for key, value in keys.items())


def _key(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else _value(text)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_assignments(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, datetime):
        return value.isoformat()
    # TOML writes numbers, booleans and strings as JSON does, but for one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
