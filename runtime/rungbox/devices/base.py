"""What every device model has."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from rungbox.comms.ftp.serving import Serving
from rungbox.links.faults import Conditions
from rungbox.links.lan import Interface, Lan
from rungbox.table import MemberTable


class DeviceTable(MemberTable):
    model: str


@dataclass(frozen=True)
class Site:
    """Where on the bench a device stands."""

    name: str
    folder: Path  # the project's
    lan: Lan
    address: str
    conditions: Conditions


class Model:
    table_type: ClassVar[type[DeviceTable]]

    def __init__(self, site: Site, table: Any) -> None:
        """Raises KeyProblem."""
        self.site, self.name, self.clock = site, site.name, site.lan.clock
        self.interface: Interface | None = None
        self.ftp_server: Serving | None = None

    def join_lan(self) -> Interface:
        site = self.site
        self.interface = self.interface or Interface(
            site.lan, site.name, site.address, site.conditions
        )
        return self.interface

    def read(self, item: str) -> Any:
        raise ValueError(f"{self.name} has nothing called {item} to read")

    def write(self, item: str, value: Any) -> None:
        raise ValueError(f"{self.name} has nothing called {item} to set")
