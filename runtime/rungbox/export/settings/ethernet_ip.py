"""The EtherNet/IP settings, by chapters 3 and 4 of their own manual."""

from collections.abc import Iterator

from rungbox.bench.project.loading import PlcEntry
from rungbox.export.settings.ethernet import DIALOG, unreachable
from rungbox.export.settings.page import (
    DISABLED,
    ENABLED,
    NO_USE,
    USE,
    Item,
    Page,
    Term,
    counted,
    missing,
)
from rungbox.plc.comms.ethernet_ip.settings import KEY, Block, NodeSettings
from rungbox.wires.protocols.ethernet_ip.encapsulation import IO_PORT, PORT

_TOOL = ("Options", "EtherNet/IP settings")
_RUN_IDLE = {"normal": Term("Normal"), "limited": Term("Limited")}
_DELIVERY = Term("Point to Point"), Term("Multicast")
_FROM_EDS = "The node's EDS file must agree"


def ethernet_ip_pages(plc: PlcEntry) -> Iterator[Page]:
    if not (unit := plc.ethernet.ethernet_ip):
        return
    table = unit.table
    items = [
        Item("", "EtherNet/IP function", USE, NO_USE),
        missing("port", table.port != PORT, f"the FP0H's port is always {PORT}"),
        missing("io_port", table.io_port != IO_PORT, f"the FP0H's port is always {IO_PORT}"),
    ]
    yield Page((*DIALOG, "Basic communication information"), KEY, items)
    by_hand = Term("Do not execute" if unit.connections else "Execute")
    items = [
        Item("", "Automatic allocation", by_hand, Term("Execute")),
        Item("run_idle", "RUN/IDLE bit operation", _RUN_IDLE[table.run_idle], _RUN_IDLE["normal"]),
        counted("startup_wait_s", "Node connection wait time", table.startup_wait_s, 1, "s", 60),
        counted("connect_timeout_s", "Connection time-out", table.connect_timeout_s, 1, "s", 1),
    ]
    yield Page((*_TOOL, "EtherNet/IP basic settings"), KEY, items)
    for block in unit.maps:
        title = f"I/O map {block.key.rpartition('.')[2]}"
        yield Page((*_TOOL, title), block.key, list(_block("", "", block)))
    for number, node in unit.nodes.items():
        yield Page((*_TOOL, "Scan list", f"Node {number}"), node.key, list(_node(node)))


def _node(node: NodeSettings) -> Iterator[Item]:
    table, (host, port) = node.table, node.table.remote
    lack = unreachable(host) or f"the FP0H always calls port {PORT}" * (port != PORT)
    yield Item("used", "Enabled/disabled flag", ENABLED if table.used else DISABLED, ENABLED)
    yield Item("address", "IP address", host, lack=lack)
    yield Item("fp0h", "Device", "FP0H CONTROL UNIT AFP0HC32E", applies=bool(table.fp0h))
    yield missing("stopped", table.stopped, "the FP0H has no setting that stops a node")
    if not (node.input and table.input):
        return
    by_instance = not table.input.tag
    yield Item("", "Application type", "Exclusive Owner" if node.output else "Input Only")
    yield Item("timeout_rpis", "Time-out", f"RPI x {table.timeout_rpis}", "RPI x 4")
    yield Item(
        "configuration", "Configuration instance", table.configuration, None, by_instance, _FROM_EDS
    )
    has_heartbeat = by_instance and not node.output
    yield Item("heartbeat", "Heartbeat instance", table.heartbeat, None, has_heartbeat, _FROM_EDS)
    yield Item("rpi_ms", "Input RPI", f"{table.rpi_ms:g}", remark="ms")
    yield Item("multicast", "Input connection type", _DELIVERY[table.multicast])
    header = "Yes" if table.input.header else "No"
    is_given = table.input.header is not None
    yield Item("input.header", "Input has a 32-bit header", header, None, is_given, _FROM_EDS)
    yield from _block("input.", "Input ", node.input)
    if node.output and table.output:
        rpi = table.output.rpi_ms or table.rpi_ms
        yield Item("output.rpi_ms", "Output RPI", f"{rpi:g}", remark="ms")
        yield from _block("output.", "Output ", node.output)


def _block(key: str, title: str, block: Block) -> Iterator[Item]:
    def named(words: str) -> str:
        return title + words if title else words[0].upper() + words[1:]

    kind = "tag name" if isinstance(block.name, str) else "instance ID"
    yield Item(f"{key}instance {key}tag", named(kind), block.name)
    size = (block.size + 1) // 2
    unit = "words" + f"; {block.size} bytes in the parameter settings" * bool(key)
    yield Item(f"{key}bytes" if key else "data", named("data size"), size, remark=unit)
    offset = 0
    for number, span in enumerate(block.spans, 1):
        value = f"{span.first}, size {span.words}, offset {offset}"
        yield Item(f"{key}data", named(f"device allocation {number}"), value)
        offset += span.words
