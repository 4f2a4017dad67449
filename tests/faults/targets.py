"""What the fuzzers feed: each parser, with good inputs to start from.

A target takes any bytes, and raises only if Rungbox has a bug. It runs in an empty working folder,
in virtual time, where nothing reaches the host's network.
"""

import zlib
from contextlib import suppress
from datetime import datetime
from functools import cache, partial
from pathlib import Path

from rig import ethernet_ip
from rig.host import ROOT
from rig.lan import Peer
from rig.pro_file import pump_station
from rig.serial import frame
from rungbox import Bench, Plc, ProgramError
from rungbox.base.checksums import crc16
from rungbox.base.memory import areas
from rungbox.base.memory.devices import parse_device
from rungbox.bench.project.loading import load_project
from rungbox.bench.running.wiring import TRACE_WORDS, Wiring
from rungbox.plc.comms.declaration import LanEnd
from rungbox.plc.comms.declarations import ON_LAN
from rungbox.plc.storage.sd import fields
from rungbox.plc.storage.sd.codes import CardError
from rungbox.program.language.comments import read_comments
from rungbox.program.language.drawing.as_svg import draw_svg
from rungbox.program.language.encoding import decode
from rungbox.program.language.formatter import format_program
from rungbox.program.language.loader import text_source
from rungbox.program.language.rules import data_files
from rungbox.scenarios.suite import Suite
from rungbox.scenarios.syntax import read_scenarios
from rungbox.wires.protocols import sntp
from rungbox.wires.protocols.errors import BadReply, FramingError, Refusal
from rungbox.wires.protocols.ethernet_ip import encapsulation
from rungbox.wires.protocols.mc import messages as mc
from rungbox.wires.protocols.mewtocol import queries
from rungbox.wires.protocols.modbus import pdu, tcp
from rungbox.wires.protocols.modbus.serial import SerialSession
from rungbox.wires.protocols.narration import Narrator
from rungbox.wires.virtual.channel import Endpoint

TARGETS = {}


def target(*seeds):
    def register(function):
        TARGETS[function.__name__] = (
            function,
            [each if isinstance(each, bytes) else frame(each) for each in seeds],
        )
        return function

    return register


def shipped(pattern):
    return [each.read_bytes() for each in sorted(ROOT.glob(pattern))]


@target(
    *shipped("programs/*/main.lad"),
    *shipped("programs/course/*/solution/*.lad"),
    *shipped("stdlib/[a-h]*.lad"),
)
def ladder(data):
    with suppress(ProgramError):
        plc = Plc.from_source(decode(data), on_operation_error="continue")
        for notation in ("list", "rung"):
            format_program(plc._controller.program, notation)
        draw_svg(plc._controller.program)
        plc.scan(2)


@target(bytes(pump_station()), bytes(pump_station(guids=True)))
def pro_file(data):
    """The frames and tables of a .pro file."""
    Path("fuzzed.pro").write_bytes(data)
    with suppress(ProgramError):
        Plc.from_file("fuzzed.pro", on_operation_error="continue").scan(2)


@target(*(bytes([n]) + zlib.decompress(each[16:]) for n, each in pump_station().contents.items()))
def pro_records(data):
    """One record's content, packed properly, since chance would hardly ever get past zlib."""
    project = pump_station()
    if data and data[0] in project.contents:
        project.contents[data[0]] = project.packed(data[0], data[1:])
    pro_file(bytes(project))


@cache
def _suite():
    return Suite(ROOT / "programs/course/03-interlocks")


@target(*shipped("programs/course/03*/*.scenario"), *shipped("programs/[kmr]*/*.scenario"),
        b'fault main loss = 0.5, split = 2\nheal main\nexpect no frame "a" for 1ms\nexpect error 45',
        b'set DT0:f32 = 1.5, door.height = 7\npower cycle\nexpect DT0 = "AB" | door.height < DT1')  # fmt: skip
def scenario(data):
    with suppress(ProgramError):
        _suite().run(read_scenarios(text_source(decode(data)))[0], limit_s=0.02)


