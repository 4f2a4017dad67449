"""A running process, and clients that we did not write."""

import subprocess

import pytest
from pymodbus.client import ModbusTcpClient

from rig import host
from rig.host import eventually, free_offset, running, system_program
from rig.in_process import rungbox


@pytest.fixture(scope="module")
def demo():
    with running("demo", "--no-web", "--port-offset", free_offset(5020, 32769)) as process:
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
    assert (refused.returncode, "it answered" in refused.stderr) == (1, True)


def test_a_bare_program_for_a_while(folder):
    (folder / "main.lad").write_text("")
    offset = free_offset(5010, 5020, 32769)
    result = host.rungbox("run", "main.lad", "--no-web", "--for", "50ms", "--port-offset", offset)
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
        both = "read", plc.urls["modbus-tcp"], "DT0", "--count", 2
        eventually(lambda: rungbox(*both).stdout != "DT0=1\nDT1=7\n")  # once it has scanned
        assert rungbox(*both).stdout == "DT0=3\nDT1=7\n"
