"""How a project file names a block of cyclic data."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from rungbox.base.settings.table import Table, spelled
from rungbox.wires.protocols.ethernet_ip.connections import Name

Instance = Annotated[int, Field(ge=1, le=0xFFFF)]
Tag = Annotated[str, spelled("[!-~]{1,64}", "be 1 to 64 ASCII characters, without spaces")]


class NamedTable(Table):
    instance: Instance | None = None
    tag: Tag | None = None

    @property
    def name(self) -> Name:
        return self.tag or self.instance or 0

    @model_validator(mode="after")
    def _check_name(self) -> Self:
        if (self.instance is None) == (self.tag is None):
            raise ValueError('give either an instance, as instance = 100, or a tag, as tag = "Out"')
        return self
