"""What ``check`` can tell of EtherNet/IP: whether each node would connect, and at what load."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.devices import Device
from rungbox.base.settings.table import KeyProblem
from rungbox.base.time.clock import SECOND
from rungbox.plc.comms.ethernet_ip.settings import (
    KEY,
    NO_OUTPUT,
    EthernetIpSettings,
    NodeSettings,
    Span,
)
from rungbox.plc.comms.settings import MAX_CONNECTIONS, EthernetSettings
from rungbox.wires.protocols.ethernet_ip.admission import Profile, admit
from rungbox.wires.protocols.ethernet_ip.connections import Layout, spelled
from rungbox.wires.protocols.ethernet_ip.status import CipError
from rungbox.wires.virtual.guard import Guard

# Packets a second that the FP0H manages, by the manual's 7.1.
_LARGEST_SMALL_PACKET, _SMALL_RATE, _LARGE_RATE = 510, 5000, 2500
_OWN_TERMINALS = {
    Span(Device(areas.WX, 0), 1): "X0-XF, the PLC's own input terminals",
    Span(Device(areas.WY, 0), 1): "Y0-YF, the PLC's own output terminals",
}


class Offered(NamedTuple):
    """A target on the bench."""

    name: str
    profile: Profile
    capacity: int  # in cyclic connections
    is_plc: bool = False


def doubts(
    plcs: Mapping[str, EthernetSettings], adapters: Mapping[str, Offered], guard: Guard
) -> Iterator[KeyProblem]:
    """``plcs`` are by name, and ``adapters`` by address."""
    units = {name: each.ethernet_ip for name, each in plcs.items() if each.ethernet_ip}
    targets, admitted = dict(adapters), defaultdict[str, dict[str, NodeSettings]](dict)
    for name, unit in units.items():
        address = plcs[name].addressing.address
        capacity = unit.capacity(MAX_CONNECTIONS - plcs[name].user_connections)
        targets[str(address)] = Offered(name, unit.profile(address), capacity, is_plc=True)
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
            problem = _disagreement(node, is_fp0h, target)
            if not (problem or node.table.stopped):
                problem = _rivalry(node, target, admitted[target.name])
                if not problem:
                    admitted[target.name][key] = node
            if problem:
                yield KeyProblem(key, problem)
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


def _disagreement(node: NodeSettings, is_fp0h: bool, target: Offered) -> str | None:
    """Sizes are told here, where both ends' keys are known; a target sees only their sum."""
    assert node.input
    refusal = f"{target.name} will refuse the connection"
    if node.output and target.is_plc:
        return f"{refusal}: {NO_OUTPUT}"
    blocks = (node.input, node.output)
    for is_output, block, own in zip((False, True), blocks, node.layouts(is_fp0h), strict=True):
        if not (block and (assembly := target.profile.assembly(block.name, is_output))):
            continue
        if own != (theirs := Layout(assembly.size, is_output or target.profile.has_header)):
            outcome = refusal if own.total != theirs.total else "the input will be two words out"
            problem = f"{outcome}: {spelled(block.name)} has {theirs}, and the node has {own}"
            advice = f"; set input.header = {str(theirs.has_header).lower()}"
            return problem + advice * (own.has_header != theirs.has_header)
    try:
        admit(node.opening(is_fp0h), target.profile)
    except CipError as error:
        return f"{refusal}: {error.why}"
    return None


def _rivalry(
    node: NodeSettings, target: Offered, earlier: Mapping[str, NodeSettings]
) -> str | None:
    """``earlier`` are the nodes that the target has taken, by their keys."""
    assert node.input
    for key, other in earlier.items():
        if node.output and other.output:
            return f"the outputs of {target.name} have an owner: {key}"
        is_shared = node.table.multicast and other.table.multicast
        is_same = other.input and other.input.name == node.input.name
        if is_shared and is_same and node.table.rpi_ms != other.table.rpi_ms:
            return (
                f"{key} asks {target.name} for this multicast every {other.table.rpi_ms:g} ms, so "
                "one of the two will be refused; give both one rpi_ms"
            )
    if len(earlier) >= target.capacity:
        problem = f"other nodes take every connection that {target.name} has ({target.capacity})"
        return problem + "; lower its user_connections" * target.is_plc
    return None


def _overlaps(name: str, unit: EthernetIpSettings) -> Iterator[KeyProblem]:
    inputs = [(n.input.key, span) for n in unit.scanned if n.input for span in n.input.spans]
    outputs = [(n.output.key, span) for n in unit.scanned if n.output for span in n.output.spans]
    for (key, one), (later, other) in combinations(inputs, 2):
        if one.shares_words(other):
            problem = f"{other} overlaps {one} of {key}, so each overwrites the other"
            yield KeyProblem(f"plc.{name}.{later}.data", problem)
    taken = {span: f"{span} of {key}" for key, span in outputs} | _OWN_TERMINALS
    for (key, one), (other, what) in product(inputs, taken.items()):
        if one.shares_words(other):
            yield KeyProblem(f"plc.{name}.{key}.data", f"input to {one} overwrites {what}")
