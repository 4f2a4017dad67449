"""Third-party clients and servers, and badly behaved ones, against a running process."""

import contextlib
import random
import socket
import threading

import pymcprotocol
import pymelsec
import pytest
from pymelsec.constants import DT
from pymodbus.client import ModbusTcpClient, ModbusUdpClient

from rig.host import PATIENCE, eventually, free_ports, project_running
from rig.in_process import rungbox
from rig.modbus_server import pymodbus_stations, station
from rig.polling import COUNT, STYLES, VALUES, polling

CONNECTIONS = ["mc", "modbus-tcp", "mewtocol-dat", "mc+udp", "modbus-tcp+udp"]


@pytest.fixture(scope="module")
def plc(tmp_path_factory):
    keys = "\n".join(
        f'connection.{n} = {{ protocol = "{name.removesuffix("+udp")}", port = {port}, '
        f'transport = "{"udp" if "+" in name else "tcp"}" }}'
        for n, (name, port) in enumerate(zip(CONNECTIONS, free_ports(5), strict=True), 1)
    )
    with project_running(tmp_path_factory.mktemp("plc"), "", keys) as process:
        yield process


def value(plc, device):
    return int(rungbox("read", plc.urls["mewtocol-com"], device).stdout.split("=")[1])


def test_pymcprotocol(plc):
    client = pymcprotocol.Type3E()
    client.connect("127.0.0.1", plc.port("mc"))
    client.batchwrite_wordunits("D100", [1, -2, 3])
    client.batchwrite_bitunits("X1F", [1, 0, 1])
    assert client.batchread_wordunits("D100", 960)[:4] == [1, -2, 3, 0]
    assert client.batchread_bitunits("X1E", 5) == [0, 1, 0, 1, 0]
    with pytest.raises(pymcprotocol.mcprotocolerror.UnsupportedComandError):
        client.randomread(["D0"], [])
    assert client.batchread_bitunits("SM16", 2) == [1, 0]
    client.close()
    assert (value(plc, "DT101"), value(plc, "X21")) == (-2, 1)


def test_pymelsec(plc):
    with pymelsec.Type3E("127.0.0.1", plc.port("mc"), plc_type="Q") as client:
        client.batch_write("D200", [1.5], DT.FLOAT)
        client.batch_write("M64", [1, 1, 0], DT.BIT)
        assert [each.value for each in client.batch_read("D200", 2, DT.UWORD)] == [0, 0x3FC0]
        assert [bool(each.value) for each in client.batch_read("M63", 3, DT.BIT)] == [
            False,
            True,
            True,
        ]
    assert value(plc, "WR4") == 3


def test_pymodbus_over_udp(plc):
    with ModbusUdpClient("127.0.0.1", port=plc.port("modbus-tcp+udp")) as client:
        client.write_register(300, 77)
        assert client.read_holding_registers(300).registers == [77]


@pytest.mark.parametrize("protocol", ["mc", "mewtocol-dat", "mc+udp"])
def test_read_and_write(plc, protocol):
    number = CONNECTIONS.index(protocol) + 1
    assert rungbox("write", plc.urls[protocol], f"R20{number}", "1").returncode == 0
    assert rungbox("write", plc.urls[protocol], f"WR3{number}", number).returncode == 0
    assert (value(plc, f"R20{number}"), value(plc, f"WR3{number}")) == (1, number)
    assert len(rungbox("read", plc.urls[protocol], "DT0", "--count", 2000).stdout.split()) == 2000


ADVICE = "is an input: set it by MC (mc://HOST:PORT), or in the workbench"


@pytest.mark.parametrize("device", ["X50", "WX5"])
@pytest.mark.parametrize(("protocol", "status"), [("modbus-tcp", 2), ("mewtocol-com", 1)])
def test_a_refused_write_to_an_input_says_what_can_set_it(plc, protocol, status, device):
    result = rungbox("write", plc.urls[protocol], device, 1)
    assert (result.returncode, f"{device} {ADVICE}" in result.stderr) == (status, True)
    assert rungbox("write", plc.urls["mc"], device, 1).returncode == 0
    assert value(plc, "X50") == 1
    rungbox("write", plc.urls["mc"], device, 0)


