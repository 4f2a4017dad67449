"""Numbers to characters and back, and check codes: what serial drivers are built of."""

import re

from rungbox.instructions.cpu import Cpu, OperationError, within
from rungbox.instructions.register import Register
from rungbox.instructions.registry import body
from rungbox.protocols import checksums
from rungbox.protocols.control import to_hex

_CHECK_CODES = {
    0x0: (checksums.byte_sum, 1),
    0x1: (checksums.negated_sum, 1),
    0x2: (checksums.parity, 1),
    0xA: (checksums.crc16, 2),
}
_HEX, _DIGITS, _DECIMAL = map(re.compile, (rb"[0-9A-F]+", rb"[0-9]+", rb" *[-+]? *[0-9]+"))
_FORMAT = re.compile(rb"(16|32)([-+])([DH])")
_MOST = 32767


def _matching(pattern: re.Pattern[bytes], text: bytes, kind: str) -> str:
    if not pattern.fullmatch(text):
        raise OperationError(f"{text.decode('latin-1')[:40]!a} is not {kind}")
    return text.decode()


def _bytes_of(digits: str, high_first: bool = False) -> bytes:
    even = len(digits) + len(digits) % 2
    if high_first:
        return bytes.fromhex(digits.rjust(even, "0"))[::-1]
    return bytes.fromhex(digits.ljust(even, "0"))


def _aligned(value: int, width: int) -> bytes:
    if len(str(value)) > width:
        raise OperationError(f"{value} does not fit in {width} characters")
    return str(value).rjust(width).encode()


def _integer(text: bytes, bits: int) -> int:
    digits = _matching(_DECIMAL, text, "a decimal number").replace(" ", "")
    magnitude = digits.lstrip("+-0")[:12] or "0"
    value = int(magnitude) * (-1 if digits.startswith("-") else 1)
    return within("the number", value, -(1 << bits - 1), (1 << bits - 1) - 1)


@body(70)
def check_code(cpu: Cpu, s1: Register, s2: Register, s3: Register, d: Register) -> None:
    if s1.digit(0) not in _CHECK_CODES:
        raise OperationError(f"method {s1.digit(0):X} is unknown; the methods are 0, 1, 2 and A")
    method, size = _CHECK_CODES[s1.digit(0)]
    as_text = within("digit 3 of the control word", s1.digit(3), 0, 1)
    data = s2.read_bytes(within("the byte count", s3.value, 1, _MOST), s1.digit(1))
    code = method(data).to_bytes(size, "little")
    d.write_bytes(to_hex(code) if as_text else code, s1.digit(2))


@body(71)
def bytes_to_hex(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    d.write_bytes(to_hex(s1.read_bytes(within("the byte count", s2.value, 1, _MOST))))


@body(72)
def hex_to_bytes(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    text = s1.read_bytes(within("the character count", s2.value, 1, _MOST))
    d.write_bytes(_bytes_of(_matching(_HEX, text, "upper-case hex")))


def _high_first(control: Register) -> bool:
    return bool(within("digit 3 of the control word", control.digit(3), 0, 1))


@body(73)
def bcd_to_text(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    data = s1.read_bytes(within("the byte count", s2.digit(0), 1, 4))
    d.write_bytes(
        _matching(_DIGITS, to_hex(data[::-1] if _high_first(s2) else data), "BCD").encode()
    )


@body(74)
def text_to_bcd(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    text = s1.read_bytes(within("the character count", s2.digit(0), 1, 8))
    d.write_bytes(_bytes_of(_matching(_DIGITS, text, "all digits"), _high_first(s2)))


@body(75, 77)
def integer_to_text(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    d.write_bytes(_aligned(s1.value, s2.value))


@body(76, 78)
def text_to_integer(cpu: Cpu, s1: Register, s2: Register, d: Register) -> None:
    d.value = _integer(s1.read_bytes(within("the character count", s2.value, 1, _MOST)), d.size)


class _Layout:
    """How F250 to F252 lay values out as text."""

    def __init__(self, form: Register, control: Register) -> None:
        found = _FORMAT.fullmatch(form.text.upper())
        if not found:
            raise OperationError('the format is not one such as "16-D", "32+H" or "16-H"')
        self.size, self.high_first, self.is_hex = (
            int(found[1]) // 8,
            found[2] == b"-",
            found[3] == b"H",
        )
        self.count, self.offset, self.width = control.bits >> 8, control.digit(1), control.digit(0)
        if self.is_hex:
            within("the width", self.width, 0, 2 * self.size)

    def to_text(self, data: bytes) -> bytes:
        if self.is_hex:
            digits = self.width or 2 * self.size
            text = to_hex(data[::-1])[-digits:] if self.high_first else to_hex(data)[:digits]
        else:
            value = int.from_bytes(data, "little", signed=True)
            text = _aligned(value, self.width or len(str(value)))
        return text if self.width else text + b","

    def to_bytes(self, text: bytes) -> bytes:
        if not self.is_hex:
            return _integer(text, 8 * self.size).to_bytes(self.size, "little", signed=True)
        within("the number of hex digits", len(text), 1, 2 * self.size)
        digits = _matching(_HEX, text, "upper-case hex")
        return _bytes_of(digits, self.high_first).ljust(self.size, b"\0")

    def fields(self, source: Register) -> list[bytes]:
        if self.width:
            text = source.read_bytes(self.count * self.width, self.offset)
            return [text[at : at + self.width] for at in range(0, len(text), self.width)]
        longest = max(0, min(16 * self.count, 2 * source.room - self.offset))
        pieces = source.read_bytes(longest, self.offset).split(b",")[:-1]
        # A field without its comma is no number.
        return (pieces + [b""] * self.count)[: self.count]


@body(250)
def values_to_text(cpu: Cpu, s1: Register, s2: Register, s3: Register, d: Register) -> None:
    layout = _Layout(s1, s3)
    data, size = s2.read_bytes(layout.count * layout.size), layout.size
    texts = [layout.to_text(data[at : at + size]) for at in range(0, len(data), size)]
    d.write_bytes(b"".join(texts), layout.offset)


@body(251)
def text_to_values(cpu: Cpu, s1: Register, s2: Register, s3: Register, d: Register) -> None:
    layout = _Layout(s1, s3)
    d.write_bytes(b"".join(map(layout.to_bytes, layout.fields(s2))))


@body(252)
def check_text(cpu: Cpu, s1: Register, s2: Register, s3: Register) -> None:
    layout = _Layout(s1, s3)
    fields = layout.fields(s2)
    try:
        for each in fields:
            layout.to_bytes(each)
    except OperationError:
        cpu.set_equal(False)
    else:
        cpu.set_equal(True)
