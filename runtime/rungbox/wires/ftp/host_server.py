"""A member's FTP server on a host port: pyftpdlib, on a thread of its own."""

import datetime
import ipaddress
import os
import tempfile
from contextlib import suppress
from functools import reduce
from pathlib import Path
from threading import Event, Thread
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from OpenSSL import SSL
from pyftpdlib import authorizers, filesystems, handlers, ioloop, servers

from rungbox.base.host.card import Card, spelled_as_found
from rungbox.base.host.errors import reason
from rungbox.base.host.files import replace_file
from rungbox.wires.ftp.service import FolderServer
from rungbox.wires.ftp.serving import Serving
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.lan import Interface

MAX_CLIENTS = 16
_POLL_S = 0.1
# By the letters of pyftpdlib's permissions.
_ADDING, _CHANGING = frozenset("amw"), frozenset("adfmwMT")
_DESTROYING = frozenset({"APPE", "DELE", "RNFR", "RNTO", "STOR"})


class _CardFiles(filesystems.AbstractedFS):  # type: ignore[misc]
    """pyftpdlib itself refuses paths and links that leave the root."""

    def ftpnorm(self, ftppath: str) -> Any:
        return super().ftpnorm(ftppath.replace("\\", "/"))

    def ftp2fs(self, ftppath: str) -> str:
        """Upper and lower case are one, as on the card."""
        path: str = super().ftp2fs(ftppath)
        with suppress(OSError, ValueError):  # the command itself will say what is wrong
            parts = Path(path).relative_to(self.root).parts
            return str(reduce(spelled_as_found, parts, Path(self.root)))
        return path

    def open(self, filename: str, mode: str) -> Any:
        file = super().open(filename, mode)
        if file.writable():
            self.cmd_channel.shared.begin_upload(Path(filename).relative_to(self.root).parts, file)
        return file

    def chdir(self, path: str) -> None:
        """pyftpdlib's own would move the whole process there."""
        with os.scandir(path):
            self.cwd = self.fs2ftp(path)


class _Limited(handlers.FTPHandler):  # type: ignore[misc]
    """pyftpdlib's own limit counts its listener and the data connections too."""

    def handle(self) -> None:
        if len(self.server.ip_map) > MAX_CLIENTS:
            self.handle_max_cons()
        else:
            super().handle()


class _OnCard(handlers.FTPHandler):  # type: ignore[misc]
    """It obeys the card's faults, and leaves the logs their open files."""

    card: Card
    shared: FolderServer
    _as_sent = ""  # the latest command's argument

    def pre_process_command(self, line: str, cmd: str, arg: str) -> None:
        self._as_sent = arg
        super().pre_process_command(line, cmd, arg)

    def ftp_RNTO(self, path: str) -> Any:
        """A rename may change only the case, which ``ftp2fs`` has undone."""
        if path == self._rnfr and (name := self.fs.ftpnorm(self._as_sent).rpartition("/")[2]):
            path = str(Path(path).with_name(name))
        return super().ftp_RNTO(path)

    def process_command(self, cmd: str, *args: Any, **kwargs: Any) -> None:
        permission = self.proto_cmds.get(cmd, {}).get("perm")
        try:
            if permission in _CHANGING:
                self.card.require_writable(grows=permission in _ADDING)
            elif permission:
                self.card.require_present()
            if cmd in _DESTROYING and self.authenticated:
                self.card.require_closed(Path(args[0]))
        except OSError as error:
            cause = reason(error)
            self.respond(f"550 {cause[:1].upper()}{cause[1:]}.")
        else:
            super().process_command(cmd, *args, **kwargs)


class _Listener(servers.FTPServer):  # type: ignore[misc]
    def handle_accept(self) -> None:
        """pyftpdlib would close the port. Windows fails an accept if the client has reset."""
        with suppress(OSError):
            super().handle_accept()


class HostFtpServer:
    def __init__(
        self,
        serving: Serving,
        interface: Interface,
        endpoint: Endpoint,
        kept_certificate: Path | None,
    ) -> None:
        """Raises OSError if the port cannot be opened, and ValueError for a bad certificate."""
        service = serving.service
        bases = (_Limited, _OnCard, *[handlers.TLS_FTPHandler] * service.offers_tls)
        handler: Any = type("Handler", bases, {"abstracted_fs": _CardFiles, "banner": "FP0H"})
        handler.authorizer, handler.timeout = authorizers.DummyAuthorizer(), serving.idle_s
        handler.authorizer.add_user(
            service.user, service.password, str(service.card.folder([]).resolve()), "elradfmwT"
        )
        if service.offers_tls:
            handler.ssl_context = _context(serving, endpoint.host, kept_certificate)
            handler.tls_control_required = handler.tls_data_required = service.requires_tls
        self._loop, self._handler = ioloop.IOLoop(), handler
        self._server = _Listener(tuple(endpoint), handler, self._loop)
        assert isinstance(interface.service, FolderServer)
        handler.card, handler.shared = interface.service.service.card, interface.service
        self._interface, self._shared, self._stopping = interface, interface.service, Event()
        self._thread = Thread(target=self._serve, name="ftp", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopping.set()
        self._thread.join(1)

    def _serve(self) -> None:
        while not self._stopping.is_set():
            self._loop.loop(_POLL_S, blocking=False)
            sessions = [
                each for each in self._loop.socket_map.values() if isinstance(each, self._handler)
            ]
            for each in sessions if not self._interface.is_up else ():
                each.close()
            self._shared.outsiders = len(sessions)
        self._server.close_all()


def _context(serving: Serving, host: str, kept: Path | None) -> SSL.Context:
    context = SSL.Context(SSL.TLS_SERVER_METHOD)
    context.set_min_proto_version(SSL.TLS1_2_VERSION)
    context.set_session_id(b"rungbox")
    with tempfile.TemporaryDirectory() as scratch:
        certificate = serving.certificate or kept or Path(scratch, "generated.pem")
        if not (serving.certificate or certificate.exists()):
            replace_file(certificate, self_signed(host), private=True)
        try:
            context.use_certificate_chain_file(str(certificate))
            context.use_privatekey_file(str(serving.key or certificate))
            context.check_privatekey()
        except SSL.Error:
            raise ValueError(
                f"{certificate} and its key are not a matching pair in PEM form"
            ) from None
    return context


def self_signed(host: str) -> bytes:
    """A key and its certificate, in PEM form."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Rungbox FP0H")])
    names = [x509.DNSName("localhost"), x509.IPAddress(ipaddress.ip_address(host))]
    start = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days=1)
    end = start + datetime.timedelta(days=3650)
    builder = x509.CertificateBuilder(
        name, name, key.public_key(), x509.random_serial_number(), start, end
    )
    certificate = builder.add_extension(x509.SubjectAlternativeName(names), False).sign(
        key, hashes.SHA256()
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return private + certificate.public_bytes(pem)
