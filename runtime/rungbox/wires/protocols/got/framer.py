"""The end codes and sums of the serial formats."""

import re
from collections.abc import Iterator

from rungbox.base.checksums import byte_sum
from rungbox.wires.protocols.control import CR, LF
from rungbox.wires.protocols.framing import DelimitedFramer
from rungbox.wires.protocols.got.devices import Problem, Refused
from rungbox.wires.protocols.got.slave import MAX_MESSAGE, Frame

_LONGEST_HEADER = 19  # format 8's, with its ENQ
CRLF = CR + LF


def summed(data: bytes) -> bytes:
    return data + b"%02X" % byte_sum(data)


def unsummed(data: bytes) -> bytes:
    if summed(data[:-2]) != data:
        raise Refused(Problem.SUM)
    return data[:-2]


class Framer:
    def __init__(self, start: bytes, end: bytes, trailer: int = 0) -> None:
        self._framer = DelimitedFramer(start, end, MAX_MESSAGE, trailer)
        self._start, self._head = start, b""
        self.clear = self._framer.clear

    def feed(self, data: bytes) -> Iterator[Frame]:
        for piece in re.split(b"(?=%b)" % self._start, data):
            earlier = b"" if piece.startswith(self._start) else self._head
            self._head = (earlier + piece)[:_LONGEST_HEADER]
            for frame in self._framer.feed(piece):
                yield Frame(frame or self._head, is_endless=frame is None)
