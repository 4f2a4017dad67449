"""Every file in a folder or a zip, and in the zips inside, read within limits and into memory."""

import io
import re
import stat
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple
from unicodedata import normalize
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from rungbox.base.host.errors import reason
from rungbox.program.fpwin.container import HEADER_BYTES, has_pro_header
from rungbox.scenarios.grading import documents
from rungbox.scenarios.grading.zip_names import paths_of

MAX_TEXT_BYTES = 256 << 10
MAX_PACKED_BYTES = 64 << 20  # a student's zip, a document or an FPWIN Pro project
MAX_XML_BYTES = 8 << 20  # the text of a document, with its markup
MAX_DEPTH, MAX_PARTS = 3, 40  # of zips in zips, and of folders in folders
MAX_RATIO, RATIO_FROM_BYTES = 200, 1 << 20
CLASS_FILES, CLASS_BYTES = 20_000, 2 << 30  # in the zip that is named to be graded
STUDENT_FILES, STUDENT_BYTES = 2000, 128 << 20  # in any other, with the zips that it holds

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_DIRECTORY_ENTRY = b"PK\x01\x02"
_IS_ENCRYPTED = 1
_TOO_DEEP = f"folders may lie {MAX_PARTS} deep"
_DAMAGE = (BadZipFile, EOFError, zlib.error, NotImplementedError, ValueError, OverflowError)
_REPORT = re.compile(r"grades(-earlier|-[0-9]+)*\.(csv|html)")
_LITTER = re.compile(
    r"__MACOSX|__pycache__|\.rungbox|\.git|\.DS_Store|Thumbs\.db|desktop\.ini|\._.*|~\$.*|\.~lock.*",
    re.IGNORECASE,
)


class File(NamedTuple):
    path: PurePosixPath  # from what is graded; a zip counts as a folder
    data: bytes = b""  # of a document, its text
    problem: str = ""  # why there is no data
    is_unreadable: bool = False  # so it may hold a program, for all that is known


class Unreadable(Exception):
    pass


@dataclass
class _Allowance:
    """Each student's zip has its own, so that one cannot use up another's."""

    files: int
    size: int
    is_shared: bool = False  # by the zips inside it

    def __post_init__(self) -> None:
        self._refusal = f"its zip is past the limit of {self.files} files and {self.size >> 20} MiB"

    def spend(self, files: int = 0, size: int = 0) -> None:
        if files > self.files or size > self.size:
            raise Unreadable(self._refusal)
        self.files, self.size = self.files - files, self.size - size