@target(*shipped("programs/*/rungbox.toml"), *shipped("programs/course/*/rungbox.toml"))
def project(data):
    for name in ("main", "partner"):
        Path(f"{name}.lad").write_text("X0 -> OT Y0")
    Path("fuzz.toml").write_bytes(data)
    with suppress(ProgramError):
        Wiring(load_project(Path("fuzz.toml")))


@target(b"X0\tStart\r\nDT5\tCount\r\n")
def comments(data):
    Path("comments.txt").write_bytes(data)
    with suppress(ProgramError):
        read_comments(Path("comments.txt"), areas.LARGEST_DT)


@target(*shipped("programs/*/*.csv"), *shipped("tests/samples/map-v1/*.csv"))
def register_map(data):
    Path("map.csv").write_bytes(data)
    Path("map.toml").write_text('[device.it]\nmodel = "modbus-slave"\nmap = "map.csv"')
    with suppress(ProgramError):
        bench = Bench.load("map.toml")
        bench.run(0.1)
        for name in bench._wiring.devices["it"].items:
            bench["it"][name]


_STRING_INSTRUCTIONS = [
    "F460 DT0", "F461 DT0 DT200 K1 K1", 'F465 DT0 DT200 DT900', "F467 DT0 DT200 DT400", "F470 DT0 DT200 DT400",
    "F471 DT0 DT200 DT400 DT600", "F472 DT0 DT200 DT400", "F474 DT0 DT200",
]  # fmt: skip


@cache
def _string_plc():
    return Plc.from_source(
        'R9345 -> F469 K100 K1 -> F470 "SV0,IPv4=192.168.1.9" "KEEP" "KEEP"\n'
        + "".join(f"X{n} -> {each}\n" for n, each in enumerate(_STRING_INSTRUCTIONS)),
        on_operation_error="continue",
    )


@target(b"\0IP=192.168.1.7,MASK=255.255.255.0,GWIP=192.168.1.1", b"\1MODBUS,CL,AUTO,TCP|PORT=0,IPv4=192.168.1.6,PORT=502",
        b"\2FTPc|ID0", b"\2IPv4|CONNECT", b"\3IPv4=192.168.1.51,TIMEZONE=+0900|DAY=0300,WEEK=10300|TOUT=30,RTRY=1",
        b"\4SV0,HOST=a.example,OPEN=pasv|USER=a,PASS=b|TOUT=30,RTRY=1,RTTM=10", b"\5ID=0|SV0,PUTDATA,NON|DT0,4,US,2|a/b.csv,TOP",
        b"\6LOG=0|SV0|/a", b"\7ID0|CANCEL")  # fmt: skip
def operand_strings(data):
    plc = _string_plc()
    plc.power_cycle()
    plc.run(0.01)
    for n, text in enumerate(data[1:].split(b"|")[:4]):
        at, text = 2 * (plc._controller.memory.dt.base + 200 * n), text[:300]
        plc._controller.memory.octets[at : at + 2 + len(text)] = (
            len(text).to_bytes(2, "little") + text
        )
    plc["WX0"] = 1 << (data[0] % 8 if data else 0)
    plc.scan()
    plc["WX0"] = 0


@target(b"00001,00002\r\n", b'\xef\xbb\xbfsep=;\n"1,5";2\n\n', b'"AB"\r\n', b"00FF,1E3")
def csv(data):
    for conversion in data_files.CONVERSIONS.values():
        with suppress(ValueError):
            assert len(data_files.from_file(data, conversion, 2, decode)) == conversion.byte_count(
                2
            )


@target(b'\xef\xbb\xbf1, 2,,\r\n"3"\n', b'"a""b","c"\r\n', b"-1.5E3,00FF")
def card_file(data):
    for conversion in data_files.CONVERSIONS.values():
        with suppress(CardError):
            values, used, _ = fields.parsed(data, conversion, 3, 0)
            assert len(values) <= 3
            assert used <= len(data)
    with suppress(CardError):
        assert len(fields.line(data, 4, 0)[0]) <= 4


