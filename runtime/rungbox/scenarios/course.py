"""The lessons and examples that come with Rungbox, and what a student's copy of one holds."""

import re
import shutil
import tomllib
from collections.abc import Iterator
from pathlib import Path

from rungbox.program.language.encoding import read_source
from rungbox.program.shipped import shipped
from rungbox.scenarios.syntax import SUFFIX, read_scenarios, without_hidden

TASK_FILE, SOLUTION = "task.md", "solution"
# What a student's copy leaves out.
_PRIVATE = (SOLUTION, ".rungbox", ".git", "__pycache__")
# An editor's or a system's copy of a scenario file, which would give the hidden ones away.
_BACKUP = re.compile(r"^\..*\.scenario$|\.scenario(~|#|\.\w+~?)$", re.IGNORECASE)


def _projects(folder: Path) -> dict[str, Path]:
    return {each.parent.name: each.parent for each in sorted(folder.glob("*/rungbox.toml"))}


def examples() -> dict[str, Path]:
    return _projects(shipped("programs"))


def lessons() -> dict[str, Path]:
    return _projects(shipped("programs") / "course")


def purposes() -> dict[str, str]:
    """What each lesson and example is for, in one line."""
    return tomllib.loads((shipped("programs") / "purposes.toml").read_text("utf-8"))


def named(name: str, known: dict[str, Path]) -> Path:
    """A lesson also goes by its number or its word alone. Raises ValueError."""
    wanted = name.lower().replace("_", "-")
    for key, folder in known.items():
        number, _, word = key.partition("-")
        if wanted == key or (number.isdecimal() and (wanted == word or wanted.zfill(2) == number)):
            return folder
    raise ValueError(f"there is no {name}; there are {', '.join(known)}")


def is_lesson(folder: Path) -> bool:
    return (folder / TASK_FILE).is_file() and any(folder.glob(f"*{SUFFIX}"))


def hand_out(source: Path, target: Path) -> None:
    """A student's copy: no solution, and no hidden scenario.

    Raises ProgramError, before it writes anything, if a scenario file has a mistake.
    """
    inside = [each for each in _public(source) if each.resolve() != target.resolve()]
    shown = {each: _shown(each, source) for each in inside if _is_scenario_file(each)}
    target.mkdir(parents=True, exist_ok=True)
    for each in inside:
        copy = target / each.relative_to(source)
        if each.is_dir():
            copy.mkdir(exist_ok=True)
        elif each not in shown:
            shutil.copyfile(each, copy)  # and not its mode: the install may be read-only
        elif shown[each]:
            copy.write_bytes(shown[each])


def libraries(folder: Path) -> dict[str, Path]:
    """What a student's ``USE`` may reach in a lesson: what a student's copy has."""
    return {
        each.relative_to(folder).with_suffix("").as_posix().lower(): each.absolute()
        for each in _public(folder)
        if each.suffix.lower() == ".lad" and each.is_file()
    }


def _public(folder: Path) -> Iterator[Path]:
    """Each folder comes before its contents. Links are not followed."""
    for each in sorted(folder.iterdir()):
        if not (each.is_symlink() or is_private(Path(each.name))):
            yield each
            yield from _public(each) if each.is_dir() else ()


def _is_scenario_file(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX and path.is_file()


def _shown(file: Path, lesson: Path) -> bytes:
    if not any(each.is_hidden for each in read_scenarios(read_source(file))):
        return file.read_bytes()
    from rungbox.bench.project.loading import load_project  # slow to import, and seldom needed

    encoding = load_project(lesson, runs_python=False).encoding
    text = "\n".join(without_hidden(read_source(file, encoding)))
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def is_private(path: Path) -> bool:
    """Whether a student's copy leaves out this path inside a lesson."""
    return any(part.lower() in _PRIVATE or _BACKUP.search(part) for part in path.parts)
