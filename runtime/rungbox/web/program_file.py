"""A program's file, as the editor changes it, and the copies that keep other texts from loss."""

import codecs
import hashlib
import logging
import os
from contextlib import suppress
from pathlib import Path

from rungbox.base.host.errors import reason
from rungbox.base.host.files import replace_file, require_writable
from rungbox.program.fpwin.opening import is_pro_file, open_program
from rungbox.program.language.diagnostics import ProgramError
from rungbox.program.language.encoding import decode

log = logging.getLogger(__name__)

_HEAD_BYTES = 1 << 16
_MISSING = "missing"  # the version of a file that is not there


class ChangedOnDisk(ValueError):
    """The one refusal that saving over the file would end."""


class ProgramFile:
    def __init__(self, path: Path, running_copy: Path, encoding: str | None) -> None:
        self.path, self._running_copy, self._encoding = path, running_copy, encoding
        self.key = _digest(os.fsencode(path))[:16]  # under which a browser keeps unsaved text
        self._has_copy = False

    def open(self) -> tuple[str, str]:
        """Its text and its version. A file that has gone is empty, and saving makes it anew."""
        version = self._version()
        return "" if version == _MISSING else self._text_of(self.path), version

    def line_end(self) -> str:
        with suppress(OSError), self.path.open("rb") as file:
            return "\r\n" if b"\r" in file.read(_HEAD_BYTES) else "\n"
        return "\n"

    def stored_texts(self) -> list[str]:
        texts = []
        for path in (self.path, self._running_copy):
            with suppress(OSError, ProgramError):
                texts.append(self._text_of(path))
        return texts

    def save(self, text: str, version: str, backup: bool = False) -> str:
        """As UTF-8, with the line ends that it had. Gives the new version. Raises ValueError."""
        name = self.path.name
        if self.path.exists() and is_pro_file(self.path):
            raise ValueError(
                f"{name} belongs to FPWIN Pro, and is never written; press Apply to try "
                "this text, and use rungbox import to get a program that you can save"
            )
        try:
            if self._version() in (version, _MISSING):
                return self._write(text, backup)
        except OSError as error:
            raise ValueError(
                f"cannot save {name}: {reason(error)}. {self.set_aside(text)}"
            ) from None
        raise ChangedOnDisk(
            f"{name} has changed on disk since it was opened here, and is left as it is. "
            + self.set_aside(text)
        )

    def keep_running(self, text: str) -> None:
        """While the PLC runs a text that the file does not have, a copy has it."""
        copy = self._running_copy
        try:
            if not self._has(text):
                copy.parent.mkdir(parents=True, exist_ok=True)
                if copy.exists() and not self._has_copy:  # an earlier run's
                    copy.replace(copy.with_name(f"{copy.name}.previous"))
                replace_file(copy, self._encoded(text), private=True)
                if not self._has_copy:
                    log.info("%s does not have the running text; %s keeps it", self.path, copy)
                self._has_copy = True
            elif self._has_copy:
                copy.unlink(missing_ok=True)
                self._has_copy = False
        except OSError as error:
            log.error("cannot keep the running text in %s: %s", copy, reason(error))

    def _has(self, text: str) -> bool:
        with suppress(OSError, ProgramError):
            return self._text_of(self.path) == text
        return False

    def _write(self, text: str, backup: bool) -> str:
        path = self.path.resolve()
        require_writable(path)
        old = path.read_bytes() if path.exists() else b""
        # Another encoding may have been a wrong guess, so its bytes are kept.
        if backup or decode(old, self._encoding) != old.decode("utf-8-sig", "ignore").replace(
            "\r\n", "\n"
        ):
            replace_file(_beside(path, old, "bak"), old, private=True)
        replace_file(
            path, data := self._encoded(text.replace("\n", "\r\n" if b"\r" in old else "\n"))
        )
        return _digest(data)

    def set_aside(self, text: str) -> str:
        """Gives the sentence that says where the text is."""
        copy = _beside(self.path, data := self._encoded(text), "unsaved")
        try:
            replace_file(copy, data, private=True)
        except OSError:
            return "Your text is only in this browser; copy it somewhere safe"
        return f"Your text is in {copy.name}, beside it"

    def _text_of(self, path: Path) -> str:
        return "\n".join(open_program(path, self._encoding).source.lines)

    def _encoded(self, text: str) -> bytes:
        """UTF-8, with a byte-order mark only if it would be taken for the project's code page."""
        data = text.encode(errors="replace")  # half of a surrogate pair, which is no character
        marked = codecs.BOM_UTF8 + data
        return data if decode(data, self._encoding) == decode(data) == decode(marked) else marked

    def _version(self) -> str:
        try:
            with self.path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except FileNotFoundError:
            return _MISSING


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _beside(path: Path, data: bytes, suffix: str) -> Path:
    """Named after its contents, so that no copy replaces another."""
    return path.with_name(f"{path.name}.{_digest(data)[:8]}.{suffix}")
