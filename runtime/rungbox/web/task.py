"""``task.md`` as a tree of elements. The page builds them one by one, so text stays text."""

import hashlib
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from rungbox.base.host.errors import reason
from rungbox.program.language.encoding import read_source
from rungbox.scenarios.course import TASK_FILE, is_private
from rungbox.web.pictures import pictures

MAX_TASK_BYTES, MAX_PICTURE_BYTES, MAX_PICTURES = 64 << 10, 2 << 20, 20
_MAX_DEPTH = 40
_LINK_SCHEMES = ("http:", "https:", "mailto:")
_PICTURE_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
    ".svg": "image/svg+xml",
}

Node = str | tuple[str, dict[str, Any], list["Node"]]  # text; or a tag, attributes and children


class Picture(NamedTuple):
    type: str
    data: bytes


class Task(NamedTuple):
    nodes: list[Node]
    pictures: dict[str, Picture]  # named by their contents, so only a reader of the task finds them


def read_task(folder: Path, encoding: str | None = None) -> Task:
    """Empty if there is none. What cannot be shown gives a note in its place."""
    file, builder = folder / TASK_FILE, _Builder(folder)
    if not file.is_file():
        return Task([], {})
    try:
        if file.stat().st_size > MAX_TASK_BYTES:
            raise ValueError(f"it is larger than {MAX_TASK_BYTES >> 10} KiB")
        text = "\n".join(read_source(file, encoding).lines)
        parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
        return Task(builder.children(SyntaxTreeNode(parser.parse(text))), builder.pictures)
    except RecursionError:
        return Task([_refusal(TASK_FILE, "it is nested too deeply")], {})
    except (ValueError, OSError) as error:
        return Task([_refusal(TASK_FILE, reason(error))], {})


def _refusal(what: str, cause: str) -> Node:
    return "span", {"class": "no"}, [f"({what} is not shown: {cause})"]


def _example(text: str) -> Node:
    """The page draws a ``ladder``. If a rung cannot be drawn, the whole example stays text."""
    written: Node = "pre", {}, [text]
    rungs = pictures(text)
    is_drawn = rungs and not any(each.get("listing") for each in rungs)
    return ("ladder", {"rungs": rungs}, [written]) if is_drawn else written


class _Builder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self.pictures: dict[str, Picture] = {}

    def children(self, parent: SyntaxTreeNode, depth: int = 0) -> list[Node]:
        if depth > _MAX_DEPTH:
            raise RecursionError
        return [node for each in parent.children for node in self._nodes(each, depth + 1)]

    def _nodes(self, node: SyntaxTreeNode, depth: int) -> list[Node]:
        match node.type:
            case "text" | "text_special":
                return [node.content]
            case "softbreak":
                return [" "]
            case "code_inline":
                return [("code", {}, [node.content])]
            case "fence" if node.info.split()[:1] == ["ladder"]:
                return [_example(node.content)]
            case "fence" | "code_block":
                return [("pre", {}, [node.content])]
            case "image":
                return [self._image(unquote(str(node.attrs["src"])), node.content)]
        inside = self.children(node, depth)
        match node.type:
            case "link" if (target := str(node.attrs["href"])).lower().startswith(_LINK_SCHEMES):
                return [("a", {"href": target, "target": "_blank", "rel": "noreferrer"}, inside)]
            case "link" | "inline":
                return inside
            case "paragraph" if node.hidden:  # in a tight list
                return inside
            case "heading":  # the page has the h1
                return [(f"h{min(int(node.tag[1]) + 1, 6)}", {}, inside)]
            case "ordered_list":
                return [("ol", {"start": node.attrs.get("start")}, inside)]
            case "th" | "td":  # the page's policy forbids a style attribute
                side = str(node.attrs.get("style", "")).removeprefix("text-align:")
                return [(node.tag, {"class": side or None}, inside)]
        return [(node.tag, {}, inside)]

    def _image(self, written: str, description: str) -> Node:
        try:
            picture = self._picture(written)
        except (ValueError, OSError) as error:
            return _refusal(written, reason(error))
        self.pictures[name := f"picture-{hashlib.sha256(picture.data).hexdigest()}"] = picture
        return "img", {"src": name, "alt": description}, []

    def _picture(self, written: str) -> Picture:
        outside = ValueError("a picture must be a file in the lesson's folder")
        # Before it is resolved, which on Windows would visit a network path.
        if urlsplit(written).scheme or written.startswith(("/", "\\")):
            raise outside
        if not (path := (self._folder / written).resolve()).is_relative_to(self._folder):
            raise outside
        if is_private(path.relative_to(self._folder)):
            raise ValueError("that folder is not for students")
        if not (kind := _PICTURE_TYPES.get(path.suffix.lower())):
            raise ValueError(f"a picture's name ends in one of {', '.join(_PICTURE_TYPES)}")
        if not path.is_file():
            raise ValueError("there is no such file")
        if path.stat().st_size > MAX_PICTURE_BYTES:
            raise ValueError(f"it is larger than {MAX_PICTURE_BYTES >> 20} MiB")
        if len(self.pictures) >= MAX_PICTURES:
            raise ValueError(f"a task may have {MAX_PICTURES} pictures")
        return Picture(kind, path.read_bytes())
