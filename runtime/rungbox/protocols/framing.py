"""Cutting a stream into frames whose header gives their length."""

from collections.abc import Callable, Iterator
from typing import Protocol


class Clearable(Protocol):
    def clear(self) -> None: ...


class LengthFramer:
    def __init__(self, header_size: int, frame_size: Callable[[bytearray], int]) -> None:
        """``frame_size`` reads a header. It raises FramingError, and so bounds the buffer."""
        self._header_size, self._frame_size = header_size, frame_size
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[bytes]:
        buffer = self._buffer
        buffer += data
        while len(buffer) >= self._header_size and len(buffer) >= (end := self._frame_size(buffer)):
            frame = bytes(buffer[:end])
            del buffer[:end]
            yield frame

    def clear(self) -> None:
        self._buffer.clear()
