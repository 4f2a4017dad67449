"""The keys of an FTP server, for a PLC and for the ``ftp-server`` device."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from rungbox.comms.ftp.remote import FolderService
from rungbox.comms.ftp.settings import FACTORY_PASSWORD, FACTORY_USER, Login
from rungbox.storage.card import Card
from rungbox.table import KeyProblem, Port, Table, resolve


class ServingTable(Table):
    port: Port = 21
    user: Login = FACTORY_USER
    password: Login = Field(default=FACTORY_PASSWORD, repr=False)
    tls: bool = False
    allow_plain: bool = False
    certificate: str | None = None
    key: str | None = None
    idle_s: int = Field(default=300, ge=300, le=42_949_672)


@dataclass(frozen=True)
class Serving:
    service: FolderService
    certificate: Path | None
    key: Path | None
    idle_s: int

    @classmethod
    def of(cls, table: ServingTable, card: Card, folder: Path, prefix: str = "") -> "Serving":
        files = {}
        for key in ("certificate", "key"):
            if written := getattr(table, key):
                files[key] = resolve(folder, written)
                if not (table.tls and files[key].is_file()):
                    raise KeyProblem(prefix + key, f"it needs tls = true, and a file at {written}")
        requires_tls = table.tls and not table.allow_plain
        service = FolderService(
            card, table.port, table.user, table.password, table.tls, requires_tls
        )
        return cls(service, files.get("certificate"), files.get("key"), table.idle_s)
