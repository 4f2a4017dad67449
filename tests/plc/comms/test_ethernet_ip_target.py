"""What a target says to a scripted peer."""

import pytest

from rig import ethernet_ip as rig
from rig.ethernet_ip import MAP, Session, frame, opening
from rig.lan import Peer
from rungbox.wires.virtual.channel import Endpoint

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("message", "reply"),
    [
        ("0E 03 2001 2401 3004", "8E000000 0101"),
        ("0E 05 2100 0100 2500 0100 3002", "8E000000 0C00"),
        ("0E 03 2001 2402 3001", "8E000500"),
        ("0E 03 2077 2401 3001", "8E000500"),
        ("0E 03 2001 2401 3063", "8E001400"),
        ("10 03 2001 2401 3001 0000", "90000E00"),
        ("10 03 2004 2465 3003 00000000", "90000E00"),
        ("0E 03 2004 2465 3004", "8E000000 0400"),
        ("05 02 2001 2401", "85000800"),
        ("0E 01 FF01", "8E000400"),
        ("0E 09 2001", "8E002600"),
        ("54 02 2006 2401 0A0A", "D4001300"),
    ],
)
def test_explicit_messages(message, reply):
    bench = rig.bench(MAP, "", "")
    assert Session(bench, Peer(bench)).ask(bytes.fromhex(message)) == bytes.fromhex(reply)


def test_each_refusal_of_a_connection():
    bench = rig.bench(MAP, "", "")
    session, path = Session(bench, Peer(bench)), "2004 2401 2CC6 2C65"
    for message, status in [
        (opening(transport=2), 0x011C),
        (opening(transport=0x11), 0x011D),
        (opening(rpi=999), 0x0111),
        (opening(code=8), 0x0133),
        (opening(kinds=(1, 2)), 0x0123),
        (opening(kinds=(2, 0)), 0x0124),
        (opening(sizes=(2, 12)), 0x0128),
        (opening(sizes=(8, 10)), 0x012A),
        (opening("2004 2401 2CC6 2C66"), 0x012B),
        (opening("9101 4100"), 0x012E),
        (opening(f"3404 0100 0000 0000 0000 {path}"), 0x0114),
        (opening(f"3404 0000 0E00 0000 0000 {path}"), 0x0115),
        (opening(f"3404 0000 0000 0000 8102 {path}"), 0x0116),
        (opening(f"0100 {path}"), 0x0311),
        (opening("FFFF"), 0x0315),
    ]:
        reply = session.ask(message)
        assert (reply[2], int.from_bytes(reply[4:6], "little")) == (1, status)
    assert session.ask(opening(f"3404 D800 0C00 0A00 0101 {path}"))[:4] == b"\xd4\0\0\0"
    assert session.ask(opening())[2:6] == b"\1\1\0\1"  # open already


def test_the_encapsulation():
    bench = rig.bench("ethernet_ip = true", "", "")
    peer = Peer(bench)
    session = Session(bench, peer)
    for request, status in [
        (frame(0x99), 0x01),
        (frame(0x65, b"\2\0\0\0"), 0x69),
        (frame(0x6F, rig.unconnected(b"\1\0"), session.handle + 1), 0x64),
        (frame(0x6F, bytes(6) + b"\1\0\xb2\0\x09\0", session.handle), 0x03),
    ]:
        assert session.exchange(request)[8] == status
    peer.bind(5000).send(frame(0x63), Endpoint("192.168.1.5", 44818))
    bench.run(119)
    assert peer.heard[-1][0][32:40] == bytes.fromhex("0002 AF12 C0A80105")
    assert peer.is_connected
    bench.run(2)
    assert not peer.is_connected
