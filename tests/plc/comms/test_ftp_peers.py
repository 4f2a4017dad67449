"""The client against vsftpd and pyftpdlib, and the server against lftp and ftplib."""

import ftplib
import os
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager, suppress
from unittest.mock import Mock

import pytest

from rig.ftp import DONE, client, files, make
from rig.host import (
    PATIENCE,
    ROOT,
    eventually,
    free_ports,
    project_running,
    serving,
    system_program,
)
from rig.in_process import rungbox
from rig.lan import bench_of
from rig.script import drive
from rungbox.bench.running.ftp_servers import publish_ftp
from rungbox.bench.running.wiring import BenchError
from rungbox.wires.ftp.host_server import self_signed

BIG = bytes(range(256)) * 80_000


@contextmanager
def pyftpdlib(folder, port, *options):
    command = [sys.executable, ROOT / "tests/rig/ftp_peer.py", port, folder / "office", *options]
    with serving(command, port, stdin=subprocess.PIPE) as process:
        yield
        # If it were killed, Wine might keep its sockets and poll them for the rest of the run.
        process.communicate(timeout=PATIENCE)


@contextmanager
def server(name, folder, tls):
    [port], pem = free_ports(1), folder / "server.pem"
    (folder / "office").mkdir()
    pem.write_bytes(self_signed("127.0.0.1"))
    if name == "pyftpdlib":
        with pyftpdlib(folder, port, *[f"tls={pem}"] * tls):
            yield port, "KEEP"
        return
    vsftpd = system_program("vsftpd")
    yes = "listen run_as_launching_user anonymous_enable write_enable anon_upload_enable "
    yes += "anon_mkdir_write_enable anon_other_write_enable"
    yes += " ssl_enable allow_anon_ssl force_anon_logins_ssl force_anon_data_ssl" * tls
    no = "background seccomp_sandbox isolate isolate_network anon_world_readable_only"
    lines = [*(f"{k}=YES" for k in yes.split()), *(f"{k}=NO" for k in no.split())]
    lines += ["listen_address=127.0.0.1", f"listen_port={port}", f"anon_root={folder / 'office'}"]
    (folder / "vsftpd.conf").write_text("\n".join([*lines, f"rsa_cert_file={pem}", ""]))
    with serving([vsftpd, folder / "vsftpd.conf"], port):
        yield port, "USER=anonymous,PASS=x"


def real_client(port, *transfer, where="", keys='ftp.verify = "server.pem"', **options):
    """Virtual time, in which the transfer itself goes to a real server on loopback."""
    route = f'[network.routes]\n"192.168.1.50:21" = "127.0.0.1:{port}"'
    bench, plc = client(
        *transfer, where=f"IPv4=192.168.1.50{where}", keys=keys, more=route, **options
    )
    bench._wiring.lan.gateway = Mock()
    return plc


@pytest.mark.parametrize("tls", [False, True])
@pytest.mark.parametrize("mode", ["act", "pasv"])
@pytest.mark.parametrize("name", ["pyftpdlib", "vsftpd"])
def test_there_and_back(folder, name, mode, tls):
    make(folder, {"sd/a.txt": b"one\n", "sd/b.txt": BIG[:300_000]})
    with server(name, folder, tls) as (port, login):
        options = {"where": f",OPEN={mode},{'SSL0' if tls else 'NON'}", "login": login}
        make(folder, {"office/x/a.txt": b"old", "office/x/folder.txt/in": b""})
        drive(
            real_client(port, "PUTFILE-REN,DEL", "*.txt", "x", **options), f"X0=1 .5 DT1000?{DONE}"
        )
        drive(
            real_client(port, "GETFILE,DEL", "x/*.txt", "back", **options), "X0=1 .5 DT1000?H28,0"
        )
        drive(real_client(port, "PUTDATA,NON", "DT0,1,US", "y/z/d.csv", **options), "DT0=7 X0=1 .5")
        drive(real_client(port, "GETDATA,NON", "DT0,1,US", "y/z/d.csv", **options), "X0=1 .5 DT0?7")
        drive(
            real_client(port, "GETDATA,NON", "DT0,1", "none", **options),
            "X0=1 +11s DT1000?H38,7,550",
        )
    assert files(folder / "sd") == {"back/a.txt": b"one\n", "back/b.txt": BIG[:300_000]}
    assert files(folder / "office") == {"x/folder.txt/in": b"", "y/z/d.csv": b"00007\r\n"}


