"""What a panel shows: its objects, on screens and windows that devices choose."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from rungbox.base.memory.formats import WORD
from rungbox.base.settings.table import KeyProblem, about_key
from rungbox.bench.equipment.base import Control, ControlKind
from rungbox.bench.equipment.got.keys import GotTable, ObjectsTable, ScreenTable
from rungbox.bench.equipment.got.places import Place, Span

Locate = Callable[[str, bool], Place]  # a name, and whether it stands for a number
_KINDS: dict[str, ControlKind] = {"lamps": "lamp", "switches": "switch", "numbers": "number"}


class Object(NamedTuple):
    key: str  # in the project file
    kind: ControlKind
    label: str
    place: Place | None  # None for a button
    settings: Mapping[str, Any] = {}  # what a button sets, in order


class Page:
    def __init__(self, name: str, key: str, table: ObjectsTable, locate: Locate) -> None:
        self.name, self.title = name, getattr(table, "title", "")
        self.objects: list[Object] = []
        for group, kind in _KINDS.items():
            for label, device in getattr(table, group).items():
                with about_key(where := f"{key}{group}.{label}"):
                    place = locate(device, kind == "number")
                    if kind != "number" and not place.is_bit:
                        raise ValueError(f"{device} is not a bit")
                self.objects.append(Object(where, kind, label, place))
        for label, settings in table.buttons.items():
            self.objects.append(Object(f"{key}buttons.{label}", "button", label, None, settings))
        self.by_label = {each.label: each for each in self.objects}


class Layer:
    """The base screen, or one of the two windows over it. A word says which page it shows."""

    def __init__(self, pages: dict[int, Page], device: Place | None, is_window: bool) -> None:
        self.pages, self.device, self._is_window = pages, device, is_window
        self._noun = "window" if is_window else "screen"
        self.reset()

    def reset(self) -> None:
        self.number = 0 if self._is_window else min(self.pages)
        self._chosen, self.problem = 0, ""  # without a device, the word is the panel's own

    def require(self, number: Any) -> int:
        if number not in [*self.pages, *[0] * self._is_window]:
            known = ", ".join(map(str, self.pages))
            raise ValueError(f"there is no {self._noun} {number!r}; the panel has {known}")
        return int(number)

    def choose(self, number: Any, is_touch: bool) -> None:
        self._chosen = self.require(number)
        if self.device:
            self.device.put(self._chosen, is_touch)

    def follow(self) -> bool:
        """Show the page that is chosen, and say whether that is another one."""
        chosen, self.problem = self.device.get() if self.device else self._chosen, ""
        before = self.number
        try:
            self.number = self.require(chosen if self._is_window else chosen or before)
        except ValueError as error:
            self.problem = str(error)
        return self.number != before


class Display:
    def __init__(self, table: GotTable, locate: Locate) -> None:
        self._fixed = Page("every screen", "", table, locate)
        screens = _pages("screen", table.screens, locate)
        windows = _pages("window", table.windows, locate)
        self.layers: dict[str, Layer] = {}  # by the item that has its number
        if screens or table.screen_device:
            device = _word("screen_device", table.screen_device, screens, locate)
            self.layers["screen"] = Layer(screens, device, is_window=False)
        if windows or table.window_devices:
            for n, name in enumerate([*table.window_devices, None, None][:2], 1):
                device = _word("window_devices", name, windows, locate)
                self.layers[f"window{n}"] = Layer(windows, device, is_window=True)
        self._pages = [self._fixed, *screens.values(), *windows.values()]
        self.has_titles = any(each.title for each in self._pages)
        for each in self.objects:
            if each.label in self.layers or (each.label == "title" and self.has_titles):
                raise KeyProblem(
                    each.key, f"{each.label} is the panel's own item; choose a new name"
                )

    @property
    def objects(self) -> Iterator[Object]:
        return (each for page in self._pages for each in page.objects)

    @property
    def title(self) -> str:
        return " / ".join(each.title for each in self._up if each.title)

    @property
    def controls(self) -> list[Control]:
        layers = (name for name, each in self.layers.items() if each.number)
        heading = [Control("display", each) for each in [*layers, *["title"] * self.has_titles]]
        shown = {each.label: page for page in self._up for each in page.objects}
        return heading + [
            Control(each.kind, each.label)
            for page in self._up
            for each in page.objects
            if shown[each.label] is page
        ]

    @property
    def spans(self) -> list[Span]:
        """Those that it needs to know now."""
        places = [each.device for each in self.layers.values()]
        places += [each.place for page in self._up for each in page.objects]
        return [each.span for each in places if each]

    def find(self, label: str, is_touched: bool = False) -> Object | None:
        """The topmost with that label. One that is out of sight cannot be touched."""
        up = self._up
        for page in (*reversed(up), *self._pages):
            if found := page.by_label.get(label):
                if is_touched and page not in up:
                    raise ValueError(f"{label} is on {page.name}, which is not up")
                return found
        return None

    @property
    def _up(self) -> list[Page]:
        pages = [each.pages[each.number] for each in self.layers.values() if each.number]
        return list(dict.fromkeys([self._fixed, *pages]))


def _pages(noun: str, tables: Mapping[str, ScreenTable], locate: Locate) -> dict[int, Page]:
    return {
        int(number): Page(f"{noun} {number}", f"{noun}s.{number}.", table, locate)
        for number, table in tables.items()
    }


def _word(key: str, name: str | None, pages: dict[int, Page], locate: Locate) -> Place | None:
    with about_key(key):
        if not pages:
            raise ValueError(f"it has nothing to choose from; add {key[:6]}s.1")
        place = None if name is None else locate(name, True)
        if place and place.format != WORD:
            raise ValueError(f"{name} has a type; give a plain word")
        return place
