"""From a heap of files to one submission for each student."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from pathlib import PurePosixPath
from typing import NamedTuple

from rungbox.program.fpwin.container import has_pro_header
from rungbox.program.language.encoding import decode
from rungbox.scenarios import course
from rungbox.scenarios.grading import prose
from rungbox.scenarios.grading.platforms import Origin, origin_of, read_receipt
from rungbox.scenarios.grading.unpacking import File
from rungbox.scenarios.lesson import Lesson

# FPWIN's files. The loader opens them, or says what to bring in their place.
FPWIN_SUFFIXES = (".pro", ".fp", ".fpx", ".pcd", ".pce", ".asc")
_OF_A_PROJECT = (".toml", ".scenario", ".py")
_ENDINGS = re.compile(r"(\.(lad|txt|docx?|odt|html?|md|pdf|rtf|zip|pro))+$", re.IGNORECASE)
# Browsers and Google Drive make main(1).lad of a name that is taken, and Canvas main-1.lad.
_COPY_NUMBER = re.compile(r"(?: ?\(|-)(\d+)\)?$")
_MOST_NAMED = 5


class Kind(Enum):
    PROGRAM = auto()
    LIBRARY = auto()
    SOLUTION = auto()
    HANDOUT = auto()  # a part of the lesson, such as its task
    OTHER = auto()


_WHY_NOT = {
    Kind.LIBRARY: "it holds only blocks, and no program beside it uses them",
    Kind.SOLUTION: "what is in a solution folder is not counted",
    Kind.HANDOUT: "it is a part of the lesson, and not the program",
    Kind.OTHER: "it holds no ladder",
}


class Submission(NamedTuple):
    student: str
    file: File  # the program, or else what best shows why there is none
    id: str = ""  # on the learning platform
    libraries: Mapping[str, bytes] = {}  # by the name that USE takes, in lower case
    notes: Sequence[str] = ()


class _Piece(NamedTuple):
    file: File
    origin: Origin | None
    kind: Kind
    text: str

    @property
    def path(self) -> PurePosixPath:
        """As the student named it."""
        return self.origin.path if self.origin else self.file.path

    @property
    def is_lad(self) -> bool:
        return self.path.suffix.lower() == ".lad"


class Sorter:
    def __init__(self, lesson: Lesson) -> None:
        self._lesson, self._encoding = lesson, lesson.starter.table.encoding
        self._starter = lesson.starter.path.stem.lower()
        self._partners = {each.path.name.lower() for each in lesson.project.plcs[1:]}
        self._partners.discard(lesson.starter.path.name.lower())

    def submissions(self, files: Iterable[File], name: str) -> list[Submission]:
        """``name`` is that of the whole, in case it is one student's."""
        pieces = self._without_false_canvas([self._piece(e, origin_of(e.path)) for e in files])
        owned = defaultdict[object, list[_Piece]](list)
        for each in pieces:
            owned[each.origin and each.origin.owner].append(each)
        loose = owned.pop(None, [])
        found = [self._from_platform(each) for each in owned.values()]
        return found + list(self._split(loose, 0, name, len(pieces))) if loose else found

    def _piece(self, file: File, origin: Origin | None) -> _Piece:
        path = origin.path if origin else file.path
        suffix, name = path.suffix.lower(), path.name.lower()
        is_fpwin = suffix in FPWIN_SUFFIXES or has_pro_header(file.data)
        text = "" if has_pro_header(file.data) else decode(file.data, self._encoding)
        if origin and origin.is_receipt:
            typed = read_receipt(text)[1]
            file = file._replace(data=typed.encode("utf-8-sig"))
            kind = Kind.PROGRAM if prose.holds_ladder(typed) else Kind.HANDOUT
        elif course.SOLUTION in (each.lower() for each in path.parts[:-1]):
            kind = Kind.SOLUTION
        elif name in self._partners or name == course.TASK_FILE or suffix in _OF_A_PROJECT:
            kind = Kind.HANDOUT
        elif file.problem:
            kind = Kind.PROGRAM if suffix == ".lad" else Kind.OTHER
        elif prose.holds_only_blocks(text) and not self._is_main(path):
            kind = Kind.LIBRARY
        else:
            is_program = suffix == ".lad" or is_fpwin or prose.holds_ladder(text)
            kind = Kind.PROGRAM if is_program else Kind.OTHER
        return _Piece(file, origin, kind, text)

    def _without_false_canvas(self, pieces: list[_Piece]) -> list[_Piece]:
        """``lab_2_1_ann.lad`` and ``lab_2_1_ben.lad`` only look like one student's, from Canvas."""
        canvas = [(e.origin, e) for e in pieces if e.origin and e.origin.platform == "Canvas"]
        uploads = {(o.version, o.path.parts[0]) for o, _ in canvas if int(o.version)}
        programs = sum(e.kind is Kind.PROGRAM and len(o.path.parts) == 1 for o, e in canvas)
        has_one_owner = len({origin.owner for origin, _ in canvas}) == 1
        if len(dict(uploads)) == len(uploads) and not (has_one_owner and programs > 1):
            return pieces
        return [
            self._piece(each.file, None)
            if each.origin and each.origin.platform == "Canvas"
            else each
            for each in pieces
        ]

    def _from_platform(self, pieces: list[_Piece]) -> Submission:
        origins = [each.origin for each in pieces if each.origin]
        receipts = (each.text for each in pieces if each.origin and each.origin.is_receipt)
        who = next(filter(None, (read_receipt(each)[0] for each in receipts)), None)
        name, number = who or (origins[0].name, origins[0].id)
        found = self._submission(name, pieces)
        late = ["handed in late"] * any(each.is_late for each in origins)
        return found._replace(id=number, notes=[*late, *found.notes])

    def _split(
        self, pieces: list[_Piece], depth: int, name: str, total: int
    ) -> Iterator[Submission]:
        """The students in the folder that is so deep. It may be one's own, or hold several."""
        files = [each for each in pieces if len(each.path.parts) == depth + 1]
        holds_all = len(pieces) == total
        if self._is_one_student_s(pieces, files, holds_all):
            yield self._submission(_stem(name), pieces)
            return
        has_program = any(each.kind is Kind.PROGRAM for each in files)
        libraries = [each for each in pieces if each.kind is Kind.LIBRARY and has_program]
        spare = _used(pieces, libraries, depth)
        if _has_project(files) and any(self._is_main(each.path) for each in files):
            spare |= {id(each) for each in files if each.kind is Kind.HANDOUT}
        inside = defaultdict[str, list[_Piece]](list)
        for each in (each for each in pieces if id(each) not in spare):
            if len(each.path.parts) > depth + 1:
                inside[each.path.parts[depth]].append(each)
            else:
                student = f"{_stem(name)}/" * (not holds_all) + _stem(each.path.name)
                yield self._submission(student, [each], libraries)
        for folder, contents in inside.items():
            is_copy = _stem(folder).lower() == self._lesson.project.path.parent.name.lower()
            yield from self._split(contents, depth + 1, name if is_copy else folder, total)

    def _is_one_student_s(self, pieces: list[_Piece], files: list[_Piece], holds_all: bool) -> bool:
        """When in doubt it is not, so that no program goes without a row."""
        programs = [each for each in pieces if each.kind is Kind.PROGRAM]
        if holds_all:
            is_alone = _has_project(files) or all(each.kind is not Kind.OTHER for each in pieces)
            return is_alone and len(programs) == 1 and any(self._is_main(e.path) for e in files)
        others = [each for each in programs if not self._is_main(each.path)]
        mains = [each for each in programs if self._is_main(each.path)]
        has_one_main = sum(each.is_lad for each in mains) == 1 or len(mains) == 1
        return len(programs) <= 1 or (
            has_one_main
            and len({each.path.parent for each in mains}) == 1
            and (_has_project(pieces) or not any(each.is_lad for each in others))
        )

    def _is_main(self, path: PurePosixPath) -> bool:
        return _COPY_NUMBER.sub("", _stem(path.name)).lower() == self._starter

    def _submission(
        self, student: str, pieces: list[_Piece], shared: Sequence[_Piece] = ()
    ) -> Submission:
        chosen = max(pieces, key=self._rank)
        file, notes = chosen.file, list[str]()
        if chosen.kind is not Kind.PROGRAM and not file.problem:
            is_receipt = chosen.origin and chosen.origin.is_receipt
            why = "no file came with it" if is_receipt else _WHY_NOT[chosen.kind]
            file = File(file.path, problem="it is not text" if "\0" in chosen.text else why)
        reached = [each for each in (*shared, *pieces) if each is not chosen and each.is_lad]
        libraries = {
            name: each.file.data
            for each in sorted(reached, key=lambda each: each.origin.version if each.origin else "")
            if each.kind in (Kind.LIBRARY, Kind.PROGRAM)
            and (name := _library_name(each, chosen.path.parent))
        }
        if chosen.origin:
            unnumbered = {_COPY_NUMBER.sub("", name): data for name, data in libraries.items()}
            libraries = unnumbered | libraries
        for kind, heading in (
            (Kind.SOLUTION, "has a solution folder, which is not counted"),
            (Kind.PROGRAM, "other programs, not graded"),
            (Kind.OTHER, "also handed in"),
        ):
            rest = [
                e for e in pieces if e.kind is kind and (e is not chosen or kind is Kind.SOLUTION)
            ]
            notes += [f"{heading}: {_listed(rest)}"] if rest else []
        return Submission(student, file, "", libraries, notes)

    def _rank(self, piece: _Piece) -> tuple[object, ...]:
        """The highest is graded. It does not depend on how well the program does."""
        origin, number = piece.origin, _COPY_NUMBER.search(_stem(piece.path.name))
        version = origin.version if origin else ""
        return (
            piece.kind is Kind.PROGRAM,
            version if origin and origin.platform == "Blackboard" else "",
            piece.kind is Kind.OTHER,
            piece.kind is not Kind.HANDOUT,
            piece.text.split() != " ".join(self._lesson.starter.program.source.lines).split(),
            piece.is_lad,
            self._is_main(piece.path),
            -len(piece.path.parts),
            version,
            int(number[1][:9]) if number else 0,
        )


