"""Writing into a file, and reading from it, at the place that a mode and a position give."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rungbox.plc.storage.sd import fields
from rungbox.plc.storage.sd.codes import CardError, Code, Remark
from rungbox.plc.storage.sd.space import clusters
from rungbox.plc.storage.sd.volume import Volume
from rungbox.program.language.rules.card import CardPath, Mode
from rungbox.program.language.rules.data_files import Conversion

_LARGEST_FILE = 0xFFFF_FFFF  # on FAT32
_SLACK = 4096  # bytes that a read may look at, beyond its values' own


class Spot(NamedTuple):
    name: CardPath
    mode: Mode = Mode.WHOLE
    position: int = 0

    def offset(self, size: int) -> int:
        if not self.mode.has_position:
            return 0
        if self.position > size:
            cause = f"the position is {self.position}, and {self.name} has {size} bytes"
            raise CardError(Code.BAD_POSITION, cause)
        return size - self.position if self.mode is Mode.FROM_END else self.position

    def position_of(self, offset: int, size: int) -> int:
        if not self.mode.has_position:
            return self.position
        return size - offset if self.mode is Mode.FROM_END else offset


def write(volume: Volume, spot: Spot, data: bytes, is_text: bool = False) -> int:
    """Returns the new position."""
    path = volume.own_file(spot.name) if spot.mode.has_position else volume.target(spot.name)
    exists = path.exists()
    old_size = path.stat().st_size if exists else 0
    offset = old_size if spot.mode is Mode.APPEND else spot.offset(old_size)
    if is_text and data and 0 < offset == old_size and (separator := _separator(path, old_size)):
        data = separator + data
        volume.remarks[Remark.LINE_ENDED] = f"added the line end that {spot.name} lacked"
    end = offset + len(data)
    size = end if spot.mode is Mode.WHOLE else max(end, old_size)
    if size > _LARGEST_FILE:
        raise CardError(Code.FULL, f"{spot.name} would be larger than 4 GiB")
    volume.space.claim(clusters(size) - clusters(old_size) * exists)
    if exists and spot.mode is not Mode.WHOLE:
        _patch(path, offset, data, old_size)
        volume.moved += len(data)
    else:
        with volume.replacing(path) as file:
            file.write(data)
    volume.stamp(path)
    return spot.position_of(end, size)


def _separator(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        head = file.read(_SLACK)
        file.seek(size - 1)
        return fields.separator_after(head, file.read(1))


def _patch(path: Path, offset: int, data: bytes, old_size: int) -> None:
    """In place, since the file may be large. A failure puts back what was there."""

    def put(content: bytes) -> None:
        file.seek(offset)
        while content:
            content = content[file.write(content) :]

    with path.open("r+b", buffering=0) as file:
        file.seek(offset)
        old = file.read(len(data))
        try:
            put(data)
        except OSError:
            with suppress(OSError):
                file.truncate(old_size)
                put(old)
            raise


def _window(volume: Volume, spot: Spot, length: int) -> tuple[bytes, int, int]:
    """Up to ``length`` bytes, where they begin, and the size of their file."""
    path = volume.file(spot.name)
    size = path.stat().st_size
    if (offset := spot.offset(size)) == size and spot.mode.has_position:
        raise CardError(Code.BAD_POSITION, f"the position is at the end of {spot.name}")
    with path.open("rb") as file:
        file.seek(offset)
        return file.read(length), offset, size


def read(
    volume: Volume, spot: Spot, conversion: Conversion, count: int
) -> tuple[list[bytes | None], int]:
    """The values, of which a short file has fewer than ``count``, and the new position."""
    length = count * fields.LONGEST_FIELD + _SLACK
    content, offset, size = _window(volume, spot, length)
    try:
        values, used, skips_fields = fields.parsed(content, conversion, count, offset)
        if used == length and offset + length < size:
            raise CardError(Code.BAD_FORMAT, f"{count} values do not end within {length} bytes")
    except CardError as error:
        raise CardError(error.code, f"in {spot.name}, {error}") from None
    if skips_fields and spot.mode.has_position:
        volume.remarks[Remark.SKIPPED] = (
            f"skipped the empty fields that end a row of {spot.name}, so the next read begins the "
            "next row; if they are values, fill them in, or read the whole row at once"
        )
    volume.moved += used
    return values, spot.position_of(offset + used, size)


def read_line(volume: Volume, spot: Spot, most: int) -> tuple[bytes, int]:
    """Its characters, and the new position."""
    content, offset, _ = _window(volume, spot, most + _SLACK)
    text, used = fields.line(content, most, offset)
    volume.moved += used
    return text, offset + used
