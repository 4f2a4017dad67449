"""The public face of a device or a plant."""

from typing import Any

from rungbox.bench.equipment.base import Model
from rungbox.bench.plants.plant import Plant
from rungbox.bench.running.naming import item_probe


class Handle:
    """``bench["oven"]``: its items, by name."""

    def __init__(self, owner: Model | Plant) -> None:
        self._owner = owner

    def __getitem__(self, item: str) -> Any:
        return item_probe(self._owner, item).value()

    def __setitem__(self, item: str, value: Any) -> None:
        item_probe(self._owner, item).write(value)

    def __repr__(self) -> str:
        return f"<{self._owner.name}>"
