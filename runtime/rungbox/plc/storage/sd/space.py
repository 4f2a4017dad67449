"""The room on a card. It follows from the card's size and its files, not from the host's disk."""

import os
from contextlib import suppress
from pathlib import Path

from rungbox.base.host.card import Card
from rungbox.plc.storage.sd.codes import CardError, Code

CLUSTER = 32 << 10
# Adding up thousands of files is slow. While this many clusters are free, a few go uncounted.
_PLENTY, _UNCOUNTED = 4096, 256


def clusters(size: int) -> int:
    """An empty file and a folder take one too, so a card's size also limits their number."""
    return max(1, -(-size // CLUSTER))


def _taken(root: Path) -> int:
    count, folders = 0, [str(root)]
    while folders:
        with suppress(FileNotFoundError), os.scandir(folders.pop()) as found:
            for each in found:
                if each.is_dir(follow_symlinks=False):
                    count += 1
                    folders.append(each.path)
                else:
                    with suppress(FileNotFoundError):  # a log has just renamed it
                        count += clusters(each.stat(follow_symlinks=False).st_size)
    return count


class Space:
    def __init__(self, card: Card, size: int) -> None:
        self._card, self._clusters, self._uncounted = card, size // CLUSTER, 0

    @property
    def free(self) -> int:
        """In clusters."""
        return 0 if self._card.is_full else max(0, self._clusters - _taken(self._card.root))

    def claim(self, count: int) -> None:
        """Before a write that takes ``count`` more clusters, which may be none."""
        self._card.require_writable(grows=True)
        if count <= self._uncounted:
            self._uncounted -= max(count, 0)
        elif (left := self.free - count) >= 0:
            self._uncounted = _UNCOUNTED * (left >= _PLENTY)
        else:
            raise CardError(Code.FULL, f"the card's {self._clusters * CLUSTER >> 20} MB are full")
