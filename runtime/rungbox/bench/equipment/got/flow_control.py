"""XON/XOFF: the host stops and starts what the panel sends (GOT manual, 2.6.2)."""

from rungbox.bench.equipment.ports import Talker
from rungbox.wires.protocols.session import Send

XON, XOFF = b"\x11", b"\x13"
MAX_HELD = 64  # replies and interrupts; later ones are lost


class FlowControl:
    """It stands between a serial port and its conversation."""

    def __init__(self, talker: Talker, send: Send) -> None:
        self._talker, self._send = talker, send
        self.drop_partial_frame = self._talker.drop_partial_frame
        self.reset()

    def reset(self) -> None:
        self._is_stopped, self._held = False, list[bytes]()

    def send(self, data: bytes) -> None:
        if not self._is_stopped:
            self._send(data)
        elif len(self._held) < MAX_HELD:
            self._held.append(data)

    def feed(self, data: bytes) -> None:
        if XON in data or XOFF in data:
            self._is_stopped = data.rfind(XOFF) > data.rfind(XON)
        while self._held and not self._is_stopped:
            self._send(self._held.pop(0))
        self._talker.feed(data.translate(None, XON + XOFF))