_FP_QUERY = queries.Query(1, parse_device("DT0"), 2, None)
_MODBUS_QUERY = tcp.Query(1, pdu.Request(3, 0, 2))


def _as_slave_and_master(protocol, query, data, header=False):
    station = _string_plc()._controller
    for asks in (False, True):
        session = ON_LAN[protocol](LanEnd(station, len, 1, True, header))
        if asks:
            session.ask(
                query, lambda outcome: isinstance(outcome, Refusal) or len(outcome) == 2 or 1 / 0
            )
        with suppress(FramingError):
            session.feed(data)


@target(
    "[0001 0000 0006 01 03 0000 0002]",
    "[0001 0000 0007 01 03 04 0001 0002]",
    "[0002 0000 0009 01 0F 0800 0009 02 FF01]",
)
def modbus_tcp(data):
    _as_slave_and_master("modbus-tcp", _MODBUS_QUERY, data)


@target("[5000 00FFFF0300 0C00 0000 0104 0100 000000 90 0300]", "[D000 00FFFF0300 0600 0000 0100 0200]",
        "[5000 00FFFF0300 0E00 0000 0114 0000 000000 A8 0100 3412]")  # fmt: skip
def mc_protocol(data):
    _as_slave_and_master("mc", mc.Query(mc.BY_NAME["D"], 0, 2, False), data)


@target(*(f"%01#{each}**<CR>" for each in (
    "RDD0000000001", "WDD00000000003412", "RCP2R0000Y0001", "WCCR000000011234FFFF", "RT", "MCR0000", "MDD00000", "MG",
    "RK00000001", "SDD00000000051234", "RR000501", "WR00050A00", "RMR", "SCR000000010000")), "%01$RD01000200**<CR>")  # fmt: skip
def mewtocol_com(data):
    for header in (False, True):
        _as_slave_and_master("mewtocol-com", _FP_QUERY, data, header)


@target(
    "[1000 0700 0000 0000 0000 0101 80 51 09 0000 0200]",
    "[1000 0700 0000 0000 0000 0101 80 D1 FF 0100 0200]",
)
def mewtocol_dat(data):
    _as_slave_and_master("mewtocol-dat", _FP_QUERY, data)


@target(b"\x24\x02" + bytes(22) + b"\xe0" * 24)
def time_protocol(data):
    sntp.reply(data, datetime(2025, 1, 1))
    with suppress(BadReply, Refusal):
        sntp.read_reply(data, int.from_bytes(data[24:32]))


@cache
def _scanned():
    """A PLC that scans an adapter and the peer, which then says the fuzzer's bytes to all three."""
    node = 'ethernet_ip.node.2 = { address = "192.168.1.9", input = { tag = "A", data = "DT9" } }'
    bench = ethernet_ip.bench(f"{ethernet_ip.OWNER}{ethernet_ip.MAP}{node}")
    peer = Peer(bench, port=44818)
    return bench, peer, peer.bind(2222)


