"""Every example in chapter 6 of the EtherNet/IP manual, and each result and error that it lists."""

import pytest

from rig import ethernet_ip as rig
from rig.lan import SELECT, Peer

pytestmark = pytest.mark.usefixtures("folder")
ON, GOES_ON, UNTOUCHED = "ethernet_ip = {}\n", 'on_operation_error = "continue"\n', 0xFFFF
PRODUCT_CODE = [192, 168, 1, 30, 0x0E, 1, 1, 3]
SEND = f"X0 -> {SELECT} -> F495 DT100 -> F496 DT500 -> F497 DT1000 DT2000"


def put(plc, **tables):
    for first, words in tables.items():
        plc._controller.memory.write_words(plc._word(first), words)


def words(plc, first, count):
    return plc.words(first, count).tolist()


def scan_list(states):
    """A node for each letter: R sends RUN, N sends no header, S is stopped, F has failed."""
    keys, adapters = "ethernet_ip.startup_wait_s = 1\n", ""
    for n, state in enumerate(states, 1):
        address, header = f'address = "192.168.1.{20 + n}"', f"header = {str(state == 'R').lower()}"
        keys += f"ethernet_ip.node.{n} = {{ {address}, stopped = {str(state == 'S').lower()}, "
        keys += f'input = {{ instance = 100, data = "LD{n}", {header} }} }}\n'
        if state != "F":
            adapters += f'[device.io{n}]\nmodel = "ethernet-ip-adapter"\n{address}\n'
            adapters += f"input = {{ instance = 100, {header} }}\n"
    return keys, adapters


@pytest.mark.parametrize(
    ("states", "subject", "first", "expected"),
    [
        ("RRRRNNFNS", "ALL", "DT20", [9, 0x1FF, 0x0BF, 0x140, 0x040, 0x00F]),
        ("", "ALL", "DT20", [0]),
        ("RRRRNNFNS", "ALL+1", "DT20", [9, 0x1FF, 0x0BF, 0x140, 0x040, 0x00F]),
        ("NNNNNNNNN", "NODE", "WR100", [9, 0x1FF]),
        ("", "NODE", "WR100", [0]),
        ("NNNNNNN", "NORMAL", "WY100", [7, 0x7F]),
        ("", "NORMAL", "WY100", [0]),
        ("SSSSSSSS", "STOP", "WR10", [8, 0xFF]),
        ("", "STOP", "WR10", [0]),
        ("NNNFN", "ERR", "WR100", [5, 0x8]),
        ("", "ERR", "WR100", [0]),
        ("RRRRRRRRR", "PLC", "WR200", [9, 0x1FF]),
        ("", "PLC", "WR200", [0]),
        ("", "all+1", "DT20", [0, 0, 0, 0, 0, 0]),
        ("N", "ALL+0", "DT20", [1]),
    ],
)
def test_f465_examples_1_to_13_and_two_more(states, subject, first, expected):
    keys, adapters = scan_list(states)
    bench = rig.bench(keys, f'X0 -> {SELECT} -> F465 "EIP" "{subject}" {first}', adapters)
    bench.run(1.01)
    plc = bench["main"]
    if "FNS" in states:  # in the first example, node 7 has failed and has then been stopped
        plc._controller.services.ethernet_ip.nodes[7].stop()
    put(plc, **{first: [UNTOUCHED] * 7}, WX0=[1])
    plc.scan()
    assert words(plc, first, len(expected) + 1) == [*expected, UNTOUCHED]
    assert (plc["R9352"], plc["R9353"]) == (set(states) == {"S"}, "F" in states)


def test_f490_example():
    """Node 1 is not used, and answers all the same."""
    keys = """
        ethernet_ip.node.1 = { address = "192.168.1.6", used = false }
        ethernet_ip.node.2 = { address = "192.168.1.7", input = { instance = 100, data = "LD0" } }
    """
    program = f"""
        R9013 -> F0 MV HFFFF DT2000
        rise(R9350) -> {SELECT} -> SET R1
        R9014 & R1 -> F490 EIPNDST K1 DT100 DT2000
        DT2000 = K0 -> SET Y0 -> RST R1
        X0 -> F490 K2 DT101 DT2010 -> F465 "EIP" "NODE" DT110
    """
    adapters = (rig.ADAPTER.replace("30", n).replace(".io", f".io{n}") for n in "67")
    bench = rig.bench(keys.replace("LD0", "LD0-LD1"), program, "".join(adapters))
    bench.run(0.1)
    plc = bench["main"]
    assert (plc["Y0"], plc["R1"], words(plc, "DT2000", 3)) == (True, False, [0, 0, 0])
    assert plc["DT100"] == 0x30  # no I/O connection
    plc["X0"] = 1
    bench.run(0.1)
    assert plc["DT101"] == 0x61  # owned, and in RUN
    assert words(plc, "DT110", 2) == [2, 0b10]


