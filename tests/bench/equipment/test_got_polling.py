"""What a GOT asks of its slaves. Frames are the standards', or those of clients that are not ours."""

import pymcprotocol
import pytest
from pymodbus.framer import FramerRTU

from rig.lan import PEER, Peer, bench_of
from rig.serial import Talk, device, frame
from rungbox import ProgramError

pytestmark = pytest.mark.usefixtures("folder")
PANEL = '[device.it]\nmodel = "got2000"\n'


def rtu(text):
    data = bytes.fromhex(text)
    return data + FramerRTU.compute_CRC(data).to_bytes(2)


class Slave(Talk):
    """It answers what its table has, and keeps every request."""

    def __init__(self, bench, replies, baud=19200, format="8E1"):
        super().__init__(bench, baud, format)
        self.replies = replies

    def received(self, data, damage=None):
        super().received(data)
        self.say(self.replies.get(data, b""))

    def requests(self, seconds=0.19):
        self.heard.clear()
        self.bench.run(seconds)
        return list(self.heard)


def rtu_master(keys, script):
    """Each line of the script is ``request => reply``, without their CRCs."""
    bench, got = device("got2000", f'protocol = "modbus-rtu-master"\n{keys}')
    pairs = [line.split("=>") for line in script.strip().splitlines()]
    replies = {rtu(request): rtu(reply) if reply.strip() else b"" for request, reply in pairs}
    return got, Slave(bench, replies), list(replies)


CHECK = "01 03 0000 0001 => 01 03 02 0000"


def test_the_link_check_comes_first_and_then_a_block_for_each_area_and_station():
    keys = """numbers = { A = "404661", B = "404663", C = "300001:f32:HL@2", W = "C32" }
    lamps = { L = "000020", Top = "404663.b15" }"""
    got, slave, script = rtu_master(keys, f"""{CHECK}
    01 01 0010 0020 => 01 01 04 08 00 34 12
    01 03 1234 0003 => 01 03 06 0007 0008 8009
    02 03 0000 0001 => 02 03 02 0000
    02 04 0000 0002 => 02 04 04 4366 8000""")  # fmt: skip
    assert slave.requests() == script
    assert [got[each] for each in ("A", "B", "C", "W", "L", "Top")] == [
        7,
        -32759,
        230.5,
        0x1234,
        1,
        1,
    ]
    assert slave.requests(0.14) == [script[1], script[2], script[4]]


@pytest.mark.parametrize(
    ("keys", "addresses", "reads"),
    [
        ("", ["HR1", "HR125", "HR126"], ["03 0001 007D", "03 007E 0001"]),
        ("read_words = 2", ["HR1", "HR2:i32", "HR9"], ["03 0001 0001", "03 0002 0002", "03 0009 0001"]),
        ("read_words = 1", ["HR2:i32"], ["03 0002 0001", "03 0003 0001"]),
        ("", ["DI0", "DI1984", "DI2000"], ["02 0000 07D0", "02 07D0 0010"]),
        ("read_bits = 8", ["DI16"], ["02 0010 0008", "02 0018 0008"]),
    ],
)  # fmt: skip
def test_a_block_is_no_larger_than_the_keys_allow(keys, addresses, reads):
    numbers = "".join(f'numbers.N{n} = "{each}"\n' for n, each in enumerate(addresses))
    script = "".join(f"\n01 {each} => 01 8{each[1]} 04" for each in reads)
    _, slave, script = rtu_master(numbers + keys, CHECK + script)
    assert slave.requests() == script


def test_a_slave_without_400001_or_with_gaps_is_warned_of_and_still_read(caplog):
    got, slave, _ = rtu_master('numbers = { A = "HR5", B = "HR7" }', """
    01 03 0000 0001 => 01 83 02
    01 03 0005 0003 => 01 83 02
    01 03 0005 0001 => 01 03 02 0005
    01 03 0007 0001 => 01 03 02 0007""")  # fmt: skip
    slave.requests(1)
    assert (got["A"], got["B"], got["error"]) == (5, 7, "")
    [check, block] = [each for each in caplog.messages if each.startswith("it:")]
    assert ("400001" in check, "one by one" in block) == (True, True)


