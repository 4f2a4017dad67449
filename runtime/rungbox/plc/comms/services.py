"""What runs beside a PLC's program: FTP, SNTP, ping, EtherNet/IP, the logs and the card."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial

from rungbox.base.host.card import Card
from rungbox.base.memory import special
from rungbox.plc.comms.card_slot import CardSlot
from rungbox.plc.comms.ethernet import Ethernet
from rungbox.plc.comms.ethernet_ip.unit import EthernetIp
from rungbox.plc.comms.ftp.client import ClientSettings, FtpClient
from rungbox.plc.comms.ping import Pinger
from rungbox.plc.comms.sntp import SntpClient, SntpTable
from rungbox.plc.storage.logs.folder import open_files
from rungbox.plc.storage.logs.recorder import Recorder
from rungbox.plc.storage.logs.settings import LogSettings
from rungbox.plc.storage.logs.writer import LogWriter
from rungbox.program.language.rules.card import CardPath
from rungbox.wires.ftp.service import FolderServer
from rungbox.wires.ftp.serving import Serving

_USER_CERTIFICATE = 0x0100


@dataclass(frozen=True)
class ServiceSettings:
    card: Card | None = None
    ftp: ClientSettings = field(default_factory=ClientSettings)
    ftp_server: Serving | None = None
    sntp: SntpTable = field(default_factory=SntpTable.model_construct)
    logs: Mapping[int, LogSettings] = field(default_factory=dict)
    card_size: int = 0  # in bytes


class Services:
    def __init__(
        self, ethernet: Ethernet, settings: ServiceSettings, set_time: Callable[[datetime], None]
    ) -> None:
        self._station, self._server = ethernet.station, settings.ftp_server
        card = settings.card and Card(settings.card.root)  # faults are this bench's alone
        self.ftp = FtpClient(ethernet, card, settings.ftp)
        self.sntp = SntpClient(ethernet, settings.sntp, set_time)
        self.pinger = Pinger(ethernet)
        cyclic = ethernet.settings.ethernet_ip
        self.ethernet_ip = EthernetIp(ethernet, cyclic) if cyclic else None
        self.logs: dict[int, Recorder] = {}
        station, workers = ethernet.station, ethernet.interface.lan.workers
        for number, each in settings.logs.items():
            assert card
            label, upload = f"{station.name} LOG{number}", partial(self.ftp.upload_log, number)
            deleted = partial(self.ftp.log_deleted, number)
            writer = LogWriter(label, number, each, card, station.clock, workers, upload, deleted)
            self.logs[number] = Recorder(station, each, writer)
        if card:
            card.open_logs = self._open_logs
        self._served: FolderServer | None = None
        if self._server:
            assert card
            self._served = FolderServer(replace(self._server.service, card=card))
            ethernet.interface.service = self._served
        self.card = CardSlot(
            station,
            ethernet.interface,
            card,
            settings.card_size,
            self._flush_logs,
            self._card_users,
        )
        self._show()

    @property
    def serves_tls(self) -> bool:
        return bool(self._server and self._server.service.offers_tls)

    def power_on(self) -> None:
        self.ftp.power_on()
        self.sntp.power_on()
        if self.ethernet_ip:
            self.ethernet_ip.power_on()
        self.card.power_on()
        self._show()

    def set_running(self, running: bool) -> None:
        if self.ethernet_ip and not running:
            self.ethernet_ip.leave_run()
        if not running:
            self.card.leave_run()
        for recorder in self.logs.values():
            (recorder.enter_run if running else recorder.stop)()

    def on_new_minute(self, moment: datetime) -> None:
        self.sntp.on_new_minute(moment)
        for recorder in self.logs.values():
            recorder.on_new_minute(moment)

    def _flush_logs(self) -> None:
        for recorder in self.logs.values():
            recorder.writer.flush()

    def _open_logs(self) -> dict[tuple[str, ...], str]:
        return {
            open_files(number, each.settings.table): f"LOG{number}"
            for number, each in self.logs.items()
            if each.is_on
        }

    def _card_users(self) -> dict[CardPath, str]:
        users = self._open_logs() | {parts: f"FTP {slot}" for parts, slot in self.ftp.card_files()}
        if self._served:
            users |= dict.fromkeys(self._served.arriving, "a client of the FTP server")
        return {CardPath(parts): user for parts, user in users.items()}

    def _show(self) -> None:
        has_own = bool(self._server and self._server.certificate)
        self._station.memory.set_word(special.CERTIFICATE_STATE, _USER_CERTIFICATE * has_own)