@target(*ethernet_ip.SEEDS)
def ethernet_ip_frames(data):
    """As it is, and as the message of a sound frame, which chance would hardly ever make."""
    bench, peer, socket = _scanned()
    bench._wiring.restart(keeps_held=False)
    bench.run(0.002)
    narrator, first = Narrator(TRACE_WORDS["ethernet-ip"]), len(peer.heard)
    peer.say(ethernet_ip.frame(0x65, b"\1\0\0\0", 7, context=1))
    bench.run(0.001)
    for said in (ethernet_ip.frame(0x6F, ethernet_ip.unconnected(data), 7, context=2), data):
        peer.say(said)
        narrator.tell("one", said), narrator.tell("other", said)
    for address in ("192.168.1.5", ethernet_ip.IO):
        ethernet_ip.Session(bench, peer, address).ask(data[: encapsulation.MAX_LENGTH // 2])
        peer.say(data)
        for port in (2222, 44818):
            socket.send(data, Endpoint(address, port))
    bench.run(0.02)
    del peer.heard[first:], peer.channels[:]


def _with_crc(data):
    return data + crc16(data).to_bytes(2, "little")


@target("[01 03 04 0001 0002]", "[01 83 02]")
def modbus_serial_master(data):
    for is_ascii, framed in ((False, data), (False, _with_crc(data)), (True, data)):
        session = SerialSession(len, None, None, is_ascii)
        session.ask(_MODBUS_QUERY, repr)
        session.feed(framed)


@cache
def _devices():
    models = [("got2000", f"format-{n}") for n in range(1, 16)]
    models += [("shinko-pcb1", each) for each in ("shinko", "modbus-rtu", "modbus-ascii")]
    models += [("koyo-ccm2", "ascii"), ("koyo-ccm2", "hex")]
    tables = [
        f'model = "{model}"\nprotocol = "{protocol}"\nline = "l{n}"'
        for n, (model, protocol) in enumerate(models)
    ]
    tables += [f'model = "got2000"\nprotocol = "ethernet-format-{n}"' for n in range(1, 10)]
    tables += [
        f"""model = "got2000"
        protocol = "format-{n}"
        line = "host{n}"
        xon_xoff = true
        chain.line = "next{n}"
        screens = {{ 1 = {{}}, 2 = {{}} }}
        screen_device = "D100"
        rfid = {{ line = "tags{n}", device = "D100", trigger = "M0", request = "R" }}"""
        for n in (13, 15)
    ]
    tables += [
        f'model = "got2000"\nprotocol = "{name}-master"\nline = "{name}"\nnumbers.A = "{word}"'
        for name, word in (("modbus-rtu", "HR0"), ("mewtocol", "DT0"))
    ]
    Path("devices.toml").write_text(
        "".join(f"[device.d{n}]\n{each}\n" for n, each in enumerate(tables))
    )
    return Bench.load("devices.toml")


def _sealed(data):
    """With each kind of check code, which chance would hardly ever get right."""
    total, negated = b"%02X" % (sum(data[1:]) % 256), b"%02X" % (-sum(data[1:]) % 256)
    whole = b"%02X" % (sum(data) % 256)
    return [
        data,
        data + total,
        data + total + b"\r\n",
        data + whole + b"\r\n",
        data + negated + b"\3",
        _with_crc(data),
    ]


@target("<STX>RW0100006483200001<ETX>", "<STX>D00020200380120FE40<ETX>", "<STX>40000900016<CR>", "<ENQ>0000BT001M00011",
        "<ENQ>F900000000140600000100D*00000100010007", "<ENQ>00<ESC>W006400010001", "<ESC>M04060118464902<CR>",
        "<STX>!_P70000001", "<STX>!_P80010001", "[01 10 7000 0002 04 0001 0100]", "[01 2B 0E 0100]", ":01032100000FCC<CR><LF>",
        "N!<ENQ><SOH>01810401000401<ETB>08<STX>0100<ETX>01<EOT>", "WD[0064 01 0001]", "[42000000 00000006]<ESC>R[0064 0002]",
        "[5000 0101000000 1000 0000 0304 0000 0101 000000A8 100000 90]", "500001010000000018000004010000D*0001000002",
        "[5400 0100 0000 00FFFF0300 0C00 0000 0104 0000 640000A8 0100]")  # fmt: skip
def devices(data):
    bench = _devices()
    for framed in _sealed(data):
        for line in bench._wiring.lines.shared.values():
            line.ports[0].listener.received(framed, None)
    for interface in bench._wiring.lan.interfaces:
        interface.sockets[5021]._received(
            data, interface.sockets[5021].party.endpoint._replace(port=9)
        )
    bench.run(0.25)


@target(
    *(
        seed
        for name in ("modbus_tcp", "mc_protocol", "mewtocol_com", "mewtocol_dat", "devices")
        for seed in TARGETS[name][1]
    )
)
def narration(data):
    for style in TRACE_WORDS.values():
        tell = partial(Narrator(style).tell, data=data)
        tell("one"), tell("other")
        for speaker, framed in zip("ab" * 3, _sealed(data), strict=True):
            tell(speaker, data=framed)
