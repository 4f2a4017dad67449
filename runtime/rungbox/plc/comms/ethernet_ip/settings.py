"""The scan list and the I/O maps, checked, with their ranges found in memory."""

import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from ipaddress import IPv4Address
from typing import NamedTuple

from rungbox.base.memory import areas
from rungbox.base.memory.areas import Area
from rungbox.base.memory.devices import Device, parse_device
from rungbox.base.memory.image import Memory
from rungbox.base.memory.link_areas import common
from rungbox.base.settings.table import KeyProblem, about_key
from rungbox.base.time.clock import MILLISECOND
from rungbox.plc.comms.ethernet_ip.keys import EthernetIpTable, MapTable, NodeTable
from rungbox.wires.protocols.ethernet_ip.admission import Assembly, Profile
from rungbox.wires.protocols.ethernet_ip.connections import (
    MAX_DATA,
    RPI_LIMITS,
    Delivery,
    Direction,
    ForwardOpen,
    Layout,
    Name,
    Points,
    spelled,
)
from rungbox.wires.protocols.ethernet_ip.identity import Identity

KEY = "ethernet_ip"
NO_OUTPUT = "an FP0H takes no output; put the data in an I/O map, and let that PLC scan it"

_MAP_INSTANCES = range(100, 200)
_SHORTEST_TIMEOUT_MS = 10
_RPIS_A_HEARTBEAT = 16
# The manual's figure in 4.3.5 has all but the numbers of the vendor, SUNX, and of the device type.
_FP0H = Identity(216, 12, 10, (1, 1), 0, "FP0H CONTROL UNIT AFP0HC32E")


class Span(NamedTuple):
    first: Device
    words: int

    def shares_words(self, other: "Span") -> bool:
        return self.first.area is other.first.area and bool(common(self.offsets, other.offsets))

    @property
    def offsets(self) -> range:
        return range(self.first.offset, self.first.offset + self.words)

    def __str__(self) -> str:
        return f"{self.first}" + f"-{self.first.plus(self.words - 1)}" * (self.words > 1)


class Block(NamedTuple):
    """One direction's data, and the ranges in which they lie, one after the other."""

    key: str
    name: Name
    spans: Sequence[Span]
    size: int  # in bytes

    def read(self, memory: Memory) -> bytes:
        data = b"".join(memory.window(*each).tobytes() for each in self.spans)
        return data[: self.size].ljust(self.size, b"\0")

    def write(self, memory: Memory, data: bytes) -> None:
        at, data = 0, data + b"\0"  # for the last word of an odd size
        for first, words in self.spans:
            memory.write_words(first, struct.unpack_from(f"<{words}H", data, at))
            at += 2 * words


@dataclass(frozen=True)
class NodeSettings:
    key: str
    table: NodeTable
    input: Block | None  # None only if it is not used
    output: Block | None

    def layouts(self, is_fp0h: bool) -> tuple[Layout, Layout]:
        """Of the input, and of the output or the heartbeat."""
        assert self.input and self.table.input
        header = is_fp0h if self.table.input.header is None else self.table.input.header
        output = Layout(self.output.size, True) if self.output else Layout(0, False)
        return Layout(self.input.size, header), output

    @property
    def rpis(self) -> tuple[int, int]:
        """Likewise."""
        table = self.table
        rpi = round(table.rpi_ms * MILLISECOND)
        if table.output:
            return rpi, round((table.output.rpi_ms or table.rpi_ms) * MILLISECOND)
        return rpi, min(_RPIS_A_HEARTBEAT * rpi, RPI_LIMITS[1])

    def opening(self, is_fp0h: bool, triad: bytes = b"", id: int = 0) -> ForwardOpen:
        assert self.input
        table, (input, output), (in_rpi, out_rpi) = self.table, self.layouts(is_fp0h), self.rpis
        points = Points(self.input.name, self.output.name if self.output else None)
        if isinstance(self.input.name, int):
            points = Points(points.input, points.output or table.heartbeat, table.configuration)
        delivery = Delivery.MULTICAST if table.multicast else Delivery.POINT_TO_POINT
        return ForwardOpen(
            triad,
            Direction(0, out_rpi, output.total),
            Direction(id, in_rpi, input.total, delivery),
            table.timeout_rpis,
            points.path(),
        )