class Unpacker:
    def __init__(self, encoding: str | None) -> None:
        self._encoding = encoding
        self.litter: dict[PurePosixPath, None] = {}  # what systems and editors leave about

    def files(self, path: Path) -> Iterator[File]:
        """Raises OSError or Unreadable if there is nothing to go on with."""
        if path.is_dir():
            yield from self._folder(path, PurePosixPath())
            return
        if not stat.S_ISREG(path.stat().st_mode):
            raise Unreadable("it is neither a folder nor a plain file")
        with path.open("rb") as file:
            if file.read(4) in _ZIP_STARTS or path.suffix.lower() == ".zip":
                with _opened(file) as archive:
                    if not documents.text_member(archive) and not _is_office(archive):
                        allowance = _Allowance(CLASS_FILES, CLASS_BYTES)
                        yield from self._members(archive, PurePosixPath(), allowance, 1)
                        return
        yield from self._file(PurePosixPath(path.name), partial(_read_file, path), None, 0)

    def _is_litter(self, path: PurePosixPath) -> bool:
        """In a hidden folder, only a .lad file counts."""
        for count, part in enumerate(path.parts, 1):
            is_hidden = part.startswith(".") and path.suffix.lower() != ".lad"
            if is_hidden or _LITTER.fullmatch(part):
                self.litter[PurePosixPath(*path.parts[:count])] = None
                return True
        return bool(_REPORT.fullmatch(path.name))

    def _folder(self, folder: Path, label: PurePosixPath) -> Iterator[File]:
        for each in sorted(folder.iterdir()):
            path = label / normalize("NFC", each.name)
            try:
                mode = each.lstat().st_mode
                if len(path.parts) > MAX_PARTS:
                    yield _unreadable(path, _TOO_DEEP)
                elif (
                    stat.S_ISDIR(mode) and not _LITTER.fullmatch(each.name) and any(each.iterdir())
                ):
                    yield from self._folder(each, path)
                elif self._is_litter(path):
                    continue
                elif stat.S_ISDIR(mode):
                    yield File(path, problem="the folder is empty")
                elif stat.S_ISREG(mode):
                    yield from self._file(path, partial(_read_file, each), None, 0)
                else:
                    yield _unreadable(path, "it is a link or a device, and not a plain file")
            except OSError as error:
                yield _unreadable(path, reason(error))

    def _members(
        self, archive: ZipFile, label: PurePosixPath, allowance: _Allowance, depth: int
    ) -> Iterator[File]:
        members = archive.infolist()
        allowance.spend(files=len(members))
        paths = [label.joinpath(*each) for each in paths_of(members, self._encoding)]
        filled = {
            each.parts[:n] for each in paths for n in range(min(len(each.parts), MAX_PARTS + 1))
        }
        for member, path in zip(members, paths, strict=True):
            if len(path.parts) > MAX_PARTS:
                yield _unreadable(PurePosixPath(*path.parts[:MAX_PARTS]), _TOO_DEEP)
            elif member.orig_filename.endswith(("/", "\\")):
                if path.parts not in filled and not self._is_litter(path):
                    yield File(path, problem="the folder is empty")
            elif not self._is_litter(path):
                read = partial(_read_member, archive, member, allowance)
                yield from self._file(path, read, allowance, depth)

    def _file(
        self,
        path: PurePosixPath,
        read: Callable[[int], bytes],
        allowance: _Allowance | None,
        depth: int,
    ) -> Iterator[File]:
        """``read`` gives up to so many bytes from the file's start."""
        try:
            start = read(max(HEADER_BYTES, documents.START_BYTES))
            if start.startswith(_ZIP_STARTS) or path.suffix.lower() == ".zip":
                if not (allowance and allowance.is_shared):
                    allowance = _Allowance(STUDENT_FILES, STUDENT_BYTES, is_shared=True)
                yield from self._zip(path, _whole(read, MAX_PACKED_BYTES), allowance, depth + 1)
            elif has_pro_header(start):
                yield File(path, _whole(read, MAX_PACKED_BYTES))
            elif problem := documents.other_format(start):
                yield File(path, problem=problem)
            else:
                data = _whole(read, MAX_TEXT_BYTES)
                yield File(path, documents.without_html(data, path.suffix, self._encoding))
        except Unreadable as error:
            yield _unreadable(path, str(error))
        except OSError as error:
            yield _unreadable(path, reason(error))

    def _zip(
        self, path: PurePosixPath, data: bytes, allowance: _Allowance, depth: int
    ) -> list[File]:
        # Before it is opened, since its directory alone could fill the memory.
        if (count := data.count(_DIRECTORY_ENTRY)) > CLASS_FILES:
            allowance.spend(files=count)
        with _opened(io.BytesIO(data)) as archive:
            if member := documents.text_member(archive):
                xml = _whole(partial(_read_member, archive, member, allowance), MAX_XML_BYTES)
                try:
                    text = documents.text_of(xml).encode("utf-8-sig")
                except ValueError as error:
                    raise Unreadable(str(error)) from None
                return [File(path, _whole(lambda count: text[:count], MAX_TEXT_BYTES))]
            if _is_office(archive):
                return [File(path, problem=documents.OTHER_DOCUMENT)]
            if depth > MAX_DEPTH:
                raise Unreadable(f"zips may lie {MAX_DEPTH} deep")
            found = list(self._members(archive, path, allowance, depth))
        return found or [File(path, problem="the zip is empty")]


def _unreadable(path: PurePosixPath, problem: str) -> File:
    return File(path, problem=problem, is_unreadable=True)


def _is_office(archive: ZipFile) -> bool:
    """A spreadsheet, slides, or a document of Pages: zips, but of no use unpacked."""
    return not {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}.isdisjoint(
        archive.namelist()
    )


def _opened(file: IO[bytes]) -> ZipFile:
    try:
        return ZipFile(file)
    except _DAMAGE:
        raise Unreadable("it is damaged, or is no zip") from None


def _whole(read: Callable[[int], bytes], limit: int) -> bytes:
    if len(data := read(limit + 1)) > limit:
        size = f"{limit >> 20} MiB" if limit >> 20 else f"{limit >> 10} KiB"
        raise Unreadable(f"it is larger than the limit of {size}")
    return data


def _read_file(path: Path, count: int) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


def _read_member(archive: ZipFile, member: ZipInfo, allowance: _Allowance, count: int) -> bytes:
    if member.flag_bits & _IS_ENCRYPTED:
        raise Unreadable("its zip needs a password")
    if stat.S_ISLNK(member.external_attr >> 16):
        raise Unreadable("it is a link, and not a plain file")
    # zipfile unpacks the other methods without a bound.
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise Unreadable("it is packed in an unusual way; zip it again with the system's own tool")
    if member.file_size > max(RATIO_FROM_BYTES, MAX_RATIO * member.compress_size):
        raise Unreadable(f"it would unpack to more than {MAX_RATIO} times its size")
    allowance.spend(size=min(count, member.file_size))
    try:
        with archive.open(member) as file:
            return file.read(count)
    except _DAMAGE:
        raise Unreadable("its zip is damaged") from None