def _stem(name: str) -> str:
    return _ENDINGS.sub("", name) or name


def _has_project(pieces: list[_Piece]) -> bool:
    return any(each.path.suffix.lower() == ".toml" for each in pieces)


def _library_name(library: _Piece, folder: PurePosixPath) -> str | None:
    if not library.path.is_relative_to(folder):
        return None
    return library.path.relative_to(folder).with_suffix("").as_posix().lower()


def _used(pieces: list[_Piece], libraries: list[_Piece], depth: int) -> set[int]:
    """The ids of the libraries that a file in this folder, or another library, has a USE for."""
    if not libraries:
        return set()
    users = [*libraries, *(each for each in pieces if len(each.path.parts) == depth + 1)]
    lines = (line.lower().split() for each in users for line in prose.code_of(each.text).values())
    names = {each[-1].strip('"').removesuffix(".lad") for each in lines if each[0] == "use"}
    folder = PurePosixPath(*pieces[0].path.parts[:depth])
    return {id(each) for each in libraries if _library_name(each, folder) in names}


def _listed(pieces: list[_Piece]) -> str:
    names = [
        f"{each.path if each.path.parts else each.file.path}"
        + f" ({each.file.problem})" * each.file.is_unreadable
        for each in pieces[:_MOST_NAMED]
    ]
    return ", ".join(names) + f" and {len(pieces) - _MOST_NAMED} more" * (len(pieces) > _MOST_NAMED)
