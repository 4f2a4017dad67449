"""Requests a second while the PLC scans every millisecond, beside pymodbus's server."""

import os
import signal
import socket
import statistics
import struct
import sys
import tempfile
import time
from pathlib import Path

from rig.host import free_offset, free_ports, running, serving

REQUESTS, ROUNDS = 3000, 15
WORDS = b"\7" * 20
PROGRAM = f"R9013 -> F11 H0707 DT0 DT{REQUESTS + 9}\n" + "\n".join(
    f"R{n}0 & !R{n}1 -> OT R{n}2" for n in range(1, 100)
)
PEER = f"""
import asyncio, sys, uvloop
from pymodbus.datastore import *
from pymodbus.server import StartAsyncTcpServer
device = ModbusDeviceContext(hr=ModbusSequentialDataBlock(1, [0x0707] * {REQUESTS + 10}))
server = StartAsyncTcpServer(ModbusServerContext(device), address=("127.0.0.1", int(sys.argv[1])))
sys.modules[sys.argv[2]].run(server)
"""
# The most that a server could do on Rungbox's event loop.
FLOOR = """
import asyncio, sys, uvloop
class Canned(asyncio.Protocol):
    def connection_made(self, transport): self.write = transport.write
    def data_received(self, data): self.write(b"\\7" * 29)
async def main():
    server = await asyncio.get_running_loop().create_server(Canned, "127.0.0.1", int(sys.argv[1]))
    await server.serve_forever()
uvloop.run(main())
"""


def fc03(transaction, address):
    return struct.pack(">HHHBBHH", transaction, 0, 6, 1, 3, address, 10)


# Each is a round's requests, and the size of a reply.
POLL = [fc03(n, 0) for n in range(REQUESTS)], 29
SWEEP = [fc03(n, n) for n in range(REQUESTS)], 29
MC_POLL = [bytes.fromhex("5000 00FFFF0300 0C00 0000 0104 0000 000000 A8 0A00")] * REQUESTS, 31


def measure(port, requests, size):
    times = []
    with socket.create_connection(("127.0.0.1", port)) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for request in requests:
            start = time.perf_counter()
            connection.sendall(request)
            reply = connection.recv(100)
            times.append(time.perf_counter() - start)
            assert (len(reply), reply[-20:]) == (size, WORDS)
    return REQUESTS / sum(times), sorted(times)[REQUESTS * 99 // 100]


def main():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})  # children inherit it; one core is steadier
    [peer, peer_on_uvloop, floor], offset = free_ports(3), free_offset(5010, 5020, 32769)
    with (
        tempfile.TemporaryDirectory() as folder,
        serving([sys.executable, "-c", PEER, peer, "asyncio"], peer),
        serving([sys.executable, "-c", PEER, peer_on_uvloop, "uvloop"], peer_on_uvloop),
        serving([sys.executable, "-c", FLOOR, floor], floor),
    ):
        (path := Path(folder, "main.lad")).write_text(PROGRAM)
        with running("run", path, "--no-web", "--port-offset", offset) as plc:
            # The PLC is paused during the peers' turns, so that its scans do not slow them.
            targets = {
                "pymodbus FC03": (signal.SIGSTOP, peer, POLL),
                "Rungbox FC03": (signal.SIGCONT, plc.port("modbus-tcp"), POLL),
                "Rungbox MC": (signal.SIGCONT, plc.port("mc"), MC_POLL),
                "Rungbox FC03, no read twice": (signal.SIGCONT, plc.port("modbus-tcp"), SWEEP),
                "pymodbus FC03 on uvloop": (signal.SIGSTOP, peer_on_uvloop, POLL),
                "a canned reply on uvloop": (signal.SIGSTOP, floor, POLL),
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
        print(f"{name:28} {rate:6.0f} a second  {ratio:4.2f} times  p99 {p99 * 1e6:4.0f} us")
    print("the goal for Rungbox is 3 times, with a lower p99")
