"""A PLC's link, as the rest of the PLC sees it."""

from rungbox.plc.comms.com_port import ComPort
from rungbox.plc.comms.link.ring import Ring
from rungbox.plc.comms.link.station import Linked, LinkStation


class Link(LinkStation):
    ring: Ring

    def __init__(self, plc: Linked, com: ComPort) -> None:
        line = com.port.line
        rings = [each.listener.ring for each in line.ports if isinstance(each.listener, Link)]
        super().__init__(plc, com)
        self.ring = rings[0] if rings else Ring(line)
        self.ring.add(self)
        self.power_on()

    def power_on(self) -> None:
        self.ring.stir()
        self.seat = self.wanted_seat()
        self.show()

    def power_off(self) -> None:
        self.ring.power_off(self)

    def take_settings(self) -> None:
        """SYS1, SYS2 or a client may have changed some."""
        if self.wanted_seat() != self.seat:
            self.ring.stir()
