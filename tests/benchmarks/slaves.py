"""Requests a second while the PLC scans every millisecond, beside pymodbus's server."""

import os
import signal
import socket
import statistics
import sys
import tempfile
import time
from pathlib import Path

from rig.host import free_offset, free_ports, running, serving

REQUESTS, ROUNDS = 3000, 15
MODBUS = bytes.fromhex("0001 0000 0006 01 03 0000 000A"), 29
MC = bytes.fromhex("5000 00FFFF0300 0C00 0000 0104 0000 000000 A8 0A00"), 31
PROGRAM = "R9013 -> F11 H0707 DT0 DT9\n" + "\n".join(
    f"R{n}0 & !R{n}1 -> OT R{n}2" for n in range(1, 100)
)
PEER = """
import sys
from pymodbus.datastore import *
from pymodbus.server import StartTcpServer
device = ModbusDeviceContext(hr=ModbusSequentialDataBlock(1, [0x0707] * 10))
StartTcpServer(ModbusServerContext(device), address=("127.0.0.1", int(sys.argv[1])))
"""
# The most that any server under asyncio could do.
FLOOR = """
import asyncio, sys
class Canned(asyncio.BufferedProtocol):
    room = memoryview(bytearray(100))
    def connection_made(self, transport): self.write = transport.write
    def get_buffer(self, size): return self.room
    def buffer_updated(self, size): self.write(b"\\7" * 29)
async def main():
    server = await asyncio.get_running_loop().create_server(Canned, "127.0.0.1", int(sys.argv[1]))
    await server.serve_forever()
asyncio.run(main())
"""


def measure(port, request, size):
    times = []
    with socket.create_connection(("127.0.0.1", port)) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for _ in range(REQUESTS):
            start = time.perf_counter()
            connection.sendall(request)
            reply = connection.recv(100)
            times.append(time.perf_counter() - start)
            assert (len(reply), reply[-20:]) == (size, b"\7" * 20)
    return REQUESTS / sum(times), sorted(times)[REQUESTS * 99 // 100]


def main():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})  # children inherit it; one core is steadier
    [port, floor], offset = free_ports(2), free_offset(5010, 5020, 32769)
    with (
        tempfile.TemporaryDirectory() as folder,
        serving([sys.executable, "-c", PEER, port], port),
        serving([sys.executable, "-c", FLOOR, floor], floor),
    ):
        (path := Path(folder, "main.lad")).write_text(PROGRAM)
        with running("run", path, "--no-web", "--port-offset", offset) as plc:
            # The PLC is paused during the peer's turns, so that its scans do not slow the peer.
            targets = {
                "pymodbus FC03": (signal.SIGSTOP, port, MODBUS),
                "canned reply": (signal.SIGSTOP, floor, MODBUS),
                "Rungbox FC03": (signal.SIGCONT, plc.port("modbus-tcp"), MODBUS),
                "Rungbox MC": (signal.SIGCONT, plc.port("mc"), MC),
            }
            results = {name: [] for name in targets}
            for _ in range(ROUNDS):
                for name, (state, target, exchange) in targets.items():
                    plc.process.send_signal(state)
                    results[name].append(measure(target, *exchange))
    os.sched_setaffinity(0, cores)
    medians = {
        name: [*map(statistics.median, zip(*rows, strict=True))] for name, rows in results.items()
    }
    for name, (rate, p99) in medians.items():
        ratio = rate / medians["pymodbus FC03"][0]
        print(
            f"{name:14} {rate:7.0f} a second  {ratio:4.1f} times (goal 3)  p99 {p99 * 1e6:4.0f} us"
        )
