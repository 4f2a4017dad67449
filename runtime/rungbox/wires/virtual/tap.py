"""What passes on the links, for whoever watches: the trace, a capture, the workbench."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from rungbox.base.time.clock import SECOND
from rungbox.wires.protocols.narration import Legend, Narrator, Span, Style, Turn
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.containment import contained

if TYPE_CHECKING:
    from rungbox.wires.virtual.calls import Calls

_REPLY_TAKES = SECOND // 2  # at most, for a refusal on a slow line


class Party(NamedTuple):
    name: str  # a member's, or an address outside the bench
    endpoint: Endpoint | None = None  # None on a serial line


@dataclass(eq=False)
class Conversation:
    protocol: str
    medium: str  # tcp, udp or serial
    narrator: Narrator | None = None  # of the frames since the last that nobody watched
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
    is_reply: bool | None = None  # if its sender's part in the conversation tells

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


class _Reason(NamedTuple):
    time: int
    refusal: str
    why: str


class Tap:
    def __init__(self) -> None:
        self.styles: Mapping[str, Style] = {}  # by protocol; any other is shown as text
        self.legends: Callable[[Traffic, Span], Legend] | None = None
        self.watchers: list[Callable[[Traffic], object]] = []
        self.incident_watchers: list[Callable[[Incident], object]] = []
        self.masters: dict[str, Calls] = {}  # those that have called anyone, by label
        self.visitors: dict[str, Calls] = {}  # the clients on the host, by the member they call
        self._reasons: dict[str, _Reason] = {}  # of each member's latest refusal

    def is_asking(self, member: str) -> bool:
        return any(
            each.is_waiting and each.route.member == member for each in self.masters.values()
        )

    def refusal_in(self, protocol: str, data: bytes) -> str:
        return self.styles[protocol].refusal(data) if protocol in self.styles else ""

    def explain(self, member: str, time: int, refusal: str, why: str) -> None:
        """A refusal's frame has only a code, so the member leaves its reason here."""
        self._reasons[member] = _Reason(time, refusal, why)

    def reason(self, member: str | None, refusal: str, since: int) -> str:
        found = self._reasons.get(member or "")
        return found.why if found and found.refusal == refusal and found.time >= since else ""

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
                turn = Turn(traffic.target, traffic.is_reply)
                text, plain = talk.narrator.tell(traffic.source, traffic.data, legends, turn)
                refusal = self.refusal_in(talk.protocol, traffic.data)
                if why := self.reason(traffic.source.name, refusal, traffic.time - _REPLY_TAKES):
                    text += f": {why}"
                traffic = traffic._replace(meaning=text, plain=plain)
        for watcher in self.watchers:
            watcher(traffic)