def test_a_silent_station_is_named_and_then_costs_one_time_out_a_round():
    keys = 'numbers = { A = "HR5", B = "HR5@3", C = "IR0@3" }\ntimeout_ms = 50\nretries = 2'
    got, slave, [check, read] = rtu_master(keys, f"{CHECK}\n01 03 0005 0001 => 01 03 02 0009")
    lost = rtu("03 03 0000 0001")
    assert slave.requests(0.3) == [check, read, lost, lost, lost]
    assert [each[0] for each in slave.requests(0.5)] == [1, 3] * 3
    assert (got["A"], "from station 3: nobody on line" in got["error"]) == (9, True)
    slave.replies[lost] = rtu("03 03 02 0000")
    slave.replies[rtu("03 03 0005 0001")] = rtu("03 03 02 0004")
    slave.replies[rtu("03 04 0000 0001")] = rtu("03 04 02 0006")
    slave.requests(0.5)
    assert (got["B"], got["C"], got["error"]) == (4, 6, "")


@pytest.mark.parametrize(
    ("keys", "value", "script"),
    [
        ('switches.X = "HR9.b1"', 1, "01 03 0009 0001 => 01 03 02 8001\n01 06 0009 8003"),
        ('switches.X = "HR9.b15"', 0, "01 03 0009 0001 => 01 03 02 8001\n01 06 0009 0001"),
        ('switches.X = "C9@7"', 1, "07 05 0009 FF00"),
        ('numbers.X = "C16"', 0x1234, "01 0F 0010 0010 02 3412"),
        ('numbers.X = "HR9:i32"', 0x12345, "01 10 0009 0002 04 2345 0001"),
        ('numbers.X = "HR9:i32"\nword_order = "HL"', 0x12345, "01 10 0009 0002 04 0001 2345"),
        ('numbers.X = "HR9:u32"\nwrite_words = 1', 5, "01 06 0009 0005 => 01 06 0009 0005\n01 06 000A 0000"),
        ('numbers.X = "HR9@all"', 5, "00 06 0009 0005"),
    ],
)  # fmt: skip
def test_touches(keys, value, script):
    got, slave, script = rtu_master(keys, script + "=>")
    got["X"] = value
    assert slave.requests(0.09) == script


def test_a_text_and_a_float_on_the_screen():
    keys = 'numbers = { Code = "HR1:text4", Volts = "HR3:f32" }\nword_order = "HL"'
    got, slave, _ = rtu_master(keys, f"{CHECK}\n01 03 0001 0004 => 01 03 08 4241 0043 4366 199A")
    slave.requests()
    assert (got["Code"], got["Volts"], got["HR3:u16"]) == ("ABC", 230.1, 0x4366)


def test_a_broadcast_is_sent_once_and_read_back_from_the_host():
    script = f"{CHECK}\n01 03 0009 0001 => 01 03 02 0005"
    got, slave, script = rtu_master('numbers.X = "HR9@all"', script)
    got["X"] = 5
    assert slave.requests(0.25) == [rtu("00 06 0009 0005"), *script]
    assert (got["X"], got["error"]) == (5, "")


def test_the_send_delay_comes_before_each_request():
    _, slave, _ = rtu_master("send_delay_ms = 300", CHECK)
    assert (len(slave.requests(0.39)), len(slave.requests(0.02))) == (0, 1)


def test_only_the_screen_that_is_up_is_polled():
    keys = """screen_device = "HR1"
    screens.1.numbers.A = "IR1"
    screens.2.numbers.B = "IR2"
    """
    got, slave, [check, which, first, second] = rtu_master(keys, f"""{CHECK}
    01 03 0001 0001 => 01 03 02 0002
    01 04 0001 0001 => 01 04 02 000A
    01 04 0002 0001 => 01 04 02 000B""")  # fmt: skip
    assert slave.requests() == [check, which, first]
    assert (got["screen"], got["A"], got["B"]) == (2, 10, 0)
    assert (slave.requests(0.12), got["B"]) == ([which, second], 11)


def test_mewtocol_frames():
    keys = """protocol = "mewtocol-master"
    lamps = { On = "R0", Off = "R2" }
    numbers = { High = "R10", A = "DT1105", C = "DT1107" }
    """
    bench, got = device("got2000", keys)
    replies = {
        b"%01#RCCR0000000106\r": b"%01$RC6300341210\r",
        b"%01#RDD011050110757\r": b"%01$RD630044330A0062\r",
        b"%01#WCSY000A159\r": b"%01$WC14\r",
        b"%01#WDD00001000020500FFFF56\r": b"%01$WD13\r",
    }
    slave = Slave(bench, replies, 9600, "8O1")
    assert slave.requests(0.25) == list(replies)[:2]
    assert [got[each] for each in ("On", "Off", "High", "A", "C")] == [1, 0, 0x1234, 0x63, 10]
    got["YA"], got["DT1:u32"] = 1, 0xFFFF0005
    assert slave.requests(0.1)[:2] == list(replies)[2:]


