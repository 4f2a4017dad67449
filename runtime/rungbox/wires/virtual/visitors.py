"""Counting what a member answers to clients on the host, as if they were one master."""

from collections.abc import Callable
from dataclasses import dataclass

from rungbox.base.time.clock import Clock
from rungbox.wires.virtual.calls import Calls
from rungbox.wires.virtual.tap import Tap


@dataclass
class VisitorsRoute:
    member: str
    medium = None

    def partner(self, station: int | None) -> str:
        return self.member

    def cause(self, station: int | None, since: int) -> str:
        return f"{self.member} did not answer"

    def obstacle(self) -> None:
        return None


def reply_counter(
    member: str, protocol: str, clock: Clock, tap: Tap
) -> Callable[[bytes], None] | None:
    """To be given each reply. None for a protocol whose frames are not known."""
    if protocol not in tap.styles:
        return None
    label, refusal = f"a client of {member}", tap.styles[protocol].refusal
    calls = tap.visitors.setdefault(member, Calls(label, VisitorsRoute(member), clock, tap))
    tallies = calls.tallies

    def count(data: bytes) -> None:
        if (error := refusal(data)) or not tallies:
            calls.served(error)
        else:  # the same, without the calls: a client may poll as fast as it can
            tally = tallies[None]
            tally.requests += 1
            tally.has_recovered = True

    return count
