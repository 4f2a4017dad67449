"""A Modbus server that is not ours: pymodbus's, in a thread."""

import asyncio
import threading
from contextlib import contextmanager

from pymodbus import FramerType
from pymodbus.datastore import ModbusDeviceContext, ModbusSequentialDataBlock, ModbusServerContext
from pymodbus.server import ModbusTcpServer

from rig.host import PATIENCE


def station(registers):
    """With those holding registers from 0, and 32 coils."""
    block = ModbusSequentialDataBlock
    return ModbusDeviceContext(hr=block(1, list(registers)), co=block(1, [False] * 32))


@contextmanager
def pymodbus_stations(port, stations, framer=FramerType.SOCKET):
    """``stations`` is a dict by number, or one that answers to every number."""

    async def start():
        context = ModbusServerContext(stations, single=not isinstance(stations, dict))
        server = ModbusTcpServer(context, address=("127.0.0.1", port), framer=framer)
        await server.serve_forever(background=True)
        return server

    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    server = asyncio.run_coroutine_threadsafe(start(), loop).result(PATIENCE)
    try:
        yield
    finally:
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(PATIENCE)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
