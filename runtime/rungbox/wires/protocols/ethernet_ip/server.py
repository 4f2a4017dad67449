"""A target's end of a conversation on port 44818: the session, and the objects behind it."""

import struct
from typing import Protocol

from rungbox.wires.protocols.errors import FramingError
from rungbox.wires.protocols.ethernet_ip import encapsulation
from rungbox.wires.protocols.ethernet_ip.admission import Assembly, Profile, require_path
from rungbox.wires.protocols.ethernet_ip.cip import Class, Reply, Request, Service
from rungbox.wires.protocols.ethernet_ip.connections import COUNT_SIZE, ForwardOpen, triad_to_close
from rungbox.wires.protocols.ethernet_ip.encapsulation import (
    Command,
    Frame,
    Item,
    Items,
    SocketAddress,
    Status,
)
from rungbox.wires.protocols.ethernet_ip.status import (
    CipError,
    Extended,
    General,
    connection_failure,
)
from rungbox.wires.protocols.session import Send

MAX_EXPLICIT_CONNECTIONS = 8  # in one session

_DATA, _SIZE = 3, 4  # an assembly's attributes
_CLASS_ATTRIBUTES = {1: b"\1\0", 2: b"\1\0"}  # Identity's revision, and its highest instance
# CIP over TCP, and cyclic data over UDP.
_SERVICES = struct.pack("<HH16s", 1, 0x0120, b"Communications")
_OPENINGS = (Service.FORWARD_OPEN, Service.LARGE_FORWARD_OPEN)


class Device(Protocol):
    """The target, as one peer sees it. Its methods raise CipError."""

    @property
    def profile(self) -> Profile: ...
    @property
    def status(self) -> int: ...
    @property
    def address(self) -> SocketAddress: ...
    def new_id(self) -> int: ...
    def read(self, assembly: Assembly) -> bytes: ...
    def write(self, assembly: Assembly, data: bytes) -> None: ...
    def open(self, asked: ForwardOpen, port: int) -> tuple[ForwardOpen, Items]:
        """Begin cyclic data, towards that port. Gives what was agreed, and items for the reply."""

    def close(self, triad: bytes) -> None: ...


