"""A GOT and programs that we did not write, on sockets and in a capture."""

import socket
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from pymodbus import FramerType

from rig.host import PATIENCE, eventually, free_ports, project_running, running, system_program
from rig.in_process import rungbox
from rig.modbus_server import pymodbus_stations, station


@pytest.mark.parametrize(
    ("framer", "link"),
    [
        (FramerType.RTU, 'protocol = "modbus-rtu-master"\nurl = "socket://{0}"'),
        (FramerType.SOCKET, 'protocol = "modbus-tcp-master"\nremote = "{0}"\nremotes.2 = "{0}"'),
    ],
)
def test_it_polls_two_pymodbus_slaves(folder, framer, link):
    """What it reads shows in what it does: a coil of one slave has a tag written to the other."""
    [port] = free_ports(1)
    one, two = station([0x8001, 0, 0, 0]), station([0] * 10)
    Path("rungbox.toml").write_text(f"""[device.it]
    model = "got2000"
    {link.format(f"127.0.0.1:{port}")}
    poll_ms = 10
    numbers = {{ Power = "HR1:f32:HL", Coils = "C16@2" }}
    rfid = {{ line = "tags", device = "HR5@2", points = 2, trigger = "C3", request = "?" }}
    values = {{ Power = 230.5, Coils = 5, "HR0.b1" = true }}
    [device.reader]
    model = "rfid-reader"
    line = "tags"
    request = "?"
    values.tag = "AB"
    """)
    with pymodbus_stations(port, {1: one, 2: two}, framer), running("run", folder, "--no-web"):
        eventually(lambda: one.getValues(3, 0, 3) == [0x8003, 0x4366, 0x8000])
        assert (two.getValues(1, 16, 4), two.getValues(3, 5, 2)) == ([1, 0, 1, 0], [0, 0])
        one.setValues(1, 3, [True])
        eventually(lambda: two.getValues(3, 5, 2) == [2, 0x4241])


def test_tshark_reads_its_blocks(folder):
    Path("rungbox.toml").write_text("""[device.meter]
    model = "modbus-slave"
    address = "192.168.1.20"
    [device.it]
    model = "got2000"
    protocol = "modbus-tcp-master"
    remote = "192.168.1.20"
    station = 9
    numbers = { A = "404661", B = "404670" }
    lamps = { C = "100018" }
    """)
    rungbox("sim", ".", "--for", "150ms", "--capture", "a.pcapng")
    fields = ["mbtcp.unit_id", "modbus.func_code", "modbus.reference_num"]
    fields += ["modbus.word_cnt", "modbus.bit_cnt", "_ws.expert.message"]
    command = [system_program("tshark"), "-n", "-r", "a.pcapng", "-T", "fields"]
    command += ["-Y", "modbus && tcp.dstport == 502", *(f"-e{each}" for each in fields)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert [line.split("\t") for line in output.splitlines()] == [
        ["9", "2", "16", "", "16", ""],
        ["9", "3", str(0x1234), "10", "", ""],
    ]


def test_the_filter_with_a_client_on_the_host(folder):
    ports = free_ports(2)
    keys = "".join(
        f"""[device.{rule}]
        model = "got2000"
        protocol = "ethernet-format-1"
        transport = "tcp"
        port = {port}
        publish = true
        keep_alive_s = 10
        ip_filter.{rule} = ["127.0.0.1"]
        """
        for rule, port in zip(("allow", "block"), ports, strict=True)
    )
    replies = []
    with project_running(folder, "", keys):
        for port in ports:
            with (
                suppress(ConnectionError),
                socket.create_connection(("127.0.0.1", port), PATIENCE) as host,
            ):
                host.sendall(b"RD010001")
                replies.append(host.recv(4))
    assert b"".join(replies) == b"0000" == replies[0]
