"""``--trace`` and ``--capture``."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from rungbox.base.host.background import BackgroundWriter
from rungbox.cli.outputs import open_stream, output_file
from rungbox.wires.virtual.capture import Capture
from rungbox.wires.virtual.lan import Lan


class WireFlags(NamedTuple):
    trace: bool
    capture: Path | None

    @classmethod
    def of(cls, trace: bool, capture: Path | None) -> "WireFlags":
        return cls(trace, capture and output_file("--capture", capture))


@contextmanager
def watching_wire(lan: Lan, flags: WireFlags, real_time: bool) -> Iterator[None]:
    with ExitStack() as stack:

        def writer(file: BinaryIO, what: str) -> Callable[[bytes], object]:
            if real_time:
                return stack.enter_context(closing(BackgroundWriter(file, what))).write
            return file.write

        if flags.trace:
            # Unbuffered in real time, so that a writer stuck on a full pipe holds no lock at exit.
            output = sys.stdout.buffer
            write = writer(getattr(output, "raw", output) if real_time else output, "trace")
            lan.tap.watchers.append(lambda traffic: write(f"{traffic}\n".encode()))
            lan.tap.incident_watchers.append(lambda incident: write(f"{incident}\n".encode()))
        if flags.capture:
            file = stack.enter_context(open_stream(flags.capture, buffering=0 if real_time else -1))
            lan.tap.watchers.append(Capture(writer(file, "capture"), lan.clock.start_utc))
        yield
