"""The lesson's instrument."""


class Scale:
    terminator = b"\r"

    def __init__(self) -> None:
        self.grams = 250

    def answer(self, request: bytes) -> bytes | None:
        if request != b"W?":
            return None
        return b"W=%04d\r" % self.grams if 0 <= self.grams <= 5000 else b"OVERLD\r"
