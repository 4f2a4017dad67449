"""A pseudo-terminal, which other programs open as if it were a serial port. POSIX only."""

import asyncio
import os
import tty
from contextlib import suppress

from rungbox.links.pacer import Pacer
from rungbox.links.serial.line import SerialPort
from rungbox.links.serial.uart import Damage

_READ_SIZE = 2048


class Terminal:
    def __init__(self, port: SerialPort, pacer: Pacer) -> None:
        self._port, self._pacer = port, pacer
        # Holding the far end open too lets clients come and go without a hang-up.
        self._own, self._far = os.openpty()
        self.path = os.ttyname(self._far)
        tty.setraw(self._far)
        os.set_blocking(self._own, False)
        asyncio.get_running_loop().add_reader(self._own, self._read)
        port.listener = self

    def received(self, data: bytes, damage: Damage | None) -> None:
        with suppress(BlockingIOError):  # nobody is reading
            os.write(self._own, data)

    def fell_silent(self) -> None:
        pass

    def close(self) -> None:
        self._port.listener = None
        asyncio.get_running_loop().remove_reader(self._own)
        os.close(self._own)
        os.close(self._far)

    def _read(self) -> None:
        with suppress(BlockingIOError):
            self._pacer.enter(self._port.send, os.read(self._own, _READ_SIZE))
