"""Benches on EtherNet/IP, and frames that are written out here, without our codec."""

import struct

from rig.lan import bench_of

IO = "192.168.1.30"
ADAPTER = f"""
[device.io]
model = "ethernet-ip-adapter"
address = "{IO}"
input = {{ instance = 100, words = 2 }}
output = {{ instance = 150, words = 1 }}
"""
OWNER = f"""
ethernet_ip.node.1.address = "{IO}"
ethernet_ip.node.1.rpi_ms = 10
ethernet_ip.node.1.input = {{ instance = 100, data = "DT0-DT1" }}
ethernet_ip.node.1.output = {{ instance = 150, data = "DT2" }}
"""
MAP = 'ethernet_ip.map.1 = { instance = 101, data = "DT10-DT11" }\n'
TRIAD = bytes.fromhex("0100 0200 03000000")
NODE = "ethernet_ip.node.1"


def plc(name, number, keys):
    return f'[plc.{name}]\nprogram = "main.lad"\naddress = "192.168.1.{number}"\n{keys}\n'


def reading(number, input, more=""):
    return f'{NODE} = {{ address = "192.168.1.{number}", input = {{ {input} }}{more} }}\n'


def bench(keys=OWNER, program="", more=ADAPTER, **programs):
    return bench_of(keys, program, more, **programs)


def frame(command, data=b"", session=0, context=0):
    return struct.pack("<HHIIQI", command, len(data), session, 0, context, 0) + data


def unconnected(message):
    return bytes(6) + struct.pack("<5H", 2, 0, 0, 0xB2, len(message)) + message


def opening(
    path="2004 2401 2CC6 2C65", sizes=(2, 10), rpi=10_000, transport=1, kinds=(2, 2), code=0
):
    """A Forward Open. Pairs are of the output and the input; kind 2 is point to point."""
    path = bytes.fromhex(path)
    output, input = (kind << 13 | size for kind, size in zip(kinds, sizes, strict=True))
    fields = struct.pack("<II8sB3xIHIHB", 0, 77, TRIAD, code, rpi, output, rpi, input, transport)
    return bytes.fromhex("54 02 2006 2401 0A0A") + fields + bytes([len(path) // 2]) + path


class Session:
    """A scripted peer's session with a member."""

    def __init__(self, bench, peer, address="192.168.1.5"):
        self._bench, self._peer, self.handle = bench, peer.call(44818, address), 0
        bench.run(0.001)
        self.handle = int.from_bytes(self.exchange(frame(0x65, b"\1\0\0\0"))[4:8], "little")

    def exchange(self, request):
        first = len(self._peer.heard)
        self._peer.say(request)
        self._bench.run(0.001)
        mine = (each for each in self._peer.heard[first:] if each[:2] == request[:2])
        return next(mine, b"")

    def ask(self, message):
        """The CIP reply."""
        return self.exchange(frame(0x6F, unconnected(message), self.handle))[40:]


SEEDS = [
    opening(),
    opening("3404 D800 0C00 0A00 0101 2004 2401 2C96 2C64 8001 0000", (8, 6), kinds=(2, 1)),
    opening("2002 2401", (500, 500), transport=0xA3),
    opening("9103 416263 00"),
    bytes.fromhex("4E 02 2006 2401 0A0A") + TRIAD + bytes(2),
    bytes.fromhex("52 02 2006 2401 0A0A 0800 0E 03 2001 2401 3007 0000"),
    bytes.fromhex("10 03 2004 2496 3003 3412"),
    bytes.fromhex("D4000000 01000000 02000000") + TRIAD + struct.pack("<II2x", 50_000, 50_000),
    frame(0x63),
    frame(0x70, bytes(6) + bytes.fromhex("0200 A100 0400 01000000 B100 0400 0100 0100")),
    bytes.fromhex("0200 0280 0800 01000501 01000000 B100 0600 0100 0100 0200"),
]
