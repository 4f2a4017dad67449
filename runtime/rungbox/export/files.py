"""The files of an export, made in memory."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple
from unicodedata import normalize

from rungbox.bench.project.loading import PROJECT_FILE, Project
from rungbox.export.differences import Finding, differences, findings
from rungbox.export.labels import comment_file, labels_of
from rungbox.export.listing import flattened, listing
from rungbox.export.printing.ladder_page import ladder_page
from rungbox.export.printing.settings_page import settings_page
from rungbox.export.project_file import project_file
from rungbox.export.pruning import pruned
from rungbox.export.settings.sheet import pages_of
from rungbox.program.language.diagnostics import printable

_LONGEST_STEM = 48  # characters, so that a name in any script fits 255 bytes


class Export(NamedTuple):
    files: Mapping[str, bytes]  # by name, with the project file last
    findings: Mapping[str, list[Finding]]  # by the name of the file that lists them
    steps: Mapping[str, int]  # by PLC


def export_of(project: Project) -> Export:
    files: dict[str, bytes] = {}
    found, own_files, steps = {}, {}, {}
    for plc, stem in zip(project.plcs, _stems(project), strict=True):
        title = printable(f"PLC {plc.name}, from {plc.path.name}")
        short = pruned(plc.program)
        plain, labels, pages = flattened(short), labels_of(plc.program), pages_of(project, plc)
        steps[plc.name] = short.steps
        program, comments, notes = (f"{stem}-{n}.txt" for n in ("list", "comments", "differences"))
        found[notes] = findings(project, replace(plc, program=short), pages)
        files |= {
            program: _for_windows(listing(plain, title)),
            comments: comment_file(labels),
            f"{stem}-ladder.html": ladder_page(plain, labels, title).encode(),
            f"{stem}-settings.html": settings_page(pages, title).encode(),
            notes: _for_windows(differences(found[notes], title)),
        }
        card = {"sd_card": f"{stem}-sd"} if plc.table.sd_card else {}
        own_files[plc.name] = {"program": program, "comments": comments, **card}
    files[PROJECT_FILE] = project_file(project, own_files).encode()
    return Export(files, found, steps)


def _stems(project: Project) -> list[str]:
    """Distinct even where the case of a file's name does not count. No PLC's name has a ~."""
    seen: Counter[str] = Counter()
    stems = []
    for plc in project.plcs:
        stem = plc.name[:_LONGEST_STEM]
        seen[folded := normalize("NFC", stem).casefold()] += 1
        stems.append(stem if seen[folded] == 1 else f"{stem}~{seen[folded]}")
    return stems


def _for_windows(text: str) -> bytes:
    """FPWIN runs there, where a file without a byte-order mark may be read in a code page."""
    return text.replace("\n", "\r\n").encode("ascii" if text.isascii() else "utf-8-sig")
