"""A list of students, as a spreadsheet or a learning platform saves it."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

from rungbox.classroom.records import MAX_STUDENTS, clean_name, folded
from rungbox.program.language.encoding import decode

ROSTER_FILE, MAX_BYTES = "roster.csv", 128 << 10
_HEAD = 10  # rows in which titles are looked for
_TITLES = {
    kind: set(words.split(", "))
    for kind, words in {
        "first": "first name, firstname, given name, forename, vorname, prénom, nombre, "
        "nome, 名, имя",
        "last": "last name, lastname, surname, family name, nachname, apellido, apellidos, "
        "apellido(s), sobrenome, cognome, nom de famille, 姓, фамилия",
        "whole": "name, names, full name, student, students, student name, pupil, nom, schüler, "
        "alumno, aluno, 姓名, 氏名, 名前, 이름, фио",
        "reference": "id, id number, student id, student number, sis user id, username, email, "
        "e-mail, email address, matrikelnummer, 学号, 学籍番号, 학번",
    }.items()
}
_NOT_A_NAME = re.compile(r"\S+@\S+|\S*\d\S*")  # an address, a number or a class


class Entry(NamedTuple):
    name: str
    reference: str


def read_roster(data: bytes) -> list[Entry]:
    """Raises ValueError, naming the row. Without titles, a row's words are its name."""
    if len(data) > MAX_BYTES:
        raise ValueError(f"a roster may have {MAX_BYTES >> 10} KiB")
    if data.startswith((b"PK\3\4", b"\xd0\xcf")) or "\0" in (text := decode(data)):
        raise ValueError("this is not a CSV file; in the spreadsheet, choose Save as, and CSV")
    rows = _rows(text)
    # A report's own title may stand above the columns' titles.
    titled = (
        (n + 1, found) for n, (_, cells) in enumerate(rows[:_HEAD]) if (found := _columns(cells))
    )
    start, columns = next(titled, (0, None))
    if rows and not columns and _TITLES["reference"] & {each.casefold() for each in rows[0][1]}:
        raise ValueError("row 1 has titles, but none for a name; call that column Name")
    entries: dict[str, tuple[int, Entry]] = {}
    for number, cells in rows[start:]:
        name, reference = _by_title(cells, columns) if columns else _by_look(cells)
        if name.casefold() == "points possible":  # a row that Canvas adds
            continue
        try:
            entry = Entry(clean_name(name), reference[:100])
        except ValueError as error:
            raise ValueError(f"row {number}: {error}") from None
        if (first := entries.setdefault(folded(entry.name), (number, entry))[0]) != number:
            raise ValueError(
                f"rows {first} and {number} both have {entry.name}; add an initial to one of them"
            )
    if not 0 < len(entries) <= MAX_STUDENTS:
        raise ValueError(f"it has {len(entries)} names; a class has 1 to {MAX_STUDENTS}")
    return [entry for _, entry in entries.values()]


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """Those that are not empty, with their numbers."""
    if stated := re.match(r"sep=(.)\n", text):
        separator, text = stated[1], text[stated.end() :]
    else:
        lines = re.sub(r'"[^"]*"', "", text).split("\n")
        separator = max("\t;,", key=lambda each: sum(each in line for line in lines))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        rows = [(reader.line_num, [each.strip() for each in cells]) for cells in reader]
    except csv.Error as error:
        raise ValueError(f"row {reader.line_num}: {error}; look for a stray quote") from None
    return [(number, cells) for number, cells in rows if any(cells)]


def _columns(titles: Sequence[str]) -> tuple[list[int], int | None] | None:
    """Those of the name, and that of the reference; None if this row has no titles."""
    plain = [each.casefold().replace("_", " ") for each in titles]
    found = {
        kind: next(n for n, title in enumerate(plain) if title in words)
        for kind, words in _TITLES.items()
        if words & set(plain)
    }
    # Beside a first name, a column called Name has the surname.
    parts = {found.get("first"), found.get("last", found.get("whole"))} - {None}
    if "whole" in found and "first" not in found:
        parts.add(found["whole"])
    return (sorted(n for n in parts if n is not None), found.get("reference")) if parts else None


def _by_title(cells: list[str], columns: tuple[list[int], int | None]) -> tuple[str, str]:
    by_number = dict(enumerate(cells))
    names, reference = columns
    name = " ".join(by_number.get(each, "") for each in names).strip()
    return name, "" if reference is None else by_number.get(reference, "")


def _by_look(cells: list[str]) -> tuple[str, str]:
    filled = list(filter(None, cells))
    others = [each for each in filled if _NOT_A_NAME.fullmatch(each)] * (len(filled) > 1)
    return " ".join(each for each in filled if each not in others), next(iter(others), "")
