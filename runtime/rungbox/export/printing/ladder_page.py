"""The ladder as it will be entered, with names, and then its cross-reference."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from rungbox.export.labels import Labels
from rungbox.export.printing.cross_reference import cross_reference
from rungbox.export.printing.document import document, shown
from rungbox.export.printing.rung import PAGE_HEIGHT, pictures
from rungbox.export.printing.symbols import symbol
from rungbox.program.language.diagnostics import display_width
from rungbox.program.language.drawing.layout import Diagram, lay_out
from rungbox.program.language.program import Instruction, Program, Remark

_COMMENT_LINE, _COMMENT_COLUMNS = 17, 90  # a cautious guess at how the browser sets a comment


def ladder_page(plain: Program, labels: Labels, title: str) -> str:
    """``plain`` is a flattened program."""
    # A drawing drops a comment that has a blank line below it, and a print should lose none.
    entries = [each for each in plain.entries if isinstance(each, Instruction | Remark)]
    entries = [each for each in entries if not isinstance(each, Remark) or each.comment]
    last = max((n for n, each in enumerate(entries) if isinstance(each, Instruction)), default=-1)
    rungs = (_rung(each, plain, labels) for each in lay_out(replace(plain, entries=entries)))
    closing = Diagram(plain.steps, [each.comment or "" for each in entries[last + 1 :]])
    return document(
        f"{title}: ladder",
        [
            f"<p>{plain.steps} steps. Each rung has its first step at the left.",
            *map("".join, [*rungs, _rung(closing, plain, labels)]),
            *cross_reference(plain, labels),
        ],
    )


def _rung(diagram: Diagram, plain: Program, labels: Labels) -> Iterator[str]:
    yield f'<div class="rung" id="step-{diagram.step}">'
    yield from (f"<p>{shown(line)}</p>" for line in diagram.heading)
    if diagram.rows:
        lines = sum(1 + display_width(each) // _COMMENT_COLUMNS for each in diagram.heading)
        room = PAGE_HEIGHT - lines * _COMMENT_LINE
        if room < PAGE_HEIGHT // 2:  # so long a comment may stay on the page before
            room = PAGE_HEIGHT
            yield '</div><div class="rung">'
        for picture, is_continued in pictures(diagram, partial(symbol, plain, labels), room):
            if is_continued:
                yield '</div><div class="rung">'
                yield f'<p class="continued">The rung at step {diagram.step}, continued</p>'
            yield picture
    yield "</div>"