SERIAL = (
    'com.1 = { protocol = "mewtocol-com", line = "a", station = 7 }',
    'line = "a"\nstation = 7',
)
UDP = 'connection.1 = {{ protocol = "{}", port = 5000, transport = "udp" }}'
REMOTE = 'remote = "192.168.1.5:5000"\ntransport = "udp"\n'


@pytest.mark.parametrize(
    ("plc", "link"), [SERIAL, ("", 'remote = "192.168.1.5"'), (UDP.format("mewtocol-com"), REMOTE)]
)
def test_a_panel_and_an_fp0h_by_mewtocol(plc, link):
    panel = f"""{PANEL}protocol = "mewtocol-master"\n{link}
    switches = {{ Run = "R10A", Bit = "DT3.b2" }}
    lamps = {{ Motor = "Y1F", Always = "R9010", Done = "T0" }}
    numbers = {{ Far = "DT500", Relays = "R20", Preset = "SV0" }}"""
    bench = bench_of(f"scan_ms = 10\n{plc}", "R10A -> OT Y1F -> TMR 0 K2", panel)
    got, plc = bench["it"], bench["main"]
    plc["DT3"], plc["DT500"] = 1, -5
    got["Run"], got["Bit"], got["Relays"] = True, True, 0x8001
    bench.run(1.2)
    assert [got[each] for each in ("Motor", "Always", "Done", "Far", "Preset")] == [1, 1, 1, -5, 2]
    assert (plc["DT3"], plc["R20"], plc["R21"], plc["R2F"], got["error"]) == (5, 1, 0, 1, "")


class Asked(Exception):
    pass


def pymc(kind, call, *arguments):
    """The request that pymcprotocol sends."""

    def keep(data):
        raise Asked(data)

    client = getattr(pymcprotocol, f"Type{kind}")()
    client._send, client.timer, client.subheaderserial = keep, 0, 1
    with pytest.raises(Asked) as asked:
        getattr(client, call)(*arguments)
    return asked.value.args[0]


def slmp_master(kind, keys):
    keys += f'\nprotocol = "slmp-master"\nframe = "{kind}"\nremote = "{PEER}"\ntransport = "udp"'
    bench, got = device("got2000", keys, "")
    peer = Peer(bench)
    return bench, got, peer, peer.bind(5000)


@pytest.mark.parametrize("kind", ["3E", "4E"])
@pytest.mark.parametrize(
    ("keys", "call"),
    [
        ('numbers = { A = "D100", B = "D1059" }', ("batchread_wordunits", "D100", 960)),
        ('lamps = { A = "M17", B = "M40" }', ("batchread_wordunits", "M16", 2)),
        ('values.M17 = true', ("batchwrite_bitunits", "M17", [1])),
        ('numbers.A = "M32"\nvalues.A = 258', ("batchwrite_wordunits", "M32", [258])),
    ],
)  # fmt: skip
def test_slmp_requests_are_pymcprotocols(kind, keys, call):
    bench, _, peer, _ = slmp_master(kind, keys)
    bench.run(0.15)
    assert [data for data, _ in peer.heard] == [pymc(kind, *call)]


def test_slmps_other_devices_have_pymcprotocols_codes():
    names = ["F", "V", "TC", "CC", "STC", "STS", "STN", "SB", "SW", "DX", "DY"]
    numbers = "".join(f'numbers.{each} = "{each}0"\n' for each in names)
    bench, _, peer, socket = slmp_master("3E", numbers)
    bench.run(0.11)
    for name in names:
        data, panel = peer.heard.pop()
        assert data == pymc("3E", "batchread_wordunits", f"{name}0", 1)
        socket.send(frame("[D000 00FFFF0300 0400 0000 0000]"), panel)
        bench.run(0.001)


def test_a_4e_reply_must_have_its_requests_number():
    bench, got, peer, socket = slmp_master("4E", 'numbers.A = "D0"')
    bench.run(0.15)
    for head, value in (("D400 0200 0000", 0), ("D000", 0), ("D400 0100 0000", 7)):
        socket.send(frame(f"[{head} 00FFFF0300 0400 0000 0700]"), peer.heard[0][1])
        bench.run(0.001)
        assert got["A"] == value