@pytest.mark.parametrize(("device", "is_input"), [("X0", True), ("WX0", True), ("DT0", False)])
def test_so_does_one_that_a_dat_slave_refuses(device, is_input):
    def refuse():
        request, client = slave.recvfrom(100)
        body = bytes([0x80, request[13] | 0x80, 0x60])
        slave.sendto(b"\x10\0\3\0" + request[4:12] + body, client)

    with socket.socket(type=socket.SOCK_DGRAM) as slave:
        slave.bind(("127.0.0.1", 0))
        slave.settimeout(PATIENCE)
        thread = threading.Thread(target=refuse)
        thread.start()
        url = f"mewtocol-dat+udp://127.0.0.1:{slave.getsockname()[1]}"
        message = rungbox("write", url, device, 1).stderr
        thread.join()
    assert ("error 60" in message, ADVICE in message) == (True, is_input)


@pytest.mark.parametrize("protocol", ["mc", "mewtocol-dat", "modbus-tcp"])
def test_garbage_closes_the_connection(plc, protocol):
    with plc.connect(protocol) as connection, contextlib.suppress(ConnectionResetError):
        connection.sendall(b"\xff" * 100)
        assert connection.recv(10) == b""
    assert rungbox("read", plc.urls[protocol], "DT0").returncode == 0


def pymodbus_server(port, registers=(21, 0, 0)):
    return pymodbus_stations(port, station(registers))


def test_a_ladder_master_reads_and_writes_a_pymodbus_server_through_a_route(folder):
    program = (
        "USE read_partner\nUSE write_partner\n"
        "R9010 -> read_partner K100 K1 R9363 HE301 H0 K1 DT0 K50 R0 -> F22 DT0 DT0 DT1"
        " -> write_partner K100 K1 R9363 HE601 DT0 H1 K2 K3 R1"
    )
    [port] = free_ports(1)
    keys = (
        'connection.1 = { protocol = "modbus-tcp", remote = "192.168.1.50:502" }\n'
        f'[network.routes]\n"192.168.1.50:502" = "127.0.0.1:{port}"'
    )
    with (
        pymodbus_server(port),
        project_running(folder, program, keys),
        ModbusTcpClient("127.0.0.1", port=port) as client,
    ):
        eventually(lambda: client.read_holding_registers(0, count=3).registers == [21, 21, 42])


@pytest.mark.parametrize("style", STYLES)
def test_polling_a_pymodbus_server_in_real_time(folder, style):
    """The server is far quicker than a scan. At the end, the ladder writes back what it read."""
    request = "F469 K100 K1 -> F146 HE301 Next K1 Value"
    program = polling(style, request, "R9363", "R9364", "R9365", random.Random(1))
    program += f"\nNext = K{COUNT} & R9363 -> F145 HE601 DT100 K{COUNT} K{COUNT}"
    [port] = free_ports(1)
    keys = (
        f'scan_ms = 20\nconnection.1 = {{ protocol = "modbus-tcp", remote = "127.0.0.1:{port}" }}'
    )
    with (
        pymodbus_server(port, VALUES + [0] * COUNT),
        project_running(folder, program, keys),
        ModbusTcpClient("127.0.0.1", port=port) as client,
    ):
        eventually(lambda: client.read_holding_registers(COUNT, count=COUNT).registers == VALUES)


def test_a_port_that_f461_opens_is_published(folder):
    def echoes():
        with (
            contextlib.suppress(ConnectionRefusedError),
            socket.create_connection(("127.0.0.1", port)) as c,
        ):
            c.sendall(b"hi")
            return c.recv(10) == b"hi"

    [port] = free_ports(1)
    program = (
        f'rise(R9342) -> F469 K100 K1 -> F461 "GP,OPTAV,SV,AUTO,TCP" '
        f'"PORT={port},DISCONT=0,BUFSIZE=9" K1 K1\n'
        "R9361 -> MV DT1 DT21 -> F159 DT20 DT0 K0"
    )
    with project_running(folder, program, ""):
        eventually(echoes)
