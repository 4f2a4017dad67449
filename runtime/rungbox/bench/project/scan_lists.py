"""What ``check`` can tell of EtherNet/IP: whether each node would connect, and at what load."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from rungbox.base.settings.table import KeyProblem
from rungbox.base.time.clock import SECOND
from rungbox.plc.comms.ethernet_ip.settings import KEY, EthernetIpSettings, NodeSettings
from rungbox.plc.comms.settings import EthernetSettings
from rungbox.program.catalog.communication import ETHERNET_IP
from rungbox.program.language.diagnostics import Diagnostic
from rungbox.program.language.program import Program
from rungbox.wires.protocols.ethernet_ip.admission import Profile, admit
from rungbox.wires.protocols.ethernet_ip.status import CipError
from rungbox.wires.virtual.guard import Guard

# Packets a second that the FP0H manages, by the manual's 7.1.
_LARGEST_SMALL_PACKET, _SMALL_RATE, _LARGE_RATE = 510, 5000, 2500


class Offered(NamedTuple):
    """A target on the bench."""

    name: str
    profile: Profile
    is_plc: bool = False


def instructions_without_it(program: Program, ethernet: EthernetSettings) -> Iterator[Diagnostic]:
    """The first that needs EtherNet/IP, if that is off."""
    keys = set() if ethernet.ethernet_ip else {each.key for each in ETHERNET_IP}
    if found := next((each for each in program.instructions if each.spec.key in keys), None):
        problem = f"is an operation error: EtherNet/IP is off; add {KEY} = {{}} to the PLC's table"
        yield Diagnostic(found.place, f"{found.spec.title} {problem}", is_error=False)


def doubts(
    plcs: Mapping[str, EthernetSettings], adapters: Mapping[str, Offered], guard: Guard
) -> Iterator[KeyProblem]:
    """``plcs`` are by name, and ``adapters`` by address."""
    units = {name: each.ethernet_ip for name, each in plcs.items() if each.ethernet_ip}
    targets, owners = dict(adapters), dict[str, str]()
    for name, unit in units.items():
        address = plcs[name].addressing.address
        targets[str(address)] = Offered(name, unit.profile(address), is_plc=True)
    loads = defaultdict[str, float](float)
    for name, unit in units.items():
        yield from _overlaps(name, unit)
        for node in unit.scanned:
            key, remote = f"plc.{name}.{node.key}", node.table.remote
            target = None if guard.routed(remote) else targets.get(remote.host)
            is_fp0h = bool(target and target.is_plc) if node.table.fp0h is None else node.table.fp0h
            loads[name] += load(node, is_fp0h)
            if not target:
                continue
            if target.is_plc and not node.table.multicast:
                loads[target.name] += load(node, is_fp0h)
            try:
                admit(node.opening(is_fp0h), target.profile)
            except CipError as error:
                yield KeyProblem(key, f"{target.name} will refuse the connection: {error.why}")
                continue
            if node.layouts(is_fp0h)[0].has_header != target.profile.has_header:
                yield KeyProblem(key, f"it and {target.name} differ on the input's RUN/IDLE header")
            if node.output and (owner := owners.setdefault(target.name, key)) != key:
                yield KeyProblem(key, f"the outputs of {target.name} have an owner: {owner}")
    for name, share in loads.items():
        if round(share, 6) > 1:
            problem = f"its cyclic data are {share:.0%} of what an FP0H manages; lengthen the RPIs"
            yield KeyProblem(f"plc.{name}.{KEY}", problem)


def load(node: NodeSettings, is_fp0h: bool) -> float:
    """Its share of an FP0H's capacity."""
    return sum(
        SECOND / rpi / (_SMALL_RATE if layout.total <= _LARGEST_SMALL_PACKET else _LARGE_RATE)
        for layout, rpi in zip(node.layouts(is_fp0h), node.rpis, strict=True)
    )


def _overlaps(name: str, unit: EthernetIpSettings) -> Iterator[KeyProblem]:
    blocks = [each.input for each in unit.scanned if each.input]
    spans = [(block.key, span) for block in blocks for span in block.spans]
    for (key, one), (later, other) in combinations(spans, 2):
        if one.first.area is other.first.area and set(one.offsets) & set(other.offsets):
            problem = f"{other} overlaps {one} of {key}, so each overwrites the other"
            yield KeyProblem(f"plc.{name}.{later}.data", problem)
