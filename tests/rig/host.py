"""Real processes and sockets, on loopback and on free ports."""

import os
import shutil
import socket
import struct
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from rig.forking import Fork
from rig.ports import free_offset as free_offset
from rig.ports import free_ports

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "rungbox"]
# The loops that this system can run. Linux's standard one is the nearest to that of macOS.
_WITHOUT_UVLOOP = "import runpy, sys; sys.modules['uvloop'] = None; runpy.run_module('rungbox')"
LOOPS = {
    "linux": {"uvloop": COMMAND, "selector": [sys.executable, "-c", _WITHOUT_UVLOOP]},
    "win32": {"proactor": COMMAND},
}.get(sys.platform, {"selector": COMMAND})
PATIENCE = 300  # seconds, for things that should take far less, even on a busy machine
# pytest sets this variable. The benchmarks, which use this module too, measure fresh processes.
_MAY_FORK = sys.platform == "linux" and "PYTEST_VERSION" in os.environ


def system_program(name):
    """Its path. Without it a test is skipped, except under CI on Linux."""
    path = shutil.which(name, path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")
    if path is None:
        is_needed = os.environ.get("CI") and sys.platform == "linux"
        (pytest.fail if is_needed else pytest.skip)(f"{name} is not installed")
    return path


def rungbox(*arguments, command=COMMAND, **options):
    return subprocess.run(
        [*command, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE,
        check=False,
        **options,
    )


class Running:
    def __init__(self, process):
        self.process = process
        self.urls = {}  # the first of each protocol, and serial ports by their owners
        self.lines = []
        for line in process.stdout:
            self.lines.append(line)
            if line.startswith("ready"):
                return
            name, url, *serial = line.split()
            self.urls.setdefault(name if serial else urlsplit(url).scheme, (serial or [url])[0])
        pytest.fail(f"it never became ready:\n{process.stderr.read()}")

    def port(self, protocol):
        return urlsplit(self.urls[protocol]).port

    def connect(self, protocol):
        return socket.create_connection(("127.0.0.1", self.port(protocol)), PATIENCE)

    def finish(self):
        """Stop it, and give its log."""
        self.process.terminate()
        return self.process.communicate(timeout=PATIENCE)[1]


@contextmanager
def started(*arguments, command=COMMAND, fresh=False, **options):
    """A process of Rungbox. It may be a fork, unless it is to be fresh or has Popen's options."""
    words = [*map(str, arguments)]
    if _MAY_FORK and command in LOOPS.values() and not (fresh or options):
        process = Fork(words, without=[] if command == COMMAND else ["uvloop"])
    else:
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        process = subprocess.Popen([*command, *words], **pipes, **options)
    with process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def running(*arguments, **options):
    with started(*arguments, **options) as process:
        yield Running(process)


def receive(connection, size):
    data = b""
    while len(data) < size and (piece := connection.recv(size - len(data))):
        data += piece
    return data


def reset(connection):
    """Close it as a killed program's is closed."""
    linger = struct.pack("hh" if sys.platform == "win32" else "ii", 1, 0)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
    connection.close()


def eventually(probe):
    """Ask until a process that runs in real time has made it true."""
    deadline = time.monotonic() + PATIENCE
    while not probe():
        assert time.monotonic() < deadline
        time.sleep(0.005)  # which leaves the processor to that process


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def serving(command, port=None, **options):
    """Another program, which is ended afterwards."""
    with subprocess.Popen([*map(str, command)], stderr=subprocess.DEVNULL, **options) as process:
        try:
            eventually(lambda: process.poll() is not None or port is None or listens(port))
            assert process.poll() is None, command
            yield process
        finally:
            process.kill()


def project_running(folder, program, keys, *options, web=False, **process):
    (folder / "main.lad").write_text(program)
    head = f'[plc.main]\nprogram = "main.lad"\nsystem_port = {free_ports(1)[0]}\n'
    (folder / "rungbox.toml").write_text(head + keys)
    return running("run", folder, "--web-port=0" if web else "--no-web", *options, **process)
