"""The keys of a project file that hold paths, and what can be wrong with any of them."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path, PureWindowsPath

from rungbox.base.host.names import is_reserved
from rungbox.base.host.system import HAS_DRIVE_LETTERS, RESERVES_NAMES
from rungbox.base.settings.own_classes import file_of, is_own_class
from rungbox.base.settings.table import resolve
from rungbox.bench.project.toml_file import ABOUT_BACKSLASHES, TomlFile
from rungbox.program.language.diagnostics import Diagnostic

_FILES = (
    "plc.*.program", "plc.*.comments", "plc.*.sd_card", "plc.*.ftp.verify",
    "plc.*.ftp_server.certificate", "plc.*.ftp_server.key",
    "device.*.folder", "device.*.certificate", "device.*.key", "device.*.map",
)  # fmt: skip
_CLASSES = ("device.*.model", "device.*.behaviour", "plant.*.model")
# On a card or a server, and the names of serial ports.
_OTHERS = (
    "plc.*.ftp.transfer.*.source", "plc.*.ftp.transfer.*.target", "plc.*.log.*.upload.folder",
    "plc.*.com.*.url", "device.*.url",
)  # fmt: skip
_ESCAPES = {"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r", "\x1b": r"\e"}


def unusable_paths(file: TomlFile) -> Iterator[Diagnostic]:
    for key, text in _values(file, (*_FILES, *_CLASSES, *_OTHERS)):
        if found := re.search(r"[\x00-\x1f]", text):
            escape = _ESCAPES.get(found[0], f"\\u{ord(found[0]):04x}")
            yield file.about(key, f"{escape} became a control character; {ABOUT_BACKSLASHES}")
    for key, written in _host_paths(file) if RESERVES_NAMES else ():
        if name := next(filter(is_reserved, PureWindowsPath(written).parts), None):
            yield file.about(key, f"Windows reserves the name {name}; choose another")


def outside_paths(file: TomlFile, folder: Path) -> Iterator[Diagnostic]:
    """A warning for each path that leaves the project's folder, even by a link."""
    home = Path(os.path.realpath(folder))
    for key, written in _host_paths(file):
        real = Path(os.path.realpath(resolve(folder, written)))
        if not real.is_relative_to(home):
            problem = f"{written} is outside the project's folder, at {real}"
            yield file.about(key, problem, is_error=False)
        elif not HAS_DRIVE_LETTERS and PureWindowsPath(written).drive.endswith(":"):
            problem = f"this system has no drive letters, so {written} is {real}"
            yield file.about(key, problem, is_error=False)


def python_files(file: TomlFile, folder: Path) -> list[Path]:
    """Those of the project's own devices and plants, each once."""
    return list(dict.fromkeys(resolve(folder, written) for _, written in _class_files(file)))


def _host_paths(file: TomlFile) -> list[tuple[str, str]]:
    return [*_values(file, _FILES), *_class_files(file)]


def _class_files(file: TomlFile) -> Iterator[tuple[str, str]]:
    return ((key, file_of(text)) for key, text in _values(file, _CLASSES) if is_own_class(text))


def _values(file: TomlFile, patterns: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each dotted key that fits a pattern, with its text."""
    for pattern in patterns:
        yield from _matches(file.data, pattern.split("."), [])


def _matches(value: object, pattern: list[str], key: list[str]) -> Iterator[tuple[str, str]]:
    if not pattern:
        if isinstance(value, str):
            yield ".".join(key), value
    elif isinstance(value, dict | list):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            if pattern[0] in ("*", name):
                yield from _matches(inner, pattern[1:], [*key, str(name)])
