"""EtherNet/IP against programs that are not ours, on loopback."""

import os
import socket
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest
from pycomm3 import CIPDriver
from pymodbus.client import ModbusTcpClient

from rig import ethernet_ip as rig
from rig.host import (
    PATIENCE,
    ROOT,
    eventually,
    free_ports,
    project_running,
    serving,
    system_program,
)
from rig.lan import Peer
from rig.outside_scanner import scanning
from rungbox.wires.virtual.capture import Capture

PATIENT = 7  # a time-out of 512 RPIs, for a busy machine


def test_pycomm3_and_a_scanner_with_the_plc_and_the_adapter(folder):
    plc_ports, io_ports = free_ports(2), free_ports(2)
    keys = (
        f"ethernet_ip.port = {plc_ports[0]}\nethernet_ip.io_port = {plc_ports[1]}\n{rig.MAP}"
        f"{rig.ADAPTER}publish = true\nport = {io_ports[0]}\nio_port = {io_ports[1]}\n"
        "values.IN1 = 4321"
    )
    program = "R9010 -> F35 DT10 -> F0 K1234 DT11"
    with project_running(folder, program, keys) as process:
        plc, io = (f"127.0.0.1:{ports[0]}" for ports in (plc_ports, io_ports))
        found = CIPDriver.list_identity(plc)
        assert found["product_name"] == "FP0H CONTROL UNIT AFP0HC32E"
        assert (found["product_type"], found["product_code"]) == ("Communications Adapter", 10)
        assert (found["revision"], found["ip_address"]) == ({"major": 1, "minor": 1}, "127.0.0.1")
        assert "SUNX" in found["vendor"]
        with CIPDriver(plc) as driver:
            for how in ({}, {"connected": False}, {"connected": False, "unconnected_send": True}):
                assert driver.generic_message(0x0E, 1, 1, 3, **how).value == b"\x0a\0"
            assert driver.generic_message(0x0E, 4, 101, 3).value[2:] == (1234).to_bytes(2, "little")
            assert "Attribute not supported" in driver.generic_message(0x0E, 1, 1, 99).error

            # It asks for multicast, and is served point to point.
            with scanning(plc_ports, (101, 4), multiplier=PATIENT, multicast=True) as scanner:
                eventually(lambda: scanner.word(1) == 1234)
                assert scanner.hosts == {"127.0.0.1"}
                first = scanner.word(0)
                eventually(lambda: len(scanner.arrivals) > 20 and scanner.word(0) != first)
                assert driver.generic_message(0x0E, 1, 1, 5).value[0] & 1  # owned
            assert not driver.generic_message(0x0E, 1, 1, 5).value[0] & 1

        with CIPDriver(io) as driver, scanning(io_ports, (100, 4), (150, 2), 10, PATIENT) as owner:
            owner.set_word(0x1234)
            eventually(lambda: owner.word(1) == 4321)
            eventually(lambda: driver.generic_message(0x0E, 4, 150, 3).value == b"\x34\x12")
        assert "timed out" not in process.finish()


def test_the_port_for_cyclic_data_moves_if_it_is_taken(folder):
    port, taken = free_ports(2)
    keys = f"ethernet_ip.port = {port}\nethernet_ip.io_port = {taken}\n{rig.MAP}"
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", taken))
        other.settimeout(PATIENCE)
        with project_running(folder, "", keys) as process, process.connect("ethernet-ip") as link:
            moved = process.port("ethernet-ip-io+udp")
            link.sendall(rig.frame(0x65, b"\1\0\0\0"))
            handle = int.from_bytes(link.recv(28)[4:8], "little")
            own = bytes.fromhex("0180 1000 0002") + taken.to_bytes(2) + bytes(12)
            items = bytearray(rig.unconnected(rig.opening()) + own)
            items[6] = 3
            link.sendall(rig.frame(0x6F, bytes(items), handle))
            assert link.recv(200)[-20:-12] == bytes.fromhex("0080 1000 0002") + moved.to_bytes(2)
            assert other.recvfrom(100)[1] == ("127.0.0.1", moved) != ("127.0.0.1", taken)


