import getpass
import struct
from datetime import UTC, datetime
from unittest.mock import Mock

import icmplib
import pytest

from rig.host import eventually, free_ports, project_running, serving, system_program
from rig.in_process import rungbox
from rig.lan import PEER, SELECT, Peer, bench_of
from rig.script import drive

NTP = '[device.time]\nmodel = "ntp-server"\nhost_name = "ntp.example"\nutc = 2040-03-04T05:06:07'
ASK = "P466 K3 K16 DT10"


def with_rungs(*rungs, keys="", more=NTP):
    program = "\n".join(f"rise(X{n}) -> {SELECT} -> {each}" for n, each in enumerate(rungs))
    bench = bench_of(f"scan_ms = 10\n{keys}", program, more)
    bench.run(0.02)
    return bench, bench["main"]


def test_the_time_zone_and_a_date_after_2036(folder):
    _, plc = with_rungs(
        f'F467 "HOST=NTP.example,TIMEZONE=-1030" "" "KEEP" -> {ASK} -> MV DT10 DT11'
    )
    drive(plc, "X0=1 .3 DT10?0,HFFFF DT90054?H3607,H0318,H4003")


def test_the_manual_s_time_out_of_41_seconds(folder):
    bench, plc = with_rungs(
        f'F467 "IPv4={PEER}" "" "TOUT=30" -> {ASK}', "P466 K1 K16 DT20", 'F467 "" "" ""'
    )
    peer = Peer(bench)
    peer.bind(123)
    drive(plc, "X0=1 +40.9s DT10?HFFFF X1=1 . DT20?H10 +0.2s DT10?H20")
    assert [(len(data), data[0] & 7) for data, _ in peer.heard] == [(48, 3)] * 3
    drive(plc, "X0=0 . X0=1 . X2=1 . E45")


@pytest.mark.parametrize(
    ("rung", "code"),
    [
        ("P466 K21 K16 DT10", "H14"),
        ("P466 K0 K15 DT10", "H15"),
        (f'F467 "IPv4=0.0.0.0" "" "" -> {ASK}', "H11"),
        (f'F460 "IP=192.168.1.8" -> {ASK}', "H13"),
        (f'{ASK} -> F460 "IP=192.168.1.8"', "0"),
        (f"{ASK} -> P466 K0 K16 DT10", "HFFFF"),
        (f"{ASK} -> P466 K0 K16 DT11 -> MV DT11 DT10", "H10"),
    ],
)
def test_result_codes(folder, rung, code):
    drive(with_rungs(rung, keys=f'sntp.server = "{PEER}"')[1], f"DT10=9 X0=1 .3 DT10?{code}")


@pytest.mark.parametrize(
    "operands",
    [
        '"TIMEZONE=+2500" "" ""',
        '"" "WEEK=1234" ""',
        '"" ",,MONTH=290000" ""',
        '"" "" "TOUT=12"',
        '"" "DAY=1,DAY=2" ""',
    ],
)
def test_f467_s_ranges(folder, operands):
    drive(with_rungs(f"F467 {operands}")[1], "X0=1 . E45")


@pytest.mark.parametrize(
    ("schedule", "seconds"),
    [("DAY=0002", 120), (",WEEK=40001", 86_460), (",,MONTH=030000", 172_800)],
)
def test_schedules(folder, schedule, seconds):
    bench = bench_of(
        'scan_ms = 500\nsntp.server = "ntp.example"',
        f'rise(R9342) -> {SELECT} -> F467 "" "{schedule}" ""',
        NTP,
    )
    drive(bench["main"], f"+{seconds - 1}s DT90056?H2501 +2s DT90056?H4003")


def test_at_power_on_with_retries(folder):
    keys = 'sntp = { server = "ntp.example", at_power_on = true, retry_s = 10 }'
    fault = '\n[[fault]]\non = "time"\nuntil = "20s"\npower_off = true'
    drive(with_rungs(keys=keys, more=NTP + fault)[1], "+31s DT90056?H2501 +2s DT90056?H4003")


