"""A PLC's keys for its SD card, FTP, SNTP and logs, as settings."""

from pathlib import Path

from rungbox.base.host.card import Card
from rungbox.base.settings.table import KeyProblem, about_key, resolve
from rungbox.bench.project.schema import PlcTable
from rungbox.plc.comms.ftp.client import ClientSettings
from rungbox.plc.comms.ftp.settings import Transfer
from rungbox.plc.comms.services import ServiceSettings
from rungbox.plc.storage.logs.settings import LogSettings
from rungbox.program.language.program import Program
from rungbox.program.language.rules.operand_strings import split_path
from rungbox.wires.ftp.serving import Serving


def service_settings(table: PlcTable, program: Program, folder: Path) -> ServiceSettings:
    card = Card(resolve(folder, table.sd_card)) if table.sd_card else None
    if card is None and (table.log or table.ftp_server):
        raise KeyProblem(
            "log" if table.log else "ftp_server", 'it needs a card; add sd_card = "sd"'
        )
    serving = None
    if table.ftp_server and card:
        serving = Serving.of(table.ftp_server, card, folder, "ftp_server.")
        if table.ftp_server.tls and any(server.tls for server in table.ftp.server):
            raise KeyProblem(
                "ftp_server.tls", "the FP0H cannot use TLS as server and as client at once"
            )
    logs = {
        int(label): LogSettings.of(
            each, f"log.{label}", program.device, lambda d: program.comments.get(d, "")
        )
        for label, each in table.log.items()
    }
    return ServiceSettings(
        card, _client(table, folder), serving, table.sntp, logs, table.sd_card_mb << 20
    )


def _client(table: PlcTable, folder: Path) -> ClientSettings:
    transfers, uploads = [], {}
    for position, each in enumerate(table.ftp.transfer):
        with about_key(f"ftp.transfer.{position}"):
            transfers.append(_served(Transfer.of(each.as_f471(), table.system.dt), table))
    for label, log in table.log.items():
        if upload := log.upload:
            with about_key(f"log.{label}.upload"):
                transfer = Transfer(
                    upload.server, "putfile", upload.rename, remote=split_path(upload.folder)
                )
                uploads[int(label)] = _served(transfer, table)
    verify = table.ftp.verify
    if isinstance(verify, str) and not resolve(folder, verify).is_file():
        raise KeyProblem("ftp.verify", f"there is no file {verify}")
    return ClientSettings(
        table.ftp.server,
        transfers,
        uploads,
        resolve(folder, verify) if isinstance(verify, str) else verify,
        table.encoding,
    )


def _served(transfer: Transfer, table: PlcTable) -> Transfer:
    if not 0 <= transfer.server < len(table.ftp.server):
        raise ValueError(f"there is no server {transfer.server}; ftp.server tables count from 0")
    return transfer