def sent(target, body=(0,)):
    """The message that a peer gets, its bench, and the peer."""
    bench = rig.bench(ON, SEND, "")
    peer, plc = Peer(bench, ".".join(map(str, target[:4])), 44818), bench["main"]
    bench.run(0.002)
    put(plc, DT100=target, DT500=body, DT1000=[UNTOUCHED] * 4, WX0=[1])
    bench.run(0.002)
    if peer.heard:
        peer.say(rig.frame(0x65, b"\1\0\0\0", 7, context=1))
        bench.run(0.002)
    return b"".join(peer.heard)[68:], bench, peer


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ([192, 168, 1, 10, 0x0E, 1, 1, 3], "0E 03 2001 2401 3003"),
        ([192, 168, 2, 1, 0x4B, 0x65, 1, 0xFFFF], "4B 02 2065 2401"),
        ([192, 168, 1, 10, 0x0E, 0x100, 0xFFFE, 0xFF], "0E 05 2100 0001 2500 FEFF 30FF"),
    ],
)
def test_f495_examples_1_and_2_and_wide_numbers(target, message):
    assert sent(target)[0] == bytes.fromhex(message)


NONE, BYTE, WORD = 0xFFFF, 1, 0x100
LARGEST_BODIES = [
    (NONE, NONE, NONE, 502), (BYTE, NONE, NONE, 500), (WORD, NONE, NONE, 498),
    (BYTE, BYTE, NONE, 498), (BYTE, WORD, NONE, 496), (WORD, BYTE, NONE, 496),
    (WORD, WORD, NONE, 494), (BYTE, BYTE, BYTE, 496), (BYTE, BYTE, WORD, 494),
    (BYTE, WORD, BYTE, 494), (BYTE, WORD, WORD, 492), (WORD, BYTE, BYTE, 494),
    (WORD, BYTE, WORD, 492), (WORD, WORD, BYTE, 492), (WORD, WORD, WORD, 490),
]  # fmt: skip


def test_f496_table_of_largest_bodies():
    bench = rig.bench(ON + GOES_ON, SEND)
    plc = bench["main"]
    for *path, most in LARGEST_BODIES:
        for size in {most, min(most + 1, 502)}:
            put(plc, DT100=[*PRODUCT_CODE[:5], *path], DT500=[size], WX0=[0])
            bench.run(0.005)
            plc["X0"] = 1
            plc.scan()
            assert plc["DT2000"] == (7 if size > most else 1), (path, size)
            plc["X0"] = 0
            bench.run(0.005)


def test_f497_example():
    program = f"""
        R9014 & R9350 -> DF -> {SELECT} -> F498 CIPMSET DT200 K5 DT500 -> F495 EIPMSATT DT100
            -> F496 EIPMBODY DT500 -> SET R1
        R1 -> F497 EIPMSEND DT1000 DT2000
        R1 & DT2000 = K0 -> F35 DT0 -> RST R1
    """.replace("\n            ->", " ->")
    bench = rig.bench(ON, program, f"{rig.ADAPTER}identity.product_code = 14")
    plc = bench["main"]
    put(plc, DT100=PRODUCT_CODE)
    bench.run(0.1)
    assert words(plc, "DT1000", 4) == [6, 0x008E, 0x0000, 0x000E]
    assert (words(plc, "DT2000", 3), plc["DT0"], plc["R1"]) == ([0, 0, 0], 1, False)


@pytest.mark.parametrize(
    ("reply", "result", "stored"),
    [
        ("8E000000 07", [0, 0, 0], [5, 0x8E, 0, 0xFF07]),
        ("8E001400", [5, 0x14, 0], [4, 0x8E, 0x14, UNTOUCHED]),
        ("8E000101 1501", [5, 1, 0x115], [6, 0x8E, 0x101, 0x115]),
        ("8E00", [4, 0, 0], [UNTOUCHED] * 4),
        ("8E000000" + "00" * 501, [4, 0, 0], [UNTOUCHED] * 4),
    ],
)
def test_f497_results(reply, result, stored):
    _, bench, peer = sent([192, 168, 1, 9, 0x0E, 1, 1, 3])
    assert bench["main"]["DT2000"] == 1
    peer.say(rig.frame(0x6F, rig.unconnected(bytes.fromhex(reply)), 7, context=2))
    bench.run(0.005)
    assert (words(bench["main"], "DT2000", 3), words(bench["main"], "DT1000", 4)) == (
        result,
        stored,
    )


def test_a_silent_partner_times_out_after_ten_seconds():
    _, bench, _ = sent([192, 168, 1, 9, 0x0E, 1, 1, 3])
    bench.run(9.99)
    assert bench["main"]["DT2000"] == 1
    bench.run(0.02)
    assert (bench["main"]["DT2000"], bench["main"]["DT1000"]) == (2, -1)


