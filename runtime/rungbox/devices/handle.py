"""The public face of a device."""

from typing import Any

from rungbox.devices.base import Model


class DeviceHandle:
    """``bench["oven"]``: a device's items, by name."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def __getitem__(self, item: str) -> Any:
        return self._model.read(item)

    def __setitem__(self, item: str, value: Any) -> None:
        self._model.write(item, value)

    def __repr__(self) -> str:
        return f"<device {self._model.name}>"
