"""A PLC's slave, spoken to without a socket."""

from rungbox import Plc
from rungbox.comms.sessions import open_session
from rungbox.comms.settings import ConnectionSettings


class Slave:
    def __init__(self, protocol, program="", header=False, **settings):
        self.plc = Plc.from_source(program, **settings)
        self._sent = []
        connection = ConnectionSettings(protocol, header=header)
        self._receive = open_session(self.plc._controller, 1, connection, self._sent.append).feed

    def ask(self, data):
        """Each write that these bytes cause."""
        self._sent.clear()
        self._receive(data)
        return list(self._sent)

    def snapshot(self):
        return self.plc._controller.memory.array.tobytes()