class ServerSession:
    def __init__(self, send: Send, device: Device, is_datagram: bool = False) -> None:
        self._send, self._device, self._is_datagram = send, device, is_datagram
        self._framer = encapsulation.framer()
        self._handle = 0
        self._explicit: dict[int, ForwardOpen] = {}  # by the identifier that requests carry
        self.has_ended = False

    def feed(self, data: bytes) -> None:
        """Raises FramingError."""
        for frame in map(Frame.decode, self._framer.feed(data)):
            is_ignored = frame.status or frame.options or self.has_ended
            if not is_ignored and (reply := self._answer(frame)):
                self._send(reply.encode())

    def _answer(self, frame: Frame) -> Frame | None:
        if (listed := self._list(frame.command)) is not None:
            # One with data is another target's reply, and must not start an exchange without end.
            return None if frame.data else frame._replace(data=encapsulation.write_items(listed))
        if self._is_datagram or frame.command == Command.NOP:
            return None
        if frame.command == Command.REGISTER_SESSION:
            return self._register(frame)
        if frame.command == Command.UNREGISTER_SESSION:
            self.has_ended = True
            return None
        if frame.command not in (Command.SEND_RR_DATA, Command.SEND_UNIT_DATA):
            return frame._replace(data=b"", status=Status.INVALID_COMMAND)
        if not self._handle or frame.session != self._handle:
            return frame._replace(data=b"", status=Status.INVALID_SESSION)
        carry = self._unconnected if frame.command == Command.SEND_RR_DATA else self._connected
        try:
            return frame._replace(data=carry(frame.items))
        except FramingError:
            return frame._replace(data=b"", status=Status.INCORRECT_DATA)

    def _list(self, command: int) -> Items | None:
        device = self._device
        if command == Command.LIST_IDENTITY:
            return {Item.IDENTITY: device.profile.identity.listed(device.status, device.address)}
        if command == Command.LIST_SERVICES:
            return {Item.SERVICES: _SERVICES}
        return {} if command == Command.LIST_INTERFACES else None

    def _register(self, frame: Frame) -> Frame:
        reply = frame._replace(data=encapsulation.VERSION)
        if len(frame.data) != len(reply.data):
            return reply._replace(status=Status.INVALID_LENGTH)
        if frame.data != reply.data:
            return reply._replace(status=Status.UNSUPPORTED_VERSION)
        if self._handle:
            return reply._replace(status=Status.INVALID_COMMAND)
        self._handle = self._device.new_id()
        return reply._replace(session=self._handle)

    def _unconnected(self, items: Items) -> bytes:
        if not (message := items.get(Item.UNCONNECTED_DATA)):
            raise FramingError("it has no message")
        reply, more = self._serve(message, items)
        return encapsulation.unconnected(reply.encode(), more)

    def _connected(self, items: Items) -> bytes:
        connection = self._explicit.get(int.from_bytes(items.get(Item.CONNECTION, b""), "little"))
        data = items.get(Item.CONNECTED_DATA, b"")
        if not connection or len(data) <= COUNT_SIZE:
            raise FramingError("it has no connection, or no message")
        reply, _ = self._serve(data[COUNT_SIZE:], {})
        if COUNT_SIZE + len(reply.encode()) > connection.input.size:
            reply = Reply(reply.service, general=General.REPLY_DATA_TOO_LARGE)
        return encapsulation.carrying(
            {
                Item.CONNECTION: connection.input.id.to_bytes(4, "little"),
                Item.CONNECTED_DATA: data[:COUNT_SIZE] + reply.encode(),
            }
        )

    def _serve(self, message: bytes, items: Items) -> tuple[Reply, Items]:
        service, echo = message[0], b""
        try:
            request = _unwrapped(Request.decode(message))
            service, (class_, instance, attribute) = request.service, request.target()
            if class_ == Class.IDENTITY:
                return Reply(service, self._identity(service, instance, attribute)), {}
            if class_ == Class.ASSEMBLY:
                return Reply(service, self._assembly(request, instance, attribute)), {}
            if (class_, instance) != (Class.CONNECTION_MANAGER, 1):
                raise CipError(General.PATH_DESTINATION_UNKNOWN)
            if service in _OPENINGS:
                asked = ForwardOpen.decode(request)
                echo = asked.triad + bytes(2)
                agreed, more = self._open(asked, items)
                return Reply(service, agreed.acceptance()), more
            if service != Service.FORWARD_CLOSE:
                raise CipError(General.SERVICE_NOT_SUPPORTED)
            echo = triad_to_close(request) + bytes(2)
            self._close(triad_to_close(request))
            return Reply(service, echo), {}
        except CipError as error:
            return Reply(service, echo, error.code, error.extended), {}

    def _identity(self, service: int, instance: int | None, attribute: int | None) -> bytes:
        if instance not in (0, 1):
            raise CipError(General.PATH_DESTINATION_UNKNOWN)
        device = self._device
        values = (
            device.profile.identity.attributes(device.status) if instance else _CLASS_ATTRIBUTES
        )
        if service == Service.GET_ALL and instance:
            return b"".join(values.values())
        return _attribute(service, attribute, values)

    def _assembly(self, request: Request, instance: int | None, attribute: int | None) -> bytes:
        device = self._device
        assembly = next((a for a in device.profile.assemblies if a.name == instance), None)
        if assembly is None:
            raise CipError(General.PATH_DESTINATION_UNKNOWN)
        if (request.service, attribute) == (Service.SET, _DATA) and assembly.is_output:
            if len(request.data) != assembly.size:
                is_short = len(request.data) < assembly.size
                raise CipError(General.NOT_ENOUGH_DATA if is_short else General.TOO_MUCH_DATA)
            device.write(assembly, request.data)
            return b""
        values = {_DATA: device.read(assembly), _SIZE: assembly.size.to_bytes(2, "little")}
        return _attribute(request.service, attribute, values)

    def _open(self, asked: ForwardOpen, items: Items) -> tuple[ForwardOpen, Items]:
        if not asked.is_explicit:
            return self._device.open(asked, SocketAddress.among(items, Item.INPUT_SOCKET).port)
        require_path(asked.path, self._device.profile.identity, Class.MESSAGE_ROUTER)
        if any(each.triad == asked.triad for each in self._explicit.values()):
            raise CipError(General.CONNECTION_FAILURE, Extended.CONNECTION_IN_USE)
        if len(self._explicit) >= MAX_EXPLICIT_CONNECTIONS:
            raise CipError(General.CONNECTION_FAILURE, Extended.OUT_OF_CONNECTIONS)
        agreed = asked._replace(output=asked.output._replace(id=self._device.new_id()))
        self._explicit[agreed.output.id] = agreed
        return agreed, {}

    def _close(self, triad: bytes) -> None:
        if found := [id for id, each in self._explicit.items() if each.triad == triad]:
            del self._explicit[found[0]]
        else:
            self._device.close(triad)


def _attribute(service: int, attribute: int | None, values: dict[int, bytes]) -> bytes:
    if service not in (Service.GET, Service.SET):
        raise CipError(General.SERVICE_NOT_SUPPORTED)
    if attribute is None or attribute not in values:
        raise CipError(General.ATTRIBUTE_NOT_SUPPORTED)
    if service == Service.SET:
        raise CipError(General.ATTRIBUTE_NOT_SETTABLE)
    return values[attribute]


def _unwrapped(request: Request) -> Request:
    """Some clients wrap each request for a router, even with no route."""
    is_wrapped = request.service == Service.UNCONNECTED_SEND
    if not is_wrapped or request.target()[0] != Class.CONNECTION_MANAGER:
        return request
    size, rest = int.from_bytes(request.data[2:4], "little"), request.data[4:]
    if any(rest[size + size % 2 :][:1]):
        raise connection_failure(Extended.PORT_NOT_AVAILABLE, "there is no backplane")
    return Request.decode(rest[:size])