@dataclass(frozen=True)
class EthernetIpSettings:
    table: EthernetIpTable
    nodes: Mapping[int, NodeSettings]
    maps: Sequence[Block]

    @classmethod
    def of(cls, table: EthernetIpTable, dt: Area) -> "EthernetIpSettings":
        """Raises KeyProblem."""
        if table.port == table.io_port:
            raise KeyProblem(f"{KEY}.io_port", "it must differ from port")
        nodes = {int(n): _node(f"{KEY}.node.{n}", table.node[n], dt) for n in sorted(table.node)}
        maps: dict[Name, Block] = {}
        for number, each in sorted(table.map.items()):
            key = f"{KEY}.map.{number}"
            if each.instance and each.instance not in _MAP_INSTANCES:
                raise KeyProblem(f"{key}.instance", "an I/O map's instance is 100 to 199")
            if each.name in maps:
                raise KeyProblem(key, f"{maps[each.name].key} has {spelled(each.name)} too")
            maps[each.name] = _block(key, each, dt)
        return cls(table, nodes, list(maps.values()))

    @property
    def scanned(self) -> list[NodeSettings]:
        return [each for each in self.nodes.values() if each.table.used]

    @property
    def connections(self) -> int:
        return len(self.scanned) + len(self.maps)

    def capacity(self, connections: int) -> int:
        """How many originators it takes, if the user connections leave it so many."""
        return max(connections - len(self.scanned), len(self.maps))

    def blocks(self) -> Iterator[Block]:
        yield from self.maps
        for node in self.scanned:
            yield from filter(None, (node.input, node.output))

    def taken(self, area: Area) -> list[range]:
        spans = (span for block in self.blocks() for span in block.spans)
        return [each.offsets for each in spans if each.first.area is area]

    def wires(self, device: Device) -> bool:
        """Whether a terminal is a node's: an X that comes from one, or a Y that goes to one."""
        word = device.address // areas.BITS_PER_WORD if device.area.is_bit else device.address
        is_input = word < areas.WX.end
        blocks = filter(None, (each.input if is_input else each.output for each in self.scanned))
        spans = (span for block in blocks for span in block.spans)
        return any(0 <= word - first.address < words for first, words in spans)

    def profile(self, address: IPv4Address) -> Profile:
        assemblies = [Assembly(each.name, each.size) for each in self.maps]
        return Profile(_FP0H._replace(serial_number=int(address)), assemblies, has_header=True)


def _node(key: str, table: NodeTable, dt: Area) -> NodeSettings:
    if table.used and not table.input:
        raise KeyProblem(
            key,
            'add input = { instance = 100, data = "DT0-DT9" }, or used = false for a node that '
            "only takes messages",
        )
    if table.input and table.output and bool(table.input.tag) != bool(table.output.tag):
        problem = "input and output are both instances, or both tags"
        problem += f"; if the node is a PLC, note that {NO_OUTPUT}" * (table.fp0h is not False)
        raise KeyProblem(f"{key}.output", problem)
    rpi = min(table.rpi_ms, (table.output and table.output.rpi_ms) or table.rpi_ms)
    if rpi * table.timeout_rpis < _SHORTEST_TIMEOUT_MS:
        raise KeyProblem(
            f"{key}.timeout_rpis",
            f"{table.timeout_rpis} RPIs are {rpi * table.timeout_rpis:g} ms, and a time-out must "
            f"be {_SHORTEST_TIMEOUT_MS} ms or more; set timeout_rpis = {8 if rpi > 1 else 16}",
        )
    input, output = (
        _block(f"{key}.{part}", each, dt, each.bytes) if each else None
        for part, each in (("input", table.input), ("output", table.output))
    )
    return NodeSettings(key, table, input, output)


def _block(key: str, table: MapTable, dt: Area, size: int | None = None) -> Block:
    with about_key(f"{key}.data"):
        spans = [_span(each, dt) for each in table.data]
        words = sum(each.words for each in spans)
        if 2 * words > MAX_DATA:
            raise ValueError(f"these are {words} words, and the most is {MAX_DATA // 2}")
    if size and size < 2 * words - 1:
        raise KeyProblem(f"{key}.bytes", f"{size} bytes do not fill the {words} words of data")
    return Block(key, table.name, spans, size or 2 * words)


def _span(text: str, dt: Area) -> Span:
    start, dash, end = text.partition("-")
    if not start.strip() or (dash and not end.strip()[:1].isalpha()):
        raise ValueError(f'write the first and the last word, as in "DT0-DT9", not "{text}"')
    first, last = (parse_device(each, dt) for each in (start, end or start))
    for each in (first, last):
        if each.area in (areas.SPECIAL_WR, areas.SPECIAL_DT):
            raise ValueError(f"{each} is a special word, and cyclic data lie only in ordinary ones")
    if first.area not in (areas.WX, areas.WY, areas.WR, areas.WL, areas.LD, dt):
        raise ValueError(f"cyclic data lie in words of WX, WY, WR, WL, DT or LD, not in {first}")
    if last.area is not first.area or last.offset < first.offset:
        raise ValueError(f"{text} must end in the area where it begins, and not before {first}")
    return Span(first, last.offset - first.offset + 1)
