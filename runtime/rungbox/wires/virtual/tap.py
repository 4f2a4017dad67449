"""What passes on the links, for whoever watches: the trace, a capture, the workbench."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from rungbox.base.time.clock import SECOND
from rungbox.wires.protocols.narration import Legend, Narrator, Span, Style
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.containment import contained

if TYPE_CHECKING:
    from rungbox.wires.virtual.calls import Calls


class Party(NamedTuple):
    name: str  # a member's, or an address outside the bench
    endpoint: Endpoint | None = None  # None on a serial line


@dataclass(eq=False)
class Conversation:
    protocol: str
    medium: str  # tcp, udp or serial
    narrator: Narrator | None = None  # from its first frame on
    members: tuple[str, ...] = ()  # the ports on a serial line


class Traffic(NamedTuple):
    time: int
    conversation: Conversation
    source: Party
    target: Party
    kind: Literal["data", "open", "close"]
    data: bytes = b""
    meaning: str = ""
    note: str = ""  # what a fault did to it
    plain: str = ""  # the meaning without the user's names, and in decimal

    @property
    def link(self) -> str:
        protocol, medium = self.conversation.protocol, self.conversation.medium
        return f"{self.source.name} > {self.target.name} {protocol}/{medium}"

    @property
    def text(self) -> str:
        return (self.meaning or self.kind) + (f" [{self.note}]" if self.note else "")

    def __str__(self) -> str:
        shown = self.data.hex(" ").upper()
        return f"{self.time / SECOND:11.6f} {self.link}: {self.text}" + (
            f"\n{'':12}{shown}" if shown else ""
        )


class Incident(NamedTuple):
    """What has gone wrong on a link, and is not itself a frame."""

    time: int
    place: str  # a master, or a line
    kind: Literal["time-out", "late", "collision"]
    text: str

    def __str__(self) -> str:
        return f"{self.time / SECOND:11.6f} {self.place} {self.kind}: {self.text}"


class Tap:
    def __init__(self) -> None:
        self.styles: Mapping[str, Style] = {}  # by protocol; any other is shown as text
        self.legends: Callable[[Traffic, Span], Legend] | None = None
        self.watchers: list[Callable[[Traffic], object]] = []
        self.incident_watchers: list[Callable[[Incident], object]] = []
        self.masters: dict[str, Calls] = {}  # those that have called anyone, by label

    def tell(self, incident: Incident) -> None:
        for watcher in self.incident_watchers:
            watcher(incident)

    def report(self, traffic: Traffic) -> None:
        if traffic.kind == "data" and not traffic.meaning:
            talk = traffic.conversation
            if talk.narrator is None:
                talk.narrator = Narrator(self.styles.get(talk.protocol), talk.medium == "serial")
            with contained(traffic.source.name, "the trace does not explain a frame"):
                legends = partial(self.legends, traffic) if self.legends else None
                text, plain = talk.narrator.tell(traffic.source, traffic.data, legends)
                traffic = traffic._replace(meaning=text, plain=plain)
        for watcher in self.watchers:
            watcher(traffic)
