"""A GOT's screens, its chain, its flow control, its LAN settings and its RFID port."""

import pytest

from rig.lan import PEER, Peer
from rig.serial import LanTalk, Talk, device, frame, summed
from rungbox import ProgramError
from rungbox.web.wires import face

pytestmark = pytest.mark.usefixtures("folder")

# GOT manual, 2.7.
SAMPLE = """
screen_device = "D20"
screens.1 = { title = "Sample Screen 1", numbers.Count = "D21", buttons.Next = { screen = 2, D13 = 1 } }
screens.2 = { lamps.Lamp = "D22.b0", switches.Flip = "D22.b0", buttons.Back = { screen = 1, D13 = 255 } }
"""


def serial(keys):
    bench, got = device("got2000", f'baud = 38400\nformat = "8E1"\n{keys}')
    return Talk(bench, 38400, "8E1"), got


def ask(text):
    return "<STX>" + summed(text + "<ETX>")


def test_the_manuals_worked_session():
    host, got = serial(SAMPLE)
    host.check(f"""
    [02 57 44 30 30 32 30 30 31 30 30 30 31 03 38 32] => [06]
    {ask("WD 0021 01 0000")} => [06]
    [02 52 44 30 30 32 31 30 31 03 42 44] => {ask("0000")}
    {ask("WD 0021 01 0001")} => [06]
    [02 52 44 30 30 32 31 30 31 03 42 44] => {ask("0001")}
    """)
    assert (got["screen"], got["title"], got["Count"]) == (1, "Sample Screen 1", 1)
    got["Next"] = True
    assert (host.take(), got["screen"], got["D20"]) == (b"\x01", 2, 2)
    got["Flip"] = True
    assert (host.take(), got["Lamp"], got["D22"]) == (b"", True, 1)
    got["Back"] = True
    assert (host.take(), got["screen"]) == (b"\xff", 1)


def test_each_switch_of_a_screen_or_a_window_sends_20h_after_the_reply():
    keys = (
        'special_interrupts = true\nwindow_devices = ["D18", "D19"]\nwindows = { 5 = {}, 6 = {} }'
    )
    host, got = serial(keys + SAMPLE)
    host.check(f"""
    {ask("WD 0020 01 0001")} => [06]
    {ask("WD 0018 03 0005 0006 0002")} => [06 20 20 20]
    {ask("WD 0018 03 0005 0006 0002")} => [06]
    {ask("WD 0018 01 0000")} => [06 20]
    {ask("WD 0020 01 0009")} => [06]
    """)
    assert [got[each] for each in ("screen", "window1", "window2")] == [2, 0, 6]
    assert got["error"] == "there is no screen 9; the panel has 1, 2"
    got["Back"] = True
    assert (host.take(), got["error"]) == (b"\x20\xff", "")


def test_the_front_has_what_is_up_and_the_rest_cannot_be_touched():
    host, got = serial(f'lamps.Alarm = "M0"\nvalues = {{ screen = 2, Count = 5 }}\n{SAMPLE}')

    def front():
        return [
            (kind, item) for kind, item, *_ in face(host.bench._wiring.devices["it"])["controls"]
        ]

    assert front()[2:] == [
        ("lamp", "Alarm"),
        ("lamp", "Lamp"),
        ("switch", "Flip"),
        ("button", "Back"),
    ]
    with pytest.raises(ValueError, match="Count is on screen 1, which is not up"):
        got["Count"] = 1
    assert got["Count"] == 5
    host.bench.inject("it", power_off=True)
    host.bench.heal("it")
    assert front()[2:] == [("lamp", "Alarm"), ("number", "Count"), ("button", "Next")]


def test_a_modbus_master_switches_screens_and_sets_bits_as_words():
    keys = """protocol = "modbus-tcp"
    screen_device = "400001"
    screens = { 1 = {}, 2 = { lamps.Top = "400002.b15", numbers.Coils = "000017" } }"""
    bench, got = device("got2000", keys, "")
    LanTalk(bench, 502).check("""
    [0001 0000 000B 01 10 0000 0002 04 0002 8000] => [0001 0000 0006 01 10 0000 0002]
    [0002 0000 0006 01 05 0013 FF00] => [0002 0000 0006 01 05 0013 FF00]
    """)
    assert (got["screen"], got["Top"], got["Coils"]) == (2, True, 8)