@pytest.mark.parametrize(
    ("flags", "stratum", "reference", "echoes", "seconds", "requests"),
    [
        (0x24, 2, b"\0\0\0\0", True, 3_900_000_000, 1),
        (0x23, 2, b"\0\0\0\0", True, 3_900_000_000, 3),
        (0xE4, 2, b"\0\0\0\0", True, 3_900_000_000, 3),
        (0x24, 16, b"\0\0\0\0", True, 3_900_000_000, 3),
        (0x24, 2, b"\0\0\0\0", False, 3_900_000_000, 3),
        (0x24, 2, b"\0\0\0\0", True, 0, 3),
        (0xE4, 0, b"RATE", True, 3_900_000_000, 1),
    ],
)
def test_only_a_sound_reply_sets_the_calendar(
    folder, flags, stratum, reference, echoes, seconds, requests
):
    def answer(data, source):
        heard.append(data)
        origin = data[40:] if echoes else bytes(8)
        reply = struct.pack(">BB10x4s8x8s8xI4x", flags, stratum, reference, origin, seconds)
        socket.send(reply, source)

    bench, plc = with_rungs(ASK, keys=f'sntp.server = "{PEER}"')
    socket, heard = Peer(bench).bind(123), []
    socket._received = answer
    is_sound = (requests, stratum) == (1, 2)
    drive(plc, "X0=1 +60s " + ("DT10?0 DT90056?H2308" if is_sound else "DT10?H20 DT90056?H2501"))
    assert len(heard) == requests


def test_the_time_from_chrony(folder):
    [port] = free_ports(1)
    settings = [
        f"port {port}",
        "bindaddress 127.0.0.1",
        "allow 127.0.0.1",
        "local stratum 8",
        "cmdport 0",
    ]
    (folder / "chrony.conf").write_text(
        "\n".join([*settings, "bindcmdaddress /", "pidfile chronyd.pid"])
    )
    command = [
        system_program("chronyd"),
        "-4",
        "-x",
        "-d",
        "-U",
        "-u",
        getpass.getuser(),
        "-f",
        "chrony.conf",
    ]
    keys = f'sntp = {{ server = "127.0.0.1", port = {port}, timeout_ms = 3000 }}'
    program = (
        f"R9013 -> F190 H0 H100 H101 DT90054 -> MV H8000 DT90058\nrise(R901C) -> {SELECT} -> {ASK}"
    )
    with serving(command), project_running(folder, program, keys) as plc:

        def year_and_month():
            return int(rungbox("read", plc.urls["mewtocol-com"], "DT90056").stdout.split("=")[1])

        eventually(lambda: f"{year_and_month():X}" == f"{datetime.now(UTC):%y%m}")


PARTNER = f'connection.1 = {{ remote = "{PEER}:502", open = "manual" }}'


@pytest.mark.parametrize(
    ("fault", "results"),
    [
        ({"delay_ms": 0}, "0,3,3,0,0,0"),
        ({"delay_ms": 12}, "0,3,3,20,20,20"),
        ({"delay_ms": 600}, "0,3,0,0,0,0"),
        ({"loss": 1}, "0,3,0,0,0,0"),
        ({"cable_out": True}, "H14,0,0,0,0,0"),
    ],
)
def test_ping(folder, fault, results):
    bench, plc = with_rungs("P468 K3 DT10", keys=PARTNER)
    Peer(bench)
    bench.inject("main", **fault)
    drive(plc, f"DT10=9,9,9,9,9,9 X0=1 +3.1s DT10?{results}")


@pytest.mark.parametrize(
    ("rung", "code"),
    [
        ("P468 K1 DT0 -> P468 K1 DT10", "H10"),
        ("P468 K11 DT10", "H11"),
        ("F469 K0 K0 -> P468 K1 DT10", "H12"),
        ("F469 K100 K2 -> P468 K1 DT10", "H13"),
        ('F460 "IP=192.168.1.8" -> P468 K1 DT10', "H15"),
        ('P468 K1 DT10 -> F460 "IP=192.168.1.8"', "0"),
    ],
)
def test_ping_s_result_codes(folder, rung, code):
    drive(with_rungs(rung, keys=PARTNER)[1], f"DT10=9 X0=1 .3 DT10?{code}")


@pytest.mark.parametrize(
    ("outcome", "results"),
    [
        (Mock(return_value=Mock(is_alive=True, avg_rtt=31.5)), "0,2,2,30,30,30"),
        (Mock(side_effect=icmplib.SocketPermissionError(False)), "H20,0,0"),
    ],
)
def test_a_real_host_goes_through_icmplib(folder, monkeypatch, caplog, outcome, results):
    monkeypatch.setattr(icmplib, "ping", outcome)
    bench, plc = with_rungs("P468 K2 DT10", keys=PARTNER.replace(PEER, "127.0.0.1"))
    bench._wiring.lan.gateway = Mock()
    drive(plc, f"X0=1 .3 DT10?{results}")
    assert ("ping_group_range" in caplog.text) == results.startswith("H20")