def test_a_late_3e_datagram_is_not_taken_for_the_next_reply():
    bench, got, peer, socket = slmp_master("3E", 'numbers.A = "D0"\ntimeout_ms = 100')
    bench.run(0.25)
    for (_, panel), value in zip(peer.heard, (0, 7), strict=True):
        socket.send(frame("[D000 00FFFF0300 0400 0000 0700]"), panel)
        bench.run(0.001)
        assert got["A"] == value


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_an_fp0h_refuses_4e_frames_and_an_mc_slave_takes_them(transport, caplog):
    panel = f"""{PANEL}protocol = "slmp-master"
    frame = "4E"
    transport = "{transport}"
    timeout_ms = 50
    remote = "192.168.1.5"
    remotes.2 = "192.168.1.20"
    numbers = {{ Plc = "D0", Other = "D0@2" }}
    [device.other]
    model = "mc-slave"
    transport = "{transport}"
    address = "192.168.1.20"
    values.D0 = 8"""
    plc = f'connection.1 = {{ protocol = "mc", port = 5000, transport = "{transport}" }}'
    bench = bench_of(plc, "R9010 -> MV K7 DT0", panel)
    bench.run(0.5)
    got = bench["it"]
    assert (got["Plc"], got["Other"], 'frame = "3E"' in got["error"]) == (0, 8, True)
    assert "that is a 4E frame" in caplog.text
    [warning] = [each for each in caplog.messages if "warning" in each]
    assert "device.it.remote: main is an FP0H, which has no 4E frames" in warning


def test_one_slave_that_is_off_does_not_stop_the_others_on_the_lan():
    panel = f"""{PANEL}protocol = "modbus-tcp-master"
    remote = "192.168.1.5"
    remotes.2 = "192.168.1.20"
    numbers = {{ Plc = "HR0", Meter = "HR0@2" }}
    [device.meter]
    model = "modbus-slave"
    address = "192.168.1.20"
    values.HR0 = 8"""
    bench = bench_of('connection.1 = { protocol = "modbus-tcp", port = 502 }', "", panel)
    got = bench["it"]
    bench.inject("meter", cable_out=True)
    got["Meter"], got["Plc"] = 1, 2
    bench.run(0.7)
    assert (got["Plc"], "192.168.1.20" in got["error"]) == (2, True)
    bench.heal("meter")
    bench.run(2)
    assert (got["Meter"], got["error"]) == (8, "")


RTU, MEW = 'protocol = "modbus-rtu-master"\n', 'protocol = "mewtocol-master"\n'
TCP = 'protocol = "modbus-tcp-master"\nremote = "192.168.1.5"\n'


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (RTU + 'numbers.A = "600001"', "14H and 15H are not simulated"),
        (RTU + 'numbers.A = "HR0@248"', "GD10"),
        (RTU + 'numbers.A = "HR0@0"', "1 to 247"),
        (RTU + "".join(f'numbers.N{n} = "HR0@{n}"\n' for n in range(1, 33)), "31 stations"),
        (RTU + 'numbers.A = "C3"', "multiple of 16"),
        (RTU + 'numbers.A = "HR65535:f32"', "runs past"),
        (RTU + 'numbers.A = "HR0.b1"', "not a word"),
        (RTU + 'lamps.A = "HR0.b16"', "b0 to .b15"),
        (RTU + 'lamps.A = "C0.b1"', "b0 to .b15"),
        (RTU + "read_words = 126", "125 at most"),
        (RTU + 'frame = "4E"', "for slmp-master"),
        (TCP + 'numbers.A = "HR0@2"', "remotes.2"),
        (TCP + 'numbers.A = "HR0@all"', "only a serial line"),
        (TCP + 'remotes.1 = "192.168.1.6"', "the one at remote"),
        (TCP + 'transport = "udp"', "TCP only"),
        (TCP + 'ip_filter.block = ["192.168.1.0/24"]', "own ip_filter"),
        (TCP.replace("modbus-tcp", "slmp") + 'frame = "ascii"', "ASCII is not simulated"),
        (MEW + 'remotes.2 = "192.168.1.5"', "give the first as remote"),
        (MEW + "station = 100", "1 to 99"),
        (MEW + 'numbers.A = "I0"', "index register"),
        (MEW + "values.X0 = 1", "an input"),
        ('numbers.A = "D0@2"', "only a master"),
    ],
)  # fmt: skip
def test_wrong_keys(keys, message):
    with pytest.raises(ProgramError, match=message):
        device("got2000", keys, "")
