"""A running process's sockets and signals, on each event loop."""

import os
import signal
import socket
import sys
import threading
from contextlib import suppress
from pathlib import Path

import pytest

from rig.host import (
    LOOPS,
    PATIENCE,
    eventually,
    free_ports,
    project_running,
    receive,
    reset,
    started,
)

READ_DT0 = bytes.fromhex("0001 0000 0006 01 03 0000 0001")
DT0_IS_7 = bytes.fromhex("0001 0000 0005 01 03 02 0007")
READ_SCANS = bytes.fromhex("0001 0000 0006 01 03 07D0 0001")
READ_960_WORDS = bytes.fromhex("5000 00FFFF0300 0C00 0000 0104 0000 000000 A8 C003")
REPLY_960_WORDS = bytes.fromhex("D000 00FFFF0300 8207 0000 0700") + bytes(2 * 959)
PROGRAM = "R9010 -> MV K7 DT0 -> D+1 DT2000"


@pytest.fixture(scope="module", params=LOOPS)
def command(request):
    return LOOPS[request.param]


def serving(folder, command, **options):
    """One connection of each kind, so a second client finds it taken."""
    modbus, mc, udp = free_ports(3)
    keys = (
        f'connection.1 = {{ protocol = "modbus-tcp", port = {modbus} }}\n'
        f'connection.2 = {{ protocol = "mc", port = {mc} }}\n'
        f'connection.3 = {{ protocol = "modbus-tcp", port = {udp}, transport = "udp" }}'
    )
    return project_running(folder, PROGRAM, keys, command=command, **options)


@pytest.fixture(scope="module")
def plc(tmp_path_factory, command):
    with serving(tmp_path_factory.mktemp("plc"), command) as process:
        with process.connect("modbus-tcp") as connection:
            eventually(lambda: ask(connection, READ_DT0) == DT0_IS_7)
        yield process
        assert "Traceback" not in process.finish()


def ask(connection, request):
    connection.sendall(request)
    return connection.recv(100)


def test_it_runs_on_the_loop_that_was_asked_for(plc, command):
    if sys.platform != "linux":
        pytest.skip("it needs Linux's /proc")
    libraries = Path(f"/proc/{plc.process.pid}/maps").read_text()
    assert ("/uvloop/" in libraries) == (command is LOOPS["uvloop"])


def test_a_new_connection_for_each_request_is_never_refused(plc):
    for _ in range(300):
        with plc.connect("modbus-tcp") as connection:
            assert ask(connection, READ_DT0) == DT0_IS_7


def test_what_a_client_sends_while_it_waits_for_the_connection_is_answered(plc):
    def was_let_in():
        with plc.connect("modbus-tcp") as first, plc.connect("modbus-tcp") as second:
            second.sendall(READ_DT0)
            for _ in range(3):  # by now the PLC has seen the other's request
                assert ask(first, READ_DT0) == DT0_IS_7
            first.close()
            with suppress(ConnectionError):
                if reply := second.recv(100):
                    assert [reply, ask(second, READ_DT0)] == [DT0_IS_7] * 2
                    return True
        return False

    # A client may wait for a quarter of a second, which a busy machine can overrun.
    assert any(was_let_in() for _ in range(20))


def test_a_second_client_is_turned_away_and_the_log_says_why(folder, command):
    with serving(folder, command) as plc:
        with plc.connect("modbus-tcp") as first, plc.connect("modbus-tcp") as second:
            assert second.recv(100) == b""
            assert len(ask(first, READ_DT0)) == len(DT0_IS_7)
        assert "form a group" in plc.finish()


def test_garbage_closes_the_connection_after_the_replies_that_were_due(plc):
    with plc.connect("modbus-tcp") as connection:
        connection.sendall(READ_DT0 * 3 + b"GET / HTTP/1.1\r\n\r\n")
        assert receive(connection, 100) == DT0_IS_7 * 3
    with plc.connect("modbus-tcp") as connection:
        assert ask(connection, READ_DT0) == DT0_IS_7


def test_a_long_stream_of_requests_is_answered_in_order(plc):
    def numbered(frame):
        return b"".join(n.to_bytes(2) + frame[2:] for n in range(50_000))

    with plc.connect("modbus-tcp") as connection:
        sender = threading.Thread(target=connection.sendall, args=(numbered(READ_DT0),))
        sender.start()
        assert receive(connection, 50_000 * len(DT0_IS_7)) == numbered(DT0_IS_7)
        sender.join()