@pytest.mark.parametrize(("keys", "status"), [("", "H18,7,421"), ("ftp.verify = false", DONE)])
def test_certificates_are_checked_unless_turned_off(folder, caplog, keys, status):
    with server("pyftpdlib", folder, True) as (port, _):
        plc = real_client(port, "PUTDATA,NON", "DT0,1", "a", where=",SSL0", keys=keys)
        drive(plc, f"X0=1 +11s DT1000?{status}")
    assert ("not trusted" in caplog.text) == (not keys)


def test_a_server_killed_in_mid_upload(folder):
    make(folder, {"sd/big.bin": BIG, "office/other": b""})
    [port] = free_ports(1)
    plc = real_client(port, "PUTFILE-REN,NON", "big.bin", "/", keys="")
    with pyftpdlib(folder, port, "dies=1"):
        drive(plc, "X0=1 +1s DT1000?5")
    assert set(files(folder / "office")) == {"other", "FP0H_00C08FA80105.tmp"}
    with pyftpdlib(folder, port):
        drive(plc, f"+10s DT1000?{DONE}")
    assert files(folder / "office") == {"other": b"", "big.bin": BIG}


@pytest.mark.parametrize(
    ("renames", "status", "kept"),
    [
        ("never", "H18,7,553", b"old"),
        ("not-to-a.csv", "H18,7,553", b"old"),
        ("unless-there", DONE, b"new"),
    ],
)
def test_a_refused_rename_leaves_the_server_a_good_file(folder, renames, status, kept):
    make(folder, {"sd/a.csv": b"new", "office/a.csv": b"old"})
    [port] = free_ports(1)
    with pyftpdlib(folder, port, f"renames={renames}"):
        plc = real_client(port, "PUTFILE-REN,DEL", "a.csv", "/", keys="")
        drive(plc, f"X0=1 +11s DT1000?{status}")
    assert files(folder / "office") == {"a.csv": kept}
    assert b"new" in [kept, *files(folder / "sd").values()]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("latin-1", "température.csv"), ("cp932", "温度の表.csv"), ("utf8", "温度é.csv")],
)
def test_a_server_in_any_encoding(folder, encoding, name):
    make(folder, {f"office/{name}": b"1", "office/a.csv": b"2"})
    [port] = free_ports(1)
    with pyftpdlib(folder, port, f"encoding={encoding}"):
        drive(real_client(port, "GETFILE,DEL", "*.csv", "/", keys=""), "X0=1 +1s DT1000?H28,0")
    assert (files(folder / "sd"), files(folder / "office")) == ({name: b"1", "a.csv": b"2"}, {})


def test_a_failed_download_leaves_the_old_file_whole(folder):
    make(folder, {"sd/big.bin": b"old", "office/big.bin": BIG})
    [port] = free_ports(1)
    with pyftpdlib(folder, port, "dies=1"):
        drive(real_client(port, "GETFILE,DEL", "big.bin", "/", keys=""), "X0=1 +11s DT1000?H38,7")
    assert files(folder / "sd") == {"big.bin": b"old"}


def test_a_server_cannot_name_a_file_outside_the_card_or_another_data_host(folder):
    make(folder, {"office/evil": b"x", "sd/in/keep": b""})
    [port] = free_ports(1)
    with pyftpdlib(folder, port, "lists=../evil", "pasv=127.0.0.99"):
        plc = real_client(port, "GETFILE,NON", "*", "in", where=",OPEN=pasv", keys="")
        drive(plc, "X0=1 +11s DT1000?H38,7,553")
    assert files(folder / "sd") == {"in/keep": b""}


def test_a_log_is_written_and_uploaded_in_real_time(folder):
    (folder / "office").mkdir()
    [port] = free_ports(1)
    keys = (
        f'sd_card = "sd"\nftp.server = [{{ host = "127.0.0.1", port = {port} }}]\n'
        "log.0 = "
        '{ data = ["R9010"], every = "10ms", records = 5, header = [], upload.rename = true }'
    )
    with pyftpdlib(folder, port), project_running(folder, "", keys):
        eventually(lambda: list((folder / "office").glob("*.csv")))
    assert next((folder / "office").glob("*.csv")).read_bytes().count(b",1\r\n") == 5