def test_a_word_of_interrupt_relays_and_a_double_word_in_d13():
    host, got = serial('interrupt_bytes = 4\nnumbers = { Relays = "SM0", Code = "D13:u32" }')
    got["Relays"] = 0b101
    got["Code"] = 0xAA553139
    assert host.take() == frame("[00000050 00000054 AA553139]")


def test_xoff_holds_replies_and_interrupts_until_xon():
    host, got = serial("xon_xoff = true\nvalues.D21 = 7")
    host.check(f"[13] {ask('RD 0021 01')} =>")
    got["D13"] = 9
    host.check(f"""
    [11 13] =>
    [11] => {ask("0007")} [09]
    <STX> RD00 [13] 21 [11] 01 <ETX> BD => {ask("0007")}
    [13] =>
    """)
    for code in range(100):
        got["D13"] = code
    assert host.ask("[11]") == bytes(range(64))
    serial("")[0].check(f"[13] {ask('RD 0021 01')} => {ask('0000')}")


def chain(number, format="7E1"):
    """Stations 1, 2 and 3, each on the port of the one before."""
    keys = "\n".join(
        f'[device.p{n}]\nmodel = "got2000"\nline = "l{n}"\nformat = "{format}"\n' * (n > 1)
        + f'protocol = "format-{number}"\nstation = {n}\nvalues.D0 = {n}\ntimeout_ms = 100\n'
        + f'chain.line = "l{n + 1}"' * (n < 3)
        for n in (1, 2, 3)
    )
    bench, first = device("got2000", keys)
    return Talk(bench, 19200, "7E1"), first, bench["p3"]


def test_a_chain_in_format_15():
    host, first, last = chain(15)
    for n in (3, 2, 1):
        host.check(f"{ask(f'A0{n} 8000 02')} => {ask(f'000{n}')}")
    host.check(f"""
    {ask("0 8000 02")} => {ask("0001")}
    {ask("B03 8000 02 0009")} => <ACK>
    {ask("A03 7000 02")} => <NAK>
    {ask("A02 8000 06")} => {ask("0002 0000 0000")}
    {ask("D01 01 0 8001 02")} => <ACK>
    {ask("A04 8000 02")} =>
    {ask("A01 2104 02")} => {ask("0069")}
    """)
    last["D13"] = 0x31
    assert (host.take(), first["D0"], last["D0"]) == (b"1", 3, 9)


def test_a_chain_in_format_13_answers_once_for_a_station_that_is_not_there():
    host, first, _ = chain(13)
    for request, reply, status in [
        ("03<ESC>R00000001", summed("<STX>03<ESC>A0003<ETX>"), 0),
        ("04<ESC>R00000001", "<NAK>04FF", 105),
        ("02<ESC>M04130112000002", "<NAK>0216", 107),
    ]:
        host.check(f"{summed('<ENQ>' + request)}<CR><LF> => {reply}<CR><LF>")
        assert first["SD2"] == status


def test_a_chained_panel_with_another_format_is_warned_of(caplog):
    host, first, _ = chain(15, "7O1")
    host.check(f"{ask('A02 8000 02')} =>")
    assert (first["SD2"], "device.it.chain" in caplog.text) == (101, True)


LAN = 'protocol = "ethernet-format-1"\ntransport = "tcp"\n'


@pytest.mark.parametrize(("keys", "stays"), [("", True), ("keep_alive_s = 10", False)])
def test_keep_alive_drops_a_host_that_has_gone_deaf_and_no_other(keys, stays):
    bench, _ = device("got2000", LAN + keys, "")
    peer = Peer(bench).call(5021)
    bench.run(35)
    bench.inject("it", loss=1)
    bench.run(4)
    assert (peer.is_connected, peer.heard) == (True, [])
    bench.run(2)
    assert peer.is_connected == stays


