"""The Identity object, which tells a scanner what it has found."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from rungbox.wires.protocols.ethernet_ip.encapsulation import SocketAddress
from rungbox.wires.protocols.ethernet_ip.status import Extended, connection_failure

STATUS_ATTRIBUTE = 5
CONFIGURED = 0x0004

_OWNED, _NO_CONNECTION, _RUNNING, _IDLE = 0x0001, 0x0030, 0x0060, 0x0070
_OPERATIONAL = b"\x03"
_KEY, _MAY_BE_LATER = struct.Struct("<HHHBB"), 0x80


def status_word(running: Sequence[bool]) -> int:
    """From whether each cyclic connection's originator is in RUN."""
    return _OWNED | (_RUNNING if any(running) else _IDLE) if running else _NO_CONNECTION


class Identity(NamedTuple):
    vendor: int
    device_type: int
    product_code: int
    revision: tuple[int, int]
    serial_number: int
    name: str

    def attributes(self, status: int) -> dict[int, bytes]:
        numbers = self.vendor, self.device_type, self.product_code
        values = [
            *(each.to_bytes(2, "little") for each in numbers),
            bytes(self.revision),
            status.to_bytes(2, "little"),
            self.serial_number.to_bytes(4, "little"),
            bytes([len(self.name)]) + self.name.encode("ascii"),
        ]
        return dict(enumerate(values, 1))

    def listed(self, status: int, at: SocketAddress) -> bytes:
        """As ListIdentity gives it, after the encapsulation's version."""
        return b"\1\0" + at.encode() + b"".join(self.attributes(status).values()) + _OPERATIONAL

    def require_key(self, key: bytes) -> None:
        """An electronic key, in which 0 matches anything. Raises CipError."""
        vendor, device_type, product, major, minor = _KEY.unpack(key)
        own_major, own_minor = self.revision
        minors = range(own_minor + 1) if major & _MAY_BE_LATER else (0, own_minor)
        major &= ~_MAY_BE_LATER
        matches = {
            Extended.VENDOR_OR_PRODUCT_MISMATCH: vendor in (0, self.vendor)
            and product in (0, self.product_code),
            Extended.DEVICE_TYPE_MISMATCH: device_type in (0, self.device_type),
            Extended.REVISION_MISMATCH: not major or (major == own_major and minor in minors),
        }
        for code, does_match in matches.items():
            if not does_match:
                raise connection_failure(
                    code,
                    f"the key is for another product; this is vendor {self.vendor}, type "
                    f"{self.device_type}, product {self.product_code}, revision "
                    f"{own_major}.{own_minor}",
                )
