"""An originator's end of a conversation on port 44818."""

from collections.abc import Callable

from rungbox.wires.protocols.errors import BadReply, FramingError
from rungbox.wires.protocols.ethernet_ip import encapsulation
from rungbox.wires.protocols.ethernet_ip.cip import Reply, Request
from rungbox.wires.protocols.ethernet_ip.encapsulation import Command, Frame, Item, Items
from rungbox.wires.protocols.session import Send

Answered = Callable[[Reply, Items], None]


class ClientSession:
    """It has one request out at a time, and none before it has registered."""

    def __init__(self, send: Send) -> None:
        self._send, self._framer = send, encapsulation.framer()
        self._handle = self._sent = 0
        self._pending: tuple[Frame, Callable[[Frame], None]] | None = None

    def register(self, done: Callable[[], None]) -> None:
        def take(reply: Frame) -> None:
            self._handle = reply.session
            done()

        self._request(Command.REGISTER_SESSION, encapsulation.VERSION, take)

    def unregister(self) -> None:
        self._pending = None
        if self._handle:
            self._send(Frame(Command.UNREGISTER_SESSION, session=self._handle).encode())

    def ask(self, request: Request, done: Answered, more: Items | None = None) -> None:
        def take(frame: Frame) -> None:
            items = frame.items
            reply = Reply.decode(items.get(Item.UNCONNECTED_DATA, b""))
            done(reply, items)

        data = encapsulation.unconnected(request.encode(), more or {})
        self._request(Command.SEND_RR_DATA, data, take)

    def feed(self, data: bytes) -> None:
        """Raises BadReply, after which the session is of no use."""
        try:
            for frame in map(Frame.decode, self._framer.feed(data)):
                self._take(frame)
        except FramingError as error:
            raise BadReply(str(error)) from None

    def _take(self, frame: Frame) -> None:
        if not self._pending or frame.command == Command.NOP:
            return
        (asked, take), self._pending = self._pending, None
        if frame.status:
            raise BadReply(f"it answered with encapsulation status {frame.status:04X}")
        if (frame.command, frame.context) != (asked.command, asked.context):
            raise BadReply("its reply is to another request")
        take(frame)

    def _request(self, command: Command, data: bytes, take: Callable[[Frame], None]) -> None:
        self._sent += 1
        frame = Frame(command, data, self._handle, context=self._sent.to_bytes(8, "little"))
        self._pending = frame, take
        self._send(frame.encode())
