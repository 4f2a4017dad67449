"""The PLC's slave for each protocol: bytes in, replies out."""

from collections.abc import Callable

from rungbox.comms.mewtocol.commands import Commands
from rungbox.comms.station import Station
from rungbox.links.channel import Send
from rungbox.protocols.mewtocol import frames
from rungbox.protocols.mewtocol.dialogue import Dialogue
from rungbox.protocols.modbus import pdu, tcp
from rungbox.protocols.modbus.fp_map import MemoryBank

LAN_STATION = 1

Slave = Callable[[bytes], None]  # raises FramingError


def modbus_tcp(station: Station, send: Send) -> Slave:
    framer, bank = tcp.Framer(), MemoryBank(station.memory)

    def receive(data: bytes) -> None:
        for transaction, unit, request in framer.feed(data):
            send(tcp.Frame(transaction, unit, pdu.serve(request, bank)).encode())

    return receive


def mewtocol_com(station: Station, send: Send) -> Slave:
    framer, dialogue = frames.Framer(), Dialogue(LAN_STATION, Commands(station).execute)

    def receive(data: bytes) -> None:
        for frame in framer.feed(data):
            if reply := dialogue.answer(frame, station.clock.now):
                send(reply.encode())

    return receive


SLAVES = {"modbus-tcp": modbus_tcp, "mewtocol-com": mewtocol_com}
