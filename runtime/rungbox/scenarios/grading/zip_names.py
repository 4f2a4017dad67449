"""The names in a zip, whichever system wrote them."""

import struct
import zlib
from collections.abc import Sequence
from unicodedata import normalize
from zipfile import ZipInfo

from rungbox.program.language.code_pages import guess_page, is_well_spelled

_NAMES_LOOKED_AT, _CLEAR_SHARE = 200, 0.75
_IS_UTF8 = 0x800
_UNICODE_PATH = 0x7075  # Info-ZIP's extra field, which WinZip and 7-Zip write too
# Windows names a zip's files in its DOS code page, which differs from that of its text files.
_DOS_PAGES = {
    "cp1252": "cp850", "cp1251": "cp866", "cp1250": "cp852", "cp1254": "cp857",
    "cp1257": "cp775", "cp1253": "cp737",
}  # fmt: skip


def paths_of(members: Sequence[ZipInfo], encoding: str | None) -> list[tuple[str, ...]]:
    """Each as its folders and its name. They are labels, and never name a file of the host."""
    names = [_marked_name(each) for each in members]
    unmarked = [each for each in names if isinstance(each, bytes)]
    page = _page(unmarked, encoding) if unmarked else "ascii"
    texts = (each if isinstance(each, str) else each.decode(page, "replace") for each in names)
    return [
        tuple(
            part for part in normalize("NFC", each).replace("\\", "/").split("/") if part.strip(".")
        )
        or ("?",)
        for each in texts
    ]


def _marked_name(member: ZipInfo) -> str | bytes:
    """Bytes, if the zip does not tell their encoding."""
    if member.flag_bits & _IS_UTF8:
        return member.orig_filename
    raw, extra = member.orig_filename.encode("cp437"), member.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH and field[:5] == struct.pack("<BL", 1, zlib.crc32(raw)):
            return field[5:].decode(errors="replace")
    try:
        return raw.decode()  # macOS and Linux write UTF-8 without saying so
    except UnicodeDecodeError:
        return raw


def _page(names: list[bytes], named: str | None) -> str:
    def share(page: str, language: str) -> float:
        """Name by name, since a class has names from several countries."""
        sample = [each.decode(page, "replace") for each in names[:_NAMES_LOOKED_AT]]
        return sum(is_well_spelled(each, language) for each in sample) / len(sample)

    if named and not named.startswith("utf"):
        return max((_DOS_PAGES.get(named, named), named), key=lambda each: share(each, named))
    shares = {dos: share(dos, windows) for windows, dos in _DOS_PAGES.items()}
    if shares[best := max(shares, key=shares.__getitem__)] >= _CLEAR_SHARE:
        return best
    return guess_page(names).page
