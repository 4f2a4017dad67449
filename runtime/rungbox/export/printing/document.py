"""A page that needs no other file, and runs no script."""

from collections.abc import Iterable
from html import escape
from pathlib import Path

from rungbox.program.language.diagnostics import printable
from rungbox.program.language.passwords import redacted


def shown(text: object) -> str:
    """A user's text, as text, without its passwords."""
    return escape(printable(redacted(str(text))))


def document(title: str, body: Iterable[str]) -> str:
    style = Path(__file__).with_name("paper.css").read_text("utf-8")
    running_title = "".join(f"\\{ord(each):06x}" for each in title)
    return "\n".join([
        "<!doctype html>",
        '<html lang="en">',
        '<meta charset="utf-8">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        '<meta name="viewport" content="width=device-width">',
        f"<title>{shown(title)}</title>",
        f'<style>\n{style}@page {{ @bottom-left {{ content: "{running_title}" }} }}\n</style>',
        f"<main>\n<h1>{shown(title)}</h1>",
        *body,
        "</main>\n</html>\n",
    ])  # fmt: skip


def table(
    kind: str, titles: Iterable[str], rows: Iterable[Iterable[str]], caption: str = ""
) -> str:
    """The cells are HTML. The head is printed again on each page."""
    head = "".join(f'<th scope="col">{each}' for each in titles)
    lines = ("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in rows)
    top = f'<table class="{kind}">' + f"<caption>{caption}</caption>" * bool(caption)
    return "\n".join([f"{top}<thead><tr>{head}<tbody>", *lines, "</table>"])