@pytest.mark.parametrize("transport", ["tcp", "udp"])
@pytest.mark.parametrize(
    ("rule", "is_let_in"),
    [
        (f'allow = ["{PEER}"]', True), ("allow = []", False), ('allow = ["192.168.1.0/29"]', False),
        ('block = ["10.0.0.1", "192.168.1.7-192.168.1.9"]', False),
        ('block = ["192.168.1.10-192.168.2.9"]', True),
    ],
)  # fmt: skip
def test_the_ip_filter(transport, rule, is_let_in, caplog):
    bench, got = device("got2000", f"{LAN.replace('tcp', transport)}ip_filter.{rule}", "")
    peer = Peer(bench)
    if transport == "udp":
        peer.bind(9).send(
            b"WD0100010007", bench._wiring.devices["it"].interface.sockets[5021].party.endpoint
        )
    else:
        peer.call(5021)
        bench.run(1)
        if peer.is_connected:
            peer.say(b"WD0100010007")
    bench.run(0.01)
    assert (got["D100"] == 7, f"kept {PEER} out" not in caplog.text) == (is_let_in, is_let_in)


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_a_master_that_the_filter_keeps_out_is_told_so(transport):
    keys = f"""protocol = "slmp-master"
    remote = "192.168.1.20:5021"
    transport = "{transport}"
    numbers.A = "D0"
    retries = 0
    [device.other]
    model = "got2000"
    protocol = "ethernet-format-9"
    transport = "{transport}"
    address = "192.168.1.20"
    ip_filter.allow = []"""
    bench, got = device("got2000", keys, "")
    bench.run(4)
    assert "the IP filter of other keeps" in got["error"]


RFID = 'special_interrupts = true\nrfid = { line = "tags", device = "D100", points = 3%s }\n'
READER = '[device.reader]\nmodel = "rfid-reader"\nline = "tags"\n'


def test_a_tag_that_arrives_is_stored_and_sends_23h():
    host, got = serial(RFID % "" + READER)
    host.bench["reader"]["tag"] = "A12"
    assert (host.take(), [got[f"D{n}"] for n in range(100, 104)]) == (
        b"\x23",
        [3, 0x3141, 0x2032, 0],
    )


def test_a_trigger_asks_for_the_tag_with_the_delay_and_the_retries():
    asking = (
        ', trigger = "M0", request = "R\\r", retries = 1, timeout_ms = 400, send_delay_ms = 100'
    )
    host, got = serial(RFID % asking + READER + 'request = "R\\r"')
    listener = Talk(host.bench, 9600, "8E1", "tags")
    on, off = ask("WD 8320 01 0001"), ask("WD 8320 01 0000")
    host.check(f"{on} => <ACK>\n{on} => <ACK>")
    assert (listener.heard, got["error"]) == ([b"R\r"], "")
    host.bench.run(0.5)
    assert listener.heard == [b"R\r"] * 2
    assert got["error"].startswith("the RFID reader gave no reply within 400 ms")
    host.bench["reader"]["tag"] = "OK"
    host.check(f"{off} => <ACK>\n{on} => <ACK> [23]")
    assert (got["D100"], got["D101"], got["error"]) == (2, 0x4B4F, "")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('screen_device = "D0"', "add screens.1"),
        ('window_devices = ["D0"]', "add windows.1"),
        ("screens.Main = {}", "a screen's number"),
        ("screens.1.buttons.Go = { screen = 2 }", "buttons.Go.screen.*there is no screen 2"),
        ("screens.1.buttons.Go = { screen = [1] }", "there is no screen"),
        ("buttons.Go = { screen = 2 }", "has no screens"),
        ("buttons.Go = 2", "such as { screen = 2"),
        ('screens.1 = {}\nscreen_device = "D0:f32"', "a plain word"),
        ('protocol = "format-15"\nline = "a"\nchain.line = "a"', "a line of its own"),
        ("buttons.Go = { D0 = 70000 }", "does not fit"),
        ("buttons.Go = { Go = 1 }", "a button"),
        ('screens.1.lamps.screen = "M0"', "the panel's own item"),
        ('chain.line = "next"', "format-13 to format-15"),
        (LAN + "xon_xoff = true", "format-1 to format-15"),
        ('protocol = "ethernet-format-1"\nkeep_alive_s = 20', "tcp"),
        ("ip_filter.allow = []", "not on the LAN"),
        (LAN + 'ip_filter = { allow = [], block = [] }', "either"),
        (LAN + 'ip_filter.allow = ["10.0.0.9-10.0.0.1"]', "not of the form"),
        ('rfid = { device = "D0", protocol = "format-11" }', "ICU-60S"),
        ('rfid = { device = "D0", sum_check = true }', "not simulated"),
        ('rfid = { device = "D0", trigger = "M0" }', "give both"),
    ],
)  # fmt: skip
def test_wrong_keys(keys, message):
    with pytest.raises(ProgramError, match=message):
        device("got2000", keys, "")
