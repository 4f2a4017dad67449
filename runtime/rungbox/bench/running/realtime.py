"""A bench in real time, with its server ports open on the host."""

import asyncio
import errno
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, ExitStack, closing, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from rungbox.base.host.pacer import Pacer
from rungbox.base.host.stopping import stopping_on_request
from rungbox.bench.project.network_settings import port_key
from rungbox.bench.running.ftp_servers import publish_ftp
from rungbox.bench.running.serial_outlets import open_outlets
from rungbox.bench.running.state import keeping_state, save_regularly
from rungbox.bench.running.watching import watch
from rungbox.bench.running.wiring import BenchError, Wiring
from rungbox.wires.gateway.network import HostGateway, Publication, Published, PublishError

LAST_UPLOADS_S = 5


@dataclass(frozen=True)
class Options:
    duration: int | None = None
    port_offset: int = 0
    state: Path | None = None
    watch: bool = False
    # A front end, which runs as long as the bench does and gives its own endpoint's line.
    front_end: Callable[[Pacer], AbstractAsyncContextManager[str]] | None = None


async def run_in_real_time(
    wiring: Wiring, options: Options, on_ready: Callable[[list[str]], None]
) -> None:
    """Run until the time is up or a signal comes. ``on_ready`` is given the endpoints."""
    pacer = Pacer(wiring.clock)
    wiring.lan.workers.pacer = pacer
    with ExitStack() as stack:
        stack.callback(pacer.stop)
        stack.enter_context(stopping_on_request(pacer.stop))
        if options.state:
            save = stack.enter_context(keeping_state(wiring, options.state))
            stack.callback(asyncio.create_task(save_regularly(save, pacer)).cancel)
        endpoints = await _publish(wiring, pacer, options.port_offset, stack)
        endpoints += publish_ftp(wiring, options.port_offset, options.state, stack)
        endpoints += open_outlets(wiring, pacer, stack)
        for plc in wiring.project.plcs if options.watch else ():
            stack.callback(watch(wiring.controllers[plc.name], plc.path).cancel)
        async with options.front_end(pacer) if options.front_end else nullcontext("") as line:
            on_ready(endpoints + [line] * bool(line))
            await pacer.run(options.duration)
        wiring.shut_down()
        await wiring.lan.workers.finish()
        if options.state:
            save()  # first, since Windows may not wait for the uploads
        await _upload_last_logs(wiring)
    await asyncio.sleep(0)  # closed transports release their sockets on the next turn


async def _upload_last_logs(wiring: Wiring) -> None:
    clients = [each.services.ftp for each in wiring.controllers.values()]
    with suppress(TimeoutError):
        async with asyncio.timeout(LAST_UPLOADS_S):
            await asyncio.gather(*(each.upload_unsent() for each in clients))
    wiring.name_unsent_logs()


async def _publish(wiring: Wiring, pacer: Pacer, port_offset: int, stack: ExitStack) -> list[str]:
    publications = {
        each.interface: Publication(each.publish, each.port_offset + port_offset)
        for each in wiring.members.values()
        if each.publish and each.interface
    }
    gateway = stack.enter_context(closing(HostGateway(pacer, publications)))
    try:
        await gateway.publish()
    except PublishError as error:
        raise BenchError(_advice(error, wiring)) from None
    wiring.lan.gateway = gateway
    return [_url(what._replace(endpoint=at.endpoint)) for what, at in gateway.open_ports.items()]


def _url(port: Published) -> str:
    interface = port.interface
    if port.transport == "udp":
        return f"{interface.name} {interface.sockets[port.port].protocol}+udp://{port.endpoint}"
    return f"{interface.name} {interface.servers[port.port].protocol}://{port.endpoint}"


def _advice(error: PublishError, wiring: Wiring) -> str:
    name, what = error.what.interface.name, error.what
    member, key = wiring.members[name].key, "port"
    if error.errno == errno.EADDRNOTAVAIL:
        return f"{error}; change {member}.publish in the project file"
    if controller := wiring.controllers.get(name):
        connections = controller.ethernet.settings.connections.items()
        bound = (n for n, c in connections if c.binds_port and (c.transport, c.port) == what[1:3])
        first = min(bound, default=None)
        key = (
            "ethernet_ip.port" if first is None else port_key(wiring.project.table.plc[name], first)
        )
    return (
        f"{error}; change {member}.{key} or "
        f"{member}.port_offset in the project file, or pass --port-offset"
    )
