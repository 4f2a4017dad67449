"""The text of a word processor's document or a web page, and the names of other kinds of file."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree import ElementTree
from zipfile import ZipFile, ZipInfo

from rungbox.program.language.encoding import decode

START_BYTES = 512  # enough to tell a format by
_ASK = "ask for the .lad file"
OTHER_DOCUMENT = f"it is a kind of document that Rungbox does not read; {_ASK}"
_FORMATS = {
    rb"%PDF-": f"it is a PDF; {_ASK}",
    rb"\{\\rtf": f"it is rich text (RTF); {_ASK}, or save it as plain text",
    rb"\xd0\xcf\x11\xe0": f"it is an old or a locked Office document; {_ASK}, or save it as .docx",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP": f"it is a picture; {_ASK}",
    rb"\x00\x00\x00.ftyp": f"it is a picture or a video; {_ASK}",
    rb"7z\xbc\xaf|Rar!\x1a|\x1f\x8b\x08|\xfd7zXZ|.{257}ustar": "it is no zip; unpack it yourself",
}
_MOST_SPACES = 100
# Word turns --> and ==> into these arrows of Wingdings.
_ARROWS = dict.fromkeys((0xF0E0, 0xF0E8), "->")
_SIGNS = {"tab": "\t", "br": "\n", "cr": "\n", "line-break": "\n", "noBreakHyphen": "-"}
# Deleted text, comments, a field's code, and the second copy of a text box.
_UNSEEN = {"del", "moveFrom", "tracked-changes", "annotation", "instrText", "Fallback", "pPr"}
_HTML_BREAKS = {"br", "p", "div", "li", "tr", "pre", "h1", "h2", "h3", "h4", "h5", "h6"}
_HTML_UNSEEN = {"title", "script", "style"}


def other_format(start: bytes) -> str | None:
    """Why a file that begins so cannot be graded."""
    return next((why for mark, why in _FORMATS.items() if re.match(mark, start, re.DOTALL)), None)


def text_member(archive: ZipFile) -> ZipInfo | None:
    """The part with the text, if this zip is a .docx or an .odt."""
    names = set(archive.namelist())
    if "[Content_Types].xml" in names:
        parts = sorted(each for each in names if re.fullmatch(r"word/document\d*\.xml", each))
        return archive.getinfo(parts[0]) if parts else None
    return archive.getinfo("content.xml") if {"mimetype", "content.xml"} <= names else None


def text_of(xml: bytes) -> str:
    """A line for each paragraph. Raises ValueError."""
    try:
        root = ElementTree.XML(xml, ElementTree.XMLParser(target=_WithoutEntities()))
        return "".join(_pieces(root)).translate(_ARROWS)
    except (ElementTree.ParseError, RecursionError, LookupError, ValueError):
        raise ValueError("the document is damaged") from None


class _WithoutEntities(ElementTree.TreeBuilder):
    def doctype(self, *_: object) -> None:
        raise ValueError("no word processor writes a DOCTYPE, and its entities could be endless")


def _pieces(element: ElementTree.Element) -> Iterator[str]:
    """Word's and OpenDocument's tags differ too little to need a reader each."""
    tag, is_word = element.tag.rpartition("}")[2], "opendocument" not in element.tag
    keys = {name.rpartition("}")[2]: value for name, value in element.items()}
    if tag in _UNSEEN:
        return
    if tag == "sym":
        yield chr(int(keys["char"], 16) & 0xFFFF)
    elif tag == "s":
        yield " " * min(int(keys.get("c", 1)), _MOST_SPACES)
    has_text = tag == "t" if is_word else tag in ("p", "h", "span", "a")
    yield _SIGNS.get(tag) or (element.text or "") * has_text
    for child in element:
        yield from _pieces(child)
        yield (child.tail or "") * has_text
    yield "\n" * (tag in ("p", "h"))


def without_html(data: bytes, suffix: str, encoding: str | None) -> bytes:
    """Text that was typed into a learning platform comes as a web page."""
    if suffix.lower() not in (".html", ".htm"):
        return data
    return page_text(decode(data, encoding)).encode("utf-8-sig")


def page_text(html: str) -> str:
    page = _Page()
    page.feed(html.replace("<![", "<!"))  # Word's marked sections, on which the parser may raise
    page.close()
    return re.sub(r"\n\s*\n", "\n", "".join(page.pieces)).strip()


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._is_seen = True

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._is_seen = tag not in _HTML_UNSEEN
        self.pieces.append("\n" if tag in _HTML_BREAKS else " " * (tag == "td"))

    def handle_endtag(self, tag: str) -> None:
        self._is_seen = True
        self.pieces.append("\n" * (tag in _HTML_BREAKS))

    def handle_data(self, data: str) -> None:
        self.pieces.append(data * self._is_seen)
