"""``ftp-server`` and ``ntp-server``: office servers, so that a bench needs nothing installed."""

from datetime import datetime, timedelta

from pydantic import Field, NaiveDatetime

from rungbox.base.host.card import Card
from rungbox.base.settings.logins import HostName
from rungbox.base.settings.table import Port, resolve
from rungbox.bench.equipment.base import DeviceTable, Item, Model, Site
from rungbox.wires.ftp.service import FolderServer
from rungbox.wires.ftp.serving import Serving, ServingTable
from rungbox.wires.protocols import sntp
from rungbox.wires.virtual.channel import Endpoint
from rungbox.wires.virtual.lan import UdpSocket


class _NamedTable(DeviceTable):
    host_name: HostName | None = None


class FtpServerTable(_NamedTable, ServingTable):
    folder: str


class NtpServerTable(_NamedTable):
    port: Port = sntp.PORT
    utc: NaiveDatetime | None = Field(
        default=None, ge=datetime(2000, 1, 1), lt=datetime(2100, 1, 1)
    )


class _Named(Model):
    def __init__(self, site: Site, table: _NamedTable) -> None:
        super().__init__(site, table)
        self.join_lan().host_names = (table.host_name.lower(),) if table.host_name else ()


class FtpServer(_Named):
    table_type = FtpServerTable

    def __init__(self, site: Site, table: FtpServerTable) -> None:
        super().__init__(site, table)
        self.ftp_server = Serving.of(table, Card(resolve(site.folder, table.folder)), site.folder)
        self.join_lan().service = FolderServer(self.ftp_server.service)


class NtpServer(_Named):
    table_type = NtpServerTable

    def __init__(self, site: Site, table: NtpServerTable) -> None:
        super().__init__(site, table)
        self._start = table.utc or self.clock.start_utc
        self.name_items(Item("utc", "the time that it gives", is_settable=False))
        self._socket = UdpSocket(self.join_lan(), table.port, "sntp", self._received)

    def read(self, item: str) -> datetime:
        if item != "utc":
            super().read(item)
        return self._start + timedelta(microseconds=self.clock.now)

    def _received(self, data: bytes, peer: Endpoint) -> None:
        if reply := sntp.reply(data, self.read("utc")):
            self._socket.send(reply, peer)
