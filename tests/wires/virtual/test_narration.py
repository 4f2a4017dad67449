"""The trace tells requests from replies wherever it begins, and gives a refusal's reason."""

import pytest

from rig.lan import bench_of
from rungbox.base.checksums import crc16
from rungbox.web.wires import diagram
from rungbox.wires.protocols.ethernet_ip import words as ethernet_ip
from rungbox.wires.protocols.modbus import words
from rungbox.wires.protocols.narration import Narrator
from rungbox.wires.virtual.channel import Endpoint

pytestmark = pytest.mark.usefixtures("folder")
RTU = 'com.1 = { protocol = "modbus-rtu", station = 9, line = "a", baud = 19200, format = "8E1" }'
SLAVE = '[device.it]\nmodel = "modbus-slave"\n'
SPEED = 'registers.Speed = { address = 40001, max = 50, unit = "Hz" }\n'
UNSEEN = "a reply to a request that was not seen"


def rtu(text):
    data = bytes.fromhex(text)
    return data + crc16(data).to_bytes(2, "little")


def heard(bench, seconds):
    frames, watchers = [], bench._wiring.lan.tap.watchers
    watchers.append(frames.append)
    bench.run(seconds)
    watchers.clear()
    return frames


@pytest.mark.parametrize("fault", ["", '[[fault]]\non = "a"\nloss = 0.3\ncorruption = 0.3'])
@pytest.mark.parametrize(
    "rung",
    [
        "F146 H1301 K0 K2 DT0",
        "F146 H1101 H300 K24 DT0",  # its reply has the form of a request
        "F145 H1601 DT0 K0 K1",  # its reply is its echo
        "F145 H1E01 DT0 K0 K2",
    ],
)
def test_a_trace_that_begins_at_any_moment(rung, fault):
    keys = f"send_recv_timeout_ms = 30\n{RTU}"
    bench, firsts = bench_of(keys, f"R913C -> {rung}", f'{SLAVE}line = "a"\n{fault}'), set()
    for pause in range(8, 24, 2):
        bench.run(pause / 1000)
        frames = heard(bench, 0.08)
        firsts.add(frames[0].source.name)
        for number, each in enumerate(frames):
            if each.source.name == "it":
                assert " -> " in each.meaning if number else each.meaning == UNSEEN
            else:
                assert each.meaning.startswith("unit 1: ")
                assert " -> " not in each.meaning
    assert firsts == {"it", "main.com1"} or fault


def test_frames_alone_tell_it_after_damage():
    narrator = Narrator(words.RTU, is_serial=True)
    request, reply = rtu("01 03 0000 0001"), rtu("01 03 02 0007")
    frames = [reply, request[:-1] + b"?", reply, request, reply[:3]]
    told = [narrator.tell(number % 2, each).text for number, each in enumerate(frames)]
    assert told[0] == told[2] == UNSEEN
    narrator.tell(1, request)
    assert narrator.tell(0, reply).text == "unit 1: read holding register 0 -> 7"


def test_ethernet_ip_from_a_reply_on():
    """SendRRData with Get_Attribute_Single of the vendor, which is refused with status 05."""

    def frame(message):
        items = bytes(6) + bytes.fromhex("0200 0000 0000 B200") + bytes([len(message), 0]) + message
        return bytes([0x6F, 0, len(items), 0]) + bytes(20) + items

    request, reply = frame(bytes.fromhex("0E03 2001 2401 3001")), frame(bytes.fromhex("8E00 0500"))
    narrator = Narrator(ethernet_ip.WORDS)
    told = [narrator.tell(each is reply, each).text for each in (reply, request, reply)]
    assert told[:2] == [UNSEEN, "get class 1 instance 1 attribute 1"]
    assert told[2] == f"{told[1]} -> {ethernet_ip.WORDS.refusal(reply)}"
    assert "05" in told[2]


def test_a_reply_whose_crc_ends_in_zero():
    value = next(n for n in range(999) if rtu(f"01 03 04 0000 {n:04X}")[-1] == 0)
    narrator = Narrator(words.RTU, is_serial=True)
    narrator.tell("master", rtu("01 03 0000 0002"))
    assert narrator.tell("slave", rtu(f"01 03 04 0000 {value:04X}")).text.endswith(f"-> 0 {value}")


def test_the_reason_for_a_refusal():
    program = "R9013 -> F0 K60 DT0\nR913C -> F145 H1601 DT0 K0 K1"
    bench = bench_of(RTU, program, f'{SLAVE}line = "a"\n{SPEED}')
    reason = "Speed takes 0 to 50 Hz, not 60 Hz"
    assert heard(bench, 0.05)[1].text.endswith(reason)
    [call] = diagram(bench._wiring)["calls"]
    assert call["problem"] == f"it answered exception 03, illegal value: {reason}"


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_a_client_on_the_host_is_counted(transport):
    bench = bench_of("", "", f'{SLAVE}transport = "{transport}"\n{SPEED}')
    interface, client = bench._wiring.devices["it"].interface, Endpoint("127.0.0.1", 50000)
    end = interface.host_end(client)
    interface.accept(502, end)
    frames = []
    bench._wiring.lan.tap.watchers.append(frames.append)
    for value in (50, 51, 50):
        request = bytes.fromhex(f"0000 0000 0006 01 06 0000 {value:04X}")
        if transport == "tcp":
            end.send(request)
        else:
            interface.sockets[502].from_host(request, client, lambda reply: None)
    assert [" -> " in each.meaning for each in frames] == [False, True] * 3
    [call] = diagram(bench._wiring)["calls"]
    assert (call["partner"], call["requests"], call["errors"]) == ("it", 3, 1)
    assert "Speed takes 0 to 50 Hz" in call["problem"]
