"""Making, deleting, renaming, copying and describing whole files and folders.

Whatever takes several files checks them all before it changes the first.
"""

import shutil
import stat
from pathlib import Path

from rungbox.plc.storage.sd.codes import CardError, Code, Remark
from rungbox.plc.storage.sd.space import clusters
from rungbox.plc.storage.sd.volume import Volume
from rungbox.program.language.rules.card import CardPath

_READ_ONLY, _FOLDER, _ARCHIVE = 0x01, 0x10, 0x20
_LARGEST_SIZE = 0xFFFF_FFFF


def make_folder(volume: Volume, name: CardPath) -> None:
    if volume.is_folder(name):
        return
    volume.require_parent(name)
    if (path := volume.find(name)).exists():
        raise CardError(Code.EXISTS, f"there is a file named {name}")
    volume.space.claim(1)
    path.mkdir(parents=True)
    volume.stamp(path)


def _require_below_root(name: CardPath) -> None:
    if not name.parts:
        raise CardError(Code.BAD_NAME, "it cannot take the card's root")


def remove_folder(volume: Volume, name: CardPath, with_files: bool) -> None:
    _require_below_root(name)
    path, children = volume.folder(name), volume.children(name)
    volume.require_unused(name)
    if children and not with_files:
        raise CardError(Code.WRITE_FAILED, f"{name} is not empty; F431 removes its files too")
    if inner := next(filter(volume.is_folder, children), None):
        raise CardError(Code.WRITE_FAILED, f"{name} holds the folder {inner}; remove that first")
    for file in [volume.own_file(each) for each in children]:
        file.unlink()
    path.rmdir()


def delete(volume: Volume, name: CardPath) -> None:
    volume.own_file(name).unlink()


def rename(volume: Volume, old: CardPath, new: CardPath) -> None:
    _require_below_root(old)
    source, target = volume.existing(old), volume.find(new)
    changes_case = old.parts[-1:] != new.parts[-1:] and str(old).lower() == str(new).lower()
    if changes_case and target.samefile(source):
        target = source.with_name(new.parts[-1])
    elif target.exists():
        raise CardError(Code.EXISTS, f"{new} exists")
    if source.is_dir():
        volume.require_unused(old)
        # Or a program could nest folders more deeply than any path reaches.
        if source.parent != target.parent:
            raise CardError(Code.BAD_NAME, f"the folder {old} must stay in {old.parent}")
    else:
        volume.own_file(old)
        volume.target(new)
    source.rename(target)


def _pairs(
    volume: Volume, source: CardPath, target: CardPath, keeps_old: bool, moves: bool
) -> list[tuple[Path, Path]]:
    is_into_folder = volume.is_folder(target)
    if volume.is_folder(source):
        names = [each for each in volume.children(source) if not volume.is_folder(each)]
        if not is_into_folder:
            raise CardError(Code.BAD_NAME, f"{source} is a folder, and there is no folder {target}")
    else:
        names = [source]
    pairs = []
    for name in names:
        goal = target.child(name.parts[-1]) if is_into_folder else target
        old = volume.own_file(name) if moves else volume.file(name)
        if goal.is_folder:
            raise CardError(Code.BAD_NAME, f"there is no folder {goal}; make it with F429")
        if (new := volume.find(goal)).exists():
            if new.samefile(old):
                raise CardError(Code.BAD_NAME, f"{name} is both the source and the target")
            if keeps_old:
                raise CardError(Code.EXISTS, f"{goal} exists")
            if moves and old.stem.lower() != new.stem.lower():
                volume.remarks[Remark.REPLACED] = (
                    f"replaced the file {goal} with {name}; with S3 = 1 it would have failed"
                )
        elif old.suffix and not new.suffix:
            # Taken for a file's name, it would be overwritten by each file that is sent there.
            cause = f"there is no folder {goal}; make it with F429, or give a file's extension"
            raise CardError(Code.BAD_NAME, cause)
        pairs.append((old, volume.target(goal, without_folder=Code.BAD_NAME)))
    # A host that tells upper case from lower may have two files that are one to the card.
    if len({new.name.lower() for _, new in pairs}) < len(pairs):
        raise CardError(Code.BAD_NAME, f"two files in {source} differ only in their letters' case")
    return pairs


def _clusters(path: Path) -> int:
    return clusters(path.stat().st_size) if path.exists() else 0


def copy(volume: Volume, source: CardPath, target: CardPath, keeps_old: bool) -> None:
    pairs = _pairs(volume, source, target, keeps_old, moves=False)
    volume.space.claim(sum(max(0, _clusters(old) - _clusters(new)) for old, new in pairs))
    for old, new in pairs:
        with old.open("rb") as reading, volume.replacing(new) as writing:
            shutil.copyfileobj(reading, writing)
        volume.stamp(new)


def move(volume: Volume, source: CardPath, target: CardPath, keeps_old: bool) -> None:
    pairs = _pairs(volume, source, target, keeps_old, moves=True)
    # The FP0H needs room for the file, as if it copied and then deleted.
    volume.space.claim(max((_clusters(old) for old, _ in pairs), default=0))
    for old, new in pairs:
        old.replace(new)


def status(volume: Volume, name: CardPath) -> list[int]:
    """F440's ten words."""
    _require_below_root(name)
    path = volume.existing(name)
    facts, date = path.stat(), volume.date(path)
    attributes, size = (_FOLDER, 0) if path.is_dir() else (_ARCHIVE, facts.st_size)
    attributes |= _READ_ONLY * (not facts.st_mode & stat.S_IWUSR)
    high, low = divmod(min(size, _LARGEST_SIZE), 0x10000)
    return [attributes, 0, low, high, date.year % 100, *date.timetuple()[1:6]]
