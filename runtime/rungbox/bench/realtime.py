"""A bench in real time, with its server ports open on the host."""

import asyncio
import errno
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from rungbox.bench.state import keeping_state
from rungbox.bench.watching import watch
from rungbox.bench.wiring import BenchError, Wiring
from rungbox.comms.ethernet import Port
from rungbox.links.channel import Endpoint
from rungbox.links.host import HostListener
from rungbox.links.pacer import Pacer


@dataclass(frozen=True)
class Options:
    duration: int | None = None
    port_offset: int = 0
    state: Path | None = None
    watch: bool = False


async def run_in_real_time(
    wiring: Wiring, options: Options, on_ready: Callable[[list[str]], None]
) -> None:
    """Run until the time is up or a signal comes. ``on_ready`` is given the endpoints."""
    pacer = Pacer(wiring.clock)
    with ExitStack() as stack:
        stack.enter_context(_stopping_on_signals(pacer))
        if options.state:
            stack.enter_context(keeping_state(wiring, options.state))
        endpoints = await _publish(wiring, options.port_offset, stack)
        for plc in wiring.project.plcs if options.watch else ():
            stack.callback(watch(wiring.controllers[plc.name], plc.path).cancel)
        on_ready(endpoints)
        await pacer.run(options.duration)
    await asyncio.sleep(0)  # closed transports release their sockets on the next turn


async def _publish(wiring: Wiring, port_offset: int, stack: ExitStack) -> list[str]:
    lines = []
    for plc in wiring.project.plcs:
        if plc.publish is None:
            continue
        for each in plc.ports:
            endpoint = Endpoint(plc.publish, each.port + plc.table.port_offset + port_offset)
            listener = HostListener(Port(wiring.controllers[plc.name], each.protocol, each.numbers))
            stack.callback(listener.close)
            try:
                await listener.open(endpoint)
            except (OSError, OverflowError) as error:
                code = getattr(error, "errno", None)
                reason = os.strerror(code) if code else str(error)
                if code == errno.EADDRINUSE:
                    reason = "the port is busy"
                keys = f"{each.key} or plc.{plc.name}.port_offset"
                if code == errno.EADDRNOTAVAIL or (code is None and isinstance(error, OSError)):
                    keys = f"plc.{plc.name}.publish"
                raise BenchError(
                    f"cannot listen on {endpoint}: {reason}; "
                    f"change {keys} in the project file, or pass --port-offset"
                ) from None
            lines.append(f"{plc.name} {each.protocol}://{endpoint}")
    return lines


@contextmanager
def _stopping_on_signals(pacer: Pacer) -> Iterator[None]:
    # signal.signal and not the loop's own handlers, which Windows lacks.
    loop = asyncio.get_running_loop()
    previous = {
        number: signal.signal(number, lambda *_: loop.call_soon_threadsafe(pacer.stop))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
