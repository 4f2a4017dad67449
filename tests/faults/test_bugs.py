"""A bug in a session costs its client the connection or the frame, and nothing else."""

import ftplib
import json
import os
import socket
import sys
from http.client import HTTPConnection

import pytest

from faults.soak import exchanges
from rig import ftp
from rig.host import PATIENCE, free_ports, project_running, receive
from rig.lan import PEER, Peer, bench_of, master_of
from rig.script import drive
from rig.serial import Talk
from rungbox.plc.comms.ftp.procedure import Attempt
from rungbox.wires.protocols.mc.frames import McSession
from rungbox.wires.protocols.mewtocol.com import ComSession
from rungbox.wires.protocols.mewtocol.dat import DatSession
from rungbox.wires.protocols.modbus.serial import SerialSession
from rungbox.wires.protocols.modbus.tcp import TcpSession
from rungbox.wires.protocols.narration import Narrator
from rungbox.wires.virtual import containment
from rungbox.wires.virtual.channel import Endpoint

SESSIONS = {
    "modbus-tcp": TcpSession,
    "mc": McSession,
    "mewtocol-com": ComSession,
    "mewtocol-dat": DatSession,
}
WRITE, WRITTEN, *_ = exchanges("modbus-tcp", 5, 7)
RTU_WRITE = bytes.fromhex("01 06 0001 0003 980B")  # which is its own reply
DEVICE = '[device.it]\naddress = "192.168.1.20"\n'


@pytest.fixture
def fail_once(folder, monkeypatch, caplog):
    """Makes a method fail the next time that it is called. The log must say so."""

    def inject(owner, name):
        def failing(*_, **__):
            monkeypatch.setattr(owner, name, sound)
            raise KeyError("injected")

        sound = getattr(owner, name)
        monkeypatch.setattr(owner, name, failing)

    monkeypatch.setattr(containment.log, "handlers", [])
    yield inject
    [said] = [each for each in caplog.get_records("call") if each.name == containment.log.name]
    assert said.getMessage().endswith("after a bug in Rungbox: KeyError('injected')")


def ask(bench, port, request, address="192.168.1.5", caller=PEER):
    peer = Peer(bench, caller).call(port, address)
    bench.run(0.01)
    if peer.is_connected:
        peer.say(request)
        bench.run(0.01)
    return peer


@pytest.mark.parametrize("method", ["__init__", "feed"])
@pytest.mark.parametrize("protocol", SESSIONS)
def test_a_tcp_client_is_dropped_and_its_connection_is_free(fail_once, protocol, method):
    bench = bench_of(f'connection.1 = {{ protocol = "{protocol}", port = 9000 }}')
    request = exchanges(protocol, 5, 7)[0]
    fail_once(SESSIONS[protocol], method)
    assert not ask(bench, 9000, request).is_connected
    assert ask(bench, 9000, request, caller="192.168.1.10").heard
    assert bench["main"]["DT5"] == 7


@pytest.mark.parametrize("method", ["__init__", "feed"])
def test_a_device_drops_that_client_alone(fail_once, method):
    bench = bench_of(more=DEVICE + 'model = "modbus-slave"\nport = 502')
    other = ask(bench, 502, WRITE, "192.168.1.20", "192.168.1.10")
    fail_once(TcpSession, method)
    assert not ask(bench, 502, WRITE, "192.168.1.20").is_connected
    other.say(WRITE)
    bench.run(0.01)
    assert other.heard == [WRITTEN, WRITTEN]


@pytest.mark.parametrize("address", ["192.168.1.5", "192.168.1.20"])
def test_a_datagram_is_dropped(fail_once, address):
    bench = bench_of(
        'connection.1 = { protocol = "modbus-tcp", port = 502, transport = "udp" }',
        more=DEVICE + 'model = "modbus-slave"\nport = 502\ntransport = "udp"\nport_offset = 1',
    )
    udp = (peer := Peer(bench)).bind(4000)
    bench.run(0.01)
    fail_once(TcpSession, "feed")
    for _ in range(2):
        udp.send(WRITE, Endpoint(address, 502))
        bench.run(0.01)
    assert [data for data, _ in peer.heard] == [WRITTEN]


@pytest.mark.parametrize(("method", "replies"), [("feed", 1), ("drop_partial_frame", 2)])
@pytest.mark.parametrize("owner", ["plc", "device"])
def test_a_serial_frame_is_dropped(fail_once, owner, method, replies):
    keys = 'protocol = "modbus-rtu"\nline = "bus"\nbaud = 9600\nformat = "8N1"'
    table = "[plc.main.com.1]" if owner == "plc" else '[device.it]\nmodel = "modbus-slave"'
    talk = Talk(bench_of(more=f"{table}\n{keys}"))
    fail_once(SerialSession, method)
    assert b"".join(talk.ask(f"[{RTU_WRITE.hex()}]") for _ in range(2)) == RTU_WRITE * replies


@pytest.mark.parametrize("method", ["_encode", "feed"])
def test_a_masters_request_ends_with_an_error(fail_once, method):
    bench, plc, peer = master_of("modbus-tcp", "F146 DT10 DT0 K0 DT0")
    fail_once(TcpSession, method)
    drive(plc, "DT10=1,1 X0=1")
    bench.run(0.01)
    peer.say(bytes.fromhex("0001 0000 0005 01 03 02 0007"))
    bench.run(20)
    assert (plc.running, plc["R9364"], plc["DT0"], peer.is_connected) == (True, True, 0, True)