def test_a_client_that_has_finished_sending_gets_every_reply(plc):
    """20 MB of them: more than the kernel holds, and more than a client may leave unread."""
    with plc.connect("mc") as connection, connection.makefile("rb") as replies:
        connection.sendall(READ_960_WORDS * 10_000)
        connection.shutdown(socket.SHUT_WR)
        assert replies.read() == REPLY_960_WORDS * 10_000


def test_a_client_that_floods_and_never_reads_does_not_stop_the_others(plc):
    with plc.connect("mc") as flood, plc.connect("modbus-tcp") as other:
        flood.settimeout(0.5)
        with pytest.raises(TimeoutError):  # the PLC has stopped listening to it
            for _ in range(20_000):
                flood.sendall(READ_960_WORDS * 100)
        first = ask(other, READ_SCANS)
        eventually(lambda: ask(other, READ_SCANS) != first)
    with plc.connect("mc") as connection:
        connection.sendall(READ_960_WORDS)
        assert receive(connection, len(REPLY_960_WORDS)) == REPLY_960_WORDS


def test_a_reset_in_the_middle_of_a_stream_frees_the_connection(plc):
    for _ in range(20):
        with plc.connect("modbus-tcp") as connection:
            connection.sendall(READ_DT0 * 2000)
            assert receive(connection, len(DT0_IS_7)) == DT0_IS_7
            reset(connection)


def test_udp_answers_each_sender_and_outlasts_garbage(plc):
    for garbage in (b"", READ_DT0[:9], b"\xff" * 9000):
        with socket.socket(type=socket.SOCK_DGRAM) as client:
            client.settimeout(PATIENCE)
            client.connect(("127.0.0.1", plc.port("modbus-tcp+udp")))
            client.send(garbage)
            assert ask(client, READ_DT0) == DT0_IS_7


def test_a_client_connection_reports_a_refusal_and_connects_when_it_can(folder, command):
    with socket.socket() as server:
        server.settimeout(PATIENCE)
        server.bind(("127.0.0.1", 0))
        remote = f"127.0.0.1:{server.getsockname()[1]}"
        keys = (
            f'connection.1 = {{ protocol = "general", remote = "{remote}", '
            'receive_buffer = "DT0-DT9" }'
        )
        echo = "R9361 -> F469 K100 K1 -> MV DT1 DT21 -> F159 DT20 DT0 K0"
        with project_running(folder, echo, keys, command=command) as plc:
            assert any(f"{remote}: connection refused" in line for line in plc.process.stderr)
            server.listen()
            with server.accept()[0] as connection:
                connection.settimeout(PATIENCE)
                assert ask(connection, b"hi") == b"hi"


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_it_cleanly(folder, command, number):
    with serving(folder, command, fresh=True) as plc, plc.connect("modbus-tcp"):
        plc.process.send_signal(number)
        assert plc.process.wait(PATIENCE) == 0
        assert "Traceback" not in plc.process.stderr.read()


def refusal(folder, command, keys, *options):
    (folder / "main.lad").write_text("")
    (folder / "rungbox.toml").write_text(f'[plc.main]\nprogram = "main.lad"\n{keys}')
    with started("run", ".", "--for", "1ms", *options, command=command) as process:
        out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out) == (1, "")
    [line] = [each for each in err.splitlines() if "compiling" not in each]
    return line


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_a_busy_port_is_one_line_that_names_the_key(folder, command, transport):
    with socket.socket(
        type=socket.SOCK_STREAM if transport == "tcp" else socket.SOCK_DGRAM
    ) as busy:
        busy.bind(("127.0.0.1", 0))
        keys = (
            f"system_port = {free_ports(1)[0]}\nconnection.1.protocol = 'mc'\n"
            f"connection.1.port = {busy.getsockname()[1]}\nconnection.1.transport = '{transport}'"
        )
        assert "busy; change plc.main.connection.1.port" in refusal(folder, command, keys)


def test_a_system_port_that_another_server_listens_on_is_named(folder, command):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        line = refusal(folder, command, f"system_port = {busy.getsockname()[1]}")
    assert "busy; change plc.main.system_port" in line


def test_an_offset_that_takes_a_port_out_of_range_is_refused(folder, command):
    line = refusal(folder, command, "", "--port-offset", 40000)
    assert "72769: the port is outside 1-65535; change plc.main.system_port" in line
    line = refusal(folder, command, "publish = false", "--port-offset", -9000)
    assert "-580: the port is outside 1-65535; change --web-port" in line
