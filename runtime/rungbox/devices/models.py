"""The device models, by the names that project files give them."""

from rungbox.devices.base import Model
from rungbox.devices.servers import FtpServer, NtpServer

MODELS: dict[str, type[Model]] = {"ftp-server": FtpServer, "ntp-server": NtpServer}
