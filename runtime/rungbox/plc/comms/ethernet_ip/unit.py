"""EtherNet/IP as a whole: its start, its relays and tables, and the RUN/IDLE bit that it sends."""

from collections.abc import Callable
from dataclasses import dataclass

from rungbox.base.memory import areas, special
from rungbox.plc.comms.ethernet import Ethernet
from rungbox.plc.comms.ethernet_ip.messages import Messenger
from rungbox.plc.comms.ethernet_ip.node import Node
from rungbox.plc.comms.ethernet_ip.settings import EthernetIpSettings
from rungbox.plc.comms.settings import MAX_CONNECTIONS
from rungbox.wires.protocols.ethernet_ip.encapsulation import PORT
from rungbox.wires.protocols.ethernet_ip.identity import CONFIGURED
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.ethernet_ip.cyclic import CyclicPort
from rungbox.wires.virtual.ethernet_ip.listener import Listener
from rungbox.wires.virtual.ethernet_ip.target import Application, Target

# The node tables of 5.2.2, by F465's names and in its order.
TABLES: dict[str, Callable[[Node], bool]] = {
    "NODE": lambda node: True,
    "NORMAL": lambda node: node.is_normal,
    "STOP": lambda node: node.is_stopped,
    "ERR": lambda node: node.has_failed,
    "PLC": lambda node: node.is_running,
}


def tables_named(subject: str, has_nodes: bool) -> list[str]:
    """Those that F465 writes for its S2."""
    name, _, words = subject.partition("+")
    is_written = bool(words.strip("0")) if words else has_nodes
    return (list(TABLES) if name == "ALL" else [name]) if is_written else []


@dataclass
class SendBuffer:
    """What F495 and F496 have prepared for F497."""

    address: tuple[int, ...] = ()
    service: int = 0
    path: bytes = b""
    body: bytes = b""


class EthernetIp:
    def __init__(self, ethernet: Ethernet, settings: EthernetIpSettings) -> None:
        self.station, self.settings, self._ethernet = ethernet.station, settings, ethernet
        interface, table, memory = ethernet.interface, settings.table, ethernet.station.memory
        port = CyclicPort(interface, table.io_port) if settings.connections else None
        maps = {each.name: each for each in settings.maps}
        application = Application(
            settings.profile(ethernet.settings.addressing.address),
            capacity=settings.capacity(MAX_CONNECTIONS - ethernet.settings.user_connections),
            read=lambda assembly: maps[assembly.name].read(memory),
            is_running=self.run_bit,
            lead=self.lead,
            status=CONFIGURED,
        )
        self.target = Target(interface, port, application)
        self._listener = Listener(self.target, table.port)
        self.nodes = {
            number: Node(self, port, number, each)
            for number, each in settings.nodes.items()
            if port and each.table.used
        }
        self.status_reader, self.sender = Messenger(ethernet, "F490"), Messenger(ethernet, "F497")
        self.buffer = SendBuffer()
        self._is_scanning = False
        ethernet.on_readiness.append(self._follow_port)
        ethernet.on_restart.append(self._reset)

    @property
    def is_ready(self) -> bool:
        return self._ethernet.is_ready

    def remote_at(self, host: str) -> Endpoint:
        """A message goes to the usual port, unless the scan list gives another."""
        listed = (each.table.remote for each in self.settings.nodes.values())
        return next((each for each in listed if each.host == host), Endpoint(host, PORT))

    def table(self, name: str) -> int:
        return sum(TABLES[name](node) << number - 1 for number, node in self.nodes.items())

    def run_bit(self, to: Node | None = None) -> bool:
        """RUN or IDLE for a packet, by 5.2.3. The log names any other node that makes it IDLE."""
        if not self.station.running or self.settings.table.run_idle == "limited":
            return self.station.running
        missing = [each for each in self.nodes.values() if not (each.is_normal or each.is_fp0h)]
        for node in missing:
            if node is not to:
                node.explain_idle()
        return not missing

    def lead(self, rpi: int) -> int:
        """How long before each packet its data are refreshed, by the table in 5.4.1."""
        scan = self.station.period
        return max(4 * scan, rpi // 16) if 4 * scan < rpi else min(scan, rpi)

    def power_on(self) -> None:
        """Inputs outlast a power cut because their terminals do, but these have none."""
        for node in self.settings.scanned:
            for first, words in node.input.spans if node.input else ():
                if first.area is areas.WX:
                    self.station.memory.write_words(first, [0] * words)

    def power_off(self) -> None:
        for node in self.nodes.values():
            node.power_off()
        self.status_reader.power_off()
        self.sender.power_off()

    def refresh(self) -> None:
        """After memory is cleared: a node that counts as normal must not read as zeros."""
        for node in self.nodes.values():
            node.refresh()

    def leave_run(self) -> None:
        self.status_reader.cancel()
        self.sender.cancel()
        self.buffer = SendBuffer()

    def show(self) -> None:
        everyone, memory = self.table("NODE"), self.station.memory
        memory.set_bit(special.EIP_READY, self.is_ready)
        memory.set_bit(special.EIP_CONTROLLABLE, self.is_ready)
        memory.set_bit(special.EIP_ALL_NORMAL, 0 < everyone == self.table("NORMAL"))
        memory.set_bit(special.EIP_ALL_STOPPED, 0 < everyone == self.table("STOP"))
        memory.set_bit(special.EIP_NODE_FAILED, bool(self.table("ERR")))

    def _follow_port(self) -> None:
        """Connections last through a change of mode, though the flags show an initialisation."""
        if self.is_ready and not self._is_scanning:
            self._is_scanning = True
            for node in self.nodes.values():
                (node.stop if node.settings.table.stopped else node.start)()
        self.show()

    def _reset(self) -> None:
        self._is_scanning = False
        self._listener.reset()
        for node in self.nodes.values():
            node.reset()
        self.status_reader.break_off()
        self.sender.break_off()
        self.show()
