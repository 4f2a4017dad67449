"""All nine connections, logging, a browser and clients that keep reconnecting, on loopback.

python tests/faults/soak.py [SECONDS]; by default ten minutes. Linux only.
"""

import random
import socket
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from rig.browser import chromium, opened
from rig.host import PATIENCE, eventually, free_ports, project_running, receive

PROGRAM = """
R9010 -> F36 D+1 DT0 -> F1 DMV DT0 DT2
R9401 & R9402 -> F0 DT201 DT101 -> F469 K100 K9 -> F159 DT100 K2 K0
"""
PROTOCOLS = [
    *["modbus-tcp"] * 3,
    "mc",
    "mc",
    "mewtocol-com",
    "mewtocol-com",
    "mewtocol-dat",
    "general",
]
LOG = 'sd_card = "sd"\nlog.0 = { data = ["DT0:u32"], every = "10ms", records = 500, files = 3 }\n'
# History has room for most of an hour. With less, it is full in the first minute, and hides no leak.
LAUNCHER = """
from rungbox.cli.app import main
from rungbox.web.history import History
History.__init__.__defaults__ = (500_000,)
main()
"""


def exchanges(protocol, address, value):
    """A write and a read of one DT, each with its reply."""
    big, little, at = (
        f"{value:04X}",
        value.to_bytes(2, "little").hex().upper(),
        address.to_bytes(2, "little").hex(),
    )
    if protocol == "mewtocol-com":
        texts = (
            f"%01#WDD{address:05}{address:05}{little}",
            "%01$WD",
            f"%01#RDD{address:05}{address:05}",
            f"%01$RD{little}",
        )
        checks = [0] * 4
        for n, text in enumerate(texts):
            for byte in text.encode():
                checks[n] ^= byte
        return [f"{text}{check:02X}\r".encode() for text, check in zip(texts, checks, strict=True)]
    write, route, dat = f"0001 0000 0006 01 06 {address:04X} {big}", "00FFFF0300", "0000 0000 0000"
    texts = {
        "modbus-tcp": [write, write, f"0002 0000 0006 01 03 {address:04X} 0001", f"0002 0000 0005 01 03 02 {big}"],
        "mc": [
            f"5000 {route} 0E00 0000 0114 0000 {at}00 A8 0100 {little}", f"D000 {route} 0200 0000",
            f"5000 {route} 0C00 0000 0104 0000 {at}00 A8 0100", f"D000 {route} 0400 0000 {little}",
        ],
        "mewtocol-dat": [
            f"1000 0900 {dat} 0101 805009 {at} 0100 {little}", f"1000 0300 {dat} ???? 80D0FF",
            f"1000 0700 {dat} 0101 805109 {at} 0100", f"1000 0500 {dat} ???? 80D1FF {little}",
        ],
        "general": [little, little],
    }  # fmt: skip
    return [bytes.fromhex(each.replace("????", "0000")) for each in texts[protocol]]


def client(number, port, end):
    dice, protocol, count = random.Random(number), PROTOCOLS[number], 0
    while time.monotonic() < end:
        with socket.create_connection(("127.0.0.1", port), PATIENCE) as connection:
            for _ in range(dice.randrange(1, 40)):
                frames = exchanges(protocol, 1000 + number, dice.randrange(0x10000))
                for request, reply in zip(frames[::2], frames[1::2], strict=True):
                    connection.sendall(request)
                    header = 12 * (protocol == "mewtocol-dat")  # whose route is not compared
                    assert receive(connection, len(reply))[header:] == reply[header:], protocol
                    count += 1
                time.sleep(0.005)
    return count


def usage(pid):
    status = dict(line.split(":") for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    size = sum(int(status[key].split()[0]) for key in ("RssAnon", "VmSwap")) / 1024
    return round(size, 1), len(list(Path(f"/proc/{pid}/fd").iterdir())), int(status["Threads"])


def soak(folder, seconds, report=print):
    ports = dict(zip(dict.fromkeys(PROTOCOLS), free_ports(5), strict=True))
    keys = LOG + "".join(
        f'connection.{n} = {{ protocol = "{each}", port = {ports[each]}'
        + ', receive_buffer = "DT200-DT201"' * (n == 9)
        + " }\n"
        for n, each in enumerate(PROTOCOLS, 1)
    )
    with (
        project_running(
            folder, PROGRAM, keys, web=True, command=[sys.executable, "-c", LAUNCHER]
        ) as bench,
        chromium() as browser,
    ):
        pid, end, sizes = bench.process.pid, time.monotonic() + seconds, []
        _, descriptors, _ = usage(pid)
        with opened(browser, bench.urls["http"]) as page, ThreadPoolExecutor(9) as pool:
            clients = [pool.submit(client, n, ports[each], end) for n, each in enumerate(PROTOCOLS)]
            for tenth in range(10):
                page.get_by_role("tab", name=["Ladder", "Bench"][tenth % 2]).click()
                page.wait_for_timeout(max(0, end - time.monotonic()) * 1000 / (10 - tenth))
                sizes.append(usage(pid))
                report("MiB, descriptors, threads:", *sizes[-1])
            report(sum(each.result() for each in clients), "replies were right")
        eventually(lambda: usage(pid)[1] <= descriptors)
        assert "Traceback" not in bench.finish()
    assert max(threads for _, _, threads in sizes) < 16
    assert 1 <= len(list(folder.glob("sd/LOG0/*"))) <= 4
    return sizes[-1][0] - sizes[4][0]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        growth = soak(Path(name), float(sys.argv[1]) if sys.argv[1:] else 600)
    print(f"memory grew by {growth:.1f} MiB in the second half")
    sys.exit(growth > 2)
