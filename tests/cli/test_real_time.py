"""A running process, and clients that we did not write."""

import os
import signal
import socket
import subprocess

import pytest
from pymodbus.client import ModbusTcpClient

from rig.host import (
    PATIENCE,
    eventually,
    free_offset,
    free_ports,
    receive,
    rungbox,
    running,
    system_program,
)

READ_DT0 = bytes.fromhex("0001 0000 0006 01 03 0000 0001")


@pytest.fixture(scope="module")
def demo():
    with running("demo", "--no-web", "--port-offset", free_offset(5020, 32769)) as process:
        yield process


@pytest.fixture
def single(folder):
    """A PLC with one Modbus connection."""
    system, modbus = free_ports(2)
    (folder / "main.lad").write_text("R9010 -> D+1 DT10")
    (folder / "rungbox.toml").write_text(
        f'[plc.main]\nprogram = "main.lad"\nsystem_port = {system}\n'
        f'[plc.main.connection.1]\nprotocol = "modbus-tcp"\nport = {modbus}'
    )
    with running("run", ".", "--no-web") as process:
        yield process


def test_pymodbus_and_mewtocol_see_the_same_motor(demo):
    def motor_by_mewtocol():
        with demo.connect("mewtocol-com") as connection:
            connection.sendall(b"%01#RCSY0000**\r")
            return connection.recv(100)

    with ModbusTcpClient("127.0.0.1", port=demo.port("modbus-tcp")) as client:
        client.write_coil(2048, True)
        eventually(lambda: client.read_coils(0).bits[0])
        assert motor_by_mewtocol() == b"%01$RC120\r"
        client.write_coils(2048, [False, True])
        eventually(lambda: not client.read_coils(0).bits[0])
        assert motor_by_mewtocol() == b"%01$RC021\r"
        client.write_registers(100, [1, 2, 65535])
        assert client.read_holding_registers(100, count=3).registers == [1, 2, 65535]
        assert client.read_input_registers(128).exception_code == 2


def test_mbpoll_presses_start_and_stop(demo):
    def mbpoll(coil, *values):
        options = ["-1", "-0", "-t", "0", "-p", str(demo.port("modbus-tcp")), "-r", str(coil)]
        command = [system_program("mbpoll"), *options, "127.0.0.1", *values]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    mbpoll(2048, "1")
    eventually(lambda: "[0]: \t1" in mbpoll(0))
    mbpoll(2049, "1")
    eventually(lambda: "[0]: \t0" in mbpoll(0))


@pytest.mark.parametrize("protocol", ["modbus-tcp", "mewtocol-com"])
def test_read_and_write(demo, protocol):
    url, other = demo.urls[protocol], ModbusTcpClient("127.0.0.1", port=demo.port("modbus-tcp"))
    with other:
        other.write_registers(200, [0, 0x3FC0, 0, 0])
        assert rungbox("read", url, "DT200:f32").stdout == "DT200=1.5\n"
        assert rungbox("write", url, "DT202", "-5", "H10").returncode == 0
        assert other.read_holding_registers(202, count=2).registers == [65531, 16]
    assert len(rungbox("read", url, "DT0", "--count", 300).stdout.splitlines()) == 300
    refused = rungbox("read", url, "DT40000")
    assert (refused.returncode, "the PLC answered" in refused.stderr) == (1, True)


def test_a_new_connection_for_each_request_is_never_refused(single):
    for _ in range(300):
        with single.connect("modbus-tcp") as connection:
            connection.sendall(READ_DT0)
            assert len(connection.recv(100)) == 11


def test_a_second_client_is_turned_away_and_the_log_says_why(single):
    with single.connect("modbus-tcp") as first, single.connect("modbus-tcp") as second:
        assert second.recv(100) == b""
        first.sendall(READ_DT0)
        assert len(first.recv(100)) == 11
    assert "form a group" in single.finish()


def test_garbage_closes_the_connection_and_frees_it(single):
    with single.connect("modbus-tcp") as connection:
        connection.sendall(b"GET / HTTP/1.1\r\n\r\n")
        assert connection.recv(100) == b""
    with single.connect("modbus-tcp") as connection:
        connection.sendall(READ_DT0 * 1000)
        assert len(receive(connection, 11_000)) == 11_000


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_it_cleanly(single, number):
    with single.connect("modbus-tcp"):
        single.process.send_signal(number)
        assert single.process.wait(PATIENCE) == 0
    assert "Traceback" not in single.process.stderr.read()


def test_a_busy_port_is_one_line_that_names_the_key(folder):
    (folder / "main.lad").write_text("")
    with socket.create_server(("127.0.0.1", 0)) as busy:
        (folder / "rungbox.toml").write_text(
            f'[plc.main]\nprogram = "main.lad"\nsystem_port = {busy.getsockname()[1]}'
        )
        result = rungbox("run", ".", "--no-web")
    assert (result.returncode, result.stdout) == (1, "")
    [line] = [each for each in result.stderr.splitlines() if "compiling" not in each]
    assert "busy; change plc.main.system_port" in line


def test_a_bare_program_for_a_while(folder):
    (folder / "main.lad").write_text("")
    offset = free_offset(5010, 5020, 32769)
    result = rungbox("run", "main.lad", "--no-web", "--for", "50ms", "--port-offset", offset)
    assert result.returncode == 0
    assert f"main modbus-tcp://127.0.0.1:{5020 + offset}\n" in result.stdout
    assert result.stdout.splitlines()[-1].startswith("ready")


def test_watch_loads_a_saved_program_and_survives_a_faulty_one(folder):
    def log_until(words):
        assert any(words in line for line in plc.process.stderr)

    (folder / "main.lad").write_text("USE lib\nR9013 -> MV K7 DT1\nR9010 -> put DT0")
    (folder / "lib.lad").write_text("BLOCK put(d)\nMV K1 d\nEND_BLOCK")
    offset = free_offset(5010, 5020, 32769)
    with running("run", "main.lad", "--watch", "--no-web", "--port-offset", offset) as plc:
        (folder / "lib.lad").write_text("BLOCK put(d)\nMVV K2 d\nEND_BLOCK")
        log_until("keeps its old program")
        assert rungbox("read", plc.urls["modbus-tcp"], "DT0").stdout == "DT0=1\n"
        (folder / "lib.lad").write_text("BLOCK put(d)\nMV K3 d\nEND_BLOCK")
        log_until("loaded main.lad")
        assert (
            rungbox("read", plc.urls["modbus-tcp"], "DT0", "--count", 2).stdout == "DT0=3\nDT1=7\n"
        )
