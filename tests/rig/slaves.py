"""A PLC's slave, spoken to without a socket."""

from rungbox import Plc
from rungbox.comms.slaves import SLAVES


class Slave:
    def __init__(self, protocol, program="", **settings):
        self.plc = Plc.from_source(program, **settings)
        self._sent = []
        self._receive = SLAVES[protocol](self.plc._controller, self._sent.append)

    def ask(self, data):
        """Each write that these bytes cause."""
        self._sent.clear()
        self._receive(data)
        return list(self._sent)

    def snapshot(self):
        return self.plc._controller.memory.array.tobytes()
