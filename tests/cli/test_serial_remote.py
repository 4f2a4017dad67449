"""``read`` and ``write`` on a serial port."""

import os
import select
import socket
import threading
from contextlib import contextmanager

import pytest
from pymodbus import FramerType
from pymodbus.datastore import ModbusDeviceContext, ModbusSequentialDataBlock

from rig.host import free_ports
from rig.in_process import rungbox
from rig.modbus_server import pymodbus_stations
from rungbox.cli.cables import SerialAddress

needs_pty = pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pty")


@contextmanager
def pty(answer):
    """The path of a pseudo-terminal, at whose other end ``answer`` turns bytes into bytes."""

    def serve():
        while not done.is_set():
            if select.select([own], [], [], 0.02)[0]:
                os.write(own, answer(os.read(own, 999)))

    (own, far), done = os.openpty(), threading.Event()
    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield os.ttyname(far)
    finally:
        done.set()
        thread.join()
        os.close(own)
        os.close(far)


@needs_pty
def test_modbus_rtu_against_pymodbus():
    def answer(request):
        wire.sendall(request)
        return wire.recv(999)

    tables = {"hr": [*range(200)], "ir": [0] * 12 + [0x4366, 0x8000], "co": [0] * 16, "di": [0, 1]}
    blocks = {name: ModbusSequentialDataBlock(1, each) for name, each in tables.items()}
    [port] = free_ports(1)
    with (
        pymodbus_stations(port, {7: ModbusDeviceContext(**blocks)}, FramerType.RTU),
        socket.create_connection(("127.0.0.1", port), 30) as wire,
        pty(answer) as path,
    ):

        def run(verb, *rest):
            url = f"modbus-rtu://{path}?baud=115200&format=8E1"
            result = rungbox(verb, url, *rest, "--station", 7, "--timeout", "30s")
            return result.stdout.split() or result.stderr

        assert run("read", "HR0", "--count", 200) == [f"HR{n}={n}" for n in range(200)]
        assert run("read", "IR0CH:f32:HL")[0].endswith("CH=230.5")
        assert run("read", "10001", "--count", 2) == ["10001=0", "10002=1"]
        run("write", "40004", -2, "H10")
        run("write", "C3", 1)
        assert (blocks["hr"].getValues(4, 2), blocks["co"].getValues(4)) == ([65534, 16], [True])
        assert run("read", "DT3") == ["DT3=-2"]
        assert "it answered exception 02" in run("read", "HR900")


@needs_pty
def test_mewtocol_by_worked_frames():
    """The check code is the XOR of the bytes before it."""
    replies = {
        b"%01#RDD004000040154\r": b"%01$RD0700000011\r",
        b"%01#WCSY0000128\r": b"%01$WC14\r",
    }
    with pty(lambda request: request + replies.get(request, b"")) as path:  # an adapter that echoes
        url, rest = f"mewtocol://{path}", ("--station", 1)
        assert rungbox("read", url, "DT400", "--count", 2, *rest).stdout == "DT400=7\nDT401=0\n"
        assert rungbox("write", url, "Y0", 1, *rest).returncode == 0


@needs_pty
def test_silence_names_the_station_and_the_settings():
    with pty(lambda request: b"") as path:
        result = rungbox("read", f"modbus-rtu://{path}", "HR0", "--timeout", "50ms")
    assert (result.returncode, "from station 1 at 9600 8O1" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("text", "name", "settings"),
    [
        ("COM3", "COM3", "9600 8O1"),
        ("/com12?format=7e1", "com12", "9600 7E1"),
        (r"\\.\COM12?baud=19200&format=8N2", r"\\.\COM12", "19200 8N2"),
    ],
)
def test_windows_names(text, name, settings):
    found = SerialAddress.parse(text)
    assert (found.name, str(found.uart)) == (name, settings)


@pytest.mark.parametrize(
    ("url", "device", "words"),
    [
        ("modbus-rtu://./none?baud=fast", "HR0", "baud is 300 to 921600"),
        ("modbus-rtu://./none?format=9N1", "HR0", "format is one of"),
        ("modbus-rtu://./none?parity=E", "HR0", "and no parity"),
        ("modbus-rtu://127.0.0.1", "HR0", "is not a serial port"),
        ("mc://./none", "DT0", "on a serial port, write"),
        ("modbus-rtu://./none", "IR0", "cannot write"),
        ("modbus-rtu://./none", "HR65535:u32", "goes past HR65535"),
        ("modbus-rtu://./none", "HR0", "cannot open ./none"),
    ],
)
def test_a_mistake(folder, url, device, words):
    result = rungbox("write", url, device, 1)
    assert (result.returncode != 0, words in result.stderr) == (True, True)
