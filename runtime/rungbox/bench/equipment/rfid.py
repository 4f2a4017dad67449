"""``rfid-reader``: it sends the text of the tag in front of it."""

from typing import Any

from rungbox.bench.equipment.base import Control, Item, Model, Site
from rungbox.bench.equipment.got.readers import READER_UART
from rungbox.bench.equipment.instruments import MAX_TEXT, Text, as_bytes
from rungbox.bench.equipment.ports import SerialDeviceTable, SerialLink


class RfidReaderTable(SerialDeviceTable):
    header: Text = ""
    terminator: Text = "\r"
    request: Text = ""


class RfidReader(Model):
    """With a ``request`` it speaks when it is asked, and without one when a tag arrives."""

    table_type = RfidReaderTable

    def __init__(self, site: Site, table: RfidReaderTable) -> None:
        super().__init__(site, table)
        self._table, self._tag, self._heard = table, "", b""
        self._link = SerialLink(self, table, READER_UART, "general", lambda _: self)
        self.name_items(Item("tag", "the tag in front of it; empty for none", type="text"))
        self.face = [Control("scan", "tag")]

    def forget(self) -> None:
        self._tag = ""

    def read(self, item: str) -> Any:
        return self._tag if item == "tag" else super().read(item)

    def write(self, item: str, value: Any) -> None:
        if item != "tag":
            super().write(item, value)
        as_bytes(value)
        self._tag = value
        if not self._table.request:
            self._send_tag()

    def feed(self, data: bytes) -> None:
        if request := as_bytes(self._table.request):
            *asked, rest = (self._heard + data).split(request)
            self._heard = rest[-MAX_TEXT:]
            for _ in asked:
                self._send_tag()

    def drop_partial_frame(self) -> None:
        self._heard = b""

    def _send_tag(self) -> None:
        if self._tag:
            parts = self._table.header, self._tag, self._table.terminator
            self._link.send(b"".join(map(as_bytes, parts)))
