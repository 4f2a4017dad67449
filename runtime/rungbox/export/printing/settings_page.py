"""The settings that differ from FPWIN's defaults, as a sheet to tick off."""

from collections.abc import Sequence

from rungbox.export.printing.document import document, shown, table
from rungbox.export.settings.manual_words import in_manual
from rungbox.export.settings.page import Item, Page, Term

_INTRODUCTION = """\
<p>Start from a new FP0H project in FPWIN GR7, and change these items. Leave the others as they are.
<p>Where a table names a section, its items and defaults are those of the FP0H Ethernet manual,
WUMC-FP0HET-071. Its Chinese words stand under Rungbox's translation, so an English FPWIN may word
them differently. Any tables of EtherNet/IP settings follow chapters 3 and 4 of the FP0H EtherNet/IP
manual, WUMC-FP0HEIP-06. The other tables follow the FP family, and were not checked against an FP0H
manual.
"""


def settings_page(pages: Sequence[Page], title: str) -> str:
    tables = [
        table("settings", ("Done", "Item", "Set to", "Default"), map(_row, items), _caption(page))
        for page in pages
        if (items := [each for each in page.items if each.is_listed])
    ]
    nothing = "<p><strong>Every setting is at its default.</strong>"
    return document(f"{title}: settings", [_INTRODUCTION, *(tables or [nothing])])


def _caption(page: Page) -> str:
    caption = shown(" > ".join(page.path))
    if page.section:
        original = shown(" > ".join(in_manual(each) or each for each in page.path))
        caption += f'<small><span lang="zh">{original}</span> (section {page.section})</small>'
    return caption + f"<small>{shown(page.remark)}</small>" * bool(page.remark)


def _row(item: Item) -> list[str]:
    remark = f"<small>{shown(item.remark)}</small>" * bool(item.remark)
    return ["", _cell(Term(item.name)), _cell(item.value) + remark, _cell(item.default)]


def _cell(value: object) -> str:
    original = in_manual(value) if isinstance(value, Term) else None
    text = "" if value is None else shown(value)
    return text + f'<small lang="zh">{original}</small>' * bool(original)