def test_the_plc_scans_an_outside_adapter(folder):
    if not (packages := os.environ.get("OUTSIDE_ADAPTER")) or sys.platform == "win32":
        is_needed = os.environ.get("CI") and sys.platform == "linux"
        (pytest.fail if is_needed else pytest.skip)(
            "pip install --target FOLDER cm-ethernetip, and set OUTSIDE_ADAPTER to FOLDER"
        )
    port, io_port, own_port, own_io_port, modbus = free_ports(5)
    keys = f"""
        connection.1 = {{ protocol = "modbus-tcp", port = {modbus} }}
        ethernet_ip.port = {own_port}
        ethernet_ip.io_port = {own_io_port}
        ethernet_ip.node.1.address = "{rig.IO}"
        ethernet_ip.node.1.rpi_ms = 10
        ethernet_ip.node.1.timeout_rpis = 512
        ethernet_ip.node.1.multicast = true
        ethernet_ip.node.1.input = {{ instance = 100, data = "DT0-DT1" }}
        ethernet_ip.node.1.output = {{ instance = 150, data = "DT2-DT3" }}
        [network.routes]
        "{rig.IO}:44818" = "127.0.0.1:{port}"
    """
    program = """
        R9010 -> F0 DT0 DT2
        R9013 -> F7 K192 K168 DT10 -> F7 K1 K30 DT12 -> F7 HE K1 DT14 -> F7 K1 K3 DT16
        R9351 -> F469 K100 K1 -> F495 DT10 -> F497 DT4 DT20 -> F490 K1 DT30 DT40
    """
    script = ROOT / "tests/rig/outside_adapter.py"
    with (
        serving([sys.executable, script, packages, port, io_port, own_io_port], port),
        project_running(folder, program, keys) as process,
        ModbusTcpClient("127.0.0.1", port=modbus, timeout=PATIENCE) as client,
    ):
        # Each turn through the adapter adds one.
        eventually(lambda: client.read_holding_registers(0).registers[0] >= 10)
        eventually(lambda: client.read_holding_registers(4, count=4).registers == [6, 0x8E, 0, 14])
        assert "main node 1" not in process.finish()


def test_tshark_decodes_a_capture(folder):
    tshark = system_program("tshark")
    nodes = """
        ethernet_ip.node.2.address = "192.168.1.6"
        ethernet_ip.node.2.input = { tag = "Big", data = "DT100-DT821" }
        ethernet_ip.node.3 = { address = "192.168.1.6", input = { tag = "Big", data = "DT900" } }
        ethernet_ip.node.4.address = "192.168.1.6"
        ethernet_ip.node.4.multicast = true
        ethernet_ip.node.4.input = { instance = 100, data = "LD0" }
    """
    other = """
        [plc.b]
        program = "b.lad"
        ethernet_ip.map.1 = { tag = "Big", data = "DT0-DT721" }
        ethernet_ip.map.2 = { instance = 100, data = "DT0" }
    """
    program = "R9350 -> F0 H1234 DT2 -> F469 K100 K1 -> F490 K2 DT50 DT60"
    bench = rig.bench(rig.OWNER + nodes, program, other + rig.ADAPTER, b="")
    with Path("bench.pcapng").open("wb") as file:
        bench._wiring.lan.tap.watchers.append(Capture(file.write, datetime(2025, 1, 1)))
        peer = Peer(bench)
        session = rig.Session(bench, peer)
        for command in (0x63, 0x04, 0x64):
            session.exchange(rig.frame(command))
        session.ask(bytes.fromhex("01 02 2001 2401"))
        bench.run(0.1)
        bench.inject("io", cable_out=True)
        bench.run(0.1)
        bench.heal("io")
        bench.run(1.1)
    fields = [
        "_ws.malformed",
        "_ws.col.Info",
        "cip.cm.ext_status",
        "enip.lir.name",
        "cipio.data",
        "ip.dst",
    ]
    command = [tshark, "-n", "-r", "bench.pcapng", "-Tfields", *(f"-e{each}" for each in fields)]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    malformed, infos, statuses, names, data, hosts = zip(
        *(line.split("\t") for line in text.splitlines()), strict=True
    )
    assert not any(malformed)
    for service in ("Forward Open", "Large Forward Open", "Forward Close", "Get Attributes All"):
        assert any(service in each for each in infos), service
    assert {"0x0128", "0x0107"} <= set(statuses)  # the wrong size; and closing what has timed out
    assert "FP0H CONTROL UNIT AFP0HC32E" in names
    assert any(each.endswith("3412") for each in data)
    assert "239.192.1.161" in hosts  # host 6 begins at 5 x 32, and this is its second map
