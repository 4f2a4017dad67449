"""A class from its start to Ctrl-C, and the addresses at which it is found."""

import asyncio
import gc
import logging
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path
from typing import NamedTuple

from cryptography import x509

from rungbox.base.host.errors import reason
from rungbox.base.host.stopping import stopping_on_request
from rungbox.classroom.room import Room
from rungbox.classroom.server import Site
from rungbox.classroom.shares import MeteredThreads
from rungbox.program.language.sketch.vocabulary import library
from rungbox.web import answers
from rungbox.web.replay import warm_up
from rungbox.wires.virtual import containment
from rungbox.wires.virtual.channel import Endpoint

_ADVICE = "cannot serve the class on {place}: {cause}; change --web-port or --web-host"
_BENCHES = ("rungbox.bench", "rungbox.plc", "rungbox.wires")
_UNROUTED = "192.0.2.1", 9  # an address for documentation
_THREADS = 3
_YOUNG_OBJECTS = 20_000  # more than the requests in flight hold, so that few of those grow old


class Tls(NamedTuple):
    context: ssl.SSLContext
    name: str | None  # the host that the certificate is for


def read_tls(certificate: Path, key: Path | None) -> Tls:
    """Raises OSError and ValueError."""
    context, data = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH), certificate.read_bytes()
    if key:
        key.stat()
    try:
        context.load_cert_chain(certificate, key, password="")
        extensions = x509.load_pem_x509_certificate(data).extensions
    except (ssl.SSLError, ValueError) as error:
        raise ValueError(
            f"{certificate}: give a certificate and its own private key, as PEM files without a "
            f"passphrase ({reason(error)})"
        ) from None
    with suppress(x509.ExtensionNotFound):
        names = extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        plain = (each for each in names.get_values_for_type(x509.DNSName) if "*" not in each)
        return Tls(context, next(plain, None))
    return Tls(context, None)


def own_address() -> str:
    """On the network that has the default route. Connecting a UDP socket sends nothing."""
    with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect(_UNROUTED)
        return str(probe.getsockname()[0])
    return socket.gethostname()


def address_for_students(bound: Endpoint, tls: Tls | None) -> str:
    host = bound.host
    if tls and tls.name and not ip_address(host).is_loopback:
        host = tls.name
    elif ip_address(host).is_unspecified:
        host = own_address()
    return f"{'https' if tls else 'http'}://{f'[{host}]' if ':' in host else host}:{bound.port}/"


async def serve(
    folder: Path,
    scratch: Path,
    wanted: Endpoint,
    tls: Tls | None,
    on_ready: Callable[[Room, str], None],
) -> None:
    """``on_ready`` is given the teacher's address. Raises BenchError, ValueError and OSError."""
    for wing in _BENCHES:  # what students' programs provoke is for their own pages
        logging.getLogger(wing).setLevel(logging.CRITICAL)
    logging.getLogger(containment.__name__).setLevel(logging.ERROR)
    asyncio.get_running_loop().set_default_executor(MeteredThreads(_THREADS))
    room, stopped = Room(folder, scratch), asyncio.Event()
    chores = [asyncio.create_task(each) for each in (room.keep_marking(), room.keep_tidy())]
    try:
        await room.read_folder()
        app = Site(room, wanted.host).application()
        with stopping_on_request(stopped.set):
            async with answers.listening(app, wanted, False, _ADVICE, tls and tls.context) as port:
                warm_up()
                library()
                gc.freeze()
                gc.set_threshold(_YOUNG_OBJECTS)
                room.address = address_for_students(wanted._replace(port=port), tls)
                # Without TLS, the token is better kept off the network.
                is_local = not tls and wanted.host == "0.0.0.0"
                own = f"http://127.0.0.1:{port}/" if is_local else room.address
                on_ready(room, f"{own}teacher/#token={room.register.settings.token}")
                await stopped.wait()
    finally:
        for each in chores:
            each.cancel()
        await asyncio.wait(chores)
        await room.close()
