"""The ``ethernetip`` package as a scanner, held to loopback and to ports that the test chose."""

import socket
import time
from contextlib import contextmanager
from unittest.mock import patch

from ethernetip import ethernetip as package

LOOPBACK = "127.0.0.1"


class Scanner:
    def __init__(self, stack, connection, inputs, outputs):
        self.connection, self._inputs, self._outputs = connection, inputs, outputs
        self.arrivals = stack.udpsock.arrivals
        sockets = stack.udpsock, connection.prodsock, connection.sock
        self.hosts = {each.getsockname()[0] for each in sockets}

    def word(self, number):
        return sum(bit << n for n, bit in enumerate(self._inputs[16 * number :][:16]))

    def set_word(self, value):
        self._outputs[:16] = [bool(value >> n & 1) for n in range(16)]


class _NotingSocket(socket.socket):
    def recvfrom(self, size):
        self.arrivals.append(time.monotonic())
        return super().recvfrom(size)


@contextmanager
def scanning(ports, input, output=(198, 0), rpi_ms=10, multiplier=0, **options):
    """``input`` and ``output`` are an instance and a size in bytes."""
    with (
        patch.multiple(package, ENIP_TCP_PORT=ports[0], ENIP_UDP_PORT=ports[1]),
        patch.object(package.config, "IO_SOCKET_SELECT_TIMEOUT", 0.02),
        _NotingSocket(type=socket.SOCK_DGRAM) as own,
    ):
        stack = package.EtherNetIP(LOOPBACK)
        connection = stack.explicit_conn()
        connection.prodsock.bind((LOOPBACK, 0))
        inputs = stack.registerAssembly(stack.ENIP_IO_TYPE_INPUT, input[1], input[0], connection)
        outputs = stack.registerAssembly(
            stack.ENIP_IO_TYPE_OUTPUT, output[1], output[0], connection
        )
        # In place of startIO, which would listen on every address of this computer.
        own.bind((LOOPBACK, 0))
        own.arrivals, stack.udpsock, stack.io_state = [], own, 1
        listener = package.EthernetIOThread(1, stack)
        listener.start()
        try:
            assert connection.registerSession() == 0
            options |= {"torpi": rpi_ms, "otrpi": options.get("otrpi", rpi_ms)}
            options |= {"multiplier": multiplier, "originator_udp_port": own.getsockname()[1]}
            assert connection.sendFwdOpenReq(input[0], output[0], 1, **options) == 0
            connection.produce()
            yield Scanner(stack, connection, inputs, outputs)
            assert connection.sendFwdCloseReq(input[0], output[0], 1) == 0
        finally:
            connection.stopProduce()
            stack.io_state = 0
            for thread in filter(None, (listener, connection.prod_thread)):
                thread.join()
            connection.prodsock.close()
            connection.sock.close()