def test_too_early_twice_at_once_and_nobody_there(caplog):
    program = f"""
        R9013 -> {SELECT} -> F497 DT1000 DT50 -> F490 K1 DT1 DT3
        R9350 -> F495 DT100 -> P497 DT1000 DT10 -> F497 DT1000 DT20
        R9350 -> F490 K1 DT1 DT30 -> F490 K1 DT1 DT40
    """
    bench = rig.bench(rig.OWNER, program)
    put(bench["main"], DT100=[192, 168, 1, 99, 0x0E, 1, 1, 3])
    bench.run(1)
    assert [bench["main"][f"DT{n}"] for n in (50, 3, 10, 20, 30, 40)] == [6, 6, 4, 3, 0, 3]
    assert "main F497: cannot connect to 192.168.1.99:44818: no member has that" in caplog.text


def test_a_result_does_not_come_after_a_change_to_prog():
    _, bench, _ = sent([192, 168, 1, 9, 0x0E, 1, 1, 3])
    bench["main"].stop()
    bench.run(11)
    assert bench["main"]["DT2000"] == 0


@pytest.mark.parametrize(
    ("added", "size", "before", "after"),
    [
        ([0x0005], 2, [0], [2, 0x0005]),
        ([5, 0x4241, 0x4443, 0x45], 0, [0], [7, 5, 0x4241, 0x4443, 0x45]),
        ([0x0003, 0x3231], 4, [3, 1, 0x41], [7, 1, 0x0341, 0x3100, 0x32]),
        ([3, 0x3231, 0x33], 0, [3, 1, 0x41], [8, 1, 0x0341, 0x3100, 0x3332]),
        ([0x0005], 1, [2, 0x4142, 0x4344], [3, 0x4142, 0x4305]),
    ],
)
def test_f498_examples_1_to_4_and_where_writing_begins(added, size, before, after):
    plc = rig.bench(ON, f"R9013 -> F498 CIPMSET DT0 K{size} DT100", "")["main"]
    put(plc, DT0=added, DT100=before)
    plc.scan()
    assert words(plc, "DT100", len(after) + 1) == [*after, 0]


def test_f499_example():
    steps = [("H4", 1000), ("H0", 2000), ("H0", 3000), ("H2", 4000)]
    rungs = (f"R9013 -> F499 DT0 {s2} DT100 DT{d} -> F0 DT100 DT{d + 9}\n" for s2, d in steps)
    plc = rig.bench(ON, "".join(rungs), "")["main"]
    put(plc, DT0=[0xD, 0xCB, 0, 1, 0x0231, 0x4100, 0x3442, 0xFF12], DT2001=[0xFFFF])
    plc.scan()
    assert [(*words(plc, f"DT{d}", 2), plc[f"DT{d + 9}"]) for _, d in steps] == [
        (0x00CB, 0x0000, 0x4),
        (0x0001, 0xFF31, 0x7),
        (0x0002, 0x4241, 0xB),
        (0x1234, 0x0000, 0xD),
    ]


ALL = ["F490 K1 DT0 DT1", "F495 DT0", "F496 DT0", "F497 DT0 DT1", "F498 DT0 K1 DT1"]


@pytest.mark.parametrize(
    ("keys", "rung", "cause"),
    [
        *(("", each, "EtherNet/IP is off") for each in [*ALL, "F499 DT0 K1 DT1 DT2"]),
        *((rig.OWNER, f"F469 K0 K1 -> {each}", "LAN port is not selected") for each in ALL[:4]),
        (rig.OWNER, "F490 K2 DT0 DT1", "no node 2"),
        (rig.OWNER, "F490 K1 DT0 LD254", "past the end"),
        (ON, "F495 LD249", "past the end"),
        (ON, "F0 K503 DT0 -> F496 DT0", "0 to 502"),
        (ON, "F0 K3 LD254 -> F496 LD254", "past the end"),
        (ON, "F497 LD4 DT0", "253 words"),
        (ON, "F497 DT0 LD254", "past the end"),
        (ON, "F498 DT0 K503 DT1", "0 to 502"),
        (ON, "F0 K501 DT1 -> F498 DT0 K2 DT1", "over the limit"),
        (ON, "F499 DT0 K505 DT1 DT2", "0 to 504"),
        (ON, "F7 K4 K5 DT0 -> F499 DT0 K1 DT1 DT2", "run past the message"),
        (ON, "F7 K4 K3 DT0 -> F499 DT0 K0 DT9 DT20", "run past the message"),
        (ON, 'F465 "EIP" "MAC" DT0', "S2 must be"),
        (ON, 'F465 "EIP" "ALL+1" LD251', "past the end"),
    ],
)
def test_operation_errors(keys, rung, cause):
    plc = rig.bench(keys, f"R9014 -> {SELECT} -> {rung}")["main"]
    plc.scan(3)
    assert plc["R9007"] and cause in plc.error


@pytest.mark.parametrize("instruction", [ALL[0], ALL[1], ALL[3]])
def test_not_in_an_interrupt(instruction):
    program = f"R9013 -> {SELECT} -> ICTL H2 K1\nED\nINT 24\nR9010 -> {instruction}\nIRET"
    bench = rig.bench(rig.OWNER, program)
    bench.run(0.05)
    assert "interrupt routine" in bench["main"].error