@pytest.mark.parametrize("tls", [False, True])
def test_lftp_uses_the_server(folder, tls):
    lftp = system_program("lftp")
    make(folder, {"sd/on_card.txt": b"card", "mine.txt": b"mine"})
    keys = f'sd_card = "sd"\nftp_server = {{ port = {free_ports(1)[0]}, tls = {str(tls).lower()} }}'
    with project_running(folder, "", keys) as plc:
        script = (
            f"set ftp:ssl-force {tls}; set ftp:ssl-protect-data true; set ssl:verify-certificate "
            f"no;"
            f"set net:max-retries 1; open -u root,Pana3755 {plc.urls['ftp']};"
            "mkdir new; put mine.txt -o new/m.txt; get on_card.txt"
        )
        subprocess.run(
            [lftp, "-c", script],
            check=True,
            env=os.environ | {"HOME": str(folder)},
        )
        assert "Pana3755" not in plc.finish()
    assert (folder / "on_card.txt").read_bytes() + files(folder / "sd")["new/m.txt"] == b"cardmine"


def test_the_server_stays_on_the_card_and_counts_its_sessions(folder):
    make(folder, {"sd/a/b.txt": b"b", "secret": b"s"})
    with suppress(OSError):  # few users of Windows may make one
        (folder / "sd/link").symlink_to(folder / "secret")
    (folder / "own.pem").write_bytes(self_signed("127.0.0.1"))
    keys = (
        f'sd_card = "sd"\n[plc.main.ftp_server]\nport = {free_ports(1)[0]}\n'
        'tls = true\nallow_plain = true\ncertificate = "own.pem"'
    )
    with (
        project_running(folder, "R9010 -> F469 K100 K1 -> F464 DT0", keys) as plc,
        ftplib.FTP() as ftp,
    ):
        ftp.connect("127.0.0.1", plc.port("ftp"))
        ftp.login("root", "Pana3755")
        ftp.retrbinary("RETR \\a\\b.txt", lambda data: None)
        for name in ("../secret", "..\\secret", "link"):
            with pytest.raises(ftplib.error_perm):
                ftp.retrbinary(f"RETR {name}", print)
        eventually(lambda: rungbox("read", plc.urls["mewtocol-com"], "DT6").stdout == "DT6=1\n")
        assert rungbox("read", plc.urls["mewtocol-com"], "DT90591").stdout == "DT90591=256\n"


@contextmanager
def published(keys):
    """The port of a PLC's FTP server, in this process."""
    [port] = free_ports(1)
    bench = bench_of(f'sd_card = "sd"\npublish = true\nftp_server = {{ port = {port}{keys} }}')
    with ExitStack() as stack:
        publish_ftp(bench._wiring, 0, None, stack)

        def log_in():
            ftp = stack.enter_context(closing(ftplib.FTP()))
            ftp.connect("127.0.0.1", port)
            ftp.login("root", "Pana3755")
            return ftp

        yield log_in


@pytest.mark.parametrize("keys", ["", ", tls = true, allow_plain = true"])
def test_sixteen_clients_are_served(folder, keys):
    make(folder, {"sd/a": b""})
    with published(keys) as log_in:
        assert [each.nlst() for each in [log_in() for _ in range(16)]] == [["a"]] * 16
        with pytest.raises((ftplib.error_temp, EOFError, ConnectionError)):
            log_in()


def test_a_client_s_cwd_never_moves_the_process(folder, monkeypatch):
    make(folder, {"sd/in/a": b""})
    with published("") as log_in, monkeypatch.context() as patched:
        patched.setattr(os, "chdir", moves := Mock())
        ftp = log_in()
        ftp.cwd("in")
        assert (ftp.pwd(), ftp.nlst()) == ("/in", ["a"])
        for name in ("a", "none"):
            with pytest.raises(ftplib.error_perm):
                ftp.cwd(name)
    moves.assert_not_called()


def test_the_factory_password_stays_on_loopback(folder):
    bench = bench_of('sd_card = "sd"\npublish = "192.168.1.5"\nftp_server.port = 2121')
    with pytest.raises(BenchError, match=r"set plc\.main\.ftp_server\.password"):
        publish_ftp(bench._wiring, 0, None, None)
