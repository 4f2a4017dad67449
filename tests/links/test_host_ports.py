"""A published port that closes while a client is being accepted."""

import asyncio
import gc
import socket
from contextlib import suppress

import pytest

from rig.host import PATIENCE, free_ports
from rungbox.links import event_loop
from rungbox.links.channel import Endpoint
from rungbox.links.clock import Clock
from rungbox.links.faults import Conditions
from rungbox.links.host_ports import TcpPort
from rungbox.links.lan import Interface, Lan
from rungbox.links.pacer import Pacer


class Welcoming:
    protocol = "general"

    def accept(self, channel):
        return self


@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("turns", range(6))
@pytest.mark.parametrize("run", [event_loop.run, asyncio.run])
def test_the_client_is_hung_up_on_however_far_it_has_come(run, turns):
    async def main():
        pacer, endpoint = Pacer(clock := Clock()), Endpoint("127.0.0.1", *free_ports(1))
        interface = Interface(Lan(clock), "main", "192.168.1.5", Conditions("main"))
        interface.listen(502, Welcoming())
        await (port := TcpPort(pacer, interface, 502)).open(endpoint)
        with socket.create_connection(endpoint, PATIENCE) as client:
            for _ in range(turns):
                await asyncio.sleep(0)
            port.close()
            for _ in range(10):
                await asyncio.sleep(0)
            gc.collect()
            with suppress(ConnectionResetError):
                assert client.recv(1) == b""
        pacer.stop()

    run(main())
