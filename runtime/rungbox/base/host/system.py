"""Small ways in which systems differ, so that no other package need ask which one this is."""

import os
import re
import socket
import sys

HAS_DRIVE_LETTERS = RESERVES_NAMES = sys.platform == "win32"
# In "C:\folder\", Windows takes the last backslash to escape the quote.
BACKSLASH_ESCAPES_QUOTES = sys.platform == "win32"
HAS_PSEUDO_TERMINALS = hasattr(os, "openpty")
# SO_REUSEADDR takes a port on which an earlier connection lingers. On Windows it would steal one.
CAN_REUSE_PORTS = os.name == "posix"
# On Windows, a socket is not read again once a datagram has found nobody listening.
UDP_ERRORS_END_READING = sys.platform == "win32"


def is_pseudo_terminal(path: str) -> bool:
    """Linux's or macOS's. It has no parity and no 7-bit mode, and may refuse them."""
    return HAS_PSEUDO_TERMINALS and bool(re.match(r"/dev/(pts/|ttys[0-9])", os.path.realpath(path)))


def has_desktop() -> bool:
    is_named = any(map(os.environ.get, ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY")))
    return is_named or sys.platform in ("win32", "darwin")


def keep_alive_options(seconds: int) -> list[tuple[int, int, int]]:
    """Socket options that probe a peer after this much silence, and then each second."""
    idle = "TCP_KEEPALIVE" if sys.platform == "darwin" else "TCP_KEEPIDLE"
    return [(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)] + [
        (socket.IPPROTO_TCP, getattr(socket, name), value)
        for name, value in ((idle, seconds), ("TCP_KEEPINTVL", 1))
        if hasattr(socket, name)
    ]


def give_way() -> None:
    """From now on, this process runs when others do not need the processor. Not on Windows."""
    if sys.platform != "win32":
        os.nice(10)