@pytest.mark.parametrize("method", ["__init__", "_encode", "feed"])
def test_a_panel_that_polls_goes_on(fail_once, method, monkeypatch):
    bench = bench_of(
        'connection.1 = { protocol = "mc", port = 5000 }',
        "R9010 -> MV K7 DT0",
        DEVICE + 'model = "got2000"\nprotocol = "slmp-master"\nremote = "192.168.1.5:5000"\n'
        'numbers = { Count = "D0" }',
    )
    panels_session = type("PanelsSession", (McSession,), {})
    monkeypatch.setattr("rungbox.bench.equipment.got.dialects.McSession", panels_session)
    fail_once(panels_session, method)
    bench.run(10)
    assert bench["it"]["Count"] == 7


def test_a_frame_that_the_trace_cannot_explain_is_answered(fail_once):
    bench = bench_of('connection.1 = { protocol = "modbus-tcp", port = 502 }')
    bench._wiring.lan.tap.watchers.append(lambda _: None)
    fail_once(Narrator, "tell")
    assert ask(bench, 502, WRITE).heard == [WRITTEN]


@pytest.mark.parametrize("step", ["log_in", "finish"])
def test_an_ftp_transfer_does_not_hold_up_the_next(fail_once, step, folder):
    _, plc = ftp.client("PUTDATA,NON", "DT0,1", "a")
    fail_once(Attempt, step)
    drive(plc, "X0=1 +30s X0=0 . X0=1 +1s")
    drive(plc, f"DT1000?{ftp.DONE}")
    assert set(ftp.files(folder / "office")) == {"a"}


# Over the host's own sockets, a session fails whenever it hears this word.
LAUNCHER = """
from pyftpdlib.handlers import FTPHandler
from rungbox.cli.app import main
from rungbox.wires.protocols.modbus.serial import SerialSession
from rungbox.wires.protocols.modbus.tcp import TcpSession
from rungbox.web.workbench import COMMANDS

def fail(where):
    raise KeyError(where)

for session in (SerialSession, TcpSession):
    session.feed = lambda self, data, feed=session.feed: fail("feed") if b"BUG" in data else feed(self, data)
FTPHandler.ftp_SYST = lambda *_: fail("SYST")
COMMANDS["bug"] = lambda _: fail("command")
main()
"""


@pytest.fixture(scope="module")
def process(tmp_path_factory):
    tcp, udp, control = free_ports(3)
    keys = (
        f'sd_card = "sd"\nftp_server.port = {control}\n'
        f'connection.1 = {{ protocol = "modbus-tcp", port = {tcp} }}\n'
        f'connection.2 = {{ protocol = "modbus-tcp", port = {udp}, transport = "udp" }}\n'
    ) + 'com.1 = { protocol = "modbus-rtu", pty = true, format = "8N1" }' * hasattr(os, "openpty")
    folder, command = tmp_path_factory.mktemp("bugs"), [sys.executable, "-c", LAUNCHER]
    with project_running(folder, "", keys, web=True, command=command) as process:
        yield process


def logged(process, words):
    return any(words in line for line in process.process.stderr)


def test_a_host_client_is_dropped_and_the_log_has_the_traceback(process):
    with process.connect("modbus-tcp") as client:
        client.sendall(b"BUG")
        assert logged(process, "main: dropped the connection with 127.0.0.1:")
        assert logged(process, "in fail")
        assert client.recv(100) == b""
    with process.connect("modbus-tcp") as client:
        client.sendall(WRITE)
        assert receive(client, len(WRITTEN)) == WRITTEN


def test_a_host_datagram_is_dropped(process):
    with socket.socket(type=socket.SOCK_DGRAM) as client:
        client.settimeout(PATIENCE)
        client.connect(("127.0.0.1", process.port("modbus-tcp+udp")))
        client.send(b"BUG")
        assert logged(process, "main: dropped a datagram from 127.0.0.1:")
        client.send(WRITE)
        assert client.recv(100) == WRITTEN


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pseudo-terminals")
def test_a_frame_from_a_pseudo_terminal_is_dropped(process):
    import serial

    with serial.Serial(process.urls["main.com1"], timeout=PATIENCE) as client:
        client.write(b"BUG")
        assert logged(process, "main.com1: dropped a frame")
        client.write(RTU_WRITE)
        assert client.read(len(RTU_WRITE)) == RTU_WRITE


def test_an_ftp_client_is_dropped(process):
    def session(command):
        with ftplib.FTP(timeout=PATIENCE) as client:
            client.connect("127.0.0.1", process.port("ftp"))
            client.putcmd(command)
            assert command != "SYST" or logged(process, "KeyError: 'SYST'")
            return client.getresp()

    with pytest.raises((EOFError, ConnectionError)):
        session("SYST")
    assert session("NOOP").startswith("200")


def test_a_workbench_command_fails_alone(process):
    def post(name):
        port = process.port("http")
        connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        connection.request("POST", f"/api/{name}", "{}", {"Origin": f"http://127.0.0.1:{port}"})
        if name == "bug":
            assert logged(process, "KeyError('command')")
        with connection.getresponse() as response:
            return json.load(response)

    assert "a bug in Rungbox" in post("bug")["error"]
    assert post("hello")["result"]
