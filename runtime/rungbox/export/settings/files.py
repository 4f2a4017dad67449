"""The FTP server, the FTP client and the logs."""

from collections.abc import Iterator

from rungbox.base.memory.formats import Text
from rungbox.bench.project.loading import PlcEntry
from rungbox.export.settings.ethernet import unreachable
from rungbox.export.settings.page import Item, Page, Term, counted, missing, secret, switch
from rungbox.plc.comms.ftp.settings import Server, Transfer, TransferTable
from rungbox.plc.storage.logs.layout import type_name
from rungbox.plc.storage.logs.settings import LogSettings
from rungbox.wires.ftp.serving import FACTORY_PASSWORD, FACTORY_USER

_CLIENT = ("Options", "FTP client settings")
_LOGS = "Logging/trace settings"
_FTP_PORT = 21
_TLS = "Use SSL/TLS communication (Explicit mode)"
_PUT = Term("Send (PUT) overwrite"), Term("Send (PUT) rename")
_STAMPS = {"": "Do not add", "TOP": "Add (prefix)", "END": "Add (suffix)"}
_TYPES = {
    "BIT": "bit",
    "SS": "signed 16-bit integer",
    "US": "unsigned 16-bit integer",
    "SL": "signed 32-bit integer",
    "UL": "unsigned 32-bit integer",
    "SF": "single-precision real",
}


def ftp_server_pages(plc: PlcEntry) -> Iterator[Page]:
    if not (table := plc.table.ftp_server):
        return
    items = [
        switch("", "Use of FTP server", True),
        missing("port", table.port != _FTP_PORT, "the FP0H has no setting for this port"),
        switch("tls", _TLS, table.tls),
        switch("allow_plain", "Allow unencrypted connections", table.allow_plain, table.tls),
        Item("idle_s", "FTP server disconnect time", f"{table.idle_s:.1f}", "300.0", remark="s"),
        Item("user", "User name", table.user, FACTORY_USER),
        secret("password", "Password", table.password != FACTORY_PASSWORD, has_default=True),
    ]
    yield Page(("Options", "FTP server settings"), "ftp_server", items, "3.5.2")
    items = [
        Item("certificate", "Certificate file", table.certificate),
        Item("key", "Key file", table.key),
    ]
    path = ("Tools", "PLC security settings", "SSL/TLS certificate management")
    yield Page(path, "ftp_server", items, "3.7.1", "FPWIN must be online for this.")


def ftp_client_pages(plc: PlcEntry) -> Iterator[Page]:
    client = plc.table.ftp
    verifies = client.verify is not False and any(each.tls for each in client.server)
    items = [
        switch("", "Use the FTP client function", bool(client.server)),
        missing("verify", verifies, "the FP0H checks no server's certificate"),
    ]
    yield Page((*_CLIENT, "Basic settings"), "ftp", items, "9.4.1")
    for number, server in enumerate(client.server):
        path = (*_CLIENT, "Basic settings", f"FTP server setting ID: {number}")
        yield Page(path, f"ftp.server.{number}", _server(server), "9.4.1")
    for number, table in enumerate(client.transfer):
        path = (*_CLIENT, "FTP file transfer settings", f"Transfer setting ID: {number}")
        items = _transfer(table.as_f471(), Transfer.of(table.as_f471(), plc.program.system.dt))
        yield Page(path, f"ftp.transfer.{number}", items, "9.4.2 to 9.4.5")
    for label, log in sorted(plc.table.log.items()):
        if upload := log.upload:
            path = (*_CLIENT, "Logging/trace transfer settings", f"Log send setting ID: {label}")
            items = [
                Item("server", "FTP server", upload.server),
                Item("rename", "Transfer operation", _PUT[upload.rename], _PUT[0]),
                Item("folder", "Transfer destination setting", upload.folder),
            ]
            yield Page(path, f"log.{label}.upload", items, "9.5.2")


def _server(server: Server) -> list[Item]:
    return [
        Item("host", "IP address or host name", server.host, lack=unreachable(server.host)),
        Item("port", "Port number", server.port, _FTP_PORT),
        Item("user", "User name", server.user),
        secret("password", "Password", server.password != FACTORY_PASSWORD, has_default=False),
        switch("tls", _TLS, server.tls),
        Item("passive", "Open method", "Passive" if server.passive else "Active", "Active"),
        counted("timeout_s", "Time-out", server.timeout_s, 1, "s", 60),
        Item("retries", "Number of retries", server.retries, 3),
        counted("retry_s", "Retry interval", server.retry_s, 1, "s", 600),
    ]


def _transfer(table: TransferTable, transfer: Transfer) -> list[Item]:
    is_put, data = table.action.startswith("put"), transfer.data
    items = [
        Item("server", "FTP server", table.server),
        Item("action", "Transfer target", Term("Device" if data else "File")),
        Item("rename", "Transfer operation", _PUT[table.rename] if is_put else Term("Get (GET)")),
        switch("delete", "Delete the file after transfer", table.delete),
    ]
    if not data:
        return [
            *items,
            Item("source", "Transfer source", table.source),
            Item("target", "Transfer destination", table.target),
        ]
    area, file = data.first.area, table.target.partition(",")[0] if is_put else table.target
    return [
        *items,
        Item("source", "Device code", area.prefix),
        Item("source", "Device number", area.first + data.first.offset),
        Item("source", "Number of transfer points", data.count),
        Item("source", "Conversion method", data.conversion.name),
        Item("source", "Line feed position", data.per_line, applies=is_put),
        Item("target", "Transfer destination" if is_put else "Transfer source", file),
        Item("target", "Add date and time", Term(_STAMPS[transfer.stamp]), applies=is_put),
    ]


def log_pages(plc: PlcEntry) -> Iterator[Page]:
    for number, log in sorted(plc.services.logs.items()):
        remark = "A log needs an SD card. FPWIN's defaults are not known, so all is listed."
        yield Page((_LOGS, f"LOG{number}"), f"log.{number}", list(_log(log)), remark=remark)


def _log(log: LogSettings) -> Iterator[Item]:
    table, is_trace = log.table, log.table.mode == "trace"
    closing = "Stop trigger" if is_trace else "Close the file"
    yield Item("mode", "Application", "Trace" if is_trace else "Logging")
    yield Item("name", "File name", table.name)
    yield Item("start", "Start", "On entering RUN" if table.start == "auto" else "By F420")
    yield Item("every", "Record trigger: period", table.every)
    yield Item("on", "Record trigger: bit", log.trigger)
    yield Item("records", "Records in a file", table.records)
    yield Item("close_every", f"{closing}: period", table.close_every)
    yield Item("close_at", f"{closing}: time of day", table.close_at)
    yield Item("close_on", f"{closing}: bit", log.closer)
    yield Item(
        "records_after", "Records after the stop trigger", table.records_after, None, is_trace
    )
    yield Item("files", "Files to keep", table.files)
    yield Item("header", "Header rows", ", ".join(table.header) or "none")
    for position, column in enumerate(log.columns):
        view = column.view
        kind = (
            f"string of {view.format.length} bytes"
            if isinstance(view.format, Text)
            else _TYPES[type_name(column)]
        )
        parts = {"name": column.name, "comment": column.comment, "unit": column.unit}
        yield Item(
            " ".join(f"data.{position}.{key}" for key in ("device", *parts)),
            f"Data {position + 1}",
            f"{view.device}, {kind}",
            remark="; ".join(f"{key}: {text}" for key, text in parts.items() if text),
        )
